"""Columns that are no field of a row, and can change its meaning. Each is known by label or by values."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial

from delivery.errors import BadInput
from workflows.intake.table.columns import squeezed, tidy
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import Signs, column_at, key_at, lookalikes, unknown_places
from workflows.intake.table.values import Unreadable, quoted, read_day
from workflows.words import some

IN_FORCE = (
    "active|held|holding|available|issued|complete|completed|open|final|official|settled|confirmed|posted|booked"
    "|cleared|recorded|accepted|paid|received|valid|live|current|ok|good|normal|tradea?ble|transferr?able|banked"
    "|(not|non|un)(retired|cancell?ed)"
)
NOT_IN_FORCE = (
    "(retire|cancel|void|reject|pending|fail|revers|return|delet|expire|inactive|frozen|suspend|prelim|estimate"
    "|indicative|provisional|bust|surrender|transferred|closed|onhold|locked|invalid|withdrawn|reserved)[a-z]*"
)
_ICE = "ifed|ifus|iceus|nybot|ice|icefuturesus(inc)?|icefutures|iceusenergy"
_OTHER_EXCHANGES = (
    "x?nym(ex)?|x?cme(globex)?|globex|x?cbo?t|ecbot|comex|xcec|nodal[a-z]*|nodx|ndex|(ice)?endex|ifeu|iceeu|ipe"
    "|icefutureseurope|ifll|x?eee|eex|eurex|xeur|nyse[a-z]*|nasdaq|xn[ay]s|amex|arca|cboe|cfe|lme|sgx|tsx|lse|smart"
)
_NOT_FUTURES = "stk|stocks?|equity|equities|etf|bond|cash|fx|fund|war|cfd|crypto|bill"
_SUMMARY, _PART = "summary|net|position|aggregate", "(tax|open)?lots?|details?"

_EXCHANGE = Signs(
    label="^(listing|primary)?(exch(ange)?|venue|mic)(code|name|id)?$", words=f"{_ICE}|{_OTHER_EXCHANGES}"
)
_ASSET = Signs(
    label="^(asset(class|category|type)|sec(urity)?type)$", words=_NOT_FUTURES, neutral="fut|futures?|fop|opt"
)
_CURRENCY = Signs(
    label="^(?!.*rate).*(currency|ccy)|^curr?$", words="usd|cad|eur|gbp|chf|jpy|aud|nzd|mxn|cny"
)
_STATUS = Signs(label="status$", words=NOT_IN_FORCE, neutral=IN_FORCE)
_UNDONE = Signs(label="retire|cancel|void|revers|surrender|delet")
_LEVEL = Signs(label="level(ofdetail)?$|^(record|row)type$", words=f"{_SUMMARY}|{_PART}")
_NO = {"", "n", "no", "false", "0", "00", "000"}
_OF_THE_FILE = re.compile(
    "asof|asat|report|business|position|statement|valuation|snapshot|cob|^da(te|y)$|^run"
)
_OF_THE_CONTRACT = re.compile("expir|maturity|lasttrad|ltd|deliver|notice")

Screen = Callable[[int, list[str]], bool]


class Qualifiers:
    """`kinds` says which can bear on this file. A row that one makes another's, or gone, is skipped."""

    def __init__(self, table: Table, *kinds: str) -> None:
        self._table, self._screens = table, list[Screen]()
        screens = {
            "exchange": (_EXCHANGE, self._exchange),
            "asset": (_ASSET, self._asset),
            "level": (_LEVEL, self._level),
            "currency": (_CURRENCY, self._currency),
            "undone": (_UNDONE, self._undone),
            "status": (_STATUS, self._status),
        }
        self._kinds, self._summaries = kinds, dict[int, set[object]]()
        for signs, screen in (screens[kind] for kind in screens if kind in kinds):
            self._screens += [partial(screen, place) for place in lookalikes(table, signs)]
            table.understood.update(lookalikes(table, signs))

    def __bool__(self) -> bool:
        return bool(self._screens)

    def skip(self, row: int, cells: list[str]) -> bool:
        return any(screen(row, cells) for screen in self._screens)

    def _exchange(self, place: int, row: int, cells: list[str]) -> bool:
        if re.fullmatch(_OTHER_EXCHANGES, squeezed(cells[place])):
            return self._skipped(row, f"of another exchange, {tidy(cells[place])}")
        return self._require(
            place, cells, _ICE, "is not an exchange that this desk knows: write ICE, or remove the row"
        )

    def _asset(self, place: int, row: int, cells: list[str]) -> bool:
        if re.fullmatch(_NOT_FUTURES, kind := squeezed(cells[place])):
            return self._skipped(row, "of other assets than futures and options")
        if re.fullmatch("fop|opt.*|.*options?", kind) and not self._table.text(cells, "option"):
            raise self._fault(place, cells, "is an option, so the row needs call or put, and a strike")
        return False

    def _level(self, place: int, row: int, cells: list[str]) -> bool:
        """Parts count only where no summary has them."""
        if len({*map(squeezed, self._table.distinct([place])[place])} - {""}) < 2:
            return False
        self._require(
            place, cells, f"{_SUMMARY}|{_PART}", "is a level of detail that is not known: keep one level"
        )
        if place not in self._summaries:
            rows = (
                each for each in self._table.rows() if len(each) > max(place, *self._table.places.values())
            )
            self._summaries[place] = {
                _identity(self._table, it) for it in rows if re.fullmatch(_SUMMARY, squeezed(it[place]))
            }
        if re.fullmatch(_SUMMARY, squeezed(cells[place])):
            return False
        if _identity(self._table, cells) not in self._summaries[place]:
            raise self._fault(place, cells, "has no summary row, though others do: keep one level")
        return self._skipped(row, "breaking down a summary row")

    def _currency(self, place: int, _: int, cells: list[str]) -> bool:
        if re.search("[\xa2-\xa5\u20a0-\u20cf]", cells[place]) or squeezed(cells[place]) not in (
            "",
            "us",
            "usd",
            "usdollar",
            "usdollars",
            "840",
        ):
            raise self._fault(place, cells, "is not US dollars: remove the row")
        return False

    def _undone(self, place: int, row: int, cells: list[str]) -> bool:
        text, retired = squeezed(tidy(cells[place])), "retire" in key_at(self._table, place)
        if text in _NO or re.fullmatch(IN_FORCE, text) or (retired and "moves" in self._kinds):
            return False
        if "holds" in self._kinds and not re.fullmatch("[0-9][0-9,. ]*", tidy(cells[place])):
            return self._skipped(row, f"that {quoted(self._table.header.labels[place])} marks as gone")
        raise self._fault(place, cells, "may undo this row: remove the row, or the column if it does not")

    def _status(self, place: int, _: int, cells: list[str]) -> bool:
        if re.search(_UNDONE.label, key_at(self._table, place)):
            return False
        return self._require(
            place,
            cells,
            IN_FORCE,
            "may mean that this row does not count: remove the row, or the column if it does",
        )

    def _require(self, place: int, cells: list[str], words: str, cause: str) -> bool:
        if not re.fullmatch(f"{words}|", squeezed(tidy(cells[place]))):
            raise self._fault(place, cells, cause)
        return False

    def _skipped(self, row: int, what: str) -> bool:
        self._table.remark(row, f"Skipped {{rows}} {what}")
        return True

    def _fault(self, place: int, cells: list[str], cause: str) -> Fault:
        return Fault(
            **{
                self._table.header.labels[place]
                or f"column {place + 1}": f"{quoted(tidy(cells[place]))} {cause}"
            }
        )


def dated_places(table: Table) -> dict[int, set[date]]:
    """The unread columns of dates, less those that are a contract's own."""
    places = [place for place in unknown_places(table) if not _OF_THE_CONTRACT.search(key_at(table, place))]
    found = {}
    for place, cells in table.distinct(places).items():
        days = [day for cell in cells if (day := _day(cell))]
        if days and 2 * len(days) >= len(cells - {""}):
            found[place] = set(days)
    return found


def refuse_several_days(table: Table, *, always: bool = False) -> None:
    """Of a file that tells how things stand. Unless `always`, dates that are each row's own may pass."""
    for place, days in dated_places(table).items():
        if len(days) > 1 and (
            always or _OF_THE_FILE.search(key_at(table, place)) or _repeats_across(table, place)
        ):
            raise BadInput(
                f"{table.name} has {column_at(table, place)} with several days ({some(sorted(days))}), "
                "so it may count the same thing twice.",
                "Keep one day's rows. If they all count, remove the column.",
            )


def _repeats_across(table: Table, place: int) -> bool:
    if not table.places.keys().isdisjoint(("serials", "serial_start")):
        return False  # a repeat would overlap
    first: dict[object, str] = {}
    rows = (cells for cells in table.rows() if len(cells) > max(place, *table.places.values()))
    return any(first.setdefault(_identity(table, cells), cells[place]) != cells[place] for cells in rows)


def _identity(table: Table, cells: list[str]) -> tuple[str, ...]:
    """What a row is about, whatever its size."""
    sizes = "lots", "long", "short", "side", "quantity", "amount", "serials", "serial_start", "serial_end"
    return tuple(table.text(cells, name).upper() for name in table.places if name not in sizes)


def _day(text: str) -> date | None:
    with suppress(Unreadable):
        return read_day(text, True) if 6 <= len(text) <= 40 else None
    return None
