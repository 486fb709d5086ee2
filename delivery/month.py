"""A calendar month: of delivery, or of a certificate's generation."""

import re
from datetime import date
from functools import cache
from typing import NamedTuple

from delivery.errors import BadInput


class Month(NamedTuple):
    year: int
    month: int

    @classmethod
    @cache
    def parse(cls, text: str) -> "Month":
        """Read the one spelling that is stored and printed, `2026-01`."""
        if match := re.fullmatch(r"([12][0-9]{3})-(0[1-9]|1[0-2])", text):
            return cls(int(match[1]), int(match[2]))
        raise BadInput(f"{text!r} is not a month.", "Write it as 2026-01.")

    @classmethod
    def of(cls, day: date) -> "Month":
        return cls(day.year, day.month)

    def plus(self, months: int) -> "Month":
        year, month = divmod(self.year * 12 + self.month - 1 + months, 12)
        return Month(year, month + 1)

    def __str__(self) -> str:
        return f"{self.year:04d}-{self.month:02d}"
