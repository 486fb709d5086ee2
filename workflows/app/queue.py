"""What waits for a second person, as the pages show it. Each thing is shown as it would be signed."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from delivery.errors import DeliveryError
from delivery.money import to_cents
from delivery.month import Month
from workflows.actions.action import Action, Permission
from workflows.actions.advice import advise
from workflows.actions.approvals import ConfirmRequests, ReviewRequests
from workflows.actions.decisions import ConfirmFallback, ReviewFallback
from workflows.actions.parts import Refusal
from workflows.actions.people import ConfirmChange, ListPeople, ReviewChange, WaitingChange
from workflows.actions.rules import Fallback
from workflows.actions.tenders import ConfirmTenders, ReviewTenders
from workflows.app import execute, to_sign
from workflows.app.approvals import waiting_fallback, waiting_tender
from workflows.app.office import Office, Operator
from workflows.desk.second_operator import is_own_work, lack_of_authority
from workflows.engine.approvals.worth import expiry_cents, worth_cents, worth_explained
from workflows.engine.book import Book, Books
from workflows.engine.book.terms import named_expiry
from workflows.engine.expiries import fallbacks
from workflows.people import changes
from workflows.people.roster import roster_of
from workflows.people.signatures import Item
from workflows.store.tables import Approval, Expiry, Tender

_READER = Operator("the pages", frozenset({Permission.READ}))
_FOR_A_CHECKER = "It waits for a checker."


class Queue(NamedTuple):
    """There may be thousands of requests and tenders, so the queue has only their ids."""

    requests: list[int]
    tenders: list[int]
    changes: list[WaitingChange]


class Review(NamedTuple):
    items: list[Item]
    refused: list[Refusal]
    digest: str


class Card(NamedTuple):
    item: Item
    why_not: str  # why this operator cannot approve it; empty if they can. It may be advice, with steps.
    is_own: bool


class FallbackCard(NamedTuple):
    item: Item
    symbol: str
    month: Month
    why_not: str  # why this operator cannot approve it. It may be advice, with steps.
    can_decline: bool
    is_too_late_to_wait: bool


def waiting(office: Office) -> Queue:
    changes = execute(office, ListPeople(), _READER).changes
    with office.desk.read() as ledger:
        requests = [id_ for (id_,) in ledger.cells(Approval, "id", state="requested")]
        tenders = [id_ for (id_,) in ledger.cells(Tender, "id", state="submitted")]
    return Queue(requests, tenders, changes)


def own_work(office: Office, operator: Operator) -> frozenset[str]:
    """The ids of what waits, and needs someone other than this operator."""
    by_maker: dict[str, list[str]] = defaultdict(list)
    with office.desk.store.read(operator.name, office.desk.now) as ledger:
        for id_, maker in ledger.cells(Approval, "id", "requested_by", state="requested"):
            by_maker[maker].append(f"{Approval.prefix}{id_}")
        for id_, maker in ledger.cells(Tender, "id", "submitted_by", state="submitted"):
            by_maker[maker].append(f"{Tender.prefix}{id_}")
        own = (ids for maker, ids in by_maker.items() if is_own_work(office.desk, ledger, maker))
        return frozenset(label for ids in own for label in ids)


def request_cards(office: Office, operator: Operator, ids: Sequence[int]) -> list[Card]:
    with office.desk.read() as ledger:
        books = Books(office.desk, ledger)
        requests = [_listed(books, request) for request in ledger.all(Approval, id=ids, state="requested")]
    return _cards(office, operator, ConfirmRequests, requests)


def _listed(books: Books, request: Approval) -> Item:
    cents = worth_cents(books, request)
    item = _without_effects(request.label, request.requested_by, request.summary, cents)
    return item.model_copy(update={"lines": worth_explained(request, cents)})


def tender_cards(office: Office, operator: Operator, ids: Sequence[int]) -> list[Card]:
    with office.desk.read() as ledger:
        books = Books(office.desk, ledger)
        listed = [waiting_tender(books, row) for row in ledger.all(Tender, id=ids, state="submitted")]
    tenders = [
        _without_effects(tender.id, tender.by, tender.summary, to_cents(tender.value or Decimal()))
        for tender in listed
    ]
    return _cards(office, operator, ConfirmTenders, tenders)


def _cards(
    office: Office,
    operator: Operator,
    confirm: type[ConfirmRequests | ConfirmTenders],
    listed: Sequence[Item],
) -> list[Card]:
    """Only an operator who can approve something is shown its effects and its whole accounts."""
    reviewed = Review([], [], "")
    if listed and operator.may(confirm):
        reviewed = review(office, operator, confirm(ids=[item.id for item in listed]))
    with_effects = {item.id: item for item in reviewed.items}
    refusals = {refusal.id: refusal.for_a_page for refusal in reviewed.refused}
    with office.desk.store.read(operator.name, office.desk.now) as ledger:
        return [
            Card(
                with_effects.get(item.id, item),
                "" if item.id in with_effects else refusals.get(item.id, _FOR_A_CHECKER),
                is_own_work(office.desk, ledger, item.asked_by),
            )
            for item in listed
        ]


def fallback_cards(office: Office, operator: Operator) -> list[FallbackCard]:
    with office.desk.store.read(operator.name, office.desk.now) as ledger:
        books = Books(office.desk, ledger)
        proposed = ledger.all(Expiry, state="fallback_proposed")
        return [_fallback_card(books, books.of(expiry), operator) for expiry in proposed]


def _fallback_card(books: Books, book: Book, operator: Operator) -> FallbackCard:
    expiry, cents = book.expiry, expiry_cents(books, book.expiry)
    may_answer = operator.may(ConfirmFallback)
    why_not = lack_of_authority(books.ledger, "", lambda: cents) if may_answer else _FOR_A_CHECKER
    can_decline = not why_not  # declining needs no terms, so a missing price does not prevent it
    try:
        item = to_sign.fallback(books, book, Fallback.model_validate(fallbacks.proposal(book)), "")
    except DeliveryError as error:  # such as a price that the terms need, and that is not imported yet
        item = _without_effects(expiry.label, "", waiting_fallback(books, expiry).summary, cents)
        why_not = advise(error.message, error.advice)
    return FallbackCard(
        item, expiry.symbol, expiry.month, why_not, can_decline, fallbacks.is_too_late_to_wait(book)
    )


def _without_effects(label: str, maker: str, summary: str, cents: int) -> Item:
    return Item(id=label, asked_by=maker, summary=summary, value_cents=cents, facts="")


def review(office: Office, operator: Operator, request: Action[Any]) -> Review:
    """What this confirmation would approve, if it were given the review's digest."""
    desk = office.desk
    match request:
        case ConfirmRequests():
            asked = execute(office, ReviewRequests(ids=request.ids, everything=request.everything), operator)
            with desk.read() as ledger:
                return Review(to_sign.requests(ledger, asked.approvals), asked.refused, asked.digest)
        case ConfirmTenders():
            shown = execute(office, ReviewTenders(ids=request.ids, everything=request.everything), operator)
            with desk.read() as ledger:
                ledger.load_named(Tender, (tender.id for tender in shown.tenders))
                stored = [ledger.named(Tender, tender.id) for tender in shown.tenders]
                return Review(
                    to_sign.tenders(Books(desk, ledger), stored, shown.tenders), shown.refused, shown.digest
                )
        case ConfirmFallback():
            terms = execute(office, ReviewFallback(symbol=request.symbol, month=request.month), operator)
            with desk.read() as ledger:
                books = Books(desk, ledger)
                book = books.of(named_expiry(ledger, request.symbol.upper(), request.month))
                return Review([to_sign.fallback(books, book, terms, "")], [], terms.digest)
        case ConfirmChange():
            change = execute(office, ReviewChange(id=request.id), operator)
            with desk.read() as ledger:
                return Review(
                    [to_sign.change(changes.waiting(roster_of(ledger), change.id), change)], [], change.digest
                )
    raise TypeError(f"{request.action_name} is not a confirmation")
