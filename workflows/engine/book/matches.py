"""Which transfer each part of an exported row belongs to.

A recorded transfer has one registry number, and its units are its part of that row. Once the books and the
exports agree on that, the match is stored with the transfer. It stands until an export changes the row or
operators correct the transfer. So a match does not depend on which months are still open, and comparing
costs no more in the tenth year than in the first.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from delivery.blocks import Block
from delivery.statements import plain_number
from workflows.store.export_tables import Transaction
from workflows.store.ledger import Ledger
from workflows.store.tables import Movement, Transfer

RowKey = tuple[str, str]  # program and plain number


def row_key(moved: Movement | Transfer) -> RowKey:
    """The `Row.key` under which an export would show this movement or transfer."""
    return moved.blocks[0].kind.program, plain_number(moved.keyed_as)


def rows_of(ledger: Ledger, registry: str, movements: Iterable[Movement]) -> dict[RowKey, Transaction]:
    """The exported rows that these movements come from."""
    keys = {row_key(movement) for movement in movements if movement.keyed_as}
    rows = ledger.all(Transaction, registry_name=registry, plain_number=(number for _, number in keys))
    return {key: row for row in rows if (key := (row.program, row.plain_number)) in keys}


def remember(transfer: Transfer) -> None:
    transfer.matched = plain_number(transfer.keyed_as)


def forget(ledger: Ledger, transfer: Transfer) -> None:
    """The transfer and its row are compared again."""
    if transfer.matched:
        for row in ledger.all(
            Transaction, registry_name=transfer.registry_name, plain_number=transfer.matched
        ):
            row.settled = False
        transfer.matched = ""


def forget_rows(ledger: Ledger, registry: str, numbers: Iterable[str]) -> None:
    for transfer in ledger.all(Transfer, registry_name=registry, matched=numbers):
        forget(ledger, transfer)


def matched_parts(ledger: Ledger, registry: str, rows: Sequence[Transaction]) -> dict[RowKey, list[Block]]:
    """The units of these rows that stored matches account for."""
    parts = defaultdict(list)
    numbers = (row.plain_number for row in rows)
    for number, parcels in ledger.cells(
        Transfer, "matched", "parcels", registry_name=registry, matched=numbers
    ):
        for _, block in parcels:
            parts[block.kind.program, number].append(block)
    return parts
