"""An approved wire goes into one file for the bank."""

from collections.abc import Iterator, Sequence

from delivery.errors import Refused
from delivery.fedwire import next_fedwire_day
from delivery.money import dollars
from delivery.wires import end_to_end_id
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.approvals import ConfirmRequests
from workflows.actions.imports import ImportStatement
from workflows.actions.payments import CancelWire, InstructWires, ListPayments
from workflows.engine.book import Books
from workflows.engine.payments import details
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.dues import Amount, amounts
from workflows.engine.payments.instructions import Obstacle, Obstacles, id_from
from workflows.engine.payments.rejections import standing_rejections
from workflows.engine.payments.restored import RestoreDoubts
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Instruction
from workflows.store.tables import Approval

UNPAID = Instruction.machine.unfinished
_LONGEST_ID = 35


def to_export(books: Books, label: str | None) -> tuple[list[Instruction], bool]:
    """The wires for the bank's file, and whether that file was exported before.

    The wires that are in no file yet go into a new file, and are marked as exported. If there are none, the
    latest file's unpaid wires are returned again. With a `label`, that wire decides which file is meant.
    """
    ledger = books.ledger
    unpaid = ledger.all(Instruction, state=UNPAID)
    named = ledger.named(Instruction, label) if label else None
    if named and named.state not in UNPAID:
        raise Refused(
            f"{named.label} is {named.state}.", advise("See the instructions:", ListPayments.step())
        )
    if not unpaid:
        waiting = ledger.all(Approval, state="requested", kind="instruct")
        advice = (
            advise("The wires need approval first:", ConfirmRequests.step(ids=[waiting[0].label]))
            if waiting
            else advise("Ask for what is due:", InstructWires.step())
        )
        raise Refused("No approved instruction is unpaid.", advice)
    if named:
        message = named.message
    elif any(not wire.message for wire in unpaid):
        message = ""  # a wire has no message id until it is in a file
    else:
        message = unpaid[-1].message
    chosen = [wire for wire in unpaid if wire.message == message]
    for wire, obstacle in stopped(books, amounts(MoneyAccounts(books))):
        if wire.message == message:
            raise _refusal(wire, obstacle)
    if not message:
        _put_in_a_file(ledger, chosen)
    return chosen, bool(message)


def _refusal(wire: Instruction, obstacle: Obstacle) -> Refused:
    cancel = CancelWire.step(id=wire.label)
    if obstacle.steps:
        return Refused(
            f"{wire.label} is on hold, so it cannot go to the bank yet. {obstacle.why}",
            advise(*obstacle.steps, cancel.only(f"{wire.label} should not be paid after all")),
        )
    if wire.message:  # it is in a file already, so the bank may yet pay it
        advice = advise(cancel.only(f"the bank says that it will not pay {wire.label}"))
    else:
        advice = advise("Cancel the wire, and then instruct whatever is still due:", cancel)
    which = f"{wire.label}, {dollars(wire.unpaid_cents)} to {wire.party},"
    return Refused(f"{which} must not go to the bank. {obstacle.why}", advice)


def _put_in_a_file(ledger: Ledger, wires: Sequence[Instruction]) -> None:
    message = id_from(ledger, "M", [wire.key for wire in wires])
    today = day_of(ledger.now)
    for wire in wires:
        wire.message, wire.exported_at = message, ledger.now
        wire.end_to_end = end_to_end_id(wire.reference, wire.key)
        wire.execution_day = next_fedwire_day(max(wire.execution_day or today, today))
        text = f"It is in the file {message}, to be paid on {wire.execution_day}."
        ledger.move(wire, "export", text, facts=wire.facts())


def batches(wires: Sequence[Instruction]) -> dict[str, list[Instruction]]:
    """One file's wires by the id of their batch. The execution date belongs to a batch, and not to a wire."""
    days = sorted({wire.execution_day for wire in wires if wire.execution_day})
    return {
        _batch_id(wires[0].message, number): [wire for wire in wires if wire.execution_day == day]
        for number, day in enumerate(days, 1)
    }


def _batch_id(message: str, number: int) -> str:
    if number == 1:
        return message
    suffix = f"-{number}"
    return message[: _LONGEST_ID - len(suffix)] + suffix


def stopped(books: Books, outstanding: Sequence[Amount]) -> Iterator[tuple[Instruction, Obstacle]]:
    """The unpaid wires that must not go as things stand, each with the reason.

    The obstacle has steps only if the wire is merely on hold. So a fault in the wire itself is found first.
    """
    ledger = books.ledger
    obstacles = Obstacles(books, outstanding)
    restore_doubts = RestoreDoubts(books)
    rejected = standing_rejections(ledger, [wire for amount in outstanding for wire in amount.instructions])
    for amount in outstanding:
        holds = [due.hold for due in amount.dues if due.hold]
        cents_on_hold = sum(due.cents for due in amount.dues if due.hold)
        for wire in amount.instructions:
            may_be_exported = not wire.message and restore_doubts.has_outlived(wire)
            if wire.label in rejected:
                yield wire, Obstacle(rejected[wire.label].told())
            elif _details_have_changed(books, wire):
                yield wire, Obstacle("Bank details have changed since it was approved.")
            elif amount.to_instruct + cents_on_hold < 0 or wire.paid_by:
                held = f" {holds[0].why}" if holds else ""
                only = f"only {dollars(amount.payable_cents)} may now be paid to {wire.party}"
                yield wire, Obstacle(f"It is for {dollars(wire.cents)}, and {only}.{held}")
            elif obstacle := obstacles.of(wire.party):
                yield wire, obstacle
            elif may_be_exported and (hold := restore_doubts.hold(wire.party, wire.month)):
                yield wire, Obstacle(f"{hold.why} It may have been exported.", [ImportStatement.step()])
            elif amount.to_instruct < 0:
                yield wire, Obstacle(holds[0].why, holds[0].steps)


def _details_have_changed(books: Books, wire: Instruction) -> bool:
    """Whether the payee's or the desk's bank details differ from those that the wire was approved with."""
    payee = details.details_of(books.ledger, wire.party)
    payer = details.details_of(books.ledger, books.desk.house)
    return any(
        details.where_to_pay(approved) != details.where_to_pay(current)
        for approved, current in ((wire.payee, payee), (wire.payer, payer))
    )
