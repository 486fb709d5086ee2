"""A member's own units in a client's place. The client owes that much less, and is not paid for it.

The units are an obligation of the desk's own, so that no payout or return of them can reach the client.
"""

from workflows.engine.book import Book
from workflows.engine.expiries.opening import add_obligation
from workflows.store.tables import Holder, Obligation
from workflows.words import count


def shift(book: Book, client: Obligation, units: int, why: str) -> Obligation:
    """Have the desk deliver `units` in the client's place, and return the desk's own obligation.

    If `units` is negative, the client must deliver that many units itself again.
    """
    ledger, expiry, own = book.ledger, book.expiry, book.own_at()
    client.covered += units
    text = f"{why} The desk delivers {count(client.covered, 'unit')} in {client.party}'s place."
    ledger.note(client, "cover", text, facts=client.facts())
    if own is None:
        own = add_obligation(book, Holder(book.desk.house), -units // expiry.lot_size)
    else:
        own.quantity += units
        own.lots, own.amount_cents = own.quantity // expiry.lot_size, own.quantity * expiry.price_cents
        own.delivered = min(own.delivered, own.quantity)
        ledger.note(
            own, "cover", f"{why} The desk now covers {count(own.quantity, 'unit')}.", facts=own.facts()
        )
    if not own.quantity:
        ledger.move(own, "remove", "Nothing is covered any more.")
    elif own.state == "removed":
        ledger.move(own, "restore", why)
    for row in client, own:
        if (row is own) == (units > 0) and row.lifecycle.allows(row.state, "recount"):
            ledger.move(row, "recount", f"{why} It has more to deliver.")
    return own
