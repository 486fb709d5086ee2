"""What a statement says of each thing that is to be approved. The signing page shows just that."""

from collections.abc import Iterator, Sequence

from delivery.money import dollars, to_cents
from workflows.actions.approvals import RequestShown
from workflows.actions.parts import Compared
from workflows.actions.people import WaitingChange
from workflows.actions.rules import Fallback
from workflows.actions.tenders import Tender as TenderShown
from workflows.engine.approvals.worth import expiry_cents, worth_explained
from workflows.engine.book import Book, Books
from workflows.engine.expiries.fallbacks import gain_cents
from workflows.engine.tenders.submission import worth_cents
from workflows.people.roster import AskedChange
from workflows.people.signatures import Item, digest_of_facts
from workflows.reports.status import is_shown
from workflows.store.asked import BankDetails
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Tender
from workflows.words import count, held_at, registry_called, some

_MOST_PARTIES = 10  # that a fallback's card lists by name


def requests(ledger: Ledger, shown: Sequence[RequestShown]) -> list[Item]:
    ledger.load_named(Approval, (request.id for request in shown))
    return [_request(ledger.named(Approval, request.id), request) for request in shown]


def _request(approval: Approval, request: RequestShown) -> Item:
    cents = to_cents(request.value)
    effects = [] if request.kind == BankDetails.kind else request.effects  # `compared` has them
    return Item(
        id=request.id,
        asked_by=request.requested_by,
        summary=request.summary,
        value_cents=cents,
        facts=digest_of_facts(approval.facts()),
        lines=[*effects, *worth_explained(approval, cents)],
        compared=request.compared,
        wires=request.wires,
    )


def tenders(books: Books, stored: Sequence[Tender], shown: Sequence[TenderShown]) -> list[Item]:
    return [
        Item(
            id=tender.label,
            asked_by=tender.submitted_by,
            summary=(
                f"{held_at(tender.party, tender.broker)} tenders {told.quantity:,} units "
                f"for {tender.symbol} {tender.month}."
            ),
            value_cents=worth_cents(books, tender),
            facts=digest_of_facts(tender.facts()),
            lines=list(_tender_lines(books[tender.expiry_id or 0], tender, told)),
        )
        for tender, told in zip(stored, shown, strict=True)
    ]


def _tender_lines(book: Book, tender: Tender, told: TenderShown) -> Iterator[str]:
    receiver = tender.broker or book.desk.house
    for block, named, source in zip(tender.blocks, told.blocks, book.sources_of(tender), strict=True):
        registry = book.terms.registry_of(block)
        destination = next(
            (account.account for account in book.accounts.of(receiver, registry)), "not yet known"
        )
        yield (
            f"{block.quantity:,} of {named.units}, from {registry_called(registry)} account {source} "
            f"to {tender.broker or 'the desk'}'s account {destination}."
        )
    if told.claims:
        yield f"It claims {some(told.claims)}: units that {tender.party} sent before the last trading day."
    yield from told.warnings


def fallback(books: Books, book: Book, terms: Fallback, reason: str) -> Item:
    ending = f"Rolled to {terms.month}" if terms.month else "Settled in cash"
    return Item(
        id=book.expiry.label,
        asked_by="",
        summary=f"End every obligation of {book.expiry.name} without delivery. {terms.sentence}",
        value_cents=expiry_cents(books, book.expiry),
        facts=digest_of_facts(book.expiry.facts()),
        lines=[*_fallback_lines(book, terms), *terms.assumed, *([f"Reason: {reason}"] if reason else [])],
        compared=[
            Compared(name="How it ends", old=f"Delivery in {book.expiry.month}", new=ending),
            Compared(name="Price", old=dollars(book.expiry.price_cents), new=dollars(_price_cents(terms))),
        ],
    )


def _price_cents(terms: Fallback) -> int:
    assert terms.price is not None  # only a quote can lack one
    return to_cents(terms.price)


def _fallback_lines(book: Book, terms: Fallback) -> Iterator[str]:
    """Whose positions end, and what that means for their money."""
    rows = [row for row in book.listed() if is_shown(book.desk, row.role) and not row.is_cover]
    for row in rows[:_MOST_PARTIES]:
        position = f"{held_at(row.party, row.broker)}, {row.side} of {count(row.lots, 'lot')},"
        if terms.month:
            yield f"{position} keeps that position in {terms.month}."
        else:
            cents = gain_cents(book.expiry, row, _price_cents(terms))
            yield f"{position} {'gains' if cents >= 0 else 'loses'} {dollars(abs(cents))}, through margin."
    if len(rows) > _MOST_PARTIES:
        yield f"The fallback ends {count(len(rows) - _MOST_PARTIES, 'more obligation')} in the same way."
    if received := sum(row.paid_cents for row in book.listed() if row.side == "buyer"):
        yield f"The desk has received {dollars(received)} for this delivery, and must refund it."
    if paid := sum(row.paid_cents for row in book.listed() if row.side == "seller"):
        yield f"The desk has paid {dollars(paid)} for this delivery, and must get it back."


def change(asked: AskedChange, shown: WaitingChange) -> Item:
    return Item(
        id=asked.id,
        asked_by=shown.asked_by,
        summary=shown.summary,
        value_cents=0,
        facts=digest_of_facts(asked.to_json()),
        lines=shown.notes,
        compared=shown.compared,
    )
