"""Choosing what sellers tender, from what they hold."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from delivery.blocks import Block, Kind
from delivery.errors import BadInput
from delivery.month import Month
from delivery.selection import Demand, Pick, Policy, plan
from workflows.desk import Desk
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.engine.tenders.availability import Availability, take_survey
from workflows.engine.tenders.inspection import Line, Offer, lacking_position, registry_obstacles
from workflows.engine.tenders.submission import Submission
from workflows.home import HOUSE
from workflows.store.tables import Account, Tender
from workflows.words import count, some


class Owed(NamedTuple):
    party: str
    book: Book
    lots: int


class Shortage(NamedTuple):
    party: str
    symbol: str
    month: Month
    lots: int
    sentence: str


def propose(desk: Desk, policy: Policy, parties: Sequence[str] = ()) -> tuple[list[Tender], list[Shortage]]:
    """Submit a tender for all that the named sellers, or all sellers, still owe."""
    with desk.read() as ledger:
        books = Books(desk, ledger)
        owing = _still_owed(map(books.of, expiries_under_way(ledger)), parties)
        sellers = {
            row.party for book in books.values() for row in book.obligations.values() if row.side == "seller"
        }
        if strangers := [party for party in parties if party not in sellers]:
            raise BadInput(
                f"No open expiry has a seller called {some(strangers)}.", "See the sellers: delivery status"
            )
        seq, accounts = ledger.seq, [account for owed in owing for account in usable_accounts(owed)]
    survey = take_survey(desk, seq, accounts)
    with desk.write() as ledger:
        submission = Submission(desk, ledger, survey)
        current = [submission.book(expiry.symbol, expiry.month) for expiry in expiries_under_way(ledger)]
        offers, shortages = [], []
        for owed, pick in choose(
            _still_owed(filter(None, current), parties), submission.availability, policy
        ):
            expiry = owed.book.expiry
            if pick.blocks:
                lines = [Line(None, block) for block in pick.blocks]
                offers.append(Offer(owed.party, expiry.symbol, expiry.month, lines))
            if pick.short_lots:
                shortages.append(shortage(owed, pick, submission.availability))
        return submission.store(offers, {"policy": policy}), shortages


def choose(owing: Iterable[Owed], availability: Availability, policy: Policy) -> list[tuple[Owed, Pick]]:
    """Contracts that draw on the same account compete for its units, so they are solved together."""
    groups: dict[str, list[Owed]] = defaultdict(list)
    leaders: dict[tuple[str, str], str] = {}  # parties that share an account are solved as one
    for owed in owing:
        places = [(account.registry_name, account.account) for account in usable_accounts(owed)]
        leader = next((leaders[place] for place in places if place in leaders), owed.party)
        leaders.update(dict.fromkeys(places, leader))
        groups[leader].append(owed)
    picks: list[tuple[Owed, Pick]] = []
    for group in groups.values():
        accounts = {(a.registry_name, a.account): a for owed in group for a in usable_accounts(owed)}
        held: list[Block] = [block for account in accounts.values() for block in availability.free(account)]
        demands = [
            Demand(str(number), owed.lots, owed.book.terms.contract.lot_size, partial(_can_deliver, owed))
            for number, owed in enumerate(group)
        ]
        picks += zip(group, plan(demands, held, policy), strict=True)
    return picks


def _can_deliver(owed: Owed, kind: Kind) -> bool:
    return owed.book.terms.accepts(kind) and not _held_up(owed, kind)


def _held_up(owed: Owed, kind: Kind) -> list[str]:
    """Why eligible units could not be collected, as a certificate cannot before its quarter trades."""
    registry = owed.book.terms.contract.registry_of(kind.program)
    if all(account.registry_name != registry for account in usable_accounts(owed)):
        return [f"{owed.party} has no {registry} account."]
    return registry_obstacles(owed.book, owed.party, registry, [Block(kind, 1)])


def usable_accounts(owed: Owed) -> list[Account]:
    accounts, registries = owed.book.accounts, owed.book.terms.contract.registries
    return [
        accounts[owed.party, name]
        for name in registries
        if {(owed.party, name), (HOUSE, name)} <= accounts.keys()
    ]


def shortage(owed: Owed, pick: Pick, availability: Availability) -> Shortage:
    contract = owed.book.terms.contract
    missing = f"{count(pick.short_lots, 'lot')} ({pick.short_lots * contract.lot_size:,})"
    sentence = (
        f"{owed.party} is short {missing} of {owed.book.expiry.name}, which takes {contract.deliverable}"
    )
    if unseen := [account.account for account in usable_accounts(owed) if not availability.is_known(account)]:
        sentence += f" The desk cannot see the holdings of {', '.join(unseen)}."
    held = {block.kind for account in usable_accounts(owed) for block in availability.free(account)}
    stuck = {why for kind in held if owed.book.terms.accepts(kind) for why in _held_up(owed, kind)}
    sentence = " ".join([sentence, *sorted(stuck)])
    if contract.needs_offsets and owed.book.terms.offsets is None:
        sentence += " No CARB table has been imported."
    return Shortage(owed.party, contract.symbol, contract.month, pick.short_lots, sentence)


def _still_owed(books: Iterable[Book], parties: Sequence[str]) -> list[Owed]:
    owing = []
    for book in books:
        for standing in book.standings().values():
            party, lots = standing.obligation.party, standing.outstanding // book.expiry.lot_size
            offer = Offer(party, book.expiry.symbol, book.expiry.month, ())
            if lots > 0 and (party in parties or not parties) and not lacking_position(book, offer):
                owing.append(Owed(party, book, lots))
    return owing
