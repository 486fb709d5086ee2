"""What a movement blocks: a transfer that a registry shows, and that the books do not explain."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from delivery.blocks import Pool, total
from workflows.engine.book import Books
from workflows.engine.book.hold import Blocked, Hold, Target
from workflows.engine.book.parties import former_accounts, requested_accounts
from workflows.engine.book.registry_accounts import load_accounts
from workflows.engine.book.restore import is_of
from workflows.engine.transfers.holds.open_transfers import OpenTransfers, stopping
from workflows.engine.transfers.holds.readings import Reader
from workflows.engine.transfers.owing import takes_any
from workflows.machines import MOVEMENT
from workflows.store.asked import AccountChange
from workflows.store.tables import Movement, Transfer


def of_movements(books: Books, open_transfers: OpenTransfers) -> Iterator[Hold]:
    by_registry = defaultdict(list)
    for movement in books.ledger.all(Movement, state=MOVEMENT.unfinished):
        by_registry[movement.registry_name].append(movement)
    for registry, movements in by_registry.items():
        reader = Reader(books, registry, movements)
        reach = _Reach(books, registry, open_transfers)
        for movement in movements:
            reading = reader.read(movement)
            targets = [Target(Blocked.CUT_OFF, book.expiry.label) for book in reading.evidence_for]
            why = (
                f"Registry transaction {movement.registry_reference} ({movement.label}) is set aside. "
                "It may be these same units, already sent."
            )
            if movement.ours:
                why = f"{movement.label} carries this desk's reference and is not accounted for."
                targets += reach.of_forgotten(movement)
            elif movement.keyed_as:
                targets += reach.of_row(movement)
            yield Hold(reading.cause, movement.label, why, reading.steps, targets, reading.story)


class _Reach:
    """What rests on the movements of one registry."""

    def __init__(self, books: Books, registry: str, open_transfers: OpenTransfers) -> None:
        self._books, self._registry, self._open = books, registry, open_transfers

    def of_forgotten(self, movement: Movement) -> Iterator[Target]:
        """The desk made a transfer that it does not know of, so it can trust no plan for that registry."""
        yield from stopping(self._open.in_registry(self._registry))
        if not movement.incoming:
            yield Target(Blocked.RETURNS, self._registry)
        for book in (book for book in self._books.under_way() if is_of(book, movement)):
            yield from (Target(kind, book.expiry.label) for kind in (Blocked.EXPIRY, Blocked.CUT_OFF))
            yield from stopping(self._open.of_expiry(book.expiry.id))

    def of_row(self, movement: Movement) -> Iterator[Target]:
        from_there = self._open.sent_from(self._registry, movement.sender)
        yield from stopping(transfer for transfer in from_there if _may_be_or_empty(movement, transfer))
        if movement.incoming:
            for party in self._holders.get(movement.sender, ()):
                yield from self._of_seller(party, movement)
        else:
            for party in self._holders.get(movement.receiver, ()):
                yield from self._of_receiver(party)

    def _of_seller(self, party: str, movement: Movement) -> list[Target]:
        """What to hold for a seller, which may have sent other eligible units, even in another registry."""
        return stopping(
            transfer
            for transfer in self._open.of_party(party)
            if transfer.leg == "collect"
            and takes_any(self._books[transfer.expiry_id or 0], movement.unmatched)
        )

    def _of_receiver(self, party: str) -> Iterator[Target]:
        """What to hold for a party that has uncounted units, perhaps in place of the units it is owed."""
        yield Target(Blocked.VALUES, party, self._registry)
        for transfer in self._open.of_party(party):
            registries = self._books[transfer.expiry_id or 0].terms.contract.registries
            if transfer.leg == "deliver" and self._registry in registries:
                yield Target(Blocked.TRANSFER, transfer.label)
        yield from (Target(Blocked.CUT_OFF, label) for label in self._open_expiries.get(party, ()))

    @cached_property
    def _holders(self) -> dict[str, list[str]]:
        """Whose each account is, was, or was to be."""
        ledger, holders = self._books.ledger, defaultdict(list)
        for listed in load_accounts(ledger, [self._registry]).every():
            holders[listed.account].append(listed.party)
        for account, request in requested_accounts(ledger, self._registry).items():
            holders[account].append(AccountChange.by(request).party)
        for account, party in former_accounts(ledger, self._registry).items():
            holders[account].append(party)
        return holders

    @cached_property
    def _open_expiries(self) -> dict[str, list[str]]:
        """By party, the labels of the open expiries in which the party sells, or has yet to receive units."""
        labels = defaultdict(list)
        for book in self._books.under_way():
            if book.expiry.state == "open" and self._registry in book.terms.contract.registries:
                for row in book.obligations.values():
                    if row.side == "seller" or row.delivered < row.due:
                        labels[row.party].append(book.expiry.label)
        return labels


def _may_be_or_empty(movement: Movement, transfer: Transfer) -> bool:
    """Whether the movement may be that transfer keyed wrongly, or has taken the transfer's units."""
    if movement.receiver == transfer.receiver:
        series = {block.kind.series for block in movement.unmatched}
        if any(block.kind.series in series for block in transfer.blocks):
            return True
        if total(movement.unmatched) == transfer.quantity:
            return True
    return bool(Pool(movement.unmatched).take_like(transfer.blocks).found)
