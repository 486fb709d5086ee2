"""Exports from a registry that is worked by hand: what accounts hold, and what has reached the house."""

from collections import defaultdict
from datetime import date, datetime

from delivery.blocks import Block, same_units
from delivery.errors import BadInput, Refused
from workflows.desk import Desk
from workflows.engine.book import Book, load_accounts
from workflows.engine.transfers.by_hand import is_keyed_as, note_arrival
from workflows.home import HOUSE
from workflows.imports.receipt import Receipt
from workflows.intake.block_files import BlockRow, Transaction
from workflows.intake.table.parsed import Parsed
from workflows.store.ledger import Ledger
from workflows.store.tables import Account, Expiry, Sheet, Snapshot
from workflows.words import count, when


def import_holdings(
    desk: Desk, ledger: Ledger, parsed: Parsed[BlockRow], registry: str, as_of: datetime
) -> Receipt:
    """Keep the rows of this desk's accounts. An account that the file does not name keeps its last export."""
    _check_manual(desk, registry)
    if as_of > ledger.now:
        raise BadInput(
            f"--as-of {when(as_of)} is in the future.", "Give the time at which the export was made."
        )
    receipt = Receipt.of(parsed)
    ours = {row.account for row in load_accounts(ledger, [registry]).values()}
    held: dict[str, list[Block]] = defaultdict(list)
    for row in parsed.rows:
        if row.account is None:
            receipt.bad(row.row, "account", "no account is given")
        elif desk.rulebook.programs.get(row.block.kind.program) is None:
            receipt.bad(row.row, "program", f"{row.block.kind.program} is not a program in the rulebook")
        elif row.account in ours:
            held[row.account].append(row.block)
    receipt.checked("Mend those rows, or name the account with --account.")
    if not held:
        raise BadInput(
            f"{parsed.name} has no row of this desk's {registry} accounts.", "Import the accounts first."
        )
    for account, blocks in held.items():
        old = ledger.get(Snapshot, (registry, account))
        if old and old.as_of > as_of:
            raise Refused(
                f"{account}'s holdings as of {when(old.as_of)} are newer than these.",
                "Import a newer export.",
            )
        if old and (old.as_of, old.blocks) == (as_of, tuple(blocks)):
            receipt.unchanged += len(blocks)
        else:
            ledger.session.merge(
                Snapshot(registry_name=registry, account=account, as_of=as_of, blocks=tuple(blocks))
            )
            receipt.stored += len(blocks)
    if others := len(parsed.rows) - receipt.stored - receipt.unchanged:
        receipt.notes.append(f"Skipped {count(others, 'row')} of other accounts.")
    if receipt.stored:
        text = f"Holdings of {count(len(held), 'account')} as of {when(as_of)}."
        ledger.note(registry, "import_holdings", text, **receipt.source)
    return receipt


def import_transactions(desk: Desk, ledger: Ledger, parsed: Parsed[Transaction], registry: str) -> Receipt:
    """Keep what others have sent to the house since trading ended. `run` then matches it to tenders."""
    _check_manual(desk, registry)
    receipt, house = Receipt.of(parsed), ledger.get(Account, (HOUSE, registry))
    if house is None:
        raise BadInput(f"{HOUSE} has no {registry} account.", "Import the accounts first.")
    contracts = [
        Book(desk, ledger, row).terms.contract for row in ledger.all(Expiry, Expiry.state != "closed")
    ]
    first_day = min(
        (c.dates.last_trading_day for c in contracts if registry in c.registries), default=date.max
    )
    sheets = ledger.all(Sheet, Sheet.registry_name == registry, Sheet.receiver == house.account)
    for row in parsed.rows:
        if row.receiver != house.account or row.day < first_day:
            continue
        if any(is_keyed_as(sheet, row.number, row.blocks) for sheet in sheets):
            receipt.unchanged += 1
        elif any(
            s.status == "pending" and s.sender == row.sender and same_units(s.blocks, row.blocks)
            for s in sheets
        ):
            receipt.notes.append(
                f"{row.number} looks like a sheet that was keyed here: record it with `transfer record`."
            )
        else:
            sheets.append(note_arrival(ledger, registry, row.sender, row.receiver, row.blocks, row.number))
            ledger.note(
                registry, "import_transactions", f"{row.number} came from {row.sender}.", **receipt.source
            )
            receipt.stored += 1
    if others := len(parsed.rows) - receipt.stored - receipt.unchanged:
        receipt.notes.append(
            f"Skipped {count(others, 'transaction')}: not others' arrivals for a current expiry."
        )
    return receipt


def _check_manual(desk: Desk, registry: str) -> None:
    desk.check_registry(registry)
    if not desk.registries.is_manual(registry):
        advice = f"In a sandbox, give a mock its holdings with: delivery mock load {registry} FILE"
        raise Refused(f"{registry} is not worked by hand on this desk: its adapter is asked instead.", advice)
