"""Blank cells that may mark a row as pending: in the status, the day of posting, or the balance."""

from datetime import date

from workflows.intake.bank.download.columns import Column, days_meant
from workflows.intake.bank.download.draft import Doubt, Draft, Proof, as_
from workflows.intake.bank.download.status_words import is_booked_status

OF_POSTING = {"post", "posted", "posting", "booked", "booking"}
_QUESTION = "is blank in some rows, which may be pending"


def describe_blanks(draft: Draft) -> None:
    statuses = draft.column("status")
    balances = draft.possible_balances()
    described = (*draft.layout.pending_if_blank, *draft.layout.booked_if_blank)
    unexplained = draft.rows_that_may_be_pending()
    for column in draft.columns:
        blank_rows = [row for row in unexplained if not column.cells[row]]
        if not blank_rows or column.name in described:
            continue
        if column is statuses:
            _describe_blank_statuses(draft, column)
        elif column is balances:
            _describe_blank_balances(draft, column, blank_rows)
        elif column.name not in draft.layout.text:
            _describe_blank_dates(draft, column)


def _describe_blank_statuses(draft: Draft, statuses: Column) -> None:
    """A column that marks only the rows that are not booked leaves the booked ones blank."""
    if any(is_booked_status(word, draft.layout) is not False for word in statuses.values):
        _ask(draft, statuses)


def _describe_blank_dates(draft: Draft, column: Column) -> None:
    if not column.has_only_dates and column is not draft.column("date"):
        return
    if column.words & OF_POSTING:
        draft.amend(**as_("pending_if_blank", column))
    elif any(is_booked_status(word, draft.layout) for word in column.words):  # such as Cleared Date
        _ask(draft, column)


def _describe_blank_balances(draft: Draft, balances: Column, blank_rows: list[int]) -> None:
    """One bank leaves the balance out of a pending row. Another gives it only once a day."""
    dates = draft.column("date")
    if not dates or not balances.values:
        if not draft.layout.status:
            _ask(draft, balances)
        return
    days = [_day(draft, dates, cell) for cell in dates.cells]
    days_with = [day for day, balance in zip(days, balances.cells, strict=True) if balance]
    days_without = {days[row] for row in blank_rows}
    last_day = max(days_with)
    booked = as_("booked_if_blank", balances)
    pending = as_("pending_if_blank", balances)

    if min(days_without) > last_day:  # Only the newest days have no balance.
        doubt = Doubt(balances, _QUESTION, [pending, booked], Proof.NOTHING, pending)
    elif max(days_without) > last_day:  # No balance can show that a row after it is booked.
        doubt = Doubt(balances, _QUESTION, [pending, booked], Proof.FIRST_CHOICE)
    elif days_without == {last_day}:
        doubt = Doubt(balances, _QUESTION, [booked, pending], assumed=pending if len(days_with) > 1 else None)
    else:
        is_once_a_day = days_without <= set(days_with)
        doubt = Doubt(balances, _QUESTION, [booked, pending], assumed=booked if is_once_a_day else None)
    draft.doubt(doubt)


def _day(draft: Draft, dates: Column, cell: str) -> date:
    if_month_first, if_day_first = days_meant(cell)
    is_day_first = draft.layout.date_order == "day first" or dates.orders_shown == {False}
    return (if_day_first if is_day_first else if_month_first) or date.min


def _ask(draft: Draft, column: Column) -> None:
    choices = [as_("booked_if_blank", column), as_("pending_if_blank", column)]
    draft.doubt(Doubt(column, _QUESTION, choices, Proof.NOTHING))
