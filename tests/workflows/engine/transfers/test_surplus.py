"""Corrections can leave the house with more of a seller's units than it sold."""

import pytest

from tests.workflows.engine.tenders.test_offsets import EXTENDED, INVALIDATED, SAFE, publish
from tests.workflows.scenes import FIRST_DAY, LAST_DAY, NOTICE_DAY, open_expiry, rows, settle_up

TENDER = "party,symbol,month,program,vintage,issuance_id,quantity"
EXPORT = "id,date,from,to,status,program,vintage,issuance_id,quantity"


def tender(desk, vintage, issuance):
    desk("tender submit", rows(TENDER, ("S", "CCO", "2026-01", "CCO", vintage, issuance, 1000)))
    desk("tender confirm --all --yes", by="checker")


@pytest.mark.parametrize("came", [173, 999])
def test_a_seller_gets_back_what_is_over_its_position(office, came):
    """A lot is reported in and back, and is replaced. Only part of it had come, and none went back."""
    desk = office.open(("S", "CCO", -1), ("B", "CCO", 1), held=0).desk

    publish(desk, "2026-01-14", SAFE)
    held = ("S", "CCO", 2018, "TEST0001-A", 1000), ("S", "CCO", 2019, "TEST0002-A", 1000)
    desk("import holdings mts --as-of now", rows("account,program,vintage,issuance_id,quantity", *held))
    tender(desk, 2018, "TEST0001-A")
    desk.at(FIRST_DAY)("run")
    office.reports("transfer record X1 --reference 7001")
    publish(desk, "2026-01-28", EXTENDED)
    desk("run")
    office.reports("transfer record X2 --reference 7009")
    tender(desk, 2019, "TEST0002-A")
    desk("run")
    office.reports("transfer record X3 --reference 7002")
    moved = [(7001, 2018, "TEST0001-A", came), (7002, 2019, "TEST0002-A", 1000)]
    lines = [(n, desk.now.date(), "S", "HOUSE", "Completed", "CCO", *rest) for n, *rest in moved]
    desk("import transactions mts --as-of now", rows(EXPORT, *lines))
    office.second()
    desk("run")
    transfers = desk("transfer list")["transfers"]
    (back,) = (it for it in transfers if it["id"] in office.offered())
    assert [(it["issuance_id"], it["quantity"]) for it in back["blocks"]] == [("TEST0001-A", came)]
    assert (back["receiver"], office.delivered("S")) == ("S", 1000)
    assert desk("audit verify")["ok"]


def test_a_replacement_for_units_that_were_delivered_after_all_reaches_no_other_buyer(desk):
    open_expiry(desk, {"S": -1, "B": 1, "T": -1, "C": 1}, "CCO", "mts")
    publish(desk, "2026-01-14", SAFE)
    held = ("S", "CCO", 2018, "TEST0001-A", 1000), ("S", "CCO", 2019, "TEST0002-A", 1000)
    desk("mock load mts", rows("account,program,vintage,issuance_id,quantity", *held))
    backup = desk.at(NOTICE_DAY)("backup")["file"]
    tender(desk, 2018, "TEST0001-A")
    desk.at(FIRST_DAY)("run")
    settle_up(desk, "in")
    desk("mock set mts recording_seconds=3600")
    desk.at(LAST_DAY)("run")
    desk("mock set mts recording_seconds=0")
    desk.variables["DELIVERY_DATABASE_URL"] = f"sqlite:///{desk.home}/restored.db"
    desk(f"restore {backup}")
    desk("import accounts --reason 'it sends for itself'", "party,registry,account,operated\nS,mts,S,no")
    desk("approval confirm --all --yes", by="checker")
    settle_up(desk, "in")
    publish(desk, "2026-01-28", INVALIDATED)
    desk("run")
    tender(desk, 2019, "TEST0002-A")
    desk(
        "mock send mts --sender S --receiver HOUSE", rows("program,vintage,issuance_id,quantity", held[1][1:])
    )
    desk("mock accept mts HOUSE")
    desk("run")
    desk.at("2026-01-30 11:00")("run")
    onward = [
        it
        for it in desk("transfer list")["transfers"]
        if it["leg"] != "collect" and it["state"] != "cancelled"
    ]
    assert [(it["receiver"], it["blocks"][0]["issuance_id"]) for it in onward] == [
        ("B", "TEST0001-A"),
        ("S", "TEST0002-A"),
    ]
