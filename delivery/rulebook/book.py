"""The rulebook: the standard file with any of a desk's files laid over it."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, time
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from delivery.assumptions import Assumption
from delivery.calendar import YEARS, Calendar, Deadline
from delivery.errors import BadInput, Problem
from delivery.month import Month
from delivery.rulebook.contract import Contract, Listing, listing, resolve
from delivery.rulebook.terms import (
    History,
    Mistake,
    is_whole,
    mistakes_in_entry,
    mistakes_in_terms,
    record,
    terms_on,
)

if TYPE_CHECKING:
    from delivery.rulebook.schema import File

STANDARD_FILE = Path(__file__).with_name("standard.toml")

_TIMETABLE_ORDER = (
    ("options_expire", "instructions_close"),
    ("positions_final", "tenders_due"),
    ("positions_final", "collection_opens"),
    ("positions_final", "payments_due"),
    ("tenders_due", "collection_closes"),
    ("collection_opens", "collection_closes"),
    ("collection_opens", "delivery_opens"),
    ("collection_closes", "delivery_closes"),
    ("payments_due", "delivery_closes"),
    ("delivery_opens", "delivery_closes"),
    ("delivery_closes", "cut_off"),
)


class ReservePrice(NamedTuple):
    price: Decimal
    assumed: tuple[str, ...]


class ReserveFormula(NamedTuple):
    """`price` in `year`, rising by `yearly_percent` plus inflation in each later year."""

    year: int
    price: Decimal
    yearly_percent: Decimal


class Rulebook:
    """Start from `Rulebook.standard()`. A rulebook never changes: `amended` makes another."""

    def __init__(self, *files: "tuple[str, File]") -> None:
        self._files = files
        self._programs: dict[str, str] = {}
        self._histories: dict[str, History] = {}
        self._option_symbols: dict[str, str] = {}
        self._calendar = Calendar()
        self._deadlines: dict[str, Deadline] = {}
        self._reserve_prices: dict[tuple[str, int], ReservePrice] = {}
        self._reserve_formulas: dict[str, ReserveFormula] = {}
        self._contracts: dict[tuple[str, Month, int | None], Contract] = {}
        self._no_terms, self._yielding = set[str](), set[str]()
        for name, file in files:
            self._programs.update(file.get("programs", {}))
            mistakes = [
                *self._add_contracts(file, name),
                *self._add_option_symbols(file),
                *self._add_days(file),
                *self._add_deadlines(file),
                *self._add_reserve_prices(file),
            ]
            _refuse(name, mistakes)
            self._no_terms.update(file.get("no_terms", ()))
            self._yielding.update(file.get("yielding", ()))

    @staticmethod
    @cache
    def standard() -> "Rulebook":
        content = tomllib.loads(STANDARD_FILE.read_text("utf-8"), parse_float=Decimal)
        return Rulebook((STANDARD_FILE.name, cast("File", content)))

    def amended(self, toml_text: str, name: str) -> "Rulebook":
        """This rulebook with a desk's file over it. `name` is what errors and sources call that file."""
        from delivery.rulebook.schema import read

        file, mistakes = read(toml_text)
        _refuse(name, mistakes)
        return Rulebook(*self._files, (name, file))

    @property
    def programs(self) -> Mapping[str, str]:
        """Each program's usual registry. For a delivery, ask `Contract.registry_of`."""
        return MappingProxyType(self._programs)

    @property
    def registries(self) -> list[str]:
        return sorted(
            {name for listing in self.listings() for name in listing.registries} | {*self._programs.values()}
        )

    def programs_in(self, registry: str) -> set[str]:
        """The programs whose usual registry this is, and any that a contract has ever delivered here."""
        every_terms = (
            terms_on(history, revision.since)[0]
            for history in self._histories.values()
            for revision in history
        )
        delivered = {
            program for terms in every_terms if terms.registry == registry for program in terms.programs
        }
        return delivered | {program for program, home in self._programs.items() if home == registry}

    def future_of(self, symbol: str) -> str | None:
        """The future that a symbol is, or is an option on."""
        return symbol if symbol in self._histories else self._option_symbols.get(symbol)

    def lacks(self, symbol: str) -> bool:
        """Whether the symbol may go to delivery at ICE, on terms that this rulebook does not have."""
        return symbol in self._no_terms and not self.future_of(symbol)

    def listings(self) -> list[Listing]:
        return [self.listing(symbol) for symbol in self._histories]

    def listing(self, symbol: str) -> Listing:
        future = self._future(symbol)
        return listing(future, self._histories[future], self._programs)

    def contract(self, symbol: str, month: Month, vintage: int | None = None) -> Contract:
        """A future's terms for a delivery month. An option's own symbol gives its future.

        `vintage` is for a contract whose vintage goes with the month. Any other ignores it.
        """
        if (key := (symbol, month, vintage)) not in self._contracts:
            future = self._future(symbol)
            terms = self._histories[future], self._programs, self._calendar, self._deadlines
            self._contracts[key] = resolve(future, month, vintage, *terms)
        return self._contracts[key]

    def reserve_price(self, program: str, year: int) -> ReservePrice | None:
        return self._reserve_prices.get((program, year))

    def reserve_formula(self, program: str) -> ReserveFormula | None:
        return self._reserve_formulas.get(program)

    def assumptions(self) -> list[str]:
        """Every assumed term, one sentence each."""
        notes = [assumption.value for assumption in Assumption]
        for history in self._histories.values():
            for revision in history:
                notes += terms_on(history, revision.since)[0].assumed.values()
        for reserve in self._reserve_prices.values():
            notes += reserve.assumed
        return list(dict.fromkeys(notes))

    def _future(self, symbol: str) -> str:
        if future := self.future_of(symbol):
            return future
        if self.lacks(symbol):
            advice = "Give them in the desk's own rulebook file, as docs/rulebook.md shows."
            raise BadInput(f"{symbol} is an ICE contract whose terms are not in the rulebook.", advice)
        from difflib import get_close_matches

        typed, known = symbol.strip().upper(), [*self._histories, *self._option_symbols]
        alike = [name for name in (typed, typed.replace("O", "0"), typed.replace("0", "O")) if name in known]
        near = alike[:1] or sorted(get_close_matches(typed, known))
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        raise BadInput(
            f"{symbol!r} is not a contract in the rulebook.{hint}",
            "Check the symbol against the list of contracts. A desk's own rulebook file can add a contract.",
        )

    def _add_contracts(self, file: "File", name: str) -> Iterator[Mistake]:
        last_dated: dict[str, date] = {}
        for label, entry in file.get("contracts", {}).items():
            mistakes = list(mistakes_in_entry(entry, self._histories))
            if not mistakes:
                record(
                    self._histories, entry, name, self._give_up(entry["symbols"] if is_whole(entry) else ())
                )
                for symbol in entry["symbols"]:
                    mistakes += mistakes_in_terms(symbol, self._histories[symbol], self._programs)
                    if symbol in self._option_symbols:
                        mistakes.append(Mistake("symbols", f"{symbol} is already an option's symbol"))
                    if since := entry.get("from"):
                        if since < last_dated.get(symbol, since):
                            mistakes.append(Mistake("from", f"{symbol}'s entries must be in date order"))
                        last_dated[symbol] = since
            yield from (Mistake(f"contracts.{label}.{key}", cause) for key, cause in mistakes)

    def _give_up(self, symbols: Iterable[str]) -> set[str]:
        """The symbols that now mean what a desk's file says, and nothing of ours."""
        given = self._yielding.intersection(symbols)
        self._yielding -= given
        for symbol in given:
            self._option_symbols.pop(symbol, None)
        return given

    def _add_option_symbols(self, file: "File") -> Iterator[Mistake]:
        for symbol, future in file.get("option_symbols", {}).items():
            if self._give_up([symbol]) and symbol in self._histories:
                del self._histories[symbol]
                self._option_symbols = {
                    option: on for option, on in self._option_symbols.items() if on != symbol
                }
            if symbol in self._histories:
                yield Mistake(f"option_symbols.{symbol}", "is already a future's symbol")
            if future not in self._histories:
                yield Mistake(f"option_symbols.{symbol}", f"{future} is not a contract")
            self._option_symbols[symbol] = future

    def _add_days(self, file: "File") -> Iterator[Mistake]:
        days = file.get("calendar", {})
        closed, opened = frozenset(days.get("holidays", ())), frozenset(days.get("business_days", ()))
        for key, listed in ("holidays", closed), ("business_days", opened):
            for day in sorted(listed):
                if day.year not in YEARS:
                    yield Mistake(f"calendar.{key}", f"{day} is outside {YEARS[0]} to {YEARS[-1]}")
                elif day.isoweekday() > 5:
                    yield Mistake(f"calendar.{key}", f"{day} is a {day:%A}, never a business day")
        for day in sorted(closed & opened):
            yield Mistake("calendar.business_days", f"{day} is also listed as a holiday")
        before = self._calendar
        self._calendar = Calendar(before.holidays - opened | closed, before.business_days - closed | opened)

    def _add_deadlines(self, file: "File") -> Iterator[Mistake]:
        settings = cast(Mapping[str, Mapping[str, Any]], file.get("timetable", {}))
        for key, setting in settings.items():
            day, clock = self._deadlines.get(key, (None, time.min))
            clock = time.fromisoformat(setting["time"]) if "time" in setting else clock
            self._deadlines[key] = Deadline(setting.get("day", day), clock)
        for earlier, later in _TIMETABLE_ORDER:
            if self._deadlines[earlier] > self._deadlines[later]:
                key = earlier if earlier in settings else later
                yield Mistake(f"timetable.{key}", f"{earlier} would come after {later}")

    def _add_reserve_prices(self, file: "File") -> Iterator[Mistake]:
        prices, formulas = file.get("reserve_prices", {}), file.get("reserve_formulas", {})
        for key, table in ("reserve_prices", prices), ("reserve_formulas", formulas):
            for program in sorted(table.keys() - self._programs.keys()):
                yield Mistake(f"{key}.{program}", "is not listed under [programs]")
        for program, years in prices.items():
            for year, stated in years.items():
                noted = stated if isinstance(stated, dict) else None
                price = noted["price"] if noted else cast(Decimal, stated)
                note = f"The {year} {program} reserve price, ${price}, is assumed: it was not confirmed."
                assumed = (note,) if noted and not noted["confirmed"] else ()
                self._reserve_prices[program, int(year)] = ReservePrice(price, assumed)
        for program, formula in formulas.items():
            self._reserve_formulas[program] = ReserveFormula(**formula)


def _refuse(name: str, mistakes: list[Mistake]) -> None:
    if mistakes:
        problems = [Problem(name, None, None, f"{key}: {cause}") for key, cause in dict.fromkeys(mistakes)]
        advice = "Correct the file; docs/rulebook.md describes every key."
        raise BadInput(f"The rulebook file {name} cannot be used.", advice, problems)
