"""What a break holds: the sheets and the money that rest on it, and nothing else.

A break is a transfer that a registry's exports contradict, or a row in them that no transfer explains.
"""

from delivery.blocks import Pool, total
from workflows.machines import MOVEMENT
from workflows.store.ledger import Ledger
from workflows.store.tables import Movement, Obligation, Transfer


class Holds:
    def __init__(self, ledger: Ledger) -> None:
        self.disputed = ledger.all(Transfer, Transfer.dispute != "")
        self._movements = ledger.among(Movement, Movement.state, MOVEMENT.unfinished, Movement.keyed_as != "")
        self._of_party: dict[int | None, Transfer] = {}  # by obligation
        self._of_units: dict[
            int | None, Transfer
        ] = {}  # by seller: nobody can say what the house has of them
        self._of_returns: dict[int | None, Transfer] = {}  # by seller: nobody can say what buyers have taken
        for transfer in self.disputed:
            sellers = {seller: transfer for seller, _ in transfer.parcels if transfer.expiry_id}
            self._of_party[transfer.obligation_id] = transfer
            self._of_returns |= sellers
            if transfer.leg == "collect" or transfer.state in ("refused", "cancelled"):
                self._of_units |= sellers

    def on_transfer(self, transfer: Transfer) -> str:
        """Why it must not be keyed yet, or nothing."""
        if transfer.dispute:
            return transfer.dispute
        other = self._of_party.get(transfer.obligation_id) if transfer.obligation_id else None
        by_seller = self._of_returns if transfer.leg == "return" else self._of_units
        for seller, _ in transfer.parcels if self.disputed and transfer.leg != "collect" else ():
            other = other or by_seller.get(seller)
        if other:
            return _resting_on(other)
        for movement in self._movements:
            if movement.registry_name == transfer.registry_name and (why := _bears_on(movement, transfer)):
                return f"{movement.keyed_as} ({movement.label}) {why}, and is not explained."
        return ""

    def on_money(self, obligation: Obligation) -> str:
        """Why nobody can say yet what this party is owed, or nothing."""
        transfer = self._of_party.get(obligation.id) or self._of_units.get(obligation.id)
        return _resting_on(transfer) if transfer else ""


def _resting_on(transfer: Transfer) -> str:
    return f"It rests on {transfer.label}. {transfer.dispute}"


def _bears_on(movement: Movement, transfer: Transfer) -> str:
    if (movement.sender, movement.receiver) == (transfer.sender, transfer.receiver):
        kinds = {block.kind.series for block in movement.unmatched}
        if total(movement.unmatched) == transfer.quantity or any(
            b.kind.series in kinds for b in transfer.blocks
        ):
            return "may be this very sheet, keyed wrongly"
    if movement.sender == transfer.sender and Pool(movement.unmatched).take_like(transfer.blocks).found:
        return "took such units out of that account"
    return ""
