"""Asking for a correction. Each is rehearsed before it is asked for, to show its effects."""

from collections.abc import Sequence
from typing import Any

from delivery.errors import BadInput
from delivery.money import dollars
from delivery.month import Month
from workflows.actions.advice import advise, one_of
from workflows.actions.corrections import CloseOut, CorrectPayment
from workflows.engine.approvals import requests
from workflows.engine.approvals.corrections import payments
from workflows.engine.book import Books
from workflows.engine.book.causes import Question, dispute_told
from workflows.engine.book.parties import known_parties
from workflows.engine.book.terms import named_expiry
from workflows.engine.expiries.opening import Opening
from workflows.engine.payments import adjustments
from workflows.engine.payments.booking import Booked
from workflows.engine.payments.disputes import CERTAIN
from workflows.store.asked import (
    AdjustmentVoid,
    PaymentCorrection,
    PositionsCorrection,
    PriceCorrection,
    Renaming,
    Source,
    VintageCorrection,
)
from workflows.store.money_tables import Adjustment, BankEntry, Payment
from workflows.store.tables import Approval, table_of
from workflows.words import some


def price(books: Books, symbol: str, month: Month, cents: int, reason: str, **source: str) -> Approval:
    """Ask to correct a settlement price. If a file drafted the request, `source` names that file."""
    expiry = named_expiry(books.ledger, symbol, month)
    was = f", from {dollars(expiry.price_cents)}" if expiry.price_cents else ""
    summary = f"Correct the settlement price of {expiry.name} to {dollars(cents)}{was}."
    return requests.ask(
        books,
        PriceCorrection.model_validate({"price_cents": cents, "reason": reason, **source}),
        expiry.label,
        summary,
    )


def vintage(books: Books, symbol: str, month: Month, year: int, reason: str) -> Approval:
    expiry = named_expiry(books.ledger, symbol, month)
    summary = f"Correct the vintage of {expiry.name} to {year}."
    return requests.ask(books, VintageCorrection(vintage=year, reason=reason), expiry.label, summary)


def positions(
    books: Books, lines: dict[str, Any], names: list[str], source: dict[str, str], reason: str
) -> Approval:
    """`lines` are by expiry, then by symbol."""
    summary = f"Correct the positions of {some(names)} to those in {source['file']}."
    asked = PositionsCorrection(positions=lines, source=Source(**source), reason=reason)
    return requests.ask(books, asked, " ".join(lines), summary)


def closed_out(books: Books, symbol: str, month: Month, broker: str, reason: str) -> Approval:
    expiry = named_expiry(books.ledger, symbol, month)
    brokers = (
        [broker] if broker else Opening(books.of(expiry)).brokers() or [books.desk.settings.first_broker]
    )
    if len(brokers) > 1:
        raise BadInput(
            f"{expiry.name} has positions at {' and at '.join(brokers)}.",
            one_of(
                [
                    CloseOut.step(symbol=symbol, month=month, broker=name).only(f"you closed out at {name}")
                    for name in brokers
                ]
            ),
        )
    (broker,) = brokers
    summary = f"Every position in {books.of(expiry).name_at(broker)} was closed out, so nothing is delivered."
    source = Source(file="the operators' word that all were closed out", digest="")
    asked = PositionsCorrection(positions={expiry.label: {symbol: []}}, source=source, reason=reason)
    if broker:
        asked = asked.model_copy(update={"broker": broker})
    return requests.ask(books, asked, expiry.label, summary)


def payment(
    books: Books,
    reference: str,
    only: str,
    to: dict[str, str],
    reason: str,
    elsewhere: bool = False,
    cents: int | None = None,
) -> Approval:
    """Ask to move a payment to the place that `to` names, or to void the payment if `to` is empty.

    With `cents`, only that much of the payment is moved or voided.
    With `elsewhere`, the payment is counted with no statement, as having gone through another account.
    `reference` may also be a bank entry's id, a payment's or an adjustment's.
    """
    ledger = books.ledger
    table = None if ledger.cells(Payment, "id", reference=reference) else table_of(reference)
    if table is Adjustment:
        return _void_adjustment(
            books, ledger.named(Adjustment, reference), bool(to or elsewhere or cents), reason
        )
    if table is BankEntry:
        entry = ledger.named(BankEntry, reference)
        reference = entry.booked_as or entry.label
    elif table is Payment:
        only, reference = reference, ledger.named(Payment, reference).reference
    parts = payments.so_much_of(payments.named(books, reference, only), cents)
    summary = f"Book {_told(parts)} to {' '.join(to.values())}." if to else f"Void {_told(parts)}."
    if elsewhere:
        summary = f"Count {_told(parts)} with no statement: it went through another account."
    asked = PaymentCorrection(
        reference=reference,
        only=only,
        to=to,
        elsewhere=elsewhere,
        cents=cents,
        reason=reason,
        **_about(parts),
    )
    return requests.ask(books, asked, f"payment {reference}", summary)


def void_for_the_bank(books: Books, wire: Booked, question: Question, maker: str) -> Approval:
    """If the bank's word could mean something else, the void waits even where one operator is enough."""
    parts = [payments.Part(booked, booked.cents) for booked in wire.payments]
    asked = PaymentCorrection(
        reference=wire.reference,
        only="",
        to={},
        cause=question.cause,
        cause_ids=list(question.ids),
        tentative=question.cause not in CERTAIN,
        **_about(parts),
    )
    summary, subject = f"Void {_told(parts)}. {dispute_told(*question)}", f"payment {wire.reference}"
    return requests.put(books, asked, subject, summary, maker)


def _about(parts: Sequence[payments.Part]) -> dict[str, Any]:
    return {"parts": payments.parts(parts), "payments": [part.payment.id for part in parts]}


def _told(parts: Sequence[payments.Part]) -> str:
    return some(f"{part.told} in {f'{part.payment.symbol} {part.payment.month}'.strip()}" for part in parts)


def _void_adjustment(books: Books, adjustment: Adjustment, is_moved: bool, reason: str) -> Approval:
    if is_moved:
        raise BadInput(
            f"{adjustment.label} is an adjustment, which can only be voided whole.",
            advise("Void all of it:", CorrectPayment.step(reference=adjustment.label, void=True)),
        )
    return requests.ask(
        books, AdjustmentVoid(reason=reason), adjustment.label, f"Void {adjustments.told(adjustment)}."
    )


def party(books: Books, old: str, new: str, reason: str) -> Approval:
    merging = new in known_parties(books.ledger)
    summary = f"Merge {old} into {new}: they are one party." if merging else f"Rename {old} to {new}."
    return requests.ask(
        books, Renaming(old=old, new=new, merging=merging, reason=reason), f"party {old}", summary
    )
