"""`report`: the board as one file."""

from pathlib import Path

from delivery.errors import BadInput
from delivery.month import Month
from workflows.actions.advice import advise
from workflows.actions.views import ShowStatus
from workflows.desk import Desk
from workflows.engine.book import Books
from workflows.reports import pages, spreadsheets
from workflows.reports.dossiers import dossiers
from workflows.reports.journal import journal
from workflows.reports.money_lines import money_lines
from workflows.reports.obligations import in_full
from workflows.reports.overview import Overview, overview
from workflows.store.ledger import Ledger
from workflows.store.queries import Not
from workflows.store.tables import Expiry
from workflows.writing import write_whole

_FORMATS = {".html": "html", ".htm": "html", ".csv": "csv", ".xlsx": "xlsx"}


def write_report(desk: Desk, path: Path, everything: bool) -> Overview:
    if not (kind := _FORMATS.get(path.suffix.lower())):
        advice = "End it with .html, .csv or .xlsx; or with .zip, for a month's evidence."
        raise BadInput(f"The ending of {path.name} names no format.", advice)
    with desk.read() as ledger:
        view = overview(desk, ledger, everything)
        obligations = in_full(desk, ledger, view.obligations)
        details = [] if kind == "csv" else dossiers(desk, ledger, [row["id"] for row in obligations])
        expiries = [ledger.named(Expiry, delivery.expiry["id"]) for delivery in view.deliveries]
        money = money_lines(Books(desk, ledger), expiries) if kind == "xlsx" else []
    if kind == "html":
        content = pages.render("report.html", view=view, obligations=obligations, dossiers=details).encode()
    elif kind == "csv":
        content = spreadsheets.as_csv(obligations)
    else:
        content = spreadsheets.as_workbook(view, obligations, details, money)
    write_whole(path, content)
    return view


def write_journal(desk: Desk, path: Path, month: Month | None) -> tuple[Month, int]:
    """Returns the month, and the number of lines."""
    if path.suffix.lower() != ".csv":
        raise BadInput(f"A journal is CSV, and {path.name} does not end in .csv.", "Name it journal.csv.")
    with desk.read() as ledger:
        month = opened_month(ledger, month)
        rows = list(journal(Books(desk, ledger), month))
    write_whole(path, spreadsheets.csv_of(iter(rows)))
    return month, len(rows) - 1


def opened_month(ledger: Ledger, month: Month | None) -> Month:
    """The given month, or by default the latest month in which an expiry has opened."""
    months: set[Month] = {opened for (opened,) in ledger.cells(Expiry, "month", state=Not("waiting"))}
    month = month or max(months, default=None)
    if not month or month not in months:
        raise BadInput(
            f"No expiry {f'of {month} ' if month else ''}has opened.",
            advise("See the expiries:", ShowStatus.step(everything=True)),
        )
    return month
