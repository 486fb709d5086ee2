"""Typed payments. The desk records them; a bank makes them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import String, func
from sqlmodel import select

from delivery.money import dollars, to_cents
from delivery.wires import opposite
from registries.profiles import day_of
from workflows.actions.action import Step
from workflows.actions.corrections import CorrectPayment
from workflows.desk import Desk, second_operator
from workflows.engine.approvals import bank, requests
from workflows.engine.book import Book, Books
from workflows.engine.book.parties import did_you_mean, former_names, known_parties, renaming_told
from workflows.engine.payments import booking, typed
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.flags import Flag, Sentence
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import PaymentRow
from workflows.intake.table.parsed import Parsed
from workflows.store.asked import Source, TypedPayments
from workflows.store.ledger import Ledger
from workflows.store.money_tables import BankEntry, Payment
from workflows.store.queries import among, in_chunks
from workflows.store.tables import Obligation, table_of
from workflows.words import count, some


class Overrides(NamedTuple):
    """What the operator has said is so, against the desk's doubts."""

    overpaid: bool
    shared: bool
    another: bool


def import_payments(
    desk: Desk,
    ledger: Ledger,
    parsed: Parsed[PaymentRow],
    overpaid: bool = False,
    shared: bool = False,
    another: bool = False,
) -> Receipt:
    """A payment is known by its reference, party, contract and direction, and is never counted twice."""
    receipt = Receipt.of(parsed)
    books = Books(desk, ledger)
    payments = _Check(books, receipt, Overrides(overpaid, shared, another)).new_payments(parsed.rows)
    if any(row.direction == "out" for row in parsed.rows):
        receipt.hint(
            Sentence(
                "If the bank really did pay money that is held, or more than a seller is due, add ",
                Flag("overpaid"),
                ".",
            )
        )
    receipt.checked("Mend those rows.")
    if payments and desk.settings.confirm_payments and second_operator.is_required(desk, ledger):
        _ask(books, payments, receipt, shared=shared, another=another)
    else:
        _enter(books, payments, receipt)
    if receipt.unchanged:
        receipt.notes.append(
            "Payments that were already recorded under the same reference were not counted again."
        )
    return receipt


class _Check:
    """Each row is checked against the desk, and against the rows above it."""

    def __init__(self, books: Books, receipt: Receipt, overrides: Overrides) -> None:
        self._books, self._ledger, self._receipt, self._overrides = books, books.ledger, receipt, overrides
        self._accounts = MoneyAccounts(books)
        self._former = former_names(books.ledger)
        # The cents in the rows above, by direction and by party or obligation.
        self._above: Counter[tuple[str, str | int | None]] = Counter()

    def new_payments(self, rows: Sequence[PaymentRow]) -> list[Payment]:
        payments = [self._payment(row) for row in rows]
        self._load(payments)
        new = []
        for row, payment in zip(rows, payments, strict=True):
            if self._has_a_payer(row) and self._is_new(row, payment) and self._is_allowed(row, payment):
                new.append(payment)
                self._counted[typed.row_key(payment)] = payment.cents
                self._owners[row.reference].add(row.party)
                self._spelt[row.reference.upper()].add(row.reference)
                for whose in payment.party, payment.obligation_id:
                    self._above[row.direction, whose] += payment.cents
        return new

    def _payment(self, row: PaymentRow) -> Payment:
        what = row.reference, row.direction, to_cents(row.amount)
        return booking.typed(self._books, row.party, row.symbol, row.month, *what)

    def _load(self, payments: Sequence[Payment]) -> None:
        references = [payment.reference for payment in payments]
        earlier = self._ledger.all(Payment, reference=references)
        counted = [payment for payment in earlier if payment.state == "counted"]
        self._counted: Counter[tuple[typed.Key, str]] = Counter()
        for payment in counted:
            self._counted[typed.row_key(payment)] += payment.cents
        self._voided = {
            (typed.row_key(payment), payment.cents): payment for payment in earlier if payment.state == "void"
        }
        self._owners = typed.owners(counted)
        self._spelt = _spellings(self._ledger, references)
        fresh = [payment for payment in payments if typed.row_key(payment) not in self._counted]
        self._shown, self._doubts = (
            ({}, {}) if self._overrides.another else typed.already_shown(self._books, fresh)
        )
        self._accounts.load(payment.party for payment in payments if payment.direction == "out")

    def _book(self, row: PaymentRow) -> Book | None:
        expiry = self._books.named(row.symbol, row.month)
        return self._books.of(expiry) if expiry and expiry.state != "waiting" else None

    def _has_a_payer(self, row: PaymentRow) -> bool:
        receipt, book = self._receipt, self._book(row)
        obligation = book.obligation_of(row.party) if book else None
        if (renaming := self._former.get(row.party)) and not (obligation and obligation.lots):
            if row.reference in self._spelt[row.reference.upper()]:
                receipt.unchanged += 1
                receipt.notes.append(
                    f"{renaming_told(renaming)}, and {row.reference} is on the desk already."
                )
            else:
                receipt.bad(row.row, "party", renaming_told(renaming))
        elif book is None:
            return self._may_come_early(row)
        elif row.party not in book.parties:
            cause = (
                f"{row.party} has no obligation in {book.expiry.name}.{did_you_mean(row.party, book.parties)}"
            )
            receipt.bad(row.row, "party", cause.rstrip("."))
        else:
            return True
        return False

    def _may_come_early(self, row: PaymentRow) -> bool:
        """Money for a contract that has not opened is still its payer's."""
        desk, name = self._books.desk, f"{row.symbol} {row.month}"
        last_day = desk.rulebook.contract(row.symbol, row.month).dates.last_trading_day
        if not self._books.named(row.symbol, row.month) and last_day < day_of(self._ledger.now):
            self._receipt.bad(row.row, "symbol", f"{name} has expired, and this desk has no positions in it")
            return False
        known = known_parties(self._ledger) | set(desk.settings.upstreams)
        if row.party not in known:
            cause = f"this desk has no party {row.party}.{did_you_mean(row.party, known)}"
            self._receipt.bad(row.row, "party", cause.rstrip("."))
            return False
        return True

    def _is_new(self, row: PaymentRow, payment: Payment) -> bool:
        receipt, key = self._receipt, typed.row_key(payment)
        if key in self._counted:
            if self._counted[key] != payment.cents:
                only = {"only": f"O{payment.obligation_id}"} if payment.obligation_id else {}
                recorded = dollars(self._counted[key])
                cause = f"{row.reference} is already recorded for {recorded}. If that is wrong, void it first"
                void_it = _correct(row, void=True, **only).only(f"{row.reference} was not for {recorded}")
                receipt.bad(row.row, "amount", cause, void_it)
        elif void := self._voided.get((key, payment.cents)):
            receipt.notes.append(_not_again(self._ledger, row, void))
        elif entry := self._shown.get(typed.Key.of(payment)):
            receipt.notes.append(
                Sentence(
                    f"{row.reference} is {entry.label} on the bank's statement, so it is not counted again. ",
                    "If it is another wire, import it again with ",
                    Flag("another"),
                    ".",
                )
            )
        else:
            return True
        receipt.unchanged += 1
        return False

    def _is_allowed(self, row: PaymentRow, payment: Payment) -> bool:
        receipt = self._receipt
        if doubt := self._doubts.get(typed.Key.of(payment)):
            receipt.refuse(row.row, "reference", doubt)
            receipt.hint(Sentence("If it is another wire, add ", Flag("another"), "."))
        elif table_of(row.reference) is BankEntry:
            cause = f"{row.reference} would be a bank entry's id: give the bank's own reference"
            receipt.bad(row.row, "reference", cause)
        elif cause := self._objection_to_amount(row, payment):
            receipt.refuse(row.row, "amount", cause)
        elif cause := self._objection_to_reference(row):
            receipt.refuse(row.row, "reference", cause)
        else:
            return True
        return False

    def _objection_to_reference(self, row: PaymentRow) -> str:
        if self._overrides.shared:
            return ""
        if alike := self._spelt[row.reference.upper()] - {row.reference}:
            self._receipt.hint(
                Sentence(
                    "If references that differ only in case are different wires, add ", Flag("shared"), "."
                )
            )
            return f"did you mean {some(sorted(alike))}? {row.reference} differs from it only in case"
        if others := self._owners[row.reference] - {row.party}:
            self._receipt.offer(
                _correct(row, party=row.party).only(f"{row.reference} is {row.party}'s alone")
            )
            self._receipt.hint(Sentence("If one wire did pay for both, add ", Flag("shared"), "."))
            return f"{row.reference} is already booked to {some(sorted(others))}"
        return ""

    def _objection_to_amount(self, row: PaymentRow, payment: Payment) -> str:
        desk, book = self._books.desk, self._book(row)
        obligation = book.obligation_of(row.party) if book else None
        if row.party == desk.house:
            return (
                f"{row.party} is this desk, which does not pay itself. "
                f"Is it a payment with {' or '.join(desk.settings.upstreams)}?"
            )
        if row.direction == "in":
            return self._objection_to_receipt(payment, obligation) if obligation else ""
        holds = self._accounts.holds
        hold = holds.on_payment(book, obligation) if book and obligation else holds.on_wires(row.party)
        if hold and not self._overrides.overpaid:
            return f"what is due to {row.party} is held. {hold.why.rstrip('.')}"
        if payment.cents <= self._still_owed(row.party, "out"):
            return ""
        return self._objection_to_payout(payment, obligation)

    def _still_owed(self, party: str, direction: str) -> int:
        """What is owed in that direction after the rows above. What they overpaid is owed the other way."""
        account = self._accounts.of(party)
        other_way = opposite(direction)
        beyond = max(self._above[other_way, party] - account.owed(other_way), 0)
        return account.owed(direction) + beyond - self._above[direction, party]

    def _paid(self, obligation: Obligation) -> int:
        received = self._above["in", obligation.id] - self._above["out", obligation.id]
        return obligation.paid_cents + (received if obligation.side == "buyer" else -received)

    def _objection_to_receipt(self, payment: Payment, obligation: Obligation) -> str:
        if obligation.side == "buyer" or payment.cents <= (paid := self._paid(obligation)):
            return ""
        if payment.cents <= self._still_owed(payment.party, "in"):
            return ""
        return (
            f"{payment.party} is a seller, and has been paid only {dollars(paid)} that it could send back. "
            "The direction 'in' means money that came to this desk"
        )

    def _objection_to_payout(self, payment: Payment, obligation: Obligation | None) -> str:
        """Why a payout of more than the party's account has in its favour is refused, or "" if it is not."""
        party = payment.party
        if obligation and obligation.side == "buyer":
            # A sheet that is out may have been keyed, though nobody has said so.
            free = self._paid(obligation) - self._accounts.invoice_of(obligation).released
            if payment.cents <= free:
                return ""
            self._receipt.offer(CorrectPayment.step(void=True).only("the bank took a payment back"))
            return (
                f"{party} is a buyer, and only {dollars(max(free, 0))} of its money can be refunded. "
                "The direction 'out' means money that left this desk"
            )
        pays_ahead = obligation is None and party in self._books.desk.settings.upstreams
        if self._overrides.overpaid or pays_ahead:
            return ""
        cause = f"only {dollars(max(self._still_owed(party, 'out'), 0))} is due to {party}"
        if obligation and obligation.role == "client":
            cause += f": the desk has received {count(obligation.delivered, 'unit')} from it"
        return cause


def _correct(row: PaymentRow, **how: object) -> Step:
    return CorrectPayment.step(reference=row.reference, **how)


def _spellings(ledger: Ledger, references: Sequence[str]) -> dict[str, set[str]]:
    """The references on the desk, void or not, that equal one of these when case is ignored."""
    spellings = defaultdict(set)
    column = Payment.reference
    query = select(column).where(among(ledger.dialect, func.upper(column, type_=String), "upper"))
    for upper in in_chunks([*references, *map(str.upper, references)]):
        for (reference,) in ledger.ask(query, {"upper": upper}):
            spellings[reference.upper()].add(reference)
    return spellings


def _not_again(ledger: Ledger, row: PaymentRow, void: Payment) -> str:
    latest = void
    while latest.moved_to:
        latest = ledger.named(Payment, str(latest.moved_to))
    remedy = "give it a reference of its own"
    if latest.cents == void.cents:
        given = {"only": latest.label, "party": row.party, "symbol": row.symbol, "month": str(row.month)}
        options = (Flag(name, value=value) for name, value in given.items())
        remedy = Sentence(f"ask for a payment correction of {row.reference} with ", *options)
    corrected = f"{booking.told(void)} was corrected by {void.voided_by}, and is not counted again."
    return Sentence(corrected, " If it should count, ", remedy, ".")


def _enter(books: Books, payments: Sequence[Payment], receipt: Receipt) -> None:
    desk, ledger = books.desk, books.ledger
    late = {payment: typed.lateness(books, payment) for payment in payments}
    booking.touch_all(ledger, {payment.party for payment in payments})
    for payment in payments:
        booking.record(ledger, payment, late[payment], **receipt.source)
    receipt.stored += len(payments)
    drafts = bank.review(desk, ledger)
    accounts = MoneyAccounts(Books(desk, ledger))
    for payment in payments:
        if remarks := " ".join(filter(None, [late[payment], *_remarks(accounts, payment)])):
            receipt.notes.append(f"{booking.told(payment)}. {remarks}")
    receipt.warn(*_early_payouts(accounts, payments))
    receipt.notes += map(requests.standing, drafts)


def _remarks(accounts: MoneyAccounts, payment: Payment) -> Iterator[str]:
    """Where the payment leaves the obligation that it names."""
    row = accounts.books.ledger.get(Obligation, payment.obligation_id) if payment.obligation_id else None
    if row is None:
        yield (
            f"{payment.symbol} {payment.month} has not opened, "
            f"so the money waits on {payment.party}'s account."
        )
        return
    balance, is_receipt = row.balance_cents, payment.direction == "in"
    if is_receipt and row.side == "buyer" and balance:
        yield (
            f"A refund of {dollars(balance)} is due."
            if balance > 0
            else f"{dollars(-balance)} is still owed."
        )
    elif not is_receipt and row.role == "upstream" and balance > 0:
        yield f"{dollars(balance)} is still to pay."
    elif not is_receipt and balance < 0:
        yield f"{row.party} now owes {dollars(-balance)}."
    if (
        not is_receipt
        and row.side == "buyer"
        and accounts.holds.is_behind_a_restore(accounts.books[row.expiry_id])
    ):
        yield (
            "This buyer may have received its units since the backup. "
            "Check what it owes once the desk has caught up with the registry."
        )


def _early_payouts(accounts: MoneyAccounts, payments: Sequence[Payment]) -> Iterator[str]:
    ledger = accounts.books.ledger
    paid_out = (payment.obligation_id for payment in payments if payment.direction == "out")
    for row in ledger.all(Obligation, id=filter(None, paid_out), side="seller", role="client"):
        if (early := min(row.paid_cents, row.value_cents) - accounts.covered(row, sure=False)) > 0:
            text = (
                f"Warning: {dollars(early)} of the payout to {row.party} is for lots that no buyer has paid "
                "for in full."
            )
            ledger.note(row, "early_payout", text)
            yield text


def _ask(books: Books, payments: Sequence[Payment], receipt: Receipt, shared: bool, another: bool) -> None:
    lines = list(map(booking.as_asked, payments))
    asked = TypedPayments(lines=lines, source=Source(**receipt.source), shared=shared, another=another)
    summary = f"Count {some(map(booking.told, payments))}."
    approval = requests.ask(books, asked, f"payments {receipt.digest[:8]}", summary)
    receipt.notes.append(requests.standing(approval))
