"""A contract month's deadlines as an iCalendar file (RFC 5545)."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime

from delivery.rulebook import Contract
from workflows.words import count, deadline_name

_LINE_OCTETS = 75


def deadlines(contract: Contract, now: datetime, extensions: Sequence[str] = ()) -> str:
    """Ids are stable, and `SEQUENCE` counts the extensions, so a second import updates a calendar."""
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//allowance-delivery//EN"]
    about = " ".join([f"{contract.name}.", *contract.assumptions])
    for name, moment in asdict(contract.timetable).items():
        if contract.has_options or name not in ("options_expire", "instructions_close"):
            title, moves = deadline_name(name), extensions.count(name)
            extended = f" This deadline has since had {count(moves, 'extension')}." if moves else ""
            lines += [
                "BEGIN:VEVENT",
                f"UID:{_text(contract.symbol)}-{contract.month}-{name}@allowance-delivery",
                f"SEQUENCE:{len(extensions)}",
                f"DTSTAMP:{_time(now)}",
                f"DTSTART:{_time(moment)}",
                f"SUMMARY:{_text(f'{contract}: {title}')}",
                f"DESCRIPTION:{_text(about + extended)}",
                "END:VEVENT",
            ]
    return "".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _time(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def _text(text: str) -> str:
    return re.sub(r"([\\;,])", r"\\\1", " ".join(re.sub("[\x00-\x1f\x7f-\x9f]", " ", text).split()))


def _folded(line: str) -> str:
    parts = [""]
    for character in line:
        if len((parts[-1] + character).encode()) > _LINE_OCTETS:
            parts.append(" ")
        parts[-1] += character
    return "".join(f"{part}\r\n" for part in parts)
