"""Beside a tender, a page offers only the step that will work."""

import pytest

from tests.workflows.engine.roles.steps import firm_in, tender
from tests.workflows.live import Office
from tests.workflows.scenes import FIRST_DAY
from tests.workflows.serve.support import served, words


@pytest.fixture(params=["house", "firm"])
def sheet_out(request, tmp_path, new_desk):
    """An office where the sheet of T1 is out, with the sheet's id."""
    if request.param == "house":
        return Office(new_desk(tmp_path, "init --sandbox --manual", None)).open().tender(), "X1"
    office = Office(firm_in(tmp_path, "CB6", -2, "mts"))
    office.holdings(("F1", 2025, 9000))
    office.desk.at(FIRST_DAY)("run")
    tender(office.desk, 2000)
    office.desk("run")
    return office, "X2"


def pages(server):
    (expiry,) = server.desk("status")["expiries"]
    seller = next(row["id"] for row in expiry["obligations"] if row["side"] == "seller")
    return [server.http().get(path) for path in ("/tenders", f"/obligations/{seller}")]


def test_a_sheet_that_is_out_is_reported_as_not_keyed_and_then_its_tender_is_withdrawn(sheet_out):
    office, sheet = sheet_out
    desk = office.desk
    advised = desk("tender withdraw T1", exits=1)["steps"][0]["command"]
    assert advised == f"delivery transfer record {sheet} --not-keyed"
    with served(desk) as server:
        for page in pages(server):
            assert f"To withdraw, first report {sheet} as not keyed" in words(page)
            assert f"/do/transfer/record?id={sheet}&amp;not_keyed=yes" in page.text
            assert "/do/tender/withdraw" not in page.text
        office.reports(advised.removeprefix("delivery "))
        desk("run")
        assert all("/do/tender/withdraw?id=T1" in page.text for page in pages(server))
    assert desk("tender withdraw T1")["state"] == "withdrawn"


def test_nothing_is_offered_once_the_sheet_is_keyed(sheet_out):
    office, sheet = sheet_out
    office.desk(f"transfer keyed {sheet}")
    with served(office.desk) as server:
        assert not any("withdraw" in words(page).lower() for page in pages(server))
