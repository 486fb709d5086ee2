"""BAI2 and BTRS. A file holds groups, and a group accounts; each ends in a trailer with a sum and counts."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from delivery.wires import Direction
from workflows.intake.bank.entries import MOST_DIGITS, Entry, Faulty, Report, check_total, short_day

_NEXT_RECORD = re.compile(r"(?<=/)[ \t]*(?=(?:01|02|03|16|49|88|98|99),)")
_REVERSALS = {168, 252, 257, 261, 266, 552, 555, 557, 568}
_PLACES = {"JPY": 0, "KRW": 0, "CLP": 0, "ISK": 0, "BHD": 3, "JOD": 3, "KWD": 3, "OMR": 3, "TND": 3}


class _Record(NamedTuple):
    """With its continuations."""

    code: str
    line: int
    lines: int
    fields: list[str]

    def __call__(self, place: int) -> str:
        return self.fields[place].strip() if place < len(self.fields) else ""

    def number(self, place: int) -> int:
        if not re.fullmatch(f"([-+]?[0-9]{{1,{MOST_DIGITS}}})?", self(place)):
            raise Faulty(
                f"has {self(place)[:20]!r} where a number should be, in the record at line {self.line}"
            )
        return int(self(place) or 0)

    def after_funds_type(self, place: int) -> int:
        kind = self(place).upper()
        if kind not in ("", "0", "1", "2", "Z", "S", "V", "D"):
            raise Faulty(f"has the unknown funds type {kind[:20]!r}, in the record at line {self.line}")
        return (
            place
            + 1
            + (1 + 2 * abs(self.number(place + 1)) if kind == "D" else {"S": 3, "V": 2}.get(kind, 0))
        )


class _Part(NamedTuple):
    reports: list[Report]
    total: int
    lines: int


def read(text: str) -> list[Report]:
    """A slash can be text, so lines are cut at slashes only where the file makes no sense otherwise."""
    lines = [(number, line) for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1) if line.strip()]
    cut = [(number, part) for number, line in lines for part in _NEXT_RECORD.split(line)]
    try:
        return _Reader(lines).file()
    except Faulty as fault:
        try:
            return _Reader(cut).file()
        except Faulty as other:
            raise (other if len(cut) > 2 * len(lines) else fault) from None


def _records(lines: Sequence[tuple[int, str]]) -> Iterator[_Record]:
    joined: list[tuple[int, list[str]]] = []
    for number, line in lines:
        if joined and re.match(r"\s*88[,:]", line):
            joined[-1][1].append(line.strip()[3:])
        else:
            joined.append((number, [line.strip()]))
    for number, pieces in joined:
        in_text = pieces[0].startswith("16,")
        ends = (
            it[:-1] + "," if it.endswith("/") else it + ("\n" if in_text else "" if it.endswith(",") else ",")
            for it in pieces
        )
        code, *fields = "".join(ends)[:-1].split(",")
        yield _Record(code, number, len(pieces), fields)


class _Reader:
    def __init__(self, lines: Sequence[tuple[int, str]]) -> None:
        self._records = list(_records(lines))[::-1]

    def file(self) -> list[Report]:
        reports: list[Report] = []
        while not reports or self._records:  # some banks send several in one
            header, groups = self._take("01"), []
            while self._next_is("02"):
                groups.append(self._group(header(2) + header(3)))
            reports += self._close(header, groups, "99", "the file").reports or [Report("none")]
        return reports

    def _group(self, made: str) -> _Part:
        header, accounts = self._take("02"), []
        if header(2) not in ("1", "2", "3", "4"):
            raise Faulty(f"has the unknown group status {header(2)[:20]!r}, at line {header.line}")
        while self._next_is("03"):
            accounts.append(self._account(header, made))
        return self._close(header, accounts, "98", f"the group at line {header.line}")

    def _account(self, group: _Record, made: str) -> _Part:
        header, day = self._take("03"), short_day(group(3))
        currency, total, lines, stated, place = (
            (header(1) or group(5) or "USD").upper(),
            0,
            header.lines,
            {},
            2,
        )
        while place < len(header.fields):
            if not header(place):  # a spare comma
                place += 1
                continue
            stated[header.number(place)] = header.number(place + 1)
            total, place = total + header.number(place + 1), header.after_funds_type(place + 3)
        report, listed = Report(header(0), day=day, made=made), {"in": 0, "out": 0}
        while self._next_is("16"):
            record = self._take("16")
            kind, units, at = record.number(0), record.number(1), record.after_funds_type(2)
            total, lines = total + units, lines + record.lines
            if direction := _direction(kind, record):
                amount, text = (
                    Decimal(units).scaleb(-_PLACES.get(currency, 2)),
                    ",".join(record.fields[at + 1 :]),
                )
                real = group(2) in ("1", "3")
                report.entries.append(
                    Entry(
                        direction,
                        amount,
                        currency,
                        day,
                        real,
                        record(at),
                        text.strip(", \n"),
                        kind in _REVERSALS,
                    )
                )
                listed[direction] += units
        trailer = self._take("49")
        what = f"account {header(0)[:40]} at line {header.line}"
        check_total(f"the control total of {what}", trailer.number(0), total)
        check_total(f"the number of records of {what}", trailer.number(1), lines + trailer.lines)
        report.purpose = "test" if group(2) == "4" else "update" if group(2) == "1" else "replace"
        in_full = stated.get(100, 0) <= listed["in"] and stated.get(400, 0) <= listed["out"]
        if group(6) in ("", "2") and in_full and group(2) in ("1", "3"):
            report.whole_days = day, day
        return _Part([report], total, lines + trailer.lines)

    def _close(self, header: _Record, parts: Sequence[_Part], code: str, what: str) -> _Part:
        trailer = self._take(code)
        total, lines = (
            sum(it.total for it in parts),
            header.lines + sum(it.lines for it in parts) + trailer.lines,
        )
        check_total(f"the control total of {what}", trailer.number(0), total)
        check_total(f"the number of parts of {what}", trailer.number(1), len(parts))
        check_total(f"the number of records of {what}", trailer.number(2), lines)
        return _Part([report for part in parts for report in part.reports], total, lines)

    def _next_is(self, code: str) -> bool:
        return bool(self._records) and self._records[-1].code == code

    def _take(self, code: str) -> _Record:
        if not self._records:
            raise Faulty(f"is cut off: it ends before its {code} record, which has its totals")
        if not self._next_is(code):
            found = self._records[-1]
            raise Faulty(f"has {found.code[:20]!r} at line {found.line}, where a {code} record should be")
        return self._records.pop()


def _direction(kind: int, record: _Record) -> Direction | None:
    """None for a record that moves no money in the account: text, or a loan's."""
    if record.number(1) < 0 or not 100 < kind < 1000:
        raise Faulty(
            f"has an entry of type {kind} for {record.number(1)}, which cannot be, at line {record.line}"
        )
    return "in" if kind < 400 or 920 <= kind < 960 else "out" if kind < 700 or kind >= 960 else None
