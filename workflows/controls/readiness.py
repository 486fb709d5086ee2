"""`readiness`: what would stop a delivery, asked while there is time to mend it. It changes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from delivery.blocks import Block, Kind
from delivery.calendar import NEW_YORK
from delivery.month import Month
from registries.adapter import RegistryError
from registries.profiles import profile
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.book.holdings import exported_holdings
from workflows.engine.book.terms import latest_edition
from workflows.engine.expiries.fallbacks import stated_vintages
from workflows.engine.expiries.no_terms import skipped_positions
from workflows.engine.expiries.opening import Opening
from workflows.engine.expiries.position_limits import over_limit
from workflows.engine.tenders.availability import Availability, Survey, tendered_from
from workflows.engine.tenders.choosing import Owed, choose, open_positions
from workflows.store.ledger import Ledger
from workflows.store.tables import Account, Expiry
from workflows.words import count, when

Json = dict[str, Any]


class Finding(NamedTuple):
    book: Book
    kind: str
    text: str
    party: str | None = None


def readiness(desk: Desk, month: Month | None = None) -> Json:
    with desk.read() as ledger:
        sellers, buyers = open_positions(coming := _coming(Books(desk, ledger), ledger, month))
        survey = Survey(ledger.seq)
        accounts = [account for owed in sellers + buyers for account in owed.accounts] + tendered_from(coming)
    silent, notes = _ask(desk, survey, accounts)
    with desk.read() as ledger:
        books = Books(desk, ledger)
        coming = _coming(books, ledger, month)
        findings = [found for book in coming for found in _of_expiry(book, survey, silent)]
        sellers, buyers = open_positions(coming)
        rows, availability = [], Availability(books, survey)
        findings += [Finding(book, "short", text, it.party) for book, it, text in availability.gone(coming)]
        for choice in choose(sellers, availability):
            owed = choice.owed
            if choice.eligible_lots is None:
                rows.append(_row(owed, "seller"))
                findings += _unseen(owed, owed.accounts, silent, notes)
                continue
            rows.append(_row(owed, "seller", choice.eligible_lots, choice.short_lots))
            if choice.short_lots:
                findings.append(Finding(owed.book, "short", choice.shortage, owed.party))
            findings += _stuck(owed, choice.blocks + (choice.kinds if choice.short_lots else []), notes)
        rows += [_row(owed, "buyer") for owed in buyers]
        findings += _of_buyers(buyers, survey, notes)
        notes += [
            breach.sentence for breach in over_limit(desk.rulebook, ledger, {b.expiry.month for b in coming})
        ]
        notes += _ages(ledger, accounts)
        skipped = [each for each in skipped_positions(books) if month in (None, each.month)]
    problems = [
        {**_names(each.book), "party": each.party, "kind": each.kind, "text": each.text} for each in findings
    ]
    problems += [
        {"symbol": it.symbol, "month": str(it.month), "party": None, "kind": "no_terms", "text": it.text}
        for it in skipped
    ]
    rows.sort(key=lambda row: (row["party"], row["month"], row["symbol"]))
    return {"parties": rows, "problems": problems, "notes": list(dict.fromkeys(notes))}


def _coming(books: Books, ledger: Ledger, month: Month | None) -> list[Book]:
    expiries = ledger.all(Expiry, state=("waiting", "open", "fallback_proposed"))
    return [
        books.of(e) for e in sorted(expiries, key=lambda e: (e.month, e.symbol)) if month in (None, e.month)
    ]


def _ask(desk: Desk, survey: Survey, accounts: Sequence[Account]) -> tuple[dict[str, str], list[str]]:
    silent, notes = {}, []
    for registry in sorted({account.registry_name for account in accounts}):
        try:
            survey.ask(desk, registry, accounts)
            if public := desk.registries.public_holdings(registry):
                survey.add(
                    registry,
                    public.holdings(sorted({a.account for a in accounts if a.registry_name == registry})),
                )
                notes.append(f"Holdings in {registry} are from its public API, which lags by about a day.")
        except RegistryError as error:
            silent[registry] = error.message
    return silent, notes


def _of_expiry(book: Book, survey: Survey, silent: dict[str, str]) -> Iterator[Finding]:
    expiry, contract, timetable = book.expiry, book.terms.contract, book.terms.timetable
    for gap in Opening(book).gaps() if expiry.state == "waiting" else ():
        if gap.not_before == date.min or book.ledger.now >= timetable.positions_final:
            yield Finding(book, f"missing_{gap.file}", f"It cannot open: {gap.text}.")
    for registry in contract.registries:
        condition = survey.conditions.get(registry)
        closures = (
            profile(registry).closure(at) for at in (timetable.collection_opens, timetable.delivery_opens)
        )
        if closed := next(filter(None, closures), None):
            yield Finding(book, "registry_closed", closed)
        elif registry in silent:
            yield Finding(book, "registry_silent", silent[registry])
        elif condition and not condition.can_transfer and not profile(registry).closure(book.ledger.now):
            yield Finding(book, "registry_closed", f"{registry} cannot transfer now: {condition.reason}")
        if condition and contract.uses_registry_vintages and expiry.registry_vintages is None:
            expiry.registry_vintages = stated_vintages(contract, condition)  # for this view only
    if contract.needs_offsets and (stale := _staleness(book)):
        yield Finding(book, "carb_table", f"{stale} Import the newest: delivery import offsets FILE")


def _staleness(book: Book) -> str:
    edition, today = latest_edition(book.ledger), book.ledger.now.astimezone(NEW_YORK).date()
    if edition is None:
        return "No CARB table has been imported."
    age = (today - (date.fromisoformat(edition.dated) if edition.dated else edition.imported_at.date())).days
    return (
        f"CARB's table ({edition.label}) is {count(age, 'day')} old."
        if age > book.desk.settings.carb_stale_days
        else ""
    )


def _unseen(
    owed: Owed, usable: Sequence[Account], silent: dict[str, str], notes: list[str]
) -> Iterator[Finding]:
    for account in usable:
        registry = account.registry_name
        if not account.operated:
            notes.append(f"{owed.party} operates its own {registry} account, so its holdings cannot be seen.")
        elif registry not in silent:
            manual = owed.book.desk.registries.is_manual(registry)
            text = (
                f"No holdings of {account.account} are imported."
                if manual
                else f"{registry} does not know {account.account}."
            )
            yield Finding(owed.book, "holdings_unknown", text, owed.party)


def _stuck(owed: Owed, blocks: Sequence[Block], notes: list[str], buying: bool = False) -> Iterator[Finding]:
    """Freezes and trading periods, as they will be on the day."""
    terms = owed.book.terms
    at = terms.timetable.delivery_opens if buying else terms.timetable.collection_opens
    for account in owed.accounts:
        rules, house = (
            profile(account.registry_name),
            owed.book.accounts[owed.book.desk.house, account.registry_name],
        )
        here = [block for block in blocks if terms.registry_of(block) == account.registry_name]
        if here and not rules.closure(at):
            for obstacle in rules.obstacles(account.account, house.account, here, at):
                yield Finding(owed.book, "frozen", f"{owed.party}: {obstacle}", owed.party)
            for caution in rules.cautions(account.account, house.account, here, at):
                notes.append(f"Ask {account.registry_name} about {account.account}. {caution}")


def _of_buyers(buyers: Sequence[Owed], survey: Survey, notes: list[str]) -> Iterator[Finding]:
    """A buyer's contracts for one month count toward its holding limit together."""
    incoming: dict[tuple[str, str, datetime], list[tuple[Owed, Block]]] = defaultdict(list)
    for owed in buyers:
        terms, blocks = owed.book.terms, _likely_units(owed)
        yield from _stuck(owed, blocks, notes, buying=True)
        for account in owed.accounts:
            here = [block for block in blocks if terms.registry_of(block) == account.registry_name]
            incoming[account.registry_name, account.account, terms.timetable.delivery_opens] += [
                (owed, b) for b in here
            ]
    for (registry, name, at), lines in incoming.items():
        held = survey.held.get((registry, name), ())
        for breach in profile(registry).holding_limit_breaches(held, [block for _, block in lines], at):
            owed = lines[0][0]
            yield Finding(owed.book, "holding_limit", f"{owed.party}: {breach}", owed.party)


def _likely_units(owed: Owed) -> list[Block]:
    """Sellers have not chosen yet, so take the latest vintage of each program that could come."""
    contract = owed.book.terms.contract
    vintages = contract.specification.vintages
    return [
        Block(Kind(program, vintages[program].last), owed.lots * contract.lot_size)
        for program in contract.programs
    ]


def _ages(ledger: Ledger, accounts: Sequence[Account]) -> Iterator[str]:
    for registry in sorted({account.registry_name for account in accounts}):
        names = [account.account for account in accounts if account.registry_name == registry]
        exports = exported_holdings(ledger, registry, names).values()
        if times := [as_of for exported in exports for as_of in exported.as_of.values()]:
            yield f"The oldest {registry} holdings export is as of {when(min(times))}."


def _row(owed: Owed, side: str, eligible: int | None = None, short: int | None = None) -> Json:
    lots = {"lots": owed.lots, "eligible_lots": eligible, "short_lots": short}
    return {"party": owed.party, **_names(owed.book), "side": side, **lots}


def _names(book: Book) -> Json:
    return {"symbol": book.expiry.symbol, "month": str(book.expiry.month)}
