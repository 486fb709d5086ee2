"""What became of a transfer in a registry worked by hand, and entering that in the books.

A report and an export end in the same place, here. An outcome that replaces an earlier one is a correction:
the earlier events stand, and `recount` brings all that rested on them into line.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from delivery.blocks import Block, Pool, joined, same_units, total
from delivery.errors import Refused
from delivery.matching import Share
from delivery.statements import plain_number
from workflows.actions.advice import advise
from workflows.actions.transfers import ShowTransfer
from workflows.engine.book import Books, matches
from workflows.engine.book.hold import Cause, import_export
from workflows.engine.transfers import recount
from workflows.engine.transfers.answers import mark_recorded
from workflows.engine.transfers.replanning import plan_like
from workflows.machines import GIVEN_UP
from workflows.store.asked import Report
from workflows.store.columns import Parcel, parcels_of
from workflows.store.tables import Approval, Transfer
from workflows.words import registry_called, some

OPEN = ("planned", "awaited", "pending")
_OUTCOME_MOVES = ("record", "find_moved", "find_unmoved", "cancel", "call_off")


class Disagreement(NamedTuple):
    """How an export, or an operator, contradicts what the books say of a transfer."""

    cause: Cause
    text: str


KEYED_AFTER_ALL = Disagreement(
    Cause.KEYED_AFTER_ALL, "It was given up as not moved, and has since been reported as keyed."
)


def set_dispute(transfer: Transfer, dispute: Disagreement | None) -> None:
    transfer.dispute_cause, transfer.dispute = (dispute.cause.value, dispute.text) if dispute else ("", "")


class Piece(NamedTuple):
    number: str
    blocks: tuple[Block, ...]


class Outcome(NamedTuple):
    status: str  # recorded, refused, or withdrawn for one that was never keyed
    reference: str = ""
    reason: str = ""
    pieces: tuple[Piece, ...] = ()  # what moved under each number, unless it is just the transfer's units

    @classmethod
    def shown_by(cls, shares: Iterable[Share], transfer: Transfer) -> "Outcome":
        """The outcome of a transfer whose units these shares of exported rows show to have moved."""
        blocks: dict[str, list[Block]] = {}
        for share in shares:
            blocks.setdefault(share.row.number, []).extend(share.blocks)
        pieces = tuple(Piece(number, joined(units)) for number, units in blocks.items())
        first = pieces[0]
        has_same_kinds = _kinds(first.blocks) == _kinds(transfer.blocks)
        as_planned = has_same_kinds and same_units(first.blocks, transfer.blocks)
        return cls("recorded", first.number, pieces=() if as_planned else pieces)

    @classmethod
    def asked_by(cls, approval: Approval) -> "Outcome":
        """The outcome that a request asks to enter.

        A request that settles an adapter's doubt has no status. Its transfer moved if it gives a number.
        """
        report = Report.by(approval)
        status = report.status or ("recorded" if report.reference else "withdrawn")
        pieces = (Piece(number, tuple(map(Block.from_json, units))) for number, units in report.pieces)
        return cls(status, report.reference, report.reason, tuple(pieces))

    def to_json(self) -> dict[str, Any]:
        pieces = [[number, [block.to_json() for block in blocks]] for number, blocks in self.pieces]
        return {"status": self.status, "reference": self.reference} | ({"pieces": pieces} if pieces else {})

    @property
    def moved(self) -> bool:
        return self.status == "recorded"

    def quantity(self, transfer: Transfer) -> int:
        return sum(total(piece.blocks) for piece in self.pieces) or (transfer.quantity if self.moved else 0)

    def agrees_with(self, other: "Outcome") -> bool:
        if not (self.moved and other.moved):
            return self.moved == other.moved
        return (plain_number(self.reference), self.pieces) == (plain_number(other.reference), other.pieces)

    def sentence(self, transfer: Transfer) -> str:
        """All that a second operator is agreeing to."""
        if not self.moved:
            told = "is refused" if self.status == "refused" else "did not move, and never will"
            told += f" as {self.reference}" if self.reference else ""
        elif self.pieces:
            told = f"moved as {', and '.join(f'{number}: {some(blocks)}' for number, blocks in self.pieces)}"
        else:
            told = f"is recorded as {self.reference}"
        sentences = [f"{spelt(transfer)} {told}."]
        if transfer.state == "recorded":
            renumbered = plain_number(self.reference) != plain_number(transfer.registry_reference)
            was = f" that it moved as {transfer.registry_reference}" if renumbered else ""
            sentences.append(f"That corrects the report{was}.")
        elif transfer.state in GIVEN_UP:
            sentences.append("It had been given up as not moved.")
        short = transfer.quantity - self.quantity(transfer)
        if self.moved and short and transfer.state not in GIVEN_UP:
            sentences.append(f"The other {short:,} units have not moved, and become a transfer of their own.")
        if (transfer.state in GIVEN_UP and self.moved) or (short and transfer.state == "recorded"):
            sentences.append(
                "Any sheet that depends on the old outcome is called off, unless it is reported as keyed."
            )
        return " ".join(sentences)


def spelt(transfer: Transfer) -> str:
    """The transfer's label with its units and accounts, for a sentence."""
    return (
        f"{transfer.label} ({some(transfer.blocks)} from {transfer.sender} to {transfer.receiver} in "
        f"{registry_called(transfer.registry_name)})"
    )


def is_reported_by_hand(books: Books, transfer: Transfer) -> bool:
    """Whether operators and exports give the transfer its outcome.

    A doubt that an adapter left is settled as a doubt, even if the registry is now worked by hand.
    """
    return books.desk.registries.is_manual(transfer.registry_name) and transfer.state != "in_doubt"


def check(books: Books, transfer: Transfer, outcome: Outcome) -> None:
    """Refuse an outcome that the transfer cannot have."""
    story = advise("See where it stands:", ShowTransfer.step(id=transfer.label))
    if transfer.is_book_entry:
        raise Refused(f"{transfer.label} is a book entry, which nobody keys.", story)
    if transfer.state in GIVEN_UP:
        is_possible = outcome.moved or bool(transfer.awaits)  # it awaits if it was reported as keyed since
    else:
        is_possible = transfer.state in (*OPEN, "recorded")
    if not is_possible:
        raise Refused(f"{transfer.label} is {transfer.state}, so it has no such outcome to record.", story)
    if transfer.state in GIVEN_UP and outcome.moved and not recount.has_room(books, transfer):
        advice = advise(
            "Import a transactions export. The units are then set aside, to be sent back:",
            import_export(transfer.registry_name),
        )
        raise Refused(
            f"{transfer.label} cannot be counted as moved: the books would then move those units twice.",
            advice,
        )


def enter(books: Books, transfer: Transfer, outcome: Outcome) -> None:
    """Put an outcome in the books. The caller then calls `recount.follow`, once for all outcomes."""
    set_dispute(transfer, None)
    matches.forget(books.ledger, transfer)
    if transfer.state in GIVEN_UP and not outcome.moved:
        transfer.awaits = None
        books.ledger.note(transfer, "agree", "It did not move after all.")
        return
    old_state = transfer.state
    planned = transfer.parcels
    book = books[transfer.expiry_id] if transfer.expiry_id else None
    corrects = None if old_state in OPEN else books.ledger.latest(transfer.label, *_OUTCOME_MOVES) or None
    transfer.keyed_as, transfer.registry_status = outcome.reference, outcome.status
    transfer.awaits = None
    transfer.reason = outcome.reason
    if outcome.moved:
        _enter_moved(books, transfer, outcome)
    else:
        told = (
            f"{registry_called(transfer.registry_name)} refused it"
            if outcome.status == "refused"
            else "It did not move"
        )
        transfer.reason = outcome.reason or "nobody keyed its sheet"  # any other report must give a reason
        text = f"{told}: {transfer.reason}"
        books.ledger.move(transfer, "find_unmoved", text, registry_reference=outcome.reference or None)
        transfer.recorded_seq = None
    if book and old_state not in OPEN:
        correction = (
            f"{transfer.quantity:,} units moved as {outcome.reference}"
            if outcome.moved
            else "it did not move"
        )
        books.ledger.note(
            book.owner(transfer),
            "correct",
            f"The outcome of {transfer.label} is corrected: {correction}.",
            corrects=corrects,
        )
    # A buyer's sheet may have been keyed with units that were meant for another.
    moved_other_units = transfer.parcels != planned and (old_state == "recorded" or transfer.leg != "collect")
    moved_after_all = old_state in GIVEN_UP
    never_moved = old_state == "recorded" and not outcome.moved
    if book and (moved_other_units or moved_after_all or never_moved):
        book.corrected.append(transfer)


def _enter_moved(books: Books, transfer: Transfer, outcome: Outcome) -> None:
    """Record the units that moved. A transfer has one number, so each further piece is a new transfer."""
    old_state = transfer.state
    unmoved = defaultdict[int | None, Pool](Pool)  # by seller
    if outcome.pieces:
        for seller, block in transfer.parcels:
            unmoved[seller].add(block)
    if old_state == "cancelled" and transfer.expiry_id:
        books[transfer.expiry_id].revive(transfer)
    parts = [(number, _take(unmoved, blocks)) for number, blocks in outcome.pieces]
    rest = [Parcel(seller, block) for seller, pool in unmoved.items() for block in pool]
    if parts:
        transfer.parcels = parts[0][1]
    what = f"{transfer.quantity:,}" if parts else "it"
    text = f"{registry_called(transfer.registry_name)} recorded {what} as {outcome.reference}."
    trigger = "record" if old_state in OPEN else "find_moved"
    mark_recorded(books.ledger, transfer, text, trigger, facts=transfer.facts() if parts else None)
    for number, parcels in parts[1:]:
        piece = plan_like(books, transfer, parcels, f"A piece of {transfer.label}")
        piece.sender, piece.receiver = transfer.sender, transfer.receiver
        piece.claimed_at = transfer.claimed_at
        piece.keyed_as, piece.registry_status = number, "recorded"
        mark_recorded(
            books.ledger,
            piece,
            f"{registry_called(piece.registry_name)} recorded it as {number}.",
            facts=piece.facts(),
        )
    rest_is_still_due = old_state not in GIVEN_UP or (old_state == "refused" and transfer.leg == "return")
    if parts and rest and rest_is_still_due:
        plan_like(books, transfer, rest, f"The rest of {transfer.label}")


def _take(unmoved: dict[int | None, Pool], blocks: Sequence[Block]) -> tuple[Parcel, ...]:
    """Take the units that moved out of `unmoved`, and return them as parcels that name their sellers.

    Where other units moved than were planned, they stand in for as many of the planned units.
    """
    moved = Pool(blocks)
    taken: list[Parcel] = []
    for seller, pool in unmoved.items():
        sellers_units = pool.take_like(list(moved)).found
        taken += parcels_of(seller, moved.take_like(sellers_units).found)
    for other in list(moved):
        spare: Block | None = other
        planned = [(seller, block) for seller, pool in unmoved.items() for block in pool]
        for seller, meant in reversed(planned):
            if spare:
                used, spare = spare.split(meant.quantity)
                unmoved[seller].take(meant.split(used.quantity)[0])
                taken.append(Parcel(seller, used))
    return tuple(taken)


def _kinds(blocks: Iterable[Block]) -> set[object]:
    return {block.kind for block in blocks}
