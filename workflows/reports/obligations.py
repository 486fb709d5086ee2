"""Long lists of obligations.

A page counts and filters thousands of obligations, and shows fifty. So a list is read in brief, from a few
columns, and only the obligations that are shown are loaded whole.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from workflows.desk import Desk
from workflows.reports.status import Json, is_shown, obligation_json
from workflows.reports.story import brokers_of
from workflows.store.ledger import Ledger
from workflows.store.tables import Expiry, Obligation
from workflows.words import money


class Brief(NamedTuple):
    id: int
    expiry_id: int
    party: str
    side: str
    role: str
    state: str
    lots: int
    amount_cents: int
    paid_cents: int

    @property
    def label(self) -> str:
        return f"{Obligation.prefix}{self.id}"


def in_brief(ledger: Ledger, **wanted: object) -> list[Brief]:
    """The obligations with the `wanted` values, less those that `Book.listed` leaves out."""
    briefs = map(Brief._make, ledger.cells(Obligation, *Brief._fields, **wanted))
    return [brief for brief in briefs if brief.lots or brief.paid_cents]


def to_show(desk: Desk, briefs: Iterable[Brief]) -> list[Brief]:
    return [brief for brief in briefs if is_shown(desk, brief.role)]


def in_full(desk: Desk, ledger: Ledger, briefs: Sequence[Brief]) -> list[Json]:
    """Each obligation as `status` gives it, with its expiry's symbol, month and price."""
    stored = {row.id: row for row in ledger.all(Obligation, id=(brief.id for brief in briefs))}
    return with_expiries(desk, ledger, [stored[brief.id] for brief in briefs])


def with_expiries(desk: Desk, ledger: Ledger, rows: Sequence[Obligation]) -> list[Json]:
    expiries = {expiry.id: expiry for expiry in ledger.all(Expiry, id=(row.expiry_id for row in rows))}
    brokers = {(row.expiry_id, row.broker): row for row in brokers_of(desk, ledger, rows)}
    terms = {
        id_: {"symbol": expiry.symbol, "month": str(expiry.month), "price": money(expiry.price_cents)}
        for id_, expiry in expiries.items()
    }
    return [
        obligation_json(row, expiries[row.expiry_id], brokers.get((row.expiry_id, row.broker)))
        | terms[row.expiry_id]
        for row in rows
    ]
