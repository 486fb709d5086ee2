"""Editions of CARB's issuance table. Every one is kept, since decisions name the one they used."""

from collections import Counter
from collections.abc import Collection

from delivery.errors import Refused
from delivery.offsets import changes
from workflows.desk import Desk
from workflows.engine.book import Book, expiries_under_way
from workflows.engine.book.terms import edition_rows, edition_table, latest_edition
from workflows.imports.receipt import Receipt
from workflows.intake import carb
from workflows.store.imported_tables import Edition
from workflows.store.ledger import Ledger
from workflows.store.queries import Above
from workflows.store.tables import Tender
from workflows.words import count


def import_offsets(desk: Desk, ledger: Ledger, new: carb.Edition) -> Receipt:
    receipt = Receipt(new.name, new.digest, list(new.notes))
    size = len(new.table.issuances)
    current = latest_edition(ledger)
    dated = new.date.isoformat() if new.date else None
    receipt.details = {"edition": new.table.edition, "changes": [], "tenders": []}
    if current and ledger.all(Edition, digest=new.digest, dated=dated):
        receipt.notes.append(f"This file was imported before. The edition in force is {current.label}.")
        receipt.unchanged = size
        return receipt
    if dated and (later := ledger.all(Edition, dated=Above(dated))):
        raise Refused(
            f"{new.name} is CARB's edition of {dated}, older than that of {later[-1].dated}, "
            "which is already here.",
            "Offsets are judged by the table at the time of delivery: import the newest.",
        )
    rows = edition_rows(new.table)
    label = new.table.edition
    ledger.put(
        Edition(
            id=ledger.number(Edition),
            label=label,
            dated=dated,
            digest=new.digest,
            issuances=rows,
            imported_at=ledger.now,
        )
    )
    summary = f"CARB edition {label}: {count(size, 'issuance')}."
    if current:
        differences = changes(edition_table(current), new.table)
        tally = ", ".join(
            f"{number:,} {what}" for what, number in sorted(Counter(c.what for c in differences).items())
        )
        summary += f" Since {current.label}: {tally or 'no change'}."
        receipt.details["changes"] = [
            {"issuance_id": c.id, "change": c.what, "text": c.text} for c in differences
        ]
        receipt.notes += [change.text for change in differences if change.what in ("invalidated", "extended")]
        _name_touched_tenders(desk, ledger, {change.id for change in differences}, receipt)
    receipt.notes.insert(0, summary)
    ledger.note("offsets", "import_offsets", summary, carb_edition=label, **receipt.source)
    receipt.stored = size
    return receipt


def _name_touched_tenders(desk: Desk, ledger: Ledger, changed: Collection[str], receipt: Receipt) -> None:
    for expiry in expiries_under_way(ledger):
        terms = Book(desk, ledger, expiry).terms
        live = ("submitted", "confirmed", "delivered") if terms.contract.needs_offsets else ()
        for tender in ledger.all(Tender, state=live, expiry_id=expiry.id):
            if touched := [block for block in tender.blocks if block.kind.issuance_id in changed]:
                objection = terms.objection(touched)
                effect = (
                    f"{objection} The next run stops what has not reached a buyer."
                    if objection
                    else "Still eligible."
                )
                receipt.notes.append(f"{tender.label} ({tender.party}, {expiry.name}) is touched. {effect}")
                receipt.details["tenders"].append({"id": tender.label, "eligible": not objection})
