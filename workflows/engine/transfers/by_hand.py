"""Outcomes that a person reports from a registry worked by hand."""

from collections.abc import Sequence

from delivery.blocks import Block
from delivery.errors import Refused
from workflows.desk import Desk
from workflows.engine.transfers import movements
from workflows.engine.transfers.answers import absorb
from workflows.store.ledger import Ledger
from workflows.store.notebook import as_record, sheet_number
from workflows.store.tables import Sheet, Transfer


def check_outcome(desk: Desk, ledger: Ledger, transfer: Transfer, status: str, reference: str) -> None:
    listing = "See the sheets with: delivery transfer sheet"
    if not desk.registries.is_manual(transfer.registry_name):
        raise Refused(
            f"{transfer.registry_name} is not worked by hand: its adapter reports outcomes.",
            "Use: delivery run",
        )
    if transfer.state != "pending" and (transfer.state, status) != ("awaited", "recorded"):
        raise Refused(f"{transfer.label} is {transfer.state}, so it has no such outcome to record.", listing)
    same_number = (
        ledger.all(Sheet, Sheet.registry_name == transfer.registry_name, Sheet.keyed_as == reference)
        if reference
        else []
    )
    if any(is_keyed_as(sheet, reference, transfer.blocks) for sheet in same_number):
        raise Refused(
            f"{transfer.registry_name}'s {reference} is already recorded for another transfer.", listing
        )


def enter_outcome(
    desk: Desk, ledger: Ledger, transfer: Transfer, status: str, reference: str, reason: str
) -> None:
    """Write it in the notebook, and read it back at once, so that nobody is shown the sheet again."""
    if transfer.state == "awaited":
        sheet = note_arrival(
            ledger, transfer.registry_name, transfer.sender, transfer.receiver, transfer.blocks, reference
        )
    else:
        (sheet,) = ledger.all(Sheet, Sheet.id == sheet_number(transfer.registry_id))
        sheet.status, sheet.keyed_as, sheet.reason, sheet.updated_at = status, reference, reason, ledger.now
        transfer.keyed_as = reference
    absorb(ledger, transfer.registry_name, transfer.house_account, [as_record(sheet)])
    movements.place(desk, ledger, transfer.registry_name)


def note_arrival(
    ledger: Ledger, registry: str, sender: str, receiver: str, blocks: Sequence[Block], number: str
) -> Sheet:
    sheet = Sheet(
        id=ledger.number(Sheet),
        registry_name=registry,
        reference="",
        sender=sender,
        receiver=receiver,
        blocks=tuple(blocks),
        status="recorded",
        updated_at=ledger.now,
        keyed_as=number,
    )
    return ledger.put(sheet)


def is_keyed_as(sheet: Sheet, number: str, blocks: Sequence[Block]) -> bool:
    """A registry's number may be unique only within a program."""
    return sheet.keyed_as == number and sheet.blocks[0].kind.program == blocks[0].kind.program
