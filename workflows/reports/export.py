"""`report`: the board as one file."""

from pathlib import Path

from delivery.errors import BadInput
from workflows.desk import Desk
from workflows.reports import pages, spreadsheets
from workflows.reports.dossiers import dossiers
from workflows.reports.files import write_whole
from workflows.reports.overview import Overview, overview

_FORMATS = {".html": "html", ".htm": "html", ".csv": "csv", ".xlsx": "xlsx"}


def write_report(desk: Desk, path: Path, everything: bool) -> Overview:
    if not (kind := _FORMATS.get(path.suffix.lower())):
        raise BadInput(f"The ending of {path} names no format.", "End it with .html, .csv or .xlsx.")
    with desk.read() as ledger:
        view = overview(desk, ledger, everything)
        details = [] if kind == "csv" else dossiers(desk, ledger, [row["id"] for row in view.obligations])
    if kind == "html":
        content = pages.render("report.html", view=view, dossiers=details).encode()
    else:
        content = spreadsheets.as_csv(view) if kind == "csv" else spreadsheets.as_workbook(view, details)
    write_whole(path, content)
    return view
