"""Money that is to be paid out or recovered, and the wires on their way to the bank."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from delivery.money import dollars, from_cents
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.actions.approvals import ConfirmRequests
from workflows.actions.corrections import CorrectPayment
from workflows.actions.imports import ImportPayments, ImportStatement
from workflows.actions.payments import AdjustAccount, CancelWire, ExportWires, InstructWires
from workflows.engine.book import Books
from workflows.engine.book.hold import Hold
from workflows.engine.payments import details, exports
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.booking import FEE_CENTS
from workflows.engine.payments.dues import Amount, Due, Kind, amounts, with_money_outstanding
from workflows.engine.payments.instructions import Obstacle
from workflows.engine.payments.rejections import Rejection, standing_rejections
from workflows.engine.payments.statements import has_statements
from workflows.reports.attention.bank import of_disputed_payments, of_entries
from workflows.reports.attention.concerns import obligation_ids
from workflows.reports.attention.deadlines import Deadline, client_deadline, obligation_deadline
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.store.asked import AccountAdjustment, Wires
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Instruction, Party, Payment
from workflows.store.tables import Approval, table_of
from workflows.words import count, some

_HEADINGS = {
    Kind.PAYOUT: "Payout due to",
    Kind.REFUND: "Refund due to",
    Kind.RECOVER: "Money to recover from",
}
_STATEMENT = ImportStatement.step()
_TYPE = ImportPayments.step()
_INSTRUCT = InstructWires.step()
_ONCE_PAID = "Once the bank has paid, import the payment."  # a desk without bank details makes no wires
_WIRES_UNDER_WAY = {
    "approved": (
        "approved, to {payees}, and in no file yet. Export the file for the bank.",
        ExportWires.step(output="wires.xml"),
    ),
    "exported": (
        "exported for the bank, to {payees}, and on no statement yet. Import the next statement.",
        _STATEMENT,
    ),
}


def how_to_record(ledger: Ledger) -> Step:
    return _STATEMENT if has_statements(ledger) else _TYPE


def of_money(books: Books, scope: Scope) -> Iterator[Need]:
    accounts = MoneyAccounts(books)
    parties = sorted(party for party in with_money_outstanding(accounts) if scope.has_money(books, party))
    outstanding = amounts(accounts, parties)
    waiting = books.ledger.all(Approval, state="requested")
    asked = {approval.subject: approval.label for approval in waiting}
    instructing = {
        line.party: approval.label
        for approval in waiting
        if approval.kind == "instruct"
        for line in Wires.by(approval).lines
    }
    adjusting = {AccountAdjustment.by(approval).party for approval in waiting if approval.kind == "adjust"}
    yield from _of_invoices(books, scope, outstanding)
    yield from _of_dues(books, scope, outstanding, instructing)
    yield from _of_set_offs(scope, [amount for amount in outstanding if amount.party not in adjusting])
    yield from _of_waiting_set_offs(accounts, scope, parties)
    yield from _of_unfunded_payouts(scope, outstanding)
    yield from _of_wires(books, outstanding, asked)
    yield from of_disputed_payments(books, scope, asked)
    yield from of_entries(books, scope, outstanding, asked)


def _in_scope(scope: Scope, due: Due) -> bool:
    if due.book and due.row:
        return scope.has_book(due.book) and scope.has_row(due.book, due.row)
    return not scope.symbol and scope.month in (None, due.month)


def _name(due: Due) -> str:
    return due.book.expiry.name if due.book else str(due.month)


def _deadline(dues: Iterable[Due]) -> Deadline | None:
    """The first deadline of these dues. Only an invoice and a payment upstream have a deadline."""
    timed = ((due.book, due.row) for due in dues if due.book and due.row and due.deadline)
    return min((obligation_deadline(book, row, "payments_due") for book, row in timed), default=None)


def _obligations(dues: Iterable[Due]) -> list[str]:
    return [label for due in dues if due.book and due.row for label in obligation_ids(due.book, [due.row])]


def _of_invoices(books: Books, scope: Scope, outstanding: Sequence[Amount]) -> Iterator[Need]:
    """What an agreed set-off is to pay is not asked for."""
    unpaid: dict[str, dict[str, Due]] = defaultdict(dict)
    for amount in outstanding:
        for due in amount.dues:
            if due.kind is not Kind.INVOICE or not (due.book and due.row and _in_scope(scope, due)):
                continue
            if due.row.role == "upstream":
                yield from _of_upstreams_invoice(books, due)
            elif due.book.expiry.state == "open":
                unpaid[_name(due)][amount.party] = due
    for name, dues in unpaid.items():
        debtors = some(f"{party} ({dollars(due.cents)})" for party, due in dues.items())
        text = f"Payment is due from {debtors}. Import it once it has arrived."
        text = advise(text, *(_if_a_fee(party, due) for party, due in list(dues.items())[:3]))
        value = sum(due.cents for due in dues.values())
        need = Need("payment", name, text, how_to_record(books.ledger), value_cents=value)
        yield need.due_by(_deadline(dues.values())).about(_obligations(dues.values()))


def _of_upstreams_invoice(books: Books, due: Due) -> Iterator[Need]:
    row = due.row
    assert row
    if (cents := due.cents - row.cents_for(row.quantity - row.delivered)) > 0:
        text = (
            f"{row.party} owes {dollars(cents)} for the units delivered to it. "
            "Import the payment once it has arrived."
        )
        text = advise(text, _if_a_fee(row.party, due))
        need = Need("payment_from_upstream", _name(due), text, how_to_record(books.ledger), value_cents=cents)
        yield need.due_by(_deadline([due])).about(_obligations([due]))


def _if_a_fee(party: str, due: Due) -> str:
    if due.cents > FEE_CENTS:
        return ""
    return advise(_write_off(party, due).only(f"{party}'s last {dollars(due.cents)} will not come"))


def _write_off(party: str, due: Due) -> Step:
    return AdjustAccount.step(party=party, kind="write-off", amount=from_cents(due.cents), month=due.month)


def _of_dues(
    books: Books, scope: Scope, outstanding: Sequence[Amount], instructing: dict[str, str]
) -> Iterator[Need]:
    groups: dict[tuple[str, Kind], dict[str, Due]] = defaultdict(dict)
    for amount in outstanding:
        party, uninstructed = amount.party, max(amount.to_instruct, 0)
        for due in amount.dues:
            cents = min(due.payable_cents, uninstructed) if amount.direction == "out" else due.cents
            uninstructed -= cents
            if due.kind is Kind.NEEDLESS_WRITE_OFF and _in_scope(scope, due):
                text = f"{due.line} wrote off {dollars(due.cents)} that {party} no longer owes. Void it."
                step = CorrectPayment.step(reference=due.line, void=True)
                need = Need(due.kind.value, due.line, text, step, value_cents=due.cents)
                yield need.about(_obligations([due]))
            if not cents or due.kind is Kind.INVOICE or not _in_scope(scope, due):
                continue
            if amount.hold and party not in instructing:
                yield _of_held(party, due, cents, amount.hold)
            elif due.kind is Kind.UPSTREAM:
                text = f"Pay {party} {dollars(cents)}, without waiting for its units.{_unfunded(due)}"
                label = instructing.get(party)
                step = ConfirmRequests.step(ids=[label]) if label else _how_to_pay(books, party)
                text = advise(text, _ONCE_PAID if step == _TYPE else "")
                need = Need("pay_upstream", _name(due), text, step, value_cents=cents)
                yield need.due_by(_deadline([due])).about(_obligations([due]))
            elif margin := _of_possible_margin(books, party, due):
                yield margin
            elif _needs_a_person(party, due, instructing):
                group = groups[_name(due), due.kind]
                earlier_cents = group[party].cents if party in group else 0
                group[party] = due._replace(cents=earlier_cents + cents)
    lacking = {
        amount.cents: amount.party
        for amount in outstanding
        if any(due.kind is Kind.INVOICE for due in amount.dues)
    }
    for (name, kind), owed in groups.items():
        text = f"{_HEADINGS[kind]} {some(f'{party} ({dollars(due.cents)})' for party, due in owed.items())}."
        if kind is Kind.RECOVER:
            step = how_to_record(books.ledger)
            fees = (_if_a_fee(party, due) for party, due in list(owed.items())[:3])
            text = advise(text, "Import the payment once it has arrived.", *fees)
        else:
            step = _how_to_pay(books, *owed)
            doubts = (_if_anothers(books, due, lacking) for due in list(owed.values())[:3])
            text = advise(text, _ONCE_PAID if step == _TYPE else "", *doubts)
        need = Need(kind.value, name, text, step, value_cents=sum(due.cents for due in owed.values()))
        yield need.about(_obligations(owed.values()))


def _of_held(party: str, due: Due, cents: int, hold: Hold) -> Need:
    text = f"Do not pay {party} {dollars(cents)} yet: it may have been paid. {hold.why}"
    need = Need.with_steps("payout_held", _name(due), text, hold.steps, hold.cause)
    return need._replace(value_cents=cents).due_by(_deadline([due])).about(_obligations([due]))


def _of_possible_margin(books: Books, party: str, due: Due) -> Need | None:
    """A broker may send margin in the same wire as a delivery's money.

    That is no overpayment to send back.
    """
    if (
        due.kind is not Kind.REFUND
        or party not in books.desk.settings.upstreams
        or table_of(due.line) is not Payment
    ):
        return None
    payment = books.ledger.named(Payment, due.line)
    if not payment.entry_id or due.cents == payment.cents:
        return None
    text = (
        f"{payment.reference} is {dollars(due.cents)} more than {party} owed. "
        "If that part is other business, such as margin, void it and then dismiss the rest of the entry."
    )
    text = advise(text, _INSTRUCT.only(f"{party} did pay too much"))
    step = CorrectPayment.step(
        reference=payment.reference, only=payment.label, void=True, amount=from_cents(due.cents)
    )
    need = Need(due.kind.value, _name(due), text, step, value_cents=due.cents, cause="may_be_margin")
    return need.about(_obligations([due]))


def _if_anothers(books: Books, due: Due, lacking: dict[int, str]) -> str:
    """A parent may pay for two affiliates, and quote only one's reference."""
    if due.kind is not Kind.REFUND or table_of(due.line) is not Payment or due.cents not in lacking:
        return ""
    other, reference = lacking[due.cents], books.ledger.named(Payment, due.line).reference
    return advise(
        f"{other} owes exactly {dollars(due.cents)}. "
        f"If {reference} was for {other} too, do not refund it, but book that part to {other}:",
        CorrectPayment.step(reference=reference, party=other, amount=from_cents(due.cents)),
    )


def _needs_a_person(party: str, due: Due, instructing: dict[str, str]) -> bool:
    """Whether to list the due. A payout or a refund is left out while the party's wire awaits approval."""
    if due.kind is Kind.RECOVER:
        return _is_worth_asking_for(due)
    return party not in instructing


def _is_worth_asking_for(due: Due) -> bool:
    """A purchase that is about to fail at the cut-off, with nothing paid or delivered, will owe nothing."""
    return not due.row or due.line != due.row.label or bool(due.row.paid_cents or due.row.delivered)


def _how_to_pay(books: Books, *parties: str) -> Step:
    """A wire can be instructed if the desk has bank details of its own, and of any of those parties."""
    house = books.desk.house
    known = books.ledger.cells(Party, "party", "details", party=[house, *parties])
    banked = {party for party, particulars in known if details.has_bank(particulars)}
    return _INSTRUCT if house in banked and banked.intersection(parties) else _TYPE


def _unfunded(due: Due) -> str:
    assert due.book
    unpaid = [row for row in due.book.obligations.values() if (row.role, row.state) == ("client", "invoiced")]
    if not unpaid:
        return ""
    gap = min(due.cents, -sum(row.balance_cents for row in unpaid))
    return (
        f" {some(row.party for row in unpaid)} {'has' if len(unpaid) == 1 else 'have'} not paid yet. "
        f"If you send this wire now, you advance {dollars(gap)} of your own money."
    )


def _of_set_offs(scope: Scope, outstanding: Sequence[Amount]) -> Iterator[Need]:
    withheld: dict[str, list[Due]] = defaultdict(list)
    for amount in outstanding:
        sales = (due for due in amount.dues if due.kind is Kind.PAYOUT and _in_scope(scope, due))
        withheld[amount.party] += (due for due in sales if due.withheld_cents)
    for party, dues in withheld.items():
        if cents := sum(due.withheld_cents for due in dues):
            text = (
                f"{dollars(cents)} is withheld from {party}'s payout, "
                f"because {party} owes the desk that much. "
                f"The money is released once {party} pays. Or you can set the debt off against the payout."
            )
            step = AdjustAccount.step(party=party, kind="set-off")
            need = Need("set_off", party, text, step, value_cents=cents, cause="withheld")
            yield need.about(_obligations(dues))


def _of_waiting_set_offs(accounts: MoneyAccounts, scope: Scope, parties: Sequence[str]) -> Iterator[Need]:
    """A party that has delivered its sale, and whose own units wait for that sale's buyers to pay."""
    books = accounts.books
    for account in accounts.load(parties):
        for line, debit, cents in account.applied.to_set_off:
            sale, purchase = account.rows[line], account.rows.get(debit)
            if not purchase or purchase.role != "client" or purchase.units_are_over or not sale.delivered:
                continue
            if scope.has_book(book := books[purchase.expiry_id]):
                text = (
                    f"{account.party} gets its {book.expiry.name} units only once the buyers of its sale of "
                    f"{accounts.expiry_of(sale).name} have paid. Import their money before the cut-off."
                )
                step = how_to_record(books.ledger)
                need = Need(
                    "set_off_waits", purchase.label, text, step, value_cents=cents, cause="sale_unpaid"
                )
                yield need.due_by(client_deadline(book, "delivery_closes")).about([purchase.label])


def _of_unfunded_payouts(scope: Scope, outstanding: Sequence[Amount]) -> Iterator[Need]:
    """A seller that waits for the money of a buyer who has had its units. No deadline will end that wait."""
    owing: dict[str, tuple[str, Due]] = {}
    waiting: dict[str, dict[str, int]] = defaultdict(dict)
    sales: dict[str, list[Due]] = defaultdict(list)
    for amount in outstanding:
        for due in amount.dues:
            if (
                due.kind is Kind.PAYOUT
                and not due.hold
                and due.cents > due.covered_cents
                and _in_scope(scope, due)
            ):
                waiting[_name(due)][amount.party] = due.cents - due.covered_cents
                sales[_name(due)].append(due)
            elif due.direction == "in" and due.overdue_cents and due.row and due.row.delivered:
                owing.setdefault(_name(due), (amount.party, due))
    for name in (name for name in waiting if name in owing):
        debtor, debt = owing[name]
        sellers = some(f"{party} ({dollars(cents)})" for party, cents in waiting[name].items())
        text = (
            f"The payout to {sellers} waits, "
            f"because {debtor} still owes {dollars(debt.cents)} for its units. "
            "Import the payment when it comes. If the desk is to bear the loss, write it off."
        )
        step = _write_off(debtor, debt) if debt.cents <= FEE_CENTS else _STATEMENT
        value = sum(waiting[name].values())
        need = Need("payout_held", name, text, step, value_cents=value, cause="buyer_owes")
        yield need.about(_obligations([*sales[name], debt]))


def _of_rejected_wire(wire: Instruction, rejection: Rejection) -> Need:
    text = f"{wire.label} is {dollars(wire.unpaid_cents)} to {wire.party}. {rejection.told()} "
    if rejection.is_of_a_duplicate:
        text += (
            "The bank may still pay the first copy. Cancel the wire only if the bank says that it will not."
        )
        step, cause = _STATEMENT, "rejected_as_duplicate"
    else:
        text += "Cancel the wire and mend the cause. You can then instruct it again."
        step, cause = CancelWire.step(id=wire.label), "rejected"
    return Need(
        "instruction",
        wire.label,
        text,
        step,
        value_cents=wire.unpaid_cents,
        alarm=wire.label,
        urgent=True,
        cause=cause,
    )


def _of_held_wire(wire: Instruction, obstacle: Obstacle) -> Need:
    """The wire may well be right, so the hold's own step leads, and cancelling comes last."""
    usual, *others = obstacle.steps
    standing, exported = "is on hold", ""
    if wire.message:
        standing = "is in question"
        exported = (
            "The wire is in a file already, and the desk cannot hold it back. "
            "Unless the bank has paid it, ask the bank to stop it."
        )
    lead = f"{wire.label}, {dollars(wire.unpaid_cents)} to {wire.party}, {standing}."
    case = f"{wire.label} should not be paid after all"
    text = advise(lead, obstacle.why, exported, *others, CancelWire.step(id=wire.label).only(case))
    alarm = f"{wire.label} held"
    return Need(
        "instruction",
        wire.label,
        text,
        usual,
        value_cents=wire.unpaid_cents,
        alarm=alarm,
        urgent=True,
        cause="held",
    )


def _of_wrong_wire(wire: Instruction, obstacle: Obstacle) -> Need:
    text = advise(
        f"{wire.label}, {dollars(wire.unpaid_cents)} to {wire.party}, must not be paid.",
        obstacle.why,
        "Unless the bank has paid it already, ask the bank to stop it." if wire.message else "",
        "Once the bank has stopped it, cancel the wire." if wire.message else "Cancel the wire.",
        "You can then instruct whatever is still due.",
    )
    step = CancelWire.step(id=wire.label)
    return Need(
        "instruction", wire.label, text, step, value_cents=wire.unpaid_cents, alarm=wire.label, urgent=True
    )


def _of_wires(books: Books, outstanding: Sequence[Amount], asked: dict[str, str]) -> Iterator[Need]:
    stopped = dict(exports.stopped(books, outstanding))
    rejected = standing_rejections(books.ledger, list(stopped))
    dues = {wire: amount.dues for amount in outstanding for wire in amount.instructions}
    for wire, obstacle in stopped.items():
        if wire.label in asked:
            continue
        if wire.label in rejected:
            need = _of_rejected_wire(wire, rejected[wire.label])
        elif obstacle.steps:
            need = _of_held_wire(wire, obstacle)
        else:
            need = _of_wrong_wire(wire, obstacle)
        yield need.about(_paid_by(wire, dues.get(wire, ())))
    for state, (words, step) in _WIRES_UNDER_WAY.items():
        if wires := [wire for wire in dues if wire.state == state and wire not in stopped]:
            text = f"{count(len(wires), 'wire')} {words.format(payees=some(wire.party for wire in wires))}"
            value = sum(wire.unpaid_cents for wire in wires)
            need = Need(f"wires_{state}", some(wire.label for wire in wires), text, step, value_cents=value)
            need = need.due_by(_deadline(due for wire in wires for due in dues[wire]))
            yield need.about(label for wire in wires for label in _paid_by(wire, dues[wire]))


def _paid_by(wire: Instruction, dues: Iterable[Due]) -> list[str]:
    """The ids of the obligations that the wire is for."""
    return _obligations(due for due in dues if due.line in wire.settles)
