"""Rows that deliver a commitment to an account which also takes exchange deliveries, such as a broker's.

Such a row would be a break, or be read as a sheet and a surplus. So it is set apart before anything is
concluded from it, as a movement that the desk itself dismisses. A row that operators have already been
asked about is left to them.
"""

from collections import defaultdict
from collections.abc import Sequence

from delivery.blocks import Block, Pool, share_units, total
from delivery.matching import Share
from delivery.statements import Row, plain_number
from workflows.engine.book.commitments import Commitments, Sent
from workflows.engine.book.matches import RowKey, row_key
from workflows.engine.transfers import strays
from workflows.engine.transfers.statements import Comparison
from workflows.machines import MOVEMENT
from workflows.store.imported_tables import Commitment
from workflows.words import some


def set_apart(comparison: Comparison, denied: set[str]) -> bool:
    """Dismiss each exported row that plainly delivers a commitment, and return whether there was any.

    If there was, the exports must be compared again. `denied` names the transfers for which an operator has
    declined a draft, so that the rows drafted for them are free.
    """
    ledger, registry = comparison.ledger, comparison.registry
    receivers = {account for (account,) in ledger.cells(Commitment, "account", registry_name=registry)}
    whole_rows = [Share(row, row.blocks) for row in comparison.rows if row.receiver in receivers]
    if not (ours := strays.our_business(comparison, whole_rows)):
        return False
    commitments = Commitments(ledger, but=ours)
    reading = _Reading(comparison, denied)
    asked_about = {
        row_key(movement) for movement in comparison.movements if movement.state in MOVEMENT.unfinished
    }
    has_dismissed = False
    for row in sorted((share.row for share in ours.values()), key=lambda row: row.day):
        if row.status == "failed" or row.key in asked_about:
            continue
        if blocks := reading.committed_part(row, commitments):
            met = commitments.count(_sent(registry, row, blocks))
            movement = strays.notice(ledger, registry, Share(row, tuple(blocks)), incoming=False)
            terms = some(progress.commitment.terms for progress in met)
            ledger.move(movement, "dismiss", f"It delivers the commitment of {terms}.")
            has_dismissed = True
    return has_dismissed


def doubt_told(commitments: Commitments, registry: str, rows: Sequence[Row]) -> str:
    """A caution for the draft which gives these rows to a transfer, if a row could deliver a commitment."""
    for row in rows:
        sent = _sent(registry, row, row.blocks)
        if commitments.has_room_for(sent):
            terms = some(progress.commitment.terms for progress in commitments.would_meet(sent))
            return f" {row.number} could instead deliver the commitment of {terms}. If it does, decline this."
    return ""


def _sent(registry: str, row: Row, blocks: Sequence[Block]) -> Sent:
    return Sent(row.day, registry, row.sender, row.receiver, blocks)


class _Reading:
    """What the matcher made of the rows, knowing nothing of commitments."""

    def __init__(self, comparison: Comparison, denied: set[str]) -> None:
        self._comparison, matching = comparison, comparison.matching
        self._spare: dict[RowKey, list[Block]] = defaultdict(list)
        disowned = (
            share for label in denied & matching.findings.keys() for share in matching.findings[label].shares
        )
        for row, blocks in *matching.unexplained, *matching.went_back, *disowned:
            self._spare[row.key] += blocks
        self._numbers = {plain_number(entry.number) for entry in comparison.entries.values()}
        self._fulfilling: set[RowKey] = set()  # the rows that would leave some transfer complete
        for label, finding in matching.findings.items():
            quantity = total(comparison.entries[label].blocks)
            if total(block for share in finding.shares for block in share.blocks) == quantity:
                self._fulfilling.update(share.row.key for share in finding.shares)
            self._fulfilling.update(row.key for row in finding.candidates if total(row.blocks) == quantity)

    def committed_part(self, row: Row, commitments: Commitments) -> Sequence[Block]:
        """The units of a row that deliver a commitment.

        The cases are tried in order. In doubt no units are returned, and the row is a break for operators.
        """
        registry, spare = self._comparison.registry, self._spare[row.key]

        def meets_one(blocks: Sequence[Block]) -> bool:
            return any(progress.is_exactly(_sent(registry, row, blocks)) for progress in commitments.open)

        if self._may_be_a_sheet_gone_astray(row):
            return ()
        if meets_one(row.blocks) and not self._is_plainly_a_transfers(row):
            return row.blocks
        if spare and meets_one(spare):
            return spare
        if self._could_be_nothing_else(row) and commitments.has_room_for(_sent(registry, row, row.blocks)):
            return row.blocks
        return ()

    def _may_be_a_sheet_gone_astray(self, row: Row) -> bool:
        """Whether the row has the units of a sheet that is for another account, and that no export shows."""
        serials = [block for block in row.blocks if block.serial_start is not None]
        return any(
            strays.may_be(self._comparison, sheet, row) or Pool(sheet.blocks).take_all(serials).found
            for sheet in strays.sheets_not_shown(self._comparison)
            if sheet.receiver != row.receiver
        )

    def _is_plainly_a_transfers(self, row: Row) -> bool:
        """Whether the row has a transfer's number, or exactly the units that transfers should move."""
        return row.key[1] in self._numbers or (row.key in self._fulfilling and not self._spare[row.key])

    def _could_be_nothing_else(self, row: Row) -> bool:
        """Whether the row is neither part of a transfer, nor an early delivery, nor units going back."""
        comparison = self._comparison
        if total(self._spare[row.key]) < total(row.blocks):
            return False
        debts = comparison.owing.could_be(row.sender, row.receiver, row.blocks)
        if any(debt.undelivered == total(row.blocks) for debt in debts):
            return False
        return not any(
            came.row.sender == row.receiver
            and came.row.day <= row.day
            and share_units(came.blocks, row.blocks)
            for came in (*comparison.matching.unexplained, *comparison.matching.went_back)
        )
