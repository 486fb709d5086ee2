"""Columns that are no field of a row, and can change its meaning. Each is known by label or by values."""

import re
from collections.abc import Callable
from functools import partial

from workflows.intake.table.columns import squeezed, tidy
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import Signs, identity, key_at, lookalikes
from workflows.intake.table.values import quoted

IN_FORCE = (
    "active|held|holding|available|issued|complete|completed|open|final|official|settled|confirmed|posted|booked"
    "|cleared|recorded|accepted|paid|received|valid|live|current|ok|good|normal|tradea?ble|transferr?able|banked"
    "|matched|processed|executed|filled|registered|verified|eod|endofday|(not|non|un)(retired|cancell?ed)"
)
NOT_IN_FORCE = (
    "(retire|cancel|void|reject|pending|fail|revers|return|delet|expire|inactive|frozen|suspend|prelim|estimate"
    "|indicative|provisional|bust|surrender|transferred|closed|onhold|locked|invalid|withdrawn|reserved"
    "|startofday|sod$)[a-z0-9]*"
)
_NOT_MOVED = "cancel|void|reject|pending|propos|fail|revers|declin|denied|expired|withdrawn"
_ICE = "ifed|ifus|iceus(energy)?|nybot|ice|icefutures(us[a-z]*)?|smart"  # the last is a broker's router
_OTHER_EXCHANGES = (
    "(cme)?x?nym(ex)?|x?cme(globex|group)?|globex|x?cbo?t|ecbot|comex|xcec|nodal[a-z]*|nodx|ndex|(ice)?endex|ifeu"
    "|iceeu|ipe|icefutureseurope|ifll|x?eee|eex|eurex|xeur|nyse[a-z]*|nasdaq|xn[ay]s|amex|arca|cboe|cfe|lme|sgx|tsx"
    "|lse|(newyork|chicago)(mercantile|board|stock)[a-z]*"
)
_NOT_FUTURES = "stk|stocks?|equity|equities|etf|bond|cash|fx|fund|war|cfd|crypto|bill"
_SUMMARY, _PART = "summary|net|position|aggregate|total", "(tax|open)?lots?|details?|trades?|fills?"
_PER_UNIT = "(per)?(m?t|tonn?e?s?|tco2e?|mwh|allowance|unit|rec)?"

_EXCHANGE = Signs(
    label="^(listing|primary)?(exch(ange)?|venue|mic)(code|name|id)?$",
    words=f"{_ICE}|{_OTHER_EXCHANGES}",
    unless="clear|broker|bank|fcm",
)
_GOODS = Signs(label="descr|^(product|instrument|contract|security)(name)?$")
_ASSET = Signs(
    label="^(asset(class|category|type)|sec(urity)?type)$",
    words=f"{_NOT_FUTURES}|fop",
    neutral="fut|futures?|opt",
    anchor="stk|stocks?|etf|cfd|fut|futures?|fop",
)
_CURRENCY = Signs(
    label="currency|ccy|^curr?$",
    words=f"(usd|cad|eur|gbp|chf|jpy|aud|nzd|mxn|cny){_PER_UNIT}",
    unless="rate|base",
)
_MEASURE = Signs(label="^(uom|units?|unitofmeasure|(qty|quantity)(units?|uom))$")
_STATUS = Signs(label="status$", words=NOT_IN_FORCE, neutral=IN_FORCE, unless="project|facility|plant")
_SORT = Signs(label="type$|^state$|^subaccount|action$|^event|^stage$", unless="transfer(or|ee)|fuel|project")
_UNDONE = Signs(
    label="retire|cancel|void|revers|surrender|delet|frozen|^(is)?(b?locked|reserved|onhold|pledged|rejected)"
    "|^(is)?closed|closedate",
    unless="eligib|^can(be)?retire|^retireby|deadline",
)
_FLAG = Signs(label=f"^(is)?({IN_FORCE})$|^(available|transferr?able|tradea?ble)(quantity|qty|balance)$")
_LEVEL = Signs(
    label="levelofdetail|detaillevel|^(record|row)type$", words=f"{_SUMMARY}|{_PART}", anchor=_SUMMARY
)
_NO = {"", "n", "no", "false", "0", "00", "000"}

Screen = Callable[[int, list[str]], bool]


class Qualifiers:
    """`kinds` says which bear on this file, besides a status. A row that is gone or another's is skipped."""

    def __init__(
        self, table: Table, *kinds: str, keeps_compliance: Callable[[list[str]], bool] = lambda _: False
    ) -> None:
        """`keeps_compliance` says whether a row's registry lets nothing out of a compliance account."""
        self._table, self._screens, self._keeps_compliance = table, list[Screen](), keeps_compliance
        screens = {
            "exchange": (_EXCHANGE, self._exchange),
            "goods": (_GOODS, self._goods),
            "measure": (_MEASURE, self._measure),
            "asset": (_ASSET, self._asset),
            "level": (_LEVEL, self._level),
            "currency": (_CURRENCY, self._currency),
            "undone": (_UNDONE, self._undone),
            "flag": (_FLAG, self._flag),
            "status": (_STATUS, self._status),
        }
        self._kinds, self._summaries = kinds, dict[int, set[object]]()
        for kind in (kind for kind in screens if kind in {"undone", "flag", "status", *kinds}):
            signs, screen = screens[kind]
            places = list(lookalikes(table, signs))
            self._screens += [partial(screen, place) for place in places]
            table.understood.update(places if kind not in ("goods", "flag") else ())
        # EPA's types are many, and its large exports are spared a second reading.
        if not any(re.match("eparegion|facilityid", squeezed(label)) for label in table.header.labels):
            sorts = table.distinct(
                [place for place in lookalikes(table, _SORT) if place not in table.understood]
            )
            telling = (place for place, cells in sorts.items() if any(map(self._tells, map(squeezed, cells))))
            self._screens += [partial(self._sort, place) for place in telling]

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

    def _goods(self, place: int, row: int, cells: list[str]) -> bool:
        """Exchanges use each other's symbols: MCL is also crude oil."""
        is_oil = bool(re.search(r"(?i)\b(crude|wti|brent)\b", cells[place]))
        return is_oil and self._skipped(row, f"of oil, by {quoted(self._table.header.labels[place])}")

    def _measure(self, place: int, _: int, cells: list[str]) -> bool:
        if re.search("lot|contract", squeezed(self._table.label("lots"))) and "lots" in self._table.places:
            return False
        cause = "may be what the row counts: give lots, in a column labelled lots"
        return self._require(place, cells, "lots?|contracts?", cause)

    def _asset(self, place: int, row: int, cells: list[str]) -> bool:
        if re.fullmatch(_NOT_FUTURES, kind := squeezed(cells[place])):
            return self._skipped(row, f"of other assets, by {quoted(self._table.header.labels[place])}")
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
                row_cells
                for row_cells in self._table.rows()
                if len(row_cells) > max(place, *self._table.places.values())
            )
            self._summaries[place] = {
                identity(self._table, row_cells)
                for row_cells in rows
                if re.fullmatch(_SUMMARY, squeezed(row_cells[place]))
            }
        if re.fullmatch(_SUMMARY, squeezed(cells[place])):
            return False
        if identity(self._table, cells) not in self._summaries[place]:
            raise self._fault(place, cells, "has no summary row, though others do: keep one level")
        return self._skipped(row, "breaking down a summary row")

    def _currency(self, place: int, _: int, cells: list[str]) -> bool:
        dollars = re.fullmatch(f"(us|usd|usdollars?|840|){_PER_UNIT}", squeezed(cells[place]))
        if re.search("[\xa2-\xa5\u20a0-\u20cf]", cells[place]) or not dollars:
            raise self._fault(place, cells, "is not US dollars: remove the row")
        return False

    def _undone(self, place: int, row: int, cells: list[str]) -> bool:
        text = squeezed(tidy(cells[place]))
        retired = "retire" in key_at(self._table, place)
        if text in _NO or re.fullmatch(IN_FORCE, text) or (retired and "moves" in self._kinds):
            return False
        return self._gone(place, row, cells, sure=not re.fullmatch("[0-9][0-9,. ]*", tidy(cells[place])))

    def _flag(self, place: int, row: int, cells: list[str]) -> bool:
        """Such as `Transferable`, which may also say how many are."""
        text = squeezed(tidy(cells[place]))
        quantity = squeezed(self._table.text(cells, "quantity"))
        if "holds" in self._kinds and quantity and text.isdecimal() and text not in ("1", quantity):
            return self._gone(place, row, cells, sure=text in _NO)
        return text in ("n", "no", "false") and self._gone(place, row, cells)

    def _status(self, place: int, _: int, cells: list[str]) -> bool:
        if re.search(_UNDONE.label, key_at(self._table, place)):
            return False
        return self._require(
            place,
            cells,
            IN_FORCE + "|approved" * ("standing" in self._kinds),
            "may mean that this row does not count: remove the row, or the column if it does",
        )

    def _tells(self, text: str) -> bool:
        if "moves" in self._kinds:
            return bool(re.search(_NOT_MOVED, text))
        return bool(re.fullmatch(NOT_IN_FORCE + "|compliance(account)?" * ("holds" in self._kinds), text))

    def _sort(self, place: int, row: int, cells: list[str]) -> bool:
        """A column of types, most of which say nothing of whether the row counts."""
        if (text := squeezed(cells[place])).startswith("compliance") and not self._keeps_compliance(cells):
            return False
        return self._tells(text) and self._gone(place, row, cells)

    def _gone(self, place: int, row: int, cells: list[str], sure: bool = True) -> bool:
        if "holds" in self._kinds and sure:
            return self._skipped(row, f"that {quoted(self._table.header.labels[place])} marks as gone")
        raise self._fault(place, cells, "may undo this row: remove the row, or the column if it does not")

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
