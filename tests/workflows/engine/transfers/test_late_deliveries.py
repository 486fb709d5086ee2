"""The cut-off is not final while evidence waits, and two operators can undo it."""

import pytest

from tests.workflows.scenes import CUT_OFF, LAST_DAY, confirmed_rggi, settle_up, tender_all

AFTER, NEXT_DAY = "2026-02-02 16:30", "2026-02-03 10:00"
EXTEND = "decision extend CB6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason agreed"


def pending_at_the_cut_off(office):
    desk = office.open(own="S").tender().desk
    settle_up(desk.at(LAST_DAY), "in")
    row = office.move("S", "HOUSE", 2000, status="Pending Acceptance")
    desk.at(AFTER)
    office.export()
    desk.at(NEXT_DAY)
    return row


def failed_at_the_cut_off(office):
    desk = office.open(own="S").tender().desk
    settle_up(desk.at(LAST_DAY), "in")
    desk.at(AFTER)
    office.export()
    assert desk.states() == {"S": "failed", "B": "failed"}
    return desk.at(NEXT_DAY)


def test_nobody_is_blamed_or_refunded_while_a_transfer_is_pending(office):
    row = pending_at_the_cut_off(office)
    assert [need["cause"] for need in office.desk("status")["needs"]] == ["still_pending"]
    row["status"] = "Expired"
    office.export()
    assert (office.desk.obligation("S")["fault"], list(office.desk.needs())) == ("seller", ["refund"])


@pytest.mark.parametrize("how", ["accept", "extend"])
def test_a_pending_transfer_that_completes_late_counts_once_two_operators_agree(office, how):
    pending_at_the_cut_off(office).update(status="Completed", date="2026-02-03")
    office.export()
    assert (office.delivered("S"), "refund" in office.desk.needs()) == (0, False)
    office.follow("set_aside") if how == "accept" else office.reports(EXTEND)
    office.finish()


def test_a_late_transfer_that_is_sent_back_lets_the_cut_off_apply(office):
    pending_at_the_cut_off(office).update(status="Completed", date="2026-02-03")
    office.export()
    office.follow("set_aside", 1)
    assert [sheet["receiver"] for sheet in office.key()] == ["S"]
    assert office.desk.obligation("S")["fault"] == "seller"


@pytest.mark.parametrize("command", ["movement accept M1 --reason agreed", EXTEND])
def test_a_failed_delivery_can_still_be_made(office, command):
    desk = failed_at_the_cut_off(office)
    office.move("S", "HOUSE", 2000)
    office.export()
    office.reports(command)
    office.second()
    assert "refund" not in desk.needs()
    office.finish()


def test_a_buyer_that_was_refunded_pays_again_before_it_gets_late_units(office):
    desk = failed_at_the_cut_off(office)
    settle_up(desk, "out")
    desk("run")
    office.move("S", "HOUSE", 2000)
    office.export()
    office.reports("movement accept M1 --reason agreed")
    assert (office.offered(), desk.obligation("B")["due_from_party"]) == ([], "60000.00")
    desk("import payments", "reference,party,symbol,month,direction,amount\nW9,B,CB6,2026-01,in,60000")
    assert [sheet["receiver"] for sheet in office.key()] == ["B"]


def test_an_extension_calls_off_the_return_of_units_that_a_late_buyer_can_now_have(office):
    desk = office.open().tender().desk
    office.key()
    desk.at(AFTER)
    office.export()
    assert office.offered() == ["X2"]
    assert "(X2) are called off" in desk(EXTEND)["summary"]
    office.second()
    assert office.offered() == []
    settle_up(desk, "in")
    office.finish()


def test_only_what_is_owed_and_eligible_is_accepted(office):
    desk = failed_at_the_cut_off(office)
    (
        office.move("S", "HOUSE", 2500),
        office.move("S", "HOUSE", 2000, vintage=2029),
        office.move("B", "HOUSE", 9),
    )
    office.export()
    for label in "M2", "M3":
        assert "No seller" in desk(f"movement accept {label} --reason agreed", exits=1)["error"]
    office.reports("movement accept M1 --reason agreed")
    assert (office.delivered("S"), office.movements()[0]) == (2000, ("7001", 500))


def test_an_acceptance_that_waited_past_its_own_cut_off_is_refused(office):
    desk = failed_at_the_cut_off(office)
    office.move("S", "HOUSE", 2000)
    office.export()
    request = desk("movement accept M1 --reason agreed")["id"]
    said = desk.at("2026-02-06 09:00").says(f"approval confirm {request} --yes", by="checker", exits=1)
    assert "2,000 units of M1 for S in CB6 2026-01, but it had to be approved before" in said
    assert "Decline this request, and then ask again" in said


def test_a_delivered_expiry_has_no_deadline_to_extend(office):
    office.open().tender().collect().finish()
    assert "is delivered" in office.desk(EXTEND, exits=1)["error"]


def test_delivery_resumes_on_mocks(desk):
    confirmed_rggi(desk, ALDER=-3, BIRCH=3)
    desk.at(CUT_OFF)("run")
    desk(EXTEND.replace("CB6", "RJ6"))
    desk("approval confirm --all --yes", by="checker")
    tender_all(desk)
    settle_up(desk, "in")
    desk("run")
    assert desk.held("coats") == {"BIRCH": 3000}


def keyed_sheet_completes_late(office):
    desk = office.open().tender().desk
    settle_up(desk.at(LAST_DAY), "in")
    office.key("Pending Acceptance")
    desk.at(AFTER)
    office.export()
    desk.at(NEXT_DAY)
    office.record[0].update(status="Completed", date="2026-02-03")
    office.export()
    return desk


@pytest.mark.parametrize("how", ["accept", "extend"])
def test_a_keyed_sheet_that_completes_late_waits_for_operators_as_a_sellers_own_does(office, how):
    desk = keyed_sheet_completes_late(office)
    assert [need["cause"] for need in desk("status")["needs"]] == ["late_delivery", "late_delivery"]
    assert (office.offered(), desk.obligation("S")["fault"]) == ([], None)
    office.follow("set_aside") if how == "accept" else office.reports(EXTEND)
    office.second()
    assert office.delivered("S") == 2000
    office.finish()


def test_a_keyed_sheet_that_completes_late_can_be_sent_back(office):
    desk = keyed_sheet_completes_late(office)
    office.follow("set_aside", 1)
    assert [sheet["receiver"] for sheet in office.key()] == ["S"]
    office.export()
    assert (office.delivered("S"), list(desk.needs())) == (0, ["refund"])


def test_status_says_that_a_sheet_is_a_return_and_that_an_extension_calls_it_off(office):
    desk = office.open().tender().desk
    settle_up(desk.at(LAST_DAY), "in")
    desk.at(NEXT_DAY)
    office.move("S", "HOUSE", 2000)
    assert "after the cut-off" in office.imports()["drafts"][0]["summary"]
    office.export()
    text = desk.needs()["transfer_key"]["text"]
    assert "X2 sends units back" in text and "decision extend CB6 2026-01 cut_off" in text


def test_a_sheet_that_is_issued_after_an_extension_is_due_by_the_new_cut_off(office):
    desk = failed_at_the_cut_off(office)
    office.move("S", "HOUSE", 2000)
    office.export()
    assert "refund to B may have been wired" in desk("movement accept M1 --reason agreed")["summary"]
    office.second()
    desk("run")
    need = desk.needs()["transfer_key"]
    assert (need["late"], need["due"][:10]) == (False, "2026-02-04")


def test_an_ended_delivery_is_not_extended_to_a_time_that_has_passed(office):
    desk = office.open(own="S").tender().desk.at("2026-02-02 17:00")
    office.export()
    extend = "decision extend CB6 2026-01 cut_off 2026-02-03T16:00-05:00 --reason agreed"
    assert "delivery movement accept" in desk.at("2026-02-04 12:00").says(extend, exits=1)
