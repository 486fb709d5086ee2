"""One file may show as a single sum what another shows as several wires. Only one side may count.

The parts say whose the money is, so they count, unless the sum was acted on first. A sum alone proves
little, since amounts are multiples of a lot's price: the other side is doubtful until a whole day is listed.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from delivery import wires
from workflows.engine.payments.disputes import move_entry
from workflows.engine.payments.news import News
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.words import some


class Batch(NamedTuple):
    whole: BankEntry
    parts: list[BankEntry]

    @property
    def doubt(self) -> str:
        return f"{self.whole.label} may be the sum of {self.labels}, and not another wire."

    @property
    def labels(self) -> str:
        return some(it.label for it in sorted(self.parts, key=lambda it: it.id))

    @property
    def sides(self) -> Iterator[tuple[list[BankEntry], list[BankEntry]]]:
        """Each, with the other."""
        yield [self.whole], self.parts
        yield self.parts, [self.whole]

    @property
    def spare(self) -> list[BankEntry]:
        """The side that does not count. There is none once people or the bank have said otherwise."""
        if self.whole.state == "withdrawn" and any(it.state == "matched" for it in self.parts):
            return [self.whole]
        for these, those in self.sides:
            aside = all(it.state in ("doubtful", "duplicate") for it in these)
            if aside and not any(it.is_gone for it in those):
                return these
        return []


def standing(
    ledger: Ledger, entries: Sequence[BankEntry], lines: Mapping[BankEntry, wires.Wire]
) -> list[Batch]:
    """The batches among the entries, less those that a report's `lines` disprove, which it undoes."""
    parts, found = defaultdict(list), []
    for entry in (it for it in entries if it.part_of):
        parts[entry.part_of].append(entry)
    for batch in (Batch(it, parts[it.label]) for it in entries if it.label in parts):
        line = lines.get(batch.whole)
        if not batch.spare or batch.whole.cents != sum(it.cents for it in batch.parts):
            continue
        if line and any(it in lines or _is_booked_apart(line, it) for it in batch.parts):
            _undo(ledger, batch, f"A later file shows that {batch.whole.label} is no batch.")
            for part in batch.parts:
                part.part_of = ""
        else:
            found.append(batch)
    return found


def _is_booked_apart(whole: wires.Wire, part: BankEntry) -> bool:
    return whole.back_dated > part.back_dated or (whole.final and part.final and whole.day > part.day)


def find(ledger: Ledger, wholes: Iterable[BankEntry], parts: Iterable[BankEntry]) -> Iterator[Batch]:
    """Of different files. The parts are all those of one day, or those under one bank reference."""
    groups = defaultdict(list)
    for entry in (it for it in parts if not it.is_gone):
        for reference in "", *filter(None, [entry.bank_reference]):
            groups[entry.direction, entry.day, entry.back_dated, reference].append(entry)
    sums = {(*key[:3], sum(it.cents for it in its)): its for key, its in groups.items() if len(its) > 1}
    for whole in (it for it in wholes if not it.is_gone):
        batch = Batch(whole, sums.pop((whole.direction, whole.day, whole.back_dated, whole.cents), []))
        both_listed = whole.final and all(it.final for it in batch.parts)  # so neither is besides the other
        if batch.parts and (both_listed or _agrees(ledger, batch)) and _put_in_doubt(ledger, batch):
            yield batch


def follow(ledger: Ledger, batches: Iterable[Batch], listed: Collection[BankEntry], news: News) -> None:
    """Settles those that have a side on a whole day's statement, as far as their references allow."""
    for batch in batches:
        (whole, parts), spare = batch, batch.spare
        if not spare or not (whole.final or all(it.final for it in parts)):
            continue
        ours, *theirs = (wires.quotes(ledger.head.desk, it.text) for it in (whole, *parts))
        told = f"{whole.label} is taken for the sum of {batch.labels}"
        if whole.state in ("matched", "dismissed") and not ours.issuperset(set().union(*theirs)):
            _undo(ledger, batch, why := f"{told}, which say whose it is.")
            news.withdraw(
                ledger, whole, why, f"the bank shows it as {batch.labels}, with their own references"
            )
            news.notes.append(why)
            stand_for = parts
        elif (
            ours <= set().union(*theirs)
            and _agrees(ledger, batch)
            and (whole in spare or (ours and all(theirs)))
        ):
            for entry in (doubtful := [it for it in spare if it.state == "doubtful"]):
                move_entry(ledger, entry, "repeat", f"{told}.")
            news.notes += [f"{told}, and counts once."] if doubtful else []
            stand_for = [whole, *parts]
        else:
            if not all(it.final for it in (whole, *parts)):  # the side that is not listed will be withdrawn
                for entry in [it for it in spare if it.final and it.state == "duplicate"]:
                    entry.why = "It was taken for a repeat, but the whole day lists it and not the other."
                    ledger.move(entry, "distinguish", entry.why)
            continue
        for entry in stand_for:
            entry.final = True
        if whole in listed or all(it in listed for it in parts):
            news.listed.update(it.id for it in stand_for)


def _agrees(ledger: Ledger, batch: Batch) -> bool:
    """Where both sides say which wires they are, the sum names none but its parts."""
    (whole, parts), desk = batch, ledger.head.desk
    numbers = {number for it in parts for number in it.wire.numbers}
    quotes, kinds = {quote for it in parts for quote in wires.quotes(desk, it.text)}, set(map(len, numbers))
    return (
        all(it in numbers or len(it) not in kinds for it in whole.wire.numbers)
        and (not quotes or wires.quotes(desk, whole.text) <= quotes)
        and (not whole.wire.plainly_returned or all(it.wire.says_returned for it in parts))
    )


def _put_in_doubt(ledger: Ledger, batch: Batch) -> bool:
    """False if both sides have been acted on."""
    for these, _ in batch.sides:
        if all(it.state in it.machine.unfinished and not it.undoes for it in these):
            for entry in (it for it in these if it.state == "unmatched"):
                entry.why = f"{entry.why} {batch.doubt}".strip()
                move_entry(ledger, entry, "doubt", batch.doubt)
            for part in batch.parts:
                part.part_of = batch.whole.label
            return True
    return False


def _undo(ledger: Ledger, batch: Batch, why: str) -> None:
    """An entry that was doubtful for another reason stays so."""
    for entry in [it for it in batch.spare if it.why.endswith(batch.doubt)]:
        entry.why = entry.why.removesuffix(batch.doubt).strip()
        ledger.move(entry, "distinguish", why)
