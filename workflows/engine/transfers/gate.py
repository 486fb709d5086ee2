"""The last check before units move: the contract's terms, then the holds. It is asked before each step."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple

from workflows.desk import Desk
from workflows.engine.book import Books
from workflows.engine.transfers.holds import Hold, Holds
from workflows.store.ledger import Ledger
from workflows.store.tables import Obligation, Transfer
from workflows.words import when


class Signal(NamedTuple):
    aspect: Literal["go", "wait", "stop"]  # stop: it must never move; wait: not yet
    why: str = ""
    hold: Hold | None = None  # what the transfer waits for, unless it waits only for its contract's terms


GO = Signal("go")


class Gate:
    def __init__(
        self,
        desk: Desk,
        ledger: Ledger,
        transfers: Sequence[Transfer],
        books: Books | None = None,
        holds: Holds | None = None,
    ) -> None:
        self._now = ledger.now
        self.books = Books(desk, ledger) if books is None else books
        owners = ledger.all(Obligation, id=[transfer.obligation_id for transfer in transfers])
        self._owners = {obligation.id: obligation for obligation in owners}
        self.holds = holds or Holds(self.books, transfers)

    def signal(self, transfer: Transfer) -> Signal:
        """Whether the transfer may take its next step now."""
        owner = self._owners.get(transfer.obligation_id or 0)
        if owner and transfer.leg != "return":
            signal = self._by_contract(transfer, owner)
            if signal is not GO:
                return signal
        if _is_with_the_registry(transfer):
            return GO  # a hold can only keep a transfer from starting
        hold = self.holds.on_transfer(transfer)
        return Signal("wait", hold.why, hold) if hold else GO

    def owner(self, transfer: Transfer) -> Obligation:
        """The obligation that a transfer of an expiry is for."""
        return self._owners[transfer.obligation_id or 0]

    def due(self, transfer: Transfer) -> datetime | None:
        """The deadline by which the transfer must be complete. A return has none."""
        if not transfer.expiry_id or transfer.leg == "return":
            return None
        owner = self.owner(transfer)
        book = self.books[transfer.expiry_id]
        timetable = book.deadlines(owner.role, owner.side)
        due = timetable.collection_closes if transfer.leg == "collect" else timetable.delivery_closes
        is_extended = timetable.cut_off > book.terms.contract.timetable.cut_off
        # In an extension, a transfer that begins after its own deadline has only the new cut-off to meet.
        return timetable.cut_off if is_extended and (transfer.claimed_at or self._now) > due else due

    def evidence(self, transfer: Transfer) -> dict[str, Any]:
        """The terms that the transfer was checked against, for the event that lets it go."""
        checked = transfer.expiry_id and transfer.leg != "return"
        return self.books[transfer.expiry_id or 0].terms.evidence if checked else {}

    def _by_contract(self, transfer: Transfer, owner: Obligation) -> Signal:
        book = self.books[owner.expiry_id]
        expiry = book.expiry
        timetable = book.deadlines(owner.role, owner.side)
        if expiry.state.startswith("fallback"):
            return Signal("wait", f"A fallback is proposed for {expiry.name}.")
        if expiry.state != "open" or self._now >= timetable.cut_off:
            return Signal("stop", f"The cut-off passed at {when(timetable.cut_off)}.")
        if objection := book.terms.objection(transfer.blocks):
            return Signal("stop", objection)
        opens = timetable.collection_opens if transfer.leg == "collect" else timetable.delivery_opens
        if self._now < opens:
            return Signal("wait", f"It is not due until {when(opens)}.")
        if transfer.leg == "deliver" and owner.role == "client":
            cents_needed = (owner.delivered + transfer.quantity) * expiry.price_cents
            if owner.paid_cents < cents_needed:
                why = f"{owner.party} has not paid for it."
                return Signal("stop" if _is_with_the_registry(transfer) else "wait", why)
        return GO


def _is_with_the_registry(transfer: Transfer) -> bool:
    return transfer.state == "pending" and not transfer.is_to_key
