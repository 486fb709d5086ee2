"""After a restore, the bank may have made wires that the books have forgotten."""

from collections import defaultdict
from datetime import date, timedelta

from delivery.month import Month
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.payments.booked import covers, weekday_of
from workflows.engine.payments.dues import Balances
from workflows.store.bank_tables import BankStatement, Instruction
from workflows.store.tables import Event
from workflows.words import some


class Restored:
    def __init__(self, books: Books) -> None:
        self._ledger, self._balances = books.ledger, Balances(books)
        self._restores = books.ledger.cells(Event, "seq", "at", subject="desk", action="restore")
        self._amounts: dict[Month, dict[tuple[str, int], set[str]]] = {}

    def touching(self, party: str, month: Month) -> list[int]:
        """The events of the restores since that delivery began, each of which could have lost a wire."""
        return [
            seq
            for seq, at in self._restores
            if any(
                book.terms.timetable.positions_final <= at for book, _ in self._balances.rows(party, month)
            )
        ]

    def has_outlived(self, each: Instruction) -> bool:
        """It came through a restore, which may have forgotten its export."""
        restores = self.touching(each.party, each.month)
        return bool(restores) and 0 < self._ledger.latest(each.label, "create") < max(restores)

    def may_have_renumbered(self, party: str, month: Month, direction: str, cents: int) -> bool:
        """A reference numbers an obligation, and one that a restore forgot is numbered afresh.

        So it is believed only with an amount that is that party's and no other's.
        """
        restores, rows = self.touching(party, month), self._balances.rows(party, month)
        if not restores or all(self._ledger.latest(row.label, "create") < min(restores) for _, row in rows):
            return False
        if month not in self._amounts:
            self._amounts[month] = amounts = defaultdict[tuple[str, int], set[str]](set)
            for name, theirs in self._balances.by_party(month).items():
                for side, way in ("buyer", "in"), ("seller", "out"):
                    amounts[way, sum(it.amount_cents for _, it in theirs if it.side == side)].add(name)
        return self._amounts[month].get((direction, cents)) != {party}

    def doubt(self, party: str, month: Month) -> str:
        """Nothing, once statements list every weekday from each backup to its restore."""
        days = set[date]()
        for seq in self.touching(party, month):
            first, *_, last = sorted(map(day_of, self._ledger.times([seq - 1, seq]).values()))
            days.update(first + timedelta(days=n) for n in range((last - first).days + 1))
        statements = self._ledger.cells(BankStatement, "whole_days") if days else ()
        spans = [span for (spans,) in statements for span in spans]
        unlisted = some(day for day in sorted(days) if day == weekday_of(day) and not covers(spans, day))
        return unlisted and (
            "The database was restored, and may have forgotten wires: "
            f"no statement lists the whole of {unlisted}."
        )
