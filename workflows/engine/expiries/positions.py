"""An expiry's stored positions, which a file or a correction replaces a symbol and a broker at a time."""

import json
from collections import Counter
from collections.abc import Iterable
from datetime import date

from registries.profiles import day_of
from workflows.actions.action import Step
from workflows.actions.corrections import CloseOut
from workflows.engine.book import Book
from workflows.store.asked import Renaming
from workflows.store.imported_tables import Position
from workflows.store.tables import Approval, Event, Expiry

EXPIRED = "expired"  # the origin of an option once it is spent; it is kept in case its price is corrected
TAKEN_IN = "taken in"  # in place of the digest of options whose exercise a futures file includes
_AT = " at "
_STATING = "import_positions", "correct_positions"  # the events that give an expiry's futures

Line = tuple[str, str | None, int | None, int]  # party, option, strike and lots
Netted = dict[tuple[str, str | None, int | None], int]


def exercise_origin(listed_as: str) -> str:
    return f"exercise of {listed_as}"


def netted(lines: Iterable[Line]) -> Netted:
    lots: Counter[tuple[str, str | None, int | None]] = Counter()
    for party, option, strike, number in lines:
        lots[party, option, strike] += number
    return {key: net for key, net in lots.items() if net}


def file_key(book: Book, symbol: str, broker: str) -> str:
    """A file's key in `Expiry.position_files`. A firm's first broker keeps the key that it had alone."""
    return symbol if broker in ("", book.desk.settings.first_broker) else f"{symbol}{_AT}{broker}"


def files_of(book: Book, broker: str) -> list[str]:
    """The digests of the files that gave the expiry's positions at that broker."""
    files = book.expiry.position_files.items()
    return [digest for key, digest in files if key == file_key(book, key.partition(_AT)[0], broker)]


def _at(book: Book, broker: str) -> list[Position]:
    """The expiry's positions at that broker, which the broker's file can replace.

    Until the expiry opens, they include the positions at any broker that the firm has left.
    """
    rows, brokers = book.ledger.all(Position, expiry_id=book.expiry.id), book.desk.settings.brokers
    is_waiting = book.expiry.state == "waiting"
    return [row for row in rows if row.broker == broker or (is_waiting and row.broker not in brokers)]


def listed_as(book: Book, symbol: str, broker: str) -> list[Position]:
    """The positions that a file of that symbol replaces."""
    rows = _at(book, broker)
    return [row for row in rows if row.listed_as == symbol or row.origin == exercise_origin(symbol)]


def options_taken_in(book: Book, symbol: str, broker: str) -> list[Position]:
    """The option positions whose exercise a file of the futures already includes.

    Futures that are stated after the options expired include the exercise, whether or not the desk has
    exercised the options yet.
    """
    if symbol != book.expiry.symbol or book.ledger.now <= book.terms.timetable.instructions_close:
        return []
    return [row for row in _at(book, broker) if row.listed_as != symbol]


def replace(book: Book, symbol: str, broker: str, new: Netted, digest: str) -> list[Position]:
    """Returns what is gone."""
    ledger, expiry, options = book.ledger, book.expiry, options_taken_in(book, symbol, broker)
    old = listed_as(book, symbol, broker) + options
    for position in old:
        ledger.remove(position)
    for (party, option, strike), lots in new.items():
        position = Position(
            id=ledger.number(Position),
            expiry_id=expiry.id,
            listed_as=symbol,
            party=party,
            broker=broker,
            lots=lots,
            origin="file",
            option=option,
            price_cents=strike,
        )
        ledger.put(position)
    taken_in = {file_key(book, row.listed_as, broker): TAKEN_IN for row in options}
    expiry.position_files = {**expiry.position_files, **taken_in, file_key(book, symbol, broker): digest}
    return old


def _latest(book: Book, broker: str, *actions: str) -> tuple[int, date | None]:
    """The number of the last such event about that broker's positions, and the day of those positions.

    An event that names no broker is about every broker.
    """
    events = book.ledger.cells(Event, "seq", "at", "evidence", subject=book.expiry.label, action=actions)
    for seq, at, text in sorted(events, reverse=True):
        evidence = json.loads(text)
        named = evidence.get("broker", broker)
        if named == broker or _name_today(book, named) == broker:
            return seq, date.fromisoformat(evidence.get("position_date") or str(day_of(at)))
    return 0, None


def _name_today(book: Book, broker: str) -> str:
    if broker in book.desk.settings.brokers:
        return broker
    for asked in map(Renaming.by, book.ledger.all(Approval, state="approved", kind="correct_party")):
        broker = asked.new if asked.old == broker else broker
    return broker


def rename_broker(expiry: Expiry, old: str, new: str) -> None:
    files = expiry.position_files.items()
    expiry.position_files = {
        key.removesuffix(old) + new if key.endswith(_AT + old) else key: digest for key, digest in files
    }


def last_stated(book: Book, broker: str) -> date | None:
    """The day of the last file that gave the expiry's futures at that broker.

    A file that states no date has the day of its import.
    """
    _, day = _latest(book, broker, *_STATING)
    return day


def staleness(book: Book, broker: str) -> str:
    """Why the positions at that broker may have been traded since the desk was told of them, or ""."""
    day = last_stated(book, broker)
    if day and day >= book.terms.contract.dates.last_trading_day:
        return ""
    name = book.name_at(broker)
    if day:
        return f"The positions of {name} were last imported for {day}, before trading ended."
    return f"The positions of {name} come from a roll or from options, and no file has stated them."


def is_left_out(book: Book, broker: str) -> bool:
    """Whether a final file of the month left this expiry out, and nothing has stated its positions since."""
    left_out, _ = _latest(book, broker, "leave_out")
    return bool(left_out) and left_out > _latest(book, broker, *_STATING)[0]


def close_out(book: Book, broker: str) -> Step:
    which = {"broker": broker} if len(book.desk.settings.brokers) > 1 else {}
    return CloseOut.step(symbol=book.expiry.symbol, month=book.expiry.month, **which)
