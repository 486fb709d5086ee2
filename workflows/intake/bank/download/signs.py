"""How a download says which way each amount went."""

from decimal import Decimal
from itertools import combinations

from workflows.intake.bank.download.columns import Column
from workflows.intake.bank.download.directions import direction_named, directions_said, is_either_way
from workflows.intake.bank.download.draft import Doubt, Draft, as_
from workflows.intake.bank.download.labels import Content
from workflows.intake.bank.download.layout import Settings

_SIGNED: Settings = {"sign": "minus is out"}
_MOST_KINDS = 3  # of values in a column of directions that the balances are asked to sort out


def describe_signs(draft: Draft) -> None:
    layout, amounts = draft.layout, draft.column("amount")
    if amounts and not (layout.sign or layout.direction or layout.direction_words):
        if _has_negatives(amounts.numbers):
            _describe_signed(draft, amounts)
        elif not (layout.debit or layout.credit):
            _describe_unsigned(draft, amounts)
    elif amounts and layout.direction and not layout.sign and _has_negatives(amounts.numbers):
        draft.amend(**_SIGNED)  # for a row whose direction is blank
    if draft.layout.debits is None:
        _describe_debits(draft)
    if draft.layout.credits is None:
        _describe_credits(draft)


def _has_negatives(numbers: list[Decimal | None]) -> bool:
    return any(number and number < 0 for number in numbers)


def _marked(draft: Draft, amounts: Column, marks: Column, direction: str) -> list[Decimal]:
    """The amounts of the rows that `marks` gives that direction."""
    words = {value for value in marks.values if direction_named(value, draft.layout) == direction}
    return [
        number for number, mark in zip(amounts.numbers, marks.cells, strict=True) if number and mark in words
    ]


def _describe_signed(draft: Draft, amounts: Column) -> None:
    """A minus means money out, unless another column calls the positive amounts debits."""
    for column in draft.free:
        debits = _marked(draft, amounts, column, "out")
        if debits and 2 * sum(debit > 0 for debit in debits) >= len(debits):
            choices = [_SIGNED, {"sign": "minus is in"}, {**as_("direction", column), "debits": "positive"}]
            question = "calls positive amounts debits, so a minus sign may not mean money out"
            draft.doubt(Doubt(column, question, choices))
            return


def _describe_unsigned(draft: Draft, amounts: Column) -> None:
    """With no minus anywhere, all is money in only if the file says so, or has nothing that could deny it."""
    for column in draft.free:
        if "-" in column.values and column.values <= {"+", "-"}:
            draft.give("direction", column)
            return
    texts = [*draft.free, *filter(None, [draft.column("description")])]
    said = {
        column: [directions_said(column.name, value, draft.layout) for value in column.values]
        for column in texts
    }
    if all("+" in amounts.cells[row] for row in draft.entry_rows()):
        return
    if saying_out := [column.name for column in texts if {"out"} in said[column]]:
        draft.amend(direction_words=tuple(saying_out))
        return
    if any(
        all(column.cells) and all(directions == {"in"} for directions in said[column])
        for column in draft.free
    ):
        return
    if marks := next((column for column in draft.free if _may_be_directions(draft, column)), None):
        question = "may say which way the money went, since no amount has a sign"
        draft.doubt(Doubt(marks, question, [_SIGNED, *_ways_to_split(marks)]))
    else:
        draft.notes.append("No amount has a minus sign, so all were taken as money in.")


def _may_be_directions(draft: Draft, column: Column) -> bool:
    def may_mean_out(value: str) -> bool:
        return not is_either_way(value, draft.layout) and not directions_said(
            column.name, value, draft.layout
        )

    is_of_kinds = column.content in (Content.TYPES, Content.UNKNOWN) and column.has_only_marks
    return is_of_kinds and any(map(may_mean_out, column.values))


def _ways_to_split(column: Column) -> list[Settings]:
    """Each way in which some of its values could mean money out."""
    kinds = sorted(column.values)
    sizes = range(1, len(kinds) + 1) if len(kinds) <= _MOST_KINDS else [1]
    outs = [out for size in sizes for out in combinations(kinds[: _MOST_KINDS + 1], size)]
    return [
        {
            **as_("direction", column),
            **_SIGNED,
            "money_out": out,
            "money_in": tuple(kind for kind in kinds[:20] if kind not in out),
        }
        for out in outs
    ]


def _describe_debits(draft: Draft) -> None:
    """Among debits of one sign, a debit of the other sign is money that came back."""
    column = draft.column("debit")
    amounts, directions = draft.column("amount"), draft.column("direction")
    debits = [number for number in column.numbers if number] if column else []
    if not column and amounts and directions:
        column, debits = amounts, _marked(draft, amounts, directions, "out")
    choices: list[Settings] = [{"debits": "positive"}, {"debits": "negative"}]
    if column and len({debit > 0 for debit in debits}) > 1:
        question = "has debits with and without a minus sign, and one kind must be money that came back"
        draft.doubt(Doubt(column, question, choices))
    elif column and draft.layout.debit and draft.layout.balance and debits and max(debits) < 0:
        question = "has only debits with a minus sign, which may be money that came back"
        draft.doubt(Doubt(column, question, choices, assumed={"debits": "negative"}))


def _describe_credits(draft: Draft) -> None:
    credits = draft.column("credit")
    if credits and _has_negatives(credits.numbers):
        question = "has a credit with a minus sign: either credits are written so, or that money went out"
        draft.doubt(Doubt(credits, question, [{"credits": "negative"}, {"credits": "positive"}]))
