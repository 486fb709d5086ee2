"""A second operator's word on what another has asked for."""

from delivery.blocks import total
from delivery.errors import BadInput, Refused
from delivery.money import from_cents
from workflows.actions.action import Permission, Step
from workflows.actions.advice import Advice, advise, parts_of
from workflows.actions.approvals import (
    ConfirmRequests,
    DeclineRequest,
    ListRequests,
    RequestDeclined,
    Requests,
    RequestsConfirmed,
    RequestShown,
    RequestsShown,
    ReviewRequests,
    Waiting,
)
from workflows.actions.decisions import ConfirmFallback
from workflows.actions.failure import NotAllowed
from workflows.actions.parts import Refusal
from workflows.actions.tenders import ConfirmTenders
from workflows.app import to_sign
from workflows.app.asking import after, as_next, request_of
from workflows.app.second_person import require_signature
from workflows.app.work import Work, check_unchanged, digest_of, perform
from workflows.desk import Seat
from workflows.desk.second_operator import is_own_work
from workflows.engine.approvals import checker, particulars
from workflows.engine.approvals.worth import expiry_cents, worth_cents
from workflows.engine.book import Books
from workflows.flags import Sentence
from workflows.store.tables import Approval, Expiry, Tender, Transfer
from workflows.words import count


@perform.register
def _list(request: ListRequests, work: Work) -> Requests:
    with work.reading() as books:
        approvals = books.ledger.all(
            Approval, state=Approval.machine.states if request.finished else "requested"
        )
        return Requests(
            approvals=list(map(request_of, approvals)),
            tenders=[waiting_tender(books, row) for row in books.ledger.all(Tender, state="submitted")],
            fallbacks=[
                waiting_fallback(books, expiry)
                for expiry in books.ledger.all(Expiry, state="fallback_proposed")
            ],
        )


def waiting_tender(books: Books, tender: Tender) -> Waiting:
    expiry, quantity = books[tender.expiry_id or 0].expiry, total(tender.blocks)
    return Waiting(
        id=tender.label,
        by=tender.submitted_by,
        summary=f"{tender.party} tenders {count(quantity, 'unit')} for {expiry.name}.",
        value=from_cents(quantity * expiry.price_cents),
        next=as_next(ConfirmTenders.step(ids=[tender.label])),
    )


def waiting_fallback(books: Books, expiry: Expiry) -> Waiting:
    return Waiting(
        id=expiry.label,
        by="run",
        summary=f"The registry cannot transfer, so a fallback is proposed for {expiry.name}.",
        value=from_cents(expiry_cents(books, expiry)),
        next=as_next(ConfirmFallback.step(symbol=expiry.symbol, month=expiry.month)),
    )


@perform.register
def _review(request: ReviewRequests, work: Work) -> RequestsShown:
    shown, refusals = _to_confirm(work.seat, request)
    return RequestsShown(approvals=shown, refused=_told(refusals), digest=digest_of(*shown))


@perform.register
def _confirm(request: ConfirmRequests, work: Work) -> RequestsConfirmed:
    with work.seat.together() as seat:
        shown, refusals = _to_confirm(seat, request)
        check_unchanged(request.digest, *shown)
        with seat.write() as ledger:
            require_signature(work, ledger, lambda: to_sign.requests(ledger, shown))
        decided = (
            checker.confirm(seat, [approval.id for approval in shown])
            if shown
            else checker.Decided([], [], {})
        )
    refusals |= decided.refusals
    is_alone = len(request.ids) == 1
    if is_alone and refusals:
        raise next(iter(refusals.values()))
    approved = list(map(request_of, decided.approved))
    return RequestsConfirmed(
        **(dict(approved[0]) if is_alone and approved else {}),
        approvals=approved,
        vouched=[draft.label for draft in decided.vouched],
        refused=_told(refusals),
        next=as_next(after(decided.approved)) if approved else None,
    )


def _to_confirm(
    seat: Seat, request: ReviewRequests | ConfirmRequests
) -> tuple[list[RequestShown], checker.Refusals]:
    if request.everything == bool(request.ids):
        every_one = ConfirmRequests.step(everything=True).only("you mean all of them")
        advice = advise("See them:", ListRequests.step(), every_one)
        raise BadInput("Either name the requests, or ask for all of them.", advice)
    with seat.read() as ledger:
        ready, refusals = checker.review(Books(seat.desk, ledger), request.ids)
    effects, impossible = checker.effects_of(seat, ready)
    with seat.read() as ledger:
        books = Books(seat.desk, ledger)
        ledger.load_named(Transfer, (approval.subject for approval in ready))
        shown = [
            _shown(books, approval, effects.get(approval.label, []))
            for approval in ready
            if approval.label not in impossible
        ]
    return shown, refusals | impossible


def _shown(books: Books, approval: Approval, effects: list[str]) -> RequestShown:
    return RequestShown(
        **dict(request_of(approval)),
        effects=effects,
        value=from_cents(worth_cents(books, approval)),
        compared=particulars.compared(books, approval),
        wires=particulars.wires(books, approval),
    )


def _told(refusals: checker.Refusals) -> list[Refusal]:
    return [_refusal(label, error) for label, error in refusals.items()]


def _refusal(label: str, error: Refused) -> Refusal:
    why = f"{error.message} {error.advice}".strip()
    if not isinstance(error.advice, Advice | Sentence):
        return Refusal(id=label, why=why)
    advice = [as_next(part) if isinstance(part, Step) else part for part in parts_of(error.advice)]
    return Refusal(id=label, why=why, in_brief=error.message, advice=advice)


@perform.register
def _decline(request: DeclineRequest, work: Work) -> RequestDeclined:
    with work.changing() as books:
        maker = books.ledger.named(Approval, request.id).requested_by
        is_own = is_own_work(work.desk, books.ledger, maker)
        if Permission.CHECK not in work.operator.permissions and not is_own:
            raise NotAllowed(f"{maker} asked for that, so only a checker can decline it.", "Ask a checker.")
        approval = checker.decline(books, request.id, request.reason)
    return RequestDeclined(**dict(request_of(approval)), taken_back=is_own)
