"""Money that is to be paid out or recovered, and where the bank's word and the books differ."""

import shlex
from collections import defaultdict
from collections.abc import Iterator, Sequence

from delivery.money import dollars
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.payments import booking, details, instructions
from workflows.engine.payments.booked import RECENT
from workflows.engine.payments.dues import Amount, Balances, Due
from workflows.engine.payments.owners import Owners
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.store.queries import AtLeast, Not
from workflows.store.tables import Approval, Obligation, Payment
from workflows.words import count, some

_HEADINGS = {"payout": "Payout due to", "refund": "Refund due to", "recover": "Money to recover from"}
_STATEMENT = "delivery import statement FILE"


def how_to_record(ledger: Ledger) -> str:
    return _STATEMENT if ledger.latest("bank", "import_statement") else "delivery import payments FILE"


def of_money(books: Books, scope: Scope) -> Iterator[Need]:
    amounts = Balances(books).amounts()
    asked = {each.subject: each.label for each in books.ledger.all(Approval, state="requested")}
    yield from _of_dues(books, scope, amounts, "payouts" in asked)
    yield from _of_instructions(
        books, [each for each in amounts if each.instructions and scope.has_money(books, each.party)], asked
    )
    yield from _of_disputes(books, scope, asked)
    yield from _of_entries(books, scope, asked)


def _of_dues(books: Books, scope: Scope, amounts: Sequence[Amount], is_asked: bool) -> Iterator[Need]:
    groups: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    can_instruct = details.has_bank(details.details_of(books.ledger, books.desk.house))
    pay = "delivery payment instruct" if can_instruct else "delivery import payments FILE"
    for amount in amounts:
        left = amount.to_instruct
        for due in amount.dues:
            cents = min(due.payable_cents, max(left, 0)) if amount.direction == "out" else due.cents
            left -= cents
            if not cents or due.held or not (scope.has_book(due.book) and scope.has_row(due.book, due.row)):
                continue
            if due.kind == "upstream":
                text = f"Pay {due.row.party} {dollars(cents)}, without waiting for its units.{_unfunded(due)}"
                command = "delivery approval confirm --all" if is_asked else _way(books, due.row.party, pay)
                yield Need("pay_upstream", due.book.expiry.name, text, command, due.deadline, cents)
            elif (due.kind == "recover" and (due.row.paid_cents or due.row.delivered)) or (
                due.kind in _HEADINGS and due.direction == "out" and not is_asked
            ):
                groups[due.book.expiry.name, due.kind][due.row.party] = cents
    for (name, kind), owed in groups.items():
        text = f"{_HEADINGS[kind]} {some(f'{party} ({dollars(cents)})' for party, cents in owed.items())}."
        ways = {
            how_to_record(books.ledger) if kind == "recover" else _way(books, party, pay) for party in owed
        }
        yield Need(kind, name, text, pay if pay in ways else min(ways), value_cents=sum(owed.values()))


def _way(books: Books, party: str, pay: str) -> str:
    can = "instruct" in pay and details.has_bank(details.details_of(books.ledger, party))
    return pay if can else "delivery import payments FILE"


def _unfunded(due: Due) -> str:
    unpaid = [row for row in due.book.obligations.values() if (row.role, row.state) == ("client", "invoiced")]
    if not unpaid:
        return ""
    gap = min(due.cents, -sum(row.balance_cents for row in unpaid))
    return (
        f" Without the money of {some(row.party for row in unpaid)}, "
        f"{dollars(gap)} of it is the desk's own money."
    )


def _of_instructions(books: Books, amounts: Sequence[Amount], asked: dict[str, str]) -> Iterator[Need]:
    stopped = {each.label: (each, why) for each, why in instructions.stopped(books, amounts)}
    for label, (each, why) in stopped.items():
        if label not in asked:
            text = f"{why} {'Ask the bank to stop it. ' * bool(each.message)}If that stays so, cancel it."
            yield Need(
                "instruction",
                label,
                text,
                f"delivery payment cancel {label} --reason REASON",
                None,
                each.unpaid_cents,
                label,
                True,
            )
    for state, words, command in (
        ("approved", "approved, and in no file yet", "delivery payment export --output wires.xml"),
        ("exported", "exported for the bank, and on no statement yet", _STATEMENT),
    ):
        these = [
            (it, amount)
            for amount in amounts
            for it in amount.instructions
            if it.state == state and it.label not in stopped
        ]
        if these:
            text = f"{count(len(these), 'wire')} {words}, to {some(it.party for it, _ in these)}."
            due = min(
                filter(None, (due.deadline for _, amount in these for due in amount.dues)), default=None
            )
            yield Need(
                f"wires_{state}",
                some(it.label for it, _ in these),
                text,
                command,
                due,
                sum(it.unpaid_cents for it, _ in these),
            )


def _of_disputes(books: Books, scope: Scope, asked: dict[str, str]) -> Iterator[Need]:
    told = set()
    for payment in books.ledger.all(Payment, dispute=Not("")):
        row, reference = books.ledger.named(Obligation, str(payment.obligation_id)), payment.reference
        if (reference, row.party) in told or not (
            scope.has_book(books[row.expiry_id]) and scope.has_money(books, row.party)
        ):
            continue
        told.add((reference, row.party))
        text, correct = (
            f"{booking.told(payment, row)}: {payment.dispute} What rests on it is held.",
            f"delivery correct payment {shlex.quote(reference)}",
        )
        if "has the reference of" in payment.dispute:
            text += " Once it is void, match the entry again."
        elif not any(it in payment.dispute for it in ("taken it back", "a reversal")):
            text += (
                " If it was made earlier, import that day's statement. If it is an entry that waits, "
                "match that. "
                f"If it went through another account: {correct} --elsewhere --reason REASON"
            )
        if "may have" in payment.dispute:
            text += " If that entry is not its return, dismiss the entry."
        label = asked.get(f"payment {reference}")
        command = f"delivery approval confirm {label}" if label else f"{correct} --void --reason REASON"
        yield Need("break", f"payment {reference}", text, command, None, payment.cents, payment.dispute, True)


def _of_entries(books: Books, scope: Scope, asked: dict[str, str]) -> Iterator[Need]:
    since = AtLeast(day_of(books.ledger.now - RECENT))
    entries = [
        it
        for it in books.ledger.all(BankEntry, state=BankEntry.machine.unfinished, day=since)
        if it.label not in asked and not it.undoes
    ]
    owners, nobodys = Owners(books) if entries else None, []
    for entry in entries:
        likely = owners.of(entry) if owners else {}
        if not likely:
            nobodys.append(entry)
        elif any(scope.has_money(books, party) for party in likely):
            whose = some(f"{party}'s, by {why}" for party, why in likely.items())
            text = (
                f"{dollars(entry.cents)} {entry.direction} on {entry.day} is not counted. "
                f"{entry.caution} It may be {whose}. "
                f"If it is {'a repeat' if entry.state == 'doubtful' else 'none of ours'}: "
                f"delivery payment dismiss {entry.label} --reason REASON"
            )
            party = shlex.quote(next(iter(likely))) if len(likely) == 1 else "PARTY"
            yield Need(
                "entry",
                entry.label,
                text.replace("  ", " "),
                f"delivery payment match {entry.label} --party {party}",
                None,
                entry.cents,
                urgent=True,
            )
    if nobodys and not books.desk.settings.is_firm and not any(scope):  # a firm's account is full of those
        text = (
            f"On the bank's statement, and not counted: {some(it.label for it in nobodys)}. "
            "Match or dismiss each."
        )
        yield Need("entries", "bank", text, "delivery payment list")
