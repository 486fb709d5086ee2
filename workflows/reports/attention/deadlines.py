"""A need's deadline, with a label that says whose deadline it is.

One delivery has several deadlines. A member's client must tender by 14:00, and the member itself by 16:00.
"""

from datetime import datetime
from typing import NamedTuple

from workflows.engine.book import Book
from workflows.engine.transfers.gate import Gate
from workflows.store.tables import Obligation, Transfer


class Deadline(NamedTuple):
    due: datetime
    label: str


_EXCHANGES = {
    "positions_final": "Time to open the expiry",
    "tenders_due": "Exchange's deadline to tender",
    "collection_opens": "Start of transfers from sellers",
    "collection_closes": "Exchange's deadline to deliver",
    "payments_due": "Payment deadline",
    "delivery_opens": "Start of transfers to buyers",
    "delivery_closes": "Exchange's deadline to deliver to buyers",
    "cut_off": "Cut-off",
}
_CLIENTS = {
    "tenders_due": "Client's deadline to tender",
    "collection_opens": "Start of transfers from clients",
    "collection_closes": "Client's deadline to deliver",
    "payments_due": "Client's deadline to pay",
}
_UPSTREAMS = {  # by the side that the party upstream is on
    ("seller", "collection_closes"): "{party}'s deadline to deliver",
    ("buyer", "payments_due"): "{party}'s deadline to pay",
    ("buyer", "delivery_opens"): _EXCHANGES["collection_opens"],
    ("buyer", "delivery_closes"): _EXCHANGES["collection_closes"],
}


def exchange_deadline(book: Book, name: str) -> Deadline:
    """`name` is a field of the timetable."""
    return Deadline(getattr(book.terms.timetable, name), _EXCHANGES[name])


def client_deadline(book: Book, name: str) -> Deadline:
    """Only a member gives its clients earlier deadlines than the exchange's."""
    exchanges = exchange_deadline(book, name)
    due = getattr(book.deadlines(), name)
    return exchanges if due == exchanges.due else Deadline(due, _CLIENTS[name])


def obligation_deadline(book: Book, row: Obligation, name: str) -> Deadline:
    if row.role == "client":
        return client_deadline(book, name)
    label = _EXCHANGES[name]
    if row.role == "upstream":
        label = _UPSTREAMS.get((row.side, name), label).format(party=row.party)
    return Deadline(getattr(book.deadlines(row.role, row.side), name), label)


def transfer_deadline(gate: Gate, transfer: Transfer) -> Deadline | None:
    """The deadline on the transfer's sheet. Units that go back have none."""
    if not (due := gate.due(transfer)):
        return None
    book = gate.books[transfer.expiry_id or 0]
    name = "collection_closes" if transfer.leg == "collect" else "delivery_closes"
    usual = obligation_deadline(book, book.owner(transfer), name)
    return usual if usual.due == due else exchange_deadline(book, "cut_off")  # an extension has moved it
