"""Requests that wait for a second operator, and that would change what is about to be done."""

from collections.abc import Iterator

from workflows.engine.book import Book, Books
from workflows.engine.book.hold import Blocked, Cause, Hold, Target, confirm
from workflows.engine.transfers.holds.open_transfers import OpenTransfers, stopping
from workflows.store.asked import AccountChange, Asked, OfParty, PaymentCorrection, TypedPayments
from workflows.store.money_tables import Application
from workflows.store.tables import Approval, Expiry, Obligation

_CHANGES_A_WIRE = {
    "bank_details": (Cause.BANK_DETAILS_WAIT, "Its new bank details need"),
    "adjust": (Cause.ADJUSTMENT_WAITS, "An adjustment to its account needs"),
}
_MAY_PAY_AN_INVOICE = "match", "payments", "adjust", "correct_payment"


def of_requests(books: Books, open_transfers: OpenTransfers) -> Iterator[Hold]:
    for request in books.ledger.all(
        Approval, state="requested", kind=("fallback", "account", *_CHANGES_A_WIRE)
    ):
        label, asked = request.label, Asked.by(request)
        party = asked.party if isinstance(asked, OfParty) else ""
        if request.kind == "fallback":
            cause, why = Cause.FALLBACK_WAITS, f"A fallback ({label}) needs approval."
            transfers = open_transfers.of_expiry(Expiry.id_of(request.subject))
            targets = stopping(transfer for transfer in transfers if transfer.leg != "return")
        elif isinstance(asked, AccountChange):
            cause = Cause.ACCOUNT_CHANGE_WAITS
            why = f"A change to {party}'s account ({label}) needs approval."
            transfers = (
                list(open_transfers.all) if party == books.desk.house else open_transfers.of_party(party)
            )
            targets = stopping(
                transfer for transfer in transfers if transfer.registry_name == asked.registry_name
            )
        else:
            cause, what = _CHANGES_A_WIRE[request.kind]
            why = f"{what} approval ({label})."
            targets = [Target(Blocked.WIRES, party), Target(Blocked.ADVANCES, party)]
        yield Hold(cause, label, why, [confirm(label)], targets)


def of_payments_at_cut_off(book: Book) -> Iterator[Hold]:
    """A request could show an undelivered purchase to be paid for, and so change who is at fault."""
    if book.expiry.state != "open" or book.ledger.now < book.terms.timetable.cut_off:
        return
    unpaid = {
        row.party
        for row in book.obligations.values()
        if not row.units_are_over
        and (row.side == "buyer" or row.role == "upstream")
        and row.paid_cents - row.doubted_cents < row.amount_cents
    }
    waiting = book.ledger.all(Approval, state="requested", kind=_MAY_PAY_AN_INVOICE) if unpaid else []
    # Any other party's money may be what pays for a net party's sale.
    pays_net = bool(waiting and book.ledger.cells(Application, "party", party=unpaid, sets_off=True))
    for request in waiting:
        if pays_net or not unpaid.isdisjoint(_credited(book, request)):
            why = f"The cut-off waits for {request.label}, which may show who has paid."
            cut_off = Target(Blocked.CUT_OFF, book.expiry.label)
            yield Hold(Cause.PAYMENT_WAITS, request.label, why, [confirm(request.label)], [cut_off])


def _credited(book: Book, request: Approval) -> list[str]:
    asked = Asked.by(request)
    if isinstance(asked, TypedPayments):
        payers = (line.payer for line in asked.lines)
        return [
            book.ledger.named(Obligation, str(payer)).party if isinstance(payer, int) else payer[0]
            for payer in payers
        ]
    if isinstance(asked, PaymentCorrection):
        return [asked.to.get("party", "")]
    return [OfParty.by(request).party]
