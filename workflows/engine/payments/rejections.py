"""Wires that the bank says it has rejected.

A rejection is an event in the wire's story, and stops the wire. It pays nothing and frees nothing by itself:
two operators cancel the wire, and only then can it be instructed again.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple

from workflows.store.ledger import Ledger
from workflows.store.money_tables import Instruction
from workflows.store.tables import Event

_REJECT = "reject"
# Some of ISO 20022's external codes for a status's reason.
_DUPLICATES = {"AM05", "DUPL", "DU01", "DU02", "DU03", "DU04", "DU05"}
_MEANINGS = {
    "AC01": "the account number is wrong",
    "AC04": "the account is closed",
    "AC06": "the account is blocked",
    "AM04": "there are not enough funds",
    "DT01": "the date is not valid",
    "FF01": "the file's format is not valid",
    "RC01": "the bank's identifier is wrong",
} | dict.fromkeys(_DUPLICATES, "it is a duplicate")


class Rejection(NamedTuple):
    codes: tuple[str, ...]
    words: str  # the bank's own

    @property
    def is_of_a_duplicate(self) -> bool:
        """The bank then had the wire already, and may well pay that first copy."""
        return not _DUPLICATES.isdisjoint(self.codes)

    def told(self) -> str:
        reasons = [f"{code} ({_MEANINGS[code]})" if code in _MEANINGS else code for code in self.codes]
        if self.words:
            reasons.append(f'"{self.words}"')
        return f"The bank rejected it: {', '.join(reasons) or 'it gave no reason'}."


def rejections_of(ledger: Ledger, wires: Sequence[Instruction]) -> dict[str, list[Rejection]]:
    """The bank's rejections of each wire, by the wire's label. The oldest rejection is first."""
    labels = [wire.label for wire in wires if wire.message]
    events = (
        ledger.cells(Event, "seq", "subject", "evidence", subject=labels, action=_REJECT) if labels else []
    )
    by_wire: dict[str, list[Rejection]] = {}
    for _, label, evidence in sorted(events):
        facts = json.loads(evidence)
        by_wire.setdefault(label, []).append(Rejection(tuple(facts["codes"]), facts["words"]))
    return by_wire


def standing_rejections(ledger: Ledger, wires: Sequence[Instruction]) -> dict[str, Rejection]:
    """One rejection for each rejected wire. A rejection as a duplicate prevails, as it needs most care."""
    return {
        label: max(rejections, key=lambda rejection: (rejection.is_of_a_duplicate, rejection))
        for label, rejections in rejections_of(ledger, wires).items()
    }


def record(ledger: Ledger, wire: Instruction, rejection: Rejection, source: dict[str, str]) -> None:
    ledger.note(wire, _REJECT, rejection.told(), codes=list(rejection.codes), words=rejection.words, **source)
