"""What may have happened unseen. The cut-off blames nobody, and unwinds nothing, while there is any."""

from datetime import datetime
from typing import NamedTuple

from delivery.blocks import Block, Kind
from workflows.engine.book import Book
from workflows.engine.book.coverage import Coverage
from workflows.engine.transfers.holds import Holds
from workflows.engine.transfers.upstream import to_come
from workflows.store.tables import Contact


class Unseen(NamedTuple):
    registry: str
    transfers: list[str]  # or movements
    until: datetime | None  # how far an export must reach; none if only operators can settle them


def unseen(book: Book) -> list[Unseen]:
    found, cut_off = [], book.terms.timetable.cut_off
    for registry in book.by_hand:
        if (book.desk.house, registry) not in book.accounts:
            continue
        coverage = Coverage(book.ledger, registry)
        open_ = [each for each in book.transfers("awaited", "pending") if each.registry_name == registry]
        uncovered = [each.label for each in open_ if not coverage.covers(cut_off, each.blocks)]
        unentered = [each.label for each in open_ if each.registry_status == "recorded"]
        unentered += [each.label for each in book.disputed() if each.registry_name == registry]
        any_unit = [
            Block(Kind(name), 1) for name, home in book.terms.contract.homes.items() if home == registry
        ]
        if restored := coverage.restored_since(book.terms.timetable.positions_final):
            found.append(Unseen(registry, uncovered, max(restored, cut_off)))
        elif uncovered or (registry in expected_in(book) and not coverage.covers(cut_off, any_unit)):
            found.append(Unseen(registry, uncovered, cut_off))
        if unentered:
            found.append(Unseen(registry, unentered, None))
    if book.by_hand and book.expiry.state == "open":
        holds = Holds(book.ledger)
        short = (row for row in book.obligations.values() if row.side == "seller" or row.delivered < row.due)
        gone = {each.label: each for row in short if (each := holds.gone_to(book, row))}
        found += [Unseen(each.registry_name, [label], None) for label, each in gone.items()]
    return found


def expected_in(book: Book) -> list[str]:
    """The registries in which upstream may yet turn out to have delivered what it owes."""
    row = book.upstream
    if not row or row.side == "buyer" or book.expiry.state != "open" or to_come(book) <= 0:
        return []
    registries = book.terms.contract.registries
    return [
        name for name in registries if {(row.party, name), (book.desk.house, name)} <= book.accounts.keys()
    ]


def is_unread(book: Book, registry: str) -> bool:
    """Whether its adapter has yet to give its history up to the cut-off."""
    if registry in book.by_hand:
        return False
    contact = book.ledger.get(Contact, registry)
    return not (contact and contact.read_until and contact.read_until >= book.terms.timetable.cut_off)
