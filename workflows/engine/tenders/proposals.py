"""`tender propose`: tenders chosen from holdings, the sellers' own or a member's in their place."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from delivery.blocks import Pool
from delivery.errors import BadInput
from delivery.month import Month
from delivery.selection import Policy
from workflows.actions.advice import advise
from workflows.actions.views import ShowStatus
from workflows.desk import Desk, Seat
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.engine.tenders.availability import Availability, Survey, take_survey
from workflows.engine.tenders.choosing import Owed, choose, open_positions
from workflows.engine.tenders.inspection import Offer, OfferedBlock, lacking_position
from workflows.engine.tenders.submission import Submission, check_can_cover
from workflows.store.tables import Event, Tender
from workflows.words import some


class Shortage(NamedTuple):
    party: str
    symbol: str
    month: Month
    lots: int
    sentence: str
    broker: str | None


def propose(
    seat: Seat, policy: Policy, parties: Sequence[str] = (), cover: bool = False
) -> tuple[list[Tender], list[Shortage]]:
    """Submit a tender for all that the named sellers, or all sellers, still owe.

    With `cover` the units are the desk's own. They stand in for all that the named sellers owe, or, if no
    seller is named, for what each client is short of.
    """
    desk = seat.desk
    if cover:
        check_can_cover(desk)
    survey = _survey_of_givers(desk, parties, cover)
    with seat.write() as ledger:
        submission = Submission(desk, ledger, survey)
        under_way = (submission.book(expiry.symbol, expiry.month) for expiry in expiries_under_way(ledger))
        books = [book for book in under_way if book]
        owing = still_owed(books, parties)
        if cover:
            to_cover = owing if parties else short_clients(owing, submission.availability)
            other_sellers = [owed for owed in still_owed(books) if owed.party not in parties]
            _reserve(other_sellers, submission.availability)
            owing = [owed._replace(cover=True) for owed in to_cover if owed.party != desk.house]
        offers = []
        shortages = []
        for choice in choose(owing, submission.availability, policy):
            owed, expiry = choice.owed, choice.owed.book.expiry
            if choice.blocks:
                lines = [OfferedBlock(None, block) for block in choice.blocks]
                offers.append(
                    Offer(owed.party, expiry.symbol, expiry.month, lines, cover, broker=owed.broker)
                )
            if choice.short_lots:
                shortages.append(
                    Shortage(
                        owed.party,
                        expiry.symbol,
                        expiry.month,
                        choice.short_lots,
                        choice.shortage,
                        owed.broker or None,
                    )
                )
            if choice.short_lots and desk.settings.is_member and choice.eligible_lots is not None:
                ledger.note(owed.obligation, "short", choice.shortage)
        return submission.store(offers, {"policy": policy}), shortages


def _survey_of_givers(desk: Desk, parties: Sequence[str], cover: bool) -> Survey:
    """Ask the registries what the accounts that could give units hold. This is done outside the lock."""
    with desk.read() as ledger:
        books = Books(desk, ledger)
        owing = still_owed(map(books.of, expiries_under_way(ledger)), parties)
        _check_sellers(desk, books.values(), parties)
        if cover:
            owing += [owed._replace(cover=True) for owed in owing]
        accounts = [account for owed in owing for account in owed.accounts]
    return take_survey(desk, ledger.seq, accounts)


def still_owed(books: Iterable[Book], parties: Sequence[str] = ()) -> list[Owed]:
    """The lots that the named sellers, or all sellers, have yet to tender and may tender now."""
    sellers, _ = open_positions(books)
    return [owed for owed in sellers if (owed.party in parties or not parties) and _may_tender(owed)]


def _may_tender(owed: Owed) -> bool:
    expiry = owed.book.expiry
    empty_offer = Offer(owed.party, expiry.symbol, expiry.month, (), broker=owed.broker)
    return not lacking_position(owed.book, empty_offer)


def _reserve(clients: Sequence[Owed], availability: Availability) -> None:
    """Keep the units that these clients can tender out of any cover, even in the desk's own account."""
    for owed, blocks, *_ in choose(clients, availability):
        for account in owed.accounts:
            here, blocks = Pool(availability.spare(account)).take_all(blocks)
            availability.reserve(account, here)


def short_clients(owing: Sequence[Owed], availability: Availability) -> list[Owed]:
    """The lots that the desk would have to cover for each client."""
    if not owing:
        return []
    ledger = owing[0].book.ledger
    ids = [owed.obligation.id for owed in owing]
    tried = {id_ for (id_,) in ledger.cells(Tender, "obligation_id", obligation_id=ids, covers=None)}
    tried |= {id_ for (id_,) in ledger.cells(Event, "obligation_id", obligation_id=ids, action="short")}
    shortfalls = []
    for choice in choose(owing, availability):
        obligation = choice.owed.obligation
        deadlines = choice.owed.book.deadlines()
        holdings_are_seen = choice.eligible_lots is not None
        if ledger.now > deadlines.collection_closes:
            lots = choice.owed.lots  # it is too late for the client to deliver any
        elif holdings_are_seen or obligation.id in tried or ledger.now > deadlines.tenders_due:
            lots = choice.short_lots
        else:
            lots = 0  # the client may have the units, and still has time to tender them
        if lots and obligation.role == "client":
            shortfalls.append(choice.owed._replace(lots=lots))
    return shortfalls


def _check_sellers(desk: Desk, books: Iterable[Book], parties: Sequence[str]) -> None:
    sellers = {row.party for book in books for row in book.obligations.values() if row.side == "seller"}
    if strangers := [party for party in parties if party not in sellers]:
        raise BadInput(
            f"No open expiry has a seller called {some(strangers)}.",
            advise("See the sellers:", ShowStatus.step()),
        )
    if upstream := some(party for party in parties if party in desk.settings.upstreams):
        raise BadInput(
            f"{upstream} sends no tender: what it delivers is checked on arrival.",
            advise("See what is to come:", ShowStatus.step()),
        )
