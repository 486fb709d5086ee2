"""A symbol's terms over time.

Each rulebook entry that names a symbol adds a `Revision` to its history. The terms on a day are the
revisions then in force, applied in the order they were read, so a desk's file has the last word.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, Literal, NamedTuple

Basis = Literal["filed", "published", "assumed"]
VintageRule = Literal["only", "up-to", "from", "expiry-year", "control-period", "any"]

_REQUIRED = ("family", "name", "unit", "lot_size", "programs", "vintages")
_NOT_COPIED = ("vintage", "options", "spot_limit", "limit_group")


class Mistake(NamedTuple):
    key: str
    cause: str


class Terms(NamedTuple):
    """Named as the rulebook's keys are, which docs/rulebook.md explains."""

    source: str = ""
    basis: Basis = "assumed"
    family: str = ""
    name: str = ""
    unit: str = ""
    lot_size: int = 0
    programs: Sequence[str] = ()
    registry: str | None = None
    vintage: int | None = None
    vintages: VintageRule | None = None
    earliest_vintage: Mapping[str, int] = {}
    missing_vintage_fallback: bool = False
    past_invalidation: bool = False
    qualified_all: Sequence[str] = ()
    qualified_any: Sequence[str] = ()
    generated: Mapping[str, str] = {}
    vintage_window: str = ""
    warning: str = ""
    cycle: Sequence[str] = ()
    registry_closed: Sequence[str] = ()
    fallback: Mapping[str, Any] = {"kind": "none"}
    options: bool = False
    spot_limit: int | None = None
    limit_group: str | None = None
    assumed: Mapping[str, str] = {}  # a sentence for each term that was inferred

    def revised(self, stated: Mapping[str, Any]) -> "Terms":
        """These terms with some stated anew, which ends what was assumed about them."""
        kept = {term: note for term, note in self.assumed.items() if term not in stated}
        return self._replace(**{**stated, "assumed": kept | stated.get("assumed", {})})


class Revision(NamedTuple):
    since: date
    base: Terms | None  # to start afresh from; None to amend the terms so far
    stated: Mapping[str, Any]


History = tuple[Revision, ...]


def terms_on(history: History, day: date) -> tuple[Terms, date]:
    """The terms on a day, and since when they have stood. Before any did, they are the earliest."""
    terms, since = Terms(), date.min
    for revision in history:
        if revision.since > day and revision is not history[0]:
            continue
        if revision.base is None:
            source = f"{terms.source}, as amended by {revision.stated['source']}"
            terms = terms.revised({**revision.stated, "source": source})
        else:
            terms, since = revision.base.revised(revision.stated), revision.since
    return terms, since


def latest(history: History) -> Terms:
    return terms_on(history, date.max)[0]


def is_whole(entry: Mapping[str, Any]) -> bool:
    """Whether the entry has enough terms to define a new symbol."""
    return "like" in entry or all(key in entry for key in _REQUIRED)


def record(
    histories: dict[str, History], entry: Mapping[str, Any], file: str, afresh: Collection[str]
) -> None:
    """Add an entry to the history of each symbol that it names, or begin those of `afresh` with it."""
    stated = {"source": file, "basis": "assumed"} | {key: entry[key] for key in entry if key in Terms._fields}
    if stated["basis"] == "assumed" and not entry.get("assumed"):
        note = f"The terms that {file} gives {', '.join(entry['symbols'])} are assumed."
        inferred = Terms._fields if "like" in entry else stated
        stated["assumed"] = {term: note for term in inferred if term not in ("source", "basis")}
    base = None
    if "like" in entry:
        blanks = {term: Terms._field_defaults[term] for term in _NOT_COPIED}
        base = latest(histories[entry["like"]]).revised(blanks)

    for symbol in entry["symbols"]:
        own = dict(stated)
        history = () if symbol in afresh else histories.get(symbol, ())
        if isinstance(entry["symbols"], dict):
            own["vintage"] = entry["symbols"][symbol]
        if isinstance(entry.get("options"), list):
            own["options"] = symbol in entry["options"]
        if isinstance(entry.get("spot_limit"), dict):
            del own["spot_limit"]
            if symbol in entry["spot_limit"]:
                own["spot_limit"] = entry["spot_limit"][symbol]
        start = base if base or history else Terms()
        histories[symbol] = (*history, Revision(entry.get("from", date.min), start, own))


def mistakes_in_entry(entry: Mapping[str, Any], histories: Mapping[str, History]) -> Iterator[Mistake]:
    """Names in an entry that refer to nothing."""
    if "like" in entry and entry["like"] not in histories:
        yield Mistake("like", f"{entry['like']} is not a contract of the rulebook or of an earlier entry")
    for key in ("options", "spot_limit"):
        if isinstance(entry.get(key), list | dict):
            for symbol in sorted(set(entry[key]) - set(entry["symbols"])):
                yield Mistake(key, f"{symbol} is not one of this entry's symbols")
    for term in entry.get("assumed", ()):
        if term not in Terms._fields:
            yield Mistake(f"assumed.{term}", "is not a term of a contract")
    group = entry.get("limit_group")
    if group and group not in histories and group not in entry["symbols"]:
        yield Mistake("limit_group", f"{group} is not a contract")


def mistakes_in_terms(symbol: str, history: History, programs: Mapping[str, str]) -> Iterator[Mistake]:
    """Terms that are incomplete or contradict each other, on any day."""
    for revision in history:
        terms = terms_on(history, revision.since)[0]
        for key in _REQUIRED:
            if not getattr(terms, key):
                yield Mistake(key, f"is missing: {symbol} is a new contract, so give it or use `like`")
        for program in terms.programs:
            if program not in programs:
                yield Mistake("programs", f"{program} is not listed under [programs]")
        if len(set(terms.programs)) < len(terms.programs):
            yield Mistake("programs", "names a program twice")
        if "earliest_vintage" in revision.stated:
            for program in sorted(terms.earliest_vintage.keys() - terms.programs):
                yield Mistake("earliest_vintage", f"{program} is not one of {symbol}'s programs")
        windows = "".join(terms.generated.values())
        named = terms.vintages in ("only", "up-to", "from") or "{vintage}" in terms.name or "V" in windows
        if named and terms.vintage is None:
            yield Mistake("symbols", f"{symbol}'s terms need a vintage: write {{ {symbol} = 2026 }}")
        if terms.missing_vintage_fallback and terms.vintages != "up-to":
            yield Mistake("missing_vintage_fallback", 'must be false unless vintages = "up-to"')
        if terms.fallback["kind"] != "none" and "registry" not in terms.fallback:
            yield Mistake("fallback.registry", "is missing: name the registry whose outage triggers it")
