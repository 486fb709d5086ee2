"""What accounts hold, on a desk that knows only their exports."""

import pytest

from delivery.blocks import Block, Kind
from tests.workflows.scenes import pay
from workflows.store.export_tables import Snapshot


def free_lots(office):
    office.desk("import positions", "party,symbol,month,lots\nS,CB6,2026-02,-20\nB,CB6,2026-02,20")
    return office.desk("readiness --month 2026-02 --party S")["parties"][0]["eligible_lots"]


def test_holdings_exported_a_program_at_a_time_do_not_erase_each_other(office):
    said = office.open().holdings(("S", 2019, 50), program="CCO")
    assert "earlier CCA holdings of S stand" in said["notes"][0]
    assert office.desk("tender propose --all")["tenders"][0]["quantity"] == 2000


def test_a_program_can_be_said_to_be_gone(office):
    office.open().desk(
        "import holdings mts --as-of now --program CCA", "account,program,vintage,quantity\nS,CCO,2019,50"
    )
    assert free_lots(office) == 0


@pytest.mark.parametrize("exported", [7000, 9000], ids=["after it moved", "before it moved"])
def test_a_transfer_counts_once_whichever_side_of_the_export_it_fell(office, exported):
    desk = office.open().tender().desk
    for minute in "00", "10", "20", "30":
        desk.at(f"2026-01-29 12:{minute}")
        office.holdings(("S", 2025, exported))
    assert free_lots(office) == 7
    desk.at("2026-01-29 13:00")
    office.reports("transfer record X1 --reference 7001")
    assert free_lots(office) == 7
    later = "account,program,vintage,quantity\nS,CCA,2025,7000\nHOUSE,CCA,2025,2000"
    assert desk("reconcile mts", later)["breaks"] == []


def test_a_transactions_export_dates_a_transfer_that_was_entered_late(office):
    office.open().tender().key()
    office.desk.at("2026-01-30 08:00")
    office.holdings(("S", 2025, 12_000))  # it has bought more since, so the totals alone say nothing
    office.desk.at("2026-01-30 09:00")
    office.export()
    assert free_lots(office) == 12


def test_no_sheet_is_withheld_on_a_guess_about_the_day_of_a_holdings_file(office):
    desk = office.open(("S", "CB6", -1), ("T", "CB6", -1), ("B", "CB6", 1), ("C", "CB6", 1)).tender().desk
    office.move("S", "HOUSE", 1000)
    office.export()
    desk.at("2026-01-30 09:30")
    pay(desk, "B", 30_000, symbol="CB6")
    desk("run")
    desk.at("2026-01-30 10:00")
    office.holdings(("HOUSE", 2025, 1000))
    desk.at("2026-01-30 15:00")
    assert [sheet["sender"] for sheet in office.key()] == ["T", "HOUSE"]
    office.export()
    pay(desk.at("2026-02-02 09:00"), "C", 30_000, symbol="CB6")
    assert [sheet["receiver"] for sheet in office.key()] == ["C"]


@pytest.mark.parametrize(
    "command", ["import holdings mts", "import transactions mts", "import files", "reconcile mts"]
)
def test_a_program_that_the_registry_does_not_hold_is_refused(office, command):
    export = "account,vintage,quantity\nS,2025,500"
    if "transactions" in command:
        export = "id,date,from,to,vintage,quantity\n7001,2026-01-28,S,ELSEWHERE,2025,500"
    refusal = office.open().desk(f"{command} --as-of now --program RGGI", export, exits=2)
    assert "CITSS does not hold a program called RGGI" in refusal["error"] and "CCA, CCO" in refusal["advice"]


def test_certificates_are_held_in_each_registry_that_a_contract_delivers_them_in(office):
    office.desk("import accounts", "party,registry,account\nHOUSE,gats,G1")
    export = "account,generated,quantity\nG1,2025-03,500"
    assert office.desk("import holdings gats --as-of now --program rec", export)["stored"] == 1


def test_an_export_skips_another_registrys_program_and_empties_any_that_was_stored(office):
    desk = office.open().desk
    with desk.opened() as seat, seat.write() as ledger:
        stray = (Block(Kind("RGGI", 2025), 500),)
        ledger.put(Snapshot(registry_name="mts", account="S", program="RGGI", as_of=ledger.now, blocks=stray))
    export = "account,program,vintage,quantity\nS,CCA,2025,9000\nS,RGGI,2025,700"
    said = desk.at("2026-01-28 11:00")("import holdings mts --as-of now", export)
    assert said["notes"] == ["Skipped 1 row of RGGI, which CITSS does not hold."]
    assert "RGGI" not in str(desk("tender propose --all --dry-run")["passed_over"])
