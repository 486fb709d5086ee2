"""The rulebook's notation for generation windows: `Jan-May = "Jan Y-1 to Mar Y"`.

The key is a run of delivery months. In the value, Y is the delivery year and V the contract's vintage.
"""

import re
from collections.abc import Mapping

from delivery.month import Month

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def delivery_months(text: str) -> range:
    names = text.split("-")
    if len(names) <= 2 and set(names) <= set(MONTHS):
        first, last = MONTHS.index(names[0]) + 1, MONTHS.index(names[-1]) + 1
        if first <= last:
            return range(first, last + 1)
    raise ValueError("should be a month or a run of months within a year, such as Jan-May")


def window(text: str, year: int, vintage: int) -> tuple[Month, Month]:
    """The first and last month of generation."""
    end = rf"({'|'.join(MONTHS)}) ([YV])([+-][0-9])?"
    match = re.fullmatch(f"{end} to {end}", text)
    if not match:
        raise ValueError("should be a window such as 'Jun Y-1 to May Y'")
    first, last = (
        Month((year if base == "Y" else vintage) + int(shift or 0), MONTHS.index(name) + 1)
        for name, base, shift in (match.groups()[:3], match.groups()[3:])
    )
    return first, last


def window_for(windows: Mapping[str, str], month: Month, vintage: int | None) -> tuple[Month, Month] | None:
    for months, text in windows.items():
        if month.month in delivery_months(months):
            return window(text, month.year, vintage or month.year)
    return None
