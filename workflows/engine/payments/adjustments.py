"""Lines of a party's account that no bank shows.

An adjustment is a write-off, a fee, interest, a set-off, or settlement through a futures account. It is
worked out when it is asked for, and again when a second operator confirms it.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from delivery.accounts import Share
from delivery.errors import BadInput, Refused
from delivery.money import dollars
from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.approvals import DeclineRequest
from workflows.actions.payments import ShowAccount
from workflows.engine.book import Books
from workflows.engine.payments import booking
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts
from workflows.engine.payments.dues import Due, Kind, dues_of
from workflows.engine.payments.restored import RestoreDoubts
from workflows.flags import Flag, Sentence
from workflows.store.asked import AccountAdjustment
from workflows.store.money_tables import Adjustment, Instruction
from workflows.store.tables import Approval
from workflows.words import count, some

NAMES = {
    "write-off": "Write-off",
    "fee": "Fee",
    "interest": "Interest",
    "set-off": "Set-off",
    "futures-account": "Settled through the futures account",
}


class Plan(NamedTuple):
    """What an adjustment would do to an account as it stands."""

    cents: int  # positive in the party's favour
    month: Month
    settles: dict[str, int]
    set_offs: list[Share]
    told: str

    @property
    def size(self) -> list[int]:
        """What a second operator agrees to."""
        return [self.cents, sum(share.cents for share in self.set_offs)]


def plan(accounts: MoneyAccounts, party: str, kind: str, cents: int | None, month: Month | None) -> Plan:
    """Work out what an adjustment would do to the party's account.

    With no `cents`, the adjustment clears what is outstanding, in that month or in all months.
    """
    account = accounts.of(party)
    dues = [due for due in dues_of(accounts, account) if month in (None, due.month)]
    # What is left of an ended delivery comes first: that is what a write-off or a fee is nearly always for.
    owes = sorted((due for due in dues if due.direction == "in"), key=lambda due: not _is_over(due))
    owed = [
        due for due in _uninstructed(account, dues) if due.kind in (Kind.PAYOUT, Kind.REFUND, Kind.UPSTREAM)
    ]
    when = f" for {month}" if month else ""
    if kind == "set-off":
        return _plan_set_off(accounts, account, owes, cents, month)
    set_offs: list[Share] = []
    if kind in ("fee", "interest") and cents is not None:
        owed = []  # a charge is collected from whatever is left at the end, and so never holds a set-off
    takes_all = cents is None
    if cents is None:
        if not owes and not owed:
            raise Refused(
                f"Nothing is outstanding with {party}{when} that is not instructed already.",
                advise(
                    Sentence("Give an ", Flag("amount"), ", or look at the account:"),
                    ShowAccount.step(party=party),
                ),
            )
        set_offs = _pair([due for due in owed if due.kind is not Kind.REFUND], owes, None)
        owes, owed = _less(owes, set_offs), _less(owed, set_offs)
        cents = _total(owes) - _total(owed)
    cleared = _take(owes if cents > 0 else owed, abs(cents))
    if kind == "write-off" and sum(cleared.values()) < abs(cents):
        outstanding = f"{party} owes only" if cents > 0 else f"{party} is owed only"
        raise Refused(
            f"{outstanding} {dollars(sum(cleared.values()))}{when}, "
            f"so {dollars(abs(cents))} cannot be written off.",
            Sentence(
                "A positive amount is in the party's favour. With no ",
                Flag("amount"),
                " it clears what is outstanding.",
            ),
        )
    effect = f"in {party}'s favour" if cents >= 0 else f"charged to {party}"
    told = f"{NAMES[kind]}: {dollars(abs(cents))} {effect}."
    if takes_all:
        told += f" No amount was given, so it clears all that is outstanding with {party}{when}."
    if cleared:
        told += f" It settles {_parts_told(accounts, account, cleared.items())}."
    if set_offs:
        told += f" {_set_offs_told(accounts, account, set_offs)}"
    if released := _released(owes, cleared):
        told += (
            f" Warning: this counts as payment, so it releases {released} to {party}, "
            "although the bank has not shown that money."
        )
    lines = [*cleared, *(share.debit for share in set_offs)]
    return Plan(cents, month or _month_for(accounts, account, lines), cleared, set_offs, told)


def _released(owes: Iterable[Due], cleared: Mapping[str, int]) -> str:
    """In words, the units that a client's invoices would newly be paid for."""
    released = []
    for due in owes:
        book, row = due.book, due.row
        if due.kind is Kind.INVOICE and book and row and not row.units_are_over:
            afterwards = row.but(paid_cents=row.paid_cents + cleared.get(due.line, 0))
            if lots := book.lots_released(afterwards) - book.lots_released(row):
                released.append(f"{count(lots * book.expiry.lot_size, 'unit')} of {book.expiry.name}")
    return some(released)


def _plan_set_off(
    accounts: MoneyAccounts,
    account: MoneyAccount,
    owes: Sequence[Due],
    cents: int | None,
    month: Month | None,
) -> Plan:
    """A sale whose buyers have not paid can be set off too. That part takes effect when they have."""
    party = account.party
    if cents is not None and cents < 0:
        raise BadInput(
            "A set-off is in nobody's favour, so its amount has no sign.",
            Sentence("Give a positive ", Flag("amount"), "."),
        )
    sales = _sales_to_set_off(accounts, account, month)
    most = min(_total(sales), _total(owes))
    if not most or (cents or 0) > most:
        when = f" for {month}" if month else ""
        raise Refused(
            f"{party} owes {dollars(_total(owes))}{when}, and is owed {dollars(_total(sales))} that is not "
            f"exported or set off already. So {dollars(most) if most else 'nothing'} can be set off.",
            advise("See:", ShowAccount.step(party=party)),
        )
    set_offs = _pair(sales, owes, cents)
    told = _set_offs_told(accounts, account, set_offs)
    covered = {due.line: due.covered_cents for due in sales}
    if any(_total_of(set_offs, line) > cents for line, cents in covered.items()):
        told += " It releases no units until the sale is delivered and its buyers have paid."
    return Plan(
        0, month or _month_for(accounts, account, [share.debit for share in set_offs]), {}, set_offs, told
    )


def _can_give_way(books: Books, wire: Instruction) -> bool:
    """Whether the wire cannot have reached the bank.

    After a restore, the desk may have forgotten that it exported the wire.
    """
    return not wire.message and not RestoreDoubts(books).has_outlived(wire)


def _sales_to_set_off(accounts: MoneyAccounts, account: MoneyAccount, month: Month | None) -> list[Due]:
    """The party's sales that can be set off, including what the party has yet to deliver.

    The sales that are payable come first.
    """
    unexported: Counter[str] = Counter()
    for wire in account.unpaid_wires:
        unexported.update(wire.settles if _can_give_way(accounts.books, wire) else {})
    sales = []
    for sale in account.lines.sales:
        left = min(account.applied.left[sale.id] + unexported[sale.id], account.outstanding[sale.id])
        cents = left + sale.to_come - _total_of(account.applied.to_set_off, sale.id)
        if cents > 0 and month in (None, sale.month):
            payable = max(sale.payable - (sale.cents - left), 0)
            sales.append(Due(sale.id, Kind.PAYOUT, sale.month, None, None, cents, payable))
    return sorted(sales, key=lambda due: due.covered_cents < due.cents)


def left_on_both_sides(accounts: MoneyAccounts, party: str, month: Month) -> int:
    """What is left of a month, if that is the same both ways, as after a wire of exactly the net amount.

    Or 0.
    """
    account = accounts.of(party)
    owes = _total(due for due in dues_of(accounts, account) if due.direction == "in" and due.month == month)
    return owes if owes == _total(_sales_to_set_off(accounts, account, month)) else 0


def plan_as_asked(accounts: MoneyAccounts, approval: Approval) -> Plan:
    """The plan of a requested adjustment. Refuses if its amounts are no longer those in the request."""
    asked = AccountAdjustment.by(approval)
    now = plan(accounts, asked.party, asked.what, asked.cents, asked.month)
    if now.size != asked.size:
        raise Refused(
            f"What is outstanding with {asked.party} has changed since this was asked for.",
            advise("Decline this request, and then ask again:", DeclineRequest.step(id=approval.label)),
        )
    return now


def approve(books: Books, approval: Approval) -> None:
    ledger = books.ledger
    asked = AccountAdjustment.by(approval)
    accounts = MoneyAccounts(books)
    now = plan_as_asked(accounts, approval)
    adjustment = Adjustment(
        state="counted",
        party=asked.party,
        kind=asked.what,
        cents=now.cents,
        month=now.month,
        day=day_of(ledger.now),
        reason=asked.reason,
        settles=now.settles,
        set_offs=[list(share) for share in now.set_offs],
    )
    ledger.create(adjustment, now.told, approval=approval.label)
    booking.touch(ledger, adjustment.party)
    account = accounts.of(adjustment.party)
    free = {
        sale.id: sale.payable - sale.cents + account.applied.left[sale.id] for sale in account.lines.sales
    }
    taken = {
        share.credit for share in now.set_offs if _total_of(now.set_offs, share.credit) > free[share.credit]
    }
    for wire in account.unpaid_wires:
        if _can_give_way(books, wire) and not taken.isdisjoint(wire.settles):
            ledger.move(
                wire, "cancel", f"Cancelled: {adjustment.label} sets off the sale that it was to pay."
            )


def told(adjustment: Adjustment) -> str:
    cents = abs(adjustment.cents) or adjustment.set_off_cents
    return (
        f"the {adjustment.kind} adjustment of {dollars(cents)} on {adjustment.party}'s account "
        f"({adjustment.label})"
    )


def _is_over(due: Due) -> bool:
    return not due.row or due.row.units_are_over


def _uninstructed(account: MoneyAccount, dues: Iterable[Due]) -> list[Due]:
    """The part of each due for which no wire has been instructed. An instructed wire stays where it is."""
    return [
        due._replace(cents=cents) for due in dues if (cents := min(due.cents, account.applied.left[due.line]))
    ]


def _total(dues: Iterable[Due]) -> int:
    return sum(due.cents for due in dues)


def _total_of(shares: Iterable[Share], line: str) -> int:
    return sum(share.cents for share in shares if line in (share.credit, share.debit))


def _less(dues: Iterable[Due], shares: Sequence[Share]) -> list[Due]:
    rests = (due._replace(cents=due.cents - _total_of(shares, due.line)) for due in dues)
    return [due for due in rests if due.cents]


def _take(dues: Iterable[Due], cents: int) -> dict[str, int]:
    """So many cents of the dues, in their order."""
    taken = {}
    for due in dues:
        if part := min(due.cents, cents):
            taken[due.line] = part
            cents -= part
    return taken


def _pair(sales: Sequence[Due], owes: Sequence[Due], cents: int | None) -> list[Share]:
    """Sets the sales against what is owed, as far as both go or up to `cents`."""
    shares: list[Share] = []
    for sale, part in _take(sales, _total(owes) if cents is None else cents).items():
        shares += [
            Share(sale, line, taken_cents) for line, taken_cents in _take(_less(owes, shares), part).items()
        ]
    return shares


def _month_for(accounts: MoneyAccounts, account: MoneyAccount, lines: Sequence[str]) -> Month:
    """The month of the first line that the adjustment settles, or else the party's latest month."""
    if lines:
        return account.month_of(lines[0])
    months = (accounts.expiry_of(row).month for row in account.rows.values())
    return max(months, default=Month.of(day_of(accounts.books.ledger.now)))


def _name_of(accounts: MoneyAccounts, account: MoneyAccount, line: str) -> str:
    if row := account.rows.get(line):
        return f"the {'invoice for' if row.side == 'buyer' else 'sale of'} {accounts.expiry_of(row).name}"
    if payment := account.payments.get(line):
        return f"what was paid too much by {payment.reference}"
    return f"the {account.adjustments[line].kind} {line}"


def _parts_told(accounts: MoneyAccounts, account: MoneyAccount, parts: Iterable[tuple[str, int]]) -> str:
    return some(f"{dollars(cents)} of {_name_of(accounts, account, line)}" for line, cents in parts)


def _set_offs_told(accounts: MoneyAccounts, account: MoneyAccount, set_offs: Iterable[Share]) -> str:
    pairs = (
        f"{dollars(cents)} of {_name_of(accounts, account, sale)} against "
        f"{_name_of(accounts, account, debit)}"
        for sale, debit, cents in set_offs
    )
    return f"Set off, on {account.party}'s account, {some(pairs)}."
