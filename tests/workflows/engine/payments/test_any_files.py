"""An honest bank tells of the same wires in many ways, and its files are imported in any order."""

from collections import Counter
from datetime import timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

import pytest

from tests.workflows.bank_files import Line, bai2, camt, mt

BUYERS, DAY = "BCD", timedelta(days=1)
ONCE_WRONG = 12, 23, 135, 165, 182, 192, 264, 330, 333, 462, 506, 635, 832, 1028, 1085


class Wire(NamedTuple):
    party: str
    line: Line
    dated_back: bool  # its value date, which MT files go by here, is the day before it was booked
    batched: bool


def wires_of(dice, references, today):
    for n in range(dice.randint(2, 6)):
        party, day = dice.choice(BUYERS), today - dice.choice([0, 1, 1, 1, 2]) * DAY
        text = f"ORG {party} LLC " + references[party] * (dice.random() < 0.8)
        text += f" IMAD {day:%Y%m%d}AAAABBBB{n:06d}" * (dice.random() < 0.5)
        line, kind = Line("in", dice.choice([30_000_00, 60_000_00]), day, text, f"W{n}"), dice.random()
        yield Wire(party, line, kind < 0.2, kind > 0.5)


def file_of(dice, wires, day, whole):
    """Formats differ in their references, and in whether they have a batch or its parts."""
    write, mark = dice.choice([bai2, camt, mt]), dice.choice(["", "A", "A", "B"])
    batch = [it for it in wires if it.batched]
    groups = [[it] for it in wires if not it.batched] + [batch]
    terse, lines = not whole and dice.random() < 0.3, []
    for group in groups if whole else groups[: dice.randint(1, len(groups))]:
        if len(group) > 1 and dice.random() < 0.5:
            lines.append(Line("in", sum(it.line.cents for it in group), day, "CREDITS", f"BATCH{day:%d}"))
        else:
            lines += [it.line._replace(day=day - DAY * (it.dated_back and write is mt)) for it in group]
    lines = [
        it._replace(reference=mark and it.reference + mark, text="INCOMING WIRE" if terse else it.text)
        for it in lines
    ]
    return write(lines, day, whole)


@pytest.mark.parametrize("seed", [*range(10), *ONCE_WRONG])
def test_no_wire_counts_twice_and_none_is_lost(open_bank, seed):
    bank, dice = open_bank(("S", "CB6", -9), *((it, "CB6", 3) for it in BUYERS)), Random(seed)
    wires = list(wires_of(dice, {it: bank.reference(it) for it in BUYERS}, bank.desk.now.date()))
    sent, files = Counter(), []
    for wire in wires:
        sent[wire.party] += Decimal(wire.line.cents) / 100
    for day in sorted({it.line.day for it in wires}):
        kinds = [False] * dice.randint(0, 2) + [True] * dice.randint(1, 2)
        files += [file_of(dice, [it for it in wires if it.line.day == day], day, whole) for whole in kinds]
    if dice.random() < 0.5:
        dice.shuffle(files)
    for file in files:
        bank.desk("import statement", file)
        paid = Counter({party: Decimal(bank.paid(party)) for party in BUYERS})
        assert paid <= sent
    entries = bank.desk("payment list")["entries"]
    waiting = sum(Decimal(it["amount"]) for it in entries if it["state"] in ("unmatched", "doubtful"))
    assert paid.total() + waiting >= sent.total()
