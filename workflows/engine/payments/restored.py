"""After a restore, the bank may have made wires that the books have forgotten."""

from datetime import timedelta

from delivery.month import Month
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.payments.booked import covers, weekday_of
from workflows.engine.payments.dues import Balances
from workflows.store.bank_tables import BankStatement
from workflows.words import some


class Restored:
    def __init__(self, books: Books) -> None:
        self._ledger, self._balances = books.ledger, Balances(books)
        self.seq = books.ledger.latest("desk", "restore")

    def touches(self, party: str, month: Month) -> bool:
        """Whether that delivery had begun, so that a wire for it could be forgotten."""
        return bool(self.seq) and any(
            book.terms.timetable.positions_final <= self._ledger.times([self.seq])[self.seq]
            for book, _ in self._balances.rows(party, month)
        )

    def doubt(self, party: str, month: Month) -> str:
        """Nothing, once statements list every weekday from the backup to the restore."""
        if not self.touches(party, month):
            return ""
        times = self._ledger.times([self.seq - 1, self.seq])
        first, last = (day_of(at) for at in (min(times.values()), times[self.seq]))
        days = (first + timedelta(days=n) for n in range((last - first).days + 1))
        spans = [span for (spans,) in self._ledger.cells(BankStatement, "whole_days") for span in spans]
        unlisted = some(day for day in days if day == weekday_of(day) and not covers(spans, day))
        return unlisted and (
            "The database was restored, and may have forgotten wires: "
            f"no statement lists the whole of {unlisted}."
        )
