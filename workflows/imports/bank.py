"""Bank statements, and parties' bank details."""

import re
from collections import Counter
from datetime import date

from delivery.errors import BadInput
from delivery.money import CENT, dollars, to_cents
from delivery.wires import Wire
from registries.profiles import day_of
from workflows.desk import Desk
from workflows.engine.approvals import bank, requests
from workflows.engine.book import Books
from workflows.engine.book.parties import did_you_mean, known_parties
from workflows.engine.payments import details, statements
from workflows.engine.payments.booked import RECENT
from workflows.engine.payments.statements import Shown
from workflows.imports.receipt import Receipt
from workflows.intake.bank.entries import Entry, Report
from workflows.intake.parties import PartyRow
from workflows.intake.table.parsed import Parsed
from workflows.store.bank_tables import BankEntry, BankStatement
from workflows.store.ledger import Ledger
from workflows.words import some


def import_parties(desk: Desk, ledger: Ledger, parsed: Parsed[PartyRow]) -> Receipt:
    receipt, books = Receipt.of(parsed), Books(desk, ledger)
    known = known_parties(ledger) | {desk.house, desk.settings.upstream}
    for row, party, _ in (each for each in parsed.rows if each.party not in known):
        receipt.bad(row, "party", f"this desk has no party {party}.{did_you_mean(party, known)}".rstrip("."))
    receipt.checked("Mend those rows, or import those parties' accounts first.")
    asked = []
    for _, party, new in parsed.rows:
        if new == (old := details.details_of(ledger, party)):
            receipt.unchanged += 1
        elif details.has_bank(old) or details.has_bank(new):
            summary = (
                f"Set {party}'s bank details: {new['name']}, {details.masked(new)}, "
                f"in place of {details.masked(old)}."
            )
            asked.append(
                requests.ask(books, details.KIND, f"bank of {party}", summary, "", party=party, new=new)
            )
            receipt.stored += asked[-1].state == "approved"
        else:
            details.store(ledger, party, new, **receipt.source)
            receipt.stored += 1
    if waiting := [each for each in asked if each.state == "requested"]:
        parties = some(each.details["party"] for each in waiting)
        receipt.notes.append(
            f"Bank details of {parties} hold their payouts until a second operator runs: "
            "delivery approval confirm --all"
        )
    receipt.details["requests"] = [each.label for each in waiting]
    return receipt


def import_statement(desk: Desk, ledger: Ledger, parsed: Parsed[Report]) -> Receipt:
    receipt, account = Receipt.of(parsed), details.details_of(ledger, desk.house).get("bank_account")
    if not account:
        label = details.changing(ledger).get(desk.house)
        advice = (
            f"A second operator must first run: delivery approval confirm {label}"
            if label
            else "First: delivery import parties FILE"
        )
        raise BadInput(
            f"{desk.house} has no bank account on this desk, so its entries cannot be told from others'.",
            advice,
        )
    skipped = Counter[str]()
    reports = [each for each in parsed.rows if not _skips(each, account, skipped)]
    parts = [
        [_shown(it, report, receipt, ledger) for it in report.entries if _counts(it, ledger, skipped)]
        for report in reports
    ]
    receipt.checked("Check that it is the right file, and the clock.")
    new: list[BankEntry] = []
    drafts = []
    if reports and not ledger.cells(BankStatement, "id", digest=parsed.digest, account=account):
        news = statements.keep(ledger, _statement(parsed, reports, account, ledger), parts)
        new, drafts = news.entries, bank.draft_contradicted(Books(desk, ledger), news)
        receipt.notes += news.notes
    drafts += bank.review(desk, ledger)
    receipt.stored, receipt.unchanged = len(new), sum(map(len, parts)) - len(new)
    receipt.notes += [f"Moves nothing: {number:,} {what}." for what, number in skipped.items()]
    if not reports:
        receipt.notes.append(
            f"It has nothing of the desk's account, which ends in {account[-4:]}. Is it the right file?"
        )
    for state, words in ("matched", "Matched"), ("unmatched", "Not matched"), ("doubtful", "May be repeats"):
        if these := [f"{it.label} ({dollars(it.cents)} {it.direction})" for it in new if it.state == state]:
            receipt.notes.append(f"{words}: {some(these)}.")
    receipt.notes += map(requests.describe, drafts)
    receipt.details |= {
        "entries": [{"id": it.label, "state": it.state} for it in new],
        "drafts": [it.label for it in drafts],
    }
    return receipt


def _is_account(stated: str, ours: str) -> bool:
    """A statement may mask it, pad it with zeros, or put its bank before it and its currency after."""
    if masked := re.fullmatch(r"[Xx*.\u2022\u2026 -]+([0-9]{4,})", stated):
        return ours.endswith(masked[1])
    names = [stated, *stated.split("/")]
    return not stated or ours.lstrip("0") in {
        re.sub("[^A-Z0-9]|USD$", "", it.upper()).lstrip("0") for it in names
    }


def _skips(report: Report, account: str, skipped: Counter[str]) -> bool:
    why = (
        "of other accounts"
        if not _is_account(report.account, account)
        else "of a test"
        if report.purpose == "test"
        else ""
    )
    if why and report.entries:
        skipped[why] += len(report.entries)
    return bool(why)


def _counts(entry: Entry, ledger: Ledger, skipped: Counter[str]) -> bool:
    old = entry.day and entry.day < day_of(ledger.now - RECENT)
    why = (
        "not booked"
        if not entry.booked
        else f"in {entry.currency}"
        if entry.currency != "USD"
        else f"over {RECENT.days} days old"
        if old
        else ""
    )
    if why:
        skipped[why] += 1
    return not why and entry.amount > 0


def _shown(entry: Entry, report: Report, receipt: Receipt, ledger: Ledger) -> Shown:
    day = entry.day or day_of(ledger.now)
    if entry.amount % CENT or entry.amount >= 10**13:
        raise BadInput(
            f"{receipt.file} has an entry of {entry.amount}, which is no sum in dollars and cents.",
            "Ask the bank.",
        )
    if (day - day_of(ledger.now)).days > 4:  # a wire at night can bear the next business day
        raise BadInput(
            f"{receipt.file} has an entry booked on {day}, which is in the future.",
            "Check the file and the clock.",
        )
    first, last = report.whole_days or (date.min, date.min)
    wire = Wire(
        entry.direction,
        to_cents(entry.amount),
        day,
        _printable(entry.reference),
        _printable(entry.text),
        day <= last,
        day < first,
        entry.reversal,
    )
    return Shown(wire, report.made)


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\ud800-\udfff]", " ", text)


def _statement(parsed: Parsed[Report], reports: list[Report], account: str, ledger: Ledger) -> BankStatement:
    in_dollars = (each for each in reports if all(entry.currency == "USD" for entry in each.entries))
    return BankStatement(
        file=parsed.name,
        digest=parsed.digest,
        account=account,
        whole_days=[list(map(str, each.whole_days)) for each in in_dollars if each.whole_days],
        replaces={str(each.day): each.made for each in reports if each.purpose == "replace"},
        entries=[],
        imported_at=ledger.now,
    )
