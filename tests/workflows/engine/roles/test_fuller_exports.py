"""An export names serials or a batch that the tender, or the holdings, did not."""

import pytest

from tests.workflows.engine.roles.steps import firm_in, sheets, tender
from tests.workflows.scenes import FIRST_DAY, tender_all


def test_units_have_gone_when_an_export_gives_them_serials_that_their_tender_did_not(firm):
    desk = (office := firm(held=[("F1", 2025, 9000)], CB6=-4)).desk
    tender(desk, 2000)
    desk.at(FIRST_DAY)("run")
    office.move("F1", "K1", 2000, serial=1)
    office.export()
    desk("run")
    assert sheets(desk) == {}
    assert "has gone to the registry" in desk.says("tender withdraw T1", exits=1)


def test_units_have_gone_when_an_export_gives_them_a_batch_that_their_tender_did_not(tmp_path):
    desk = firm_in(tmp_path, "CCS", -4, "car")
    desk("import holdings car --as-of now", "account,program,vintage,quantity\nF1,CRT,2012,9000")
    desk.at(FIRST_DAY)("run")
    desk("tender submit", "symbol,month,program,vintage,quantity\nCCS,2026-01,CRT,2012,2000")
    desk("tender confirm --all --yes", by="checker")
    desk("run")
    columns = "id,date,from,to,status,program,vintage,quantity,serial_start,batch"
    desk(
        "import transactions car --as-of now", f"{columns}\n7001,2026-01-29,F1,K1,Completed,CRT,2012,2000,1,7"
    )
    desk("approval confirm --all --yes", by="checker")
    desk("run")
    assert [(each["state"], each["quantity"]) for each in desk("transfer list --all")["transfers"]] == [
        ("recorded", 2000)
    ]


@pytest.mark.parametrize("serial", ["", 1])
@pytest.mark.parametrize("shown", [2000, 4000])
def test_a_transfer_is_taken_once_from_holdings_that_say_less_of_it(tmp_path, shown, serial):
    desk, held = firm_in(tmp_path, "CCS", -6, "car"), "account,program,vintage,quantity\nF1,CRT,2012,"
    half = "symbol,month,program,vintage,quantity\nCCS,2026-01,CRT,2012,2000"
    desk("import holdings car --as-of now", f"{held}4000")
    desk.at(FIRST_DAY)("run")
    desk("tender submit", half)
    desk("tender confirm --all --yes", by="checker")
    desk("run")
    desk.at("2026-01-29 12:00")("import holdings car --as-of now", f"{held}{shown}")
    columns = "id,date,from,to,status,program,vintage,quantity,batch,serial_start"
    moved = f"{columns}\n7001,2026-01-29,F1,K1,Completed,CRT,2012,2000,7,{serial}"
    desk.at("2026-01-29 12:05")("import transactions car --as-of now", moved)
    desk("approval confirm --all --yes", by="checker")
    assert desk("tender propose", exits=(0, 1))["tenders"][0]["quantity"] == 2000


def test_serials_that_only_the_onward_export_gives_are_no_break(member):
    desk = (office := member(held=[("S", 2025, 9000)], S=-2)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    office.key()
    office.export()
    office.move("H1", "K1", 2000, serial=1)
    office.export()
    assert not desk("reconcile mts", "account,program,vintage,quantity\nS,CCA,2025,7000\nH1,CCA,2024,0")[
        "breaks"
    ]
