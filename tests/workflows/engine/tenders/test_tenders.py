"""Checking, confirming and taking back tenders."""

import pytest

from tests.workflows.scenes import (
    FIRST_DAY,
    NOTICE_DAY,
    assert_closed_and_sound,
    finish,
    give_rggi,
    open_expiry,
    rows,
    tender_all,
)


@pytest.fixture
def desk(desk):
    """ALDER owes 3 lots of RJ6, and holds serials 1,000,001 to 1,005,000."""
    open_expiry(desk, {"ALDER": -3, "BIRCH": 3})
    give_rggi(desk, ALDER=5)
    return desk.at(NOTICE_DAY)


def tender(desk, first, last, party="ALDER", vintage=2026, symbol="RJ6", exits=0):
    line = party, symbol, "2026-01", "RGGI", vintage, 1_000_000 + first, 1_000_000 + last
    header = "party,symbol,month,program,vintage,serial_start,serial_end"
    (only,) = desk("tender submit", rows(header, line), exits=exits)["tenders"]
    return only


@pytest.mark.parametrize(
    ("offer", "reasons", "words"),
    [
        ({"first": 1, "last": 1500}, ["quantity"], "not a whole number of lots of 1,000"),
        ({"first": 1, "last": 4000}, ["quantity"], "more than the 3,000"),
        ({"first": 4501, "last": 5500}, ["not_held"], "#1005001-1005500"),
        ({"first": 1, "last": 1000, "vintage": 2027}, ["not_held", "vintage"], "2027"),
        ({"first": 1, "last": 1000, "party": "BIRCH"}, ["no_position"], "BIRCH is not a seller"),
        ({"first": 1, "last": 1000, "symbol": "RJ7"}, ["no_position"], "no positions in RJ7"),
    ],
)
def test_a_refusal_gives_every_reason_with_the_values_compared(desk, offer, reasons, words):
    refused = tender(desk, **offer, exits=1)
    assert (refused["state"], refused["reasons"]) == ("refused", reasons)
    assert words in " ".join(each["sentence"] for each in refused["objections"])
    assert desk.states()["ALDER"] == "awaiting_tender"


def test_a_unit_is_in_at_most_one_live_tender(desk):
    tender(desk, 1, 1000)
    assert tender(desk, 1000, 1999, exits=1)["reasons"] == ["already_tendered"]
    desk("tender confirm T1 --yes", by="checker")
    assert tender(desk, 1, 1000, exits=1)["reasons"] == ["already_tendered"]


def test_the_second_operator_sees_blocks_quantity_and_value_before_answering(desk):
    tender(desk, 1, 3000)
    shown = desk.says("tender confirm T1", by="checker", typing="n\n", exits=1)
    assert "3,000, worth $60,000.00" in shown
    assert "RGGI 2026 #1000001-1003000" in shown
    assert "--yes" in desk.says("tender confirm T1", by="checker", exits=2)
    assert desk.states()["ALDER"] == "tendered"

    desk.says("tender confirm T1", by="checker", typing="y\n")
    assert desk.states()["ALDER"] == "confirmed"


def test_nobody_confirms_their_own_tender(desk):
    tender(desk, 1, 3000)
    for name in "maker", "MAKER":
        assert "second operator" in desk.says("tender confirm --all --yes", by=name, exits=1)
    desk.at(FIRST_DAY)("run")
    assert desk.held("coats") == {"ALDER": 5000}


def test_a_one_person_desk_can_and_the_log_says_so(desk):
    desk.configure("second_operator = false")
    tender(desk, 1, 3000)
    desk("tender confirm T1 --yes")
    assert "No second operator" in desk.says("log T1")


def test_a_one_person_desk_is_not_sent_for_a_second(desk):
    desk.configure("second_operator = false")
    changed = desk.says("import accounts", "party,registry,account\nALDER,coats,OTHER", exits=1)
    assert "To make a change at once, add --reason" in changed
    assert "Next: delivery tender confirm --all" in desk.says("tender propose --all")


def test_a_rejected_tender_is_replaced(desk):
    tender(desk, 1, 3000)
    desk("tender reject T1 --reason 'not what was notified'", by="checker")
    assert desk.states()["ALDER"] == "awaiting_tender"
    assert "It is rejected" in desk.says("tender confirm T1 --yes", by="checker", exits=1)

    tender(desk, 2001, 5000)
    desk("tender confirm T2 --yes", by="checker")
    finish(desk)
    assert desk("mock holdings coats --account BIRCH")[0]["serial_start"] == 1_002_001
    assert_closed_and_sound(desk)


def test_a_tender_can_be_withdrawn_until_it_has_gone_to_the_registry(desk):
    tender_all(desk)
    desk("tender withdraw T1")
    desk.at(FIRST_DAY)("run")
    assert desk.held("coats") == {"ALDER": 5000}

    tender_all(desk)
    desk("run")
    assert "cannot be withdrawn" in desk.says("tender withdraw T2", exits=1)
    assert desk.held("coats") == {"ALDER": 2000, "HOUSE": 3000}


def test_several_tenders_make_up_one_obligation_and_a_late_one_still_delivers(desk):
    assert tender(desk, 1, 1000)["warnings"] == []
    desk("tender confirm --all --yes", by="checker")
    desk.at(FIRST_DAY)("run")
    assert desk.obligation("ALDER")["delivered_quantity"] == 1000
    assert desk.needs()["tender"]["late"]

    assert "Late" in tender(desk, 1001, 3000)["warnings"][0]
    desk("tender confirm --all --yes", by="checker")
    finish(desk)
    assert desk.held("coats") == {"ALDER": 2000, "BIRCH": 3000}
    assert len(desk("mock transfers coats")) == 3
    assert_closed_and_sound(desk)


def test_no_tender_is_taken_after_the_cut_off(desk):
    assert tender(desk.at("2026-02-02 16:00"), 1, 3000, exits=1)["reasons"] == ["no_position"]


def test_lists_can_be_filtered(desk):
    tender(desk, 1, 1500, exits=1)
    tender(desk, 1, 3000)

    def listed(options):
        return [each["id"] for each in desk(f"tender list {options}")["tenders"]]

    assert listed("") == listed("--party alder --month Jan-26") == ["T1", "T2"]
    assert (listed("--state refused"), listed("--symbol CB6")) == (["T1"], [])
    assert "Choose from" in desk.says("tender list --state lost", exits=2)
