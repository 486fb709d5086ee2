"""For each kind of file, how it is read and how it is stored.

Reading is apart from storing, so that a large file is not read under the database's lock.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date
from functools import singledispatch
from typing import Any, NamedTuple

from delivery.blocks import Block
from delivery.month import Month
from workflows.actions import imports as actions
from workflows.app.keeping import Incoming
from workflows.app.work import Work, usual_program
from workflows.desk import inbox_refusals
from workflows.engine.book.registry_accounts import Accounts, load_accounts
from workflows.imports.receipt import Receipt
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Party


class Known(NamedTuple):
    """What a reader needs to know of the desk, to skip the rows that are none of its business."""

    accounts: Accounts
    futures: Collection[tuple[str, Month]]
    bank_accounts: dict[str, str]  # by party

    @classmethod
    def of(cls, ledger: Ledger) -> "Known":
        from workflows.imports.prices import futures_held

        bank_accounts = {row.party: row.details.get("bank_account", "") for row in ledger.all(Party)}
        return cls(load_accounts(ledger), futures_held(ledger), bank_accounts)

    def accounts_in(self, registry: str) -> set[str]:
        return {account.account for account in self.accounts.every() if account.registry_name == registry}

    def receiving_account(self, party: str, registry: str) -> str:
        return next((account.account for account in self.accounts.of(party, registry)), "")


class ParsedFile(NamedTuple):
    """A file that has been read, with the function that stores what the file says."""

    store: Callable[[Ledger], Receipt]
    result: type[actions.Imported] = actions.Imported
    once_committed: Callable[[], None] = lambda: None
    # `day` and `says` are for a kind of file that replaces what an earlier file said.
    day: date | None = None  # the day that the file is about, if the file gives one
    says: Mapping[str, object] = {}  # what the file says of each subject, such as "CB6 2026-01"


@singledispatch
def read(request: actions.Import[Any], work: Work, known: Known) -> ParsedFile:
    raise NotImplementedError(f"nothing reads the file of {request.action_name}")


@read.register
def _accounts(request: actions.ImportAccounts, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.accounts import import_accounts, open_in_mocks
    from workflows.intake.desk_files import read_accounts

    desk = work.desk
    parsed = read_accounts(work.path_of(request.file), desk.rulebook)
    return ParsedFile(
        lambda ledger: import_accounts(desk, ledger, parsed, request.reason or ""),
        once_committed=lambda: open_in_mocks(desk, parsed),
    )


@read.register
def _positions(request: actions.ImportPositions, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.positions import import_positions
    from workflows.intake.positions import read_positions
    from workflows.intake.table.broker_column import BrokerColumn

    desk = work.desk
    brokers = BrokerColumn(desk.settings.brokers, work.broker(request.broker))
    parsed = read_positions(
        work.path_of(request.file), desk.rulebook, desk.settings.sole_party, desk.today, brokers
    )
    positions_by_contract = defaultdict[str, set[object]](set)
    for row in parsed.rows:
        name = f"{row.symbol} {row.month}{' options' if row.option else ''}{desk.settings.at(row.broker)}"
        positions_by_contract[name].add((row.party, row.lots, row.option, row.strike))
    return ParsedFile(
        lambda ledger: import_positions(desk, ledger, parsed, request.on_top),
        day=_latest(row.position_date for row in parsed.rows),
        says=positions_by_contract,
    )


@read.register
def _prices(request: actions.ImportPrices, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.prices import import_prices
    from workflows.intake.prices import read_prices

    desk = work.desk
    parsed = read_prices(work.path_of(request.file), desk.rulebook, known.futures, desk.today)
    return ParsedFile(
        lambda ledger: import_prices(desk, ledger, parsed),
        day=_latest(row.trade_date for row in parsed.rows),
        says={
            f"{row.symbol} {row.month}": row.settlement_price for row in parsed.rows if row.settlement_price
        },
    )


@read.register
def _offsets(request: actions.ImportOffsets, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.offsets import import_offsets
    from workflows.intake.carb import read_offsets

    edition = read_offsets(work.path_of(request.file), edition_date=request.edition_date)
    return ParsedFile(
        lambda ledger: import_offsets(work.desk, ledger, edition), actions.OffsetsImported, day=edition.date
    )


@read.register
def _payments(request: actions.ImportPayments, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.payments import import_payments
    from workflows.intake.desk_files import read_payments

    desk = work.desk
    only_party = desk.settings.brokers[0] if len(desk.settings.brokers) == 1 else ""
    parsed = read_payments(work.path_of(request.file), desk.rulebook, only_party)
    return ParsedFile(
        lambda ledger: import_payments(
            desk, ledger, parsed, request.overpaid, request.shared, request.another
        )
    )


@read.register
def _parties(request: actions.ImportParties, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.parties import import_parties
    from workflows.intake.parties import read_parties

    parsed = read_parties(work.path_of(request.file), work.desk.rulebook)
    return ParsedFile(lambda ledger: import_parties(work.desk, ledger, parsed), actions.PartiesImported)


@read.register
def _statement(request: actions.ImportStatement, work: Work, known: Known) -> ParsedFile:
    from workflows.app.bank_layouts import layouts_of, offering_to_map
    from workflows.imports.bank import import_statement
    from workflows.intake.bank import read_statement

    account = known.bank_accounts.get(work.desk.house, "")
    with offering_to_map(request.file):
        parsed = read_statement(work.path_of(request.file), layouts_of(work.office), account)

    def store_statement(ledger: Ledger) -> Receipt:
        with offering_to_map(request.file):
            return import_statement(work.desk, ledger, parsed)

    return ParsedFile(store_statement, actions.StatementImported)


@read.register
def _instructions(request: actions.ImportInstructions, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.instructions import import_instructions
    from workflows.intake.desk_files import read_instructions
    from workflows.intake.table.broker_column import BrokerColumn

    desk = work.desk
    brokers = BrokerColumn(desk.settings.brokers, work.broker(request.broker))
    parsed = read_instructions(work.path_of(request.file), desk.rulebook, desk.settings.sole_party, brokers)
    return ParsedFile(lambda ledger: import_instructions(desk, ledger, parsed))


@read.register
def _kept(request: actions.ImportKept, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.kept import import_kept
    from workflows.intake.kept import read_kept

    desk = work.desk
    listed = read_kept(work.path_of(request.file), desk.rulebook, desk.settings.sole_party)
    return ParsedFile(lambda ledger: import_kept(desk, ledger, listed))


@read.register
def _owners(request: actions.ImportOwners, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.owners import import_owners
    from workflows.intake.kept import read_owners

    parsed = read_owners(work.path_of(request.file), work.desk.rulebook)
    return ParsedFile(lambda ledger: import_owners(work.desk, ledger, parsed))


@read.register
def _holdings(request: actions.ImportHoldings, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.holdings import import_holdings
    from workflows.intake.block_files import read_blocks

    desk = work.desk
    registry = work.registry(request.registry)
    as_of = work.moment(request.as_of)
    program = work.program(registry, request.program) or usual_program(registry)
    known_accounts = known.accounts_in(registry)
    parsed = read_blocks(work.path_of(request.file), desk.rulebook, program, request.account, known_accounts)
    held = defaultdict[str, Counter[Block]](Counter)
    for row in parsed.rows:
        if row.account in known_accounts:
            held[f"{row.block.kind.program} in {row.account}"][row.block] += 1
    return ParsedFile(
        lambda ledger: import_holdings(desk, ledger, parsed, registry, as_of, program), says=held
    )


@read.register
def _transactions(request: actions.ImportTransactions, work: Work, known: Known) -> ParsedFile:
    from workflows.imports.transactions import import_transactions
    from workflows.intake.transactions import read_transactions

    desk = work.desk
    registry = work.registry(request.registry)
    as_of = work.moment(request.as_of) if request.as_of else None
    only_program = work.program(registry, request.program)
    program = only_program or usual_program(registry)
    house = known.receiving_account(desk.house, registry)
    parsed = read_transactions(work.path_of(request.file), desk.rulebook, program, house, desk.today)
    return ParsedFile(
        lambda ledger: import_transactions(
            desk, ledger, parsed, registry, as_of, only_program, request.from_day, request.dry_run
        ),
        actions.TransactionsImported,
        day=_latest(listed.transaction.day for listed in parsed.rows),
    )


def _latest(days: Iterable[date | None]) -> date | None:
    return max(filter(None, days), default=None)


def store(ledger: Ledger, request: actions.Import[Any], work: Work, parsed: ParsedFile) -> Receipt:
    """Store what the file says, and the file itself."""
    receipt = parsed.store(ledger)
    path = work.path_of(dict(request)["file"])
    kind = request.action_name.removeprefix("import ")
    receipt.notes += Incoming(path, kind, receipt.digest).keep(ledger)
    inbox_refusals.clear_if_refused(ledger, receipt.digest)
    return receipt
