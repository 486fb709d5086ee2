"""What may be paid to sellers: the price of those of their units that buyers have paid for."""

from collections import Counter
from collections.abc import Mapping
from types import MappingProxyType

from delivery.allocation import share
from workflows.engine.book import Book
from workflows.engine.transfers.sharing import allocated_by_seller


def covered_cents(book: Book, disputed: Mapping[int, int] = MappingProxyType({})) -> dict[int, int]:
    """By seller's obligation. Sellers share any default pro rata (assumed). Upstream is paid regardless."""
    price, lot, standings = book.expiry.price_cents, book.expiry.lot_size, book.standings().values()
    sellers = [each.obligation for each in standings if each.obligation.side == "seller"]
    funded, too_late = 0, book.ledger.now >= book.terms.timetable.cut_off  # what is not delivered may go back
    for each in (each for each in standings if each.obligation.side == "buyer"):
        sure = max(each.obligation.paid_cents - disputed.get(each.obligation.id, 0), 0)
        paid = sure // price
        if too_late:
            funded += min(each.delivered, paid)
        else:
            funded += max(
                min(each.moving + each.delivered, paid),
                min(book.lots_paid_for(each.obligation), paid // lot) * lot,
            )
    units = {row.id: row.delivered for row in sellers}
    if funded < sum(row.due for row in sellers):
        allocated = (
            Counter({each.obligation.id: each.passed_on for each in standings if each.passed_on})
            if too_late
            else allocated_by_seller(book)
        )
        if not allocated:
            units = _shared(book, funded, {row.id: row.due for row in sellers})
        elif funded < allocated.total():  # a buyer's money was taken back after it had its units
            units = _shared(book, funded, allocated)
        else:
            units = allocated
    covered = {row.id: min(units.get(row.id, 0), row.delivered) * price for row in sellers}
    return covered | {row.id: row.paid_cents + row.balance_cents for row in sellers if row.role == "upstream"}


def _shared(book: Book, funded: int, claims: dict[int, int]) -> dict[int, int]:
    lot, names = book.expiry.lot_size, {book.obligations[id_].party: id_ for id_ in claims}
    shares = share(funded // lot, {party: claims[id_] // lot for party, id_ in names.items()})
    return {names[party]: lots * lot for party, lots in shares.items()}
