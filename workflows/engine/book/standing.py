"""Where one obligation stands: its units counted by stage. The state machines' guards read this."""

from dataclasses import dataclass

from delivery.money import dollars
from workflows.store.tables import Obligation


@dataclass(slots=True)
class Standing:
    obligation: Obligation
    cut_off: bool
    paid_cents: int
    offered: int = 0  # a seller's, in tenders that await confirmation
    moving: int = 0  # in its transfers to or from the house that are not recorded yet
    delivered: int = 0  # by a seller to the house, less what goes back; or by the house to a buyer
    passed_on: int = 0  # a seller's, now with buyers
    in_flight: bool = False  # a transfer of its units may yet change these counts

    @property
    def outstanding(self) -> int:
        """What a seller has yet to tender, or a buyer to be allocated."""
        return self.obligation.due - self.offered - self.moving - self.delivered

    @property
    def counted(self) -> int:
        """The units that stand as delivered. The desk's own units count only once they leave its account."""
        own_sale = (self.obligation.role, self.obligation.side) == ("own", "seller")
        return self.passed_on if own_sale else self.delivered

    @property
    def is_upstream(self) -> bool:
        return self.obligation.role == "upstream"

    @property
    def must_replace(self) -> bool:
        return self.is_upstream and not self.is_delivered

    @property
    def owes_tender(self) -> bool:
        return self.outstanding > 0 and not self.cut_off

    @property
    def is_tendered(self) -> bool:
        return self.outstanding <= 0

    @property
    def is_confirmed(self) -> bool:
        return self.is_tendered and not self.offered

    @property
    def is_delivered(self) -> bool:
        return self.counted >= self.obligation.due

    @property
    def is_handed_over(self) -> bool:
        """Only a client's units can go back for want of a buyer."""
        return self.obligation.role != "client" and self.is_delivered

    @property
    def is_passed_on(self) -> bool:
        return self.passed_on >= self.obligation.due

    @property
    def is_complete(self) -> bool:
        """Whether nothing can undo the obligation's delivery any more."""
        must_pass_on = self.obligation.side == "seller" and not self.is_upstream
        return self.is_delivered and (self.is_passed_on or not must_pass_on)

    @property
    def is_paid(self) -> bool:
        return self.paid_cents >= self.obligation.cents_for(self.obligation.due)

    @property
    def is_unpaid(self) -> bool:
        return not self.is_paid

    @property
    def is_allocated(self) -> bool:
        return self.outstanding <= 0

    @property
    def awaits_units(self) -> bool:
        return self.outstanding > 0

    @property
    def has_failed(self) -> bool:
        return self.cut_off and not self.in_flight and not self.is_delivered

    def explain(self, trigger: str) -> str:
        """The sentence for the event of a guarded move."""
        obligation = self.obligation
        quantity, paid = f"{obligation.due:,}", dollars(max(self.paid_cents, 0))
        match trigger:
            case "fail":
                return (
                    f"{self.counted:,} of {quantity} units were delivered by the cut-off. {obligation.note}"
                )
            case "expect":
                return f"{obligation.due - self.delivered:,} of {quantity} units are to come, with no tender."
            case "settle" if obligation.role == "own" or obligation.covered:
                return f"All {obligation.quantity:,} units are delivered, and no money is outstanding."
            case "reopen":
                return f"{self.outstanding:,} of {quantity} units must be tendered again."
            case "reallocate":
                return f"{self.outstanding:,} of {quantity} units must be allocated again."
            case "pay" | "refund":
                return f"{paid} of the {dollars(obligation.amount_cents)} invoice is paid."
            case "settle":
                return f"All {quantity} units are delivered, and {paid} is paid."
        return f"All {quantity} units {_STAGES[trigger]}."


_STAGES = {
    "tender": "are tendered",
    "confirm": "are confirmed",
    "collect": "are collected",
    "hand_over": "are delivered",
    "pass_on": "have reached buyers",
    "allocate": "are allocated",
}
