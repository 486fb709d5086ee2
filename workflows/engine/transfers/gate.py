"""The last check before units move. It is asked afresh before each step in a registry."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple

from workflows.desk import Desk
from workflows.engine.book import Book, Books, unexplained_movements
from workflows.engine.transfers.holds import Holds
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Expiry, Obligation, Transfer
from workflows.words import when


class Signal(NamedTuple):
    aspect: Literal["go", "wait", "stop"]  # stop: it must never move; wait: not yet
    why: str = ""


GO = Signal("go")


class Gate:
    def __init__(
        self, desk: Desk, ledger: Ledger, transfers: Sequence[Transfer], books: Books | None = None
    ) -> None:
        self._now, self.books = ledger.now, Books(desk, ledger) if books is None else books
        owners = ledger.all(Obligation, id=[transfer.obligation_id for transfer in transfers])
        self._owners = {obligation.id: obligation for obligation in owners}
        self._ledger, self._behind = ledger, cache(Book.behind)

    def signal(self, transfer: Transfer) -> Signal:
        owner = self._owners.get(transfer.obligation_id or 0)
        signal = self._by_contract(transfer, owner) if owner and transfer.leg != "return" else GO
        if signal is not GO or (transfer.state == "pending" and not transfer.is_to_key):
            return signal
        set_apart = transfer.is_book_entry and owner and owner.role == "own"  # it commits the desk to nothing
        if not set_apart and (why := self.holds.on_transfer(transfer)):
            return Signal("wait", why)
        if owner and (why := self.holds.on_leg(self.books[owner.expiry_id], owner, transfer)):
            return Signal("wait", why)
        if label := self._unexplained.get(transfer.registry_name):
            return Signal("wait", f"{label} carries this desk's reference and is not accounted for.")
        if owner and (why := self._behind(self.books[owner.expiry_id])):
            return Signal("wait", why)
        if owner and transfer.leg != "return" and (label := self._deciding.get(owner.expiry_id)):
            return Signal("wait", f"A fallback ({label}) awaits a second operator.")
        for party in (self.books.desk.house, owner.party if owner else ""):
            if label := self._changing.get((party, transfer.registry_name)):
                return Signal("wait", f"A change to {party}'s account ({label}) awaits a second operator.")
        return GO

    def due(self, transfer: Transfer) -> datetime | None:
        if not transfer.expiry_id or transfer.leg == "return":
            return None
        owner = self._owners[transfer.obligation_id or 0]
        timetable = self.books[transfer.expiry_id].deadlines(owner.role, owner.side)
        return timetable.collection_closes if transfer.leg == "collect" else timetable.delivery_closes

    def evidence(self, transfer: Transfer) -> dict[str, Any]:
        """What letting it go rested on, for its event."""
        checked = transfer.expiry_id and transfer.leg != "return"
        return self.books[transfer.expiry_id or 0].terms.evidence if checked else {}

    @cached_property
    def holds(self) -> Holds:
        return Holds(self._ledger)

    @cached_property
    def _unexplained(self) -> dict[str, str]:
        return {movement.registry_name: movement.label for movement in unexplained_movements(self._ledger)}

    @cached_property
    def _changing(self) -> dict[tuple[str, str], str]:
        changes = self._ledger.all(Approval, state="requested", kind="account")
        return {
            (change.details["party"], change.details["registry_name"]): change.label for change in changes
        }

    @cached_property
    def _deciding(self) -> dict[int, str]:
        decisions = self._ledger.all(Approval, state="requested", kind="fallback")
        return {int(each.subject.removeprefix(Expiry.prefix)): each.label for each in decisions}

    def _by_contract(self, transfer: Transfer, owner: Obligation) -> Signal:
        book = self.books[owner.expiry_id]
        expiry, timetable = book.expiry, book.deadlines(owner.role, owner.side)
        if expiry.state.startswith("fallback"):
            return Signal("wait", f"A fallback is proposed for {expiry.name}.")
        if expiry.state != "open" or self._now >= timetable.cut_off:
            return Signal("stop", f"The cut-off passed at {when(timetable.cut_off)}.")
        if objection := book.terms.objection(transfer.blocks):
            return Signal("stop", objection)
        opens = timetable.collection_opens if transfer.leg == "collect" else timetable.delivery_opens
        if self._now < opens:
            return Signal("wait", f"It is not due until {when(opens)}.")
        if (transfer.leg, owner.role) == ("deliver", "client") and owner.paid_cents < (
            owner.delivered + transfer.quantity
        ) * expiry.price_cents:
            under_way = transfer.state == "pending" and not transfer.is_to_key
            return Signal("stop" if under_way else "wait", f"{owner.party} has not paid for it.")
        return GO
