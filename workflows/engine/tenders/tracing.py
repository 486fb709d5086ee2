"""Where each of a seller's tenders has got to, once its units are in the desk's account.

A delivery names its sellers and not their tenders, and units with no serials are alike. So the log is
replayed: each transfer draws on what was set free last, which gives a retry the units of the transfer that it
replaces. What comes later changes nothing that was traced before it.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from delivery.blocks import Block, Pool
from workflows.engine.book import Book
from workflows.store.tables import Event, Obligation, Transfer


class Share(NamedTuple):
    tender_id: int  # 0 for units that came otherwise than by a tender's book entry
    units: Pool


class Trace:
    """Which tender each unit came from. It reads stored events, so make it before changing any transfer."""

    def __init__(self, book: Book, seller: Obligation) -> None:
        self._free: list[Share] = []  # the last to be set free is last
        self._drawn: dict[int, list[Share]] = {}
        lacking: dict[int, list[Block]] = {}
        for transfer, counts in _changes(book, seller):
            units = _units(transfer, seller)
            if transfer.leg == "collect":
                self._free.append(Share((transfer.is_book_entry and transfer.tender_id) or 0, Pool(units)))
            elif counts:
                lacking[transfer.id] = self._draw(transfer.id, units, transfer.tender_id)
            else:
                self._free += reversed(self._drawn.pop(transfer.id))
                del lacking[transfer.id]
        for id_, units in lacking.items():  # keyed with other units, which were entered afterwards
            self._draw(id_, units, 0)

    def free(self, tender_id: int) -> list[Block]:
        """The tender's units that no transfer is to take."""
        return _of(self._free, tender_id)

    def in_transfer(self, transfer: Transfer, tender_id: int) -> list[Block]:
        return _of(self._drawn.get(transfer.id, ()), tender_id)

    def tenders_in(self, transfer: Transfer) -> set[int]:
        return {share.tender_id for share in self._drawn.get(transfer.id, ())}

    def _draw(self, id_: int, wanted: list[Block], tender_first: int | None) -> list[Block]:
        """Draw a transfer's units from the tenders, and return the units that are still wanted."""
        drawn = self._drawn.setdefault(id_, [])
        shares = sorted(self._free, key=lambda share: share.tender_id == tender_first)[::-1]
        for take in Pool.take_all, Pool.take_like:
            for share in shares if wanted else ():
                taken, wanted = take(share.units, wanted)
                drawn += [Share(share.tender_id, Pool(taken))] if taken else []
        self._free = [share for share in self._free if share.units]
        return wanted


def _changes(book: Book, seller: Obligation) -> Iterator[tuple[Transfer, bool]]:
    """Each time that a transfer of the seller's units began or ceased to count, in order."""
    transfers = {
        transfer.label: transfer
        for transfer in book.ledger.all(Transfer, expiry_id=book.expiry.id)
        if _units(transfer, seller) and (transfer.leg != "collect" or transfer.state == "recorded")
    }
    counted: dict[str, bool] = {}
    for _, label, state in sorted(book.ledger.cells(Event, "seq", "subject", "state", subject=transfers)):
        transfer, was = transfers[label], counted.get(label, False)
        now = (was or state == "recorded") if transfer.leg == "collect" else state != "cancelled"
        if state and now != was:
            counted[label] = now
            yield transfer, now


def _units(transfer: Transfer, seller: Obligation) -> list[Block]:
    return [block for whose, block in transfer.parcels if whose == seller.id]


def _of(shares: Iterable[Share], tender_id: int) -> list[Block]:
    return [block for share in shares if share.tender_id == tender_id for block in share.units]
