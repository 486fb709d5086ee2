"""The form of a rulebook file, and the reading of a desk's own.

Building a pydantic schema takes longer than the whole of `delivery calendar`, so this module is loaded
only for a desk's file. The standard rulebook never changes at run time: a test holds it to the schema.
"""

import re
import tomllib
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, NotRequired, Required

from pydantic import AfterValidator, ConfigDict, Discriminator, Field, Tag, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails
from typing_extensions import TypedDict

from delivery.rulebook.terms import Basis, Mistake, VintageRule
from delivery.rulebook.windows import delivery_months, window


def _matching(pattern: str, expected: str) -> AfterValidator:
    def validate(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"should be {expected}")
        return text

    return AfterValidator(validate)


def _windows(windows: dict[str, str]) -> dict[str, str]:
    seen: set[int] = set()
    for months, text in windows.items():
        try:
            listed = delivery_months(months)
            first, last = window(text, 2000, 2000)
        except ValueError as error:
            raise ValueError(f"{months}: {error}") from None
        if first > last and not {"Y", "V"} <= set(text):
            raise ValueError(f"{months}: the window ends before it starts")
        if not seen.isdisjoint(listed):
            raise ValueError(f"{months}: a delivery month has two windows")
        seen.update(listed)
    return windows


def _vintage_window(text: str) -> str:
    if text and "Y" in text:
        raise ValueError("should be a window of the vintage, such as 'Jun V-1 to May V'")
    return text and _windows({"Jan": text})["Jan"]


def _written_as(shape: type) -> Discriminator:
    """Choose between a term's two forms by its shape, so that a mistake is reported once."""
    return Discriminator(lambda value: "[long]" if isinstance(value, shape) else "[short]")


SHORT, LONG = Tag("[short]"), Tag("[long]")

Text = Annotated[str, Field(min_length=1)]
Symbol = Annotated[str, _matching(r"[A-Z0-9]{1,12}", "capitals and digits, such as RJ6")]
Code = Annotated[str, _matching(r"[A-Z0-9][A-Z0-9-]*", "capitals, digits and hyphens, such as CCA")]
Registry = Annotated[str, _matching(r"[a-z][a-z0-9_-]*", "a name in lower case, such as mts")]
Clock = Annotated[str, _matching(r"([01][0-9]|2[0-3]):[0-5][0-9]", 'a time such as "16:00"')]
YearKey = Annotated[str, _matching(r"[12][0-9]{3}", "a year")]
Year = Annotated[int, Field(ge=1990, le=2100)]
Count = Annotated[int, Field(gt=0)]
Dollars = Annotated[Decimal, Field(strict=False, gt=0, max_digits=12, decimal_places=2)]
MonthName = Literal["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


class FallbackTerms(TypedDict):
    kind: Literal["roll", "cash", "none"]
    registry: NotRequired[Registry]
    from_year: NotRequired[Year]
    roll_until: NotRequired[Year]


Dated = TypedDict("Dated", {"from": date}, total=False)


class ContractEntry(Dated, total=False):
    symbols: Required[
        Annotated[
            Annotated[list[Symbol], Field(min_length=1), SHORT]
            | Annotated[dict[Symbol, Year], Field(min_length=1), LONG],
            _written_as(dict),
        ]
    ]
    source: Text
    basis: Basis
    like: Symbol
    family: Text
    name: Text
    unit: Text
    lot_size: Count
    programs: Annotated[list[Code], Field(min_length=1)]
    registry: Registry
    vintages: VintageRule
    earliest_vintage: dict[Code, Year]
    missing_vintage_fallback: bool
    past_invalidation: bool
    qualified_all: list[Code]
    qualified_any: list[Code]
    generated: Annotated[dict[str, str], AfterValidator(_windows)]
    vintage_window: Annotated[str, AfterValidator(_vintage_window)]
    warning: str
    cycle: list[MonthName]
    registry_closed: list[MonthName]
    fallback: FallbackTerms
    options: Annotated[Annotated[bool, SHORT] | Annotated[list[Symbol], LONG], _written_as(list)]
    spot_limit: Annotated[Annotated[Count, SHORT] | Annotated[dict[Symbol, Count], LONG], _written_as(dict)]
    limit_group: Symbol
    assumed: dict[str, Text]


class OptionTime(TypedDict):
    time: Clock


class DayAndTime(TypedDict, total=False):
    day: Annotated[int, Field(ge=0, le=60)]
    time: Clock


class Times(TypedDict, total=False):
    options_expire: OptionTime
    instructions_close: OptionTime
    positions_final: DayAndTime
    tenders_due: DayAndTime
    collection_opens: DayAndTime
    collection_closes: DayAndTime
    payments_due: DayAndTime
    delivery_opens: DayAndTime
    delivery_closes: DayAndTime
    cut_off: DayAndTime


class Days(TypedDict, total=False):
    holidays: list[date]
    business_days: list[date]


class NotedPrice(TypedDict):
    price: Dollars
    confirmed: bool


class Formula(TypedDict):
    year: Year
    price: Dollars
    yearly_percent: Annotated[Decimal, Field(strict=False, ge=0, le=100)]


Price = Annotated[Annotated[Dollars, SHORT] | Annotated[NotedPrice, LONG], _written_as(dict)]


class File(TypedDict, total=False):
    __pydantic_config__ = ConfigDict(extra="forbid", strict=True)  # type: ignore[misc]

    no_terms: list[Symbol]
    yielding: list[Symbol]
    programs: dict[Code, Registry]
    contracts: dict[str, ContractEntry]
    option_symbols: dict[Symbol, Symbol]
    calendar: Days
    timetable: Times
    reserve_prices: dict[Code, dict[YearKey, Price]]
    reserve_formulas: dict[Code, Formula]


_FILE = TypeAdapter(File)
_CAUSES = {
    "extra_forbidden": "is not a key of the rulebook",
    "missing": "is missing",
    "dict_type": "should be a table",
    "date_type": "should be a date without quotes, such as 2026-12-31",
}


def read(toml_text: str) -> tuple[File, list[Mistake]]:
    """A file's content, or else every mistake of form in it."""
    try:
        return _FILE.validate_python(tomllib.loads(toml_text.lstrip("\ufeff"), parse_float=Decimal)), []
    except tomllib.TOMLDecodeError as error:
        return {}, [Mistake("not valid TOML", str(error))]
    except ValidationError as error:
        return {}, [_mistake(detail) for detail in error.errors()]


def _mistake(detail: ErrorDetails) -> Mistake:
    key = ".".join(part for part in detail["loc"] if isinstance(part, str) and not part.startswith("["))
    if cause := _CAUSES.get(detail["type"]):
        return Mistake(key, cause)
    cause, value = detail["msg"].removeprefix("Value error, ").removeprefix("Input "), detail["input"]
    if isinstance(value, dict | list):
        return Mistake(key, cause)
    return Mistake(key, f"{cause}, not {repr(value) if isinstance(value, str) else value}")
