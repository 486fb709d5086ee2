"""What the board and the report show: `status`, with each expiry's lots and money counted by stage."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from delivery.money import to_cents
from delivery.month import Month
from workflows.desk import Desk
from workflows.engine.book import UNDER_WAY, Book, Books
from workflows.machines import BUYER, SELLER
from workflows.reports.attention import Need, Scope, needs
from workflows.reports.forecast import foresee
from workflows.reports.obligations import Brief, in_brief, to_show
from workflows.reports.status import Json, expiry_json, held_cents, recent_expiries
from workflows.store.ledger import Ledger
from workflows.store.tables import Expiry

SIDES = ("seller", "buyer")
STATES = tuple(dict.fromkeys([*SELLER.unfinished, *BUYER.unfinished, "settled", *sorted(SELLER.ends)]))

_STEPS = {
    "positions_final": "Positions final",
    "tenders_due": "Tenders due",
    "collection_opens": "Collection opens",
    "collection_closes": "Collection closes",
    "delivery_opens": "Delivery opens",
    "payments_due": "Payments due",
    "delivery_closes": "Delivery closes",
    "cut_off": "Cut-off",
}


class Milestone(NamedTuple):
    """One step of an expiry's timetable."""

    at: datetime
    title: str
    for_clients: datetime | None = None


class Stage(NamedTuple):
    """The obligations of one side that are in one state."""

    side: str
    state: str
    obligations: int
    lots: int
    cents: int


class Delivery(NamedTuple):
    expiry: Json  # its terms and timetable, as `status` gives them
    name: str
    title: str
    steps: tuple[Milestone, ...]
    stages: list[Stage]
    lots: int
    cents: int
    obligations: list[Brief]


class Overview(NamedTuple):
    now: datetime
    desk: str
    sandbox: bool
    needs: list[Need]
    deliveries: list[Delivery]  # the unfinished first
    held_cents: dict[str, int]  # other people's money, by the name of each expiry that is under way
    forecast: Json | None = None  # of the next month, until it has opened

    @property
    def obligations(self) -> list[Brief]:
        return [brief for delivery in self.deliveries for brief in delivery.obligations]

    @property
    def late(self) -> list[Need]:
        return [need for need in self.needs if need.due and need.due < self.now]

    @property
    def urgent(self) -> list[Need]:
        return [need for need in self.needs if need.urgent or need.alarm]

    @property
    def next(self) -> Need | None:
        return next((need for need in self.needs if need.due and need.due >= self.now), None)

    @property
    def next_step(self) -> Milestone | None:
        """The first step of any timetable that is still to come."""
        coming = (step for steps in self.timetables for step in steps if step.at > self.now)
        return min(coming, key=lambda step: step.at, default=None)

    @property
    def under_way(self) -> list[Delivery]:
        return [delivery for delivery in self.deliveries if delivery.expiry["state"] in UNDER_WAY]

    @property
    def timetables(self) -> dict[tuple[Milestone, ...], list[Delivery]]:
        """Expiries that share their deadlines, together. The closed have none left."""
        groups = defaultdict(list)
        for delivery in self.deliveries:
            groups[() if delivery.expiry["state"] == "closed" else delivery.steps].append(delivery)
        return dict(groups)


def overview(desk: Desk, ledger: Ledger, everything: bool = False, month: Month | None = None) -> Overview:
    books = Books(desk, ledger)
    needed = needs(desk, ledger, books, Scope(month=month))
    if month:
        expiries = ledger.all(Expiry, month=month)
    else:
        expiries = ledger.all(Expiry) if everything else recent_expiries(ledger)
    expiries.sort(key=lambda expiry: (expiry.state == "closed", expiry.month, expiry.symbol))
    deliveries = [delivery_of(books.of(expiry)) for expiry in expiries]
    held = {expiry.name: held_cents(books.of(expiry)) for expiry in expiries if expiry.state in UNDER_WAY}
    waiting = [
        e.month for e in expiries if e.state == "waiting" and books.of(e).terms.timetable.cut_off > ledger.now
    ]
    forecast = next(
        (found for month in sorted(set(waiting)) if (found := foresee(books, month))["month"]), None
    )
    if forecast:
        forecast["positions"].sort(key=lambda line: -(line["short_lots"] or 0))
        forecast["totals"] = _totals(forecast)
    return Overview(ledger.now, ledger.head.desk, ledger.head.sandbox, needed, deliveries, held, forecast)


def _totals(forecast: Json) -> Json:
    positions = forecast["positions"]
    return {
        "to_pay": sum(to_cents(Decimal(party["to_pay"])) for party in forecast["parties"]),
        "to_receive": sum(to_cents(Decimal(party["to_receive"])) for party in forecast["parties"]),
        "short_lots": sum(line["short_lots"] or 0 for line in positions),
        "short_parties": len({line["party"] for line in positions if line["short_lots"]}),
    }


def delivery_of(book: Book) -> Delivery:
    timetable = book.terms.timetable
    steps = [Milestone(getattr(timetable, name), title) for name, title in _STEPS.items()]
    if book.desk.settings.is_member:  # its clients must be earlier than the exchange requires
        earlier = book.deadlines()
        steps = [
            step._replace(for_clients=at if (at := getattr(earlier, name)) != step.at else None)
            for name, step in zip(_STEPS, steps, strict=True)
        ]
    listed = in_brief(book.ledger, expiry_id=book.expiry.id)
    shown = to_show(book.desk, listed)
    bought = [row for row in listed if row.side == "buyer"]
    return Delivery(
        expiry_json(book),
        book.expiry.name,
        book.terms.contract.name,
        tuple(sorted(steps, key=lambda step: step.at)),
        _stages(shown),
        sum(row.lots for row in bought),
        sum(row.amount_cents for row in bought),
        shown,
    )


def _stages(obligations: Sequence[Brief]) -> list[Stage]:
    groups = defaultdict(list)
    for row in obligations:
        groups[row.side, row.state].append(row)
    return [
        Stage(side, state, len(rows), sum(row.lots for row in rows), sum(row.amount_cents for row in rows))
        for side in SIDES
        for state in STATES
        if (rows := groups.get((side, state)))
    ]
