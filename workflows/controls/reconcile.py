"""`reconcile`: the desk's record held against a registry's, down to the serial range."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from delivery.blocks import Block, Pool
from delivery.errors import BadInput
from delivery.matching import TransferEntry, match
from delivery.statements import Row, plain_number
from registries.adapter import RegistryError
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.controls import Reconcile
from workflows.actions.imports import ImportAccounts
from workflows.controls.expectation import Expectation, Known
from workflows.desk import Desk, Seat
from workflows.engine.book.breaks import holdings_of, missing_as_evidence
from workflows.engine.book.coverage import TRANSFERS
from workflows.engine.transfers.courier import contact_with
from workflows.flags import Flag, Sentence
from workflows.intake.block_files import read_blocks
from workflows.intake.transactions import is_transactions, read_transactions
from workflows.store.imported_tables import Account
from workflows.words import count, registry_called, some

PUBLIC_API_LAG = timedelta(hours=36)  # assumed: EPA says only that its warehouse is good the next day


class Break(NamedTuple):
    registry: str
    kind: str
    account: str
    block: Block
    text: str

    @property
    def scope(self) -> str:
        return holdings_of(self.account) if self.kind in ("missing", "unexpected") else TRANSFERS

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
            advice = advise(
                "It is worked by hand, so name an export:", Reconcile.step("file", registry=self.registry)
            )
            return advise(f"{registry_called(self.registry)} was not checked.", self.trouble or advice)
        breaks = count(len(self.breaks), "break") if self.breaks else "no break"
        return f"The check of {registry_called(self.registry)} found {breaks}. It covered {self.checked}."


def against_registries(seat: Seat, only: str | None = None) -> list[Result]:
    desk = seat.desk
    with desk.read() as ledger:
        names = [only] if only else [row.registry_name for row in ledger.all(Account, party=desk.house)]
    results = [Result(name) for name in names]
    for result in results:
        try:
            _ask(desk, result)
        except RegistryError as error:
            result.trouble = error.message
        _remember(seat, result)
    if results and not any(result.checked or result.trouble for result in results):
        advice = advise("Name a holdings or transactions export:", Reconcile.step("file", registry=names[0]))
        raise BadInput(
            f"Nothing was checked: the desk works {some(map(registry_called, names))} by hand, "
            "so it needs an export.",
            advice,
        )
    return results


def against_export(
    seat: Seat, registry: str, path: Path, as_of: datetime, account: str | None, program: str | None
) -> Result:
    desk = seat.desk
    ours = _expectation(desk, registry, as_of)
    result = Result(registry)
    if is_transactions(path):
        transactions = read_transactions(path, desk.rulebook, program)
        first_day = day_of(ours.since)
        numbers = {
            plain_number(known.number) for known in ours.entries if known.at and known.at >= ours.since
        }
        mine = [
            row
            for _, row in transactions.rows
            if ours.house in (row.sender, row.receiver) or (row.sender, row.receiver) in ours.shortcuts
            if row.day > first_day or row.key[1] in numbers
        ]
        _compare_transfers(ours, mine, result, first_day)
        result.checked = f"{count(len(mine), 'transaction')} of {ours.house} after {first_day} in {path.name}"
    else:
        held: dict[str, list[Block]] = defaultdict(list)
        foreign = desk.rulebook.programs.keys() - desk.rulebook.programs_in(registry)
        rows = read_blocks(path, desk.rulebook, program, account).rows
        for row in rows:
            if row.block.kind.program not in foreign:  # an import of holdings skips those too
                held[row.account or ""].append(row.block)
        if skipped := sorted(foreign & {row.block.kind.program for row in rows}):
            result.notes.append(
                f"Not checked: {some(skipped)}, which {registry_called(registry)} does not hold."
            )
        if not (named := [name for name in ours.accounts if name in held]):
            raise BadInput(
                f"{path.name} has no row of this desk's {registry_called(registry)} accounts.",
                Sentence("Check the file, or add ", Flag("account"), "."),
            )
        programs = {block.kind.program for blocks in held.values() for block in blocks}
        compared = {name: held[name] for name in named} | ({} if account else {ours.house: held[ours.house]})
        _compare_holdings(ours, compared, result, programs)
        if absent := [name for name in ours.accounts if name not in compared]:
            result.notes.append(f"Not in the export, so not checked: {some(absent, 10)}.")
        result.checked = (
            f"the {some(sorted(programs))} holdings of {count(len(compared), 'account')} in {path.name}"
        )
    _remember(seat, result, file=path.name)
    return result


def _ask(desk: Desk, result: Result) -> None:
    registry, began = result.registry, desk.now()
    if public := desk.registries.public_holdings(registry):
        ours = _expectation(desk, registry, began - PUBLIC_API_LAG)
        _compare_holdings(ours, public.holdings(ours.accounts), result)
        result.checked = f"the holdings of {count(len(ours.accounts), 'account')} in its public API"
        result.notes.append("That API lags, so the last 36 hours' transfers may show either way.")
    elif not desk.registries.is_manual(registry):
        adapter = desk.registries.adapter(registry)
        before = _expectation(desk, registry, began)
        history = adapter.history(before.house, before.since)
        held = adapter.holdings([before.house])
        ours = _expectation(desk, registry, began)  # again, to know of what a run did meanwhile
        moved = [
            Row(r.id, day_of(r.updated_at), r.sender, r.receiver, r.blocks)
            for r in history
            if r.status == "recorded"
        ]
        _compare_transfers(ours, moved, result)
        _compare_holdings(ours, {ours.house: held.get(ours.house, ())}, result)
        result.checked = f"the desk's holdings and {count(len(moved), 'transfer')}"


def _expectation(desk: Desk, registry: str, as_of: datetime) -> Expectation:
    with desk.read() as ledger:
        if ledger.get(Account, (desk.house, registry)) is None:
            raise BadInput(
                f"{desk.house} has no {registry_called(registry)} account.",
                advise("Add it:", ImportAccounts.step()),
            )
        return Expectation(desk, ledger, registry, as_of)


def _compare_holdings(
    ours: Expectation,
    holdings: Mapping[str, Sequence[Block]],
    result: Result,
    programs: set[str] | None = None,
) -> None:
    for account, blocks in holdings.items():
        result.scopes.add(holdings_of(account))
        expected = ours.of(account)
        surplus = Pool(blocks)
        # An export may cover only some programs. The house's units are looked for regardless.
        wanted = [
            b
            for b in expected.held
            if programs is None or b.kind.program in programs or account == ours.house
        ]
        missing = Pool(surplus.take_all(wanted).missing)
        unexpected = Pool(surplus.take_all(expected.gone).found)
        unexpected.add_once(
            b for b in surplus if expected.complete is None or b.kind.program in expected.complete
        )
        for kind, pool, words in (
            ("missing", missing, "should hold {}, and does not"),
            ("unexpected", unexpected, "holds {}, which the desk's record does not put there"),
        ):
            pool.take_all(expected.maybe)
            result.breaks += [
                Break(ours.registry, kind, account, b, f"{account} {words.format(b)}.") for b in pool
            ]


def _compare_transfers(
    ours: Expectation, rows: Sequence[Row], result: Result, after: date = date.min
) -> None:
    """A row that is dated by `after` is here only because a later transfer has claimed some of it."""
    result.scopes.add(TRANSFERS)
    recorded = [known for known in ours.entries if known.at and known.at >= ours.since]
    entries = [_entry(known)._replace(stance="moved", overdue=True) for known in recorded]
    matching = match(
        (row for row in rows if row.status == "completed"), entries + list(map(_entry, ours.undecided))
    )
    labels = {plain_number(known.number): known.label for known in recorded}
    for row, blocks in (
        share for share in matching.unexplained if ours.is_ours(share.row) and share.row.day > after
    ):
        words = f"moved as {row.number}, which the desk has no record of"
        if label := labels.get(row.key[1]):
            words = f"is in the registry's {row.number}, but not in {label}"
        result.breaks += _breaks(ours, "unrecorded", row, blocks, words)
    for known in recorded:
        finding, number = matching.findings[known.label], plain_number(known.number)
        own = [share for share in finding.shares if share.row.key[1] == number]
        words = f"is recorded here as {known.label}, but the registry shows no completed {known.number} of it"
        if own:
            words = f"is in {known.label}, but not in the registry's {known.number}"
        if finding.candidates:
            words += f", and {some(row.number for row in finding.candidates)} could be this or another"
        result.breaks += _breaks(ours, "not_in_registry", known, finding.unmoved, words)
        for row, blocks in (share for share in finding.shares if share not in own):
            words = (
                f"is recorded here as {known.number} ({known.label}), "
                f"but the registry shows it as {row.number}"
            )
            result.breaks += _breaks(ours, "not_in_registry", known, blocks, words)
            result.breaks += _breaks(
                ours, "unrecorded", row, blocks, f"moved as {row.number}, a number that the desk lacks"
            )
    for known in ours.undecided:
        finding = matching.findings[known.label]
        if numbers := some(
            row.number for row in (*(share.row for share in finding.shares), *finding.candidates)
        ):
            shows = "may show" if finding.candidates else "shows"
            result.notes.append(
                f"The registry {shows} {known.label} as {numbers}; the desk has yet to learn that."
            )
    if numbers := some(share.row.number for share in matching.went_back if ours.is_ours(share.row)):
        result.notes.append(f"Units that no transfer explains went one way and came back, in {numbers}.")
    for known in ours.set_aside:
        result.breaks += _breaks(ours, "set_aside", known, known.blocks, f"is set aside as {known.label}")


def _entry(known: Known) -> TransferEntry:
    return TransferEntry(known.label, known.sender, known.receiver, known.blocks, number=known.number)


def _breaks(
    ours: Expectation, kind: str, route: Known | Row, blocks: Sequence[Block], words: str
) -> Iterator[Break]:
    account = route.sender if route.receiver == ours.house else route.receiver
    for block in blocks:
        yield Break(
            ours.registry, kind, account, block, f"{block} from {route.sender} to {route.receiver} {words}."
        )


def _remember(seat: Seat, result: Result, **evidence: str) -> None:
    """A break stays in `status` until the same thing is compared again, and is clean."""
    if not result.checked:
        return
    found: dict[str, list[str]] = defaultdict(list)
    missing: dict[str, list[Block]] = {}
    for difference in result.breaks:
        found[difference.scope].append(difference.text)
        if difference.scope != TRANSFERS:
            units = missing.setdefault(difference.account, [])
            if difference.kind == "missing":
                units.append(difference.block)
    with seat.write() as ledger:
        contact = contact_with(ledger, result.registry)
        contact.breaks = {
            scope: text for scope, text in contact.breaks.items() if scope not in result.scopes
        } | {
            scope: (
                f"{count(len(texts), 'break')} in {'transfers' if scope == TRANSFERS else scope}. {texts[0]}"
            )
            for scope, texts in found.items()
        }
        breaks = [difference.text for difference in result.breaks[:100]] or None
        ledger.note(
            result.registry,
            "reconcile",
            result.summary,
            breaks=breaks,
            **missing_as_evidence(missing),
            **evidence,
        )
