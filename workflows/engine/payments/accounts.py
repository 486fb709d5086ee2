"""Parties' money accounts as they stand: the stored lines, given to `delivery.accounts.apply`.

The rule says which payment pays which invoice or sale. Money that pays nothing, such as $250 too much, is
also *placed* on an obligation, so that the obligation shows the balance and its expiry stays open until it is
gone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple, cast

from delivery import accounts as rules
from delivery import wires
from delivery.month import Month
from delivery.wires import Direction
from registries.profiles import day_of
from workflows.engine.book import Book, Books
from workflows.engine.expiries.opening import Opening
from workflows.engine.payments.payouts import covered_cents
from workflows.engine.transfers.holds import Holds
from workflows.machines import UNSENT
from workflows.store.money_tables import Adjustment, Application, Instruction, Party, Payment
from workflows.store.queries import AtMost, Not
from workflows.store.tables import Expiry, Obligation

AHEAD = timedelta(days=10)  # how long before its last trading day a contract may be paid for


class Placed(NamedTuple):
    """Part of a line, and the obligation on which it shows."""

    line: str  # a payment or an adjustment; or, in a set-off, the other obligation
    row: Obligation | None
    cents: int  # positive in the party's favour


class MoneyAccount:
    """One party's running account. Its lines are known by their labels."""

    def __init__(self, owner: "MoneyAccounts", party: str) -> None:
        self._owner, self.party = owner, party
        self.rows: dict[str, Obligation] = {}
        self.payments: dict[str, Payment] = {}
        self.adjustments: dict[str, Adjustment] = {}
        self.instructions: list[Instruction] = []
        self.application: Application | None = None
        self.settles_net = False

    @cached_property
    def lines(self) -> rules.Account:
        owner = self._owner
        rows = sorted(self.rows.values(), key=owner.order_of)
        money = [*map(self._cash, self.payments.values()), *self._adjusted()]
        return rules.Account(
            invoices=[owner.invoice_of(row) for row in rows if row.side == "buyer"],
            sales=[owner.sale_of(row) for row in rows if row.side == "seller"],
            payments=sorted(money, key=lambda payment: payment.day),
            instructed=[
                rules.Share(line, wire.label, min(cents, wire.unpaid_cents))
                for wire in self.unpaid_wires
                for line, cents in wire.settles.items()
            ],
            set_offs=[
                rules.Share(*share)
                for adjustment in self.adjustments.values()
                for share in adjustment.set_offs
            ],
            settles_net=self.settles_net,
            before=[rules.Share(*share) for share in self.application.shares] if self.application else [],
        )

    @cached_property
    def applied(self) -> rules.Applied:
        return rules.apply(self.lines)

    @cached_property
    def money(self) -> dict[str, rules.Payment]:
        """The account's payments and adjustments, by label."""
        return {payment.id: payment for payment in self.lines.payments}

    @property
    def unpaid_wires(self) -> list[Instruction]:
        return [wire for wire in self.instructions if wire.state != "paid"]

    @cached_property
    def outstanding(self) -> dict[str, int]:
        """What is left of each line. A wire that the bank has not shown has paid nothing yet."""
        left = dict(self.applied.left)
        for credit, debit, cents in self.applied.shares:
            if debit not in left:
                left[credit] += cents
        return left

    def owed(self, direction: str) -> int:
        """All that is still to come `in` from the party, or to go `out` to it."""
        items = self.lines.invoices if direction == "in" else self.lines.sales
        other_way = (payment for payment in self.lines.payments if payment.direction != direction)
        return sum(self.outstanding[line.id] for line in (*items, *other_way))

    @property
    def balance(self) -> int:
        """Positive when the party owes the desk."""
        return self.owed("in") - self.owed("out")

    def rows_of(self, month: Month) -> list[Obligation]:
        return [row for row in self.rows.values() if self._owner.expiry_of(row).month == month]

    def reference(self, month: Month, direction: Direction) -> str:
        """The reference for a month's wires. It names an obligation, so it survives a change of name."""
        ids = [row.id for row in self.rows_of(month)]
        number = min(ids) if ids else max((row.id for row in self.rows.values()), default=0)
        return wires.reference(self._owner.books.ledger.head.desk, number, direction)

    def months_paid_by(self, payment: Payment) -> set[Month]:
        rows = (self.rows[line] for line in self._paid_by[payment.label] if line in self.rows)
        return {self._owner.expiry_of(row).month for row in rows}

    def month_of(self, line: str) -> Month:
        """The delivery month in which what is left of a line shows."""
        if row := self.rows.get(line) or self.home_of(line):
            return self._owner.expiry_of(row).month
        return cast(Month, self.money[line].month)

    @cached_property
    def placed(self) -> list[Placed]:
        """Every cent of every payment and adjustment, and both sides of every set-off."""
        return [*self._placed_by_shares(), *self._placed_leftovers()]

    def placed_on(self, row: Obligation | None) -> list[Placed]:
        return self._placed_by_row[row]

    @cached_property
    def _placed_by_row(self) -> dict[Obligation | None, list[Placed]]:
        by_row = defaultdict(list)
        for part in self.placed:
            by_row[part.row].append(part)
        return by_row

    def _placed_by_shares(self) -> Iterator[Placed]:
        for credit, debit, cents in self.applied.shares:
            sale, invoice = self.rows.get(credit), self.rows.get(debit)
            if invoice:
                yield Placed(credit, invoice, cents)
            if sale and debit in self.applied.left:
                yield Placed(debit, sale, -cents)
            if credit in self.money and debit in self.money:  # one gives the other back
                first = min(
                    self.money[credit],
                    self.money[debit],
                    key=lambda payment: (not payment.is_cash, payment.day),
                )
                home = self.home_of(first.id)
                yield from (Placed(credit, home, cents), Placed(debit, home, -cents))

    def _placed_leftovers(self) -> Iterator[Placed]:
        for payment in self.lines.payments:
            if cents := self.outstanding[payment.id]:
                yield Placed(
                    payment.id, self.home_of(payment.id), cents if payment.direction == "in" else -cents
                )

    def home_of(self, line: str) -> Obligation | None:
        """The obligation that shows what a payment has left over, if one does."""
        payment = self.money[line]
        if not payment.is_cash or payment.is_early:
            return None
        side = "buyer" if payment.direction == "in" else "seller"
        of_month = self.rows_of(cast(Month, payment.month))
        named = [row for row in of_month if self._owner.expiry_of(row).symbol == payment.symbol]
        usual = [row for row in of_month if row.side == side]
        undelivered = [
            row for row in named or usual if row.side == side and row.value_cents < row.amount_cents
        ]
        paid = [self.rows[label] for label in self._paid_by[line] if label in self.rows]
        for row in *undelivered, *reversed(paid), *named, *reversed(usual), *of_month:
            # Money that is kept for a refund must not look as if it paid an invoice.
            if not (payment.direction == "in" and row.side == "buyer" and self.outstanding[row.label]):
                return row
        return None

    @cached_property
    def _paid_by(self) -> dict[str, list[str]]:
        others = defaultdict(list)
        for credit, debit, _ in self.applied.shares:
            others[credit].append(debit)
            others[debit].append(credit)
        return others

    def _cash(self, payment: Payment) -> rules.Payment:
        wires = [
            wire
            for wire in self.instructions
            if payment.direction == "out" and payment.reference in wire.paid_by
        ]
        wire = min(wires, key=lambda wire: wire.month != payment.month, default=None)
        return rules.Payment(
            payment.label,
            cast(Direction, payment.direction),
            payment.cents,
            payment.day,
            payment.month,
            payment.symbol,
            is_early=self._owner.is_early(payment),
            meant_for=wire.settles if wire and not payment.symbol else {},
        )

    def _adjusted(self) -> Iterator[rules.Payment]:
        for adjustment in self.adjustments.values():
            if adjustment.cents:
                direction: Direction = "in" if adjustment.cents > 0 else "out"
                yield rules.Payment(
                    adjustment.label,
                    direction,
                    abs(adjustment.cents),
                    adjustment.day,
                    adjustment.month,
                    nature=rules.Nature.WRITE_OFF
                    if adjustment.kind == "write-off"
                    else rules.Nature.ADJUSTMENT,
                    meant_for=adjustment.settles,
                )


class MoneyAccounts:
    """Accounts as they stand at one moment of a unit of work. Make another after any change to the money."""

    def __init__(self, books: Books) -> None:
        self.books, self._ledger = books, books.ledger
        self._accounts: dict[str, MoneyAccount] = {}
        self._covered: dict[tuple[int, bool], dict[int, int]] = {}
        self._released: dict[int, Counter[int]] = {}

    def of(self, party: str) -> MoneyAccount:
        return self.load([party])[0]

    def afresh(self, party: str) -> MoneyAccount:
        """The party's account, with the party's payments as they are now.

        This is for a caller that has booked payments and has not settled the accounts yet.
        """
        self._accounts.pop(party, None)
        return self.of(party)

    def load(self, parties: Iterable[str]) -> list[MoneyAccount]:
        """The accounts of these parties. Loading many at once takes no more queries than loading one."""
        wanted = list(dict.fromkeys(parties))
        if new := {party: MoneyAccount(self, party) for party in wanted if party not in self._accounts}:
            self._fill(new)
            self._accounts |= new
        return [self._accounts[party] for party in wanted]

    def _fill(self, new: dict[str, MoneyAccount]) -> None:
        ledger = self._ledger
        for row in ledger.all(Obligation, party=new, role=Not("own")):
            new[row.party].rows[row.label] = row
        for payment in ledger.all(Payment, party=new, state="counted"):
            new[payment.party].payments[payment.label] = payment
        for adjustment in ledger.all(Adjustment, party=new, state="counted"):
            new[adjustment.party].adjustments[adjustment.label] = adjustment
        for wire in ledger.all(Instruction, party=new, state=Not("cancelled")):
            new[wire.party].instructions.append(wire)
        for application in ledger.all(Application, party=new):
            new[application.party].application = application
        for known in ledger.all(Party, party=new):
            new[known.party].settles_net = known.settles_net

    @cached_property
    def holds(self) -> Holds:
        return Holds(Books(self.books.desk, self._ledger), ())

    def expiry_of(self, row: Obligation) -> Expiry:
        return self.books[row.expiry_id].expiry

    def order_of(self, row: Obligation) -> tuple[Any, ...]:
        expiry = self.expiry_of(row)
        return expiry.month, self._opened(row), expiry.symbol

    def _opened(self, row: Obligation) -> date:
        """The day on which the obligation's expiry opened.

        For a closed expiry it is the first of the month, so that a party's history needs no contract's terms.
        """
        book = self.books[row.expiry_id]
        if book.expiry.state == "closed":
            return date(*book.expiry.month, 1)
        return book.terms.contract.dates.last_trading_day

    def invoice_of(self, row: Obligation) -> rules.Invoice:
        expiry = self.expiry_of(row)
        released = row.delivered if row.units_are_over else self._on_sheets(self.books[row.expiry_id])[row.id]
        return rules.Invoice(
            row.label,
            expiry.symbol,
            expiry.month,
            row.value_cents,
            under_way=not row.units_are_over,
            released=row.cents_for(released),
        )

    def _on_sheets(self, book: Book) -> Counter[int]:
        """By buyer, the units that are on a sheet or have gone. A sheet that is out may have been keyed."""
        if book.expiry.id not in self._released:
            units = self._released[book.expiry.id] = Counter[int]()
            for transfer in book.transfers():
                if transfer.leg == "deliver" and transfer.state not in UNSENT:
                    units[transfer.obligation_id or 0] += transfer.quantity
        return self._released[book.expiry.id]

    def sale_of(self, row: Obligation) -> rules.Sale:
        expiry = self.expiry_of(row)
        return rules.Sale(
            row.label,
            expiry.symbol,
            expiry.month,
            row.value_cents,
            payable=self.covered(row, sure=False),
            opened=self._opened(row) - (AHEAD if row.role == "upstream" else timedelta()),
            is_paid_in_full=row.role == "upstream",
            to_come=0 if row.ended else max(row.cents_for(row.due) - row.value_cents, 0),
        )

    def covered(self, sale: Obligation, sure: bool = True) -> int:
        """How much of a sale its buyers have paid for. With `sure`, money in question does not count."""
        book = self.books[sale.expiry_id]
        if book.expiry.state == "closed" or not sale.value_cents:
            return sale.value_cents
        if (key := (book.expiry.id, sure)) not in self._covered:
            self._covered[key] = covered_cents(book, self._instructed, sure)
        return self._covered[key][sale.id]

    @cached_property
    def _instructed(self) -> Counter[str]:
        cents: Counter[str] = Counter()
        for wire in self._ledger.all(Instruction, state=Instruction.machine.unfinished):
            cents.update(wire.settles)
        return cents

    def is_early(self, payment: Payment) -> bool:
        """Whether a payment may be for a contract that has not opened, and so must not be offered back."""
        if payment.direction == "out":
            return False
        if any(payment.day >= day - AHEAD for day in self._about_to_buy.get(payment.party, ())):
            return True
        if payment.month < Month.of(day_of(self._ledger.now)):
            return False
        return (payment.symbol, payment.month) not in self._open

    @cached_property
    def _open(self) -> set[tuple[str, Month]]:
        """Each contract that has opened, and each month with no symbol."""
        opened = self._ledger.cells(Expiry, "symbol", "month", state=Not("waiting"))
        return {(name, month) for symbol, month in opened for name in (symbol, "")}

    @cached_property
    def _about_to_buy(self) -> dict[str, Sequence[date]]:
        """By party, the last trading days of the contracts that it is long, and that are soon to open."""
        ledger, days = self._ledger, defaultdict(list)
        for expiry in ledger.all(Expiry, state="waiting", month=AtMost(Month.of(day_of(ledger.now + AHEAD)))):
            book = self.books.of(expiry)
            if ledger.now < book.terms.timetable.cut_off:
                for party in {party for (party, _), lots in Opening(book).net_lots().items() if lots > 0}:
                    days[party].append(book.terms.contract.dates.last_trading_day)
        return dict(days)
