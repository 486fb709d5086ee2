"""What is published about each registry: its units, who acts, what it asks for and what it refuses.

Pure facts, shared by the mocks, the sheets and the desk's readiness check. What is not
published is left empty here and blocks nothing. Dates are read in New York time.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from types import MappingProxyType
from typing import Literal, NamedTuple

from delivery.blocks import Block, Kind, joined
from delivery.calendar import NEW_YORK
from registries.adapter import Awaits, Condition, Instruction


def day_of(at: datetime) -> date:
    return at.astimezone(NEW_YORK).date()


def start_of(day: date) -> datetime:
    return datetime.combine(day, time(), NEW_YORK)


def end_of(day: date) -> datetime:
    return start_of(day + timedelta(days=1))


class Freeze(NamedTuple):
    """After `deadline`, through `until`, past vintages cannot enter or leave a compliance account."""

    programs: frozenset[str]
    deadline: date
    until: date | None = None  # when deductions are done, which no rule fixes in advance

    def covers(self, blocks: Iterable[Block]) -> bool:
        return any(
            kind.program in self.programs and kind.vintage is not None and kind.vintage < self.deadline.year
            for kind, _, _ in blocks
        )

    def __str__(self) -> str:
        end = f"through {self.until}" if self.until else "until deductions are done"
        return (
            f"Vintages before {self.deadline.year} are frozen in compliance accounts "
            f"after the deadline of {self.deadline}, {end}."
        )


class TradingPeriod(NamedTuple):
    """When a quarter's certificates, and those of that year's earlier quarters, can be transferred."""

    quarter: int
    years_later: int
    opens: tuple[int, int]  # month and day, inclusive
    closes: tuple[int, int]


def _plain(block: Block) -> str:
    if block.serial_start is None:
        return str(block)
    return f"{block.kind}, serials {block.serial_start} to {block.serial_end}"


def _batch_range(block: Block) -> str:
    return f"{block.kind.batch} - {block.serial_start} to {block.serial_end}"


def _reserve_range(block: Block) -> str:
    """A block knows no project or developer, so a bare batch gives only the end of the serial number."""
    batch = block.kind.batch or ""
    parts = [batch] if batch.startswith("CAR-") else ["...", block.kind.vintage, batch]
    return f"{'-'.join(str(part) for part in parts if part)}-{block.serial_start} to {block.serial_end}"


_FIELDS: Mapping[str, Callable[[Instruction], str]] = {
    "Sale date": lambda instruction: instruction.trade_date.isoformat(),
    "Price": lambda instruction: f"{instruction.price:f}",
    "Agreement type": lambda _: "Exchange agreement",
    "Exchange": lambda _: "ICE Futures U.S.",
    "Contract code": lambda instruction: instruction.contract,
}


@dataclass(frozen=True, slots=True)
class Profile:
    name: str
    title: str
    programs: frozenset[str] = frozenset()
    units: Literal["serials", "batches", "quantities"] = "serials"
    spell: Callable[[Block], str] = _plain
    asks: tuple[str, ...] = ()  # the screen's fields besides accounts and blocks
    steps: tuple[Awaits, ...] = ()  # whose steps follow the sender's first, in order
    receiver_signs: frozenset[str] = frozenset()  # programs that add a step for the receiver
    expiry_days: Mapping[Awaits, int] = field(default_factory=dict)  # by step, from the proposal
    compliance_suffix: str | None = None  # where an account's number shows its type
    compliance_is_final: bool = False
    freezes: tuple[Freeze, ...] = ()
    periods: tuple[TradingPeriod, ...] = ()
    holding_limits: Mapping[int, int] = field(default_factory=dict)  # by calendar year
    unpublished_holding_limit: int | None = None

    def sheet(self, instruction: Instruction) -> list[tuple[str, str]]:
        """What a person keys into this registry's screen, as labels and values."""
        return [
            ("From account", instruction.sender),
            ("To account", instruction.receiver),
            *(
                (f"Block {number}", self.spell(block))
                for number, block in enumerate(joined(instruction.blocks), 1)
            ),
            *((label, _FIELDS[label](instruction)) for label in self.asks),
        ]

    def obstacles(self, sender: str, receiver: str, blocks: Sequence[Block], at: datetime) -> list[str]:
        """Why this transfer could not be made at that time."""
        found = self.untradable(blocks, at)
        if self._touches_compliance(sender, receiver) and (freeze := self.freeze(blocks, at)):
            found.append(str(freeze))
        return found

    def cautions(self, sender: str, receiver: str, blocks: Sequence[Block], at: datetime) -> list[str]:
        """Freezes that began earlier that year and whose end is not known: worth asking the registry."""
        day = day_of(at)
        return [
            str(freeze)
            for freeze in self.freezes
            if freeze.until is None
            and freeze.deadline < day
            and freeze.deadline.year == day.year
            and freeze.covers(blocks)
            and self._touches_compliance(sender, receiver)
        ]

    def _touches_compliance(self, *accounts: str) -> bool:
        suffix = self.compliance_suffix
        return suffix is not None and any(account.endswith(suffix) for account in accounts)

    def freeze(self, blocks: Sequence[Block], at: datetime) -> Freeze | None:
        """The freeze known to hold any of these blocks, if a compliance account sends or receives them."""
        for freeze in self.freezes:
            if freeze.until and freeze.deadline < day_of(at) <= freeze.until and freeze.covers(blocks):
                return freeze
        return None

    def condition(self, at: datetime) -> Condition:
        """All that is known of a registry that cannot be asked."""
        closed = self.closure(at)
        return Condition(not closed, closed or "")

    def closure(self, at: datetime) -> str | None:
        """Why nothing at all can be transferred at that time."""
        if not self.periods or self._period(at):
            return None
        day = day_of(at)
        openings = (date(year, *period.opens) for year in (day.year, day.year + 1) for period in self.periods)
        opens = min(opening for opening in openings if opening > day)
        return f"{self.title} is between trading periods on {day}; the next opens on {opens}."

    def untradable(self, blocks: Sequence[Block], at: datetime) -> list[str]:
        """What the trading periods have against these blocks at that time."""
        period = self._period(at) if self.periods else None
        if period is None:
            return [closed] if (closed := self.closure(at)) else []
        year = day_of(at).year - period.years_later
        return [
            f"Certificates generated in {month} cannot be transferred on {day_of(at)}: "
            f"the open trading period is for {year}, up to its quarter {period.quarter}."
            for month in sorted({block.kind.generated for block in blocks if block.kind.generated})
            if month.year != year or month.month > 3 * period.quarter
        ]

    def _period(self, at: datetime) -> TradingPeriod | None:
        day = day_of(at)
        return next(
            (period for period in self.periods if period.opens <= (day.month, day.day) <= period.closes), None
        )

    def retirement(self, kind: Kind) -> datetime | None:
        """The close of the last trading period for these units, when what is left is retired."""
        if not self.periods or not kind.generated:
            return None
        last = self.periods[-1]
        return end_of(date(kind.generated.year + last.years_later, *last.closes))

    def holding_limit(self, at: datetime) -> int | None:
        return self.holding_limits.get(day_of(at).year, self.unpublished_holding_limit)

    def holding_limit_breaches(
        self, held: Iterable[Block], incoming: Iterable[Block], at: datetime
    ) -> list[str]:
        """Each pool that `incoming` would take over the limit. A clearing account is exempt: do not ask."""
        limit = self.holding_limit(at)
        year = day_of(at).year
        if limit is None:
            return []
        before = _pools(held, year)
        return [
            f"The receiver would hold {before[vintage] + added:,} allowances of vintage {vintage}"
            f"{' and earlier' if vintage == year else ''}, over the {year} holding limit of {limit:,}."
            for vintage, added in sorted(_pools(incoming, year).items())
            if before[vintage] + added > limit
        ]


def _pools(blocks: Iterable[Block], year: int) -> Counter[int]:
    """California allowances by pool: one up to this year's vintage, and one for each later vintage."""
    pools: Counter[int] = Counter()
    for kind, quantity, _ in blocks:
        if kind.program == "CCA":
            pools[max(kind.vintage or year, year)] += quantity
    return pools


_ACID_RAIN = frozenset({"ARP"})
_CSAPR = frozenset({"CSNOX", "CSNOXOS", "CSOSG1", "CSOSG2", "CSOSG2E", "CSOSG3", "CSSO2G1", "CSSO2G2"})

_PROFILES = (
    # 6 NYCRR 242-7.1
    Profile("coats", "RGGI COATS", frozenset({"RGGI", "RGGI-OFFSET"}), asks=("Sale date", "Price")),
    # 40 CFR 97.422, 97.423 and 73.50
    Profile(
        "camd",
        "EPA CAMD ATS",
        _CSAPR | _ACID_RAIN | {"TXSO2"},
        receiver_signs=_ACID_RAIN,
        compliance_suffix="FACLTY",
        freezes=(Freeze(_ACID_RAIN, date(2024, 2, 29)), Freeze(_CSAPR, date(2024, 6, 3))),
    ),
    # 17 CCR 95920 and 95921; the limits are derived from the regulation's formula
    Profile(
        "mts",
        "California MTS (CITSS)",
        frozenset({"CCA", "CCO"}),
        units="quantities",
        asks=("Price", "Agreement type", "Exchange", "Contract code"),
        steps=("sender", "receiver"),
        expiry_days={"sender": 2, "receiver": 3},
        compliance_is_final=True,
        holding_limits={2024: 10_181_250, 2025: 9_817_750, 2026: 9_452_000},
    ),
    # Washington's accounts are in CITSS too, and are assumed to work as California's do
    Profile(
        "mts-wa",
        "Washington MTS (CITSS)",
        frozenset({"WCA"}),
        units="quantities",
        asks=("Price", "Agreement type", "Exchange", "Contract code"),
        steps=("sender", "receiver"),
        expiry_days={"sender": 2, "receiver": 3},
        compliance_is_final=True,
    ),
    # The GIS operating rules
    Profile(
        "gis",
        "NEPOOL GIS",
        frozenset({"REC"}),
        units="batches",
        spell=_batch_range,
        asks=("Price",),
        steps=("receiver",),
        periods=(
            TradingPeriod(1, 0, (7, 15), (9, 15)),
            TradingPeriod(2, 0, (10, 15), (12, 15)),
            TradingPeriod(3, 1, (1, 15), (3, 15)),
            TradingPeriod(4, 1, (4, 15), (6, 15)),
        ),
    ),
    Profile("gats", "PJM GATS", frozenset({"REC"}), units="batches", spell=_batch_range, asks=("Price",)),
    Profile("car", "Climate Action Reserve", frozenset({"CRT"}), units="batches", spell=_reserve_range),
)

PROFILES: Mapping[str, Profile] = MappingProxyType({registry.name: registry for registry in _PROFILES})


def profile(name: str) -> Profile:
    """The registry's profile, or a plain one that claims nothing about a registry not listed."""
    return PROFILES.get(name) or Profile(name, name.upper())
