"""Parties' names, addresses and bank details, and whether each settles net."""

from workflows.actions.advice import advise
from workflows.actions.imports import ImportAccounts
from workflows.desk import Desk
from workflows.engine.approvals import requests
from workflows.engine.book import Books
from workflows.engine.book.parties import did_you_mean, known_parties
from workflows.engine.payments import details
from workflows.engine.payments.settling import settle
from workflows.imports.receipt import Receipt
from workflows.intake.parties import PartyRow
from workflows.intake.table.parsed import Parsed
from workflows.store.asked import BankDetails
from workflows.store.ledger import Ledger
from workflows.words import some


def import_parties(desk: Desk, ledger: Ledger, parsed: Parsed[PartyRow]) -> Receipt:
    receipt = Receipt.of(parsed)
    books = Books(desk, ledger)
    known = known_parties(ledger) | {desk.house, *desk.settings.upstreams}
    for row, party, _ in (row for row in parsed.rows if row.party not in known):
        receipt.bad(row, "party", f"this desk has no party {party}.{did_you_mean(party, known)}".rstrip("."))
    receipt.checked(
        advise("Mend those rows, or import those parties' accounts first:", ImportAccounts.step())
    )
    asked = []
    for _, party, new in parsed.rows:
        if new == (old := details.details_of(ledger, party)):
            receipt.unchanged += 1
        elif details.has_bank(old) or details.has_bank(new) or new.get("settlement") != old.get("settlement"):
            summary = (
                f"Set {party}'s bank details: {new['name']}, {details.masked(new)}, "
                f"in place of {details.masked(old)}."
            )
            if new.get("settlement") != old.get("settlement"):
                summary += f" From now on it settles {new.get('settlement', 'gross')}."
            asked.append(requests.ask(books, BankDetails(party=party, new=new), f"bank of {party}", summary))
            receipt.stored += asked[-1].state == "approved"
        else:
            details.store(ledger, party, new, **receipt.source)
            receipt.stored += 1
    if waiting := [approval for approval in asked if approval.state == "requested"]:
        parties = some(BankDetails.by(approval).party for approval in waiting)
        receipt.notes.append(
            f"The new bank details of {parties} need approval. Until then, their payouts are held."
        )
    receipt.waiting = len(waiting)
    settle(Books(desk, ledger))
    receipt.details["requests"] = [approval.label for approval in waiting]
    return receipt
