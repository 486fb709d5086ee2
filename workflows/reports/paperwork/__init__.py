"""Each party's papers for a delivery month: its notice, refused tenders, statement and confirmation.

They go outside the desk. So they confirm only what a registry has recorded, and name no other party.
They are also evidence. So nothing here reads the clock: the same facts give the same bytes on any day.

`gathering.py` reads the facts into the models of `papers.py`, and this file writes them as pages.
`workbooks.py` writes the form on which a client tenders.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from delivery.errors import BadInput
from delivery.month import Month
from workflows.actions.advice import advise
from workflows.actions.imports import ImportParties
from workflows.actions.views import ShowStatus
from workflows.desk import Desk
from workflows.engine.book import Books
from workflows.engine.payments.details import details_of, has_bank
from workflows.flags import Flag, Sentence
from workflows.reports import pages
from workflows.reports.paperwork.folder import file_name
from workflows.reports.paperwork.gathering import gather, is_wanted
from workflows.reports.paperwork.papers import Papers
from workflows.reports.status import Json, recent_expiries
from workflows.store.tables import Expiry
from workflows.words import some
from workflows.writing import check_is_folder, write_if_changed


def write_paperwork(
    desk: Desk,
    folder: Path,
    party: str | None,
    symbol: str | None,
    month: Month | None,
    everything: bool,
    *,
    may_be_none: bool = False,
) -> tuple[list[Json], list[str]]:
    """Returns what was written, and warnings.

    A filter picks whose papers are written. Each party's always cover its whole month.
    """
    check_is_folder(folder)
    with desk.read() as ledger:
        months = (
            [month]
            if month
            else [e.month for e in (ledger.all(Expiry) if everything else recent_expiries(ledger))]
        )
        found = [
            papers
            for papers in gather(Books(desk, ledger), months, party)
            if any(is_wanted(its_symbol, symbol) for its_symbol in papers.subjects)
        ]
        ours, sandbox = details_of(ledger, desk.house), ledger.head.sandbox
    if not (found or may_be_none):
        raise _nothing_to_write(desk, party, is_filtered=bool(party or symbol or month))
    written = []
    for papers in found:
        path = folder / name_of(papers)
        write_if_changed(path, page_of(desk, papers, ours, sandbox))
        whose = {"party": papers.party, "month": str(papers.month), "file": str(path)}
        written += [
            {"id": label, "symbol": its_symbol, **whose}
            for its_symbol, label in papers.subjects.items()
            if is_wanted(its_symbol, symbol)
        ]
    return written, list(_warnings(desk, found, _issuer(desk, ours), ours))


def name_of(papers: Papers) -> str:
    return file_name(papers.month, papers.party, f"{papers.label}.html")


def page_of(desk: Desk, papers: Papers, ours: dict[str, str], sandbox: bool) -> bytes:
    """`ours` has the desk's own name, address and bank details."""
    template = "upstream.html" if papers.is_upstream else "papers.html"
    issuer = _issuer(desk, ours)
    page = pages.render(template, papers=papers, issuer=issuer, ours=ours, desk=papers.desk, sandbox=sandbox)
    return page.encode()


def _issuer(desk: Desk, ours: dict[str, str]) -> str:
    return ours.get("name") or desk.settings.name


def _nothing_to_write(desk: Desk, party: str | None, is_filtered: bool) -> BadInput:
    cause = "No obligation matches" if is_filtered else "No expiry has opened"
    advice = advise("See the obligations with:", ShowStatus.step(everything=True))
    if party and is_wanted(desk.house, party):
        advice = f"Papers are written for the other party, such as {desk.settings.other_side('')}."
    elif not desk.settings.is_firm:
        advice = advise(
            Sentence("For the tender workbooks of a later month, name it with ", Flag("month"), "."), advice
        )
    return BadInput(f"{cause}, so there are no papers to write.", advice)


def _warnings(desk: Desk, found: Sequence[Papers], issuer: str, ours: dict[str, str]) -> Iterator[str]:
    if found and not issuer:
        yield (
            "The papers name no issuer. Before you send them, give your own name: "
            f'set name = "..." in delivery.toml, or import a parties file with a row for {desk.house}.'
        )
    buying = (
        part
        for papers in found
        if papers.is_upstream
        for part in papers.parts
        if part.obligation.side == "seller" and not part.obligation.units_are_over
    )
    blank = (
        name
        for part in buying
        for route in part.routes
        for name, text in route.particulars.items()
        if not text
    )
    if names := some(blank):
        yield (
            f"Your notice of intention to take delivery leaves these blank: {names}. To fill them in, "
            "import your accounts again with the columns account_name, entity_code and representative."
        )
    if not has_bank(ours) and (payers := some(papers.party for papers in found if papers.asks_for_money)):
        yield advise(
            f"The papers for {payers} ask for money, and give no bank account to pay it into.",
            f"Import the routing and bank_account of {desk.house}, have a second operator approve them,",
            "and write the papers again:",
            ImportParties.step(),
        )
