"""SWIFT MT940 statements and MT942 interim reports."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise, takewhile

from delivery.wires import Direction
from workflows.intake.bank.entries import (
    MOST_DIGITS,
    Entry,
    Faulty,
    Report,
    check_balances,
    check_total,
    short_day,
)

_AMOUNT = f"([0-9]{{1,{MOST_DIGITS}}}(?:,[0-9]{{0,5}})?)"
_TAG = re.compile(r"(?:^|\{4:):(1[13][A-Z]?|2[0158][A-Z]?|34F|6[02][FM]|6[145]|86|90[CD]|NS):(.*)")
_LINE = re.compile(
    rf"([0-9]{{6}})([0-9]{{4}}| {{4}})?(R?[CD]|E[CD])[A-Z]? ?{_AMOUNT}([A-Z].{{3}})(.*)", re.DOTALL
)

Fields = Sequence[tuple[str, str]]


def read(text: str) -> list[Report]:
    messages = list(_messages(text))
    reports: list[Report] = []
    for before, fields in pairwise([(), *messages]):
        report, page_break = _report(fields), dict(before).get("62M")
        if page_break and report.account == reports[-1].account:  # its pages are one statement
            check_total(
                "the balance brought forward",
                _balance(dict(fields).get("60M", page_break))[1],
                _balance(page_break)[1],
            )
            report.entries[:0] = reports.pop().entries
        reports.append(report)
    if not reports or dict(messages[-1]).keys() >= {"62M"}:
        raise Faulty("is cut off: it ends at a page break, before its closing balance")
    return reports


def _messages(text: str) -> Iterator[Fields]:
    fields: list[tuple[str, list[str]]] = []
    ended = False
    for line in re.split(r"\r\n|\r|\n|@@", text):
        if found := _TAG.search(line):
            if found[1] == "20" and fields:
                yield [(tag, "\n".join(lines).strip()) for tag, lines in fields]
                fields = []
            fields.append((found[1], [found[2]]))
            ended = False
        elif re.fullmatch(r"-\s*|-\}.*|\{1:.*", line):
            ended = True
        elif fields and not ended and fields[-1][0] in ("61", "86"):
            fields[-1][1].append(line)
    if fields:
        yield [(tag, "\n".join(lines).strip()) for tag, lines in fields] + [("end", "")] * ended


def _report(fields: Fields) -> Report:
    tags = dict(fields)
    what, opening = f"statement {tags.get('20', '')[:40]}", tags.get("60F") or tags.get("60M")
    if not tags.get("25") or not (opening or "34F" in tags):
        raise Faulty(f"is cut off, or is no MT940 or MT942: {what} lacks its account or opening balance")
    report, currency = Report(tags["25"]), opening[7:10] if opening else tags["34F"][:3]
    for at, (tag, value) in enumerate(fields):
        if tag == "61":
            told = "\n".join(
                text for _, text in takewhile(lambda it: it[0] in ("86", "NS"), fields[at + 1 : at + 20])
            )
            report.entries.append(_entry(value, told, currency))
    if opening:
        if not (closing := tags.get("62F") or tags.get("62M")):
            raise Faulty(f"is cut off: {what} has no closing balance")
        (before, start), (last, end) = _balance(opening), _balance(closing)
        check_balances(what, start, report.entries, end)
        if "62F" in tags:
            report.whole_days = min(before + timedelta(days=1), last), last
    for tag, direction in ("90C", "in"), ("90D", "out"):
        if tag in tags:
            if not (found := re.fullmatch(f"([0-9]{{1,9}})[A-Z]{{3}}{_AMOUNT}", tags[tag])):
                raise Faulty(f"has {tags[tag][:30]!r} where the total :{tag}: should be")
            amounts = [each.amount for each in report.entries if each.direction == direction]
            check_total(f"the sum :{tag}: of {what}", _amount(found[2]), sum(amounts))
            check_total(f"the count :{tag}: of {what}", int(found[1]), len(amounts))
    if not opening and tags.keys().isdisjoint(("90C", "90D", "end")):
        raise Faulty(f"may be cut off: {what} has no totals, and no line that ends it")
    return report


def _entry(line: str, told: str, currency: str) -> Entry:
    if not (found := _LINE.fullmatch(line)):
        raise Faulty(f"has a line :61: that cannot be read: {line[:40]!r}")
    value_day, booked_on, mark, amount, _, rest = found.groups()
    first, _, more = rest.partition("\n")
    theirs, _, banks = (each.strip().replace("NONREF", "") for each in first.partition("//"))
    text = "\n".join(
        filter(
            None,
            [theirs, more, re.sub(r"\?[0-9]{2}", "\n", re.sub(r"\?\n?([0-9])\n?([0-9])", r"?\1\2", told))],
        )
    )
    direction: Direction = "in" if mark in ("C", "RD", "EC") else "out"
    day = _nearest(short_day(value_day), (booked_on or "").strip())
    return Entry(
        direction, _amount(amount), currency, day, mark[0] != "E", banks, text.strip(), mark[0] == "R"
    )


def _nearest(value_day: date, month_and_day: str) -> date:
    """A booking date has no year, and can be across New Year from its value date."""
    if not month_and_day:
        return value_day
    apart = int(month_and_day[:2]) - value_day.month
    return short_day(f"{(value_day.year + (apart < -6) - (apart > 6)) % 100:02d}{month_and_day}")


def _balance(text: str) -> tuple[date, Decimal]:
    if not (found := re.fullmatch(f"([CD])([0-9]{{6}})[A-Z]{{3}}{_AMOUNT}", text)):
        raise Faulty(f"has {text[:30]!r} where a balance should be")
    return short_day(found[2]), _amount(found[3]) * (1 if found[1] == "C" else -1)


def _amount(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))
