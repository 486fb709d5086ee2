"""Rows of units that a registry still lists, though they are gone or cannot move."""

import re

from workflows.intake.table.columns import Text, read_name, squeezed
from workflows.intake.table.qualifiers import IN_FORCE, NOT_IN_FORCE
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.values import quoted

STATUS = Text(read_name, "block status|certificate status|credit status|allowance status|holding status")


def skip_if_gone(table: Table, row: int, cells: list[str]) -> bool:
    text = table.text(cells, "status")
    if re.fullmatch(f"{IN_FORCE}|", status := squeezed(text)):
        return False
    if not re.match(NOT_IN_FORCE, status):
        raise Fault(
            status=f"{quoted(text)} leaves it open whether the row counts: write active, or remove it"
        )
    table.remark(row, f"Skipped {{rows}} whose status is {quoted(text.split()[0])}")
    return True
