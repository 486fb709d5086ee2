"""What one party's papers for one month report, and the date that each paper bears.

A paper bears the day of the latest fact on it. A transfer's day is the registry's and a wire's is the bank's,
however much later the desk learned of them.
"""

from datetime import date
from typing import NamedTuple

from delivery.calendar import Timetable
from delivery.month import Month
from delivery.rulebook import Contract
from delivery.wires import Direction, reference
from workflows.reports.paperwork.refusals import Refusal
from workflows.store.imported_tables import Account
from workflows.store.tables import Event, Expiry, Obligation, Transfer


class Recorded(NamedTuple):
    transfer: Transfer
    registry: str
    day: date
    is_registrys_day: bool  # otherwise no export shows the transfer, and the day is when the desk entered it


class Paid(NamedTuple):
    """A line of the party's account, as far as it shows on one obligation."""

    what: str
    cents: int  # positive in the party's favour
    day: date | None = None
    is_banks_day: bool = False  # otherwise no statement shows it, and the day is when the desk entered it


class Route(NamedTuple):
    registry: str
    theirs: str
    ours: str
    account: Account | None = None  # the desk's, while units are still to move

    @property
    def particulars(self) -> dict[str, str]:
        """What the exchange's disclosure form asks of the desk's account."""
        if not (account := self.account):
            return {}
        citss = {"CITSS entity reference code": account.entity_code} if "CITSS" in self.registry else {}
        names = {"Account name": account.account_name, "Account number": account.account}
        return names | citss | {"Account representative": account.representative}


class Part(NamedTuple):
    """The part of a party's papers that is about one contract."""

    expiry: Expiry
    contract: Contract
    timetable: Timetable
    obligation: Obligation
    notice_day: date  # the last trading day, unless the position or its terms have changed since
    routes: list[Route]
    payments: list[Paid]
    delivered: list[Recorded]  # by a seller, or to a buyer
    returned: list[Recorded]
    planned: list[Transfer]  # all that is arranged for it, moved or not
    to_return: int  # units that are to go back to a seller, and are not yet recorded as back
    corrections: list[Event]
    difference: int | None  # what a cash settlement gains it, in cents
    registry_down: str  # the registry whose outage brought on a fallback; empty if the exchange ordered it

    @property
    def confirmed(self) -> int:
        """The units that a registry has recorded as delivered, and that stay so."""
        came, went = (
            sum(record.transfer.quantity for record in leg) for leg in (self.delivered, self.returned)
        )
        return came - went - self.to_return

    @property
    def is_called_off(self) -> bool:
        """Whether a fallback or a correction has left no delivery to make, and so no deadlines to meet."""
        return self.obligation.state in ("rolled", "cash_settled", "removed")

    @property
    def has_outcome(self) -> bool:
        return bool(self.delivered) or (self.obligation.ended and bool(self.obligation.lots))

    @property
    def has_begun_or_ended(self) -> bool:
        """Unlike `has_outcome`, this is true of a position that a correction has removed."""
        return bool(self.delivered) or self.obligation.units_are_over

    @property
    def has_account(self) -> bool:
        """A buyer is invoiced from the start. A seller has nothing to be told until it delivers."""
        return self.obligation.side == "buyer" or self.has_outcome or bool(self.payments)

    @property
    def confirmation_day(self) -> date:
        return max([self.notice_day, *(record.day for record in self.delivered + self.returned)])

    @property
    def account_day(self) -> date:
        """Only a seller's account depends on what has been delivered."""
        priced = self.confirmation_day if self.obligation.side == "seller" else self.notice_day
        return max([priced, *(line.day for line in self.payments if line.day)])


class Papers(NamedTuple):
    party: str
    month: Month
    parts: list[Part]  # none for a client that has no obligation, and only a refused tender
    refusals: list[Refusal]
    desk: str
    details: dict[str, str]  # its name and address, if they are known
    loose: list[Paid]
    settles_net: bool

    @property
    def balances(self) -> list[int]:
        """The balance of each part, then of the loose money. A positive balance is due to the party."""
        return [
            *(part.obligation.balance_cents for part in self.parts),
            sum(paid.cents for paid in self.loose),
        ]

    @property
    def asks_for_money(self) -> bool:
        return any(balance < 0 for balance in self.balances)

    @property
    def to_deliver_cents(self) -> int:
        """What the party's sales will add once they are delivered."""
        rows = (part.obligation for part in self.parts)
        return sum(
            row.cents_for(row.due) - row.value_cents for row in rows if row.side == "seller" and not row.ended
        )

    @property
    def account_day(self) -> date:
        days = [part.account_day for part in self.parts if part.has_account]
        return max(days + [line.day for line in self.loose if line.day])

    @property
    def confirmation_title(self) -> str:
        confirmed = sum(part.confirmed for part in self.parts)
        owed = sum(part.obligation.due for part in self.parts)
        if owed and confirmed == owed:
            return "Delivery confirmation"
        if not confirmed and all(part.obligation.ended for part in self.parts):
            return "Statement of no delivery"
        return "Partial delivery confirmation"

    def reference(self, direction: Direction) -> str:
        return reference(self.desk, min(part.obligation.id for part in self.parts), direction)

    @property
    def is_upstream(self) -> bool:
        return any(part.obligation.role == "upstream" for part in self.parts)

    @property
    def subjects(self) -> dict[str, str]:
        """By symbol, the id of each obligation; or, if there is none, of a refused tender."""
        obligations = {part.expiry.symbol: part.obligation.label for part in self.parts}
        return obligations or {refusal.tender.symbol: refusal.tender.label for refusal in self.refusals}

    @property
    def label(self) -> str:
        if not self.parts:
            return self.refusals[0].tender.label
        return min((part.obligation for part in self.parts), key=lambda row: row.id).label
