"""Rolls and cash settlements, by the contract's terms or by the exchange's decision."""

import pytest

from tests.workflows.scenes import (
    CUT_OFF,
    FIRST_DAY,
    NOTICE_DAY,
    approve,
    assert_closed_and_sound,
    confirmed_rggi,
    finish,
    open_expiry,
    pay,
    settle_up,
    tender_all,
)

CONFIRM_2012 = "fallback confirm CAL 2012-12 --reason 'not operational' --yes"
CONFIRM_2026 = "fallback confirm CB6 2026-01 --reason 'not operational' --yes"


def down_in_2012(desk):
    desk.at("2012-12-26 17:00")("mock outage mts --on")
    open_expiry(desk, {"ALDER": -4, "BIRCH": 4}, "CAL", "mts", "14.50", "2012-12", "2012-12-26 19:00")


def rolled(desk):
    down_in_2012(desk)
    desk("import prices", "symbol,month,treasury_rate_percent\nCAL,2012-12,0.16")
    desk(CONFIRM_2012)
    desk("run")


def confirmed_cca(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2}, "CB6", "mts")
    desk("mock load mts", "account,program,vintage,quantity\nALDER,CCA,2026,2000")
    tender_all(desk.at(NOTICE_DAY))


def test_a_proposed_roll_waits_for_a_person_and_for_its_rate(desk):
    down_in_2012(desk)
    desk.at("2013-02-01 10:00")("run")
    assert desk.states() == {"ALDER": "awaiting_tender", "BIRCH": "invoiced"}
    assert desk.needs()["fallback"]["command"] == "delivery import prices FILE"
    assert "treasury_rate_percent" in desk.says(CONFIRM_2012, exits=2)


def test_rolled_positions_appear_a_year_on_with_their_carried_price_and_deliver_there(desk):
    rolled(desk)
    assert desk.obligation("ALDER")["fallback"] == {"kind": "roll", "price": "14.52", "month": "2013-12"}
    assert [(r["party"], r["month"], r["lots"], r["price"]) for r in desk("positions")] == [
        ("ALDER", "2013-12", -4, "14.52"),
        ("BIRCH", "2013-12", 4, "14.52"),
    ]
    desk("mock outage mts --off")
    desk("mock load mts", "account,program,vintage,quantity\nALDER,CCA,2013,4000")
    desk("import prices", "symbol,month,settlement_price\nCAL,2013-12,11.80")
    desk.at("2013-12-26 19:00")("run")
    tender_all(desk)
    finish(desk, "2013-12-31 09:30")
    assert desk.held("mts") == {"BIRCH": 4000}
    assert_closed_and_sound(desk)


def test_a_later_position_file_replaces_rolled_positions(desk):
    rolled(desk)
    desk("import positions", "party,symbol,month,lots\nALDER,CAL,2013-12,-1\nBIRCH,CAL,2013-12,1")
    assert [row["lots"] for row in desk("positions")] == [-1, 1]


def test_from_2013_it_is_cash_at_the_reserve_price_and_a_buyers_money_goes_back(desk):
    confirmed_cca(desk)
    settle_up(desk, "in")
    desk("mock outage mts --on")
    desk("run")
    desk(CONFIRM_2026)
    desk.at(FIRST_DAY)("run")
    buyer = desk.obligation("BIRCH")
    assert (buyer["state"], buyer["fallback"]["price"], buyer["due_to_party"]) == (
        "cash_settled",
        "27.94",
        "40000.00",
    )

    desk("mock outage mts --off")
    finish(desk)
    assert desk.held("mts") == {"ALDER": 2000}
    assert_closed_and_sound(desk)


def test_a_registry_that_does_not_answer_triggers_no_fallback(desk):
    confirmed_cca(desk)
    desk("mock faults mts --errors 1")
    desk.at(FIRST_DAY)("run", exits=3)
    assert "No fallback is proposed" in desk.says(CONFIRM_2026, exits=1)


def test_the_proposal_is_dropped_when_the_registry_comes_back(desk):
    confirmed_cca(desk)
    desk("mock outage mts --on")
    desk("run")
    desk("mock outage mts --off")
    finish(desk)
    assert set(desk.states().values()) == {"settled"}


def test_there_is_no_fallback_once_a_unit_has_moved(desk):
    confirmed_cca(desk)
    desk.at(FIRST_DAY)("run")
    desk("mock outage mts --on")
    desk("run")
    desk(CONFIRM_2026, exits=1)
    assert "units have moved" in desk.says("decision cash CB6 2026-01 --price 30 --reason notice", exits=1)


def test_nor_while_a_transfer_is_with_the_registry(desk):
    confirmed_cca(desk)
    desk("mock set mts recording_seconds=3600")
    desk.at(FIRST_DAY)("run")
    desk("mock outage mts --on")
    desk("run")
    assert "X1 is not known yet" in desk.says(CONFIRM_2026, exits=1)


def test_the_exchange_extends_the_cut_off(desk):
    confirmed_rggi(desk, ALDER=-3, BIRCH=3)
    request = desk("decision extend RJ6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason 'notice 12'")
    assert "second operator" in desk.says(f"approval confirm {request['id']} --yes", exits=1)
    approve(desk, request)
    desk.at(CUT_OFF)("run")
    finish(desk, "2026-02-04 15:00")
    assert set(desk.states().values()) == {"settled"}
    assert "notice 12" in desk.says("log O1")


def test_a_decision_that_no_second_operator_confirms_has_no_effect(desk):
    confirmed_rggi(desk, ALDER=-3, BIRCH=3)
    request = desk("decision extend RJ6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason 'notice 12'")
    desk.at(CUT_OFF)("run")
    assert desk.states()["BIRCH"] == "failed"
    desk(f"approval decline {request['id']} --reason 'too late'")
    assert (desk("approval list")["approvals"], desk.states()["BIRCH"]) == ([], "failed")


def test_the_exchange_rolls_a_contract_that_has_no_fallback_of_its_own(desk):
    confirmed_rggi(desk, ALDER=-3, BIRCH=3)
    approve(desk, desk("decision roll RJ6 2026-01 --rate-percent 3.5 --reason 'notice 12'"))
    desk.at(FIRST_DAY)("run")
    assert desk.obligation("ALDER")["fallback"] == {"kind": "roll", "price": "20.70", "month": "2027-01"}
    assert desk.held("coats") == {"ALDER": 3000}


def test_or_settles_it_in_cash(desk):
    confirmed_rggi(desk, ALDER=-3, BIRCH=3)
    pay(desk, "BIRCH", "60000.00")
    approve(desk, desk("decision cash RJ6 2026-01 --price 19.25 --reason 'notice 12'"))
    desk("run")
    assert set(desk.states().values()) == {"cash_settled"}
    assert desk.obligation("BIRCH")["fallback"]["price"] == "19.25"
    assert desk.needs()["refund"]["value"] == "60000.00"


def decline_cash(desk):
    return desk("fallback decline CB6 2026-01 --reason 'CITSS reopens tomorrow'", by="checker")


def test_a_declined_fallback_is_not_proposed_again_and_delivery_goes_on_once_the_registry_is_back(desk):
    confirmed_cca(desk)
    desk("fallback decline CB6 2026-01 --reason early", exits=1)
    desk("mock outage mts --on")
    desk("run")
    assert decline_cash(desk)["state"] == "open"
    desk.at(FIRST_DAY)("run", exits=3)
    assert desk("approval list")["fallbacks"] == []
    desk("mock outage mts --off")
    finish(desk)
    assert desk.held("mts") == {"BIRCH": 2000}
    assert_closed_and_sound(desk)


def declined(desk):
    confirmed_cca(desk)
    desk("mock outage mts --on")
    desk("run")
    assert "proposes the fallback again" in decline_cash(desk)["told"]


@pytest.mark.parametrize("by_then", ["outage mts --on", "outage mts --off", "faults mts --errors 1"])
def test_a_declined_fallback_is_proposed_again_at_the_cut_off_whatever_the_registry_then_says(desk, by_then):
    declined(desk)
    desk.at(CUT_OFF)(f"mock {by_then}")
    assert "proposes the fallback again" in desk.needs()["cut_off"]["text"]
    desk("run", exits=(0, 3))
    desk(CONFIRM_2026)
    desk("mock faults mts --errors 0")
    desk.at("2026-02-03 10:00")("run")
    assert desk.states() == {"ALDER": "cash_settled", "BIRCH": "cash_settled"}
    assert_closed_and_sound(desk)


def test_a_new_outage_brings_a_new_proposal_after_a_decline(desk):
    declined(desk)
    for change in "--off", "--on":
        desk(f"mock outage mts {change}")
        desk("run")
    assert [waiting["id"] for waiting in desk("approval list")["fallbacks"]] == ["E1"]


@pytest.mark.parametrize("outage_by_then", ["--on", "--off"])
def test_declining_after_the_cut_off_takes_two_operators_and_fails_the_delivery(desk, outage_by_then):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2}, "CB6", "mts")
    settle_up(desk, "in")
    desk.at(CUT_OFF)("mock outage mts --on")
    desk("run")
    request = decline_cash(desk)
    assert request["state"] == "requested" and "fails" in request["told"]
    desk(f"mock outage mts {outage_by_then}")
    desk("run")
    assert desk("status")["expiries"][0]["state"] == "fallback_proposed"
    desk(f"approval confirm {request['id']} --yes", by="checker", exits=1)
    desk(f"approval confirm {request['id']} --yes", by="colleague")
    desk("run")
    assert desk.states() == {"ALDER": "failed", "BIRCH": "failed"}
    assert desk.obligation("ALDER")["fault"] == "seller"
    settle_up(desk, "out")
    assert_closed_and_sound(desk)


def declined_after_the_cut_off(desk):
    confirmed_cca(desk)
    desk.at(CUT_OFF)("mock outage mts --on")
    desk("run")
    return decline_cash(desk)["id"]


def test_a_request_to_decline_lapses_when_the_cut_off_is_extended(desk):
    decline = declined_after_the_cut_off(desk)
    assert f"checker has asked to decline it instead ({decline})" in desk.needs()["fallback"]["text"]
    extension = desk("decision extend CB6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason 'notice 12'")["id"]
    desk(f"approval confirm {extension} --yes", by="colleague")
    assert "has lapsed" in desk(f"approval confirm {decline} --yes", by="colleague", exits=1)["error"]
    desk.at("2026-02-04 16:00")("run")
    assert desk("status")["expiries"][0]["state"] == "fallback_proposed"


def test_a_request_to_decline_lapses_when_the_fallback_is_approved(desk):
    declined_after_the_cut_off(desk)
    desk(CONFIRM_2026)
    assert desk("approval list")["approvals"] == []
