"""`delivery demo`: made-up books played through the real engine, on a clock that jumps."""

import csv
import shlex
import sys
from collections.abc import Callable
from contextlib import closing
from datetime import date, datetime, timedelta
from itertools import count
from pathlib import Path
from shutil import copytree
from typing import Any

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput
from delivery.money import dollars, from_cents
from workflows import words
from workflows.desk import Desk, create_desk
from workflows.desk.settings import Settings
from workflows.engine.book import Book, expiries_under_way
from workflows.engine.expiries import fallbacks
from workflows.engine.run import run
from workflows.engine.tenders import proposals, submission
from workflows.imports.accounts import import_accounts, open_in_mocks
from workflows.imports.offsets import import_offsets
from workflows.imports.payments import import_payments
from workflows.imports.positions import import_positions
from workflows.imports.prices import import_prices
from workflows.intake import block_files, carb, desk_files
from workflows.intake.positions import read_positions
from workflows.intake.prices import read_prices
from workflows.reports.story import changes_since
from workflows.store.tables import Obligation

Narrator = Callable[[int, str], None]  # how deep to indent, and what to say


def play(folder: Path | None, say: Narrator) -> dict[str, Any]:
    home = (folder or _free_folder()).absolute()
    if home.exists() and (not home.is_dir() or any(home.iterdir())):
        raise BadInput(f"{home} is not an empty folder.", "Name a new one with --folder.")
    # Its own environment, so that a demo can never reach the database of a real desk.
    with closing(
        create_desk(
            home,
            Settings(sandbox=True),
            {"DELIVERY_NOW": "2012-12-26T12:00-05:00", "DELIVERY_OPERATOR": "maker"},
        )
    ) as desk:
        demo = _Demo(desk, say)
        demo.set_up()
        demo.roll()
        demo.deliver_january()
        demo.leave_february_open()
        now = desk.now().astimezone(NEW_YORK).isoformat(timespec="minutes")
        next_day = (desk.now() + timedelta(days=1)).astimezone(NEW_YORK).isoformat(timespec="minutes")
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
    return {"home": str(home), "now": now, "try": hints}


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
    def __init__(self, desk: Desk, say: Narrator) -> None:
        self._desk, self._say = desk, say
        self._files = copytree(Path(__file__).with_name("files"), desk.home / "files")

    def set_up(self) -> None:
        desk, files, rulebook = self._desk, self._files, self._desk.rulebook
        accounts = desk_files.read_accounts(files / "accounts.csv", rulebook)
        with desk.write() as ledger:
            import_accounts(desk, ledger, accounts)
        open_in_mocks(desk, accounts)
        for path in sorted(files.glob("holdings-*.csv")):
            rows = block_files.read_blocks(path, rulebook).rows
            desk.registries.admin(path.stem.removeprefix("holdings-")).load(
                (r.account or "", r.block) for r in rows
            )

    def roll(self) -> None:
        desk, mts = self._desk, self._desk.registries.admin("mts")
        self._at("2012-12-26 19:00", "California's registry cannot transfer at expiry")
        self._import_book(2012)
        mts.outage(True)
        self._run()
        with desk.read() as ledger:
            (expiry,) = expiries_under_way(ledger)
            terms = fallbacks.proposal(Book(desk, ledger, expiry))
        fallbacks.confirm(desk, expiry.symbol, expiry.month, "the registry is not operational", terms)
        self._say(1, f"An operator confirms. {terms['sentence']}")
        self._run()
        mts.outage(False)
        self._at("2013-12-31 10:00", "a year on, the rolled positions deliver")
        run(desk)
        self._tender()
        self._pay("buyer")
        self._run()
        self._pay("seller")

    def deliver_january(self) -> None:
        desk = self._desk
        self._at("2026-01-27 18:30", "trading ends in five families of contract")
        self._import_book(2026)
        with desk.write() as ledger:
            import_offsets(
                desk, ledger, carb.read_offsets(self._files / "offsets.csv", edition_date=date(2026, 1, 14))
            )
        self._run()
        self._at("2026-01-28 10:00", "sellers tender")
        for tender in submission.submit_file(
            desk, block_files.read_tenders(self._files / "tenders.csv", desk.rulebook)
        ):
            for code, sentence in tender.objections:
                self._say(1, f"{tender.label} from {tender.party} is refused ({code}). {sentence}")
        self._tender()
        self._at("2026-01-29 09:30", "units move from sellers to the house")
        self._run()
        self._at("2026-01-30 09:30", "buyers pay, and units move on to them")
        self._pay("buyer")
        self._run()
        self._pay("seller")
        with desk.read() as ledger:
            states = [
                obligation.state for obligation in ledger.all(Obligation) if obligation.state != "rolled"
            ]
        self._say(
            1,
            f"{states.count('settled')} of the {len(states)} obligations that went to delivery have settled.",
        )

    def leave_february_open(self) -> None:
        self._at("2026-02-25 10:00", "the next expiry waits for you")
        self._run()
        proposed, _ = proposals.propose(self._desk, "oldest")
        self._say(1, f"{words.count(len(proposed), 'tender')} need a second operator.")

    def _at(self, moment: str, what: str) -> None:
        now = datetime.fromisoformat(moment).replace(tzinfo=NEW_YORK)
        self._desk.clock = lambda: now
        self._say(0, "")
        self._say(0, f"{words.when(now)}: {what}")

    def _import_book(self, year: int) -> None:
        desk, files = self._desk, self._files
        with desk.write() as ledger:
            import_positions(desk, ledger, read_positions(files / f"positions-{year}.csv", desk.rulebook))
            import_prices(desk, ledger, read_prices(files / f"prices-{year}.csv", desk.rulebook))

    def _run(self) -> None:
        with self._desk.read() as ledger:
            before = ledger.seq
        run(self._desk)
        with self._desk.read() as ledger:
            for change in changes_since(self._desk, ledger, before):
                self._say(1, change)

    def _tender(self) -> None:
        desk = self._desk
        proposed, _ = proposals.propose(desk, "oldest")
        desk.operator = "checker"
        submission.confirm(desk, [tender.id for tender in proposed])
        desk.operator = "maker"
        self._say(
            1,
            f"{words.count(len(proposed), 'tender')} picked from holdings, "
            "and confirmed by a second operator.",
        )

    def _pay(self, side: str) -> None:
        desk, direction = self._desk, "in" if side == "buyer" else "out"
        with desk.read() as ledger:
            owed = [
                (expiry, row)
                for expiry in expiries_under_way(ledger)
                for row in ledger.all(Obligation, expiry_id=expiry.id, side=side)
            ]
        path = self._files / f"payments-{desk.now():%Y-%m}-{direction}.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["reference", "party", "symbol", "month", "direction", "amount"])
            for expiry, row in owed:
                writer.writerow(
                    [
                        f"WIRE-{row.id}",
                        row.party,
                        expiry.symbol,
                        expiry.month,
                        direction,
                        from_cents(row.amount_cents),
                    ]
                )
        with desk.write() as ledger:
            import_payments(desk, ledger, desk_files.read_payments(path, desk.rulebook))
        money = dollars(sum(row.amount_cents for _, row in owed))
        self._say(1, f"{money} is recorded {'from buyers' if side == 'buyer' else 'to sellers'}.")
