"""What would stop the coming deliveries, as far as can be seen now. `readiness` and `status` both tell it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from delivery.blocks import Block, Kind
from delivery.calendar import NEW_YORK
from registries.profiles import profile
from workflows.actions.advice import advise
from workflows.actions.imports import ImportOffsets
from workflows.engine.book import Book, Books
from workflows.engine.book.terms import latest_edition
from workflows.engine.expiries.fallbacks import stated_vintages
from workflows.engine.expiries.opening import Opening
from workflows.engine.tenders.availability import Availability, Survey, tendered_from
from workflows.engine.tenders.choosing import Choice, Owed, choose, open_positions
from workflows.store.imported_tables import RegistryAccount
from workflows.store.tables import Tender
from workflows.words import any_registry, count, registry_called, some


class Finding(NamedTuple):
    book: Book
    kind: str
    text: str
    party: str | None = None
    tender: Tender | None = None  # whose units have left their account
    keeps_closed: bool = False  # the expiry cannot open without it


@dataclass
class Outlook:
    sellers: list[Choice]
    buyers: list[Owed]
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def accounts_to_see(coming: Sequence[Book]) -> list[RegistryAccount]:
    sellers, buyers = open_positions(coming)
    return [
        *(account for owed in sellers for account in owed.accounts),
        *(account for owed in buyers for account in owed.receiving_accounts),
        *tendered_from(coming),
    ]


def look_ahead(books: Books, coming: Sequence[Book], survey: Survey, silent: Mapping[str, str]) -> Outlook:
    """Find what could keep the coming expiries from being delivered.

    `silent` gives the reason for each registry that could not be surveyed.
    """
    findings = [finding for book in coming for finding in _of_expiry(book, survey, silent)]
    sellers, buyers = open_positions(coming)
    availability = Availability(books, survey)
    notes = list[str]()
    findings += [
        Finding(book, "short", text, tender.party, tender) for book, tender, text in availability.gone(coming)
    ]
    choices = choose(sellers, availability)
    for choice in choices:
        owed = choice.owed
        if choice.eligible_lots is None:
            findings += _unseen(owed, owed.accounts, silent, notes)
            continue
        if choice.short_lots:
            findings.append(Finding(owed.book, "short", choice.shortage, owed.party))
        findings += _stuck(owed, choice.blocks + (choice.kinds if choice.short_lots else []), notes)
    findings += _of_buyers(buyers, survey, notes)
    return Outlook(choices, buyers, findings, notes)


def without_account(book: Book) -> list[str]:
    if book.expiry.state == "waiting":
        return Opening(book).without_account()
    return [row.party for row in book.listed() if not (row.units_are_over or book.has_account(row.party))]


def _of_expiry(book: Book, survey: Survey, silent: Mapping[str, str]) -> Iterator[Finding]:
    expiry, contract, timetable = book.expiry, book.terms.contract, book.terms.timetable
    for gap in Opening(book).gaps() if expiry.state == "waiting" else ():
        if gap.not_before == date.min or book.ledger.now >= timetable.positions_final:
            yield Finding(
                book, f"missing_{gap.file}", f"{expiry.name} cannot open: {gap.text}.", keeps_closed=True
            )
    if parties := without_account(book):
        text = f"There is no {any_registry(contract.registries)} account for {some(parties, 10)}."
        yield Finding(book, "missing_accounts", f"{text} The other parties' deliveries can go on.")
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
            yield Finding(
                book,
                "registry_closed",
                f"{registry_called(registry)} cannot transfer now: {condition.reason}",
            )
        if condition and contract.uses_registry_vintages and expiry.registry_vintages is None:
            expiry.registry_vintages = stated_vintages(contract, condition)  # for this view only
    if contract.needs_offsets and (stale := _staleness(book)):
        yield Finding(book, "carb_table", advise(f"{stale} Import the newest table.", ImportOffsets.step()))


def _staleness(book: Book) -> str:
    edition = latest_edition(book.ledger)
    today = book.ledger.now.astimezone(NEW_YORK).date()
    if edition is None:
        return "No CARB table has been imported."
    age = (today - (date.fromisoformat(edition.dated) if edition.dated else edition.imported_at.date())).days
    return (
        f"CARB's table ({edition.label}) is {count(age, 'day')} old."
        if age > book.desk.settings.carb_stale_days
        else ""
    )


def _unseen(
    owed: Owed, usable: Sequence[RegistryAccount], silent: Mapping[str, str], notes: list[str]
) -> Iterator[Finding]:
    for account in usable:
        registry = account.registry_name
        if not account.operated:
            notes.append(
                f"{owed.party} operates its own {registry_called(registry)} account, "
                "so its holdings cannot be seen."
            )
        elif registry not in silent:
            manual = owed.book.desk.registries.is_manual(registry)
            text = (
                f"No holdings of {account.account} are imported."
                if manual
                else f"{registry_called(registry)} does not know {account.account}."
            )
            yield Finding(owed.book, "holdings_unknown", text, owed.party)


def _stuck(owed: Owed, blocks: Sequence[Block], notes: list[str], buying: bool = False) -> Iterator[Finding]:
    """Freezes and trading periods, as they will be on the day."""
    terms = owed.book.terms
    at = terms.timetable.delivery_opens if buying else terms.timetable.collection_opens
    for account in owed.receiving_accounts if buying else owed.accounts:
        rules = profile(account.registry_name)
        house = owed.book.accounts[owed.book.desk.house, account.registry_name]
        here = [block for block in blocks if terms.registry_of(block) == account.registry_name]
        if here and not rules.closure(at):
            for obstacle in rules.obstacles(account.account, house.account, here, at):
                yield Finding(owed.book, "frozen", f"{owed.party}: {obstacle}", owed.party)
            for caution in rules.cautions(account.account, house.account, here, at):
                notes.append(
                    f"Ask {registry_called(account.registry_name)} about {account.account}. {caution}"
                )


def _of_buyers(buyers: Sequence[Owed], survey: Survey, notes: list[str]) -> Iterator[Finding]:
    """A buyer's contracts for one month count toward its holding limit together."""
    incoming: dict[tuple[str, str, datetime], list[tuple[Owed, Block]]] = defaultdict(list)
    for owed in buyers:
        terms, blocks = owed.book.terms, _likely_units(owed)
        yield from _stuck(owed, blocks, notes, buying=True)
        for account in owed.receiving_accounts:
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
