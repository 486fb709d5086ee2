"""Rows that undo each other. Leaving only some of them be would hide units that are in the wrong account."""

import pytest

from tests.workflows.scenes import FIRST_DAY

DISMISS_BOTH = "movement dismiss M1 M2 --reason 'they undo each other'"


def sent_back_in_pieces(office):
    """B is owed 2,000. It gets them in two rows that no sheet asked for, and sends them back in one."""
    office.open().tender()
    office.move("HOUSE", "B", 45), office.move("HOUSE", "B", 1955), office.move("B", "HOUSE", 2000)
    office.export()
    return office


def there_and_back(office):
    office.open().tender()
    office.move("HOUSE", "B", 2000), office.move("B", "HOUSE", 2000)
    office.export()
    return office


def waiting(office):
    return [request["summary"] for request in office.desk("approval list")["approvals"]]


def test_units_that_have_come_back_are_not_asked_back_because_another_vintage_is_set_aside(office):
    sent_back_in_pieces(office).move("HOUSE", "B", 548, vintage=2024)
    office.export()
    needs = [need for need in office.desk("status")["needs"] if need["kind"] == "set_aside"]
    assert {need["subject"]: need["cause"] for need in needs} == {
        "M1": "may_undo_another",
        "M2": "may_undo_another",
        "M3": "may_undo_another",
        "M4": "before_allocation",
    }


def test_an_arrival_is_not_dismissed_once_the_row_that_it_undid_is_netted_against_others(office):
    office.open().tender().collect().key()
    office.move("HOUSE", "B", 45, vintage=2024), office.move("HOUSE", "B", 407, vintage=2024)
    office.move("B", "HOUSE", 452, vintage=2024)
    office.export()
    office.move("B", "HOUSE", 45, vintage=2024)
    office.imports()
    office.reports("movement dismiss M4 M1 --reason 'they undo each other'")
    assert [quantity for _, quantity in office.movements()] == [45]
    office.follow("set_aside")
    assert [(sheet["receiver"], sheet["quantity"]) for sheet in office.key()] == [("B", 45)]


def test_rows_that_undo_each_other_are_one_request_and_other_rows_have_their_own(office):
    there_and_back(office).move("STRANGER", "HOUSE", 5)
    office.imports()
    office.desk("movement dismiss M2 M3 M1 --reason 'none is a delivery'")
    assert waiting(office) == [
        "Take no action on M1 (2,000 x CCA 2025 from HOUSE to B), M2 (2,000 x CCA 2025 from B to HOUSE). "
        "Reason: none is a delivery.",
        "Take no action on M3 (5 x CCA 2025 from STRANGER to HOUSE). Reason: none is a delivery.",
    ]
    assert "set_aside" not in office.desk.needs()
    office.second()
    assert office.movements() == []


def test_neither_row_is_dismissed_if_the_other_has_been_dealt_with_meanwhile(office):
    desk = there_and_back(office).desk
    both = desk(DISMISS_BOTH)["id"]
    kept = desk("movement keep M2 --reason 'we bought them'")["id"]
    desk(f"approval confirm {kept} --yes", by="checker")
    assert "has lapsed" in desk(f"approval confirm {both} --yes", by="checker", exits=1)["error"]
    assert office.movements() == [("7001", 2000)]
    assert desk.needs()["set_aside"]["subject"] == "M1"


def test_units_that_were_dismissed_as_having_gone_back_are_not_returned_again(office):
    there_and_back(office).reports(DISMISS_BOTH)
    office.reports("movement return M2 --price 30 --reason 'they were not ours'")
    (draft,) = waiting(office)
    assert "7001" in draft
    assert [
        sheet["receiver"] for sheet in office.desk("transfer sheet")["sheets"] if sheet["leg"] == "return"
    ] == []


def test_a_departure_is_set_aside_again_when_the_arrival_that_undid_it_is_accepted(office):
    office.open(own=["S"])
    office.move("HOUSE", "S", 2000), office.move("S", "HOUSE", 2000)
    office.desk.at(FIRST_DAY)
    office.imports()
    office.reports(DISMISS_BOTH)
    office.reports("movement accept M2 --reason 'it is the delivery'")
    assert office.movements() == [("7001", 2000)]


@pytest.mark.parametrize(
    "commands",
    [[DISMISS_BOTH, "movement dismiss M2 --reason R"], ["movement dismiss M2 --reason R", DISMISS_BOTH]],
)
def test_a_row_waits_in_only_one_request_to_dismiss_it(office, commands):
    desk = there_and_back(office).desk
    first = desk(commands[0])["id"]
    assert f"{first} already waits" in desk(commands[1], exits=1)["error"]
    assert desk(commands[0])["id"] == first


def test_a_row_that_could_be_either_of_two_returns_holds_both_after_the_month_has_closed(office):
    office.open().tender().collect()
    office.finish()
    office.move("STRANGER", "HOUSE", 7), office.move("STRANGER", "HOUSE", 993)
    office.export()
    for movement in "M1", "M2":
        office.reports(f"movement return {movement} --price 1 --reason stray")
    assert len(office.offered()) == 2
    office.move("HOUSE", "STRANGER", 8)
    office.export()
    assert office.offered() == []
    office.desk.at("2026-02-03 10:00")
    assert office.offered() == []
