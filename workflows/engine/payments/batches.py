"""One file may show as a single sum what another shows as several wires. Only one side may count.

The parts say whose the money is, so they count, unless the sum was acted on first. A sum alone proves
little, since amounts are multiples of a lot's price: the other side is doubtful until a whole day is listed.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from delivery import wires
from workflows.engine.payments.disputes import drop_requests, says_returned
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.words import some

_GONE = "duplicate", "withdrawn"


class Batch(NamedTuple):
    whole: BankEntry
    parts: list[BankEntry]

    @property
    def doubt(self) -> str:
        return f"{self.whole.label} may be the sum of {self._labels}, and not another wire."

    @property
    def told(self) -> str:
        return f"{self.whole.label} is taken for the sum of {self._labels}, which stand in its place."

    @property
    def _labels(self) -> str:
        return some(it.label for it in sorted(self.parts, key=lambda it: it.id))

    @property
    def sides(self) -> Iterator[tuple[list[BankEntry], list[BankEntry]]]:
        """Each, with the other."""
        yield [self.whole], self.parts
        yield self.parts, [self.whole]

    @property
    def spare(self) -> list[BankEntry]:
        """The side that does not count. There is none once people or the bank have said otherwise."""
        for these, those in self.sides:
            aside = all(it.state in ("doubtful", "duplicate") for it in these)
            if aside and not any(it.state in _GONE for it in those):
                return these
        return []


def among(entries: Sequence[BankEntry]) -> list[Batch]:
    parts = defaultdict(list)
    for entry in (it for it in entries if it.part_of):
        parts[entry.part_of].append(entry)
    batches = (Batch(it, parts[it.label]) for it in entries if it.label in parts)
    return [it for it in batches if it.spare and it.whole.cents == sum(part.cents for part in it.parts)]


def find(ledger: Ledger, wholes: Iterable[BankEntry], parts: Iterable[BankEntry]) -> Iterator[Batch]:
    """Of different files. The parts are all those of one day, or those under one bank reference."""
    groups = defaultdict(list)
    for entry in filter(_may_be_in_one, parts):
        for reference in "", *filter(None, [entry.bank_reference]):
            groups[entry.direction, entry.day, reference].append(entry)
    sums = {(*key[:2], sum(it.cents for it in its)): its for key, its in groups.items() if len(its) > 1}
    for whole in filter(_may_be_in_one, wholes):
        batch = Batch(whole, sums.pop((whole.direction, whole.day, whole.cents), []))
        if batch.parts and _agrees(ledger.head.desk, batch) and _put_in_doubt(ledger, batch):
            yield batch


def follow(ledger: Ledger, batch: Batch, listed: Collection[BankEntry]) -> list[BankEntry]:
    """Takes in what one report has `listed`. Returns the other side, if it has listed one."""
    whole, parts = batch
    if whole in listed and (whole.back_dated or any(it in listed for it in parts)):
        for entry in (it for it in batch.spare if it.why.endswith(batch.doubt)):
            entry.why = entry.why.removesuffix(batch.doubt).strip()
            ledger.move(entry, "distinguish", f"A later file shows that {whole.label} is no batch.")
        for part in parts:
            part.part_of = ""
        return []
    for these, those in batch.sides:
        if all(it.final for it in these):
            for entry in those:
                entry.final = True
    if whole.final and whole.state == "doubtful":
        ledger.move(whole, "repeat", batch.told)
        drop_requests(ledger, whole.label, batch.told)
    return next((those for these, those in batch.sides if all(it in listed for it in these)), [])


def _may_be_in_one(entry: BankEntry) -> bool:
    return entry.state not in _GONE and not entry.back_dated


def _agrees(desk: str, batch: Batch) -> bool:
    """Where both sides say which wires they are, the sum names none but its parts."""
    whole, parts = batch
    for ours, *theirs in (
        [it.wire.numbers for it in (whole, *parts)],
        [wires.quotes(desk, it.text) for it in (whole, *parts)],
    ):
        if any(theirs) and not ours <= set().union(*theirs):
            return False
    return not says_returned(whole) or all(map(says_returned, parts))


def _put_in_doubt(ledger: Ledger, batch: Batch) -> bool:
    """False if both sides have been acted on."""
    for these, _ in batch.sides:
        if all(it.state in it.machine.unfinished and not it.undoes for it in these):
            for entry in (it for it in these if it.state == "unmatched"):
                entry.why = f"{entry.why} {batch.doubt}".strip()
                ledger.move(entry, "doubt", batch.doubt)
                drop_requests(ledger, entry.label, batch.doubt)
            for part in batch.parts:
                part.part_of = batch.whole.label
            return True
    return False
