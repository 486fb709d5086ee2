"""`movement accept`: two operators count set-aside units as a delivery, though early or late.

They are a seller's units that have arrived, or units that a firm has sent to its broker.
"""

from datetime import datetime, timedelta

from delivery.blocks import Block, total
from delivery.calendar import NEW_YORK
from delivery.errors import BadInput, Refused
from delivery.month import Month
from delivery.selection import select
from registries.profiles import day_of
from workflows.actions.action import Step
from workflows.actions.advice import advise, one_of
from workflows.actions.approvals import DeclineRequest
from workflows.actions.corrections import CorrectTransfer
from workflows.actions.movements import AcceptMovement, ListMovements
from workflows.actions.views import ShowStatus
from workflows.engine.approvals import decisions
from workflows.engine.approvals.corrections.restating import correcting
from workflows.engine.book import Book, Books
from workflows.engine.book.terms import named_expiry
from workflows.engine.expiries.fallbacks import is_applied
from workflows.engine.transfers import interventions, recount, upstream
from workflows.engine.transfers.answers import mark_recorded
from workflows.engine.transfers.holds import Holds
from workflows.engine.transfers.movements import take_off
from workflows.engine.transfers.owing import Debt, Owing, debts_in, takes_any
from workflows.engine.transfers.sheets import is_unkeyed
from workflows.engine.transfers.statements import is_left_be
from workflows.store.asked import Acceptance
from workflows.store.columns import parcels_of
from workflows.store.tables import Approval, Expiry, Movement, Transfer
from workflows.words import count, registry_called, some, when

KIND = "accept"
_LISTING = advise("See the movements with:", ListMovements.step())


def debt_for(books: Books, movement: Movement, party: str, symbol: str, month: Month | None) -> Debt:
    """The one delivery that the movement could be, among the deliveries that fit what the operator gave."""
    if movement.state != "set_aside" and (movement.awaits or not is_left_be(movement)):
        raise Refused(f"{movement.label} is {movement.state}, so it cannot be accepted.", _LISTING)
    if not (movement.incoming or books.desk.settings.is_firm):
        step = CorrectTransfer.step("id", reference=movement.registry_reference)
        raise Refused(
            f"{movement.label} is a transfer out. Only units that have arrived can be accepted.",
            advise(step.only("it is one of the desk's sheets")),
        )
    if symbol and month:
        debts = list(debts_in(books.of(named_expiry(books.ledger, symbol, month))))
    else:
        debts = Owing(books, movement.registry_name).debts
    debts = [
        debt
        for debt in debts
        if _could_be(movement, debt)
        and party.casefold() in ("", debt.party.casefold())
        and symbol in ("", debt.book.expiry.symbol)
        and month in (None, debt.book.expiry.month)
    ]
    if not debts:
        nobody = (
            f"No seller with the account {movement.sender} still owes"
            if movement.incoming
            else f"No buyer with the account {movement.receiver} is still owed"
        )
        raise Refused(
            f"{nobody} {some(movement.unmatched)} in an expiry that has opened.",
            advise("See who owes what:", ShowStatus.step()),
        )
    if len(debts) > 1:
        choices = some(f"{debt.party} in {debt.book.expiry.name}" for debt in debts)
        raise BadInput(
            f"{movement.label} could be the delivery of {choices}.",
            one_of([_accepting(movement, debt) for debt in debts]),
        )
    return debts[0]


def _accepting(movement: Movement, debt: Debt) -> Step:
    expiry = debt.book.expiry
    step = AcceptMovement.step(id=movement.label, party=debt.party, symbol=expiry.symbol, month=expiry.month)
    return step.only(f"it is {debt.party}'s in {expiry.name}")


def terms_of(movement: Movement, debt: Debt, reason: str) -> tuple[str, Acceptance]:
    """The request's summary and details."""
    book, units = debt.book, _units(movement, debt)
    whose = f"{debt.party}'s delivery" if debt.sells else f"the delivery to {debt.party}"
    summary = f"Count {some(units)} of {movement.label} as {whose} in {book.expiry.name}."
    until = _later_cut_off(book) if debt.is_overdue else None
    if until:
        summary += f" The cut-off moves to {when(until)}, so that the units can be passed on."
        summary += decisions.resuming_told(book)
    return summary, Acceptance(
        expiry=book.expiry.label, party=debt.party, quantity=total(units), until=until, reason=reason
    )


def accept(books: Books, approval: Approval) -> None:
    ledger, asked = books.ledger, Acceptance.by(approval)
    movement = ledger.named(Movement, approval.subject)
    expiry = ledger.named(Expiry, asked.expiry)
    debt = debt_for(books, movement, asked.party, expiry.symbol, expiry.month)
    book, units = debt.book, _units(movement, debt)
    until = asked.until or book.terms.timetable.cut_off
    request = (
        f"{approval.label} asks to count {count(asked.quantity, 'unit')} of {movement.label} "
        f"for {asked.party} in {expiry.name}"
    )
    ask_again = advise("Decline this request, and then ask again:", DeclineRequest.step(id=approval.label))
    if total(units) != asked.quantity:
        raise Refused(f"{request}, but {total(units):,} would count now.", ask_again)
    if (cut_off := max(until, book.terms.timetable.cut_off)) <= ledger.now:
        raise Refused(f"{request}, but it had to be approved before {when(cut_off)}.", ask_again)
    if hold := Holds(books, ()).on_returns(movement.registry_name):
        raise Refused(f"{movement.label} may have gone back. {hold.why}", advise("First:", hold.steps[0]))
    if until > book.terms.timetable.cut_off:
        decisions.extend(
            book, "cut_off", until, f"a late delivery is accepted, by {approval.label}", approval
        )
    if movement.state != "set_aside":
        interventions.reopen(ledger, movement, f"{approval.label} accepts {movement.label} as a delivery.")
    with correcting(book, approval) as changed:
        if debt.sells:
            arrival = upstream.Arrival.of(movement, day_of(ledger.now))
            transfer = upstream.count(book, debt.obligation, arrival, units)
            upstream.enter_what_came(book)
        else:
            transfer = _count_as_sent(books, debt, movement, units)
            changed.update(parcel.seller or 0 for parcel in transfer.parcels)
        changed.add(book.owner(transfer).id)
    take_off(movement, [transfer])
    if movement.unmatched:
        ledger.note(movement, "restate", f"{total(units):,} of its units are accepted as {transfer.label}.")
    else:
        ledger.move(movement, "match", f"Accepted as {transfer.label}: {asked.reason}")


def _count_as_sent(books: Books, debt: Debt, movement: Movement, units: list[Block]) -> Transfer:
    """All that is in a firm's account is its own, so what it has sent stands in for what it tendered."""
    book, broker, number = debt.book, debt.obligation, movement.registry_reference
    own = book.own_at(broker.broker)
    assert own
    parcels = parcels_of(own.id, units)
    transfer = book.plan("deliver", broker, parcels, f"Sent as {number}", ours=False, source=movement.sender)
    transfer.keyed_as, transfer.registry_status = movement.keyed_as, "recorded"
    transfer.registry_id = "" if movement.keyed_as else movement.registry_id
    mark_recorded(
        book.ledger, transfer, f"{registry_called(movement.registry_name)} recorded it as {number}."
    )
    book.corrected.append(transfer)
    recount.follow(books)
    return transfer


def _could_be(movement: Movement, debt: Debt) -> bool:
    book = debt.book
    if debt.sells != movement.incoming or book.expiry.state == "waiting" or is_applied(book.expiry):
        return False
    theirs = movement.sender if movement.incoming else movement.receiver
    ends = (sender if debt.sells else receiver for sender, receiver in debt.routes(movement.registry_name))
    return theirs in ends and takes_any(book, movement.unmatched)


def _units(movement: Movement, debt: Debt) -> list[Block]:
    """The movement's eligible units that can count for this debt.

    They are limited to what is undelivered, less the units of any transfer that has been keyed.
    """
    book, obligation = debt.book, debt.obligation
    keyed = [
        transfer
        for transfer in book.transfers()
        if transfer.obligation_id == obligation.id and transfer.leg != "return"
        if transfer.state != "recorded" and not is_unkeyed(transfer)
    ]
    if (room := debt.undelivered - sum(transfer.quantity for transfer in keyed)) <= 0:
        raise Refused(
            f"{some(transfer.label for transfer in keyed)} has been keyed for all of that delivery.",
            advise(
                CorrectTransfer.step("reference", id=keyed[0].label).only(
                    f"{movement.label} is that transfer"
                )
            ),
        )
    return select((block for block in movement.unmatched if book.terms.accepts(block.kind)), room)


def _later_cut_off(book: Book) -> datetime:
    """The same time on the next business day (assumed)."""
    cut_off = book.terms.timetable.cut_off.astimezone(NEW_YORK)
    day = book.terms.contract.calendar.shift(day_of(book.ledger.now), 1)
    return cut_off + timedelta(days=(day - cut_off.date()).days)
