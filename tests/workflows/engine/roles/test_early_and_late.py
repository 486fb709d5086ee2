"""A firm's units that move outside their delivery's days. None is netted off, sent twice or sent back."""

from collections import Counter

import pytest

from tests.workflows.engine.roles.steps import firm_in, tender
from tests.workflows.live import Office
from tests.workflows.scenes import FIRST_DAY, OPENED


def buy_and_deliver_early(office):
    office.move("K1", "F1", 5000)["date"] = "2026-01-21"
    office.move("F1", "K1", 5000)["date"] = "2026-01-26"
    office.imports()


def sent(desk):
    transfers = desk("transfer list --state recorded")["transfers"]
    return {it["registry_reference"]: it["quantity"] for it in transfers if it["receiver"] == "K1"}


def causes(desk):
    return [hold["cause"] for hold in desk("status")["holds"]]


def accept_as_advised(office):
    (hold,) = [hold for hold in office.desk("status")["holds"] if hold["cause"] == "sent_early"]
    office.reports(hold["steps"][0]["command"].removeprefix("delivery "))


def pay_the_broker(desk, dollars):
    desk(
        "import payments",
        f"reference,party,symbol,month,direction,amount\nP1,BROKER,CB6,2026-01,out,{dollars}",
    )


@pytest.mark.parametrize("export_comes_first", [False, True])
def test_an_early_delivery_is_not_netted_against_a_purchase_and_sent_again(firm, export_comes_first):
    office = firm(CB6=-5)
    if export_comes_first:
        buy_and_deliver_early(office)
    tender(office.desk, 5000)
    office.desk.at(FIRST_DAY)("run")
    if not export_comes_first:
        buy_and_deliver_early(office)
    assert (office.offered(), sorted(office.movements())) == ([], [("7001", 5000), ("7002", 5000)])
    accept_as_advised(office)
    assert (office.offered(), office.movements()) == ([], [("7001", 5000)])
    assert (sent(office.desk), office.delivered("ACME")) == ({"7002": 5000}, 5000)
    assert office.desk("audit verify")["ok"]


def test_a_late_delivery_is_not_netted_against_other_business(firm):
    office = firm(CB6=5)
    pay_the_broker(office.desk, 150000)
    office.desk.at("2026-02-02 17:00")
    office.export()
    office.desk.at("2026-02-06 17:00")
    office.move("K1", "F1", 5000)["date"] = "2026-02-03"
    office.move("F1", "K1", 5000)
    office.export()
    (late,) = [it for it in office.desk("movement list")["movements"] if it["sender"] == "K1"]
    office.reports(f"movement accept {late['id']} --reason late")
    assert (office.delivered("ACME"), office.movements()) == (5000, [("7002", 5000)])


def between_two_months(firm):
    office = firm(CB6=-1)
    tender(office.desk, 1000)
    office.desk.at(FIRST_DAY)
    office.key()
    office.export()
    office.desk.at("2026-02-23 12:00")
    return office


def net_a_pair_in_february(firm):
    office = between_two_months(firm)
    office.move("K1", "F1", 5000), office.move("F1", "K1", 5000)
    office.export()
    assert office.movements() == []
    return office


def test_rows_that_were_netted_before_the_positions_came_are_set_aside_again(firm):
    office = net_a_pair_in_february(firm)
    office.open_february(("ACME", "CB6", -5))
    assert (office.offered(), sorted(office.movements())) == ([], [("7002", 5000), ("7003", 5000)])


def test_a_row_of_two_vintages_is_set_aside_again_with_all_that_it_was_netted_against(firm):
    office = between_two_months(firm)
    office.move("K1", "F1", 5000)
    office.move("K1", "F1", 400, vintage=2027, number="7002")
    office.move("F1", "K1", 5000, number="7003")
    office.move("F1", "K1", 400, vintage=2027, number="7004")  # this vintage cannot be a delivery
    office.export()
    assert office.movements() == []
    office.open_february(("ACME", "CB6", -5))
    net = Counter()
    for movement in office.desk("movement list")["movements"]:
        for block in movement["unmatched"]:
            net[block["vintage"]] += block["quantity"] if movement["receiver"] == "F1" else -block["quantity"]
    assert {"7002", "7003"} <= dict(office.movements()).keys() and not any(net.values())


def test_operators_can_accept_a_row_that_the_desk_netted(firm):
    office = net_a_pair_in_february(firm)
    desk = office.desk.at("2026-03-26 19:00")
    desk("import positions", "symbol,month,lots\nCB6,2026-03,-5")
    desk("import prices", "symbol,month,settlement_price\nCB6,2026-03,30.00")
    desk("run")
    (netted,) = [it for it in desk("movement list --all")["movements"] if it["sender"] == "F1"]
    office.reports(f"movement accept {netted['id']} --reason 'sent a month ahead'")
    assert sent(desk)["7003"] == 5000
    assert office.movements() == [("7002", 5000)]


def test_units_sent_before_the_expiry_opens_are_counted_once_it_has_with_no_tender(tmp_path):
    office = Office(firm_in(tmp_path, "CB6", -5, "mts"))
    office.holdings(("F1", 2025, 20000))
    office.move("F1", "K1", 5000)["date"] = "2026-01-26"
    office.imports()
    need = office.desk.needs()["set_aside"]
    assert (need["cause"], need["command"]) == ("before_opening", "delivery run")
    office.desk.at(OPENED)("run")
    accept_as_advised(office)
    office.desk.at(FIRST_DAY)
    assert (office.offered(), sent(office.desk), office.delivered("ACME")) == ([], {"7001": 5000}, 5000)
    assert ("tender" in office.desk.needs(), causes(office.desk)) == (False, [])


@pytest.mark.parametrize("day", ["2026-02-25", "2026-03-20"])
def test_a_paid_for_late_delivery_is_advised_in_though_todays_contract_would_refuse_it(firm, day):
    office = firm(CB6=2)
    pay_the_broker(office.desk, 60000)
    office.desk.at("2026-02-02 17:00")
    office.export()
    office.import_february(("ACME", "CB5", 3))
    office.desk.at("2026-02-24 19:00")("run")
    office.desk.at(f"{day} 12:00")
    office.move("K1", "F1", 2000, vintage=2026)
    office.export()
    assert office.desk.needs()["set_aside"]["cause"] == "late_delivery"
    office.follow("set_aside")
    assert office.desk.obligation("ACME", month="2026-01")["delivered_quantity"] == 2000
