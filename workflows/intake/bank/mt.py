"""SWIFT MT940 statements and MT942 interim reports.

A file holds messages. An MT942 message is a report of its own. An MT940 message is one page of a
statement: the first page opens with the balance :60F: and the last closes with :62F:, while :60M: and
:62M: are page breaks.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from delivery.wires import Direction
from workflows.intake.bank.entries import (
    MOST_DIGITS,
    EntryCounter,
    Faulty,
    FileEntry,
    Report,
    check_balances,
    check_total,
    repeats,
    short_day,
    short_time_made,
)

_AMOUNT = f"([0-9]{{1,{MOST_DIGITS}}}(?:,[0-9]{{0,5}})?)"
_TAG = re.compile(r"(?:^|\{4:):(1[13][A-Z]?|2[0158][A-Z]?|34F|6[02][FM]|6[145]|86|90[CD]|NS):(.*)")
_LINE = re.compile(
    rf"([0-9]{{6}})([0-9]{{4}}| {{4}})?(R?[CD]|E[CD])[A-Z]? ?{_AMOUNT}([A-Z].{{3}})(.*)", re.DOTALL
)
_END_OF_MESSAGE = re.compile(r"-[\s\x01\x03]*|-\}.*|\x01?\{1:.*")
_TIME_SENT = re.compile(r"\{2:O94[02](?P<clock>[0-9]{4})(?P<day>[0-9]{6})")  # in SWIFT's envelope
_BIC_AT_END = re.compile(r"\s[A-Z]{6}[A-Z0-9]{2}(?:[A-Z0-9]{3})?$")


@dataclass
class _Message:
    fields: list[tuple[str, list[str]]]  # each tag with its lines
    sent: str  # YYMMDDHHMM, or empty
    ended: bool = False  # by a closing line, or by the next message


class _Balance(NamedTuple):
    day: date
    amount: Decimal
    currency: str
    is_page_break: bool


class _Page(NamedTuple):
    report: Report
    opening: _Balance
    closing: _Balance
    number: int | None


class _Statement:
    """MT940 pages that follow one another with none missing between them. The first is its report."""

    def __init__(self, first: _Page) -> None:
        self._first = first
        self._last = first
        self._entries = set(first.report.entries)
        self._set_whole_days()

    def goes_on_with(self, page: _Page) -> bool:
        last = self._last
        if page.opening.amount != last.closing.amount:
            return False
        if repeats(self._entries, self._first.opening.amount, page.report.entries, page.opening.amount):
            return False
        if last.closing.is_page_break:
            return _is_next_page(last, page)
        # Some banks mark every page's balances as final, or send a day as several statements.
        return not page.opening.is_page_break and page.closing.day == last.closing.day

    def add(self, page: _Page) -> None:
        report = self._first.report
        report.entries += page.report.entries
        report.made = max(report.made, page.report.made)
        self._entries.update(page.report.entries)
        self._last = page
        self._set_whole_days()

    def _set_whole_days(self) -> None:
        opening, closing = self._first.opening, self._last.closing
        if opening.is_page_break or closing.is_page_break:
            self._first.report.whole_days = None
        else:
            # The opening balance is dated either the day of the statement before, or this one's day.
            self._first.report.whole_days = min(opening.day + timedelta(days=1), closing.day), closing.day


def _is_next_page(last: _Page, page: _Page) -> bool:
    """Balances alone would miss a lost or repeated page whose entries cancel out."""
    if last.number is None or page.number is None:
        return True
    if page.number == last.number == 1:  # This bank does not number its pages.
        return page.opening.is_page_break
    return page.number == last.number + 1


def read(text: str) -> list[Report]:
    reports: list[Report] = []
    latest: dict[tuple[str, str], _Statement] = {}  # by account and currency
    for message in _messages(text):
        part = _read_message(message)
        if isinstance(part, Report):
            reports.append(part)
            continue
        account = part.report.account, part.opening.currency
        if account in latest and latest[account].goes_on_with(part):
            latest[account].add(part)
        else:
            latest[account] = _Statement(part)
            reports.append(part.report)
    return reports


def _messages(text: str) -> Iterator[_Message]:
    counter = EntryCounter()
    message = None
    sent = ""
    for line in re.split(r"\r\n|\r|\n|@@", text):
        if envelope := _TIME_SENT.search(line):
            sent = envelope["day"] + envelope["clock"]
        if tagged := _TAG.search(line):
            tag, value = tagged.groups()
            if message and tag == "20":
                message.ended = True
                yield message
            if not message or tag == "20":
                message = _Message([], sent)
                sent = ""
            if tag == "61":
                counter.add_one()
            message.fields.append((tag, [value]))
            message.ended = False
        elif message and _END_OF_MESSAGE.fullmatch(line):
            message.ended = True
        elif message and not message.ended and message.fields[-1][0] in ("61", "86"):
            message.fields[-1][1].append(line)
    if message:
        yield message


def _read_message(message: _Message) -> Report | _Page:
    """An MT942's report, or an MT940's page."""
    fields = [(tag, "\n".join(lines).strip()) for tag, lines in message.fields]
    tags = dict(fields)
    what = f"statement {tags.get('20', '')[:40]}"
    account = tags.get("25") or _BIC_AT_END.sub("", tags.get("25P", "")).strip()
    opening = _balance(tags, "60")
    if not account or not (opening or "34F" in tags):
        raise Faulty(f"is cut off, or is no MT940 or MT942: {what} lacks its account or opening balance")
    entries = _entries(fields, opening.currency if opening else tags["34F"][:3])
    made = short_time_made(tags.get("13D") or tags.get("13") or message.sent)
    report = Report(account, entries, made=made)
    _check_totals(what, tags, entries)
    if not opening:
        if not message.ended and tags.keys().isdisjoint(("90C", "90D")):
            raise Faulty(f"may be cut off: {what} has no totals, and no line that ends it")
        return report
    closing = _balance(tags, "62")
    if not closing:
        raise Faulty(f"is cut off: {what} has no closing balance")
    check_balances(what, opening.amount, entries, closing.amount)
    numbered = re.fullmatch("[0-9]+/([0-9]{1,5})", tags.get("28C") or tags.get("28", ""))
    return _Page(report, opening, closing, int(numbered[1]) if numbered else None)


def _check_totals(what: str, tags: dict[str, str], entries: Sequence[FileEntry]) -> None:
    for tag, direction in ("90C", "in"), ("90D", "out"):
        if tag in tags:
            if not (found := re.fullmatch(f"([0-9]{{1,9}})[A-Z]{{3}}{_AMOUNT}", tags[tag])):
                raise Faulty(f"has {tags[tag][:30]!r} where the total :{tag}: should be")
            amounts = [entry.amount for entry in entries if entry.direction == direction]
            check_total(f"the sum :{tag}: of {what}", _amount(found[2]), sum(amounts))
            check_total(f"the count :{tag}: of {what}", int(found[1]), len(amounts))


def _entries(fields: Sequence[tuple[str, str]], currency: str) -> list[FileEntry]:
    entries = []
    for place, (tag, value) in enumerate(fields):
        if tag == "61":
            notes = takewhile(lambda field: field[0] in ("86", "NS"), fields[place + 1 : place + 20])
            entries.append(_entry(value, "\n".join(text for _, text in notes), currency))
    return entries


def _entry(line: str, told: str, currency: str) -> FileEntry:
    if not (found := _LINE.fullmatch(line)):
        raise Faulty(f"has a line :61: that cannot be read: {line[:40]!r}")
    value_day, booked_on, mark, amount, _, rest = found.groups()
    first, _, more = rest.partition("\n")
    theirs, _, banks = (part.strip().replace("NONREF", "") for part in first.partition("//"))
    text = "\n".join(
        filter(
            None,
            [theirs, more, re.sub(r"\?[0-9]{2}", "\n", re.sub(r"\?\n?([0-9])\n?([0-9])", r"?\1\2", told))],
        )
    )
    direction: Direction = "in" if mark in ("C", "RD", "EC") else "out"
    day = _nearest(short_day(value_day), (booked_on or "").strip())
    return FileEntry(
        direction, _amount(amount), currency, day, mark[0] != "E", banks, text.strip(), mark[0] == "R"
    )


def _nearest(value_day: date, month_and_day: str) -> date:
    """A booking date has no year, and can be across New Year from its value date."""
    if not month_and_day:
        return value_day
    apart = int(month_and_day[:2]) - value_day.month
    return short_day(f"{(value_day.year + (apart < -6) - (apart > 6)) % 100:02d}{month_and_day}")


def _balance(tags: dict[str, str], tag: str) -> _Balance | None:
    """The opening balance for tag 60, or the closing balance for 62."""
    final = tags.get(f"{tag}F")
    text = final or tags.get(f"{tag}M")
    if not text:
        return None
    if not (found := re.fullmatch(f"([CD])([0-9]{{6}})([A-Z]{{3}}){_AMOUNT}", text)):
        raise Faulty(f"has {text[:30]!r} where a balance should be")
    mark, day, currency, amount = found.groups()
    sign = 1 if mark == "C" else -1
    return _Balance(short_day(day), sign * _amount(amount), currency, is_page_break=not final)


def _amount(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))
