"""Settling a download's doubts by its running balances, and the refusal if some doubt remains."""

import json
from collections.abc import Sequence
from itertools import islice, product
from math import prod

from delivery.errors import BadInput, Problem
from workflows.home import BANK_LAYOUTS
from workflows.intake.bank.download.columns import Column
from workflows.intake.bank.download.draft import Doubt, Draft, Proof
from workflows.intake.bank.download.headings import Headings
from workflows.intake.bank.download.layout import AMOUNTS, BankLayout, NeedsLayout, Settings, toml_lines
from workflows.intake.bank.download.rows import Row, RowReader, gap_in
from workflows.intake.bank.entries import NotABankFile
from workflows.intake.formats.sheet import Rows
from workflows.intake.formats.source import Source
from workflows.intake.table.header import Header
from workflows.intake.table.values import quoted

_MOST_READINGS = 64
_ROWS_TRIED = 500  # The reading that they prove is then checked against every balance in the file.
_ROWS_SHOWN = 3

Reading = Sequence[Settings]  # a choice for each doubt


class _HasNoDates(NeedsLayout, NotABankFile):
    """It is probably not a bank's file, though a layout could still say which column has its dates."""


def settle(source: Source, header: Header, headings: Headings, draft: Draft) -> BankLayout:
    """The layout with every doubt decided. Refuses the file if a doubt remains."""
    layout, remaining = decide(source, header, headings, draft)
    trial = _Trial(source, header, headings, draft)
    if remaining:
        raise _refusal(trial, layout, remaining)
    if not _is_complete(layout):
        lacking = "the amounts" if layout.date else "the dates"
        raise _refusal(trial, layout, [], f"{source.name} has no column that is known to have {lacking}.")
    return layout


def decide(
    source: Source, header: Header, headings: Headings, draft: Draft
) -> tuple[BankLayout, list[Doubt]]:
    """The layout as far as the file settles it, and the doubts that remain.

    What was proved or assumed goes into the draft's notes.
    """
    trial = _Trial(source, header, headings, draft)
    fitting = trial.readings_that_fit()
    decided: list[Settings] = []
    remaining = []
    for place, doubt in enumerate(draft.doubts):
        possible = [
            choice for choice in doubt.choices if any(reading[place] == choice for reading in fitting)
        ]
        if doubt.proof is not Proof.NOTHING and len(possible) == 1 and _is_provable(doubt, possible[0]):
            decided.append(possible[0])
            draft.notes.append(f"The running balances prove: {', '.join(toml_lines(possible[0]))}.")
        elif doubt.assumed is not None:
            decided.append(doubt.assumed)
            draft.notes += filter(None, [doubt.note])
        else:
            remaining.append(doubt)
    layout = draft.chosen(decided)
    if layout is None:
        return draft.layout, remaining or draft.doubts
    return layout, remaining


def _is_provable(doubt: Doubt, choice: Settings) -> bool:
    """Balances that do not follow are no proof of a second choice: a row may be missing."""
    return doubt.proof is not Proof.FIRST_CHOICE or choice == doubt.choices[0]


def _is_complete(layout: BankLayout) -> bool:
    return bool(layout.date) and any(map(layout.labels, AMOUNTS))


class _Trial:
    """Reads the first rows of a file in different ways."""

    def __init__(self, source: Source, header: Header, headings: Headings, draft: Draft) -> None:
        def first_rows() -> Rows:
            yield from islice(header.sheet.rows(), header.row + _ROWS_TRIED)

        self.source, self.draft, self._headings = source, draft, headings
        self._header = header._replace(sheet=header.sheet._replace(rows=first_rows, ends_mid_line=False))

    def rows(self, layout: BankLayout | None) -> list[Row] | None:
        """None if some row cannot be read that way."""
        if layout is None or not _is_complete(layout):
            return None
        reader = RowReader(self.source, self._header, self._headings, self.draft.columns, layout)
        rows = reader.rows()
        try:
            reader.table.check()
        except BadInput:
            return None
        return rows

    def readings_that_fit(self) -> list[Reading]:
        """Those that the running balances do not contradict. None fit where there are no balances."""
        doubts = self.draft.doubts
        choices = [
            [doubt.assumed or doubt.choices[0]] if doubt.proof is Proof.NOTHING else doubt.choices
            for doubt in doubts
        ]
        if not 1 < prod(map(len, choices)) <= _MOST_READINGS:
            return []
        fitting: list[Reading] = [reading for reading in product(*choices) if self._fits(reading)]
        for place, doubt in enumerate(doubts):
            if doubt.proof is Proof.FIRST_CHOICE:
                fitting = [reading for reading in fitting if reading[place] == doubt.choices[0]] or fitting
        return fitting

    def _fits(self, reading: Reading) -> bool:
        layout = self.draft.chosen(reading)
        rows = self.rows(layout) if layout and layout.balance else None
        return rows is not None and sum(row.balance is not None for row in rows) > 1 and not gap_in(rows)


def _refusal(trial: _Trial, layout: BankLayout, doubts: Sequence[Doubt], message: str = "") -> BadInput:
    name = trial.source.name
    problems = [Problem(name, None, _told(doubt.column), doubt.question) for doubt in doubts]
    lines = [
        *_preview(trial, layout, doubts),
        f"To say how it is to be read, add this layout to {BANK_LAYOUTS} in the desk's folder, and edit it:",
        *layout_to_edit(layout, [(f"For {quoted(doubt.column.name)}", doubt.choices) for doubt in doubts]),
    ]
    if not doubts:
        lines.append('# Name the columns that it lacks, such as: date = "Day", or: amount = "Sum"')
    message = message or f"{name} can be read in more than one way, so none of it was used."
    has_dates = any(column.has_only_dates for column in trial.draft.columns)
    return (NeedsLayout if has_dates else _HasNoDates)(message, "\n".join(lines), problems)


def _told(column: Column) -> str:
    """What follows the word "column" in a message."""
    return quoted(column.name) if column.is_under_a_header else str(column.place + 1)


def layout_to_edit(layout: BankLayout, questions: Sequence[tuple[str, Sequence[Settings]]]) -> list[str]:
    """Lines of TOML. Each question is what it is about, and its choices, which are printed as comments."""
    settings = layout.model_dump(exclude={"name"}, exclude_defaults=True)
    lines = [f"[{json.dumps(layout.name)}]", *toml_lines(settings)]
    keys = [*settings, *(key for _, choices in questions for key in set[str]().union(*choices))]
    if len(set(keys)) < len(keys):
        lines.append('# A key may appear only once. Join two lines with one key, as: text = ["Tax", "Fee"]')
    for subject, choices in questions:
        lines.append(f"# {subject}, take the # from the lines of one choice:")
        for number, choice in enumerate(choices):
            if number:
                lines.append("#   or")
            lines += [f"# {line}" for line in toml_lines(choice)]
    return lines


def _preview(trial: _Trial, layout: BankLayout, doubts: Sequence[Doubt]) -> list[str]:
    for doubt in doubts:
        layout = layout.amended(doubt.choices[0])
    entries = [(row.number, row.entry) for row in trial.rows(layout) or () if row.entry][:_ROWS_SHOWN]
    shown = [
        f"  row {number}: {entry.day or 'no date'}, {entry.amount:,} {entry.currency} {entry.direction}, "
        f"{'booked' if entry.booked else 'not booked'}, {quoted(' '.join(entry.text.split()))}"
        for number, entry in entries
    ]
    return ["With the first choice below, its first rows would be read as:", *shown] if shown else []
