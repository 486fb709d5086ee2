"""Which needs an operator has asked to see."""

from collections.abc import Collection
from typing import NamedTuple

from delivery.month import Month
from workflows.engine.book import Book, Books
from workflows.engine.book.registry_accounts import load_accounts
from workflows.engine.expiries.opening import Opening
from workflows.engine.payments import booking
from workflows.machines import DISPOSALS, EXPIRY, OUTCOMES
from workflows.store.asked import Asked, OfParty, PaymentCorrection, Renaming, TypedPayments, Wires
from workflows.store.money_tables import Payment
from workflows.store.tables import Approval, Expiry, Movement, Obligation, Transfer, table_of

_ABOUT_EXPIRIES = (
    "extend",
    "fallback",
    "refuse_fallback",
    "correct_price",
    "correct_vintage",
    "correct_positions",
)


class Scope(NamedTuple):
    party: str | None = None
    symbol: str | None = None
    month: Month | None = None

    def has_party(self, party: str) -> bool:
        return not self.party or party.casefold() == self.party.casefold()

    def has_book(self, book: Book) -> bool:
        expiry = book.expiry
        if (self.symbol or expiry.symbol).casefold() != expiry.symbol.casefold() or self.month not in (
            None,
            expiry.month,
        ):
            return False
        if not self.party:
            return True
        parties = (
            {name for row in Opening(book).positions for name in row.holder if name}
            if expiry.state == "waiting"
            else book.parties
        )
        return any(map(self.has_party, parties))

    def rows(self, book: Book) -> list[Obligation]:
        return [row for row in book.obligations.values() if self.has_row(book, row)]

    def has_row(self, book: Book, row: Obligation) -> bool:
        """All that a firm's broker does is the firm's business."""
        return any(map(self.has_party, (*row.holder, book.desk.settings.sole_party)))

    def has_money(self, books: Books, party: str) -> bool:
        return self.has_party(party) or self.has_party(books.desk.settings.sole_party)

    def has_registry(self, books: Books, registry: str) -> bool:
        if not any(self):
            return True
        current = map(books.of, books.ledger.all(Expiry, state=EXPIRY.unfinished))
        return any(registry in book.terms.contract.registries and self.has_book(book) for book in current)

    def has_transfer(self, books: Books, transfer: Transfer) -> bool:
        if not any(self):
            return True
        if not transfer.expiry_id:
            return self._has_account(books, transfer.registry_name, transfer.receiver)
        book = books[transfer.expiry_id]
        return self.has_row(book, book.owner(transfer)) and self._replace(party=None).has_book(book)

    def has_movement(self, books: Books, movement: Movement) -> bool:
        return self._has_account(
            books, movement.registry_name, movement.sender if movement.incoming else movement.receiver
        )

    def has_request(self, books: Books, approval: Approval) -> bool:
        if not any(self):
            return True
        ledger, labels = books.ledger, approval.subject.split()
        if approval.kind in OUTCOMES:
            return self.has_transfer(books, ledger.named(Transfer, labels[0]))
        if approval.kind in (*DISPOSALS, "accept"):
            return self.has_movement(books, ledger.named(Movement, labels[0]))
        if approval.kind in _ABOUT_EXPIRIES:
            return any(self.has_book(books.of(ledger.named(Expiry, label))) for label in labels)
        parties = _parties_of(books, approval)
        return not self.party or any(map(self.has_party, parties))

    def _has_account(self, books: Books, registry: str, account: str) -> bool:
        if not self.has_party(books.desk.settings.sole_party):
            holders = load_accounts(books.ledger, [registry]).holders(registry, account)
            if not any(map(self.has_party, holders)):
                return False
        return self._replace(party=None).has_registry(books, registry)


EVERYTHING = Scope()


def _parties_of(books: Books, approval: Approval) -> Collection[str]:
    """The parties that a request about money or names concerns."""
    ledger = books.ledger
    match asked := Asked.by(approval):
        case OfParty():
            return [asked.party]
        case Wires():
            return asked.parties
        case Renaming():
            return [asked.old, asked.new]
        case TypedPayments():
            return [payment.party for payment in booking.asked_for(books, approval)]
        case PaymentCorrection():
            payers = [party for (party,) in ledger.cells(Payment, "party", reference=asked.reference)]
            return [*payers, asked.to.get("party", "")]
    table = table_of(approval.subject)
    return [getattr(ledger.named(table, approval.subject), "party", "")] if table else []
