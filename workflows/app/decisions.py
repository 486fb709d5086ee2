"""Ending a delivery otherwise, or later: a contract's own fallback, and the exchange's decisions."""

from delivery.errors import Refused
from delivery.month import Month
from workflows.actions.decisions import (
    ConfirmFallback,
    DeclineFallback,
    ExtendDeadline,
    FallbackDeclined,
    FallbackShown,
    ReviewFallback,
    RollPositions,
    SettleInCash,
)
from workflows.actions.parts import Asked
from workflows.actions.rules import Fallback
from workflows.app import to_sign
from workflows.app.asking import asked
from workflows.app.second_person import require_signature
from workflows.app.work import Work, check_unchanged, digest_of, perform
from workflows.desk.second_operator import lack_of_authority
from workflows.engine.approvals import requests
from workflows.engine.approvals.worth import expiry_cents
from workflows.engine.book import Book, Books
from workflows.engine.book.terms import named_expiry
from workflows.engine.expiries import fallbacks


@perform.register
def _review(request: ReviewFallback, work: Work) -> FallbackShown:
    with work.reading() as books:
        book = _book(work, books, request.symbol, request.month)
        terms = fallbacks.proposal(book)
    digest = digest_of(Fallback.model_validate(terms))
    return FallbackShown.model_validate(terms | {"expiry": book.expiry.name, "digest": digest})


@perform.register
def _confirm(request: ConfirmFallback, work: Work) -> Fallback:
    with work.changing() as books:
        book = _book(work, books, request.symbol, request.month)
        terms = fallbacks.proposal(book)
        shown = Fallback.model_validate(terms)
        check_unchanged(request.digest, shown)
        _check_authority(books, book, "confirmed")
        require_signature(work, books.ledger, lambda: [to_sign.fallback(books, book, shown, request.reason)])
        fallbacks.confirm(book, terms, request.reason)
    return shown


@perform.register
def _decline(request: DeclineFallback, work: Work) -> FallbackDeclined:
    with work.changing() as books:
        book = _book(work, books, request.symbol, request.month)
        fallbacks.check_proposed(book)
        _check_authority(books, book, "declined")
        if not fallbacks.is_too_late_to_wait(book):
            told = fallbacks.put_off(book, request.reason)
            return FallbackDeclined(id=book.expiry.label, state=book.expiry.state, told=told)
        approval = requests.request_refusal_of_fallback(books, book, request.reason)
    return FallbackDeclined(id=approval.label, state=approval.state, told=requests.describe(approval))


def _check_authority(books: Books, book: Book, outcome: str) -> None:
    """Either answer bears on the whole expiry, so either must be within the checker's limit."""
    if why := lack_of_authority(books.ledger, "", lambda: expiry_cents(books, book.expiry)):
        raise Refused(f"The fallback of {book.expiry.name} is not {outcome}. {why}")


@perform.register
def _extend(request: ExtendDeadline, work: Work) -> Asked:
    with work.changing() as books:
        book = _book(work, books, request.symbol, request.month)
        approval = requests.request_extension(books, book, request.deadline, request.time, request.reason)
    return asked(approval)


@perform.register
def _roll(request: RollPositions, work: Work) -> Asked:
    with work.changing() as books:
        book = _book(work, books, request.symbol, request.month)
        approval = requests.request_fallback(books, book, "roll", None, request.rate_percent, request.reason)
    return asked(approval)


@perform.register
def _settle_in_cash(request: SettleInCash, work: Work) -> Asked:
    with work.changing() as books:
        book = _book(work, books, request.symbol, request.month)
        approval = requests.request_fallback(books, book, "cash", request.price, None, request.reason)
    return asked(approval)


def _book(work: Work, books: Books, symbol: str, month: Month) -> Book:
    contract = work.contract(symbol, month)
    return books.of(named_expiry(books.ledger, contract.symbol, contract.month))
