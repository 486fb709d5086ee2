"""A symbol's terms resolved for one delivery month, so that no later rule needs to interpret them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from delivery.assumptions import Assumption
from delivery.calendar import YEARS, Calendar, Dates, Deadline, Timetable
from delivery.errors import BadInput
from delivery.month import Month
from delivery.rulebook.terms import Basis, History, Terms, latest, terms_on
from delivery.rulebook.windows import MONTHS, window_for

_FIRST_CONTROL_YEAR, _CONTROL_YEARS = 2009, 3
_NOT_ABOUT_UNITS = {"name", "lot_size", "cycle", "fallback", "options", "spot_limit", "limit_group"}


class Listing(NamedTuple):
    """A symbol on its latest terms."""

    symbol: str
    name: str
    family: str
    lot_size: int
    unit: str
    programs: tuple[str, ...]
    registries: tuple[str, ...]
    vintage: int | None
    has_options: bool
    spot_limit: int | None
    source: str
    basis: Basis


class Fallback(NamedTuple):
    kind: Literal["roll", "cash"]
    registry: str  # whose outage triggers it
    assumed: tuple[str, ...] = ()


class Vintages(NamedTuple):
    """An inclusive range of vintages, open at either end."""

    first: int | None = None
    last: int | None = None

    def admit(self, vintage: int) -> bool:
        return (self.first or vintage) <= vintage <= (self.last or vintage)

    def __str__(self) -> str:
        if self.first is None:
            return f"vintage {self.last} or earlier" if self.last else "any vintage"
        if self.last is None:
            return f"vintage {self.first} or later"
        return f"vintage {self.first} " + ("only" if self.first == self.last else f"to {self.last}")


class Specification(NamedTuple):
    """What a unit must be to be deliverable."""

    vintages: Mapping[str, Vintages]  # by program
    generated: tuple[Month, Month] | None
    qualified_all: tuple[str, ...]
    qualified_any: tuple[str, ...]
    assumed: tuple[str, ...]

    @property
    def qualification(self) -> str:
        parts = " and ".join(self.qualified_all), " or ".join(self.qualified_any)
        return ", and as ".join(part for part in parts if part)


@dataclass(frozen=True)
class Contract:
    symbol: str
    month: Month
    name: str
    family: str
    unit: str
    lot_size: int
    programs: tuple[str, ...]
    registries: tuple[str, ...]
    dates: Dates
    timetable: Timetable
    has_options: bool
    spot_limit: int | None  # in lots, over all the symbols of `limit_group`
    limit_group: str
    needs_offsets: bool
    uses_registry_vintages: bool
    fallback: Fallback | None
    deliverable: str
    source: str
    basis: Basis
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    specification: Specification = field(hash=False, repr=False)
    calendar: Calendar = field(repr=False)
    homes: Mapping[str, str] = field(hash=False, repr=False)
    takes_vintage: bool = False  # its vintage goes with the contract month
    stated_vintage: int | None = None

    @property
    def needs_vintage(self) -> bool:
        """Until it has one, nothing is deliverable."""
        return self.takes_vintage and not self.specification.generated

    def registry_of(self, program: str) -> str:
        """Where one of this contract's programs is delivered. RECs live in more than one registry."""
        return self.homes[program]

    def __str__(self) -> str:
        return f"{self.symbol} {self.month}"


def listing(symbol: str, history: History, programs: Mapping[str, str]) -> Listing:
    terms = latest(history)
    return Listing(
        symbol=symbol,
        name=_name(terms),
        family=terms.family,
        lot_size=terms.lot_size,
        unit=terms.unit,
        programs=tuple(terms.programs),
        registries=tuple(dict.fromkeys(_homes(terms, programs).values())),
        vintage=terms.vintage,
        has_options=terms.options,
        spot_limit=terms.spot_limit,
        source=terms.source,
        basis=terms.basis,
    )


def resolve(
    symbol: str,
    month: Month,
    vintage: int | None,
    history: History,
    programs: Mapping[str, str],
    calendar: Calendar,
    deadlines: Mapping[str, Deadline],
) -> Contract:
    """The contract on the terms in force on the month's last trading day."""
    if month.year not in YEARS or not 1 <= month.month <= 12:
        span = f"{YEARS[0]} to {YEARS[-1]}"
        raise BadInput(f"{month} is outside the calendar, which runs from {span}.", "Check the month.")
    dates = calendar.dates(month)
    terms, since = terms_on(history, dates.last_trading_day)
    early = []
    if since > dates.last_trading_day:
        early = [f"{symbol}'s earliest known terms date from {since}; they are assumed to hold for {month}."]
    vintage = vintage if terms.vintage_window else None
    unused = "generated" if vintage or not window_for(terms.generated, month, None) else "vintage_window"
    if terms.vintage_window:
        terms = terms._replace(
            assumed={term: assumption for term, assumption in terms.assumed.items() if term != unused}
        )
    if vintage:
        terms = terms._replace(vintage=vintage, generated={"Jan-Dec": terms.vintage_window})
    specification = _specification(symbol, month, terms, early)
    homes = _homes(terms, programs)
    assumptions = [*early, *terms.assumed.values(), *calendar.assumptions(month), Assumption.TIMETABLE.value]
    return Contract(
        symbol=symbol,
        month=month,
        name=_name(terms),
        family=terms.family,
        unit=terms.unit,
        lot_size=terms.lot_size,
        programs=tuple(terms.programs),
        registries=tuple(dict.fromkeys(homes.values())),
        dates=dates,
        timetable=calendar.timetable(dates, deadlines),
        has_options=terms.options,
        spot_limit=terms.spot_limit,
        limit_group=terms.limit_group or symbol,
        needs_offsets=terms.past_invalidation,
        uses_registry_vintages=terms.missing_vintage_fallback,
        fallback=_fallback(terms, month, early),
        deliverable=_deliverable(terms, specification, dates),
        source=terms.source,
        basis="assumed" if early else terms.basis,
        assumptions=tuple(dict.fromkeys(assumptions)),
        warnings=_warnings(symbol, month, terms),
        specification=specification,
        calendar=calendar,
        homes=homes,
        takes_vintage=bool(terms.vintage_window),
        stated_vintage=vintage,
    )


def _name(terms: Terms) -> str:
    return terms.name.replace("{vintage}", str(terms.vintage))


def _homes(terms: Terms, programs: Mapping[str, str]) -> dict[str, str]:
    return {program: terms.registry or programs[program] for program in terms.programs}


def _specification(symbol: str, month: Month, terms: Terms, early: list[str]) -> Specification:
    generated = window_for(terms.generated, month, terms.vintage)
    if terms.generated and not (generated or terms.vintage_window):
        raise BadInput(
            f"{symbol} has no {month} contract: its terms give that month no generation window.",
            f"Choose a month in {' or '.join(terms.generated)}.",
        )
    notes = [note for term, note in terms.assumed.items() if term not in _NOT_ABOUT_UNITS]
    return Specification(
        {program: _vintages(terms, program, month.year) for program in terms.programs},
        generated,
        tuple(terms.qualified_all),
        tuple(terms.qualified_any),
        tuple(dict.fromkeys(early + notes)),
    )


def _vintages(terms: Terms, program: str, year: int) -> Vintages:
    period_end = year + (_FIRST_CONTROL_YEAR - 1 - year) % _CONTROL_YEARS
    first, last = {
        "only": (terms.vintage, terms.vintage),
        "up-to": (None, terms.vintage),
        "from": (terms.vintage, None),
        "expiry-year": (None, year),
        "control-period": (None, period_end),
        "any": (None, None),
    }[terms.vintages or "any"]
    return Vintages(max(first or 0, terms.earliest_vintage.get(program, 0)) or None, last)


def _fallback(terms: Terms, month: Month, early: list[str]) -> Fallback | None:
    stated = terms.fallback
    if stated["kind"] == "none" or month.year < stated.get("from_year", 0):
        return None
    kind: Literal["roll", "cash"] = "roll" if month.year <= stated.get("roll_until", 0) else stated["kind"]
    notes = [terms.assumed["fallback"]] if "fallback" in terms.assumed else []
    return Fallback(kind, stated["registry"], (*early, *notes))


def _deliverable(terms: Terms, specification: Specification, dates: Dates) -> str:
    choices = [
        program if vintages == Vintages() else f"{program} of {vintages}"
        for program, vintages in specification.vintages.items()
    ]
    words = [" or ".join(choices)]
    if specification.qualification:
        words.append(f"qualified as {specification.qualification}")
    if specification.generated:
        words.append("generated from {} to {}".format(*specification.generated))
    elif terms.vintage_window:
        words.append("of this month's vintage, which is not stated yet")
    if terms.past_invalidation:
        words.append(f"whose invalidation timeframe ends before {dates.last_delivery_day}")
    if len(choices) > 1:
        words.append("at the seller's choice, each lot from one program")
    if terms.missing_vintage_fallback:
        words.append(f"or the registry's earliest vintage if it has no {terms.vintage}")
    return f"{', '.join(words)}."


def _warnings(symbol: str, month: Month, terms: Terms) -> tuple[str, ...]:
    name, warnings = MONTHS[month.month - 1], [terms.warning] if terms.warning else []
    if terms.cycle and name not in terms.cycle:
        warnings.append(f"{month} is off {symbol}'s standard cycle ({', '.join(terms.cycle)}).")
    if name in terms.registry_closed:
        warnings.append(f"{symbol}'s registry is closed to transfers at the end of {month}.")
    return tuple(warnings)
