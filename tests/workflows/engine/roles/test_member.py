from datetime import datetime
from pathlib import Path

import pytest

from delivery.calendar import NEW_YORK
from delivery.month import Month
from delivery.rulebook import Rulebook
from tests.workflows.scenes import CUT_OFF, FIRST_DAY, LAST_DAY, approve, pay, settle_up, tender_all
from workflows.engine.book.deadlines import of_clients


def keyed(office):
    sheets = office.key()
    office.export()
    return sorted((sheet["sender"], sheet["receiver"], sheet["quantity"]) for sheet in sheets)


def test_only_the_net_goes_upstream_on_the_sellers_day_and_before_any_money(member):
    desk = (office := member(S=-5, B=2)).desk
    assert desk.needs()["tender"]["due"] == "2026-01-28T14:00:00-05:00"
    assert (
        desk.needs()["payment"]["text"]
        == "Payment is due from B ($60,000.00). Import it once it has arrived."
    )
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    assert desk("transfer sheet")["sheets"][0]["due"] == "Thu 2026-01-29 14:00 EST"
    assert (keyed(office), keyed(office)) == ([("S", "H1", 5000)], [("H1", "K1", 3000)])
    assert "payout" not in desk.needs()
    settle_up(desk.at(LAST_DAY), "in")
    office.finish()


def test_upstream_is_paid_without_waiting_and_is_asked_for_no_tender(member):
    desk = (office := member(S=-2, B=5)).desk
    assert [tender["party"] for tender in desk("tender propose --all")["tenders"]] == ["S"]
    desk("tender confirm --all --yes", by="checker")
    assert desk.states()["CLEARING"] == "awaiting_units" and "tender" not in desk.needs()
    assert (
        "B has not paid yet. If you send this wire now, you advance $90,000.00"
        in desk.needs()["pay_upstream"]["text"]
    )
    assert pay(desk.at(LAST_DAY), "CLEARING", "90000", "out", symbol="CB6")["notes"] == []
    settle_up(desk, "in")
    office.move("K1", "H1", 3000, 2026)
    office.finish()


def test_what_a_defaulting_client_does_not_take_stays_with_the_member(member):
    desk = (office := member(held=(), B=2)).desk
    pay(desk.at(LAST_DAY), "CLEARING", "60000", "out", symbol="CB6")
    office.move("K1", "H1", 2000)
    desk.at(CUT_OFF)
    office.export()
    assert (office.offered(), desk.states()) == ([], {"B": "failed", "CLEARING": "settled"})
    assert [expiry["state"] for expiry in desk("status")["expiries"]] == ["closed"]


def test_upstream_is_served_first_and_the_member_answers_for_the_rest(member):
    desk = (office := member(held=[("S", 2025, 2000)], S=-5, B=2)).desk
    tender_all(desk)
    pay(desk.at(LAST_DAY), "B", "60000", symbol="CB6")
    assert (keyed(office), keyed(office)) == ([("S", "H1", 2000)], [("H1", "K1", 2000)])
    desk.at(CUT_OFF)
    office.export()
    assert [desk.obligation(party)["fault"] for party in ("S", "B", "CLEARING")] == [
        "seller",
        "seller",
        "house",
    ]


def test_a_short_client_is_covered_at_once_and_is_paid_only_for_its_own(member):
    desk = (office := member(held=[("S", 2025, 2000), ("H1", 2024, 9000)], S=-5, B=2)).desk
    need = desk.needs()["cover"]
    assert (
        "Cover 3 lots (3,000 units)" in need["text"]
        and "needs 1 lot of that cover to deliver in full to CLEARING" in need["text"]
    )
    desk(need["command"].removeprefix("delivery "))
    tender_all(desk)
    assert "cover" not in desk.needs()
    desk.at(FIRST_DAY)
    office.collect()
    office.finish()
    row = desk.obligation("S")
    assert (row["delivered_quantity"], row["covered_quantity"], row["paid"]) == (2000, 3000, "60000.00")
    assert desk("status")["expiries"][0]["money_held"] == "0.00"


def test_cover_that_is_withdrawn_is_the_clients_to_deliver_again(member):
    desk = member(held=[("S", 2025, 9000), ("H1", 2024, 9000)], S=-2).desk
    assert desk("tender propose --all --cover")["tenders"] == []
    desk("tender propose S --cover")
    desk("tender confirm --all --yes", by="checker")
    desk("tender withdraw T1")
    assert desk.states() == {"CLEARING": "invoiced", "S": "awaiting_tender"}
    assert desk("tender propose --all")["tenders"][0]["quantity"] == 2000 and desk("audit verify")["ok"]


def test_cover_never_goes_back_to_the_client_and_is_not_rolled(member):
    desk = (office := member(held=[("S", 2027, 1), ("H1", 2024, 9000)], S=-2, B=2)).desk
    desk("tender propose --all --cover")
    desk("tender confirm --all --yes", by="checker")
    desk.at(FIRST_DAY)("run")
    approve(desk, desk("decision roll CB6 2026-01 --rate-percent 1 --reason down"))
    assert office.offered() == []
    assert {row["party"]: row["lots"] for row in desk("positions")} == {"B": 2, "S": -2}


@pytest.mark.parametrize("omnibus", ["OMNI", "H1"])
def test_thirty_clients_share_an_omnibus_account(member, omnibus):
    lots = {f"S{n}": -1 - n % 2 for n in range(18)} | {f"B{n}": 1 for n in range(12)}
    office = member(held=[(omnibus, 2025, 27_000)], accounts=dict.fromkeys(lots, omnibus), **lots)
    tender_all(office.desk)
    office.desk.at(FIRST_DAY)
    office.collect().finish()
    assert sum(row["quantity"] for row in office.record if row["to"] == "K1") == 15_000


def test_the_released_setting_means_a_member_and_the_lead_is_a_setting(office):
    office.desk.configure('manual = true\nclearing_house = "CLEARING"\nlead_hours = 24')
    office.desk("import accounts", "party,registry,account\nCLEARING,mts,K1")
    desk = office.open(("S", "CB6", -2)).desk
    assert "pay 24 hours earlier" in desk.says("calendar CB6 2026-01")
    tender_all(desk)
    assert keyed(office) == [("S", "HOUSE", 2000)] and office.offered() == []
    desk.at(FIRST_DAY)
    assert keyed(office) == [("HOUSE", "K1", 2000)]


def test_the_lead_skips_a_weekend():
    contract = Rulebook.standard().contract("CB6", Month(2026, 3))
    assert f"{contract.timetable.collection_closes:%a}" == "Mon"
    found = of_clients(contract.timetable, contract.calendar, 24).collection_closes
    assert found == datetime(2026, 3, 27, 16, tzinfo=NEW_YORK)


def test_upstream_gets_a_notice_with_what_the_disclosure_form_asks(member):
    desk = member(held=(), B=2).desk
    assert "leaves these blank: Account name, CITSS entity" in desk("paperwork")["notes"][0]
    desk(
        "import accounts",
        "party,registry,account,account name,entity code,representative\nHOUSE,mts,H1,General,CA0001,The PAR",
    )
    found = desk("paperwork --party CLEARING")
    page = Path(found["papers"][0]["file"]).read_text(encoding="utf-8")
    wanted = (
        "intention to take delivery",
        "MEMBER",
        "2 lots",
        "2,000 units",
        "General",
        "H1",
        "CA0001",
        "The PAR",
    )
    assert [text for text in wanted if text not in page] == found["notes"] == []
    assert "Invoice" not in page and "Account sale" not in page and desk("audit verify")["ok"]


def test_cover_leaves_alone_what_clients_hold_in_the_members_account(member):
    desk = member(held=[("H1", 2025, 6000), ("BOB", 2025, 1000)], accounts={"ANN": "H1"}, ANN=-5, BOB=-5).desk
    found = desk("tender propose --all --cover")
    assert ([it["quantity"] for it in found["tenders"]], found["shortages"][0]["lots"]) == ([1000], 3)
    assert {it["party"]: it["quantity"] for it in desk("tender propose --all")["tenders"]} == {
        "ANN": 5000,
        "BOB": 1000,
    }


def test_no_client_is_called_late_on_what_a_restore_may_have_forgotten(member):
    desk = member(held=[("S", 2025, 9000)], S=-2).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    backup = desk("backup")["file"]
    assert "overdue" in desk.at("2026-01-29 15:00").needs()
    desk.variables["DELIVERY_DATABASE_URL"] = f"sqlite:///{desk.home}/restored.db"
    desk(f"restore {backup}")
    assert "overdue" not in desk.needs()


def test_a_client_that_tenders_and_does_not_deliver_leads_to_cover(member):
    desk = (office := member(held=[("S", 2025, 9000), ("H1", 2024, 9000)], S=-2)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    assert "overdue" not in desk.needs()
    office.reports(desk.at("2026-01-29 15:00").needs()["overdue"]["command"].removeprefix("delivery "))
    assert "must first be withdrawn" in desk("tender propose S --cover")["notes"][0]
    for kind in "overdue", "cover":
        desk(desk.needs()[kind]["command"].removeprefix("delivery "))
    desk("tender confirm --all --yes", by="checker")
    assert keyed(office) == [("H1", "K1", 2000)]
    page = Path(desk("paperwork --party S")["papers"][0]["file"]).read_text(encoding="utf-8")
    assert "units that we deliver in your place" in page and "not yet delivered" not in page


@pytest.mark.parametrize("confirmed", [False, True])
def test_upstream_is_not_held_to_a_tender_that_it_made(member, confirmed):
    desk = (office := member(held=(), B=2)).desk
    desk("import accounts --reason theirs", "party,registry,account,operated\nCLEARING,mts,K1,no")
    office.second()
    desk("tender submit", "party,symbol,month,program,vintage,quantity\nCLEARING,CB6,2026-01,CCA,2025,2000")
    if confirmed:
        desk("tender confirm --all --yes", by="checker")
    assert "confirm" not in desk.needs()
    settle_up(desk.at(LAST_DAY), "in")
    office.move("K1", "H1", 2000, 2024)
    office.export()
    office.finish()


def test_a_member_is_advised_to_propose_only_where_a_proposal_would_find_units(member):
    desk = member(S=-2, CEDAR=-2).desk
    assert desk.needs()["tender"]["command"] == "delivery tender propose --all"
    (note,) = desk("tender propose --all")["notes"]
    assert "cannot see the holdings of CEDAR" in note and "short" not in note
    assert desk.needs()["tender"]["command"] == "delivery tender submit FILE"


def test_units_that_are_owed_onward_point_to_the_step_that_collects_them(member):
    office = member(S=-3, B=1).tender(("S", "CB6", 2025, 3000))
    settle_up(office.desk.at(LAST_DAY), "in")
    needs = office.desk.needs()
    assert {needs[kind]["command"] for kind in ("allocation", "deliver_upstream")} == {
        "delivery transfer sheet"
    }


def test_a_pending_stray_that_newer_holdings_show_is_not_used_as_cover(member):
    desk = (office := member(held=[("S", 2027, 1)], S=-1, B=1)).desk
    office.move("X9", "H1", 1000, status="Pending")
    office.imports()
    desk.at("2026-01-29 10:00")
    office.holdings(("H1", 2025, 1000))
    assert desk("tender propose S --cover")["tenders"] == []
