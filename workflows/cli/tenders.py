"""`delivery tender`."""

from collections.abc import Iterator, Sequence
from typing import Any

from workflows.actions.action import Action
from workflows.actions.parts import Standing
from workflows.actions.tenders import (
    ConfirmTenders,
    ListTenders,
    Proposed,
    ProposeTenders,
    RejectTender,
    ReviewTenders,
    ShowTender,
    Submitted,
    SubmitTenders,
    Tender,
    Tenders,
    TendersConfirmed,
    TenderStory,
    WithdrawTender,
)
from workflows.cli import output
from workflows.cli.output import usd
from workflows.cli.presenting import Clerk, describes, prepares
from workflows.cli.views import block_table, describe_events
from workflows.words import count, registry_called, some

_MOST_OBJECTIONS = 10


@describes(ProposeTenders, "tender propose --all", "tender propose ALDER --policy fewest-blocks")
@describes(
    SubmitTenders,
    "tender submit tenders.csv",
    "tender submit blocks.csv --party ALDER --symbol CB6 --month 2026-12",
)
def _submitted(request: Action[Any], submitted: Submitted) -> Iterator[str]:
    if isinstance(request, ProposeTenders) and isinstance(submitted, Proposed) and request.dry_run:
        yield from _proposal(submitted)
        return
    yield from _table(submitted.tenders)
    for tender in submitted.tenders:
        yield from (
            output.prose(f"{tender.id} {remark}", hang=2) for remark in _remarks(tender, _MOST_OBJECTIONS)
        )
    yield from submitted.notes
    if step := submitted.next:
        yield f"{'Next, a second operator runs' if step.when else 'Next'}: {step.command}"


def _proposal(proposed: Proposed) -> Iterator[str]:
    for tender in proposed.tenders:
        yield output.prose(f"{tender.party} would tender for {tender.symbol} {tender.month}:", style="bold")
        yield from block_table(tender.blocks)
    if rows := [
        (passed.party, passed.symbol, passed.quantity, passed.units, passed.sentence)
        for passed in proposed.passed_over
    ]:
        yield output.prose("These would be left:", style="bold")
        yield from output.table(("PARTY", "FOR", "QUANTITY", "UNITS", "WHY"), rows, 2)
    yield from proposed.notes
    yield "Nothing was submitted. To submit these, leave out --dry-run."


@prepares(ConfirmTenders)
def _show_tenders(request: ConfirmTenders, clerk: Clerk) -> ConfirmTenders:
    shown = clerk.execute(ReviewTenders(ids=request.ids, everything=request.everything))
    if shown.tenders:
        if not (clerk.agrees and output.wants_json()):
            output.say(line for tender in shown.tenders for line in (*_in_full(tender), ""))
        what = f"{count(len(shown.tenders), 'tender')} worth {usd(shown.value)}"
        clerk.ask(f"Approve {what}? Transfers cannot be recalled.")
    return request.model_copy(update={"digest": shown.digest})


@describes(ConfirmTenders, "tender confirm T1 T2", "tender confirm --all --yes")
def _confirmed(_: ConfirmTenders, confirmed: TendersConfirmed) -> Iterator[str]:
    yield from (f"{refusal.id} is not approved. {refusal.why}" for refusal in confirmed.refused)
    then = " Next: delivery run" if confirmed.tenders else ""
    yield f"Approved {count(len(confirmed.tenders), 'tender')}.{then}"


@describes(ListTenders, "tender list --state submitted", "tender list --party ALDER --all")
def _listed(_: ListTenders, listed: Tenders) -> Sequence[str]:
    return _table(listed.tenders)


@describes(ShowTender, "tender show T1")
def _story(_: ShowTender, tender: TenderStory) -> list[str]:
    return [*_in_full(tender), "", *describe_events(tender.events)]


@describes(WithdrawTender, "tender withdraw T1")
@describes(RejectTender, "tender reject T1 --reason 'not what the seller notified'")
def _ended(request: Action[Any], tender: Standing) -> Iterator[str]:
    yield f"{tender.id} is {'rejected' if isinstance(request, RejectTender) else 'withdrawn'}."


def _table(tenders: Sequence[Tender]) -> Sequence[str]:
    headings = "ID", "PARTY", "EXPIRY", "QUANTITY", "VALUE", "STATE"
    rows = [
        (
            tender.id,
            party,
            f"{tender.symbol} {tender.month}",
            tender.quantity,
            usd(tender.value),
            tender.state,
        )
        for party, tender in zip(output.parties(tenders), tenders, strict=True)
    ]
    return output.table(headings, rows) if rows else ["No tenders."]


def _in_full(tender: Tender) -> Iterator[str]:
    yield output.prose(
        f"{tender.id}  {tender.party}  {tender.symbol} {tender.month}  {tender.state}",
        style="bold",
    )
    worth = f", worth {usd(tender.value)}" if tender.value is not None else ""
    places = () if tender.sources else tender.accounts.items()
    source = "".join(f", from {registry_called(registry)} account {account}" for registry, account in places)
    source += f", to {tender.broker}" if tender.broker else ""
    yield output.prose(f"{tender.quantity:,}{worth}{source}. Submitted by {tender.submitted_by}.", 2)
    if tender.sources:
        rows = [
            (block.quantity, block.units, source)
            for block, source in zip(tender.blocks, tender.sources, strict=True)
        ]
        yield from output.table(("QUANTITY", "UNITS", "FROM ACCOUNT"), rows, 2)
    else:
        yield from block_table(tender.blocks)
    yield from (output.prose(remark, 2, hang=2) for remark in _remarks(tender))


def _remarks(tender: Tender, most: int | None = None) -> Iterator[str]:
    yield from (
        f"refused, {objection.reason}: {objection.sentence}" for objection in tender.objections[:most]
    )
    if most and len(tender.objections) > most:
        yield f"has {len(tender.objections) - most:,} more objections: {ShowTender.step(id=tender.id)}"
    if tender.claims:
        yield (
            f"claims {some(tender.claims)}: units that {tender.party} sent before the last trading day. "
            "Once the tender is approved, they can count as this delivery."
        )
    yield from (f"note: {warning}" for warning in tender.warnings)
