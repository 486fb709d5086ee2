"""A fallback in the queue of approvals."""

from tests.workflows.engine.expiries.test_fallbacks import confirmed_cca, down_in_2012
from tests.workflows.scenes import CUT_OFF, settle_up
from tests.workflows.serve.support import served
from tests.workflows.serve.web.clerk import PHONE, Clerk, barriers, cut_off


def test_a_roll_asks_for_its_rate_and_then_shows_what_it_does_and_is_approved(desk, window):
    down_in_2012(desk)
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).acts_as("checker").goes_to("Approvals")
        clerk.sees("Import prices", within="#E1")
        assert clerk.page.get_by_role("link", name="Approve E1").count() == 0
        desk("import prices", "symbol,month,treasury_rate_percent\nCAL,2012-12,0.16")
        clerk.goes_to("Approvals").sees(
            "Delivery in 2012-12\tRolled to 2013-12",
            "$14.50\t$14.52",
            "ALDER, seller of 4 lots, keeps that position in 2013-12.",
            within="#E1",
        )
        assert barriers(clerk.page) == [] and cut_off(clerk.page, PHONE) == []
        clerk.presses("Approve E1").fills(Reason="not operational").presses("Approve E1").sees(": done")
    desk("run")
    assert desk.states() == {"ALDER": "rolled", "BIRCH": "rolled"}


def test_a_cash_settlement_shows_gains_losses_and_refunds_and_is_declined_with_a_reason(desk, window):
    confirmed_cca(desk)
    settle_up(desk, "in")
    desk("mock outage mts --on")
    desk("run")
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).acts_as("checker").goes_to("Approvals")
        clerk.sees(
            "ALDER, seller of 2 lots, loses $15,880.00",
            "BIRCH, buyer of 2 lots, gains $15,880.00",
            "The desk has received $40,000.00",
            within="#E1",
        )
        clerk.page.locator("#E1 summary").click()
        clerk.fills(Why="CITSS reopens tomorrow").presses("Decline E1").sees(
            "delivery waits for the registry"
        )
        clerk.goes_to("Approvals").sees("Nothing waits")
    assert "Reason: CITSS reopens tomorrow" in desk.says("log E1")


def test_after_the_cut_off_the_card_warns_and_a_colleague_approves_the_decline(desk, window):
    confirmed_cca(desk)
    desk("mock outage mts --on")
    desk.at(CUT_OFF)("run")
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).acts_as("checker").goes_to("Approvals")
        clerk.sees("Declining now fails the delivery", within="#E1")
        clerk.page.locator("#E1 summary").click()
        clerk.fills(Why="the seller defaulted").presses("Decline E1").sees("waiting for approval")
        clerk.acts_as("colleague").goes_to("Approvals").presses("Approve A1").presses("Approve").sees(
            ": done"
        )
    desk("run")
    assert desk.states() == {"ALDER": "failed", "BIRCH": "failed"}
