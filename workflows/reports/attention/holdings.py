"""Where imported holdings fall short of what is tendered, or of what a firm has yet to tender."""

from collections.abc import Iterator

from workflows.engine.book import Books, expiries_under_way
from workflows.engine.tenders.availability import Availability, Survey, tendered_from
from workflows.engine.tenders.choosing import choose
from workflows.engine.tenders.proposals import still_owed
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope


def of_holdings(books: Books, scope: Scope) -> Iterator[Need]:
    under_way = (
        book for book in map(books.of, expiries_under_way(books.ledger)) if book.expiry.state == "open"
    )
    by_hand = [book for book in under_way if book.by_hand and books.ledger.now < book.terms.timetable.cut_off]
    owing = still_owed(by_hand) if books.desk.settings.is_firm else []
    accounts = [account for owed in owing for account in owed.accounts] + tendered_from(by_hand)
    if not accounts:
        return
    availability = Availability(books, Survey.of_exports(books, accounts))
    for book, tender, text in availability.gone(by_hand):
        if scope.has_book(book) and scope.has_party(tender.party):
            text += " That is by its last holdings. Bring them back, or tender others."
            command, due = f"delivery tender withdraw {tender.label}", book.terms.timetable.collection_opens
            yield Need("not_held", tender.label, text, command, due, alarm=tender.label)
    for choice in choose(owing, availability):
        if (
            choice.short_lots
            and choice.eligible_lots is not None
            and scope.has_book(book := choice.owed.book)
        ):
            text, command = (
                f"{choice.shortage} Once you hold more, say so.",
                f"delivery import holdings {book.by_hand[0]} FILE",
            )
            yield Need("short", book.expiry.name, text, command, book.terms.timetable.tenders_due)
