"""`readiness`: what would stop a delivery, asked while there is time to mend it. It changes nothing."""

from collections.abc import Iterator, Sequence
from typing import Any

from delivery.month import Month
from registries.adapter import RegistryError
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.book.holdings import exported_holdings
from workflows.engine.expiries.no_terms import skipped_positions
from workflows.engine.expiries.position_limits import over_limit
from workflows.engine.tenders.availability import Survey
from workflows.engine.tenders.choosing import Choice, Owed
from workflows.engine.tenders.outlook import accounts_to_see, look_ahead
from workflows.store.imported_tables import RegistryAccount
from workflows.store.ledger import Ledger
from workflows.store.tables import Expiry
from workflows.words import registry_called, when

Json = dict[str, Any]


def readiness(desk: Desk, month: Month | None = None) -> Json:
    with desk.read() as ledger:
        survey = Survey(ledger.seq)
        accounts = accounts_to_see(_coming(Books(desk, ledger), ledger, month))
    silent, notes = _ask(desk, survey, accounts)
    with desk.read() as ledger:
        books = Books(desk, ledger)
        coming = _coming(books, ledger, month)
        outlook = look_ahead(books, coming, survey, silent)
        rows = [*map(_seller, outlook.sellers), *(_row(owed, "buyer") for owed in outlook.buyers)]
        notes += outlook.notes
        notes += [
            breach.sentence for breach in over_limit(desk.rulebook, ledger, {b.expiry.month for b in coming})
        ]
        notes += _ages(ledger, accounts)
        skipped = [skip for skip in skipped_positions(books) if month in (None, skip.month)]
    problems = [
        {**_names(finding.book), "party": finding.party, "kind": finding.kind, "text": finding.text}
        for finding in outlook.findings
    ]
    problems += [
        {
            "symbol": skip.symbol,
            "month": str(skip.month),
            "party": None,
            "kind": "no_terms",
            "text": skip.text,
        }
        for skip in skipped
    ]
    rows.sort(key=lambda row: (row["party"], row["month"], row["symbol"]))
    return {"parties": rows, "problems": problems, "notes": list(dict.fromkeys(notes))}


def _coming(books: Books, ledger: Ledger, month: Month | None) -> list[Book]:
    expiries = ledger.all(Expiry, state=("waiting", "open", "fallback_proposed"))
    return [
        books.of(e) for e in sorted(expiries, key=lambda e: (e.month, e.symbol)) if month in (None, e.month)
    ]


def _ask(desk: Desk, survey: Survey, accounts: Sequence[RegistryAccount]) -> tuple[dict[str, str], list[str]]:
    silent, notes = {}, []
    for registry in sorted({account.registry_name for account in accounts}):
        try:
            survey.ask(desk, registry, accounts)
            if public := desk.registries.public_holdings(registry):
                survey.add(
                    registry,
                    public.holdings(sorted({a.account for a in accounts if a.registry_name == registry})),
                )
                notes.append(
                    f"Holdings in {registry_called(registry)} are from its public API, "
                    "which lags by about a day."
                )
        except RegistryError as error:
            silent[registry] = error.message
    return silent, notes


def _ages(ledger: Ledger, accounts: Sequence[RegistryAccount]) -> Iterator[str]:
    for registry in sorted({account.registry_name for account in accounts}):
        names = [account.account for account in accounts if account.registry_name == registry]
        exports = exported_holdings(ledger, registry, names).values()
        if times := [as_of for exported in exports for as_of in exported.as_of.values()]:
            yield f"The oldest {registry_called(registry)} holdings export is as of {when(min(times))}."


def _seller(choice: Choice) -> Json:
    if choice.eligible_lots is None:
        return _row(choice.owed, "seller")
    return _row(choice.owed, "seller", choice.eligible_lots, choice.short_lots)


def _row(owed: Owed, side: str, eligible: int | None = None, short: int | None = None) -> Json:
    lots = {"lots": owed.lots, "eligible_lots": eligible, "short_lots": short}
    return {"party": owed.party, "broker": owed.broker or None, **_names(owed.book), "side": side, **lots}


def _names(book: Book) -> Json:
    return {"symbol": book.expiry.symbol, "month": str(book.expiry.month)}
