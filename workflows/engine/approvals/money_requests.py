"""What an operator asks for about the money. Each request then waits for a second operator."""

from collections.abc import Sequence
from datetime import date

from delivery.errors import BadInput, Refused
from delivery.fedwire import next_fedwire_day
from delivery.money import dollars
from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.payments import ListExpected
from workflows.engine.approvals import money, requests
from workflows.engine.book import Books
from workflows.engine.book.parties import check_pays
from workflows.engine.payments import adjustments, entries, instructions
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.booking import FEE_CENTS
from workflows.engine.payments.dues import amounts
from workflows.engine.payments.matching import Matcher
from workflows.flags import Flag, Sentence
from workflows.store.asked import AccountAdjustment, EntryDismissal, Match, WireCancellation, Wires
from workflows.store.imported_tables import Position
from workflows.store.money_tables import BankEntry, Instruction, Payment
from workflows.store.queries import Not
from workflows.store.tables import Approval, Expiry
from workflows.words import count, some

_FURTHEST_DATE = 30  # days ahead; a later execution date is more likely a slip


def ask_to_match(
    books: Books, label: str, party: str, month: Month | None, cents: int | None, another: bool, reason: str
) -> Approval:
    ledger = books.ledger
    entry = ledger.named(BankEntry, label)
    check_pays(books.desk, ledger, party)
    spoken_for = 0
    for waiting in ledger.all(Approval, state="requested", subject=entry.label):
        other = Match.by(waiting) if waiting.kind == Match.kind else None
        if other and other.party == party and cents in (None, other.cents):
            return waiting
        if other is None or other.party == party or not other.cents:
            raise requests.already_waits(waiting)
        spoken_for += other.cents  # another party's part of a split entry
    cents = money.part_to_match(ledger, entry, cents, spoken_for)
    month = month or _likeliest_month(books, party, entry.direction, cents)
    whole = f"{entry.label}, {dollars(entry.cents)} on {entry.day},"
    what = whole if cents == entry.cents else f"{dollars(cents)} of {whole}"
    way = "from" if entry.direction == "in" else "to"
    sentences = [f"Count {what} as a payment {way} {party} for {month}.", entries.caution(entry)]
    if not Matcher(books).is_counted_already(entry, party, month, cents, another):
        sentences.append(_if_the_wrong_way(books, entry, party, cents))
    asked = Match(party=party, month=month, cents=cents, another=another, reason=reason)
    return requests.put(books, asked, entry.label, " ".join(filter(None, sentences)))


def _if_the_wrong_way(books: Books, entry: BankEntry, party: str, cents: int) -> str:
    """A warning if the money would make a debt grow, and pay none.

    Money that comes from a party with nothing outstanding gets no warning, since buyers often pay early.
    """
    account = MoneyAccounts(books).of(party)
    if entry.direction == "out" and not account.owed("out"):
        warning = (
            f"Warning: {entry.label} is money that the desk paid out, but the desk owes {party} nothing. "
            f"This match adds {dollars(cents)} to what {party} owes the desk."
        )
        if_a_fee = f" If {entry.label} is the bank's own charge, dismiss it instead."
        return warning + if_a_fee if entry.cents <= FEE_CENTS else warning
    if entry.direction == "in" and account.owed("out") and not account.owed("in"):
        return (
            f"Warning: {entry.label} is money that the desk received, but {party} owes the desk nothing. "
            f"This match adds {dollars(cents)} to what the desk owes {party}."
        )
    return ""


def _likeliest_month(books: Books, party: str, direction: str, cents: int) -> Month:
    """A month that lacks exactly this much, or else the first that is under way, owed or to come."""
    ledger = books.ledger
    accounts = MoneyAccounts(books)
    outstanding = [amount for amount in amounts(accounts, [party]) if amount.direction == direction]
    exact = [
        amount
        for amount in outstanding
        if cents in (amount.cents, *(wire.unpaid_cents for wire in amount.instructions))
    ]
    under_way = [
        amount for amount in outstanding if any(due.row and not due.row.units_are_over for due in amount.dues)
    ]
    if likely := exact or under_way or outstanding:
        return likely[0].month
    this_month = Month.of(day_of(ledger.now))
    held = (id_ for (id_,) in ledger.cells(Position, "expiry_id", party=party))
    to_open = [
        expiry.month for expiry in ledger.all(Expiry, id=held, state="waiting") if expiry.month == this_month
    ]
    opened = (accounts.expiry_of(row).month for row in accounts.of(party).rows.values())
    return this_month if to_open and direction == "in" else max(opened, default=this_month)


def dismiss(books: Books, labels: Sequence[str], reason: str) -> tuple[list[BankEntry], list[Approval]]:
    """Dismiss bank entries. Returns the entries, and the requests made for those that need approval.

    A dismissal counts no money, so one operator is enough. It needs approval if the entry holds a payment.
    """
    ledger = books.ledger
    asked = []
    named = list(dict.fromkeys(ledger.named(BankEntry, label) for label in labels))
    held = {
        id_: payment
        for payment in ledger.all(Payment, state="counted", dispute=Not(""))
        for id_ in payment.dispute_ids
    }
    for entry in named:
        payment = held.get(entry.label)
        subjects = [entry.label]
        if payment:
            subjects.append(f"payment {payment.reference}")
        if waiting := ledger.all(Approval, state="requested", subject=subjects):
            raise requests.already_waits(waiting[0])
        money.check_waiting(entry)
        if payment:
            summary = (
                f"Dismiss {entry.label}, {dollars(entry.cents)} {entry.direction}, "
                "so that the payment that it puts in question counts again."
            )
            asked.append(requests.ask(books, EntryDismissal(reason=reason), entry.label, summary))
        else:
            entries.dismiss(ledger, entry, reason)
    return named, asked


def ask_to_adjust(
    books: Books, party: str, kind: str, cents: int | None, month: Month | None, reason: str, maker: str = ""
) -> Approval:
    """Ask for an adjustment. With a `maker` it is a draft, which waits even where one operator is enough."""
    check_pays(books.desk, books.ledger, party)
    plan = adjustments.plan(MoneyAccounts(books), party, kind, cents, month)
    asked = AccountAdjustment(
        party=party, what=kind, cents=cents, month=month, size=plan.size, tentative=bool(maker), reason=reason
    )
    return requests.ask(books, asked, f"{kind} of {party}", plan.told, maker)


def ask_to_instruct(
    books: Books, party: str = "", day: date | None = None, bank_asked: bool = False
) -> Approval:
    ledger = books.ledger
    if party:
        check_pays(books.desk, ledger, party)
    if day:
        _check_execution_day(day, day_of(ledger.now))
    instructions.lapse_outdated(books)  # a request from before a restore must not stand in the way
    wires, notes = instructions.payable(books, party)
    if not wires:
        nothing = f"Nothing can be paid{f' to {party}' if party else ''} that is not instructed already."
        raise Refused(" ".join([nothing, *notes]), advise("See:", ListExpected.step()))
    lines = [wire.line for wire in wires]
    asked = Wires(lines=lines, day=day)
    parties = set(asked.parties)
    for waiting in ledger.all(Approval, state="requested", kind="instruct"):
        if Wires.by(waiting).is_same_as(asked):
            return waiting
        if not parties.isdisjoint(Wires.by(waiting).parties):
            raise requests.already_waits(waiting)
    total = dollars(sum(line.cents for line in lines))
    sentences = [
        f"Instruct {count(len(lines), 'wire')}, of {total} in all, to {some(sorted(parties))}"
        f"{f', to be paid on {day}' if day else ''}.",
        *(instructions.withheld_told(wire.amount) for wire in wires if wire.amount.withheld_cents),
        *(instructions.unconfirmed_told(books, wire.amount) for wire in wires),
        instructions.after_restore(books, wires, bank_asked),
    ]
    return requests.put(books, asked, "payouts", " ".join(filter(None, sentences)))


def _check_execution_day(day: date, today: date) -> None:
    if day < today:
        raise BadInput(
            f"{day} has passed, so no wire can be paid on it.",
            Sentence("Give today or a later ", Flag("day", "--date"), "."),
        )
    if (day - today).days > _FURTHEST_DATE:
        raise BadInput(
            f"{day} is more than {_FURTHEST_DATE} days away.",
            Sentence("Give an earlier ", Flag("day", "--date"), "."),
        )
    if (open_day := next_fedwire_day(day)) != day:
        raise BadInput(f"Fedwire is closed on {day}.", f"The next day on which it is open is {open_day}.")


def cancel(books: Books, label: str, reason: str) -> Approval | None:
    """Cancel a wire, or ask for approval to cancel it if it has been exported.

    The bank may have an exported wire, and cancelling it would let the money be paid twice.
    """
    wire = books.ledger.named(Instruction, label)
    if wire.state != "exported":
        instructions.cancel(books, wire, reason)
        return None
    summary = (
        f"Cancel {wire.label}, {dollars(wire.unpaid_cents)} to {wire.party}. "
        f"It was exported in {wire.message}: make sure that the bank will not pay it."
    )
    return requests.ask(books, WireCancellation(reason=reason), wire.label, summary)
