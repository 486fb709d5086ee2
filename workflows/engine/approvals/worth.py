"""What a request is worth: the figure that a checker's limit is compared with.

It is the money that the request moves or books, or else the value of the units that it bears on. A request
that changes terms, such as a price or an account, is worth all that is being delivered on those terms.
"""

from collections.abc import Iterable

from delivery.blocks import total
from delivery.money import dollars
from workflows.engine.book import Books
from workflows.store import asked as asked_for
from workflows.store.money_tables import Adjustment, BankEntry, Instruction
from workflows.store.queries import Not
from workflows.store.tables import Approval, Expiry, Movement, Obligation, Transfer

_CHANGES_TERMS = (
    asked_for.AccountChange,
    asked_for.BankDetails,
    asked_for.Extension,
    asked_for.OrderedFallback,
    asked_for.FallbackRefusal,
    asked_for.PositionsCorrection,
    asked_for.PriceCorrection,
    asked_for.Renaming,
    asked_for.VintageCorrection,
)


def worth_cents(books: Books, approval: Approval) -> int:
    ledger, subject = books.ledger, approval.subject
    match asked := asked_for.Asked.by(approval):
        case asked_for.Wires() | asked_for.TypedPayments():
            return sum(line.cents for line in asked.lines)
        case asked_for.WireCancellation():
            return ledger.named(Instruction, subject).cents
        case asked_for.Match():
            return asked.cents or ledger.named(BankEntry, subject).cents
        case asked_for.EntryDismissal():
            return ledger.named(BankEntry, subject).cents
        case asked_for.AccountAdjustment():
            return max(map(abs, asked.size))
        case asked_for.AdjustmentVoid():
            adjustment = ledger.named(Adjustment, subject)
            return max(abs(adjustment.cents), adjustment.set_off_cents)
        case asked_for.PaymentCorrection():
            return sum(cents for _, _, cents, *_ in asked.parts)
        case asked_for.Report():
            transfer = ledger.named(Transfer, subject)
            return transfer.quantity * (transfer.price_cents or _dearest(books, transfer.registry_name))
        case asked_for.Disposal() | asked_for.Acceptance():
            movements = [ledger.named(Movement, label) for label in asked_for.subjects_of(approval)]
            units = sum(total(movement.unmatched or movement.blocks) for movement in movements)
            return units * _dearest(books, movements[0].registry_name)
        case asked_for.PriceCorrection():
            expiry = ledger.named(Expiry, subject)
            return _units_bought(books, expiry) * max(expiry.price_cents, asked.price_cents)
        case (
            asked_for.Extension()
            | asked_for.OrderedFallback()
            | asked_for.FallbackRefusal()
            | asked_for.VintageCorrection()
        ):
            return expiry_cents(books, ledger.named(Expiry, subject))
        case asked_for.PositionsCorrection():
            return sum(expiry_cents(books, ledger.named(Expiry, label)) for label in asked.positions)
        case asked_for.AccountChange() | asked_for.BankDetails():
            return _under_way_for(books, [asked.party])
        case asked_for.Renaming():
            return _under_way_for(books, [asked.old, asked.new])
    raise TypeError(f"a request of the kind {approval.kind} has no worth")


def worth_explained(approval: Approval, cents: int) -> list[str]:
    """A line for a request that changes terms, since nothing else in the request accounts for its worth."""
    if not (cents and isinstance(asked_for.Asked.by(approval), _CHANGES_TERMS)):
        return []
    return [
        f"The {dollars(cents)} above is not a payment. It is the value of the deliveries that this request "
        "affects, and a checker's limit must cover it."
    ]


def expiry_cents(books: Books, expiry: Expiry) -> int:
    return _units_bought(books, expiry) * expiry.price_cents


def _units_bought(books: Books, expiry: Expiry) -> int:
    return sum(row.quantity for row in books.of(expiry).listed() if row.side == "buyer")


def _under_way_for(books: Books, parties: Iterable[str]) -> int:
    """The desk's own accounts bear on every delivery."""
    under_way = books.under_way()
    if books.desk.house in parties:
        return sum(expiry_cents(books, book.expiry) for book in under_way)
    rows = books.ledger.all(Obligation, party=parties, expiry_id=(book.expiry.id for book in under_way))
    return sum(row.amount_cents for row in rows)


def _dearest(books: Books, registry: str) -> int:
    """The highest price among the expiries of this registry's latest month that has opened.

    Units that no delivery explains have no price of their own, so they are valued at this price.
    """
    opened = books.ledger.all(Expiry, state=Not("waiting"))
    prices = (
        (expiry.month, expiry.price_cents)
        for expiry in opened
        if registry in books.of(expiry).terms.contract.registries
    )
    return max(prices, default=(None, 0))[1]
