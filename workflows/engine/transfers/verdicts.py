"""What a comparison shows of one transfer: an outcome where that is plain, and a dispute where it differs."""

from typing import NamedTuple

from delivery.blocks import total
from delivery.matching import Finding, Share
from delivery.statements import Row
from registries.profiles import day_of
from workflows.engine.book.hold import Cause
from workflows.engine.transfers.outcomes import KEYED_AFTER_ALL, Disagreement, Outcome
from workflows.engine.transfers.statements import Comparison
from workflows.store.tables import Transfer
from workflows.words import registry_called, some


class Verdict(NamedTuple):
    outcome: Outcome | None = None  # what the books should say, and do not
    dispute: Disagreement | None = None
    rows: tuple[Row, ...] = ()  # the rows that show the transfer
    is_late: bool = False  # its units came after the cut-off, and are set aside

    @property
    def registry_status(self) -> str:
        """The transfer's status by these rows. It is pending while any of the rows is."""
        statuses = {row.status for row in self.rows}
        if "pending" in statuses:
            return "pending"
        if "completed" in statuses:
            return "recorded"
        return "refused" if "failed" in statuses else ""


def verdict_on(comparison: Comparison, transfer: Transfer) -> Verdict:
    if (finding := comparison.matching.findings.get(transfer.label)) is None:
        return Verdict()
    if shown := [
        row
        for row in finding.candidates
        if row.status != "failed" or _may_have_failed_as(comparison, transfer, row)
    ]:
        rows = some(f"{row.number} ({total(row.blocks):,}, {row.status})" for row in shown)
        text = (
            f"{registry_called(comparison.registry)} shows {rows}, which could be this transfer or another."
        )
        return Verdict(dispute=Disagreement(Cause.ROW_FITS_SEVERAL, text))
    stance = comparison.entries[transfer.label].stance
    if stance == "open":
        return _of_open(comparison, transfer, finding)
    if stance == "moved":
        return _of_moved(comparison, transfer, finding)
    return _of_given_up(comparison, transfer, finding)


def _may_have_failed_as(comparison: Comparison, transfer: Transfer, row: Row) -> bool:
    """Whether a failed row can be this transfer's. A failure from before its sheet is an earlier sheet's."""
    if transfer.state != "pending":
        return False
    issued = transfer.claimed_at
    if not issued:
        return True
    return row.day >= day_of(issued) and comparison.transactions[row.key].first_shown >= issued


def _of_open(comparison: Comparison, transfer: Transfer, finding: Finding) -> Verdict:
    """The verdict on a transfer whose outcome nobody has reported."""
    completed, pending = finding.having("completed"), finding.having("pending")
    failed = [] if completed or pending else finding.having("failed")
    failed = [share for share in failed if _may_have_failed_as(comparison, transfer, share.row)]
    rows = tuple(share.row for share in (*completed, *pending, *failed))
    if completed and (not finding.unmoved or transfer.state == "awaited"):
        return Verdict(Outcome.shown_by(completed, transfer), rows=rows)
    if not rows and (late := comparison.set_aside_as_late(transfer)):
        reason = f"it was pending at the cut-off, and its units came on {late.day} as {late.number}"
        return Verdict(Outcome("withdrawn", reason=reason), is_late=True)
    # Each outcome below leads to keying again, which an export older than the last report cannot justify.
    if (pending and not completed) or not comparison.is_newer_than_report(transfer):
        return Verdict(rows=rows)
    if rows:
        return Verdict(Outcome.shown_by(completed, transfer) if completed else _refusal(failed), rows=rows)
    if _is_overtaken_by_the_cut_off(comparison, transfer):
        return Verdict(Outcome("withdrawn", reason="no export up to the cut-off shows it"))
    return Verdict()


def _is_overtaken_by_the_cut_off(comparison: Comparison, transfer: Transfer) -> bool:
    """Whether the exports up to the cut-off seem to show that the transfer was never made."""
    if not transfer.expiry_id or transfer.leg == "return":
        return False  # it has no cut-off
    if not (transfer.is_to_key or transfer.state == "awaited"):
        return False
    coverage = comparison.coverage
    terms = comparison.books[transfer.expiry_id].terms
    period = terms.contract.dates.last_trading_day, terms.timetable.cut_off
    if transfer.state == "awaited" and coverage.covers(*period, transfer.blocks):
        return False  # the cut-off needs nobody's word for that
    miskeyed = (transfer.sender, transfer.receiver) in comparison.unexplained_by_route
    return not miskeyed and coverage.seems_to_cover(*period, transfer.blocks)


def _of_moved(comparison: Comparison, transfer: Transfer, finding: Finding) -> Verdict:
    """The verdict on a transfer that is recorded, or that an operator reports as moved."""
    completed = finding.having("completed")
    pending = finding.having("pending")
    failed = finding.having("failed")
    registry = comparison.registry
    number = comparison.entries[transfer.label].number
    rows = tuple(share.row for share in finding.shares)
    export_is_newer = comparison.is_newer_than_report(transfer)
    if not finding.unmoved:
        outcome = Outcome.shown_by(completed, transfer)
        agrees = outcome.agrees_with(Outcome("recorded", number)) and transfer.state == "recorded"
        return Verdict(None if agrees else outcome, rows=rows)
    if pending:
        row = pending[0].row
        if comparison.predates_report(comparison.transactions[row.key], transfer):
            return Verdict(rows=rows)
        text = f"It is reported as moved, but {registry_called(registry)} shows {row.number} as pending."
        return Verdict(None, Disagreement(Cause.SHOWN_PENDING, text), rows)
    if completed:
        moved = transfer.quantity - total(finding.unmoved)
        numbers = some(share.row.number for share in completed)
        text = (
            f"{transfer.quantity:,} units are reported as moved, "
            f"but {registry_called(registry)} shows only {moved:,}, in {numbers}."
        )
        outcome = Outcome.shown_by(completed, transfer)
        return Verdict(outcome if export_is_newer else None, Disagreement(Cause.SHOWN_SHORT, text), rows)
    if failed:
        text = f"It is reported as moved, but {_refusal(failed).reason}."
        return Verdict(
            _refusal(failed) if export_is_newer else None, Disagreement(Cause.SHOWN_FAILED, text), rows
        )
    if with_its_number := comparison.numbered(number, transfer):
        other = with_its_number[0]
        what = f"{some(other.blocks)} from {other.sender} to {other.receiver}"
        text = (
            f"It is reported as {number}, but in {registry_called(registry)} that is {what}: "
            "not this transfer."
        )
        return Verdict(dispute=Disagreement(Cause.ANOTHERS_NUMBER, text))
    if comparison.entries[transfer.label].overdue:
        text = f"It is reported as {number}, but an export made since shows nothing like it."
        return Verdict(dispute=Disagreement(Cause.NOT_IN_EXPORT, text))
    return Verdict()


def _of_given_up(comparison: Comparison, transfer: Transfer, finding: Finding) -> Verdict:
    """The verdict on a transfer that was refused or cancelled."""
    if completed := finding.having("completed"):
        outcome = Outcome.shown_by(completed, transfer)
        rows = tuple(share.row for share in completed)
        text = (
            "It was given up as not moved, "
            f"but {registry_called(comparison.registry)} shows it as {outcome.reference}."
        )
        return Verdict(outcome, Disagreement(Cause.MOVED_AFTER_ALL, text), rows)
    return Verdict(dispute=KEYED_AFTER_ALL if transfer.awaits else None)


def _refusal(failed: list[Share]) -> Outcome:
    row = failed[0].row
    return Outcome("refused", row.number, f"the export shows {row.number} as {row.said}")
