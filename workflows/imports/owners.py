"""Whose units are in an omnibus account. A file replaces what each party that it names has in a registry."""

from collections import defaultdict

from delivery.blocks import Block
from workflows.actions.advice import advise
from workflows.actions.imports import ImportAccounts
from workflows.desk import Desk
from workflows.engine.book.omnibus import Place, omnibus_accounts
from workflows.engine.book.parties import did_you_mean, known_parties
from workflows.engine.book.registry_accounts import load_accounts
from workflows.imports.receipt import Receipt
from workflows.intake.kept import KeptRow
from workflows.intake.table.parsed import Parsed
from workflows.store.imported_tables import Ownership
from workflows.store.ledger import Ledger
from workflows.store.tables import Transfer
from workflows.words import registry_called, some


def import_owners(desk: Desk, ledger: Ledger, parsed: Parsed[KeptRow]) -> Receipt:
    receipt = Receipt.of(parsed)
    known = known_parties(ledger)
    accounts = _shared_accounts(ledger)
    stated: dict[tuple[str, str, str], list[Block]] = defaultdict(list)
    for row, party, block, _ in parsed.rows:
        registry = desk.rulebook.programs[block.kind.program]
        if party not in known:
            receipt.bad(
                row, "party", f"this desk has no party {party}.{did_you_mean(party, known)}".rstrip(".")
            )
        elif (account := accounts.get((party, registry))) is None:
            receipt.bad(
                row, "party", f"{party} shares no {registry_called(registry)} account with another party"
            )
        elif block.quantity and block.kind.series[1] is None and not block.kind.generated:
            receipt.bad(row, "vintage", "is blank: say which units they are, as a holdings file does")
        else:
            stated[registry, account, party] += [block] if block.quantity else []
    for (registry, account, party), blocks in stated.items():
        text = (
            f"{party} owns {some(blocks, 10) or 'nothing'} in the {registry_called(registry)} account "
            f"{account}."
        )
        ledger.note("owners", "import_owners", text, **receipt.source)
        ledger.replace(
            Ownership(
                registry_name=registry, account=account, party=party, blocks=tuple(blocks), seq=ledger.seq
            )
        )
        receipt.notes.append(text)
        receipt.stored += len(blocks)
    _warn_of_open_transfers(ledger, {(registry, account) for registry, account, _ in stated}, receipt)
    return receipt.checked(advise("Mend those rows, or import the accounts first:", ImportAccounts.step()))


def _shared_accounts(ledger: Ledger) -> dict[tuple[str, str], str]:
    """By party and registry: the account that the party shares today, or else one that it has left."""
    omnibus = omnibus_accounts(ledger)
    shared = {
        (party, registry): account
        for (registry, account), parties in sorted(omnibus.items())
        for party in parties
    }
    for row in reversed(load_accounts(ledger).every()):  # a receiving account prevails
        if (row.registry_name, row.account) in omnibus:
            shared[row.party, row.registry_name] = row.account
    return shared


def _warn_of_open_transfers(ledger: Ledger, places: set[Place], receipt: Receipt) -> None:
    """A row has a day but no time, so a transfer of today could be on either side of these figures."""
    labels = [
        transfer.label
        for transfer in ledger.all(Transfer, state=("pending", "awaited"))
        if not places.isdisjoint(
            [(transfer.registry_name, transfer.sender), (transfer.registry_name, transfer.receiver)]
        )
    ]
    if labels:
        receipt.warn(
            f"Warning: the desk has no outcome yet for {some(labels)}. "
            "A transfer that the registry dates today or later is counted on top of these figures. "
            "If they already include one from today, import the registry's export, and then this file again."
        )
