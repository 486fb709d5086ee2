"""What is to be paid, either way. A party has one amount each way for a delivery month, with a reference."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from delivery.accounts import Nature
from delivery.month import Month
from delivery.wires import Direction
from workflows.engine.book import Book
from workflows.engine.book.hold import Hold
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts
from workflows.store.money_tables import Application, Instruction
from workflows.store.tables import Obligation


class Kind(StrEnum):
    INVOICE = "invoice"  # in: for a delivery that is under way
    RECOVER = "recover"  # in: anything else that the party owes
    PAYOUT = "payout"  # out: for units that the party has delivered
    REFUND = "refund"  # out: money that pays nothing
    UPSTREAM = "upstream"  # out: for units that are to come from upstream
    NEEDLESS_WRITE_OFF = "needless_write_off"  # it pays nothing now, and must be voided, never paid out


class Due(NamedTuple):
    """What is outstanding of one line of an account."""

    line: str
    kind: Kind
    month: Month
    book: Book | None  # with `row`, where it shows; a fee, for one, shows on no obligation
    row: Obligation | None
    cents: int
    covered_cents: int = 0  # out: the part that buyers have paid for, and that nothing holds
    withheld_cents: int = 0  # out: the part of that which is kept, because the party owes as much
    overdue_cents: int = 0  # in: the part that the party should have paid by now
    hold: Hold | None = None

    @property
    def direction(self) -> Direction:
        return "in" if self.kind in (Kind.INVOICE, Kind.RECOVER) else "out"

    @property
    def payable_cents(self) -> int:
        """What may be paid out now."""
        return self.covered_cents - self.withheld_cents

    @property
    def deadline(self) -> datetime | None:
        if self.book and self.row and self.kind in (Kind.INVOICE, Kind.UPSTREAM):
            return self.book.deadlines(self.row.role, self.row.side).payments_due
        return None


class Amount(NamedTuple):
    """All that is outstanding between the desk and one party, in one direction, for one delivery month."""

    party: str
    month: Month
    direction: Direction
    reference: str
    dues: list[Due]
    instructions: list[Instruction]  # the wires for it that no payment shows yet
    hold: Hold | None = None  # on a new wire for it, which operators can pass by asking the bank

    @property
    def cents(self) -> int:
        return sum(due.cents for due in self.dues)

    @property
    def payable_cents(self) -> int:
        return sum(due.payable_cents for due in self.dues)

    @property
    def withheld_cents(self) -> int:
        return sum(due.withheld_cents for due in self.dues)

    @property
    def to_instruct(self) -> int:
        """The cents that a new wire could be for. Negative if more is instructed than may be paid."""
        return self.payable_cents - sum(wire.unpaid_cents for wire in self.instructions)

    @property
    def held_cents(self) -> int:
        """The part of what is payable that `hold` keeps back."""
        return max(self.to_instruct, 0) if self.hold else 0

    @property
    def deadline(self) -> datetime | None:
        return min(filter(None, (due.deadline for due in self.dues)), default=None)


def amounts(accounts: MoneyAccounts, parties: Iterable[str] | None = None) -> list[Amount]:
    """The outstanding amounts of the given parties, or of every party."""
    outstanding = []
    for account in accounts.load(sorted(with_money_outstanding(accounts) if parties is None else parties)):
        dues: dict[tuple[Month, Direction], list[Due]] = defaultdict(list)
        wires: dict[tuple[Month, Direction], list[Instruction]] = defaultdict(list)
        for due in dues_of(accounts, account):
            dues[due.month, due.direction].append(due)
        for wire in account.unpaid_wires:
            months = [account.month_of(line) for line in wire.settles if account.outstanding.get(line)]
            wires[min(months, default=wire.month), "out"].append(wire)
        for month, direction in sorted(dues.keys() | wires.keys()):
            key = month, direction
            reference = account.reference(month, direction)
            hold = accounts.holds.on_new_wires(account.party, month) if direction == "out" else None
            outstanding.append(
                Amount(account.party, month, direction, reference, dues[key], wires[key], hold)
            )
    return outstanding


def with_money_outstanding(accounts: MoneyAccounts) -> set[str]:
    ledger = accounts.books.ledger
    books = accounts.books.under_way()
    rows = [row for book in books for row in book.obligations.values() if row.role != "own"]
    # A seller that has delivered nothing and been paid nothing has an empty account, which is not loaded.
    parties = {
        row.party for row in rows if row.balance_cents or (row.applied_to_cents or 0) != row.value_cents
    }
    loose = ledger.cells(Application, "party", has_loose_money=True)
    instructed = ledger.cells(Instruction, "party", state=Instruction.machine.unfinished)
    return parties | {party for (party,) in (*loose, *instructed)}


def dues_of(accounts: MoneyAccounts, account: MoneyAccount) -> list[Due]:
    """What is outstanding of each line of an account. An agreed set-off is taken off both of its sides."""
    left = Counter(account.outstanding)
    for sale_label, debit_label, cents in account.applied.to_set_off:
        left.subtract({sale_label: cents, debit_label: cents})
    dues = []
    for invoice in account.lines.invoices:
        if left[invoice.id]:
            dues.append(_of_invoice(accounts, account.rows[invoice.id], left[invoice.id]))
    for sale in account.lines.sales:
        if left[sale.id] > 0:
            dues.append(_of_sale(accounts, account, sale.id, left[sale.id]))
    for payment in account.lines.payments:
        if left[payment.id] and not payment.is_early:
            dues.append(_of_leftover(accounts, account, payment.id, left[payment.id]))
    return list(_withholding(account, dues))


def _of_invoice(accounts: MoneyAccounts, row: Obligation, cents: int) -> Due:
    book = accounts.books[row.expiry_id]
    if not _is_under_way(book, row):
        return Due(row.label, Kind.RECOVER, book.expiry.month, book, row, cents, overdue_cents=cents)
    overdue = cents if book.ledger.now > book.deadlines(row.role, row.side).payments_due else 0
    if row.role == "upstream":  # it pays for units once it has them
        overdue = max(overdue - row.cents_for(row.quantity - row.delivered), 0)
    return Due(row.label, Kind.INVOICE, book.expiry.month, book, row, cents, overdue_cents=overdue)


def _of_sale(accounts: MoneyAccounts, account: MoneyAccount, line: str, cents: int) -> Due:
    row = account.rows[line]
    book = accounts.books[row.expiry_id]
    kind = Kind.UPSTREAM if row.role == "upstream" and _is_under_way(book, row) else Kind.PAYOUT
    paid = row.value_cents - account.outstanding[line]
    hold = accounts.holds.on_payment(book, row)
    covered = 0 if hold else min(max(accounts.covered(row) - paid, 0), cents)
    return Due(line, kind, book.expiry.month, book, row, cents, covered, hold=hold)


def _of_leftover(accounts: MoneyAccounts, account: MoneyAccount, line: str, cents: int) -> Due:
    row = account.home_of(line)
    month = account.month_of(line)
    book = accounts.books[row.expiry_id] if row else None
    if account.money[line].nature is Nature.WRITE_OFF:
        return Due(line, Kind.NEEDLESS_WRITE_OFF, month, book, row, cents)
    if account.money[line].direction == "out":
        return Due(line, Kind.RECOVER, month, book, row, cents, overdue_cents=cents)
    hold = accounts.holds.on_wires(account.party)
    if book and row:
        hold = hold or accounts.holds.on_value(book, row)
    return Due(line, Kind.REFUND, month, book, row, cents, 0 if hold else cents, hold=hold)


def _is_under_way(book: Book, row: Obligation) -> bool:
    return not row.ended and book.expiry.state != "closing"


def _withholding(account: MoneyAccount, dues: list[Due]) -> Iterator[Due]:
    """What a party owes, once due, is kept out of any wire to it.

    Paying upstream on time is the one exception. A wire that the bank may have already is past withholding.
    """
    owed = sum(due.overdue_cents for due in dues)
    exported: Counter[str] = Counter()
    for wire in account.unpaid_wires:
        exported.update(wire.settles if wire.message else {})
    for due in dues:
        withheld = 0
        if due.kind in (Kind.PAYOUT, Kind.REFUND):
            withheld = min(owed, max(due.covered_cents - exported[due.line], 0))
        owed -= withheld
        yield due._replace(withheld_cents=withheld)
