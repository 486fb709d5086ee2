"""Printing, for people or as one JSON document. Users' text is shown as text, and cannot drive a terminal."""

import errno
import io
import json
import os
import re
import shutil
import sys
import textwrap
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, TextIO

from delivery.errors import BadInput, DeliveryError, Refused
from workflows.actions.advice import steps_in
from workflows.words import held_at

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_NUMBER = re.compile(r"[-+]?\$?[0-9][0-9,.]*")
_STYLES = {"bold": "1", "dim": "2", "red": "1;31", "yellow": "33"}
_CLOSED_PIPE = errno.EPIPE, errno.EINVAL  # Windows gives the second
_as_json = False


class Printable(str):
    """Text that is ready to print: made safe, wrapped and styled."""


class Warn(str):
    """A line for standard error, where a job that runs unwatched will still see it."""


def begin(as_json: bool) -> None:
    global _as_json
    _as_json = as_json
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def wants_json() -> bool:
    return _as_json


def write_json(document: object) -> None:
    write(json.dumps(document, indent=2 if sys.stdout.isatty() else None) + "\n", sys.stdout)


def done(document: dict[str, Any], *lines: str) -> None:
    """The one result of a command that is no action."""
    if _as_json:
        write_json(document)
    else:
        say(lines)


def say(lines: Iterable[str]) -> None:
    """For a person. It goes to standard error when standard output is for JSON."""
    lines = list(lines)
    plain = (
        line if isinstance(line, Printable) else prose(line) for line in lines if not isinstance(line, Warn)
    )
    write("".join(f"{line}\n" for line in plain), sys.stderr if _as_json else sys.stdout)
    for line in lines:
        if isinstance(line, Warn):
            warn(line)


def warn(text: str) -> None:
    write(f"{prose(text)}\n", sys.stderr)


def report_error(error: DeliveryError) -> None:
    lines = [prose(error.message), *(prose(str(problem), 2, hang=2) for problem in error.problems)]
    advice = map(_safe, error.advice.split("\n"))
    write("".join(f"{line}\n" for line in [*lines, *advice] if line), sys.stderr)
    if _as_json:
        problems = [problem._asdict() for problem in error.problems]
        steps = [step.to_json() for step in steps_in(error.advice)]
        write_json({"error": error.message, "advice": error.advice, "problems": problems, "steps": steps})


def write(text: str, stream: TextIO) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        if error.errno not in _CLOSED_PIPE:
            raise
        # The reader has seen enough, and the exit status must still be the work's.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def write_verbatim(text: str) -> None:
    """For a file's own text, whose encoding and line ends are the same on every system."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    write(text, sys.stdout)


def prose(text: str, indent: int = 0, style: str = "", hang: int = 0) -> Printable:
    """Wrapped on a terminal. In a pipe it stays one line, for grep."""
    text, margin = _safe(text), " " * indent
    if not sys.stdout.isatty():
        return Printable(margin + text)
    wrapper = textwrap.TextWrapper(
        _width(), margin, margin + " " * hang, break_long_words=False, break_on_hyphens=False
    )
    return _styled(wrapper.fill(text), style)


def command(text: str, indent: int = 0) -> Printable:
    """Never wrapped, so that it can be pasted."""
    return _styled(" " * indent + _safe(text), "bold")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], indent: int = 0) -> list[Printable]:
    """Numbers align right. On a terminal, the last column wraps."""
    cells = [[_cell(value) for value in row] for row in rows]
    columns = list(zip(headings, *cells, strict=True))
    widths = [max(map(len, column)) for column in columns]
    numeric = [all(not cell or _NUMBER.fullmatch(cell) for cell in column[1:]) for column in columns]
    margin = indent + sum(widths[:-1]) + 2 * (len(widths) - 1)
    room = _width() - margin if sys.stdout.isatty() else 0

    def line(row: Sequence[str]) -> Printable:
        padded = [c.rjust(w) if n else c.ljust(w) for c, w, n in zip(row, widths, numeric, strict=True)]
        if 16 <= room < len(row[-1]):
            padded[-1] = ("\n" + " " * margin).join(textwrap.wrap(row[-1], room, break_on_hyphens=False))
        return Printable((" " * indent + "  ".join(padded)).rstrip())

    return ([_styled(line(headings), "dim")] if any(headings) else []) + [line(row) for row in cells]


def fields(pairs: Iterable[tuple[str, object]], indent: int = 0) -> list[Printable]:
    rows = [(label, _cell(value)) for label, value in pairs if value not in (None, "")]
    return table(("", ""), rows, indent)


def usd(amount: Decimal | None) -> str:
    return "" if amount is None else f"{'-' if amount < 0 else ''}${abs(amount):,}"


def ask(question: str) -> None:
    """Go on only if the operator agrees."""
    write(f"{_safe(question)} [y/N] ", sys.stderr)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not answer:
        write("\n", sys.stderr)
        raise BadInput("There is nobody to answer, so nothing was changed.", "Repeat the command with --yes.")
    if answer.strip().lower() not in ("y", "yes"):
        raise Refused("Not confirmed, so nothing was changed.", "Repeat the command when you are ready.")


def open_in_browser(instruction: str, url: str) -> None:
    """The address is printed too, for a terminal whose machine has no browser."""
    write(f"{prose(instruction)}\n{command(url, 2)}\n", sys.stderr)
    has_screen = sys.platform != "linux" or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    )
    if has_screen and url.startswith(("https://", "http://")):  # a text browser would take over the terminal
        import webbrowser

        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


@contextmanager
def progress(doing: str) -> Iterator[None]:
    """On a terminal, show that work which takes more than a second is still going."""
    finished = threading.Event()
    began = time.monotonic()

    def show() -> None:
        shown = ""
        while not finished.wait(1):
            shown = f"{_safe(doing)}... {time.monotonic() - began:.0f}s"
            write(f"\r{shown}", sys.stderr)
        write(f"\r{' ' * len(shown)}\r" if shown else "", sys.stderr)

    ticker = threading.Thread(target=show if sys.stderr.isatty() else None, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        finished.set()
        ticker.join()


def _cell(value: object) -> str:
    return "" if value is None else f"{value:,}" if type(value) is int else _safe(str(value))


def _safe(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def _styled(text: str, style: str) -> Printable:
    plain = not style or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return Printable(text if plain or not sys.stdout.isatty() else f"\x1b[{_STYLES[style]}m{text}\x1b[0m")


def _width() -> int:
    return min(shutil.get_terminal_size().columns, 120)


def parties(rows: Sequence[Any], with_brokers: bool = False) -> list[str]:
    """A column of each row's party. A firm's rows name their broker if there are several to tell apart."""
    with_brokers = with_brokers or len({row.broker for row in rows}) > 1
    return [held_at(row.party, row.broker if with_brokers else None) for row in rows]
