"""How counts, lists, blocks and times are put into sentences."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from delivery.blocks import Block, joined
from delivery.calendar import NEW_YORK
from delivery.money import from_cents

if TYPE_CHECKING:
    from delivery.calendar import Timetable
    from delivery.rulebook import Contract

TYPED_ROWS = "typed-rows.csv"  # the name of the file that is made of rows typed on a form

_REGISTRIES = {
    "coats": "COATS",
    "camd": "CAMD",
    "mts": "CITSS",
    "mts-wa": "Washington CITSS",
    "gis": "NEPOOL GIS",
    "gats": "PJM GATS",
    "car": "Climate Action Reserve",
    "ercot": "ERCOT",
    "eutl": "Union Registry",
}

_DEADLINES = {
    "tenders_due": "the deadline to tender",
    "collection_closes": "the sellers' deadline to deliver",
    "payments_due": "the payment deadline",
    "delivery_closes": "the deadline to deliver to buyers",
    "cut_off": "the cut-off",
}

_STATES = {
    "at_house": "collected",
    "cash_settled": "settled in cash",
    "closing": "past its cut-off",
    "early": "waiting for its expiry",
    "part_matched": "partly matched",
    "requested": "waiting for approval",
    "submitted": "waiting for approval",
    "waiting": "not open yet",
}


def registry_called(registry: str) -> str:
    """The trade's name for a registry, given its id. Every command takes either."""
    return _REGISTRIES.get(registry, registry)


def state_called(state: str) -> str:
    """The words for a state's code."""
    return _STATES.get(state) or state.replace("_", " ")


def any_registry(registries: Iterable[str]) -> str:
    """As in "no CITSS or COATS account"."""
    return " or ".join(map(registry_called, registries))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else f'{noun[:-1]}ies' if noun.endswith('ry') else f'{noun}s'}"


def some(items: Iterable[object], most: int = 4) -> str:
    """The first few of a list that may be long. A repeat is dropped, but equal blocks add up."""
    listed = list(items)
    blocks = [item for item in listed if isinstance(item, Block)]
    names = list(dict.fromkeys(map(str, joined(blocks) if len(blocks) == len(listed) else listed)))
    if len(names) > most + 1:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return ", ".join(names)


def block_json(block: Block) -> dict[str, Any]:
    """A block under its columns' names, and as `units` in words."""
    serials = "" if block.serial_start is None else f" #{block.serial_start}-{block.serial_end}"
    return {**block.to_json(), "units": f"{block.kind}{serials}"}


def money(cents: int) -> str:
    """As JSON has it."""
    return str(from_cents(cents))


def deadline_name(key: str) -> str:
    return key.replace("cut_off", "cut-off").replace("_", " ")


def deadline_called(key: str) -> str:
    """For the middle of a sentence."""
    return _DEADLINES.get(key, deadline_name(key))


def when(moment: datetime) -> str:
    return f"{moment.astimezone(NEW_YORK):%a %Y-%m-%d %H:%M %Z}"


def not_before(moment: datetime) -> str:
    """Rounded up to the minute, for a time that someone will wait for."""
    return when(moment + timedelta(seconds=59))


def time_left(due: datetime, now: datetime) -> str:
    minutes = abs(due - now) // timedelta(minutes=1)
    days, hours = divmod(minutes // 60, 24)
    span = f"{days}d {hours}h" if days else f"{hours}h {minutes % 60:02d}m" if hours else f"{minutes}m"
    return f"in {span}" if due >= now else f"{span} late"


def deadlines_of(contract: "Contract", timetable: "Timetable") -> dict[str, datetime | None]:
    """By name. A contract without options has none of theirs."""
    return vars(timetable) | dict.fromkeys(
        () if contract.has_options else ("options_expire", "instructions_close")
    )


def held_at(name: str, broker: str | None) -> str:
    """A firm's position is known by its broker, as in "ACME at KEEL" or "CB6 at KEEL"."""
    return f"{name} at {broker}" if broker and broker != name else name
