"""A unit of work: rows and the events that explain them, which commit together or not at all.

Rows live in a sqlmodel `Session`, which gives one object for each row and writes changes before each query.
The session joins the transaction that `Store` began, and never commits. A view that only reads never flushes,
so code may change a row for that view alone. Events never change, so they are inserted in bulk at the end.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, TypeVar

from sqlalchemy import Connection, Executable, Result, Select, bindparam, func, insert
from sqlalchemy.orm import make_transient
from sqlmodel import Session, col, select

from delivery.errors import BadInput
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.store import chain, seals
from workflows.store.chain import EventContent
from workflows.store.columns import encode
from workflows.store.money_tables import Adjustment, BankEntry, Instruction, Payment
from workflows.store.queries import queries
from workflows.store.stored import Stored, key_of, refuse_later_changes, state_of
from workflows.store.tables import (
    Approval,
    Event,
    Expiry,
    Head,
    Movement,
    Obligation,
    Tender,
    Transfer,
    table_of,
)
from workflows.store.tracked import Tracked

Row = TypeVar("Row", bound=Stored)
TrackedRow = TypeVar("TrackedRow", bound=Tracked)

NOTES = "notes"  # the subject of the events that are operators' notes, so that one index finds them all

_LATEST = select(func.max(Event.seq)).where(
    col(Event.subject) == bindparam("subject"), col(Event.action).in_(bindparam("actions", expanding=True))
)


class Ledger:
    def __init__(self, session: Session, head: Head, actor: str, now: datetime) -> None:
        self.head = head
        self.actor = actor
        self.now = now
        self.connection: Connection = session.connection()
        self.dialect = self.connection.dialect.name
        self.seq = head.seq  # the number of the latest event, counting this unit of work's
        self._events: list[EventContent] = []
        self._numbers: dict[type[Stored], int] = {}
        self._session = session
        self._touched = seals.watch(session)
        self._kept: set[Stored] = set()  # the session holds rows weakly, and would read them again

    @property
    def events(self) -> Sequence[EventContent]:
        """The events that this unit of work has added so far."""
        return self._events

    @property
    def changed(self) -> bool:
        return bool(self._events)

    @property
    def moment(self) -> tuple[str, datetime]:
        """A value that changes with each event and each minute. New work comes only when it changes."""
        return self.head.hash, self.now.replace(second=0, microsecond=0)

    def all(self, table: type[Row], /, *conditions: Any, **wanted: Any) -> list[Row]:
        """The rows with the `wanted` values, in key order. `queries` says what a wanted value may be."""
        rows: list[Row] = []
        for query, values in queries(self.dialect, table, wanted):
            rows += self._load(query.where(*conditions) if conditions else query, values)
        return sorted(rows, key=key_of)  # here, since PostgreSQL would sort text by its locale

    def cells(self, table: type[Stored], /, *columns: str, **wanted: Any) -> list[Any]:
        """Some columns of the rows with the `wanted` values, as read-only tuples."""
        batches = (self.ask(*query).all() for query in queries(self.dialect, table, wanted, columns))
        return [row for rows in batches for row in rows]

    def first(self, table: type[Row], most: int | None, order: Any, *conditions: Any) -> list[Row]:
        """At most `most` rows that meet the conditions, in the given order."""
        return self._load(select(table).where(*conditions).order_by(order).limit(most))

    def _load(self, query: Select[Any], values: Mapping[str, Any] | None = None) -> list[Any]:
        rows = list(self._session.scalars(query, values).all())
        self._kept.update(rows)
        return rows

    def ask(self, query: Executable, values: Mapping[str, Any] | None = None) -> Result[*tuple[Any, ...]]:
        """Run any other query, for cells and not rows. The query sees this unit of work's changes."""
        self.flush()
        return self.connection.execute(query, values)

    def get(self, table: type[Row], key: object) -> Row | None:
        if key is None:  # an empty link, at which the session would warn
            return None
        if self._session.deleted:
            self.flush()  # until then, the session would still give a row that was removed
        if row := self._session.get(table, key):
            self._kept.add(row)
        return row

    def named(self, table: type[TrackedRow], label: str) -> TrackedRow:
        """The row that an operator means by `T7`, `t7` or `7`."""
        row = self.get(table, table.id_in(label))
        if row is None:
            noun = table.__name__.lower().replace("bank", "bank ")
            advice = advise("See the ids with:", _step_that_lists(table))
            raise BadInput(f"There is no {noun} {label}.", advice)
        return row

    def load_named(self, table: type[TrackedRow], labels: Iterable[str]) -> None:
        """Load many rows in one query, so that `named` then finds each without a query of its own.

        A label that belongs to another table is passed over.
        """
        ids = (table.id_in(label) for label in labels if table_of(label) is table)
        self.all(table, id=filter(None, ids))

    def first_citing(self, digest: str, *subjects: str) -> int:
        """The number of the first event about any of `subjects` that cites the file's digest, or 0."""
        cited = self.cells(Event, "seq", "evidence", subject=subjects)
        return next((seq for seq, evidence in cited if digest in evidence), 0)

    def latest(self, subject: str, *actions: str) -> int:
        """The number of the subject's last stored event with one of these actions, or 0."""
        return self.ask(_LATEST, {"subject": subject, "actions": actions}).scalar() or 0

    def times(self, seqs: Iterable[int | None]) -> dict[int, datetime]:
        """The time of each numbered event, including the events of this unit of work."""
        times = dict.fromkeys(filter(None, seqs), self.now)  # an event that is not stored yet happens now
        return times | dict(self.cells(Event, "seq", "at", seq=times))

    def number(self, table: type[Stored]) -> int:
        """Take the next free id of a table."""
        if table not in self._numbers:
            self._numbers[table] = self.ask(select(func.max(table.__table__.c.id))).scalar() or 0
        self._numbers[table] += 1
        return self._numbers[table]

    def put(self, row: Row) -> Row:
        state = state_of(row)
        if state.detached or state.deleted:
            # A rehearsal leaves a row like this, and the session would think that the row is stored.
            make_transient(row)
            state.info.clear()
        self._session.add(row)
        self._kept.add(row)
        return row

    def replace(self, row: Row) -> Row:
        """Store a row in place of any row that has the same key."""
        if old := self.get(type(row), key_of(row)):
            for name, value in row.cells().items():
                if getattr(old, name) != value:
                    setattr(old, name, value)
        return old or self.put(row)

    def remove(self, row: Stored) -> None:
        if state_of(row).pending:
            self._session.expunge(row)
        else:
            self._session.delete(row)

    def flush(self) -> None:
        """Write the changed rows now. Call this only where a constraint needs two changes in order."""
        if self._session.autoflush:  # it is off in a view that only reads
            self._session.flush()

    def create(self, row: TrackedRow, text: str, **evidence: Any) -> TrackedRow:
        """Store a new tracked row, with its first event."""
        if row.state not in row.lifecycle.first:
            raise ValueError(f"a {row.lifecycle.name} cannot start as {row.state}")
        row.id = row.id or self.number(type(row))
        self.put(row)
        self._append(row.label, row.story, "create", row.state, text, {**evidence, "facts": row.facts()})
        return row

    def adopt(self, row: Tracked, text: str, **evidence: Any) -> None:
        """Write the first event of a row that a migration made, in whatever state the row is."""
        self._append(row.label, row.story, "create", row.state, text, {**evidence, "facts": row.facts()})

    def move(self, row: Tracked, trigger: str, text: str, **evidence: Any) -> None:
        """Change a row's state as its machine says that `trigger` does, and add the event that says why."""
        self._enter(row, trigger, row.lifecycle.after(row.state, trigger), text, evidence)

    def follow(self, row: Tracked, standing: Any) -> None:
        """Make every guarded move that `standing` calls for. `standing.explain(trigger)` words each event."""
        for _ in row.lifecycle.moves:
            if not (move := row.lifecycle.next_move(row.state, standing)):
                return
            trigger, state = move
            self._enter(row, trigger, state, standing.explain(trigger), {})
        raise RuntimeError(f"the guards of {row.label} lead round in a circle, through {row.state}")

    def note(self, subject: Tracked | str, action: str, text: str, **evidence: Any) -> None:
        """Record something that changes no state."""
        label, story = (subject, None) if isinstance(subject, str) else (subject.label, subject.story)
        self._append(label, story, action, None, text, evidence)

    def leave_note(self, about: str, text: str, party: str | None, story: int | None) -> None:
        """Record an operator's own words, for a colleague."""
        evidence = {"about": about, "party": party, "note": text}
        self._append(NOTES, story, "leave_note", None, f"Note on {about}: {text}", evidence)

    def _enter(self, row: Tracked, trigger: str, state: str, text: str, evidence: dict[str, Any]) -> None:
        row.state = state
        self._append(row.label, row.story, trigger, state, text, evidence)

    def _append(
        self,
        subject: str,
        story: int | None,
        action: str,
        state: str | None,
        text: str,
        evidence: dict[str, Any],
    ) -> None:
        known = {key: value for key, value in evidence.items() if value is not None}
        self.seq += 1
        self._events.append(
            EventContent(
                self.seq, self.actor, subject, story, action, state, text, encode(known) if known else "{}"
            )
        )

    def vouch_for_imports(self) -> None:
        """Take imported data as it stands, on a desk from a release that kept no digests of it."""
        if not self.latest("desk", "digest") and (digests := seals.digests(self.connection)):
            self._note_digests(digests)

    def _note_digests(self, digests: dict[str, str]) -> None:
        text = "A fingerprint of the imported data is kept, so that the audit can tell if it is altered."
        self.note("desk", "digest", text, digests=digests)

    def seal(self) -> None:
        """Chain the events and write everything, short of committing."""
        self.flush()
        if self._touched:
            self._note_digests(seals.digests(self.connection, self._touched))
            self._touched.clear()
        if self._events:
            self._write_events()
        self.flush()
        refuse_later_changes([self.head, *self._kept])

    def close(self) -> None:
        """Let go of the rows, which stay readable. The transaction is left to whoever began it."""
        self._session.close()

    def _write_events(self) -> None:
        hashes = list(chain.links(self.head.hash, self.now, self._events))
        events = [
            dict(content._asdict(), hash=link, at=self.now)
            for content, link in zip(self._events, hashes, strict=True)
        ]
        self.connection.execute(insert(Event.__table__), events)
        self.head.seq, self.head.hash = self.seq, hashes[-1]
        self._events = []


def _step_that_lists(table: type[Tracked]) -> Step:
    # These are imported here so that only a command with a wrong id waits for them to load.
    from workflows.actions import approvals, movements, payments, tenders, transfers, views

    steps: dict[type[Tracked], Step] = {
        Expiry: views.ShowStatus.step(),
        Obligation: views.ShowStatus.step(),
        Tender: tenders.ListTenders.step(),
        Transfer: transfers.ListTransfers.step(),
        Movement: movements.ListMovements.step(),
        Approval: approvals.ListRequests.step(),
        BankEntry: payments.ListPayments.step(),
        Instruction: payments.ListPayments.step(),
        Payment: payments.ShowAccount.step(),
        Adjustment: payments.ShowAccount.step(),
    }
    return steps[table]
