"""What takes a person's say-so: a second operator's approvals, fallbacks and the exchange's decisions."""

from collections.abc import Iterator, Sequence
from typing import Any

from workflows.actions.action import Action
from workflows.actions.approvals import (
    ConfirmRequests,
    DeclineRequest,
    ListRequests,
    RequestDeclined,
    Requests,
    RequestsConfirmed,
    ReviewRequests,
)
from workflows.actions.decisions import (
    ConfirmFallback,
    DeclineFallback,
    ExtendDeadline,
    FallbackDeclined,
    ReviewFallback,
    RollPositions,
    SettleInCash,
)
from workflows.actions.parts import Asked, Rehearsed, WireToSign
from workflows.actions.rules import Fallback, QuoteFallback
from workflows.cli import output
from workflows.cli.output import usd
from workflows.cli.presenting import Clerk, describes, prepares
from workflows.words import some


@describes(ListRequests, "approval list")
def _requests(_: ListRequests, waiting: Requests) -> Iterator[str]:
    rows = [
        (approval.id, approval.state, approval.requested_by, approval.summary)
        for approval in waiting.approvals
    ]
    others = [*waiting.tenders, *waiting.fallbacks]
    if rows:
        yield from output.table(("ID", "STATE", "BY", "REQUEST"), rows)
    elif not others:
        yield "Nothing waits."
    if others:
        yield from [""] if rows else []
        yield "Each of these is approved with its own command:"
    for request in others:
        yield output.prose(
            f"{request.id}  {request.summary} Worth {usd(request.value)}, from {request.by}.", 2, hang=2
        )
        yield output.command(request.next.command, 4)


@prepares(ConfirmRequests)
def _show_requests(request: ConfirmRequests, clerk: Clerk) -> ConfirmRequests:
    shown = clerk.execute(ReviewRequests(ids=request.ids, everything=request.everything))
    for approval in shown.approvals:
        output.say([output.prose(f"{approval.id}  {approval.requested_by} asks: {approval.summary}", hang=2)])
        output.say(_effects([*approval.effects, *map(_destination, approval.wires)]))
    if ready := shown.approvals:
        clerk.ask(f"Approve {ready[0].id if len(ready) == 1 else f'all {len(ready):,}'}?")
    return request.model_copy(update={"digest": shown.digest})


@describes(ConfirmRequests, "approval confirm A1", "approval confirm A1 A2", "approval confirm --all")
def _confirmed(_: ConfirmRequests, decided: RequestsConfirmed) -> Iterator[str]:
    yield from (f"{refusal.id} is not approved. {refusal.why}" for refusal in decided.refused)
    if decided.vouched:
        yield (
            f"You have vouched for {some(decided.vouched, 10)}, drafted from the inbox. "
            "One more operator must now run: delivery approval confirm --all"
        )
    if decided.next:
        approved = decided.approvals
        what = f"{approved[0].id} is" if len(approved) == 1 else f"{len(approved):,} requests are"
        yield f"{what} approved. Next: {decided.next.command}"
    elif not decided.vouched:
        yield (
            "Nothing was approved."
            if decided.refused
            else "Nothing was approved, because no request waits. "
            "A tender or a fallback may still wait, since those have their own commands. "
            "See them with: delivery approval list"
        )


@describes(DeclineRequest, "approval decline A1 --reason 'wrong number'")
def _declined(_: DeclineRequest, declined: RequestDeclined) -> Iterator[str]:
    outcome = "taken back" if declined.taken_back else "declined"
    yield f"{declined.id} is {outcome}. See what needs you: delivery status"


@describes(
    QuoteFallback,
    "fallback quote CAL 2012-12 --price 14.50 --rate-percent 0.16",
    "fallback quote CAN 2015-12 --price 13 --cpi-percent 1.5,1.6",
)
def _quoted(_: QuoteFallback, fallback: Fallback) -> list[str]:
    return [fallback.sentence, *fallback.assumed]


@prepares(ConfirmFallback)
def _show_fallback(request: ConfirmFallback, clerk: Clerk) -> ConfirmFallback:
    shown = clerk.execute(ReviewFallback(symbol=request.symbol, month=request.month))
    output.say([shown.sentence, *shown.assumed])
    clerk.ask(f"End every obligation of {shown.expiry} this way?")
    return request.model_copy(update={"digest": shown.digest})


@describes(ConfirmFallback, "fallback confirm CAL 2012-12 --reason 'registry not operational'")
def _fallback_confirmed(_: ConfirmFallback, __: Fallback) -> Iterator[str]:
    yield "Approved. Next: delivery run"


@describes(DeclineFallback, "fallback decline CAL 2012-12 --reason 'it reopens tomorrow'")
def _fallback_declined(_: DeclineFallback, declined: FallbackDeclined) -> Iterator[str]:
    yield declined.told


@describes(SettleInCash, "decision cash RJ6 2026-01 --price 21.00 --reason 'notice 12'")
@describes(RollPositions, "decision roll RJ6 2026-01 --rate-percent 3.5 --reason 'notice 12'")
@describes(ExtendDeadline, "decision extend RJ6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason 'notice 12'")
def describe_asked(_: Action[Any], asked: Asked) -> Iterator[str]:
    yield asked.told


def describe_rehearsed(_: Action[Any], request: Rehearsed) -> Iterator[str]:
    waits = request.state == "requested"
    yield from request.notes
    yield f"{request.id} {request.state}: {request.summary}"
    if waits and request.effects:
        yield output.prose("Once it is approved:", 2)
    yield from _effects(request.effects)
    yield f"{'A second operator must now run' if waits else 'Next'}: {request.next.command}"


def _effects(effects: Sequence[str]) -> Iterator[str]:
    yield from (output.prose(effect, 4, hang=2) for effect in effects)


def _destination(wire: WireToSign) -> str:
    further = f", for further credit to {wire.further_credit}" if wire.further_credit else ""
    return f"{usd(wire.amount)} goes to {wire.name}, account {wire.bank_account} at {wire.routing}{further}."
