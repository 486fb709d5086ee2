"""Storing what each obligation has been paid, whenever a payment, price, position or delivery changes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, time
from typing import Any

from delivery.calendar import NEW_YORK
from delivery.money import dollars
from workflows.engine.book import Book, Books
from workflows.engine.expiries.closing import close_if_done, reopen
from workflows.engine.expiries.fault import assign_fault
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts, Placed
from workflows.engine.payments.paid_wires import follow_payments
from workflows.engine.transfers import recount
from workflows.store.money_tables import Application, Payment
from workflows.store.tables import Obligation
from workflows.words import some

# One party's set-off can make another's sale payable, so it takes a round for each link of such a chain.
_MOST_ROUNDS = 25

Changes = dict[Obligation, int]  # the cents that each changed obligation had been paid before


def settle(books: Books, among: Sequence[Book] | None = None) -> list[Book]:
    """Applies every account that has changed, and moves the states that follow.

    Returns the books that it changed. An expiry that opens again can undo a set-off, hence the rounds.
    A caller that has changed no obligation outside some books names them as `among`, which saves loading all.
    """
    changed: list[Book] = []
    for _ in range(_MOST_ROUNDS):
        if not (changes := apply_accounts(books, among)):
            break
        changed += follow(books, changes)
    return changed


def apply_accounts(books: Books, among: Sequence[Book] | None = None) -> Changes:
    """The first half of `settle`, for a caller that has more to do before the states move."""
    follow_payments(books.ledger)
    work = _Settlement(books, books.under_way() if among is None else among)
    work.come_to_rest()
    work.try_rings()
    return work.tell()


class _Settlement:
    """Parties that set off depend on each other, so accounts are applied in rounds until none changes."""

    def __init__(self, books: Books, among: Sequence[Book]) -> None:
        self._books, self._ledger = books, books.ledger
        self._accounts: dict[str, MoneyAccount] = {}  # each as it was last applied
        self._before: dict[Obligation, tuple[int, int]] = {}  # paid and doubted
        rows = [row for book in among for row in book.obligations.values()]
        revalued = {row.party for row in rows if row.applied_to_cents != row.value_cents}
        self._stale = self._parties(party=revalued) | self._parties(is_stale=True)
        self._setting_off = self._parties(sets_off=True)
        if self._setting_off:
            self._setting_off &= {
                row.party for book in books.under_way() for row in book.obligations.values()
            }

    def _parties(self, **wanted: Any) -> set[str]:
        return {party for (party,) in self._ledger.cells(Application, "party", **wanted)}

    def come_to_rest(self) -> bool:
        """Apply accounts until none changes, and return whether that point was reached.

        If it was not, the next change to the money carries on from here.
        """
        for _ in range(_MOST_ROUNDS):
            has_moved = self._round()
            if not (has_moved and self._setting_off):
                return True
        return False

    def _round(self) -> bool:
        """Apply each stale account once, and return whether what any obligation has been paid has changed."""
        if not (self._stale or self._setting_off):
            return False
        accounts = MoneyAccounts(self._books)
        loaded = accounts.load(sorted(self._stale | self._setting_off))
        # All are worked out before any is stored, so that no party's result depends on the order of names.
        results = [(account, _doubted(accounts, account)) for account in loaded]
        self._stale = set()
        moved = False
        for account, doubted in results:
            self._accounts[account.party] = account
            was = {row: (row.paid_cents, row.doubted_cents) for row in account.rows.values()}
            for row, old in was.items():
                self._before.setdefault(row, old)
            _store(account, doubted)
            moved |= any((row.paid_cents, row.doubted_cents) != old for row, old in was.items())
            if _sets_off(account):
                self._setting_off.add(account.party)
        return moved

    def try_rings(self) -> None:
        """Two net parties may each buy what the other sells, so that each waits for the other to pay.

        So suppose that their set-offs all hold, and see which then do. If one has not paid its own net
        amount, the sales that rest on it give way again.
        """
        waiting = [
            (account.rows[sale], account.rows[debit], min(cents, account.applied.left[sale]))
            for account in self._accounts.values()
            for sale, debit, cents in account.applied.to_set_off
            if debit in account.rows and account.applied.left[sale]
        ]
        sold_in = {sale.expiry_id for sale, _, _ in waiting}
        if not any(invoice.expiry_id in sold_in for _, invoice, _ in waiting):
            return
        at_rest = {row: row.paid_cents for row in self._before}
        for _, invoice, cents in waiting:
            invoice.paid_cents += cents
        if not self.come_to_rest():
            for row, paid in at_rest.items():
                row.paid_cents = paid
            self.come_to_rest()

    def tell(self) -> Changes:
        """Write an event for each obligation whose payment has changed, and return the changes."""
        changes = Changes()
        for row, (paid, doubted) in self._before.items():
            if (paid, doubted) != (row.paid_cents, row.doubted_cents):
                changes[row] = paid
            if paid != row.paid_cents:
                received = row.paid_cents if row.side == "buyer" else -row.paid_cents
                self._ledger.note(row, "payment", _told(self._accounts[row.party], row), received=received)
        return changes


def _sets_off(account: MoneyAccount) -> bool:
    """Whether any line of the account is paid, or is to be paid, out of a sale with no money moving."""
    cash_out = account.payments.keys() | {wire.label for wire in account.instructions}
    made = any(
        share.credit in account.rows and share.debit not in cash_out for share in account.applied.shares
    )
    charges = (adjustment for adjustment in account.adjustments.values() if adjustment.cents < 0)
    return (
        made
        or bool(account.applied.to_set_off)
        or any(account.applied.left[adjustment.label] for adjustment in charges)
    )


def _doubted(accounts: MoneyAccounts, account: MoneyAccount) -> Counter[str]:
    """By invoice, the money that is in question: a disputed payment, or a set-off whose sale is."""
    unsure: Counter[str] = Counter()
    used: Counter[str] = Counter()
    for credit, _, cents in account.applied.shares:
        used[credit] += cents
    doubted: Counter[str] = Counter()
    for line, row, cents in account.placed:
        if row is None or row.side != "buyer" or cents < 0:
            continue
        if sale := account.rows.get(line):
            if line not in unsure:
                is_held = accounts.holds.on_value(accounts.books[sale.expiry_id], sale)
                unsure[line] = max(used[line] - (0 if is_held else accounts.covered(sale)), 0)
            part = min(cents, unsure[line])
            unsure[line] -= part
            doubted[row.label] += part
        elif line in account.payments and account.payments[line].dispute:
            doubted[row.label] += cents
    return doubted


def _store(account: MoneyAccount, doubted: Counter[str]) -> None:
    application = account.application
    assert application
    application.shares = list(map(list, account.applied.to_keep))
    application.is_stale = False
    application.sets_off = _sets_off(account)
    application.has_loose_money = any(
        account.outstanding[line] and not account.home_of(line) for line in account.money
    )
    for label, row in account.rows.items():
        parts = account.placed_on(row)
        received = sum(part.cents for part in parts)
        row.paid_cents = received if row.side == "buyer" else -received
        row.doubted_cents = doubted[label]
        row.applied_to_cents = row.value_cents
        row.paid_at = _paid_at(account, row, parts)


def _told(account: MoneyAccount, row: Obligation) -> str:
    has = "has paid" if row.side == "buyer" else "has been paid"
    amount = dollars(row.amount_cents)
    other_way = dollars(-row.paid_cents)
    if row.paid_cents >= 0:
        text = f"{row.party} {has} {dollars(row.paid_cents)} of {amount}"
    elif row.side == "buyer":
        text = (
            f"{row.party} {has} nothing of {amount}, and must also repay {other_way} that the desk paid out"
        )
    else:
        text = f"{row.party} {has} nothing of {amount}, and is also owed {other_way} that it paid to the desk"
    sources = some(_line_told(account, part.line) for part in account.placed_on(row))
    return f"{text}, by {sources}." if sources else f"{text}."


def _line_told(account: MoneyAccount, line: str) -> str:
    if line in account.payments:
        return account.payments[line].reference
    if line in account.rows:
        return f"a set-off with {line}"
    return f"{account.adjustments[line].kind} {line}"


def _paid_at(account: MoneyAccount, row: Obligation, parts: Iterable[Placed]) -> datetime | None:
    """When the last money that the obligation needed was paid."""
    cash = [
        (_time_of(account.payments[part.line]), abs(part.cents))
        for part in parts
        if part.line in account.payments
    ]
    paid = 0
    last = None
    for at, cents in sorted(cash):
        if paid < row.amount_cents:
            paid += cents
            last = at
    return last


def _time_of(payment: Payment) -> datetime:
    """When a payment was made. A statement gives no time, so the payer has the benefit of the doubt."""
    if payment.entry_id:
        return min(payment.at, datetime.combine(payment.day, time.min, NEW_YORK))
    return payment.at


def follow(books: Books, changes: Changes) -> list[Book]:
    """Moves the states that the changes call for."""
    by_book: dict[Book, Changes] = defaultdict(dict)
    for row, before in changes.items():
        by_book[books[row.expiry_id]][row] = before
    for book, changed in by_book.items():
        if book.expiry.state == "closed" and any(row.balance_cents for row in changed):
            reopen(book, "Money has moved since it closed.")
        if any(row.paid_cents < before for row, before in changed.items()):
            recount.after_correction(book, [], "Less is now paid for it.")
        blamed = [row for row, before in changed.items() if row.fault == "buyer" and row.paid_cents > before]
        if blamed and book.expiry.state == "closing" and not book.expiry.fallback:
            assign_fault(book, [row for row in blamed if row.side == "buyer"])  # it may have paid in time
        book.follow()
        close_if_done(book)
    return list(by_book)
