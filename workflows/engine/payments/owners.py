"""Whose a bank entry may be. These are hints for an operator, and match nothing."""

import re
from collections import Counter
from collections.abc import Iterator

from delivery.wires import plain
from workflows.engine.book import Books
from workflows.engine.payments.booked import FEE_CENTS, typed
from workflows.engine.payments.matching import RENUMBERED, Matcher
from workflows.store.bank_tables import BankEntry, Instruction, Party

_SHORTEST_NAME = 4


class Owners:
    def __init__(self, books: Books) -> None:
        self._matcher = matcher = Matcher(books)
        self._amounts = [each for each in matcher.balances.amounts() if each.cents]
        self._names = {each.party: plain(each.details["name"]) for each in books.ledger.all(Party)}

    def of(self, entry: BankEntry) -> dict[str, str]:
        """The likeliest first, each with the reason."""
        found, text = dict[str, list[str]](), plain(entry.text)
        for party, _ in self._matcher.quoted(entry):
            found.setdefault(party, []).append("its reference")
        forgotten = entry.direction == "out" and not found and self._has_a_forgotten_file(text)
        for each in (each for each in self._amounts if each.direction == entry.direction):
            signs = {
                "nearly its reference": each.party not in found and _nearly_in(each.reference, text),
                "its name": any(
                    len(it) >= _SHORTEST_NAME and it in text
                    for it in (plain(each.party), self._names.get(each.party, ""))
                ),
                "nearly the amount": 0 < each.cents - entry.cents <= FEE_CENTS < entry.cents,
                "the amount": entry.cents in (each.cents, *(due.cents for due in each.dues)),
                "the id of a file of wires that this desk has no record of": forgotten,
                "a reference from before a restore": entry.direction == "out" and entry.why == RENUMBERED,
            }
            shown = [sign for sign, is_shown in signs.items() if is_shown]
            # Margin goes to and from the party upstream every day.
            if shown and (shown != ["its name"] or all(due.row.role != "upstream" for due in each.dues)):
                found.setdefault(each.party, []).extend(shown)
        for wire in self._matcher.wires:
            undone = f"{entry.label}." in wire.payments[0].dispute
            near = 0 <= wire.cents - entry.cents <= FEE_CENTS * (entry.cents > FEE_CENTS)
            if near and (undone or typed([wire], entry.direction)):
                for party in wire.parties:
                    found.setdefault(party, []).append(f"the amount of {wire.reference}")
        return {
            party: " and ".join(dict.fromkeys(found[party]))
            for party in sorted(found, key=lambda it: -len(found[it]))
        }

    def _has_a_forgotten_file(self, text: str) -> bool:
        """A bank may debit a whole file as one sum."""
        ledger = self._matcher.books.ledger
        ids = re.findall(f"{ledger.head.desk}M[0-9A-F]{{16}}", text)
        return bool(ids) and not ledger.cells(Instruction, "id", message=ids)


def _nearly_in(reference: str, text: str) -> bool:
    """With one character wrong, or two swapped, which its check digits would show."""
    starts = {
        at - offset
        for offset in (0, len(reference) - 5)
        for at in _places(reference[offset : offset + 5], text)
    }
    pieces = (text[at : at + len(reference)] for at in starts if at >= 0)
    return any(
        (Counter(reference) - Counter(it)).total() <= 1 and sum(map(str.__ne__, reference, it)) <= 2
        for it in pieces
    )


def _places(piece: str, text: str) -> Iterator[int]:
    at = -1
    while (at := text.find(piece, at + 1)) >= 0:
        yield at
