"""The four-eyes rule."""

from workflows.desk import Desk


def is_own_work(desk: Desk, maker: str) -> bool:
    """Whether the rule bars this operator from confirming what `maker` did."""
    return desk.settings.second_operator and _same(desk, maker)


def waiver(desk: Desk, maker: str) -> str:
    """What the log must add when one person was both maker and checker."""
    return " No second operator: this desk has second_operator turned off." if _same(desk, maker) else ""


def _same(desk: Desk, maker: str) -> bool:
    return maker.casefold() == desk.operator.casefold()
