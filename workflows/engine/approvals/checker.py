"""What the second operator does: confirm requests, or decline one."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from delivery.errors import BadInput, Refused
from workflows.actions.advice import advise
from workflows.actions.approvals import ListRequests
from workflows.actions.views import ShowStatus
from workflows.desk import Seat
from workflows.desk.second_operator import INBOX, is_own_work, is_required, lack_of_authority
from workflows.engine.approvals import consequences, effects, money, requests
from workflows.engine.approvals.worth import worth_cents
from workflows.engine.book import Books
from workflows.engine.payments import details
from workflows.engine.payments.matching import Matcher
from workflows.machines import OUTCOMES
from workflows.store.tables import Approval, Transfer

Refusals = dict[str, Refused]  # by request

_CONFIRMED_TOGETHER = "match", details.KIND  # these kinds never refuse once they have changed something


class Decided(NamedTuple):
    approved: list[Approval]
    vouched: list[Approval]  # drafts from the inbox, which are now this operator's requests
    refusals: Refusals


def review(books: Books, labels: Sequence[str]) -> tuple[list[Approval], Refusals]:
    """The requests that this operator may confirm, and why each other request may not be confirmed.

    With no labels, every request that waits is looked at.
    """
    books.ledger.load_named(Approval, labels)
    named = dict.fromkeys(books.ledger.named(Approval, label) for label in labels)
    asked = list(named) if labels else books.ledger.all(Approval, state="requested")
    books.ledger.load_named(Transfer, (approval.subject for approval in asked))
    refusals = {
        approval.label: why
        for approval in asked
        if (why := _not_waiting(approval) or _own_work(books, approval) or _beyond_authority(books, approval))
    }
    return [approval for approval in asked if approval.label not in refusals], refusals


def effects_of(seat: Seat, asked: Sequence[Approval]) -> tuple[dict[str, list[str]], Refusals]:
    """What each correction would do as things stand, and the refusal of the first if it is impossible.

    A later correction that is impossible now may become possible once the requests before it are confirmed.
    """
    matches = [approval for approval in asked if approval.kind == "match"]
    effects_told, impossible = effects.of_matches(seat, matches) if matches else ({}, {})
    for approval in asked:
        if approval.kind != "match" and approval.kind in (*requests.standing_alone(), "resolve", "extend"):
            try:
                effects_told[approval.label] = effects.of_request(seat, approval)
            except (Refused, BadInput) as error:
                impossible[approval.label] = Refused(error.message, error.advice)
    for label, refusal in impossible.items():
        effects_told[label] = [f"As things stand it would be refused. {refusal.message}"]
    first = asked[0].label if asked else ""
    return effects_told, {first: impossible[first]} if first in impossible else {}


def confirm(seat: Seat, labels: Sequence[str]) -> Decided:
    """Confirm these requests. A request that is refused leaves the others standing."""
    asked, vouched, refusals = _confirm_all_but_corrections(seat, labels)
    decided = {approval.label: approval for approval in asked}
    alone = (
        approval
        for approval in asked
        if approval.kind in requests.standing_alone() and approval.label not in refusals
    )
    for kind, of_one_kind in groupby(alone, key=lambda approval: approval.kind):
        if kind in _CONFIRMED_TOGETHER:
            decided |= _confirm_together(seat, [approval.label for approval in of_one_kind], refusals)
            continue
        for approval in of_one_kind:
            try:
                decided[approval.label] = _confirm_correction(seat, approval.label)
            except (Refused, BadInput) as error:
                refusals[approval.label] = Refused(error.message, error.advice)
    return Decided(
        [approval for label, approval in decided.items() if label not in refusals], vouched, refusals
    )


def _confirm_together(seat: Seat, labels: Sequence[str], refusals: Refusals) -> dict[str, Approval]:
    """Confirm requests in one unit of work, so that the accounts are settled only once."""
    with seat.write() as ledger:
        asked = [ledger.named(Approval, label) for label in labels]
        matcher = Matcher(Books(seat.desk, ledger))
        for approval in asked:
            try:
                if refusal := _not_waiting(approval):
                    raise refusal
                if approval.kind == "match":
                    effect = money.prepare_match(matcher, approval)
                else:
                    effect = requests.prepare(matcher.books, approval)
            except (Refused, BadInput) as error:
                refusals[approval.label] = Refused(error.message, error.advice)
            else:
                requests.grant(matcher.books, approval, effect)
        consequences.draw(Books(seat.desk, ledger), maker=asked[-1].requested_by)
        return {approval.label: approval for approval in asked}


def _confirm_correction(seat: Seat, label: str) -> Approval:
    with seat.write() as ledger:
        approval = ledger.named(Approval, label)
        books = Books(seat.desk, ledger)
        if refusal := _not_waiting(approval):
            raise refusal
        requests.grant(books, approval, requests.prepare(books, approval))
        consequences.draw(Books(seat.desk, ledger), maker=approval.requested_by)
        return approval


def _confirm_all_but_corrections(seat: Seat, labels: Sequence[str]) -> Decided:
    """Confirm the requests that can share a unit of work. Outcomes go first, since they limit the others.

    The result's `approved` also lists the corrections, which the caller has yet to confirm.
    """
    with seat.write() as ledger:
        books = Books(seat.desk, ledger)
        asked, refusals = review(books, labels)
        vouched = [approval for approval in asked if _needs_vouching(books, approval)]
        asked = [approval for approval in asked if not _needs_vouching(books, approval)]
        for approval in vouched:
            _vouch(books, approval)
        outcomes = [approval for approval in asked if approval.kind in OUTCOMES]
        # The outcomes of open transfers go before any correction of a finished transfer.
        outcomes.sort(
            key=lambda approval: ledger.named(Transfer, approval.subject).state in ("recorded", "cancelled")
        )
        for approval in outcomes:
            _grant(books, approval, refusals)
        if outcomes:
            consequences.draw(books, maker=outcomes[-1].requested_by)
        others = [
            approval for approval in asked if approval.kind not in (*OUTCOMES, *requests.standing_alone())
        ]
        for approval in others:
            _grant(Books(seat.desk, ledger), approval, refusals)
        if others:
            consequences.draw(Books(seat.desk, ledger), maker=others[-1].requested_by)
        return Decided(asked, vouched, refusals)


def _needs_vouching(books: Books, approval: Approval) -> bool:
    """Whether the inbox, and no person, imported the file behind a draft. Two people must then agree."""
    return approval.requested_by == INBOX and is_required(books.desk, books.ledger)


def _vouch(books: Books, approval: Approval) -> None:
    approval.requested_by = books.ledger.actor
    text = f"{approval.requested_by} vouches for this draft from the inbox. Another operator must approve it."
    books.ledger.note(approval, "vouch", text, facts=approval.facts())


def decline(books: Books, label: str, reason: str) -> Approval:
    approval = books.ledger.named(Approval, label)
    if refusal := _not_waiting(approval):
        raise refusal
    books.ledger.move(approval, "decline", f"Declined: {reason}")
    return approval


def _grant(books: Books, approval: Approval, refusals: Refusals) -> None:
    if refusal := _not_waiting(approval):
        refusals[approval.label] = refusal
        return
    try:
        effect = requests.prepare(books, approval)
    except Refused as error:
        refusals[approval.label] = error
    else:
        requests.grant(books, approval, effect)


def _not_waiting(approval: Approval) -> Refused | None:
    if approval.state == "requested":
        return None
    if approval.state == "lapsed":
        return Refused(
            f"{approval.label} has lapsed, because the facts changed after it was asked for.",
            advise(
                "It was not carried out. If it is still needed, ask for it again. See how things stand:",
                ShowStatus.step(),
            ),
        )
    return Refused(
        f"{approval.label} is already {approval.state}.", advise("See what waits:", ListRequests.step())
    )


def _own_work(books: Books, approval: Approval) -> Refused | None:
    operator = books.ledger.actor
    if not is_own_work(books.desk, books.ledger, approval.requested_by):
        return None
    if books.ledger.latest(approval.label, "vouch"):
        did = "vouched for"
    else:
        did = "imported the export behind" if requests.is_draft(approval) else "asked for"
    return Refused(f"You ({operator}) {did} {approval.label}.", "A second operator must approve it.")


def _beyond_authority(books: Books, approval: Approval) -> Refused | None:
    why = lack_of_authority(books.ledger, approval.requested_by, lambda: worth_cents(books, approval))
    return Refused(why) if why else None
