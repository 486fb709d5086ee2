"""Units that a party keeps back from proposals. A file replaces the list of each party that it names."""

from collections import defaultdict

from delivery.blocks import Block
from workflows.desk import Desk
from workflows.engine.book.parties import did_you_mean, known_parties
from workflows.imports.receipt import Receipt
from workflows.intake.kept import KeptRow
from workflows.intake.table.parsed import Parsed
from workflows.store.ledger import Ledger
from workflows.store.tables import Kept
from workflows.words import some


def import_kept(desk: Desk, ledger: Ledger, parsed: Parsed[KeptRow]) -> Receipt:
    receipt, known = Receipt.of(parsed), known_parties(ledger) | {desk.house}
    named: dict[str, list[Block]] = defaultdict(list)
    for row, party, block in parsed.rows:
        if party not in known:
            receipt.bad(
                row, "party", f"this desk has no party {party}.{did_you_mean(party, known)}".rstrip(".")
            )
        named[party] += [block] if block.quantity else []
    for party, blocks in named.items():
        old, text = ledger.get(Kept, party), f"{party} keeps back {some(blocks, 10) or 'nothing'}."
        if tuple(blocks) == (old.blocks if old else ()):
            receipt.unchanged += len(blocks)
            continue
        ledger.replace(Kept(party=party, blocks=tuple(blocks)))
        ledger.note("kept", "import_kept", text, **receipt.source)
        receipt.notes.append(text)
        receipt.stored += len(blocks)
    return receipt.checked("Mend those rows, or import that party's accounts first.")
