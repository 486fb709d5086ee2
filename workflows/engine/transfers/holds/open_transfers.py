"""The unfinished transfers that a hold could block, indexed for the rules. Nothing is read until one asks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from workflows.engine.book import Books
from workflows.engine.book.hold import Blocked, Target
from workflows.machines import TRANSFER
from workflows.store.tables import Obligation, Transfer


class OpenTransfers:
    def __init__(self, books: Books, transfers: Sequence[Transfer] | None) -> None:
        self._ledger, self._given = books.ledger, transfers

    @cached_property
    def all(self) -> Sequence[Transfer]:
        return self._ledger.all(Transfer, state=TRANSFER.unfinished) if self._given is None else self._given

    @cached_property
    def owners(self) -> dict[int | None, Obligation]:
        rows = self._ledger.all(
            Obligation, id=(transfer.obligation_id for transfer in self.all if transfer.obligation_id)
        )
        return {row.id: row for row in rows}

    @cached_property
    def committing(self) -> list[Transfer]:
        """The open transfers that commit the desk. A firm's setting apart of its own units does not."""
        return [transfer for transfer in self.all if not (transfer.is_book_entry and self._is_own(transfer))]

    def of_party(self, party: str) -> list[Transfer]:
        return self._by_party.get(party, [])

    def sent_from(self, registry: str, account: str) -> list[Transfer]:
        return self._by_sender.get((registry, account), [])

    def in_registry(self, registry: str) -> list[Transfer]:
        return [transfer for transfer in self.all if transfer.registry_name == registry]

    def of_expiry(self, expiry_id: int) -> list[Transfer]:
        return [transfer for transfer in self.all if transfer.expiry_id == expiry_id]

    def _is_own(self, transfer: Transfer) -> bool:
        owner = self.owners.get(transfer.obligation_id)
        return bool(owner and owner.role == "own")

    @cached_property
    def _by_party(self) -> dict[str, list[Transfer]]:
        by_party = defaultdict(list)
        for transfer in self.all:
            if owner := self.owners.get(transfer.obligation_id):
                by_party[owner.party].append(transfer)
        return by_party

    @cached_property
    def _by_sender(self) -> dict[tuple[str, str], list[Transfer]]:
        by_sender = defaultdict(list)
        for transfer in self.committing:
            by_sender[transfer.registry_name, transfer.sender].append(transfer)
        return by_sender


def stopping(transfers: Iterable[Transfer]) -> list[Target]:
    return [Target(Blocked.TRANSFER, transfer.label) for transfer in transfers]
