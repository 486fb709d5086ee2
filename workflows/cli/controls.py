"""Checks on the desk: before expiry, against the registries, and of its own record."""

from collections.abc import Iterator

from workflows.actions.controls import CheckReadiness, Readiness, Reconcile, Reconciled, Verified, VerifyAudit
from workflows.cli import output
from workflows.cli.presenting import describes
from workflows.words import count


@describes(CheckReadiness, "readiness", "readiness --month 2026-01 --party ALDER")
def _readiness(_: CheckReadiness, readiness: Readiness) -> Iterator[str]:
    headings = "PARTY", "EXPIRY", "SIDE", "LOTS OPEN", "HELD ELIGIBLE", "SHORT"
    rows = [
        (
            party,
            f"{row.symbol} {row.month}",
            row.side,
            row.lots,
            row.eligible_lots,
            row.short_lots or None,
        )
        for party, row in zip(output.parties(readiness.parties), readiness.parties, strict=True)
    ]
    yield from output.table(headings, rows) if rows else ["No positions are still to deliver."]
    for problem in readiness.problems:
        yield output.prose(f"{problem.symbol} {problem.month}: {problem.text}", 0, "yellow", hang=2)
    yield from readiness.notes
    yield output.prose("Ready." if readiness.ready else "Not ready.", style="bold")


@describes(
    Reconcile,
    "reconcile",
    "reconcile camd holdings.csv --as-of 2026-02-02T09:00-05:00",
    "reconcile camd transactions.csv",
)
def _reconciled(_: Reconcile, reconciled: Reconciled) -> Iterator[str]:
    for checked in reconciled.registries:
        breaks = [difference for difference in reconciled.breaks if difference.registry == checked.registry]
        yield output.prose(checked.summary, style="red" if breaks else "", hang=2)
        yield from (output.prose(difference.text, 2, hang=2) for difference in breaks)
        yield from (output.prose(note, 2, "dim", hang=2) for note in checked.notes)
    if not reconciled.registries:
        yield "The desk has no registry account yet, so there is nothing to reconcile."


@describes(VerifyAudit, "audit verify", "audit verify --head HASH", "audit verify --pack pack.zip")
def _verified(request: VerifyAudit, verified: Verified) -> Iterator[str]:
    yield from verified.breaks
    if request.pack:
        yield from _pack_checked(verified)
        return
    if verified.ok:
        yield f"All {verified.events:,} events are intact, and every row agrees with them."
        yield from _signatures(verified)
    else:
        yield "The record has been altered."
    yield output.command(f"Head: {verified.head}")


def _signatures(verified: Verified) -> Iterator[str]:
    if verified.unsigned:
        yield f"Every approval made with sign-in on is signed, in {count(verified.signatures, 'signature')}."
        yield "These were done at the server's machine, so nobody signed them. Check that each was meant:"
        yield from (output.prose(text, 2, hang=2) for text in verified.unsigned)


def _pack_checked(verified: Verified) -> Iterator[str]:
    if not (pack := verified.pack):
        yield "The pack does not pass. Do not rely on it: ask the desk for another."
        return
    yield (
        f"The pack of {pack.month} from desk {pack.desk} is intact: "
        f"{pack.files:,} files and {verified.events:,} events."
    )
    if pack.sandbox:
        yield output.prose(
            "It is a sandbox's. No real unit moved, and its times and operators can be made up.",
            style="yellow",
        )
    yield from pack.notes
    yield from _signatures(verified)
    for heading, sentences in ("This shows:", pack.proves), ("It does not show:", pack.does_not_prove):
        yield output.prose(heading, style="bold")
        yield from (output.prose(f"- {sentence}", 2, hang=2) for sentence in sentences)
    yield output.command(f"Fingerprint: {pack.fingerprint}")
    yield output.command(f"Head, of events {pack.first_event} to {pack.last_event}: {verified.head}")
