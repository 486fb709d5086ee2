"""A firm with several brokers: one inventory, and nothing netted across them."""

from pathlib import Path

import pytest

from tests.workflows.live import Office
from tests.workflows.reports.test_pack import traced, unpacked
from tests.workflows.scenes import CUT_OFF, FIRST_DAY, LAST_DAY, NOTICE_DAY, OPENED, approve, rows, tender_all

PRICES = "symbol,month,settlement_price\nCB5,2026-01,30.00\nCB6,2026-01,30.00"
TENDER = "tender submit --symbol CB6 --month 2026-01"


def positions(*held):
    return rows("broker,symbol,lots,month", *((*each, "2026-01") for each in held))


@pytest.fixture
def office(tmp_path, database_url, new_desk):
    desk = new_desk(
        tmp_path, "init --sandbox --manual --as firm --name ACME --through K --through L", database_url
    )
    desk("import accounts", "party,registry,account\nACME,mts,F1\nK,mts,K1\nL,mts,L1")
    desk("import prices", PRICES)
    return Office(desk)


def open_with(office, *held, units=((2025, 9000),)):
    desk = office.desk
    desk("import positions", positions(*held))
    office.holdings(*(("F1", *each) for each in units))
    desk.at(OPENED)("run")
    return desk.at(NOTICE_DAY)


def obligations(desk, key="lots"):
    expiries = desk("status")["expiries"]
    return {
        (row["broker"], it["symbol"], row["side"]): row[key] for it in expiries for row in it["obligations"]
    }


def wires(desk, *each):
    lines = [(f"W{party}{way}", party, "CB6", "2026-01", way, amount) for party, way, amount in each]
    desk("import payments", rows("reference,party,symbol,month,direction,amount", *lines))


def test_a_long_at_one_broker_is_not_netted_against_a_short_at_another(office):
    desk = open_with(office, ("K", "CB6", 200), ("L", "CB6", -4))
    assert obligations(desk) == {("K", "CB6", "buyer"): 200, ("L", "CB6", "seller"): 4}
    assert [(it["broker"], it["lots"]) for it in desk("positions")] == [("K", 200), ("L", -4)]
    assert [desk(f"payment account {it}")["balance"] for it in "KL"] == ["-6000000.00", "120000.00"]
    assert [row["broker"] for row in desk("status --party L")["expiries"][0]["obligations"]] == ["L"]
    tender_all(desk)
    desk.at(FIRST_DAY)
    assert [(it["receiver"], it["quantity"]) for it in office.key()] == [("L1", 4000)]
    office.export()
    desk.at(LAST_DAY)
    office.move("K1", "F1", 200_000)
    wires(desk, ("K", "out", 6_000_000), ("L", "in", 120_000))
    office.export()
    office.finish()


def test_two_brokers_are_never_tendered_the_same_units(office):
    desk = open_with(office, ("K", "CB6", -9), ("L", "CB6", -6))
    proposed = desk("tender propose")
    assert sum(tender["quantity"] for tender in proposed["tenders"]) == 9000
    assert sum(shortage["lots"] for shortage in proposed["shortages"]) == 6
    (refused,) = desk(f"{TENDER} --broker L", "program,vintage,quantity\nCCA,2025,1000", exits=1)["tenders"]
    assert "already_tendered" in refused["reasons"]


def test_tenders_for_all_brokers_are_solved_together(office):
    desk = open_with(office, ("K", "CB6", -4), ("L", "CB5", -6), units=[(2025, 6000), (2026, 4000)])
    tenders = desk("tender propose")["tenders"]
    assert {it["broker"]: it["blocks"][0]["vintage"] for it in tenders} == {"K": 2026, "L": 2025}


def test_each_broker_has_a_notice_of_its_own_units(office):
    desk = open_with(office, ("K", "CB6", -4), ("L", "CB6", -3))
    tender_all(desk)
    pages = {it["party"]: Path(it["file"]).read_text(encoding="utf-8") for it in desk("paperwork")["papers"]}
    assert "4,000" in pages["K"] and "3,000" not in pages["K"] and "L1" not in pages["K"]
    assert "3,000" in pages["L"] and "4,000" not in pages["L"] and "K1" not in pages["L"]


def test_a_tender_must_name_its_broker_only_if_there_is_a_choice(office):
    desk = open_with(office, ("K", "CB6", -1), ("L", "CB6", -1), ("L", "CB5", -1))
    units = "program,vintage,quantity\nCCA,2025,1000"
    said = desk.says(TENDER, units, exits=1)
    assert "short CB6 2026-01 at K and at L" in said and "--broker" in said
    assert desk(f"{TENDER} --broker l", units)["tenders"][0]["broker"] == "L"
    assert desk(TENDER.replace("CB6", "CB5"), units)["tenders"][0]["broker"] == "L"


def test_an_early_tender_keeps_its_broker(office):
    desk = office.desk
    desk(TENDER, "broker,program,vintage,quantity\nL,CCA,2025,1000", exits=1)  # there are no positions yet
    desk("import positions", positions(("K", "CB6", -1), ("L", "CB6", -1)))
    desk(TENDER, "broker,program,vintage,quantity\nL,CCA,2025,1000")
    open_with(office, ("K", "CB6", -1), ("L", "CB6", -1))
    assert obligations(desk, "state") == {
        ("K", "CB6", "seller"): "awaiting_tender",
        ("L", "CB6", "seller"): "tendered",
    }


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("symbol,month,lots\nCB6,2026-01,4", "does not say whether its rows are at K or L"),
        (positions(("", "CB6", 4)), "is blank: give K or L"),
        (positions(("M", "CB6", 4)), "'M' is not K or L"),
    ],
)
def test_positions_must_name_a_known_broker(office, file, cause):
    assert cause in office.desk.says("import positions", file, exits=2)


def test_one_brokers_file_leaves_the_others_positions(office):
    desk = office.desk
    for broker, lots in ("K", 5), ("L", 5), ("K", -2):
        desk(f"import positions --broker {broker}", f"symbol,month,lots\nCB6,2026-01,{lots}")
    assert [(it["broker"], it["lots"]) for it in desk("positions")] == [("K", -2), ("L", 5)]


def test_a_desk_with_one_broker_refuses_a_file_of_two(firm):
    desk = firm(CB6=-4).desk
    file = "broker,symbol,month,lots\nBROKER,CB6,2026-02,200\nOTHER,CB6,2026-02,-40"
    assert "never netted across brokers" in desk.says("import positions", file, exits=2)
    notes = desk("import positions", "broker,symbol,month,lots\nBroker LLC,CB6,2026-02,200")["notes"]
    assert "The broker 'Broker LLC' is taken to be BROKER." in notes


def test_one_broker_that_does_not_deliver_fails_only_its_own_deal(office):
    desk = open_with(office, ("K", "CB6", 2), ("L", "CB6", 2)).at(LAST_DAY)
    wires(desk, ("K", "out", 60_000), ("L", "out", 60_000))
    office.move("L1", "F1", 2000)
    desk.at(CUT_OFF)
    office.export()
    assert obligations(desk, "state") == {("K", "CB6", "buyer"): "failed", ("L", "CB6", "buyer"): "settled"}
    assert [desk(f"payment account {it}")["balance"] for it in "KL"] == ["60000.00", "0.00"]


def test_a_correction_restates_only_the_brokers_that_it_names(office):
    desk = open_with(office, ("K", "CB6", -4), ("L", "CB6", 3))
    approve(desk, desk("correct positions --reason late", positions(("L", "CB6", -1))))
    assert obligations(desk) == {("K", "CB6", "seller"): 4, ("L", "CB6", "seller"): 1}
    assert "--reason REASON --broker L" in desk.says("correct closed-out CB6 2026-01 --reason flat", exits=2)
    approve(desk, desk("correct closed-out CB6 2026-01 --broker K --reason flat"))
    assert obligations(desk) == {("L", "CB6", "seller"): 1}
    assert desk("audit verify")["ok"]


def test_a_broker_is_added_in_mid_delivery(firm):
    desk = (office := firm(CB6=-4)).desk
    tender_all(desk)
    assert "first added to `through`" in desk.says(
        "import accounts", "party,registry,account\nL,mts,L1", exits=2
    )
    settings = desk.home / "delivery.toml"
    text = settings.read_text(encoding="utf-8").replace('through = "BROKER"', 'through = ["BROKER", "L"]')
    settings.write_text(text, encoding="utf-8")
    desk("import accounts", "party,registry,account\nL,mts,L1")
    approve(desk, desk("correct positions --reason 'a new broker'", positions(("L", "CB6", -2))))
    tender_all(desk)
    desk.at(FIRST_DAY)
    assert sorted((it["receiver"], it["quantity"]) for it in office.key()) == [("K1", 4000), ("L1", 2000)]


def test_an_import_names_the_broker_that_has_no_positions_yet(office):
    (note,) = office.desk("import positions", positions(("K", "CB6", 1)))["notes"]
    assert note.startswith("The desk has no 2026-01 positions at L.")


def test_a_roll_is_not_carried_again_to_a_broker_whose_file_has_come(office):
    desk = office.desk
    desk("import accounts", "party,registry,account\nACME,coats,F1\nK,coats,K1\nL,coats,L1")
    desk("import prices", "symbol,month,settlement_price,treasury_rate_percent\nRJ6,2026-01,30.00,4")
    open_with(office, ("K", "RJ6", 5), ("L", "RJ6", -3))
    office.reports("decision roll RJ6 2026-01 --reason ordered")
    desk("run")
    desk("import positions", "broker,symbol,month,lots\nK,RJ6,2027-01,5")
    office.reports("correct price RJ6 2026-01 --price 31 --reason wrong")
    assert [(it["broker"], it["lots"]) for it in desk("positions")] == [("K", 5), ("L", -3)]


def test_options_are_exercised_at_the_broker_that_carries_them(office):
    desk = office.desk.at("2026-01-15 10:00")
    desk("import accounts", "party,registry,account\nACME,coats,F1\nK,coats,K1\nL,coats,L1")
    series = "RJ6,2026-01,call,20"
    desk("import positions", f"broker,symbol,month,option,strike,lots\nK,{series},3\nL,{series},2")
    desk("import instructions --broker L", f"symbol,month,option,strike,action,lots\n{series},abandon,1")
    desk.at("2026-01-16 10:00")("import prices", "symbol,month,option_settlement_price\nRJ6,2026-01,25")
    desk("run")
    assert [(it["broker"], it["lots"]) for it in desk("positions")] == [("K", 3), ("L", 1)]


def test_a_renamed_broker_keeps_its_positions_and_their_file(office):
    desk = open_with(office, ("K", "CB6", -4), ("L", "CB6", 3))
    settings = desk.home / "delivery.toml"
    settings.write_text(settings.read_text(encoding="utf-8").replace('"L"', '"LARCH"'), encoding="utf-8")
    office.reports("correct party L LARCH --reason renamed")
    assert obligations(desk) == {("K", "CB6", "seller"): 4, ("LARCH", "CB6", "buyer"): 3}
    assert "stale_positions" not in desk.needs() and desk("audit verify")["ok"]


def test_a_pack_traces_each_broker_to_its_own_file_and_tells_of_corrections_and_strays(office):
    desk = office.desk
    for broker, lots in ("K", -4), ("L", 3):
        path = desk.save(f"symbol,month,lots\nCB6,2026-01,{lots}", f"{broker}.csv")
        desk(f"import positions --broker {broker} {path}")
    desk.at(NOTICE_DAY)("run")
    office.reports("correct price CB6 2026-01 --price 31 --reason wrong")
    office.move("F1", "L1", 700)
    office.imports()
    files, ids = unpacked(desk), obligations(desk, "id")
    at_k, at_l = (traced(files, ids[key]) for key in sorted(ids))
    assert "K.csv" in at_k and "L.csv" not in at_k and "L.csv" in at_l and "K.csv" not in at_l
    assert "Correction" in at_k and "from F1 to L1" in traced(files, "movements")
    assert desk("audit verify --pack pack.zip")["ok"]


def test_tables_name_the_brokers_if_there_are_several(office):
    desk = open_with(office, ("K", "CB6", -4), ("L", "CB6", 3))
    assert all("ACME at L" in desk.says(command) for command in ("positions", "status", "readiness"))


def test_the_tables_of_a_firm_with_one_broker_keep_their_columns(firm):
    desk = firm(CB6=-4).desk
    desk("tender propose")
    assert all("ACME at" not in desk.says(it) for it in ("positions", "status", "readiness", "tender list"))
