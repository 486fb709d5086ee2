"""The report as CSV or Excel. Text stays text, never a formula, and money stays exact."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput
from delivery.money import from_cents
from workflows.flags import Flag, Sentence
from workflows.reports.dossiers import Dossier
from workflows.reports.money_lines import MoneyLine
from workflows.reports.overview import Overview
from workflows.reports.status import Json

Cell = str | int | Decimal | date | datetime | None
Rows = Iterator[Sequence[Cell]]  # the headings first

_EXACT_DIGITS = 15  # all that Excel keeps of a number
_FIRST_INEXACT: int = 10**_EXACT_DIGITS
_MOST_ROWS = 1_048_576
_WIDEST_COLUMN = 70
_BLOCK = "program", "vintage", "serial_start", "serial_end", "quantity", "issuance_id", "batch", "generated"


def as_csv(obligations: Sequence[Json]) -> bytes:
    """One row an obligation."""
    return csv_of(_obligations(obligations))


def csv_of(rows: Rows) -> bytes:
    """The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def as_workbook(
    view: Overview, obligations: Sequence[Json], dossiers: Sequence[Dossier], money: Sequence[MoneyLine]
) -> bytes:
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        formats = {
            "heading": book.add_format({"bold": True, "bottom": 1}),
            "money": book.add_format({"num_format": "#,##0.00"}),
            "whole": book.add_format({"num_format": "0"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            "day": book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        tables = {
            "Needs": _needs(view),
            "Expiries": _stages(view),
            "Obligations": _obligations(obligations),
            "Tenders": _tenders(dossiers),
            "Transfers": _transfers(dossiers),
            "History": _history(dossiers),
            "About": _about(view),
            "Payments": _payments(money),
        }
        for name, rows in tables.items():
            _fill(book.add_worksheet(name), list(rows), formats)
    return file.getvalue()


def _inert(cell: Cell) -> Cell:
    """CSV has no types, so a spreadsheet is told by an apostrophe that this is text."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell


def _fill(sheet: Any, rows: Sequence[Sequence[Cell]], formats: dict[str, Any]) -> None:
    if len(rows) > _MOST_ROWS:
        raise BadInput(
            f"{sheet.name} has more rows than Excel holds.",
            Sentence("Leave out ", Flag("everything", "--all"), ", or choose .csv."),
        )
    sheet.write_row(0, 0, rows[0], formats["heading"])
    for number, row in enumerate(rows[1:], 1):
        for column, cell in enumerate(row):
            _write(sheet, number, column, cell, formats)
    for column, cells in enumerate(zip(*rows[:500], strict=True)):
        sheet.set_column(column, column, min(max(len(str(cell)) for cell in cells) + 4, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)


def _write(sheet: Any, row: int, column: int, cell: Cell, formats: dict[str, Any]) -> None:
    if isinstance(cell, str):
        write_text(sheet, row, column, cell)
    elif isinstance(cell, datetime):
        sheet.write_datetime(row, column, cell.astimezone(NEW_YORK).replace(tzinfo=None), formats["time"])
    elif isinstance(cell, date):
        sheet.write_datetime(row, column, cell, formats["day"])
    elif cell is not None and _fits_a_number(cell):
        sheet.write_number(row, column, cell, formats["whole" if isinstance(cell, int) else "money"])
    elif cell is not None:
        write_text(sheet, row, column, str(cell))


def _fits_a_number(figure: int | Decimal) -> bool:
    if isinstance(figure, int):
        return abs(figure) < _FIRST_INEXACT
    return len(figure.as_tuple().digits) <= _EXACT_DIGITS


def write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    """Write a cell as plain text, and never as a formula, a link or markup."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # In one piece, xlsxwriter would take this text for markup.
        sheet.write_rich_string(row, column, "<", "r", text[2:], *style)
    elif text:
        sheet.write_string(row, column, text, *style)


def _needs(view: Overview) -> Rows:
    yield "kind", "subject", "due_new_york", "time_left", "value", "text", "command"
    for need in view.needs:
        left = need.to_json(view.now)["time_left"]
        value = from_cents(need.value_cents) or None
        yield need.kind, need.subject, need.due, left, value, need.text, need.command


def _stages(view: Overview) -> Rows:
    yield "symbol", "month", "expiry_state", "side", "state", "obligations", "lots", "amount"
    for delivery in view.deliveries:
        name = _pick(delivery.expiry, ("symbol", "month", "state"))
        yield from ((*name, *stage[:-1], from_cents(stage.cents)) for stage in delivery.stages)
        if not delivery.stages:
            yield *name, *[None] * 5


def _obligations(obligations: Sequence[Json]) -> Rows:
    facts = "id", "symbol", "month", "party", "side", "state", "lots", "quantity", "delivered_quantity"
    money = "price", "amount", "paid", "due_to_party", "due_from_party"
    yield *facts, *money, "fallback", "fallback_price", "fallback_month", "fault", "note", "broker"
    for row in obligations:
        kind, price, month = _pick(row["fallback"] or {}, ("kind", "price", "month"))
        fallback = (kind, price and Decimal(price), month)
        ending = _pick(row, ("fault", "note", "broker"))
        yield *_pick(row, facts), *map(Decimal, _pick(row, money)), *fallback, *ending


def _tenders(dossiers: Sequence[Dossier]) -> Rows:
    facts = "id", "party", "symbol", "month", "state"
    yield "obligation", *facts, *_BLOCK, "reasons"
    for dossier in dossiers:
        for tender in dossier.tenders:
            start = dossier.obligation["id"], *_pick(tender, facts)
            yield from ((*start, *_pick(b, _BLOCK), ", ".join(tender["reasons"])) for b in tender["blocks"])


def _transfers(dossiers: Sequence[Dossier]) -> Rows:
    facts = "obligation", "id", "party", "leg", "state", "registry", "sender", "receiver"
    ending = "reference", "registry_reference", "reason"
    yield *facts, *_BLOCK, *ending
    for dossier in dossiers:
        for transfer in dossier.transfers:
            for block in transfer["blocks"]:
                yield *_pick(transfer, facts), *_pick(block, _BLOCK), *_pick(transfer, ending)


def _payments(lines: Sequence[MoneyLine]) -> Rows:
    """A wire that pays two obligations has a row for each. An amount is positive in the party's favour."""
    bank = "bank_entry", "bank_reference", "bank_amount", "final"
    yield "obligation", "id", "party", "symbol", "month", "date", "kind", "amount", "reference", *bank, "note"
    for line in lines:
        shown: Sequence[Cell] = [None] * len(bank)
        if entry := line.entry:
            shown = entry.label, entry.bank_reference, from_cents(entry.cents), "yes" if entry.final else "no"
        whose = (
            line.obligation.label if line.obligation else None,
            line.id,
            line.party,
            line.symbol,
            str(line.month),
        )
        yield *whose, line.day, line.kind, from_cents(line.cents), line.reference, *shown, line.note


def _history(dossiers: Sequence[Dossier]) -> Rows:
    yield "obligation", "event", "at_new_york", "actor", "subject", "state", "text"
    yield from ((dossier.obligation["id"], *told) for dossier in dossiers for told in dossier.history)


def _about(view: Overview) -> Rows:
    yield "desk", "kind", "as_of_new_york"
    yield view.desk, "sandbox: no real unit moves" if view.sandbox else "live", view.now


def _pick(row: dict[str, Any], keys: Iterable[str]) -> list[Any]:
    return [row.get(key) for key in keys]
