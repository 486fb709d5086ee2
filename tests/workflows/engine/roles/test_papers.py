"""What a firm's and a member's papers and sheets say."""

import pytest

from tests.workflows.papers import papers
from tests.workflows.scenes import FIRST_DAY, LAST_DAY, pay, tender_all


def test_a_firm_that_has_delivered_confirms_it_and_promises_nothing(firm):
    desk = (office := firm(CB6=-2)).desk
    tender_all(desk)
    (notice,) = papers(desk, "BROKER")
    assert "We will deliver 2 lots" in notice
    desk.at(FIRST_DAY)
    office.key()
    desk.at(LAST_DAY)
    office.export()
    assert "Still due from you: $60,000.00" in papers(desk, "BROKER")[0]
    pay(desk, "BROKER", "60000", symbol="CB6")
    (confirmation,) = papers(desk, "BROKER")
    assert (
        "Delivery confirmation" in confirmation and "We have delivered 2,000 of 2,000 units" in confirmation
    )
    assert "F1 to K1 Registry's reference 7001 Registry's date 2026-01-29" in confirmation
    assert "We will" not in confirmation and "due" not in confirmation


def test_a_firm_that_buys_confirms_what_has_come_so_far(firm):
    desk = (office := firm(held=(), CB6=2)).desk
    pay(desk.at(LAST_DAY), "BROKER", "60000", "out", symbol="CB6")
    office.move("K1", "F1", 1000)
    office.export()
    notice, confirmation = papers(desk, "BROKER")
    assert "Please transfer the units to our account by Fri 2026-01-30 16:00 EST" in notice
    assert "We will take delivery" in notice and "Partial delivery confirmation" in confirmation
    office.move("K1", "F1", 1000)
    desk.at("2026-02-02 09:00")
    office.export()
    (confirmation,) = papers(desk, "BROKER")
    assert "You have delivered 2,000 of 2,000 units to us" in confirmation
    assert confirmation.count("Registry's date 2026-01-30") == 2
    assert desk("paperwork")["notes"] == []


@pytest.mark.parametrize("name, us", [('name = "MEMBER"', "MEMBER"), ("", "our own account")])
def test_a_members_sheets_and_papers_never_speak_of_the_house(member, name, us):
    desk = (office := member(S=-2)).desk
    desk.configure(f'manual = true\nrole = "member"\nthrough = "CLEARING"\n{name}')
    tender_all(desk)
    desk.at(FIRST_DAY)
    for purpose in f"From S to {us}, for", f"From {us} to CLEARING, for":
        desk("run")
        said = desk.says("transfer sheet --output sheets.html") + desk.says("transfer sheet")
        printed = (desk.home / "sheets.html").read_text(encoding="utf-8")
        assert purpose in said and purpose in printed
        assert "house" not in " ".join([said, printed, *papers(desk, "S"), *papers(desk, "CLEARING")]).lower()
        office.key()
        office.export()


def test_cover_that_is_refused_is_not_on_the_clients_papers(member):
    desk = member(S=-2).desk
    desk(
        "tender submit --cover",
        "party,symbol,month,program,vintage,quantity\nS,CB6,2026-01,CCA,2030,2000",
        exits=1,
    )
    assert len(papers(desk, "S")) == 1


def test_only_a_client_that_sells_gets_a_workbook(member):
    desk = member(S=-2, B=5).desk  # so the clearing house sells too
    assert [workbook["party"] for workbook in desk("paperwork")["workbooks"]] == ["S"]


def test_a_firm_gets_no_workbook(firm):
    assert firm(CB6=-2).desk("paperwork")["workbooks"] == []
