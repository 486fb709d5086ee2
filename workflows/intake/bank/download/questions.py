"""What a layout says besides the role of each column, as questions in a clerk's words.

A question is asked even when it has an answer, so that a wrong answer can be changed. The exception is a
doubt about what a column is: once that is answered, the column's role shows the answer.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from workflows.intake.bank.download.columns import Column, days_meant
from workflows.intake.bank.download.directions import direction_named
from workflows.intake.bank.download.draft import Doubt, as_
from workflows.intake.bank.download.layout import BankLayout, Settings, is_among
from workflows.intake.bank.download.settings import COLUMN_KEYS, as_lines
from workflows.intake.bank.download.status_words import is_booked_status

ROLE_NAMES = {
    "date": "The date",
    "description": "The description",
    "amount": "The amount, in or out",
    "debit": "Money out",
    "credit": "Money in",
    "fee": "A fee besides the amount",
    "direction": "Says in or out",
    "balance": "The running balance",
    "status": "Says booked or pending",
    "own_account": "Which of our accounts",
    "bank_reference": "The bank's own number",
    "currency": "The currency",
    "text": "Only text",
}
_MOST_NEW_WORDS = 12  # of one column. Any more are asked about once these have their answers.

# A choice is told as a sentence for each of its settings.
_OF_NAMES = {
    "date": "{} is the day of booking.",
    "amount": "{} is the amount, in or out.",
    "debit": "{} is money out.",
    "credit": "{} is money in.",
    "fee": "{} is a fee that the bank takes besides the amount.",
    "direction": "{} says which way the money went.",
    "direction_words": "The words under {} say which way the money went.",
    "balance": "{} is the running balance.",
    "status": "{} says whether a row is booked.",
    "own_account": "{} says which of our accounts a row is in.",
    "currency": "{} is the currency of the amount.",
    "text": "Read {} as only text.",
    "money_in": "{} means money in.",
    "money_out": "{} means money out.",
    "booked": "{} means booked.",
    "not_booked": "{} means not booked.",
    "pending_if_blank": "A blank means pending.",
    "booked_if_blank": "A blank means booked.",
    "desk_account": "{} is the desk's account.",
}
_OF_VALUES = {
    ("sign", "minus is out"): "A minus sign is money out, and no sign is money in.",
    ("sign", "minus is in"): "A minus sign is money in, and no sign is money out.",
    ("debits", "positive"): "Money out has no sign. With a minus sign, the money came back.",
    ("debits", "negative"): "Money out has a minus sign. With no sign, the money came back.",
    ("credits", "positive"): "Money in has no sign. With a minus sign, the money went out again.",
    ("credits", "negative"): "Money in has a minus sign. With no sign, the money went out again.",
    ("pending_in_text", True): "Yes: the row is pending.",
    ("pending_in_text", False): "No: those are only the payer's words.",
}


class Choice(NamedTuple):
    words: str
    lines: list[str]  # what it adds to the layout, as KEY=VALUE


class Question(NamedTuple):
    words: str
    choices: list[Choice]
    answer: Choice | None


def columns_in_doubt(doubt: Doubt) -> set[str]:
    """The labels of the columns whose role the answer would give."""
    return {label for choice in doubt.choices for key in COLUMN_KEYS for label in choice.get(key, ())}


class Interview:
    """The questions about one file, with the answers that `layout` gives."""

    def __init__(self, columns: Sequence[Column], layout: BankLayout, doubts: Sequence[Doubt]) -> None:
        self._columns, self._layout, self._doubts = columns, layout, doubts

    def questions(self) -> Iterator[Question]:
        for doubt in filter(columns_in_doubt, self._doubts):
            words = f"{_named(doubt.column.name)} {doubt.question}. Which is right?"
            yield Question(words, list(map(_choice, doubt.choices)), None)
        yield from self._date_order()
        yield from self._sign()
        yield from self._signs_of_debits_and_credits()
        yield from self._direction_words()
        yield from self._status_words()
        yield from self._blanks()
        if self._is_open("pending_in_text"):
            words = "If a row's text starts with “pending”, is the row pending?"
            yield self._ask(words, [_choice({"pending_in_text": is_pending}) for is_pending in (True, False)])

    def which_account(self, names: Sequence[str], desk_account: str) -> Iterator[Question]:
        """`names` are what the file calls its accounts."""
        if names and not self._is_doubted("desk_account"):
            number = f"the desk's number, which ends in {desk_account[-4:]}" if desk_account else "its number"
            choices = [Choice(f"The account that the file gives by {number}.", [])]
            choices += [_choice({"desk_account": name}) for name in names[:_MOST_NEW_WORDS]]
            yield self._ask("Which account is the desk's?", choices, choices[0])

    def _date_order(self) -> Iterator[Question]:
        dates = self._column("date")
        if not dates or dates.orders_shown or not self._is_open("date_order"):
            return
        words = f"Which comes first in a date under {_named(dates.name)}?"
        month_first, day_first = "The month", "The day"
        for cell in sorted(dates.values):
            one, other = days_meant(cell)
            if one and other and one != other:
                month_first += f": {_named(cell)} is {one.day} {one:%B %Y}"
                day_first += f": {_named(cell)} is {other.day} {other:%B %Y}"
                break
        choices = [
            Choice(f"{month_first}.", ["date_order=month first"]),
            Choice(f"{day_first}.", ["date_order=day first"]),
        ]
        yield self._ask(words, choices)

    def _sign(self) -> Iterator[Question]:
        amounts, directions = self._column("amount"), self._column("direction")
        if not amounts or self._is_doubted("sign"):
            return
        choices = [_choice({"sign": "minus is out"}), _choice({"sign": "minus is in"})]
        if directions:
            if any(n and not cell for n, cell in zip(amounts.numbers, directions.cells, strict=True)):
                yield self._ask(
                    f"Which way did a row go that has nothing under {_named(directions.name)}?", choices
                )
            return
        usual = choices[0]
        if labels := self._layout.direction_words:
            choices.insert(0, _choice({"direction_words": labels}))
        elif not any(number and number < 0 for number in amounts.numbers):
            # A file of receipts alone does not show how the bank writes money out.
            usual = Choice(
                "Go by words such as “Debit” or “Outgoing”. If a file has none, all is money in.", []
            )
            choices.insert(0, usual)
        yield self._ask(f"Which amounts under {_named(amounts.name)} are money out?", choices, usual)

    def _signs_of_debits_and_credits(self) -> Iterator[Question]:
        for key, role, way in ("debits", "debit", "out"), ("credits", "credit", "in"):
            if self._is_open(key) and (self._column(role) or self._column("direction")):
                choices = [_choice({key: sign}) for sign in ("positive", "negative")]
                yield self._ask(f"How does this bank write money {way}?", choices)

    def _direction_words(self) -> Iterator[Question]:
        def is_in(word: str) -> bool | None:
            direction = direction_named(word, self._layout)
            return None if direction is None else direction == "in"

        if self._layout.direction or self._layout.direction_words:
            meanings = {"money_in": "Money in", "money_out": "Money out"}
            yield from self._words(self._column("direction"), meanings, is_in)

    def _status_words(self) -> Iterator[Question]:
        if statuses := self._column("status"):
            meanings = {"booked": "Booked: the money has moved", "not_booked": "Pending or failed"}
            yield from self._words(statuses, meanings, lambda word: is_booked_status(word, self._layout))

    def _words(
        self, column: Column | None, meanings: dict[str, str], has_first_meaning: Callable[[str], bool | None]
    ) -> Iterator[Question]:
        """With the words that the layout knows from other files, so that mending it does not lose them."""
        kept = tuple(word for key in meanings for word in self._layout.labels(key))
        new = sorted(word for word in column.values if not is_among(word, kept)) if column else []
        understood = [word for word in new if has_first_meaning(word) is not None]
        unknown = [word for word in new if has_first_meaning(word) is None][:_MOST_NEW_WORDS]
        under = f" under {_named(column.name)}" if column else ""
        for word in sorted({*kept, *understood, *unknown}):
            choices = [Choice(meaning, [f"{key}={word}"]) for key, meaning in meanings.items()]
            answer = {True: choices[0], False: choices[1], None: None}[has_first_meaning(word)]
            yield Question(f"What does {_named(word)}{under} mean?", choices, answer)

    def _blanks(self) -> Iterator[Question]:
        answered = (*self._layout.pending_if_blank, *self._layout.booked_if_blank)
        for column in self._columns:
            choices = [as_("booked_if_blank", column), as_("pending_if_blank", column)]
            if column.name in answered or any(choices[0] in doubt.choices for doubt in self._doubts):
                words = f"What does a blank under {_named(column.name)} mean?"
                yield self._ask(words, list(map(_choice, choices)))

    def _ask(self, words: str, choices: list[Choice], usual: Choice | None = None) -> Question:
        said = set(as_lines(self._layout.model_dump(exclude_defaults=True)))
        given = (choice for choice in choices if choice.lines and said.issuperset(choice.lines))
        return Question(words, choices, next(given, usual))

    def _column(self, role: str) -> Column | None:
        return next((column for column in self._columns if column.name in self._layout.labels(role)), None)

    def _is_doubted(self, key: str) -> bool:
        return any(key in choice for doubt in self._doubts for choice in doubt.choices)

    def _is_open(self, key: str) -> bool:
        """Whether the key has an answer that could be changed, or a doubt of its own."""
        is_asked = any(doubt.choices[0].keys() == {key} for doubt in self._doubts)
        return is_asked or getattr(self._layout, key) is not None


def _choice(settings: Settings) -> Choice:
    sentences = []
    for key, value in settings.items():
        if key == "sign" and "direction" in settings:  # it then matters only to a row with a blank direction
            continue
        if key not in _OF_NAMES:
            sentences.append(_OF_VALUES[key, value])
        elif names := value if isinstance(value, tuple) else (value,):
            sentences.append(_OF_NAMES[key].format(" or ".join(map(_named, names))))
    return Choice(" ".join(sentences), as_lines(settings))


def _named(text: str) -> str:
    return f"“{text}”"
