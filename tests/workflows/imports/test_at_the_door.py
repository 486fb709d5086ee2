"""The common mistakes, stopped as a file comes in."""

from itertools import permutations

import pytest

from tests.workflows import scenes
from tests.workflows.scenes import CUT_OFF, LAST_DAY, OPENED

ACCOUNTS = "party,registry,account\nHOUSE,coats,H\nALDER,coats,A\nBIRCH,coats,B"
OPTIONS = "party,symbol,month,lots,option,strike\nBIRCH,RHA,2026-01,5,call,20\nALDER,RHA,2026-01,-5,call,20"
OPTION_PRICE = "symbol,month,option_settlement_price\nRGU,2026-01,22.00"


def futures(lots, symbol="RGU"):
    return f"party,symbol,month,lots\nBIRCH,{symbol},2026-01,{lots}\nALDER,{symbol},2026-01,{-lots}"


def price(amount, day=""):
    return f"symbol,month,settlement_price,trade_date\nRGU,2026-01,{amount},{day}"


def birch(desk):
    desk("run")
    return {row["party"]: row["lots"] for row in desk("positions")}["BIRCH"]


@pytest.fixture
def live(office):
    office.desk.at("2026-01-14 12:00")("import accounts", ACCOUNTS)
    return office.desk


def test_an_earlier_price_is_indicative_and_none_is_asked_for_before_it_can_exist(live):
    live("import positions", futures(2))
    assert "only indicative" in live("import prices", price("22.00"))["notes"][0]
    assert (live.needs(), live("status")["expiries"][0]["indicative_price"]) == ({}, "22.00")
    live.at(OPENED)("run")
    assert "$22.00 is from 2026-01-14" in live.needs()["missing_prices"]["text"]
    live("import prices", price("22.00", "2026-01-27") + "\nRGU,2026-01,21.00,2026-01-26")
    live("import prices", price("19.00", "2026-01-20"))
    live("run")
    assert live.obligation("BIRCH")["amount"] == "44000.00"


def test_an_undated_price_imported_the_morning_after_is_the_last_days(live):
    live("import positions", futures(2))
    live.at("2026-01-28 08:00")("import prices", price("23.00"))
    live("run")
    assert live.obligation("BIRCH")["amount"] == "46000.00"


def test_a_later_undated_price_does_not_replace_one_dated_the_last_day(live):
    live("import positions", futures(2))
    live.at("2026-01-28 08:00")("import prices", price("23.00", "2026-01-27"))
    assert "keeps it" in live("import prices", price("33.00"))["notes"][0]
    assert "now has $24.00" in live("import prices", price("24.00", "2026-01-27"))["notes"][0]


@pytest.mark.parametrize("day, cause", [("2026-02-05", "in the future"), ("2026-01-28", "last traded on")])
def test_a_trade_date_that_cannot_be_is_refused(live, day, cause):
    assert cause in live.at(LAST_DAY).says("import prices", price("23.00", day), exits=2)


@pytest.mark.parametrize("day, opens", [("", True), ("2026-01-14", False)])
def test_a_sandbox_with_mocks_opens_on_an_undated_early_price_with_a_warning(desk, day, opens):
    desk.at("2026-01-14 12:00")("import accounts", ACCOUNTS)
    desk("import positions", futures(2))
    desk("import prices", price("22.00", day))
    assert ("A live desk would wait" in " ".join(desk.at(OPENED)("run")["changes"])) == opens


def test_a_row_with_no_price_says_so(live):
    assert "No price is given for RGU 2026-01" in live("import prices", price("n/a"))["notes"][0]


def test_only_option_expiry_days_price_exercises(live):
    live("import positions", futures(1))
    live("import positions", OPTIONS)
    live("import prices", OPTION_PRICE)
    assert birch(live.at("2026-01-16 09:00")) == 1
    live("import prices", price("22.00", "2026-01-15"))
    assert birch(live) == 6


@pytest.mark.parametrize("running", [False, True])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_an_exercise_counts_once_in_any_order(live, order, running):
    files = ("positions", OPTIONS), ("prices", OPTION_PRICE), ("positions", futures(7))
    for kind, text in map(files.__getitem__, order):
        live.at("2026-01-27 17:00")(f"import {kind}", text)
        if running:
            live("run")
    assert birch(live) == 7


def test_options_that_a_futures_file_dropped_can_be_imported_again(live):
    live("import positions", OPTIONS)
    live.at("2026-01-15 18:00")("import prices", OPTION_PRICE)
    live("run")
    assert "import those options again" in " ".join(live("import positions", futures(2))["notes"])
    live("import positions", OPTIONS)
    assert birch(live) == 7
    live.at("2026-01-27 17:00")("import positions", futures(3))
    assert "--on-top" in live.says("import positions", OPTIONS, exits=1)
    live("import positions --on-top", OPTIONS)
    assert birch(live) == 8


@pytest.fixture
def exercised(live):
    live("import positions", futures(2)), live("import positions", OPTIONS)
    live.at("2026-01-15 18:00")("import prices", OPTION_PRICE)
    assert birch(live) == 7
    return live.at("2026-01-27 17:00")


def test_final_futures_that_agree_with_the_exercise_outlast_a_change_of_its_price(exercised):
    assert "again, with --on-top" in " ".join(exercised("import positions", futures(7))["notes"])
    exercised("import prices", OPTION_PRICE.replace("22.00", "19.00"))
    assert birch(exercised) == 7


def test_the_futures_file_from_before_the_exercise_says_that_it_counts_on_top(exercised):
    assert "still counts on top" in exercised("import positions", futures(2))["notes"][0]
    assert birch(exercised) == 7
    exercised("import positions", OPTIONS.replace(",5,", ",0,").replace(",-5,", ",0,"))
    assert birch(exercised) == 2


def test_a_file_names_the_contracts_that_it_leaves_out_and_a_stale_one_is_flagged_at_opening(live):
    live("import positions", futures(2))
    assert (
        "not in the file: RGU 2026-01" in live.at(OPENED)("import positions", futures(1, "RJ6"))["notes"][0]
    )
    live("import prices", price("22.00"))
    assert "were last imported for 2026-01-14, before trading ended" in live("run")["changes"][0]
    assert live.needs()["stale_positions"]["steps"][1]["command"] == "delivery import positions FILE"
    live("import positions", futures(2))
    assert "stale_positions" not in live.needs()


@pytest.mark.parametrize("name", ["Birch", "BI RCH"])
def test_a_name_that_differs_in_case_or_spacing_is_refused(live, name):
    assert "did you mean BIRCH?" in live.says(
        "import accounts", f"party,registry,account\n{name},coats,X", exits=2
    )
    assert "did you mean BIRCH?" in live.says("import positions", futures(2).replace("BIRCH", name), exits=2)


@pytest.mark.parametrize(
    "name, asked", [("BRICH", True), ("BIRSH", True), ("BIRC", True), ("BIRCH2", False), ("BIRCH-B", False)]
)
def test_a_name_one_slip_from_another_is_queried(live, name, asked):
    notes = live("import positions", futures(2).replace("BIRCH", name))["notes"]
    assert ("did you mean BIRCH?" in " ".join(notes)) == asked


def test_a_payment_or_tender_of_a_misspelt_party_is_queried(desk):
    scenes.open_expiry(desk, {"ALDER": -1, "BIRCH": 1})
    assert "Did you mean BIRCH?" in scenes.pay(desk, "BRICH", "1", exits=2)["problems"][0]["cause"]
    tender = "party,symbol,month,program,vintage,quantity\nAlder,RJ6,2026-01,RGGI,2026,1000"
    assert "Did you mean ALDER?" in desk.says("tender submit", tender, exits=1)


@pytest.mark.parametrize("party", "BC")
def test_a_reference_in_another_case_is_not_another_wire(office, party):
    desk = office.open(("S", "CB6", -2), ("B", "CB6", 1), ("C", "CB6", 1)).desk
    scenes.pay(desk, "B", "30000", reference="W1", symbol="CB6")
    said = scenes.pay(desk, party, "30000", reference="w1", symbol="CB6", exits=1)
    assert "did you mean W1?" in said["problems"][0]["cause"]


def test_an_expiry_keeps_its_terms_and_reports_an_edit(office):
    desk = office.open().desk
    office.holdings(("S", 2025, 9000), ("S", 2029, 9000))
    desk.save(
        '[contracts.new]\nsymbols = ["CB6"]\nlot_size = 100\nvintages = '
        '"any"\nmissing_vintage_fallback = false',
        "rulebook.toml",
    )
    assert "lot size, deliverable changed" in desk.needs()["rulebook"]["text"]
    tender = "party,symbol,month,program,vintage,quantity\nS,CB6,2026-01,CCA,2029,2000"
    assert desk("tender submit", tender, exits=1)["tenders"][0]["reasons"] == ["vintage"]
    assert desk("tender propose --all")["tenders"][0]["quantity"] == 2000


def test_a_payout_is_advised_only_for_what_buyers_have_paid_and_sellers_share_a_default(office):
    desk = office.open(("S", "CB6", -4), ("T", "CB6", -2), ("B", "CB6", 3), ("C", "CB6", 3)).tender().desk
    office.key()
    office.export()
    assert "payout" not in desk.needs()
    assert (
        "Warning: $1,000.00 of the payout" in scenes.pay(desk, "T", "1000", "out", symbol="CB6")["notes"][0]
    )
    scenes.pay(desk, "B", "90000", symbol="CB6")
    advised = "Payout due to S ($60,000.00), T ($29,000.00). Once the bank has paid, import the payment."
    assert desk.needs()["payout"]["text"] == advised
    desk.at(LAST_DAY)
    office.key()
    desk.at(CUT_OFF)
    office.export()
    assert desk.needs()["payout"]["text"] == advised
    assert [(sheet["receiver"], sheet["quantity"]) for sheet in office.key()] == [("S", 2000), ("T", 1000)]


def test_status_narrows_the_needs_too(office):
    desk = (
        office.open(("S", "CB6", -2), ("B", "CB6", 1), ("C", "CB6", 1), ("T", "CB5", -1), ("B", "CB5", 1))
        .tender()
        .desk
    )
    desk("transfer record X1 --reference 7001")

    def needs(options):
        return [(need["kind"], need["text"]) for need in desk(f"status {options}")["needs"]]

    assert needs("--party c") == [
        ("payment", "Payment is due from C ($30,000.00). Import it once it has arrived.")
    ]
    assert sorted(kind for kind, _ in needs("--symbol CB5")) == ["payment", "transfer_key"]
    assert [kind for kind, _ in needs("--party S")] == ["approval"]
    assert needs("--month 2026-02") == []


@pytest.mark.parametrize(("amount", "is_queried"), [("220.00", True), ("2.20", True), ("31.00", False)])
def test_a_price_with_a_slipped_decimal_point_is_queried(live, amount, is_queried):
    live("import prices", price("22.00"))
    notes = live("import prices", price(amount).replace("2026-01", "2026-02"))["notes"]
    assert any("is far from $22.00, its price for 2026-01" in note for note in notes) == is_queried


def test_a_member_who_lists_its_own_account_under_its_name_is_told_to_use_house(office):
    notes = office.desk("import accounts", "party,registry,account\nOUR BANK,gats,G1")["notes"]
    assert any("no PJM GATS account of its own" in note and "HOUSE" in note for note in notes)
    assert office.desk("import accounts", "party,registry,account\nHOUSE,gats,G2")["notes"] == []


def test_options_of_the_futures_own_symbol_are_to_come_in_one_file_with_the_futures(live):
    header = "party,symbol,month,lots,option,strike\n"
    final = "BIRCH,CB6,2026-01,2,,\nALDER,CB6,2026-01,-2,,\n"
    options = "BIRCH,CB6,2026-01,5,call,20\nALDER,CB6,2026-01,-5,call,20\n"
    live.at("2026-01-27 17:00")("import positions", header + final)
    assert "in one file" in " ".join(live("import positions", header + options)["notes"])
    live("import positions", header + final + options)
    live("import prices", "symbol,month,option_settlement_price\nCB6,2026-01,22.00")
    assert birch(live) == 7
