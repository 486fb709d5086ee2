"""`reconcile`: the desk's record held against a registry's, down to the serial range."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from delivery.blocks import Block, Pool, same_units
from delivery.calendar import NEW_YORK
from delivery.errors import BadInput
from registries.adapter import RegistryError
from workflows.controls.expectation import Entry, Expectation
from workflows.desk import Desk
from workflows.engine.transfers.courier import contact_with
from workflows.home import HOUSE
from workflows.intake.block_files import is_transactions, read_blocks, read_transactions
from workflows.store.tables import Account
from workflows.words import count, some

PUBLIC_API_LAG = timedelta(hours=36)  # assumed: EPA says only that its warehouse is good the next day


_TRANSFERS = "the house's transfers"


def _holdings_of(account: str) -> str:
    return f"the holdings of {account}"


class Break(NamedTuple):
    registry: str
    kind: str
    account: str
    block: Block
    text: str

    @property
    def scope(self) -> str:
        return _holdings_of(self.account) if self.kind in ("missing", "unexpected") else _TRANSFERS

    def to_json(self) -> dict[str, Any]:
        return {
            "registry": self.registry,
            "kind": self.kind,
            "account": self.account,
            **self.block.to_json(),
            "text": self.text,
        }


@dataclass
class Result:
    registry: str
    checked: str = ""  # what the record was held against
    breaks: list[Break] = field(default_factory=list)
    scopes: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    trouble: str = ""

    @property
    def summary(self) -> str:
        if not self.checked:
            advice = f"It is worked by hand, so name an export: delivery reconcile {self.registry} FILE"
            return f"{self.registry} was not checked. {self.trouble or advice}"
        return (
            f"{self.registry}: "
            f"{count(len(self.breaks), 'break') if self.breaks else 'no break'} against {self.checked}."
        )


def against_registries(desk: Desk, only: str | None = None) -> list[Result]:
    with desk.read() as ledger:
        names = [only] if only else [row.registry_name for row in ledger.all(Account, Account.party == HOUSE)]
    results = [Result(name) for name in names]
    for result in results:
        try:
            _ask(desk, result)
        except RegistryError as error:
            result.trouble = error.message
        _remember(desk, result)
    if results and not any(result.checked or result.trouble for result in results):
        advice = f"Name a holdings or transactions export: delivery reconcile {names[0]} FILE"
        raise BadInput(f"Nothing was checked: {some(names)} cannot be asked, being worked by hand.", advice)
    return results


def against_export(
    desk: Desk, registry: str, path: Path, as_of: datetime, account: str | None, program: str | None
) -> Result:
    ours, result = _expectation(desk, registry, as_of), Result(registry)
    if is_transactions(path):
        transactions = read_transactions(path, desk.rulebook, program)
        first_day = ours.since.astimezone(NEW_YORK).date()
        mine = [
            row
            for row in transactions.rows
            if ours.house in (row.sender, row.receiver) and row.day > first_day
        ]
        _compare_transfers(
            ours, [Entry(row.number, row.sender, row.receiver, row.blocks) for row in mine], result
        )
        result.checked = f"{count(len(mine), 'transaction')} of {ours.house} after {first_day} in {path.name}"
    else:
        held: dict[str, list[Block]] = defaultdict(list)
        for row in read_blocks(path, desk.rulebook, program, account).rows:
            held[row.account or ""].append(row.block)
        if not (named := [name for name in ours.accounts if name in held]):
            raise BadInput(
                f"{path.name} has no row of this desk's {registry} accounts.",
                "Check the file, or add --account.",
            )
        programs = {block.kind.program for blocks in held.values() for block in blocks}
        compared = {name: held[name] for name in named} | ({} if account else {ours.house: held[ours.house]})
        _compare_holdings(ours, compared, result, programs)
        if absent := [name for name in ours.accounts if name not in compared]:
            result.notes.append(f"Not in the export, so not checked: {some(absent, 10)}.")
        result.checked = (
            f"the {some(sorted(programs))} holdings of {count(len(compared), 'account')} in {path.name}"
        )
    _remember(desk, result, file=path.name)
    return result


def _ask(desk: Desk, result: Result) -> None:
    registry, began = result.registry, desk.now()
    if public := desk.registries.public_holdings(registry):
        ours = _expectation(desk, registry, began - PUBLIC_API_LAG)
        _compare_holdings(ours, public.holdings(ours.accounts), result)
        result.checked = f"the holdings of {count(len(ours.accounts), 'account')} in its public API"
        result.notes.append("That API lags, so the last 36 hours' transfers may show either way.")
    elif not desk.registries.is_manual(registry):
        adapter, before = desk.registries.adapter(registry), _expectation(desk, registry, began)
        history, held = adapter.history(before.house, before.since), adapter.holdings([before.house])
        ours = _expectation(desk, registry, began)  # again, to know of what a run did meanwhile
        moved = [Entry(r.id, r.sender, r.receiver, r.blocks) for r in history if r.status == "recorded"]
        _compare_transfers(ours, moved, result)
        _compare_holdings(ours, {ours.house: held.get(ours.house, ())}, result)
        result.checked = f"the house's holdings and {count(len(moved), 'transfer')}"


def _expectation(desk: Desk, registry: str, as_of: datetime) -> Expectation:
    with desk.read() as ledger:
        if ledger.get(Account, (HOUSE, registry)) is None:
            raise BadInput(f"{HOUSE} has no {registry} account.", "Add it: delivery import accounts FILE")
        return Expectation(desk, ledger, registry, as_of)


def _compare_holdings(
    ours: Expectation,
    holdings: Mapping[str, Sequence[Block]],
    result: Result,
    programs: set[str] | None = None,
) -> None:
    for account, blocks in holdings.items():
        result.scopes.add(_holdings_of(account))
        expected, surplus = ours.of(account), Pool(blocks)
        # An export may cover only some programs. The house's units are looked for regardless.
        wanted = [
            b
            for b in expected.held
            if programs is None or b.kind.program in programs or account == ours.house
        ]
        missing = Pool(surplus.take_all(wanted).missing)
        unexpected = surplus if expected.complete else Pool(surplus.take_all(expected.gone).found)
        for kind, pool, words in (
            ("missing", missing, "should hold {}, and does not"),
            ("unexpected", unexpected, "holds {}, which the desk's record does not put there"),
        ):
            pool.take_all(expected.maybe)
            result.breaks += [
                Break(ours.registry, kind, account, b, f"{account} {words.format(b)}.") for b in pool
            ]


def _compare_transfers(ours: Expectation, theirs: Sequence[Entry], result: Result) -> None:
    result.scopes.add(_TRANSFERS)
    desk_side = _by_number(entry for entry in ours.entries if entry.at and entry.at >= ours.since)
    undecided: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in ours.undecided:
        undecided[entry.sender, entry.receiver].append(entry)
    for key, entry in _by_number(theirs).items():
        if mine := desk_side.pop(key, None):
            left = Pool(mine.blocks)
            extra = entry._replace(blocks=left.take_all(entry.blocks).missing)
            result.breaks += _breaks(
                ours, "unrecorded", extra, f"is in the registry's {entry.number}, but not in {mine.label}"
            )
            words = f"is in {mine.label}, but not in the registry's {entry.number}"
            result.breaks += _breaks(ours, "not_in_registry", mine._replace(blocks=list(left)), words)
        elif match := next((e for e in undecided[key[1:]] if same_units(e.blocks, entry.blocks)), None):
            undecided[key[1:]].remove(match)
            result.notes.append(
                f"The registry shows {match.label} as {entry.number}; the desk has yet to learn that."
            )
        else:
            result.breaks += _breaks(
                ours, "unrecorded", entry, f"moved as {entry.number}, which the desk has no record of"
            )
    for entry in desk_side.values():
        words = f"is recorded here as {entry.label}, but the registry shows no {entry.number}"
        result.breaks += _breaks(ours, "not_in_registry", entry, words)
    for entry in ours.set_aside:
        result.breaks += _breaks(ours, "set_aside", entry, f"is set aside as {entry.label}")


def _by_number(entries: Iterable[Entry]) -> dict[tuple[str, str, str], Entry]:
    """One arrival can answer several of our transfers."""
    merged: dict[tuple[str, str, str], Entry] = {}
    for entry in entries:
        key = entry.number, entry.sender, entry.receiver
        if earlier := merged.get(key):
            entry = entry._replace(
                blocks=[*earlier.blocks, *entry.blocks], label=some([earlier.label, entry.label])
            )
        merged[key] = entry
    return merged


def _breaks(ours: Expectation, kind: str, entry: Entry, words: str) -> Iterator[Break]:
    account = entry.sender if entry.receiver == ours.house else entry.receiver
    for block in entry.blocks:
        yield Break(
            ours.registry, kind, account, block, f"{block} from {entry.sender} to {entry.receiver} {words}."
        )


def _remember(desk: Desk, result: Result, **evidence: str) -> None:
    """A break stays in `status` until the same thing is compared again, and is clean."""
    if not result.checked:
        return
    found: dict[str, list[str]] = defaultdict(list)
    for each in result.breaks:
        found[each.scope].append(each.text)
    with desk.write() as ledger:
        contact = contact_with(ledger, result.registry)
        contact.breaks = {
            scope: text for scope, text in contact.breaks.items() if scope not in result.scopes
        } | {scope: f"{count(len(texts), 'break')} in {scope}. {texts[0]}" for scope, texts in found.items()}
        breaks = [each.text for each in result.breaks[:100]] or None
        ledger.note(result.registry, "reconcile", result.summary, breaks=breaks, **evidence)
