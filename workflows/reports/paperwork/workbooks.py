"""The workbook on which a selling client tenders. `tender submit` reads it back as it is returned.

Its first sheet says what the client owes, which units are eligible, and by when. Its second sheet is an
ordinary tenders file, whose rows have all but the units filled in.
"""

import io
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from hashlib import sha256
from pathlib import Path
from textwrap import wrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from delivery.blocks import total
from delivery.calendar import Timetable
from delivery.month import Month
from delivery.rulebook import Contract
from registries.profiles import day_of, profile, start_of
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.expiries.opening import Opening
from workflows.engine.payments.details import details_of
from workflows.engine.tenders.inspection import Offer, lacking_position
from workflows.intake.tender_form import TENDER_SHEET
from workflows.reports.paperwork.folder import file_name
from workflows.reports.paperwork.gathering import is_wanted
from workflows.reports.spreadsheets import write_text
from workflows.reports.status import Json
from workflows.store.imported_tables import RegistryAccount
from workflows.store.tables import Expiry, Tender
from workflows.words import when
from workflows.writing import check_is_folder, write_if_changed

_SPARE_ROWS = 8  # for each contract, program and account
_LINE_POINTS = 15
_LONGEST_HINT = 255  # Excel's limit
_WHOLE_NUMBERS = "vintage", "quantity", "serial_start", "serial_end"
_HINTS = {
    "quantity": "Units, not lots.",
    "serial_start": "Needed if the registry gives your units serial numbers.",
    "issuance_id": "As in CARB's issuance table.",
    "generated": "The month of generation, such as 2025-03.",
    "eligibility": "What the certificates qualify as, such as MA-I;CT-I.",
}


class Sale(NamedTuple):
    """A client's short position in one contract, of which some is still to be tendered."""

    party: str
    contract: Contract
    timetable: Timetable
    lots: int
    to_tender: int  # units
    is_final: bool  # its expiry has opened
    accounts: list[RegistryAccount]


def write_workbooks(
    desk: Desk, folder: Path, party: str | None, symbol: str | None, month: Month | None, everything: bool
) -> list[Json]:
    """Write a tender workbook for each client and month.

    A far-off month is left out unless it is named, as in `status`.
    """
    check_is_folder(folder)
    sales: dict[tuple[str, Month], list[Sale]] = defaultdict(list)
    with desk.read() as ledger:
        books = Books(desk, ledger)
        horizon = day_of(ledger.now) + timedelta(desk.settings.look_ahead_days)
        expiries = ledger.all(Expiry, state=Expiry.machine.unfinished)
        for expiry in sorted(expiries, key=lambda expiry: (expiry.month, expiry.symbol)):
            book = books.of(expiry)
            is_near = book.terms.contract.dates.last_trading_day <= horizon
            if expiry.month == month or (not month and (is_near or everything)):
                for sale in _sales(book):
                    sales[sale.party, expiry.month].append(sale)
        issuer = details_of(ledger, desk.house).get("name") or desk.settings.name
        sandbox = ledger.head.sandbox
    written = []
    for (client, its_month), its_sales in sales.items():
        if is_wanted(client, party) and any(is_wanted(sale.contract.symbol, symbol) for sale in its_sales):
            # There is no obligation before the expiry opens, so a digest stands in for an id.
            ending = f"tender-{sha256(client.encode()).hexdigest()[:6]}.xlsx"
            path = folder / file_name(its_month, client, ending)
            write_if_changed(path, _workbook(its_sales, issuer, sandbox))
            written.append({"party": client, "month": str(its_month), "file": str(path)})
    return written


def _sales(book: Book) -> Iterator[Sale]:
    contract, is_final = book.terms.contract, book.expiry.state != "waiting"
    for party, lots, to_tender in _obligations(book) if is_final else _positions(book):
        if to_tender > 0 and book.role_of(party) == "client":
            accounts = [
                account
                for name in contract.registries
                for account in book.accounts.to_tender_from(party, name)
            ]
            yield Sale(party, contract, book.deadlines("client"), lots, to_tender, is_final, accounts)


def _obligations(book: Book) -> Iterator[tuple[str, int, int]]:
    """Each party that can still tender, its lots, and the units that it has yet to tender."""
    for standing in book.standings().values():
        row = standing.obligation
        if not lacking_position(book, Offer(row.party, book.expiry.symbol, book.expiry.month, ())):
            yield row.party, row.lots, standing.outstanding


def _positions(book: Book) -> Iterator[tuple[str, int, int]]:
    """As `_obligations`, but for an expiry that has not opened. Tenders that came early are counted."""
    if book.ledger.now >= book.terms.timetable.cut_off:
        return
    tendered: Counter[str] = Counter()
    for tender in book.ledger.all(Tender, expiry_id=book.expiry.id, state="early"):
        tendered[tender.party] += total(tender.blocks)
    for (party, _), net in Opening(book).net_lots().items():
        yield party, -net, -net * book.terms.contract.lot_size - tendered[party]


def _workbook(sales: Sequence[Sale], issuer: str, sandbox: bool) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        # Left alone, this would be the time of writing, and no two copies would be alike.
        workbook.set_properties({"created": start_of(sales[0].contract.dates.last_trading_day)})
        _add_positions(workbook, sales, issuer, sandbox)
        _add_form(workbook, sales)
    return file.getvalue()


def _add_positions(workbook: Any, sales: Sequence[Sale], issuer: str, sandbox: bool) -> None:
    sheet = workbook.add_worksheet("Your positions")
    heading = workbook.add_format({"bold": True, "bottom": 1})
    cell = workbook.add_format({"text_wrap": True, "valign": "top", "align": "left", "num_format": "#,##0"})
    title = f"Tender for {sales[0].contract.month} delivery: {sales[0].party}"
    sheet.write_string(0, 0, title, workbook.add_format({"bold": True, "font_size": 14}))
    lines = [
        f'List the units that you will deliver on the sheet "{TENDER_SHEET}".',
        "Use a separate row for each vintage, and for each range of serial numbers.",
        "Give quantities in units, not lots. Leave the rows that you do not need as they are.",
        "If the registry gives your units serial numbers, give the first and the last number of each range.",
        "For more rows, copy a row of the same contract.",
        f"Return this workbook to {issuer or 'us'} by the deadline in the table below.",
    ]
    if not all(sale.is_final for sale in sales):
        lines.append("Your positions can still change. You may tender now: we check the tender after expiry.")
    if sandbox:
        lines.append("Sandbox: a rehearsal. No real unit or money moves.")
    sheet.write_column(2, 0, lines)

    top = len(lines) + 3
    widths = {"Contract": 36, "Lots short": 11, "Units owed": 12, "Still to tender": 15}
    widths |= {"Eligible units": 60, "Deadline": 26}
    for place, (label, width) in enumerate(widths.items()):
        sheet.set_column(place, place, width)
        sheet.write_string(top, place, label, heading)
    for row, sale in enumerate(sales, top + 1):
        contract = sale.contract
        name = f"{contract}, {contract.name}"
        # LibreOffice does not make a row taller for wrapped text by itself.
        wrapped = wrap(name, widths["Contract"]), wrap(contract.deliverable, widths["Eligible units"])
        sheet.set_row(row, _LINE_POINTS * (max(map(len, wrapped)) + 1))
        write_text(sheet, row, 0, name, cell)
        sheet.write_row(row, 1, [sale.lots, sale.lots * contract.lot_size, sale.to_tender], cell)
        write_text(sheet, row, 4, contract.deliverable, cell)
        sheet.write_string(row, 5, when(sale.timetable.tenders_due), cell)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _add_form(workbook: Any, sales: Sequence[Sale]) -> None:
    sheet = workbook.add_worksheet(TENDER_SHEET)
    columns = ["party", "symbol", "month", "account", "program", *_unit_columns(sales)]
    # As text, a month does not turn into a date, and an account keeps its leading zeros.
    text = workbook.add_format({"num_format": "@"})
    number = workbook.add_format({"num_format": "0"})
    for place, column in enumerate(columns):
        sheet.set_column(place, place, 17, number if column in _WHOLE_NUMBERS else text)
    sheet.write_row(0, 0, columns, workbook.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    sheet.fit_to_pages(1, 0)

    row = 1
    for sale in sales:
        first = row
        for begun in _begun_rows(sale):
            for place, value in enumerate(begun):
                write_text(sheet, row, place, value, text)
            row += 1
        for column, hint in (_HINTS | {"vintage": sale.contract.deliverable}).items():
            if column in columns and len(hint) <= _LONGEST_HINT:
                place = columns.index(column)
                sheet.data_validation(
                    first, place, row - 1, place, {"validate": "any", "input_message": hint}
                )


def _unit_columns(sales: Sequence[Sale]) -> list[str]:
    """The columns about units that these contracts and their registries have a use for."""
    contracts = [sale.contract for sale in sales]
    units = {profile(registry).units for contract in contracts for registry in contract.registries}
    is_used = {
        "vintage": True,
        "quantity": True,
        "serial_start": units != {"quantities"},
        "serial_end": units != {"quantities"},
        "batch": "batches" in units,
        "issuance_id": any(contract.needs_offsets for contract in contracts),
        "generated": any(
            contract.specification.generated or contract.takes_vintage for contract in contracts
        ),
        "eligibility": any(contract.specification.qualification for contract in contracts),
    }
    return [column for column in is_used if is_used[column]]


def _begun_rows(sale: Sale) -> Iterator[tuple[str, ...]]:
    contract = sale.contract
    for program, registry in contract.homes.items():
        accounts = [
            own_account.account for own_account in sale.accounts if own_account.registry_name == registry
        ]
        for account in accounts or [""]:
            yield from [(sale.party, contract.symbol, str(contract.month), account, program)] * _SPARE_ROWS
