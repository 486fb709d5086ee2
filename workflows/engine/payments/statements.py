"""Keeping a bank statement, and withdrawing the entries that it should list and does not."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from delivery.wires import Wire
from workflows.engine.payments.booked import covers, whole_days
from workflows.engine.payments.disputes import drop_requests
from workflows.engine.payments.news import News
from workflows.engine.payments.sightings import reinstate_sums, take
from workflows.store.bank_tables import BankEntry, BankStatement
from workflows.store.ledger import Ledger
from workflows.words import count

_BELIEVED = "unmatched", "doubtful", "matched", "dismissed", "returned"


class Shown(NamedTuple):
    wire: Wire
    made: str  # when its file was, if that says


def keep(ledger: Ledger, statement: BankStatement, parts: Sequence[Sequence[Shown]]) -> News:
    """A file's reports may overlap, so each is a part of its own."""
    restated: dict[str, str] = {}
    for (days,) in ledger.cells(BankStatement, "replaces"):
        restated |= {day: max(made, restated.get(day, "")) for day, made in days.items()}
    statement.id = ledger.number(BankStatement)
    statement.entries = [[*it[:2], str(it.day), *it[3:6], it.reversal] for part in parts for it, _ in part]
    text = f"A statement of {count(len(statement.entries), 'entry')}."
    ledger.note(
        "bank", "import_statement", text, statement=statement.id, file=statement.file, digest=statement.digest
    )
    news = News()
    ledger.put(statement)
    for part in parts:
        current = [it for it, made in part if not made or made >= restated.get(str(it.day), "")]
        if current:
            take(ledger, current, news)
    days = [
        date.fromisoformat(day) for day, made in statement.replaces.items() if made >= restated.get(day, "")
    ]
    spans = whole_days(ledger)
    gone = {
        it.label: (it, f"The statement of the whole of {it.day} does not list it.")
        for it in ledger.all(BankEntry, final=False, state=_BELIEVED)
        if covers(spans, it.day)
    } | {
        it.label: (it, f"The bank has restated {it.day} without it.")
        for it in ledger.all(BankEntry, day=days, back_dated=False, state=_BELIEVED)
        if it.id not in news.listed
    }
    for entry, why in gone.values():
        news.withdraw(ledger, entry, why)
    for entry in news.withdrawn:
        if entry.undoes:
            _forget_return(ledger, entry)
    reinstate_sums(ledger, news)
    return news


def dismiss(ledger: Ledger, entry: BankEntry, reason: str) -> None:
    if entry.state == "doubtful":
        ledger.move(entry, "repeat", f"It is a wire that is known already: {reason}")
    else:
        ledger.move(entry, "dismiss", f"None of this desk's business: {reason}")


def _forget_return(ledger: Ledger, entry: BankEntry) -> None:
    """What it took back stands again; or, if that was voided meanwhile, waits to be matched."""
    why = f"The bank has withdrawn {entry.label}, which took it back."
    drop_requests(ledger, f"payment {entry.undoes}", why)
    for original in ledger.all(BankEntry, state="returned", booked_as=entry.undoes):
        original.booked_as, original.why = "", why
        ledger.move(original, "distinguish", why, facts=original.facts())
    entry.undoes = ""
