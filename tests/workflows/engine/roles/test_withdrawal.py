"""Taking back units that came by book entry, once their sheet was refused."""

import re
from random import Random

import pytest

from tests.workflows.engine.roles.steps import firm_in, sheets, tender
from tests.workflows.live import Office
from tests.workflows.scenes import (
    BLOCK_COLUMNS,
    CUT_OFF,
    FIRST_DAY,
    LAST_DAY,
    NOTICE_DAY,
    OPENED,
    rows,
    settle_up,
    tender_all,
)


def refuse(office, sheet):
    office.reports(f"transfer record {sheet} --refused --reason 'not held'")


def advice(desk):
    """The tenders to withdraw, by refused transfer."""
    refused = (need for need in desk("status")["needs"] if need["kind"] == "refused")
    return {need["subject"]: re.findall(r"delivery tender withdraw (T\d+)", need["text"]) for need in refused}


@pytest.fixture
def two_sheets(firm):
    """T1 goes as X2 and T2 as X4, and nothing tells their units apart."""
    desk = (office := firm(held=[("F1", 2025, 9000)], CB6=-4)).desk
    for quantity in 3000, 1000:
        tender(desk, quantity)
        desk.at(FIRST_DAY)("run")
    return office


@pytest.mark.parametrize(("sheet", "its", "rest"), [("X2", "T1", {"X4": 1000}), ("X4", "T2", {"X2": 3000})])
def test_status_names_the_refused_sheets_own_tender(two_sheets, sheet, its, rest):
    desk = two_sheets.desk
    refuse(two_sheets, sheet)
    assert advice(desk) == {sheet: [its]}
    desk(f"tender withdraw {its}")
    desk("run")
    assert sheets(desk) == rest
    assert desk("tender propose")["tenders"][0]["quantity"] == 4000 - sum(rest.values())


def test_a_tender_whose_sheet_is_out_cannot_be_withdrawn_in_a_later_ones_place(two_sheets):
    refuse(two_sheets, "X4")
    assert "while its sheet is out" in two_sheets.desk.says("tender withdraw T1", exits=1)
    assert advice(two_sheets.desk) == {"X4": ["T2"]}


@pytest.mark.parametrize(("withdrawn", "left"), [("T1", {"X4": ["T2"]}), ("T2", {"X2": ["T1"]})])
def test_another_tenders_refused_sheet_is_not_issued_again(two_sheets, withdrawn, left):
    desk = two_sheets.desk
    refuse(two_sheets, "X2")
    refuse(two_sheets, "X4")
    desk(f"tender withdraw {withdrawn}")
    assert "cannot be withdrawn" in desk.says(f"tender withdraw {withdrawn}", exits=1)
    desk("run")
    assert (sheets(desk), advice(desk)) == ({}, left)


def test_nothing_is_to_be_withdrawn_after_the_cut_off(two_sheets):
    refuse(two_sheets, "X4")
    assert advice(two_sheets.desk.at(CUT_OFF)) == {"X4": []}


def test_serials_that_were_withdrawn_can_be_tendered_again(tmp_path):
    office = Office(desk := firm_in(tmp_path, "RJ6", -4, "coats"), "coats", "RGGI")
    desk("import holdings coats --as-of now", rows(BLOCK_COLUMNS, ("F1", "RGGI", 2026, 1, 9000)))
    desk.at(FIRST_DAY)("run")
    for label, quantity in ("T1", 3000), ("T2", 1000), (None, 2000):
        line = "RJ6", "2026-01", "RGGI", 2026, 1, quantity
        desk("tender submit", rows("symbol,month,program,vintage,serial_start,quantity", line))
        desk("tender confirm --all --yes", by="checker")
        desk("run")
        assert list(sheets(desk).values()) == [quantity]
        if label:
            refuse(office, *sheets(desk))
            desk(f"tender withdraw {label}")
    office.move("F1", "K1", 1000, 2026, serial=1)
    office.export()
    desk("run")
    (rest,) = (each for each in desk("transfer list")["transfers"] if each["id"] in sheets(desk))
    assert [(block["serial_start"], block["quantity"]) for block in rest["blocks"]] == [(1001, 1000)]


def test_the_rest_of_a_lot_is_to_be_submitted_since_a_proposal_has_whole_ones(firm):
    desk = (office := firm(held=[("F1", 2025, 9000)], CB6=-1)).desk
    tender(desk, 1000)
    desk.at(FIRST_DAY)("run")
    office.move("F1", "K1", 500)
    office.export()
    refuse(office, *sheets(desk))
    desk("tender withdraw T1")
    (need,) = (each for each in desk("status")["needs"] if each["kind"] == "tender")
    assert (need["text"], need["command"]) == (
        "ACME must still tender 500 units.",
        "delivery tender submit FILE",
    )


def test_a_tender_is_withdrawn_again_when_its_other_sheet_is_refused(tmp_path):
    office = Office(desk := firm_in(tmp_path, "CFS", -2, "coats", "mts"))
    desk("import holdings coats --as-of now", rows(BLOCK_COLUMNS, ("F1", "RGGI", 2022, 1, 1000)))
    office.holdings(("F1", 2023, 1000))
    desk.at(OPENED)("run")
    tender_all(desk.at(NOTICE_DAY))
    desk.at(FIRST_DAY)("run")
    for sheet in sheets(desk):
        refuse(office, sheet)
        assert advice(desk) == {sheet: ["T1"]}
        desk("tender withdraw T1")
    assert desk("tender propose")["tenders"][0]["quantity"] == 2000
    assert desk("audit verify")["ok"]


def test_a_sheet_that_is_tried_again_is_still_its_own_tenders(two_sheets):
    desk = two_sheets.desk
    refuse(two_sheets, "X2")
    desk("transfer retry X2")
    desk("run")
    refuse(two_sheets, "X5")
    assert advice(desk) == {"X5": ["T1"]}
    assert "while its sheet is out" in desk.says("tender withdraw T2", exits=1)
    desk("tender withdraw T1")
    desk("run")
    assert sheets(desk) == {"X4": 1000}


def test_the_rest_of_a_sheet_that_went_in_part_is_still_its_own_tenders(two_sheets):
    two_sheets.reports("transfer record X4 --reference 7100")
    two_sheets.move("F1", "K1", 1000, number=7100)
    two_sheets.move("F1", "K1", 2000)
    two_sheets.export()
    (rest,) = sheets(two_sheets.desk)
    refuse(two_sheets, rest)
    assert advice(two_sheets.desk) == {rest: ["T1"]}


def covered(desk):
    (expiry,) = desk("status")["expiries"]
    return next(row["covered_quantity"] for row in expiry["obligations"] if row["party"] == "S")


def test_a_cover_is_withdrawn_of_its_own_units_whatever_became_of_a_later_one(member):
    desk = (office := member(held=[("S", 2025, 1), ("H1", 2025, 9000)], S=-3, B=1)).desk
    tender(desk, 3000, covers="S")
    settle_up(desk.at(LAST_DAY), "in")
    desk("run")
    refuse(office, "X2")
    desk("tender withdraw T1")
    tender(desk, 2000, covers="S")
    desk("run")
    assert sheets(desk) == {"X3": 1000, "X6": 2000}
    refuse(office, "X6")
    assert "cannot be withdrawn" in desk.says("tender withdraw T1", exits=1)
    desk("tender withdraw T2")
    refuse(office, "X3")
    desk("tender withdraw T1")
    assert covered(desk) == 0


def test_cover_is_withdrawn_in_whole_lots(member):
    desk = (office := member(held=[("S", 2025, 1), ("H1", 2025, 9000)], S=-2)).desk
    tender(desk, 2000, covers="S")
    desk.at(FIRST_DAY)("run")
    office.move("H1", "K1", 500)
    office.export()
    refuse(office, *sheets(desk))
    desk("tender withdraw T1")
    assert "Only 500 units of T1 have not gone" in desk.says("tender withdraw T1", exits=1)
    desk("run")
    assert (covered(desk), list(sheets(desk).values())) == (1000, [500])


@pytest.mark.parametrize("seed", range(4))
def test_the_advice_frees_a_refused_sheets_units_and_leaves_other_sheets_alone(firm, seed):
    desk = (office := firm(held=[("F1", 2024, 9000), ("F1", 2025, 9000)], CB6=-6)).desk
    dice, owed = Random(seed), 6000
    desk.at(FIRST_DAY)
    for _ in range(3):
        while owed:
            tender(desk, quantity := min(owed, dice.choice([1000, 2000])), dice.choice([2024, 2025, 2025]))
            owed -= quantity
            if not owed or dice.random() < 0.6:
                desk("run")
        for sheet in [each for each in sheets(desk) if dice.random() < 0.3]:
            refuse(office, sheet)
            desk(f"transfer retry {sheet}")
            desk("run")
        out = sheets(desk)
        refused = dice.sample(sorted(out), min(len(out), dice.randint(1, 2)))
        for sheet in refused:
            refuse(office, sheet)
            owed += out.pop(sheet)
        while left := advice(desk):
            labels = left[dice.choice(sorted(left))]
            assert labels
            for label in labels:
                desk(f"tender withdraw {label}")
        desk("run")
        assert sheets(desk) == out
    assert desk("tender propose")["tenders"][0]["quantity"] == owed
