"""Everything that is held, and why. The gate, the payouts, the cut-off and `status` all read this one list.

The list is worked out afresh from the books, and never stored. A hold blocks only what rests on it.

    disputes        transfers and payments that are in question
    movements       what an unexplained row blocks
    readings        what such a row probably is, and so what releases it
    surroundings    what the books and the exports know that bears on such a row
    ways_out        the steps that deal with such a row
    requests        requests that wait for a second operator
    unknowns        a restore, a missing account, and silence at the cut-off
    wires           wires that a restore may have forgotten
    open_transfers  the transfers that any of those could block
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from delivery.month import Month
from workflows.engine.book import Book, Books
from workflows.engine.book.hold import Blocked, Cause, Hold, Target
from workflows.engine.transfers.holds import disputes, movements, requests, unknowns
from workflows.engine.transfers.holds.open_transfers import OpenTransfers
from workflows.engine.transfers.holds.wires import Restores
from workflows.store.tables import Obligation, Transfer

__all__ = ["Blocked", "Cause", "Hold", "Holds"]


class Holds:
    """`transfers` are those that the caller will ask about. By default they are all the unfinished ones."""

    def __init__(self, books: Books, transfers: Sequence[Transfer] | None = None) -> None:
        self._books, self._transfers = books, OpenTransfers(books, transfers)

    def all(self) -> list[Hold]:
        return [*self._of_anything.holds, *self._of_expiries.holds, *self._restores.holds()]

    def on_transfer(self, transfer: Transfer) -> Hold | None:
        return self._of_anything.first(Target(Blocked.TRANSFER, transfer.label))

    def held_transfers(self) -> set[str]:
        """The ids of the transfers for which `on_transfer` finds a hold."""
        targets = (target for hold in self._of_anything.holds for target in hold.blocks)
        return {target.name for target in targets if target.kind is Blocked.TRANSFER}

    def on_retry(self, transfer: Transfer) -> Hold | None:
        return self._of_anything.first(Target(Blocked.RETRY, transfer.label))

    def on_returns(self, registry: str) -> Hold | None:
        return self._of_anything.first(Target(Blocked.RETURNS, registry))

    def on_expiry(self, book: Book) -> Hold | None:
        return self._of_anything.first(Target(Blocked.EXPIRY, book.expiry.label))

    def on_wires(self, party: str) -> Hold | None:
        return self._of_anything.first(Target(Blocked.WIRES, party))

    def on_new_wires(self, party: str, month: Month) -> Hold | None:
        """Unlike any other hold, operators can pass this one, by asking the bank."""
        return self._restores.hold(party, month)

    def on_value(self, book: Book, obligation: Obligation) -> Hold | None:
        if _is_paid_in_advance(obligation):
            return None
        in_registries = (
            Target(Blocked.VALUES, obligation.party, registry) for registry in book.terms.contract.registries
        )
        return self._of_anything.first(Target(Blocked.VALUE, obligation.label), *in_registries)

    def on_payment(self, book: Book, obligation: Obligation) -> Hold | None:
        """What keeps the desk from paying the party for this obligation."""
        if _is_paid_in_advance(obligation):
            return self._of_anything.first(Target(Blocked.ADVANCES, obligation.party))
        return self.on_wires(obligation.party) or self.on_value(book, obligation)

    def on_cut_off(self, book: Book) -> list[Hold]:
        return self._on(Target(Blocked.CUT_OFF, book.expiry.label))

    def on_cancelling(self, transfer: Transfer) -> list[Hold]:
        return self._on(Target(Blocked.CANCELLING, transfer.label))

    def is_behind_a_restore(self, book: Book) -> bool:
        """Whether the expiry may have had transfers that the database has forgotten."""
        holds = self._of_anything.on(Target(Blocked.CUT_OFF, book.expiry.label))
        return any(hold.cause in (Cause.RESTORED, Cause.FORGOTTEN_TRANSFER) for hold in holds)

    def _on(self, target: Target) -> list[Hold]:
        return [*self._of_anything.on(target), *self._of_expiries.on(target)]

    @cached_property
    def _restores(self) -> Restores:
        return Restores(self._books)

    @cached_property
    def _of_anything(self) -> "_Index":
        books, transfers = self._books, self._transfers
        return _Index(
            [
                *disputes.of_transfers(books, transfers),
                *movements.of_movements(books, transfers),
                *disputes.of_payments(books, transfers),
                *unknowns.of_restore(books, transfers),
                *requests.of_requests(books, transfers),
            ]
        )

    @cached_property
    def _of_expiries(self) -> "_Index":
        """The holds on expiries. They are slow to find and block no transfer or wire, so are found last."""
        return _Index(
            hold
            for book in self._books.under_way()
            for source in (unknowns.of_accounts, unknowns.of_silence, requests.of_payments_at_cut_off)
            for hold in source(book)
        )


class _Index:
    def __init__(self, holds: Iterable[Hold]) -> None:
        self.holds = list(holds)
        self._by_target: dict[Target, list[Hold]] = defaultdict(list)
        for hold in self.holds:
            for target in dict.fromkeys(hold.blocks):
                self._by_target[target].append(hold)

    def on(self, target: Target) -> list[Hold]:
        return self._by_target.get(target, [])

    def first(self, *targets: Target) -> Hold | None:
        return next((hold for target in targets for hold in self.on(target)), None)


def _is_paid_in_advance(obligation: Obligation) -> bool:
    """What the desk owes upstream waits neither for its units nor for what upstream owes the desk."""
    return (obligation.role, obligation.side) == ("upstream", "seller") and not obligation.ended
