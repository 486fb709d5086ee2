"""The pages of a served desk, with many obligations beside few."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import httpx

from benchmarks.books import CONTRACTS, write_book
from benchmarks.measure import Row, at_most, sandbox
from benchmarks.served import serving
from delivery.month import Month

SMALL, LARGE = 20, 2000  # obligations
SYMBOLS = "RJ6", "CB6"  # two contracts, since 20 obligations do not pair off evenly in four
NOTICE_DAY, SELLERS_DAY = "2026-01-28T10:00", "2026-01-29T10:00"
LOADS = 2  # of each page, for each repeat
READING_SECONDS = 1  # that a clerk spends on the page that says what a button did

# Each address, and something that is on that page only if it has its work to show.
PAGES = {
    "Today": ("/", 'href="/obligations/O'),
    "Approvals": ("/approvals", "Approve T"),
    "Tenders": ("/tenders", "T1"),
    "Keying": ("/keying", "to key it"),
    "Money": ("/money", 'href="/party?name=P'),
    "Records": ("/records", 'href="/expiries/E1"'),
    "An expiry": ("/expiries/E1", 'href="/obligations/O'),
    "A party": ("/party?name=P1", 'href="/obligations/O'),
    "An obligation": ("/obligations/O2", 'href="/party?name=P'),
    "A search": ("/records?find=P1", 'href="/party?name=P1"'),
}


def rows(repeats: int) -> Iterator[Row]:
    """The two desks take turns, so that whatever else the machine does slows both alike."""
    with _browser(SMALL) as small, _browser(LARGE) as large:
        for name, (path, sign) in PAGES.items():
            for browser in small, large:  # this also has the server load its modules and templates
                if sign not in browser.get(path).raise_for_status().text:
                    raise SystemExit(f"{path} does not show {sign!r}, so it is not the page to measure.")
            runs = [(_loads(large, path), _loads(small, path)) for _ in range(LOADS * repeats)]
            for when in runs[0][0]:
                many, few = (median(loads[when] for loads in desk) for desk in zip(*runs, strict=True))
                yield at_most(
                    f"{name}, with {LARGE:,} obligations beside {SMALL}, {when}", many, few, 3, "ms"
                )


def _loads(browser: httpx.Client, path: str) -> dict[str, float]:
    """Any event makes the server forget what it has worked out."""
    _leave_a_note(browser)
    at_once = _milliseconds(browser, path)
    browser.get(_leave_a_note(browser)).raise_for_status()
    time.sleep(READING_SECONDS)
    return {
        "at once after an event": at_once,
        "after reading a button's outcome": _milliseconds(browser, path),
        "repeated": _milliseconds(browser, path),
    }


def _leave_a_note(browser: httpx.Client) -> str:
    """Returns the address of the outcome."""
    note = {"key": secrets.token_hex(16), "subject": "P2", "text": "They rang."}
    if (reply := browser.post("/do/note/add", data=note)).status_code != httpx.codes.SEE_OTHER:
        raise SystemExit(f"A note was refused, with status {reply.status_code}.")
    return reply.headers["Location"]


def _milliseconds(browser: httpx.Client, path: str) -> float:
    began = time.perf_counter()
    browser.get(path).raise_for_status()
    return 1000 * (time.perf_counter() - began)


@contextmanager
def _browser(obligations: int) -> Iterator[httpx.Client]:
    """A checker's, who is shown the effects of all that waits."""
    with TemporaryDirectory() as folder:
        _make_busy(Path(folder), obligations)
        cookies = {"delivery-operator": "checker"}
        with (
            serving(Path(folder), SELLERS_DAY) as url,
            httpx.Client(base_url=url, cookies=cookies, trust_env=False, timeout=300) as browser,
        ):
            yield browser


def _make_busy(home: Path, obligations: int) -> None:
    """On the sellers' day. Half of their tenders wait for a checker, and half are sheets to key."""
    write_book(home, obligations, Month(2026, 1), SYMBOLS)
    imports = [f"import {kind} {kind}.csv" for kind in ("accounts", "positions", "prices")]
    registries = [CONTRACTS[symbol][0] for symbol in SYMBOLS]
    holdings = [f"import holdings {name} holdings-{name}.csv --as-of now" for name in registries]
    for command in ("init --sandbox --manual", *imports, *holdings, "run", "tender submit tenders.csv"):
        sandbox(home, NOTICE_DAY, "maker", command)
    every_other = " ".join(f"T{number}" for number in range(1, obligations // 2 + 1, 2))
    sandbox(home, NOTICE_DAY, "checker", f"tender confirm {every_other} --yes")
    sandbox(home, SELLERS_DAY, "maker", "run")
