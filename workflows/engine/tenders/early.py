"""Tenders that came before their expiry opened. Each is checked once it has."""

from workflows.desk import Seat
from workflows.engine.book import Book, Books
from workflows.engine.tenders.inspection import Offer, OfferedBlock
from workflows.engine.tenders.submission import Submission, survey_for
from workflows.store.tables import Tender


def check_due(seat: Seat, registry: str) -> None:
    """Check the early tenders of one registry only, so that a silent registry holds up no other."""
    desk = seat.desk
    with desk.read() as ledger:
        books, offers = Books(desk, ledger), {}
        for tender in ledger.all(Tender, state="early"):
            book = books[tender.expiry_id or 0]
            if book.expiry.state != "waiting" and _registry_of(book, tender) == registry:
                offers[tender.id] = _offer(book, tender)
    if not offers:
        return
    survey = survey_for(desk, list(offers.values()))
    with seat.write() as ledger:
        submission = Submission(desk, ledger, survey)
        for tender in ledger.all(Tender, id=offers, state="early"):
            submission.check_early(tender, offers[tender.id])
        submission.update_obligations()


def _registry_of(book: Book, tender: Tender) -> str:
    """The registry of the tender's first block or, if the desk has no account there, one where it has."""
    contract = book.terms.contract
    worked = [name for name in contract.registries if (book.desk.house, name) in book.accounts]
    home = contract.homes.get(tender.blocks[0].kind.program)
    return home if home and home in worked else worked[0]


def _offer(book: Book, tender: Tender) -> Offer:
    lines = [
        OfferedBlock(source or None, block)
        for source, block in zip(book.sources_of(tender), tender.blocks, strict=True)
    ]
    made = book.ledger.latest(tender.label, "create")
    made_at = book.ledger.times([made])[made]
    return Offer(tender.party, tender.symbol, tender.month, lines, made_at=made_at, broker=tender.broker)
