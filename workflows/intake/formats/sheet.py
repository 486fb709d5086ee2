"""Rows of text cells: all that the rest of intake knows of a file's format."""

from collections.abc import Callable, Generator
from typing import NamedTuple

SAVE_AS = "Save the table as CSV or as an Excel workbook (.xlsx)."

Rows = Generator[list[str], None, None]


class Sheet(NamedTuple):
    rows: Callable[[], Rows]  # from row 1, blank rows included; one pass at a time
    title: str = ""  # in a workbook
    delimiter: str = ""  # in a text file
    ends_mid_line: bool = False
    guessed_encoding: bool = False
    hides_percent: bool = False  # whether a cell that shows 4% arrives as 0.04


class Torn(Exception):
    """The next row cannot be told from those after it, so reading stops."""
