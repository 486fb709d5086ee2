"""`delivery demo`: made-up books played through the real engine, on a clock that jumps."""

import csv
import shlex
import sys
from collections.abc import Callable
from contextlib import closing
from datetime import date, datetime, timedelta
from itertools import count
from pathlib import Path
from shutil import copytree, which
from subprocess import list2cmdline
from typing import Any

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput
from delivery.money import dollars, to_cents
from workflows import words
from workflows.actions import decisions, imports, mocks, tenders
from workflows.actions.action import Action, ResultType
from workflows.actions.desk import MakeDesk, Run
from workflows.actions.files import File
from workflows.actions.views import Expiry, ShowStatus
from workflows.app import Office, Operator, execute

Narrator = Callable[[int, str], None]  # how deep to indent, and what to say

_START = datetime(2012, 12, 26, 12, tzinfo=NEW_YORK)


def play(folder: Path | None, say: Narrator) -> dict[str, Any]:
    home = (folder or _free_folder()).absolute()
    if home.exists() and (not home.is_dir() or any(home.iterdir())):
        raise BadInput(f"{home} is not an empty folder.", "Name a new one with --folder.")
    # Its own environment, so that a demo can never reach the database of a real desk.
    with closing(Office(home, {"DELIVERY_NOW": _START.isoformat()})) as office:
        demo = _Demo(office, say)
        demo.set_up()
        demo.roll()
        demo.deliver_january()
        demo.leave_february_open()
    now = demo.now.isoformat(timespec="minutes")
    next_day = (demo.now + timedelta(days=1)).isoformat(timespec="minutes")
    hints = [
        _set("DELIVERY_HOME", str(home)),
        _set("DELIVERY_NOW", now),
        "delivery status",
        "delivery tender confirm --all",
        _set("DELIVERY_NOW", next_day),
        "delivery run",
        "delivery log O17",
        "delivery serve",
    ]
    return {"home": str(home), "now": now, "try": hints, "open": _to_open(home)}


def _to_open(home: Path) -> str:
    """`make demo` runs a command that is not on the PATH, so it is then named by its own path."""
    beside_python = Path(sys.executable).with_name("delivery")
    program = "delivery" if which("delivery") or not beside_python.exists() else _nearby(beside_python)
    words = [program, "rehearse", _nearby(home)]
    return list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def _nearby(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _set(name: str, value: str, windows: bool = sys.platform == "win32") -> str:
    """For PowerShell on Windows, and elsewhere for a POSIX shell."""
    return (
        f"$env:{name} = '" + value.replace("'", "''") + "'"
        if windows
        else f"export {name}={shlex.quote(value)}"
    )


def _free_folder() -> Path:
    names = (Path(f"delivery-demo{f'-{number}' if number > 1 else ''}") for number in count(1))
    return next(name for name in names if not name.exists())


class _Demo:
    def __init__(self, office: Office, say: Narrator) -> None:
        self._office, self._say = office, say
        self._files = office.home / "files"
        self.now = _START

    def set_up(self) -> None:
        self._do(MakeDesk(sandbox=True))
        self._office.set_clock(lambda: self.now)
        copytree(Path(__file__).with_name("files"), self._files)
        self._do(imports.ImportAccounts(file=self._file("accounts.csv")))
        for path in sorted(self._files.glob("holdings-*.csv")):
            self._do(mocks.LoadMock(registry=path.stem.removeprefix("holdings-"), file=File.at(path)))

    def roll(self) -> None:
        self._at("2012-12-26 19:00", "California's registry cannot transfer at expiry")
        self._import_book("2012")
        self._do(mocks.SetOutage(registry="mts", on=True))
        self._run()
        (expiry,) = self._expiries("fallback_proposed")
        shown = self._do(decisions.ReviewFallback(symbol=expiry.symbol, month=expiry.month))
        reason = "the registry is not operational"
        self._do(
            decisions.ConfirmFallback(
                symbol=expiry.symbol, month=expiry.month, reason=reason, digest=shown.digest
            )
        )
        self._say(1, f"An operator approves. {shown.sentence}")
        self._run()
        self._do(mocks.SetOutage(registry="mts", on=False))
        self._at("2013-12-31 10:00", "a year on, the rolled positions deliver")
        self._do(Run())
        self._tender()
        self._pay("buyer")
        self._run()
        self._pay("seller")

    def deliver_january(self) -> None:
        self._at("2026-01-27 18:30", "trading ends in five families of contract")
        self._import_book("2026")
        self._do(imports.ImportOffsets(file=self._file("offsets.csv"), edition_date=date(2026, 1, 14)))
        self._run()
        self._at("2026-01-28 10:00", "sellers tender")
        for tender in self._do(tenders.SubmitTenders(file=self._file("tenders.csv"))).tenders:
            for objection in tender.objections:
                refusal = f"{tender.id} from {tender.party} is refused ({objection.reason})."
                self._say(1, f"{refusal} {objection.sentence}")
        self._tender()
        self._at("2026-01-29 09:30", "units move from sellers to the house")
        self._run()
        self._at("2026-01-30 09:30", "buyers pay, and units move on to them")
        self._pay("buyer")
        self._run()
        self._pay("seller")
        states = [
            row.state for expiry in self._expiries() for row in expiry.obligations if row.state != "rolled"
        ]
        settled = states.count("settled")
        self._say(1, f"{settled} of the {len(states)} obligations that went to delivery have settled.")

    def leave_february_open(self) -> None:
        self._at("2026-02-25 10:00", "the next expiry waits for you")
        self._import_book("february")
        self._run()
        proposed = self._do(tenders.ProposeTenders(everyone=True)).tenders
        self._say(1, f"{words.count(len(proposed), 'tender')} need a second operator.")

    def _do(self, request: Action[ResultType], operator: str = "maker") -> ResultType:
        return execute(self._office, request, Operator(operator))

    def _file(self, name: str) -> File:
        return File.at(self._files / name)

    def _expiries(self, state: str = "") -> list[Expiry]:
        return [
            expiry for expiry in self._do(ShowStatus(everything=True)).expiries if state in ("", expiry.state)
        ]

    def _at(self, moment: str, what: str) -> None:
        self.now = datetime.fromisoformat(moment).replace(tzinfo=NEW_YORK)
        self._say(0, "")
        self._say(0, f"{words.when(self.now)}: {what}")

    def _import_book(self, period: str) -> None:
        self._do(imports.ImportPositions(file=self._file(f"positions-{period}.csv")))
        self._do(imports.ImportPrices(file=self._file(f"prices-{period}.csv")))

    def _run(self) -> None:
        for change in self._do(Run()).changes:
            self._say(1, change)

    def _tender(self) -> None:
        self._do(tenders.ProposeTenders(everyone=True))
        shown = self._do(tenders.ReviewTenders(everything=True), "checker")
        self._do(tenders.ConfirmTenders(everything=True, digest=shown.digest), "checker")
        picked = words.count(len(shown.tenders), "tender")
        self._say(1, f"{picked} picked from holdings, and approved by a second operator.")

    def _pay(self, side: str) -> None:
        direction = "in" if side == "buyer" else "out"
        owed = [
            (expiry, row)
            for expiry in self._expiries("open")
            for row in expiry.obligations
            if row.side == side
        ]
        path = self._files / f"payments-{self.now:%Y-%m}-{direction}.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["reference", "party", "symbol", "month", "direction", "amount"])
            for expiry, row in owed:
                writer.writerow(
                    [f"WIRE-{row.id}", row.party, expiry.symbol, expiry.month, direction, row.amount]
                )
        self._do(imports.ImportPayments(file=File.at(path)))
        money = dollars(sum(to_cents(row.amount) for _, row in owed))
        self._say(1, f"{money} is recorded {'from buyers' if side == 'buyer' else 'to sellers'}.")
