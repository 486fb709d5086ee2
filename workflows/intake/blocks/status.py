"""Rows of units that a registry still lists, though they are gone."""

import re

from workflows.intake.table.columns import Text, read_name, squeezed
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import Signs
from workflows.intake.table.values import quoted

STATUS = Text(read_name, "block status|certificate status|credit status|allowance status|holding status")
STATUS_SIGNS = Signs(words="retired|cancell?ed", neutral="active|held|available|issued")

_GONE = "retire|cancel"
_USUAL = re.compile("active|held|available|issued|completed?|(not|non|un)(retired|cancell?ed)")


def is_usual(status: str) -> bool:
    return not status or bool(_USUAL.fullmatch(squeezed(status)))


def skip_if_gone(table: Table, row: int, cells: list[str]) -> bool:
    text = table.text(cells, "status")
    if is_usual(text):
        return False
    if re.match(_GONE, status := squeezed(text)):
        table.remark(row, f"Skipped {{rows}} whose status is {quoted(text.split()[0].lower())}")
        return True
    if re.search(_GONE, status):
        raise Fault(
            status=f"{quoted(text)} leaves it open whether the row counts: write active, or remove it"
        )
    table.remark(row, "Counted {rows} whose status is not known to mean active")
    return False
