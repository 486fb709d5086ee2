"""What may have happened unseen. The cut-off blames nobody, and unwinds nothing, while there is any."""

from datetime import datetime
from typing import NamedTuple

from workflows.engine.book import Book
from workflows.engine.book.coverage import Coverage
from workflows.engine.transfers.holds import Holds
from workflows.home import HOUSE


class Unseen(NamedTuple):
    registry: str
    transfers: list[str]  # or movements
    until: datetime | None  # how far an export must reach; none if only operators can settle them


def unseen(book: Book) -> list[Unseen]:
    found, cut_off = [], book.terms.timetable.cut_off
    for registry in book.by_hand:
        if (HOUSE, registry) not in book.accounts:
            continue
        coverage = Coverage(book.ledger, registry)
        open_ = [each for each in book.transfers("awaited", "pending") if each.registry_name == registry]
        uncovered = [each.label for each in open_ if not coverage.covers(cut_off, each.blocks)]
        unentered = [each.label for each in open_ if each.registry_status == "recorded"]
        unentered += [each.label for each in book.disputed() if each.registry_name == registry]
        restored = coverage.restored
        if restored and restored >= book.terms.timetable.positions_final:
            found.append(Unseen(registry, uncovered, max(restored, cut_off)))
        elif uncovered:
            found.append(Unseen(registry, uncovered, cut_off))
        if unentered:
            found.append(Unseen(registry, unentered, None))
    if book.by_hand and book.expiry.state == "open":
        holds = Holds(book.ledger)
        short = (
            row for row in book.obligations.values() if row.side == "seller" or row.delivered < row.quantity
        )
        gone = {each.label: each for row in short if (each := holds.gone_to(book, row))}
        found += [Unseen(each.registry_name, [label], None) for label, each in gone.items()]
    return found
