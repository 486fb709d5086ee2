"""The open breaks that `reconcile` has found in a registry.

The registry's `Contact` has a sentence for each thing that was compared and did not agree. The event of
each comparison lists the units that it found missing, so that a later tender can be checked against them.
"""

import json
from typing import Any

from delivery.blocks import Block
from workflows.store.export_tables import Snapshot
from workflows.store.ledger import Ledger
from workflows.store.tables import Contact, Event


def holdings_of(account: str) -> str:
    """What a break in this account's holdings is kept under."""
    return f"the holdings of {account}"


def missing_as_evidence(missing: dict[str, list[Block]]) -> dict[str, Any]:
    """For the event of a comparison. `missing` has each account with a break, even if it lacks nothing."""
    by_account = {account: [block.to_json() for block in blocks] for account, blocks in missing.items()}
    return {"missing": by_account or None}


def missing_by_account(ledger: Ledger, registry: str) -> dict[str, list[Block]]:
    """The units that an open break says an account should hold, and does not.

    Holdings that were exported since the comparison leave those units out themselves.
    """
    contact = ledger.get(Contact, registry)
    if not (contact and contact.breaks):
        return {}
    snapshots = ledger.cells(Snapshot, "account", "program", "as_of", registry_name=registry)
    exported = {(account, program): as_of for account, program, as_of in snapshots}
    missing = {}
    for event in ledger.all(Event, subject=registry, action="reconcile"):
        for account, listed in json.loads(event.evidence).get("missing", {}).items():
            blocks = map(Block.from_json, listed)
            missing[account] = [
                block for block in blocks if exported.get((account, block.kind.program), event.at) <= event.at
            ]
    return {account: blocks for account, blocks in missing.items() if holdings_of(account) in contact.breaks}
