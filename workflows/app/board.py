"""What the pages show of the desk as a whole. Nothing here writes."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import func
from sqlmodel import col, select

from delivery.errors import BadInput
from workflows.actions.action import Action
from workflows.actions.files import File
from workflows.actions.tenders import Tender as TenderShown
from workflows.actions.transfers import Sheets
from workflows.app.office import Office
from workflows.app.remembering import Remembered
from workflows.app.transfers import with_claims
from workflows.desk import starter
from workflows.desk.settings import Settings
from workflows.engine.book.parties import known_parties
from workflows.people.roster import roster_of
from workflows.reports import listings, pages, progress
from workflows.reports.attention import Need
from workflows.reports.obligations import Brief, in_brief, to_show
from workflows.reports.overview import STATES, Overview, overview
from workflows.reports.sheets import ids_to_list, sheets_of
from workflows.store.export_tables import Snapshot
from workflows.store.imported_tables import Account, Price
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Party
from workflows.store.queries import Not
from workflows.store.tables import Approval, Event, Expiry, Obligation, Tender, Transfer, table_of
from workflows.store.tracked import Tracked
from workflows.words import registry_called

__all__ = ["Need", "Overview", "pages"]

_MOST_SUGGESTIONS = 200
_MOST_INTRODUCED = 10


class Heading(NamedTuple):
    """What every page says of the desk."""

    now: datetime
    settings: Settings
    address: str  # where operators sign in; empty while sign-in is off
    waiting: int  # for a second person


class Started(NamedTuple):
    """How far a new desk has got."""

    has_accounts: bool
    has_positions: bool
    has_prices: bool
    has_holdings: bool
    has_bank_details: bool


def heading(office: Office) -> Heading:
    with office.desk.read() as ledger:
        roster = roster_of(ledger)
        states = (Approval, "requested"), (Tender, "submitted"), (Expiry, "fallback_proposed")
        waiting = sum(_count(ledger, table, state) for table, state in states) + len(roster.waiting)
        return Heading(ledger.now, office.desk.settings, roster.address, waiting)


def _count(ledger: Ledger, table: type[Tracked], state: str) -> int:
    return int(ledger.ask(select(func.count()).where(col(table.state) == state)).scalar_one())


def overview_of(office: Office, remembered: Remembered) -> Overview:
    def read() -> Overview:
        with office.desk.read() as ledger:
            return overview(office.desk, ledger)

    return remembered.view(office, "overview", read)


def getting_started(office: Office) -> Started | None:
    """Which first steps the desk has taken. None once an expiry has opened."""
    with office.desk.read() as ledger:
        if ledger.first(Obligation, 1, None):
            return None
        return Started(
            *(bool(ledger.first(table, 1, None)) for table in (Account, Expiry, Price, Snapshot, Party))
        )


def states_on(office: Office) -> list[str]:
    """The states that an obligation can be in on this desk."""
    absent = ("at_house", "awaiting_units") if office.desk.settings.is_firm else ()
    return [state for state in STATES if state not in absent]


def sheet_ids(office: Office) -> list[int]:
    with office.desk.read() as ledger:
        return ids_to_list(office.desk, ledger)


def sheets(office: Office, ids: Sequence[int]) -> Sheets:
    with office.desk.read() as ledger:
        transfers = ledger.all(Transfer, id=ids, state=("planned", "pending"))
        return with_claims(ledger, sheets_of(office.desk, ledger, transfers))


def keyed_sheet(office: Office, label: str) -> Transfer | None:
    """The transfer with that id, if its sheet has been keyed and its outcome is not known yet."""
    if table_of(label) is not Transfer:
        return None
    with office.desk.read() as ledger:
        try:
            transfer = ledger.named(Transfer, label)
        except BadInput:
            return None
    return transfer if transfer.state == "pending" and not transfer.is_to_key else None


def tendering(office: Office) -> tuple[list[Brief], list[int]]:
    """The sellers that have yet to tender, and the ids of the tenders to list, with the latest first."""
    with office.desk.read() as ledger:
        owing = to_show(office.desk, in_brief(ledger, state="awaiting_tender", role=Not("upstream")))
        return owing, listings.tender_ids(ledger)[::-1]


def tenders(office: Office, ids: Sequence[int]) -> list[TenderShown]:
    """The tenders with those ids, with the latest first."""
    with office.desk.read() as ledger:
        listed = listings.tenders_json(ledger, ledger.all(Tender, id=ids)[::-1])
    return list(map(TenderShown.model_validate, listed))


def tender_progress(office: Office, labels: Sequence[str]) -> dict[str, str]:
    with office.desk.read() as ledger:
        ledger.load_named(Tender, labels)
        return progress.of_tenders(office.desk, ledger, [ledger.named(Tender, label) for label in labels])


# For forms


def choices(office: Office, remembered: Remembered) -> dict[str, dict[str, str]]:
    """By the name of a field, the values that it is likely to take, each with what people call it."""

    def read() -> dict[str, dict[str, str]]:
        desk = office.desk
        with desk.read() as ledger:
            parties = sorted(known_parties(ledger))
            symbols = sorted({symbol for (symbol,) in ledger.cells(Expiry, "symbol")})
            used = {name for (name,) in ledger.cells(Account, "registry_name", party=desk.house)}
        suggested = _as_they_are(parties if len(parties) <= _MOST_SUGGESTIONS else [])
        registries = sorted(desk.rulebook.registries, key=lambda name: name not in used)
        return {
            **dict.fromkeys(("party", "parties", "old"), suggested),
            "symbol": _as_they_are(symbols),
            "broker": _as_they_are(desk.settings.brokers),
            "registry": {name: registry_called(name) for name in registries},
        }

    return remembered.view(office, "choices", read)


def _as_they_are(values: Sequence[str]) -> dict[str, str]:
    return {value: value for value in values}


def introduced(office: Office, labels: Sequence[str]) -> list[tuple[str, str]]:
    """For each label that is a row's id, the first thing that the log says of the row."""
    wanted = [label.upper() for label in labels[:_MOST_INTRODUCED] if table_of(label)]
    with office.desk.read() as ledger:
        return list(map(tuple, ledger.cells(Event, "subject", "text", subject=wanted, action="create")))


def templates(office: Office) -> dict[str, File]:
    """The files that a desk fills in for itself, by name."""
    files = {}
    for name, rows in starter.templates(office.desk).items():
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        files[name] = File(name=name, content=text.getvalue().encode("utf-8-sig"))
    return files


def columns_to_type(office: Office, action: type[Action[Any]]) -> list[str]:
    """For a file that is often a row or two, and so can be typed. A bank's or a registry's file never is."""
    if action.action_name == "tender submit":
        party = [] if office.desk.settings.is_firm else ["party"]
        return [*party, "symbol", "month", "program", "vintage", "quantity", "serial_start", "serial_end"]
    kind = action.action_name.removeprefix("import ").removeprefix("correct ")
    return next(iter(starter.templates(office.desk).get(f"{kind}.csv", [])), [])
