"""The desk's transfers in one registry, held against all that its exports have shown. It changes nothing.

What `matches` has stored is taken as given. The rest is compared: every transfer with no stored match, and
every part of a row with none.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property

from delivery.blocks import Block, Pool, same_units, share_units
from delivery.matching import Share, TransferEntry, match
from delivery.statements import Row, plain_number
from registries.profiles import day_of, start_of
from workflows.engine.book import Books, matches
from workflows.engine.book.coverage import Coverage
from workflows.engine.book.matches import RowKey, row_key
from workflows.engine.book.registry_accounts import Accounts, load_accounts
from workflows.engine.book.terms import contract_of
from workflows.engine.transfers import recount
from workflows.engine.transfers.owing import Owing
from workflows.machines import EXPIRY, GIVEN_UP, LEFT_BE, MOVEMENT, TRANSFER
from workflows.store.export_tables import Transaction
from workflows.store.queries import AtLeast, Not
from workflows.store.tables import Expiry, Movement, Tender, Transfer

_LONGEST_PENDING = timedelta(days=7)  # assumed; CITSS allows three days, and EPA five business days


class Comparison:
    """The unmatched transfers and rows of one registry, and what `match` makes of them.

    `reported` has the registry numbers that operators have typed and that await approval, by transfer.
    `denied` names the transfers that were given up, and that an operator has refused to count after all.
    """

    def __init__(
        self,
        books: Books,
        coverage: Coverage,
        registry: str,
        reported: Mapping[str, str],
        denied: Collection[str] = (),
    ) -> None:
        self.books, self.ledger, self.registry = books, books.ledger, registry
        self.coverage, self.reported = coverage, reported
        self.houses = {statement.account for statement in coverage.statements}
        self.first_day = _first_day_of_business(books, coverage, registry)
        self.movements = self.ledger.all(Movement, registry_name=registry, keyed_as=Not(""))
        self._departures = [
            movement for movement in self.movements if movement.state == "set_aside" and not movement.incoming
        ]
        unmatched = self._unmatched_transfers()
        rows = self._rows_to_compare(unmatched)
        self.transactions = {transaction.row.key: transaction for transaction in rows}
        self.transfers = sorted({*unmatched, *self._given_up_beside(rows)}, key=lambda transfer: transfer.id)
        self._said_at = self.ledger.times(transfer.reported_seq for transfer in self.transfers)
        # A cancelled transfer is of interest only if somebody was once asked to make it.
        asked = [
            transfer
            for transfer in self.transfers
            if transfer.state != "cancelled" or transfer.attempt or transfer.registry_status
        ]
        # Where several tries with the same units were given up, only the last try can count.
        self._tries = {_try_key(transfer): transfer.label for transfer in asked if transfer.state in GIVEN_UP}
        last_tries = set(self._tries.values()).difference(denied)
        entries = [self._entry(transfer, transfer.label in last_tries) for transfer in asked]
        self.entries = {entry.label: entry for entry in entries}
        self.rows = list(self._rows())
        self.matching = match(self.rows, entries, self._must_not_be_netted)

    @cached_property
    def current_since(self) -> date | None:
        """The earliest of the last trading days of the deliveries that are under way or to come."""
        books = map(self.books.of, self.ledger.all(Expiry, state=EXPIRY.unfinished))
        days = (
            book.terms.contract.dates.last_trading_day
            for book in books
            if self.registry in book.terms.contract.registries and not book.units_are_over
        )
        return min(days, default=None)

    @cached_property
    def unexplained_by_route(self) -> dict[tuple[str, str], list[Share]]:
        by_route = defaultdict(list)
        for share in self.matching.unexplained:
            if share.row.day >= self.first_day:
                by_route[share.row.sender, share.row.receiver].append(share)
        return dict(by_route)

    def numbered(self, number: str, transfer: Transfer) -> list[Transaction]:
        """The rows that this number can mean for this transfer. EPA reuses numbers in other programs."""
        programs = {block.kind.program for block in transfer.blocks}
        route = transfer.sender, transfer.receiver
        rows = self._by_number.get(plain_number(number), ())
        return [row for row in rows if row.program in programs or (row.sender, row.receiver) == route]

    @cached_property
    def _by_number(self) -> dict[str, list[Transaction]]:
        by_number = defaultdict(list)
        for transaction in self.transactions.values():
            by_number[transaction.plain_number].append(transaction)
        return by_number

    def set_aside_as_late(self, sheet: Transfer) -> Transaction | None:
        """The row of a keyed collection that missed its cut-off. Operators accept or return its units."""
        late = self._completed_late(sheet) if sheet.state == "pending" else []
        unexplained = {row.key for row, _ in self.matching.unexplained} if late else set()
        return next((transaction for transaction in late if transaction.row.key in unexplained), None)

    def may_be_a_return(self, arrival: Share) -> bool:
        """Whether such units went to the arrival's sender earlier, with no transfer to explain that."""
        row, blocks = arrival
        return any(
            went.row.day <= row.day and share_units(went.blocks, blocks) and not self._awaits_a_plan(went)
            for went in self.unexplained_by_route.get((row.receiver, row.sender), ())
            if went.row.status == "completed"
        )

    def lacks(self, transfer: Transfer) -> bool:
        """Whether the transfer may still count, and no export shows all of its units."""
        finding = self.matching.findings.get(transfer.label)
        return bool(finding and finding.unmoved) and transfer.state != "cancelled"

    def reported_at(self, transfer: Transfer) -> datetime | None:
        return self._said_at.get(transfer.reported_seq or 0)

    def is_newer_than_report(self, transfer: Transfer) -> bool:
        """Whether an export was made after an operator's last word on the transfer, if there is any."""
        seq = transfer.reported_seq
        return not seq or self.coverage.is_newer(self._said_at[seq], seq)

    def covers_report(self, transfer: Transfer) -> bool:
        """Whether an export should show the transfer, if it moved as an operator reported."""
        if not (seq := transfer.reported_seq):
            return False
        reported = self._said_at[seq]
        return self.coverage.should_show(
            day_of(transfer.claimed_at or reported), reported, transfer.blocks, seq
        )

    def _last_day(self, transfer: Transfer) -> date:
        """The last day on which a row can be this transfer's, once the transfer has an outcome."""
        times = [self.reported_at(transfer), transfer.claimed_at]
        if transfer.expiry_id:
            times.append(self.books[transfer.expiry_id].terms.timetable.cut_off)
        return day_of(max(filter(None, times), default=self.ledger.now)) + _LONGEST_PENDING

    def is_a_second_try(self, transfer: Transfer) -> bool:
        return _try_key(transfer) in self._tries

    def predates_report(self, transaction: Transaction, transfer: Transfer) -> bool:
        """Whether an operator's last word on the transfer is newer than what the exports say of the row."""
        seq = transfer.reported_seq
        if seq and transaction.last_shown < self._said_at[seq]:
            return True
        return not self.is_newer_than_report(transfer)

    def _unmatched_transfers(self) -> list[Transfer]:
        """The transfers that may yet have a row, except those that were cancelled long ago."""
        keyed = Transfer.sender != Transfer.receiver  # nobody keys a book entry
        here = {"registry_name": self.registry}
        return [
            *self.ledger.all(Transfer, keyed, matched="", state=(*TRANSFER.unfinished, "recorded"), **here),
            *self.ledger.all(Transfer, keyed, state="cancelled", dispute=Not(""), **here),
            *self.ledger.all(
                Transfer, keyed, state="cancelled", id=map(Transfer.id_of, self.reported), **here
            ),
        ]

    def _rows_to_compare(self, unmatched: Sequence[Transfer]) -> list[Transaction]:
        """The rows that are not fully explained, belong to current deliveries, or are named by number."""
        ledger = self.ledger
        here = {"registry_name": self.registry}
        numbers = [self.reported.get(transfer.label) or transfer.keyed_as for transfer in unmatched]
        numbers += [movement.keyed_as for movement in self.movements if movement.state in MOVEMENT.unfinished]
        rows = [
            *ledger.all(Transaction, settled=False, day=AtLeast(self.first_day), **here),
            *ledger.all(Transaction, settled=True, day=AtLeast(self.current_since or date.max), **here),
            *ledger.all(Transaction, plain_number=map(plain_number, filter(None, numbers)), **here),
        ]
        return [
            row
            for row in dict.fromkeys(rows)
            if row.sender in self.houses
            or row.receiver in self.houses
            or (row.sender, row.receiver) in self._shortcuts
        ]

    @cached_property
    def accounts(self) -> Accounts:
        return load_accounts(self.ledger, [self.registry])

    @cached_property
    def _shortcuts(self) -> set[tuple[str, str]]:
        return self.accounts.shortcuts(self.books.desk.house, self.books.desk.settings.brokers, self.registry)

    def _given_up_beside(self, rows: Sequence[Transaction]) -> list[Transfer]:
        """The cancelled transfers that one of these rows could show to have moved after all."""
        oldest = min((row.day for row in rows), default=day_of(self.ledger.now)) - _LONGEST_PENDING
        expiries = (book.expiry.id for book in self.books.delivering_since(oldest))
        wanted = {"registry_name": self.registry, "state": "cancelled"}
        cancelled = self.ledger.all(Transfer, expiry_id=expiries, **wanted)
        cancelled += self.ledger.all(Transfer, expiry_id=None, claimed_at=AtLeast(start_of(oldest)), **wanted)
        return [transfer for transfer in cancelled if not transfer.is_book_entry]

    def _entry(self, transfer: Transfer, is_last_try: bool) -> TransferEntry:
        if transfer.state == "recorded" or transfer.label in self.reported:
            return self._moved_entry(transfer)
        if transfer.state in GIVEN_UP:
            return self._given_up_entry(transfer, is_last_try)
        return self._open_entry(transfer)

    def _open_entry(self, transfer: Transfer) -> TransferEntry:
        return self._plain_entry(transfer)._replace(
            early_rows=self._claimed_rows.get(transfer.tender_id, frozenset()),
            can_have_moved=not self._yields_to_a_return(transfer),
        )

    def _moved_entry(self, transfer: Transfer) -> TransferEntry:
        entry = self._plain_entry(transfer)
        last_day = min(entry.last_day, self._last_day(transfer))
        return entry._replace(stance="moved", last_day=last_day, overdue=self.covers_report(transfer))

    def _given_up_entry(self, transfer: Transfer, is_last_try: bool) -> TransferEntry:
        entry = self._plain_entry(transfer)
        return entry._replace(
            stance="refused" if transfer.registry_status == "refused" else "unkeyed",
            last_day=min(entry.last_day, self._last_day(transfer)),
            can_have_moved=is_last_try and self._could_count_after_all(transfer),
        )

    def _could_count_after_all(self, transfer: Transfer) -> bool:
        is_untendered = transfer.leg == "collect" and not transfer.tender_id
        if is_untendered and self.books[transfer.expiry_id or 0].owner(transfer).role == "upstream":
            return False  # its row is taken in afresh, unless it went back
        if any(may_send_back(departure, transfer) for departure in self._departures):
            return False
        return recount.has_room(self.books, transfer)

    def _plain_entry(self, transfer: Transfer) -> TransferEntry:
        """The transfer's units, its number, and the days on which it can have moved."""
        first_day, last_day = self.first_day, date.max
        if transfer.expiry_id:
            terms = self.books[transfer.expiry_id].terms
            first_day = terms.contract.dates.last_trading_day
            is_sent_by_seller = transfer.leg == "collect" and not transfer.reference
            if is_sent_by_seller or self._completed_late(transfer):
                last_day = day_of(terms.timetable.cut_off)
        return TransferEntry(
            transfer.label,
            transfer.sender,
            transfer.receiver,
            transfer.blocks,
            number=self.reported.get(transfer.label) or transfer.keyed_as,
            first_day=first_day,
            last_day=last_day,
        )

    def _completed_late(self, transfer: Transfer) -> list[Transaction]:
        """The rows with a collection's units that were pending at its cut-off, and completed later."""
        if transfer.leg != "collect" or transfer.state == "recorded" or transfer.label in self.reported:
            return []
        last_day = day_of(self.books[transfer.expiry_id or 0].terms.timetable.cut_off)
        return [
            row
            for row in self._unsettled_by_route.get((transfer.sender, transfer.receiver), ())
            if row.status == "completed" and row.pending_on and row.pending_on <= last_day < row.day
            if not Pool(row.blocks).take_like(transfer.blocks).missing
        ]

    @cached_property
    def _claimed_rows(self) -> dict[int | None, frozenset[RowKey]]:
        """The early rows that each tender claimed when it was confirmed."""
        keys = {movement.label: row_key(movement) for movement in self.movements}
        tenders = (
            transfer.tender_id
            for transfer in self.transfers
            if transfer.leg == "collect" and transfer.tender_id
        )
        return {
            id_: frozenset(keys[label] for label in claims if label in keys)
            for id_, claims in (self.ledger.cells(Tender, "id", "claims", id=tenders) if keys else ())
        }

    @cached_property
    def _unsettled_by_route(self) -> dict[tuple[str, str], list[Transaction]]:
        by_route = defaultdict(list)
        for row in self.transactions.values():
            if not row.settled:
                by_route[row.sender, row.receiver].append(row)
        return by_route

    def _yields_to_a_return(self, transfer: Transfer) -> bool:
        """Whether this is a collection with no sheet, whose seller has sent back units after the cut-off.

        Those units undo an unexplained departure, so the collection must not take them.
        """
        if not self._departures or (transfer.leg, transfer.state) != ("collect", "planned"):
            return False
        route = transfer.sender, transfer.receiver
        owed_back = [
            departure.unmatched
            for departure in self._departures
            if (departure.receiver, departure.sender) == route
        ]
        if not owed_back:
            return False
        cut_off = self.books[transfer.expiry_id or 0].terms.timetable.cut_off
        late_arrivals = (
            row
            for row in self.transactions.values()
            if (row.sender, row.receiver) == route and row.status == "completed"
            if row.first_shown >= cut_off and row.day >= day_of(cut_off)
        )
        return any(same_units(row.blocks, units) for row in late_arrivals for units in owed_back)

    def _must_not_be_netted(self, share: Share) -> bool:
        """Whether these units could be a delivery, or operators have been shown them going both ways."""
        row, blocks = share
        if self._is_said_to_have_gone_back(share):
            return False
        if self.owing.could_be(row.sender, row.receiver, blocks):
            return True
        return row.key in self._set_aside_both_ways

    def _awaits_a_plan(self, share: Share) -> bool:
        """Whether a transfer that is not planned yet could still claim these units."""
        row, blocks = share
        debts = self.owing.could_be(row.sender, row.receiver, blocks)
        return any(debt.unarranged for debt in debts) and not self._is_said_to_have_gone_back(share)

    def _is_said_to_have_gone_back(self, share: Share) -> bool:
        return any(
            {sender, receiver} == {share.row.sender, share.row.receiver} and same_units(units, share.blocks)
            for sender, receiver, units in self._said_to_have_gone_back
        )

    @cached_property
    def _set_aside_both_ways(self) -> set[RowKey]:
        """The rows of the movements for which just as many such units are set aside going the other way."""
        set_aside = [movement for movement in self.movements if movement.state == "set_aside"]
        moved: Counter[tuple[object, ...]] = Counter()
        for movement in set_aside:
            for block in movement.unmatched:
                moved[movement.sender, movement.receiver, block.kind.series] += block.quantity
        return {
            row_key(movement)
            for movement in set_aside
            for series in {block.kind.series for block in movement.unmatched}
            if moved[movement.sender, movement.receiver, series]
            == moved[movement.receiver, movement.sender, series]
        }

    @cached_property
    def owing(self) -> Owing:
        return Owing(self.books, self.registry)

    @cached_property
    def _said_to_have_gone_back(self) -> list[tuple[str, str, Sequence[Block]]]:
        undone = (
            transfer for transfer in self.transfers if transfer.state in GIVEN_UP and transfer.reported_seq
        )
        return [
            (transfer.sender, transfer.receiver, transfer.blocks)
            for transfer in undone
            if any(may_send_back(departure, transfer) for departure in self._departures)
        ]

    def _rows(self) -> Iterator[Row]:
        """The rows to match, less the units that are matched already or were dealt with as movements.

        An offer that was dismissed while pending still counts if it completes.
        """
        matched = matches.matched_parts(self.ledger, self.registry, list(self.transactions.values()))
        disposed_of: dict[tuple[RowKey, bool], list[Block]] = defaultdict(list)
        named = set(map(plain_number, self.reported.values()))
        for movement in self.movements:
            # Operators who name a row as a transfer's are taking back its dismissal, or its netting.
            is_final = movement.state == "returned" and not movement.netted_at
            if is_final or (is_left_be(movement) and row_key(movement)[1] not in named):
                disposed_of[row_key(movement), bool(movement.awaits)] += movement.unmatched
        numbers = {plain_number(entry.number) for entry in self.entries.values()}
        issued: dict[tuple[str, str], datetime] = {}
        for transfer in reversed(self.transfers):
            if transfer.claimed_at and transfer.state != "recorded" and not transfer.keyed_as:
                issued[transfer.sender, transfer.receiver] = transfer.claimed_at
        for key, transaction in self.transactions.items():
            if transaction.status == "failed":  # one from before a sheet was issued cannot be that sheet's
                issued_at = issued.get((transaction.sender, transaction.receiver))
                if transaction.plain_number in numbers or (
                    issued_at and transaction.first_shown >= issued_at
                ):
                    yield transaction.row
                continue
            gone = disposed_of.get((key, transaction.status == "pending"), [])
            if gone or key in matched:
                left = Pool(transaction.blocks)
                left.take_all(gone)
                left.take_like(matched.get(key, ()))
                if left:
                    yield transaction.row._replace(blocks=tuple(left))
            else:
                yield transaction.row


def _first_day_of_business(books: Books, coverage: Coverage, registry: str) -> date:
    """The first day whose rows concern this desk. An earlier row counts only where a number names it.

    An earlier release began on the last trading day. A desk that imported exports then keeps that day.
    """
    upgraded = books.ledger.latest("desk", "carry_over")
    is_carried = any(statement.seq < upgraded for statement in coverage.statements)
    early = timedelta(days=0 if is_carried else books.desk.settings.early_days)
    opened_first = sorted(
        books.ledger.all(Expiry), key=lambda expiry: (expiry.state == "waiting", expiry.month)
    )
    for expiry in opened_first:
        contract = contract_of(books.desk.rulebook, expiry)
        if registry in contract.registries:
            return contract.dates.last_trading_day - early
    return date.max


def _try_key(transfer: Transfer) -> tuple[object, ...]:
    """What every try at one transfer has in common."""
    return transfer.obligation_id, transfer.receiver, transfer.parcels


def is_left_be(movement: Movement) -> bool:
    """Whether the movement was dismissed, kept or netted. Operators can still name it as a delivery."""
    return movement.state in LEFT_BE or movement.netted_at is not None


def may_send_back(movement: Movement, transfer: Transfer) -> bool:
    """Whether an unexplained row takes a collection's units back whence they came."""
    is_reversed = (movement.sender, movement.receiver) == (transfer.receiver, transfer.sender)
    return transfer.leg == "collect" and is_reversed and same_units(transfer.blocks, movement.unmatched)
