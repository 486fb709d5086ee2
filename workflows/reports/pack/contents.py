"""Which imported files and which events belong to a delivery month.

The date of an import does not decide it: an export of 4 January can show a transfer of 30 December. A file
belongs to the month for one of four reasons.

1. An event of the month cites it, as for positions, prices, tenders and typed payments.
2. It shows one of the month's transfers or bank entries.
3. It is an export or a statement that came during the delivery. What it does not show is evidence too.
4. It was in force, as the accounts, the parties' details, the holdings and CARB's table were.
"""

import json
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import func, select
from sqlmodel import col

from delivery.calendar import NEW_YORK
from delivery.errors import Refused
from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.controls import VerifyAudit
from workflows.engine.book import Books, matches
from workflows.engine.book.registry_accounts import load_accounts
from workflows.engine.expiries.opening import Opening
from workflows.people.roster import PEOPLE, Happened
from workflows.people.signatures import SIGNATURES
from workflows.reports.journal import other_entries
from workflows.reports.money_lines import money_lines
from workflows.store import chain, source_files
from workflows.store.export_tables import Statement, Transaction
from workflows.store.money_tables import BankEntry, BankLine, BankReport, BankStatement, Instruction, Payment
from workflows.store.pack_format import LoggedEvent
from workflows.store.queries import AtLeast, AtMost, Below, Not
from workflows.store.tables import Approval, Event, Expiry, Movement, Obligation, Tender, Transfer

# The events of files that may come every day for years, each replacing the last of its kind.
_REPLACED = (
    *("import_positions", "import_options", "import_prices", "import_vintage"),
    *("import_holdings", "import_offsets", "import_kept", "import_owners"),
)


class Citation(NamedTuple):
    """An event's word that it rests on a file."""

    event: Event
    file: str
    digest: str


class Contents:
    def __init__(self, books: Books, month: Month) -> None:
        self.books, self.ledger, self.month = books, books.ledger, month
        ledger = self.ledger
        self.expiries = sorted(
            ledger.all(Expiry, month=month, state=Not("waiting")), key=lambda expiry: expiry.symbol
        )
        ids = [expiry.id for expiry in self.expiries]
        self.obligations = ledger.all(Obligation, expiry_id=ids)
        self.tenders = ledger.all(Tender, month=month)
        self.transfers = ledger.all(Transfer, expiry_id=ids)
        self.money = money_lines(books, self.expiries)
        self.unfinished = [
            expiry.name
            for expiry in ledger.all(Expiry, month=month, state=Not("closed"))
            if expiry.state != "waiting" or not Opening(books.of(expiry)).is_flat()
        ]
        contracts = [books.of(expiry).terms.contract for expiry in self.expiries]
        self._registries = {name for contract in contracts for name in contract.registries}
        self._trading_ends = _start_of(min(contract.dates.last_trading_day for contract in contracts))
        self._begins = min(_start_of(date(*month, 1)), self._trading_ends)

    # The month's own events

    @cached_property
    def events(self) -> list[Event]:
        ledger = self.ledger
        rows = [*self.expiries, *self.tenders, *self.transfers]
        rows += [*ledger.all(Payment, month=self.month), *ledger.all(Instruction, month=self.month)]
        subjects = {row.label for row in rows} | {line.id for line in self.money if line.day}
        numbers = ledger.cells(Event, "seq", subject=subjects)
        numbers += ledger.cells(Event, "seq", obligation_id=(row.id for row in self.obligations))
        return ledger.all(Event, seq=(seq for (seq,) in numbers))

    @cached_property
    def _ends(self) -> datetime:
        """When the last expiry closed, or now if one is still open."""
        if any(expiry.state != "closed" for expiry in self.expiries):
            return self.ledger.now
        labels = {expiry.label for expiry in self.expiries}
        return max(event.at for event in self.events if event.subject in labels and event.state == "closed")

    # What the registries and the bank have shown

    @cached_property
    def registry_rows(self) -> dict[Transfer, Transaction]:
        """The exported row of each transfer that has one."""
        keyed = [transfer for transfer in self.transfers if transfer.keyed_as]
        numbers = (matches.row_key(transfer)[1] for transfer in keyed)
        shown = self.ledger.all(Transaction, registry_name=self._registries, plain_number=numbers)
        rows = {(row.registry_name, row.program, row.plain_number): row for row in shown}
        return {
            transfer: row
            for transfer in keyed
            if (row := rows.get((transfer.registry_name, *matches.row_key(transfer))))
        }

    @cached_property
    def exports(self) -> dict[int, str]:
        """The digest of the export that first showed each of those rows as it now stands, by its id."""
        ids = (row.statement_id for row in self.registry_rows.values())
        return dict(self.ledger.cells(Statement, "id", "digest", id=ids))

    @cached_property
    def _entries(self) -> set[BankEntry]:
        """The bank entries that are in the month's journal."""
        return {line.entry for line in self.money if line.entry} | set(other_entries(self.ledger, self.month))

    @cached_property
    def statement_of(self) -> dict[BankEntry, str]:
        """The digest of the bank's file that each entry comes from."""
        lines = (entry.line_id for entry in self._entries if entry.line_id)
        reports = dict(self.ledger.cells(BankLine, "id", "report_id", id=lines))
        digests = self._digests_of_reports(self.ledger.all(BankReport, id=reports.values()))
        return {entry: digests[reports[entry.line_id]] for entry in self._entries if entry.line_id in reports}

    def _statements_of_their_days(self) -> Iterable[str]:
        """An entry is provisional until the statement of its whole day has come."""
        if not (days := {entry.day for entry in self._entries}):
            return ()
        near = self.ledger.all(BankReport, last_day=AtLeast(min(days)), first_day=AtMost(max(days)))
        covering = [
            report for report in near if any(report.first_day <= day <= report.last_day for day in days)
        ]
        return self._digests_of_reports(covering).values()

    def _digests_of_reports(self, reports: Sequence[BankReport]) -> dict[int, str]:
        """A report's own digest is of one file in a zip. A report that an upgrade made has no other."""
        files = dict(
            self.ledger.cells(BankStatement, "id", "digest", id=(report.statement_id for report in reports))
        )
        return {report.id: files.get(report.statement_id, report.file) for report in reports}

    @cached_property
    def movements(self) -> dict[Movement, list[Event]]:
        """The rows of the month that no transfer explained when they came, each with its events."""
        rows = {row.label: row for row in self.ledger.all(Movement, registry_name=self._registries)}
        stories: dict[Movement, list[Event]] = defaultdict(list)
        for event in self.ledger.all(Event, subject=rows):
            stories[rows[event.subject]].append(event)
        return {row: story for row, story in stories.items() if self._begins <= story[0].at <= self._ends}

    # The files

    @cached_property
    def known(self) -> dict[str, source_files.Known]:
        return source_files.known(self.ledger)

    @cached_property
    def citations(self) -> list[Citation]:
        """Oldest first. A file that several events cite is listed for each."""
        events = self._without_replaced([*self.events, *self._early_prices()])
        events += [*self._statements(), *self._in_force()]
        digests = {digest for event in events for digest in _files_of(event)}
        events += self.ledger.all(
            Event, seq=(known_file.seq for key, known_file in self.known.items() if key in digests)
        )
        return [
            Citation(event, name, digest)
            for event in sorted(set(events), key=lambda event: event.seq)
            for digest, name in _files_of(event).items()
        ]

    def _without_replaced(self, events: Sequence[Event]) -> list[Event]:
        """Of the files that came before the month began, only the last of each kind still counted."""
        positions = {digest for expiry in self.expiries for digest in expiry.position_files.values()}
        last_before, wanted = {}, []
        for event in sorted(events, key=lambda event: event.seq):
            if (
                event.at >= self._begins
                or event.action not in _REPLACED
                or positions & _files_of(event).keys()
            ):
                wanted.append(event)
            if event.at < self._begins and event.action in _REPLACED:
                last_before[event.subject, event.action] = event
        return [*wanted, *last_before.values()]

    def _early_prices(self) -> list[Event]:
        """A price that comes before any position has no expiry yet whose event could cite its file."""
        labels = {expiry.label for expiry in self.expiries}
        made = max(event.seq for event in self.events if event.subject in labels and event.action == "create")
        return self.ledger.all(Event, subject="prices", at=AtLeast(self._begins), seq=AtMost(made))

    def _statements(self) -> Iterator[Event]:
        showing = {*self.exports.values(), *self.statement_of.values(), *self._statements_of_their_days()}
        imports = "import_transactions", "import_statement"
        for event in self.ledger.all(Event, subject=["bank", *self._registries], action=imports):
            if self._trading_ends <= event.at <= self._ends or showing & _files_of(event).keys():
                yield event

    def _in_force(self) -> Iterator[Event]:
        subjects = ["kept", "owners", *self._registries]
        if any("carb_edition" in json.loads(event.evidence) for event in self.events):
            subjects.append("offsets")
        yield from self._without_replaced(
            self.ledger.all(Event, subject=subjects, action=_REPLACED, at=AtMost(self._ends))
        )
        yield from self._accounts()
        # A request to change bank details does not name its file, so no parties file can be ruled out.
        parties = (
            known_file.seq for known_file in self.known.values() if known_file.source.kind == "parties"
        )
        yield from self.ledger.all(Event, seq=parties, at=AtMost(self._ends))
        yield from self.ledger.all(Event, subject="parties", at=AtMost(self._ends))

    def _accounts(self) -> list[Event]:
        """For each account that the month's parties have or used, the last event that took it from a file."""
        ledger, parties = self.ledger, {self.books.desk.house, *(row.party for row in self.obligations)}
        wanted = {
            (transfer.registry_name, account)
            for transfer in self.transfers
            for account in (transfer.sender, transfer.receiver)
        }
        held = load_accounts(ledger, self._registries).every()
        wanted |= {
            (held_account.registry_name, held_account.account)
            for held_account in held
            if held_account.party in parties
        }
        requests = (
            f"{Approval.prefix}{id_}"
            for (id_,) in ledger.cells(Approval, "id", kind="account", state="approved")
        )
        latest = {}
        for event in ledger.all(Event, subject=["accounts", *requests], at=AtMost(self._ends)):
            if _files_of(event) and (account := _account_in(json.loads(event.evidence))) in wanted:
                latest[account] = event
        return list(latest.values())

    # The log

    @cached_property
    def unbroken(self) -> range:
        """The numbers of the events that the log has without a gap, whatever they are about.

        They run to the end of a day, so that a head hash which was kept on that day is among them.
        """
        events = sorted(
            [*self.events, *(citation.event for citation in self.citations)], key=lambda event: event.seq
        )
        last = events[-1]
        first = next((event for event in events if event.at >= self._begins), last)
        midnight = _start_of(day_of(last.at) + timedelta(days=1))
        next_day = select(func.min(Event.seq)).where(col(Event.seq) > last.seq, col(Event.at) >= midnight)
        return range(first.seq, self.ledger.ask(next_day).scalar() or self.ledger.seq + 1)

    def log(self) -> list[LoggedEvent]:
        """The unbroken run, after the earlier events that cite the month's files or enrol its signers."""
        earlier = {
            citation.event.seq for citation in self.citations if citation.event.seq < self.unbroken.start
        }
        earlier |= self._behind_the_signatures()
        wanted = [*sorted(earlier), *self.unbroken]
        columns = tuple(Event.model_fields)
        rows = self.ledger.cells(Event, *columns, seq=[*wanted, *(seq - 1 for seq in wanted)])
        stored = {row.seq: dict(zip(columns, row, strict=True)) for row in rows}
        hashes = {seq: event["hash"] for seq, event in stored.items()}
        log = []
        for seq in wanted:
            event = stored.get(seq)
            previous = hashes.get(seq - 1, "")
            if event is None or chain.link(previous, event) != event["hash"]:
                raise altered(f"The log is broken at event {seq}")
            log.append(LoggedEvent(**event, previous=previous))
        return log

    def _behind_the_signatures(self) -> set[int]:
        """The earlier events about people, with their signatures, and any signature whose work runs on."""
        before = Below(self.unbroken.start)
        people = dict(self.ledger.cells(Event, "seq", "action", subject=PEOPLE, seq=before))
        signatures = [seq for (seq,) in self.ledger.cells(Event, "seq", subject=SIGNATURES, seq=before)]
        signed = [seq for seq, action in people.items() if action == Happened.AGREE]
        places = (bisect(signatures, seq) for seq in [*signed, self.unbroken.start])
        return {*people, *(signatures[place - 1] for place in places if place)}


def altered(fault: str) -> Refused:
    return Refused(f"{fault}, so no pack was made.", advise("See all that was altered:", VerifyAudit.step()))


def _files_of(event: Event) -> dict[str, str]:
    return source_files.cited(json.loads(event.evidence))


def _account_in(evidence: dict[str, Any]) -> tuple[object, object]:
    """The registry and number of the account that an event sets, or that a request asks for."""
    account = evidence.get("account") or evidence.get("facts", {}).get("details", {})
    return account.get("registry_name"), account.get("account")


def _start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, NEW_YORK)
