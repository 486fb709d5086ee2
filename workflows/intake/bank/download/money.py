"""Columns of money. Each must be read, or be shown to move nothing: none is passed over."""

import re

from workflows.intake.bank.download.columns import Column, has_no_header, number_in
from workflows.intake.bank.download.directions import direction_named
from workflows.intake.bank.download.draft import Doubt, Draft, Proof, as_
from workflows.intake.bank.download.labels import Content
from workflows.intake.bank.download.layout import AMOUNTS
from workflows.intake.table.values import quoted

# A label gives a role if it has one of the role's words, and otherwise only these.
_NEUTRAL = {
    "amount",
    "amt",
    "value",
    "money",
    "funds",
    "transaction",
    "tran",
    "txn",
    "usd",
    "and",
    "or",
    "other",
}
_WORDS = {
    "debit": {"debit", "debits", "debited", "dr", "withdrawal", "withdrawals", "withdrawn", "out", "outflow"},
    "credit": {"credit", "credits", "credited", "cr", "deposit", "deposits", "deposited", "in", "inflow"},
    "amount": {"amount", "amt", "value"},
    "balance": {"balance", "bal"},
}
_ALSO = {
    "debit": {"paid", "payment", "payments", "checks", "subtractions"},
    "credit": {"paid", "receipts", "additions"},
    "amount": {"signed", "net"},
    "balance": {"running", "ledger", "current", "account", "acct", "new", "after", "daily", "posted"},
}
_OF_ANOTHER_CURRENCY = {"foreign", "original", "instructed"}
_ID = re.compile("0[0-9]+|[0-9]{7,}|[01]")  # or a flag
_WRITTEN_AS_MONEY = re.compile(r"[.,][0-9]{1,2}(?![0-9])|\$|^[-+(\u2212]")


def give_labelled_money(draft: Draft) -> None:
    for role, words in _WORDS.items():
        allowed = words | _ALSO[role] | _NEUTRAL
        labelled = [column for column in draft.free if column.words & words and column.words <= allowed]
        if len(labelled) != 1 or not _is_vacant(draft, role):
            continue
        if labelled[0].has_only_numbers or not labelled[0].values:
            draft.give(role, labelled[0])


def doubt_other_money(draft: Draft) -> None:
    unread = [column for column in draft.free if _is_money(draft, column)]
    if has_no_header(draft.columns) and not any(map(draft.layout.labels, AMOUNTS)):
        _describe_unlabelled(draft, unread)
        return
    for column in unread:
        if column.words & _WORDS["balance"]:
            _describe_other_balance(draft, column)
        elif not _restates_the_amounts(draft, column):
            _describe_unread(draft, column)


def _is_vacant(draft: Draft, role: str) -> bool:
    """A file has one column of amounts, or else debits and credits."""
    rivals = {"amount": AMOUNTS, "debit": ("debit", "amount"), "credit": ("credit", "amount")}
    return not any(map(draft.layout.labels, rivals.get(role, (role,))))


def _is_beside_amounts(draft: Draft, column: Column) -> list[bool]:
    """For each row in which the column has money, whether that row has an amount too."""
    amounts = [amount_column for role in AMOUNTS if (amount_column := draft.column(role))]
    filled_rows = (row for row, number in enumerate(column.numbers) if number)
    return [any(amount.numbers[row] for amount in amounts) for row in filled_rows]


def _is_money(draft: Draft, column: Column) -> bool:
    """Numbers are money unless their label or form says otherwise. A spreadsheet saves 25.00 as 25."""
    numbers = [value for value in column.values if number_in(value) is not None]
    if 2 * len(numbers) < len(column.values) or not any(column.numbers) or column.has_only_dates:
        return False
    has_amounts = any(map(draft.layout.labels, AMOUNTS))
    stands_alone = not any(_is_beside_amounts(draft, column))
    if column.content is not Content.UNKNOWN:  # But a column called Checks may have their amounts.
        return has_amounts and stands_alone and len(column.words) == 1
    if any(map(_WRITTEN_AS_MONEY.search, numbers)):
        return True
    if not column.is_under_a_header:
        return stands_alone and not _is_beside_kept_cents(draft, column)
    return stands_alone or not all(map(_ID.fullmatch, numbers))


def _is_beside_kept_cents(draft: Draft, column: Column) -> bool:
    """A file that writes 25.00 has not dropped its cents, so a whole number beside that is no money."""
    with_cents = [other for other in draft.columns if any(value.endswith(".00") for value in other.values)]
    filled_rows = (row for row, number in enumerate(column.numbers) if number)
    return all(any(other.numbers[row] for other in with_cents) for row in filled_rows)


def _restates_the_amounts(draft: Draft, column: Column) -> bool:
    """Whether it gives each row's own amount again: as it is, or in the currency of a purchase abroad."""
    if not all(_is_beside_amounts(draft, column)):
        return False
    if column.words & _OF_ANOTHER_CURRENCY and column.words <= _OF_ANOTHER_CURRENCY | _NEUTRAL | {"currency"}:
        return True
    unsigned = draft.column("amount")
    if unsigned and not draft.layout.direction and not any((number or 0) < 0 for number in unsigned.numbers):
        return False  # A column called Spent would then be all that says which rows went out.
    amounts = [amount_column for role in AMOUNTS if (amount_column := draft.column(role))]
    return all(
        any(abs(number) == abs(amount.numbers[row] or 0) for amount in amounts)
        for row, number in enumerate(column.numbers)
        if number
    )


def _describe_unlabelled(draft: Draft, columns: list[Column]) -> None:
    if len(columns) > 1 and all(columns[-1].cells):
        last = columns.pop()
        choices = [as_("balance", last), as_("text", last)]
        draft.doubt(Doubt(last, "has money, and may be the balance", choices, Proof.FIRST_CHOICE))
    question = "has money, and no label says which way it went"
    if len(columns) == 1 and _has_its_directions(draft, columns[0]):
        draft.give("amount", columns[0])
    elif len(columns) == 2 and _take_turns(*columns):
        pairs = [{**as_("debit", one), **as_("credit", other)} for one, other in (columns, columns[::-1])]
        draft.free.remove(columns[1])
        draft.doubt(Doubt(columns[0], question, pairs))
    else:
        for column in columns:
            roles = ("amount", "debit") if all(column.numbers) else ("debit", "credit")
            draft.doubt(Doubt(column, question, [as_(role, column) for role in (*roles, "text")]))


def _has_its_directions(draft: Draft, amounts: Column) -> bool:
    """Whether some amount has a minus sign, or another column calls each row a debit or a credit."""
    return any(number and number < 0 for number in amounts.numbers) or any(
        all(direction_named(cell, draft.layout) for cell in set(column.cells)) for column in draft.free
    )


def _take_turns(one: Column, other: Column) -> bool:
    """Whether each row has money in exactly one of them, as it has under Debit and Credit."""
    return all(bool(left) != bool(right) for left, right in zip(one.numbers, other.numbers, strict=True))


def _describe_other_balance(draft: Draft, column: Column) -> None:
    """Such as the available or the closing balance, which need not follow from row to row."""
    text = as_("text", column)
    if draft.layout.balance:
        draft.give("text", column)
    else:
        choices = [as_("balance", column), text]
        note = f"{quoted(column.name)} does not prove the amounts, so a missing row would not be seen."
        draft.doubt(Doubt(column, "may be the running balance", choices, Proof.FIRST_CHOICE, text, note))


def _describe_unread(draft: Draft, column: Column) -> None:
    layout = draft.layout
    question = "has money, and it is not known what that money is"
    if not any(map(layout.labels, AMOUNTS)):
        # Balances cannot show that a column called Amount (EUR) is not in dollars.
        choices = [as_(role, column) for role in (*AMOUNTS, "text")]
        draft.doubt(Doubt(column, question, choices, Proof.NOTHING))
        return
    vacant = [role for role in ("debit", "credit") if not layout.labels(role)]
    if not vacant or (layout.amount and all(_is_beside_amounts(draft, column))):
        vacant = ["fee"]
    draft.doubt(Doubt(column, question, [as_(role, column) for role in (*vacant, "text")]))
