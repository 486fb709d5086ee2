"""After a restore, the bank may have made wires that the books have forgotten."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from delivery.fedwire import is_fedwire_day
from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.imports import ImportPayments, ImportStatement
from workflows.actions.payments import InstructWires
from workflows.engine.book import Book, Books
from workflows.engine.book.bank_reports import reports_of
from workflows.engine.book.hold import Blocked, Cause, Hold, Target
from workflows.store.tables import Event, Expiry, Obligation
from workflows.words import some

_STEPS = (
    ImportStatement.step(),
    ImportPayments.step().only("you have no statement, and the bank says that it made the wire"),
    InstructWires.step(bank_asked=True).only("the bank says that it has made no such wire, and holds none"),
)


class Restores:
    def __init__(self, books: Books) -> None:
        self._books, self._ledger = books, books.ledger
        self._restores = books.ledger.cells(Event, "seq", "at", subject="desk", action="restore")
        self._months: dict[Month, dict[str, list[tuple[Book, Obligation]]]] = {}
        self._unlisted: dict[tuple[int, ...], str] = {}  # by the restores' events

    def by_party(self, month: Month) -> dict[str, list[tuple[Book, Obligation]]]:
        if month not in self._months:
            by_party = self._months[month] = defaultdict[str, list[tuple[Book, Obligation]]](list)
            for book in map(self._books.of, self._ledger.all(Expiry, month=month)):
                for row in book.obligations.values():
                    if row.role != "own":
                        by_party[row.party].append((book, row))
        return self._months[month]

    def touching(self, party: str, month: Month) -> list[int]:
        """The events of the restores since that delivery began, each of which could have lost a wire."""
        if not self._restores:
            return []
        began = [book.terms.timetable.positions_final for book, _ in self.by_party(month).get(party, ())]
        return [seq for seq, at in self._restores if began and min(began) <= at]

    def holds(self) -> Iterator[Hold]:
        """The holds on new wires, for each party and month in which the desk owes money."""
        owed = (
            (row.party, book.expiry.month)
            for book in (self._books.under_way() if self._restores else ())
            for row in book.obligations.values()
            if row.role != "own" and row.balance_cents > 0
        )
        yield from filter(None, (self.hold(party, month) for party, month in dict.fromkeys(owed)))

    def hold(self, party: str, month: Month) -> Hold | None:
        """The hold on new wires to the party for that month, if a restore may have forgotten a wire.

        The hold ends once statements list every day on which wires move, from each backup to its restore.
        """
        restores = tuple(self.touching(party, month))
        if restores not in self._unlisted:
            self._unlisted[restores] = self._unlisted_days(restores)
        if not (days := self._unlisted[restores]):
            return None
        why = (
            "The database was restored, and may have forgotten wires: "
            f"no statement lists the whole of {days}."
        )
        return Hold(Cause.WIRES_FORGOTTEN, str(month), why, list(_STEPS), [Target(Blocked.NEW_WIRES, party)])

    def _unlisted_days(self, restores: tuple[int, ...]) -> str:
        days = set[date]()
        for seq in restores:
            first, *_, last = sorted(map(day_of, self._ledger.times([seq - 1, seq]).values()))
            days.update(first + timedelta(days=n) for n in range((last - first).days + 1))
        if not days:
            return ""
        reports = reports_of(self._ledger, min(days), max(days))
        return some(day for day in sorted(days) if is_fedwire_day(day) and not reports.statement_of(day))
