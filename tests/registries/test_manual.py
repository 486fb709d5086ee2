import pytest

from registries.manual import ManualRegistry
from tests.registries.support import MemoryNotebook, instruction, units


@pytest.fixture
def notebook(clock):
    return MemoryNotebook(clock)


@pytest.fixture
def coats(notebook, clock):
    return ManualRegistry("coats", notebook, clock)


def test_a_newer_export_is_not_brought_forward_by_transfers_that_it_already_shows(notebook, clock):
    mts = ManualRegistry("mts", notebook, clock)
    notebook.exports = {"A": (clock(), [units("mts", 0, 100)]), "B": (clock(), [])}
    clock.wait(hours=1)
    notebook.complete(*mts.send([instruction(units("mts", 0, 30))]))
    notebook.exports["B"] = (clock.wait(hours=1), [units("mts", 0, 30)])
    assert mts.holdings(["A", "B"]) == {"A": [units("mts", 0, 70)], "B": [units("mts", 0, 30)]}


def test_serials_count_once_when_an_export_was_ahead_of_the_operator(coats, notebook, clock):
    notebook.exports = {"B": (clock(), [units("coats", 1, 10)])}
    clock.wait(hours=1)
    notebook.complete(*coats.send([instruction(units("coats", 1, 10))]))
    assert coats.holdings(["A", "B"]) == {"B": [units("coats", 1, 10)]}


def test_without_an_export_only_serials_named_twice_are_refused(coats):
    (first,) = coats.send([instruction(units("coats", 1, 10))])
    clash, twice, fine = coats.send(
        [
            instruction(units("coats", 10, 5)),
            instruction(units("coats", 21, 5), units("coats", 25, 5)),
            instruction(units("coats", 11, 5)),
        ]
    )
    assert (first.awaits, fine.awaits) == ("operator", "operator")
    assert "#10-10 is already on a sheet" in clash.reason
    assert "twice" in twice.reason


def test_a_recalled_sheet_keeps_its_units_until_a_person_says_it_was_not_keyed(coats, notebook):
    again = [instruction(units("coats", 1, 10))]
    (recalled,) = coats.withdraw(coats.send(again))
    assert (recalled.status, recalled.reason) == ("pending", "Do not key.")
    assert coats.send(again)[0].status == "refused"
    notebook.complete(recalled, "withdrawn")
    assert coats.send(again)[0].status == "pending"


def test_no_sheet_is_issued_while_the_registry_is_closed(notebook, clock):
    gis = ManualRegistry("gis", notebook, clock)
    clock.set("2026-03-30 10:00")
    assert not gis.condition().can_transfer
    assert "between trading periods" in gis.send([instruction(units("gis", 1, 10))])[0].reason
    assert notebook.sheets == {}
