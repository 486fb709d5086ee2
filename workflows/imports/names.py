"""A party that is new to the desk may be an old one, misspelt."""

from collections.abc import Iterable

from workflows.actions.corrections import CorrectParty
from workflows.engine.book.parties import Spellings, former_names, known_parties, renaming_told
from workflows.imports.receipt import Receipt
from workflows.store.asked import Renaming
from workflows.store.ledger import Ledger
from workflows.words import some


class Names:
    """The desk's, as they were before one file."""

    def __init__(self, ledger: Ledger, receipt: Receipt) -> None:
        self._receipt = receipt
        self._seen = known_parties(ledger)
        self._former = former_names(ledger)
        self._spellings = Spellings(self._seen)

    def check(self, rows: Iterable[tuple[int, str]]) -> None:
        """Each row's number and party."""
        for row, party in rows:
            if party not in self._seen:
                self._seen.add(party)
                self._query(row, party)

    def _query(self, row: int, party: str) -> None:
        receipt = self._receipt
        if same := self._spellings.same_as(party):
            cause = f"did you mean {some(same)}? {party} differs from it only in case or spacing"
            respell = CorrectParty.step(old=next(iter(same)), new=party)
            receipt.bad(row, "party", cause, respell.only(f"the desk should spell it {party}"))
        elif renaming := self._former.get(party):
            receipt.warn(
                f"{renaming_told(renaming)}. If this file brings {party} back by mistake, "
                f"ask for a party correction from {party} to {Renaming.by(renaming).new}."
            )
        elif like := self._spellings.like(party):
            receipt.warn(
                f"{party} is new to this desk: did you mean {some(like)}? "
                f"If so, ask for a party correction from {party} to {like[0]}."
            )
