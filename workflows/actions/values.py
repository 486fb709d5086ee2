"""The values in requests and results. Each is read from text as an operator types it, or from JSON."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from delivery.month import Month
from workflows.actions.action import Argument, Misread, Option
from workflows.intake.table.columns import read_name
from workflows.intake.table.values import Unreadable, parse_month, quoted

_AS_TEXT = WithJsonSchema({"type": "string"})


def _month(value: object) -> Month:
    return value if isinstance(value, Month) else parse_month(str(value))


def _name(text: str) -> str:
    """Read as a file's cell would be, so that the two compare."""
    try:
        return read_name(text.strip())
    except Unreadable as error:
        raise Misread(f"{quoted(text)} {error}", "Type it again.") from None


def _registry_number(text: str) -> str:
    if text.strip() in ("NUMBER", "REFERENCE"):
        raise Misread(f"{text} is only a placeholder", "Give the registry's own number.")
    return _name(text)


def _reason(text: str) -> str:
    if not text.strip():
        raise Misread("is empty", "Say why, for the log.")
    return " ".join(text.encode(errors="replace").decode().split())


def _number(value: object) -> Decimal:
    digits = str(value).strip(" $%")
    if not re.fullmatch(r"-?([0-9]{1,9}(\.[0-9]{0,12})?|\.[0-9]{1,12})", digits):
        raise Misread(f"is {value!r}, which is not a number", "Write it as 14.50.")
    return Decimal(digits)


def _price(value: object) -> Decimal:
    price = _number(value)
    if price <= 0 or price != round(price, 2):
        raise Misread(f"is {value}, which is not a price in whole cents", "Write it as 14.50.")
    return price


def _sum(value: object) -> Decimal:
    """As it may be copied from a screen: `25`, `-0.50` or `$62,000.00`."""
    digits = str(value).strip().replace("$", "", 1)
    if not re.fullmatch(r"[-+]?([0-9]{1,13}|[0-9]{1,3}(,[0-9]{3}){1,4})(\.[0-9]{1,2})?", digits):
        raise Misread(f"is {value!r}, which is not a sum in dollars and cents", "Write it as 25.00.")
    if not (amount := Decimal(digits.replace(",", ""))):
        raise Misread("is nothing", "Give a sum, or leave the option out.")
    return amount


def _day(value: object) -> date:
    try:
        return date.fromisoformat(str(value).strip())
    except ValueError:
        raise Misread(f"is {value!r}, which is not a date", "Write it as 2026-01-30.") from None


def read_moment(value: object) -> datetime:
    try:
        moment = datetime.fromisoformat(str(value))
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None or not 1990 < moment.year < 3000:
        raise Misread(f"is {value!r}, not a time with an offset", "Write it as 2026-01-28T10:00-05:00.")
    return moment


def _moment_or_now(value: object) -> datetime | Literal["now"]:
    return "now" if str(value).strip().lower() == "now" else read_moment(value)


def _numbers(value: Any) -> Any:
    return [number for number in value.split(",") if number] if isinstance(value, str) else value


def _years(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    years = value.replace(",", " ").replace(";", " ").split()
    if not years or not all(len(year) == 4 and year.isdecimal() for year in years):
        raise Misread(f"is {value!r}, not a list of years", "Write it as 2015,2016.")
    return years


DeliveryMonth = Annotated[Month, PlainValidator(_month), PlainSerializer(str, when_used="json"), _AS_TEXT]
OptionalMonth = Annotated[DeliveryMonth | None, BeforeValidator(lambda value: value or None)]
Name = Annotated[str, AfterValidator(_name)]
Code = Annotated[str, AfterValidator(lambda text: text.strip().upper())]
RegistryNumber = Annotated[str, AfterValidator(_registry_number)]
Why = Annotated[str, AfterValidator(_reason)]
Number = Annotated[Decimal, BeforeValidator(_number)]
Numbers = Annotated[tuple[Number, ...], BeforeValidator(_numbers)]
Years = Annotated[tuple[int, ...], BeforeValidator(_years)]
Price = Annotated[Decimal, BeforeValidator(_price)]
Sum = Annotated[Decimal, BeforeValidator(_sum)]
Day = Annotated[date, BeforeValidator(_day)]
Moment = Annotated[
    datetime, BeforeValidator(read_moment), PlainSerializer(datetime.isoformat, when_used="json")
]
MomentOrNow = Annotated[datetime | Literal["now"], BeforeValidator(_moment_or_now)]
Money = Decimal  # dollars, which JSON has as text

Policy = Literal["oldest", "fewest-blocks"]
Side = Literal["seller", "buyer"]
Direction = Literal["in", "out"]

# The fields that several requests have.
SymbolArgument = Annotated[str, Argument("A contract, as RJ6.", "SYMBOL")]
MonthArgument = Annotated[DeliveryMonth, Argument("The delivery month, as 2026-01.", "MONTH")]
RegistryArgument = Annotated[str, Argument("Such as coats, camd, CITSS or gis.", "REGISTRY")]
Id = Annotated[str, Field(min_length=1), Argument("As the list shows it; the number alone will do.", "ID")]
Ids = Annotated[list[str], Field(min_length=1), Argument("As the list shows them.", "ID")]
Reason = Annotated[Why, Option("Why. It goes in the log.")]
OptionalReason = Annotated[Why | None, Option("Why. It goes in the log.")]
Broker = Annotated[Name, Option("Which of a firm's brokers it is for.", "PARTY")]
OnlyParty = Annotated[str | None, Option("Only this party.")]
OnlySymbol = Annotated[str | None, Option("Only this contract.")]
OnlyMonth = Annotated[OptionalMonth, Option("Only this delivery month.")]
OnlyState = Annotated[str | None, Option("Only those in this state.")]
Finished = Annotated[bool, Option("Include the finished ones of closed expiries.", flag="--all")]
OneAccount = Annotated[str | None, Option("Only this account's rows, or whose they are if none says.")]
Program = Annotated[str | None, Option("For a file with no program column.")]
PolicyOption = Annotated[Policy, Option("Which eligible blocks go first.")]
