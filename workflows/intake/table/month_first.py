"""Dates such as 03/02/2026, in a kind of file that is usually written month first.

A spreadsheet in another country can save such a file day first. So these settle the order, in turn:

1. The column's own dates, if one of them can be read only one way.
2. The file's other columns of dates. A note says so if they put the day first.
3. Otherwise the month comes first, and a note says so. If that day has not come yet, the row is refused.
"""

from datetime import date

from workflows.intake.table.dates import labelled_as_dates
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import column_at
from workflows.intake.table.values import may_be_year_first, orders_shown, quoted


class UsuallyMonthFirst:
    """One column of dates. `today` is given if none of them can be later."""

    def __init__(self, table: Table, column: str, today: date | None = None) -> None:
        self._table, self._column, self._today = table, column, today
        self._days: dict[str, date] = {}
        self._shown: dict[bool, int] | None = None
        self._has_noted = False

    def read(self, text: str) -> date:
        if text not in self._days:
            self._days[text] = self._read(text)
        return self._days[text]

    def _read(self, text: str) -> date:
        if_month_first = self._table.day(self._column, text, month_first=True)
        if_day_first = self._table.day(self._column, text, month_first=False)
        if if_month_first == if_day_first:
            return if_month_first

        shown = self._orders_elsewhere()
        if shown.keys() == {True}:
            return if_month_first
        day_first_is_to_come = self._today and if_month_first <= self._today < if_day_first
        if shown.keys() == {False} and not day_first_is_to_come:
            other_column = column_at(self._table, shown[False])
            self._note(f"The file has {other_column} with the day first, so", text, if_day_first)
            return if_day_first

        only_day_first_has_come = self._today and if_day_first <= self._today < if_month_first
        if shown or only_day_first_has_come:  # the signs disagree
            cause = f"{quoted(text)} could be {if_month_first} or {if_day_first}: write it in that form"
            raise Fault(**{self._column: cause})
        self._note(
            "No date in the file shows whether the day or the month is first, so", text, if_month_first
        )
        return if_month_first

    def _orders_elsewhere(self) -> dict[bool, int]:
        """For each value of `month_first` that the file shows, the place of a column that shows it."""
        if self._shown is None:
            columns = self._table.distinct(labelled_as_dates(self._table))
            self._shown = {
                order: place
                for place, cells in columns.items()
                for order in orders_shown(cell for cell in cells if not may_be_year_first(cell))
            }
        return self._shown

    def _note(self, because: str, text: str, day: date) -> None:
        """One example is enough for a column."""
        if not self._has_noted:
            self._has_noted = True
            self._table.notes.append(
                f"{because} {quoted(text)} under {quoted(self._table.label(self._column))} was read as "
                f"{day.day} {day:%B %Y}. If that is wrong, write the dates year first, as in 2026-01-28."
            )
