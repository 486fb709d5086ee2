"""Each party's papers for an expiry: its notice, its invoice or account sale, and its confirmation.

They go outside the desk. So they confirm only what a registry has recorded, and name no other party.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from delivery.calendar import Timetable
from delivery.errors import BadInput
from delivery.month import Month
from delivery.rulebook import Contract
from registries.profiles import profile
from workflows.desk import Desk
from workflows.engine.book import Book
from workflows.engine.expiries.fallbacks import difference_cents
from workflows.home import HOUSE
from workflows.reports import pages
from workflows.reports.files import write_whole
from workflows.reports.status import Json, recent_expiries
from workflows.store.ledger import Ledger
from workflows.store.tables import Event, Expiry, Obligation, Payment, Transfer


class Recorded(NamedTuple):
    transfer: Transfer
    registry: str
    at: datetime  # when the desk learned of it


class Papers(NamedTuple):
    expiry: Expiry
    contract: Contract
    timetable: Timetable
    obligation: Obligation
    accounts: list[tuple[str, str, str]]  # registry, the party's and the house's
    payments: list[Payment]
    delivered: list[Recorded]  # by a seller, or to a buyer
    returned: list[Recorded]
    to_return: int  # units that are to go back to a seller, and are not yet recorded as back
    corrections: list[Event]
    difference: int | None  # what a cash settlement gains it, in cents

    @property
    def confirmed(self) -> int:
        """The units that a registry has recorded as delivered, and that stay so."""
        came, went = (sum(each.transfer.quantity for each in leg) for leg in (self.delivered, self.returned))
        return came - went - self.to_return

    @property
    def file_name(self) -> str:
        """Safe on any system. The id keeps apart parties whose names differ only in what is dropped."""
        words = self.expiry.symbol, str(self.expiry.month), self.obligation.party, self.obligation.label
        safe = (re.sub(r"[^A-Za-z0-9]+", "-", word)[:40].strip("-") for word in words)
        return f"{'-'.join(filter(None, safe))}.html"


def write_paperwork(
    desk: Desk, folder: Path, party: str | None, symbol: str | None, month: Month | None, everything: bool
) -> list[Json]:
    if folder.exists() and not folder.is_dir():
        raise BadInput(f"{folder} is not a folder.", "Name a folder with --output.")
    with desk.read() as ledger:
        expiries = ledger.all(Expiry) if everything or month else recent_expiries(ledger)
        chosen = [e for e in expiries if _is(e.symbol, symbol) and month in (None, e.month)]
        found = [papers for expiry in chosen for papers in _papers(Book(desk, ledger, expiry), party)]
        heading = {"now": ledger.now, "desk": ledger.head.desk, "sandbox": ledger.head.sandbox}
    if not found:
        raise BadInput(
            f"No {'obligation matches' if party or symbol or month else 'expiry has opened'}, "
            "so there are no papers to write.",
            "See the obligations with: delivery status --all",
        )
    for papers in found:
        write_whole(folder / papers.file_name, pages.render("papers.html", papers=papers, **heading).encode())
    return [
        {
            "id": papers.obligation.label,
            "party": papers.obligation.party,
            "symbol": papers.expiry.symbol,
            "month": str(papers.expiry.month),
            "file": str(folder / papers.file_name),
        }
        for papers in found
    ]


def _is(name: str, wanted: str | None) -> bool:
    return not wanted or name.casefold() == wanted.casefold()


def _papers(book: Book, party: str | None) -> Iterator[Papers]:
    if not (rows := [row for row in book.obligations.values() if _is(row.party, party)]):
        return
    payments, transfers = defaultdict(list), defaultdict(list)
    for payment in book.ledger.all(Payment, obligation_id=(row.id for row in rows)):
        payments[payment.obligation_id].append(payment)
    for transfer in book.transfers():
        transfers[transfer.obligation_id].append(transfer)
    recorded = _recorded(book.ledger, [transfer for row in rows for transfer in transfers[row.id]])
    corrections = defaultdict(list)
    for event in book.ledger.all(Event, obligation_id=(row.id for row in rows), action="correct"):
        corrections[event.obligation_id].append(event)
    for row in rows:
        done = [recorded[transfer.id] for transfer in transfers[row.id] if transfer.id in recorded]
        yield Papers(
            book.expiry,
            book.terms.contract,
            book.terms.timetable,
            row,
            [
                (
                    profile(name).title,
                    book.accounts[row.party, name].account,
                    book.accounts[HOUSE, name].account,
                )
                for name in book.terms.contract.registries
                if (row.party, name) in book.accounts and (HOUSE, name) in book.accounts
            ],
            sorted(payments[row.id], key=lambda payment: payment.at),
            [each for each in done if each.transfer.leg != "return"],
            [each for each in done if each.transfer.leg == "return"],
            sum(t.quantity for t in transfers[row.id] if t.leg == "return" and t.id not in recorded),
            corrections[row.id],
            difference_cents(book.expiry, row),
        )


def _recorded(ledger: Ledger, transfers: Sequence[Transfer]) -> dict[int, Recorded]:
    done = [transfer for transfer in transfers if transfer.state == "recorded"]
    times = ledger.times(transfer.recorded_seq for transfer in done)
    return {t.id: Recorded(t, profile(t.registry_name).title, times[t.recorded_seq or 0]) for t in done}
