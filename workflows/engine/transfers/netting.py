"""Units that went one way and came back leave nothing to put right, unless either row could be a delivery.

The desk nets such rows by itself, so that conclusion is never final. If positions come later, or a delivery
is corrected, the rows are set aside again. Only an operator's `movement return` or `movement dismiss` stands.
"""

from collections.abc import Sequence

from delivery.blocks import same_units, share_units
from workflows.engine.book import Books, matches
from workflows.engine.transfers.owing import Debt, Owing
from workflows.machines import GIVEN_UP
from workflows.store.ledger import Ledger
from workflows.store.tables import Movement, Transfer


def net_off(ledger: Ledger, movement: Movement) -> None:
    movement.netted_at = ledger.now
    text = "The same units moved the other way too, so nothing is left to put right."
    ledger.move(movement, "send_back", text)


def reopen_possible_deliveries(books: Books, registry: str) -> None:
    ledger = books.ledger
    netted = ledger.all(Movement, Movement.__table__.c.netted_at.is_not(None), registry_name=registry)
    if not netted:
        return
    owing = Owing(books, registry)
    rows = matches.rows_of(ledger, registry, netted)
    for movement in netted:
        day = rows[matches.row_key(movement)].day
        for debt in owing.could_be(movement.sender, movement.receiver, movement.unmatched):
            if movement.netted_at and day >= debt.earliest_day and not _operators_undid(debt, movement):
                why = f"{movement.label} could be a delivery in {debt.book.expiry.name}, so it is not netted."
                reopen(ledger, movement, why)


def reopen(ledger: Ledger, movement: Movement, why: str) -> None:
    """Set a netted movement aside again, together with the movements that it was netted against."""
    registry, together = movement.registry_name, _netted_with(ledger, movement)
    for netted in together:
        netted.netted_at = None
        ledger.move(netted, "reopen", why)
    for row in matches.rows_of(ledger, registry, together).values():
        row.settled = False


def _netted_with(ledger: Ledger, movement: Movement) -> list[Movement]:
    """The movement and all that it was netted against, which together come to nothing."""
    ends = {movement.sender, movement.receiver}
    candidates = [
        other
        for other in ledger.all(Movement, registry_name=movement.registry_name, state="returned")
        if other.netted_at == movement.netted_at and {other.sender, other.receiver} == ends
    ]
    return linked_by_units(movement, candidates)


def linked_by_units(movement: Movement, candidates: Sequence[Movement]) -> list[Movement]:
    """The candidates that have such units as the movement has, or as another of those candidates has.

    A row of several vintages may be undone by a row for each, so the chain is followed to its end.
    """
    chain = [movement]
    for link in chain:  # it grows as it is followed
        chain += [
            other
            for other in candidates
            if other not in chain and share_units(other.unmatched, link.unmatched)
        ]
    return [other for other in candidates if other in chain]


def _operators_undid(debt: Debt, movement: Movement) -> bool:
    """Whether two operators have said that a collection of these units went back, and does not count."""
    given_up = debt.book.ledger.all(Transfer, expiry_id=debt.book.expiry.id, leg="collect", state=GIVEN_UP)
    return any(
        transfer.reported_seq
        and {transfer.sender, transfer.receiver} == {movement.sender, movement.receiver}
        and same_units(transfer.blocks, movement.unmatched)
        for transfer in given_up
    )
