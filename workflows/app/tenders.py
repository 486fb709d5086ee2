"""What sellers deliver: submitting it, and a second operator's word on it."""

from collections.abc import Iterator, Mapping, Sequence

from delivery.errors import BadInput
from delivery.money import from_cents
from workflows.actions.action import NextStep, Step
from workflows.actions.advice import advise
from workflows.actions.parts import Refusal, Standing
from workflows.actions.tenders import (
    ConfirmTenders,
    ListTenders,
    PassedOver,
    Proposed,
    ProposeTenders,
    RejectTender,
    ReviewTenders,
    Shortage,
    ShowTender,
    Submitted,
    SubmitTenders,
    Tender,
    Tenders,
    TendersConfirmed,
    TendersShown,
    TenderStory,
    WithdrawTender,
)
from workflows.app import to_sign
from workflows.app.asking import as_next
from workflows.app.keeping import Incoming, KeepingSeat
from workflows.app.narrowing import narrowed
from workflows.app.office import Office
from workflows.app.second_person import require_signature
from workflows.app.work import Work, check_unchanged, digest_of, perform
from workflows.desk import inbox_refusals
from workflows.desk.second_operator import is_required
from workflows.engine.approvals import limits
from workflows.engine.book import Books
from workflows.engine.tenders import claims, proposals, submission, withdrawal
from workflows.engine.tenders.passed_over import Left, passed_over
from workflows.flags import Flag, Sentence
from workflows.intake.block_files import read_tenders
from workflows.intake.table.broker_column import NAME_THE_BROKER, BrokerColumn
from workflows.reports import listings, progress, story
from workflows.store import tables
from workflows.words import block_json


@perform.register
def _submit(request: SubmitTenders, work: Work) -> Submitted:
    sole, party = work.desk.settings.sole_party, request.party
    if sole and party.casefold() not in ("", sole.casefold()):
        raise BadInput(
            f"The party {party} is not {sole}, whose desk this is.",
            Sentence("Leave out ", Flag("party"), "."),
        )
    brokers = BrokerColumn(work.desk.settings.brokers, work.broker(request.broker))
    parsed = read_tenders(
        work.path_of(request.file), work.desk.rulebook, sole or party, request.symbol, request.month, brokers
    )
    incoming = Incoming(work.path_of(request.file), "tenders", parsed.digest)
    stored = submission.submit_file(
        KeepingSeat(work.desk, work.seat.operator, incoming, guard=work.seat.guard), parsed, request.cover
    )
    with work.changing() as books:
        inbox_refusals.clear_if_refused(books.ledger, parsed.digest)
        notes = [*parsed.notes, *_above_every_limit(books, stored)]
        lacks_a_broker = any(tender.state == "refused" and not tender.broker for tender in stored)
        if lacks_a_broker and len(work.desk.settings.brokers) > 1:
            notes.append(NAME_THE_BROKER)
        return Submitted(tenders=_listed(books, stored), notes=notes, next=_confirming(books, stored))


@perform.register
def _propose(request: ProposeTenders, work: Work) -> Proposed:
    parties = request.parties
    if request.everyone == bool(parties) and (parties or not work.desk.settings.is_firm):
        raise BadInput(
            "Either name the sellers, or ask for all of them.",
            advise("For all:", ProposeTenders.step(everyone=True)),
        )
    seat = work.seat.rehearsing() if request.dry_run else work.seat
    stored, shortages = proposals.propose(seat, request.policy, parties, request.cover)
    notes = [shortage.sentence for shortage in shortages]
    if not (stored or notes):
        why = "is known to be short" if request.cover and not parties else "has any left to tender"
        notes = [f"No seller {why}. A tender that will not be delivered must first be withdrawn."]
    with work.reading() as books:
        proposed = Proposed(
            tenders=_listed(books, stored),
            shortages=[Shortage(**shortage._asdict()) for shortage in shortages],
            notes=[*notes, *_above_every_limit(books, stored)],
            next=None if request.dry_run else _confirming(books, stored),
        )
    if request.dry_run:
        proposed.passed_over = list(map(_left, passed_over(work.desk, parties, stored, request.cover)))
    return proposed


def _left(left: Left) -> PassedOver:
    expiry = left.owed.book.expiry
    whose = {"party": left.owed.party, "symbol": expiry.symbol, "month": expiry.month}
    return PassedOver.model_validate(
        block_json(left.block) | whose | {"reason": left.reason, "sentence": left.sentence}
    )


def _above_every_limit(books: Books, stored: Sequence[tables.Tender]) -> Iterator[str]:
    for tender in (stored_tender for stored_tender in stored if stored_tender.state == "submitted"):
        if why := limits.of_tender(books, tender):
            yield f"{tender.label}: {why}"


def _confirming(books: Books, stored: Sequence[tables.Tender]) -> NextStep | None:
    if all(tender.state != "submitted" for tender in stored):
        return None
    step = ConfirmTenders.step(everything=True)
    is_needed = is_required(books.desk, books.ledger)
    return as_next(step.only("you are a second operator") if is_needed else step)


@perform.register
def _list(request: ListTenders, work: Work) -> Tenders:
    with work.reading() as books:
        found = _listed(
            books, listings.tenders(books.ledger, request.state, request.finished or bool(request.month))
        )
    return Tenders(tenders=narrowed(found, party=request.party, symbol=request.symbol, month=request.month))


@perform.register
def _show(request: ShowTender, work: Work) -> TenderStory:
    with work.reading() as books:
        tender = books.ledger.named(tables.Tender, request.id)
        (found,) = listings.tenders_json(books.ledger, [tender])
        return TenderStory.model_validate(
            found | {"events": story.events(work.desk, books.ledger, tender.label)}
        )


@perform.register
def _review(request: ReviewTenders, work: Work) -> TendersShown:
    with work.reading() as books:
        ready, refused = _to_confirm(books, request)
        shown = _shown(books, ready)
        value = from_cents(listings.value_cents(books.ledger, ready))
    return TendersShown(tenders=shown, refused=refused, value=value, digest=digest_of(*shown))


@perform.register
def _confirm(request: ConfirmTenders, work: Work) -> TendersConfirmed:
    with work.changing() as books:
        ready, refused = _to_confirm(books, request)
        shown = _shown(books, ready)
        check_unchanged(request.digest, *shown)
        require_signature(work, books.ledger, lambda: to_sign.tenders(books, ready, shown))
        submission.confirm(books, ready)
    for tender in shown:
        tender.state = "confirmed"
    return TendersConfirmed(tenders=shown, refused=refused)


def _shown(books: Books, ready: Sequence[tables.Tender]) -> list[Tender]:
    """The tenders, each with the movements that confirming it would claim."""
    shown = _listed(books, ready)
    claimed = claims.claims_of(books, ready)
    for tender in shown:
        tender.claims = [movement.label for movement in claimed[tender.id]]
    return shown


def _to_confirm(
    books: Books, request: ReviewTenders | ConfirmTenders
) -> tuple[list[tables.Tender], list[Refusal]]:
    if request.everything == bool(request.ids):
        advice = advise(
            "See them:",
            ListTenders.step(state="submitted"),
            ConfirmTenders.step(everything=True).only("you mean all of them"),
        )
        raise BadInput("Either name the tenders, or ask for all of them.", advice)
    ready, refusals = submission.review(books, request.ids)
    return ready, [Refusal(id=label, why=why) for label, why in refusals.items()]


@perform.register
def _reject(request: RejectTender, work: Work) -> Standing:
    with work.changing() as books:
        tender = submission.reject(books, request.id, request.reason)
    return Standing(id=tender.label, state=tender.state)


@perform.register
def _withdraw(request: WithdrawTender, work: Work) -> Standing:
    with work.changing() as books:
        tender = withdrawal.withdraw(books, request.id)
    return Standing(id=tender.label, state=tender.state)


def ways_to_withdraw(office: Office, progress_by_id: Mapping[str, str]) -> dict[str, Step]:
    """For a page: the step that works, for each of these tenders that is shown as unfinished and has one."""
    labels = [label for label, stage in progress_by_id.items() if stage in progress.UNFINISHED]
    with office.desk.read() as ledger:
        books = Books(office.desk, ledger)
        ledger.load_named(tables.Tender, labels)
        ways = {
            label: withdrawal.way_to_withdraw(books, ledger.named(tables.Tender, label)) for label in labels
        }
    return {label: step for label, step in ways.items() if step}


def _listed(books: Books, tenders: Sequence[tables.Tender]) -> list[Tender]:
    return list(map(Tender.model_validate, listings.tenders_json(books.ledger, tenders)))
