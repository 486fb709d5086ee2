import re
from pathlib import Path

import pytest

from tests.workflows.scenes import CUT_OFF, FIRST_DAY, LAST_DAY, approve, rows, tender_all


def wire(desk, direction, amount, symbol="CB6", **options):
    row = f"W-{symbol}-{direction}-{amount}", symbol, "2026-01", direction, amount
    return desk("import payments", rows("reference,symbol,month,direction,amount", row), **options)


def keyed(office):
    return [(sheet["sender"], sheet["receiver"], sheet["quantity"]) for sheet in office.key()]


def assert_no_word_of_a_house(desk):
    desk("report --output report.html")
    said = [desk.says(f"{words}{tail}") for words in VIEWS for tail in ("", " --json")]
    files = [Path(each["file"]) for each in desk("paperwork")["papers"]] + [desk.home / "report.html"]
    text = "\n".join([*said, *(path.read_text(encoding="utf-8") for path in files)])
    assert re.findall(r".*house.*", text.replace(str(desk.home), ""), re.I) == []


def assert_ended(desk, state="settled"):
    desk("run")
    status = desk("status")
    assert status["needs"] == []
    assert {(e["state"], row["state"]) for e in status["expiries"] for row in e["obligations"]} == {
        ("closed", state)
    }
    assert desk("audit verify")["ok"]
    assert_no_word_of_a_house(desk)


VIEWS = (
    "status --all",
    "log --last 500",
    "transfer list",
    "transfer sheet",
    "positions",
    "forecast",
    "readiness",
)


def test_a_short_firm_keys_on_the_sellers_day_and_is_paid_by_one_wire(firm):
    desk = (office := firm(CB6=-4)).desk
    tender_all(desk)
    assert "recorded" not in desk.at(FIRST_DAY).says("run")
    (sheet,) = desk("transfer sheet")["sheets"]
    assert (sheet["purpose"], sheet["due"]) == (
        "From ACME to BROKER, for CB6 2026-01",
        "Thu 2026-01-29 16:00 EST",
    )
    assert (desk.states(), office.delivered("ACME")) == ({"ACME": "confirmed"}, 0)
    assert_no_word_of_a_house(desk)
    assert keyed(office) == [("F1", "K1", 4000)]
    office.export()
    assert (desk.states(), desk.obligation("ACME")["due_to_party"]) == (
        {"ACME": "awaiting_payout"},
        "120000.00",
    )
    assert list(desk.needs()) == ["payment_from_upstream"]
    wire(desk.at(LAST_DAY), "in", "120000")
    assert_ended(desk)


def test_a_long_firm_pays_first_and_its_other_business_is_left_alone(firm):
    desk = (office := firm(CB6=3)).desk
    (need,) = desk("status")["needs"]
    assert (need["kind"], need["due"], need["value"]) == (
        "pay_upstream",
        "2026-01-30T10:00:00-05:00",
        "90000.00",
    )
    assert "only $90,000.00 is due" in desk.says(
        "import payments",
        rows("reference,symbol,month,direction,amount", ("W", "CB6", "2026-01", "out", 90001)),
        exits=1,
    )
    wire(desk.at(LAST_DAY), "out", "90000")
    assert list(desk.needs()) == ["arrival"]
    for route in ("X9", "F1", 5000), ("F1", "X8", 700), ("K1", "F1", 7), ("K1", "F1", 2993, 2026):
        office.move(*route)
    office.export()
    assert_ended(desk)
    assert desk("reconcile mts", office.file())["breaks"] == []
    assert desk("reconcile mts", "account,program,vintage,quantity\nF1,CCA,2021,5")["breaks"] == []


def test_a_firm_does_not_pay_itself_or_name_other_parties(firm):
    desk = firm(CB6=-1).desk
    own = "reference,party,symbol,month,direction,amount\nW1,ACME,CB6,2026-01,out,30000"
    assert "is not BROKER" in desk.says("import payments", own, exits=2)
    assert "is not ACME" in desk.says(
        "import positions", "party,symbol,month,lots\nOTHER,CB6,2026-02,1", exits=2
    )
    assert "only ACME and BROKER" in desk.says(
        "import accounts", "party,registry,account\nELM,mts,E1", exits=2
    )


@pytest.mark.parametrize(("status", "advice"), [("Completed", "movement return"), ("Pending", "Reject it")])
def test_an_ineligible_arrival_is_a_break_that_says_why(firm, status, advice):
    desk = (office := firm(CB6=2)).desk
    wire(desk.at(LAST_DAY), "out", "60000")
    office.move("K1", "F1", 2000, 2027, status)
    office.export()
    need = desk.needs()["break"]
    assert "this is vintage 2027" in need["text"] and advice in f"{need['text']} {need['command']}"
    assert office.delivered("ACME") == 0


def test_an_eligible_offer_is_to_be_accepted_and_counts_once_it_lands(firm):
    desk = (office := firm(CB6=2)).desk
    wire(desk.at(LAST_DAY), "out", "60000")
    row = office.move("K1", "F1", 2000, status="Pending")
    office.export()
    assert "Accept it" in desk.needs()["accept"]["text"] and office.delivered("ACME") == 0
    row["status"] = "Completed"
    office.export()
    assert_ended(desk)


def test_units_that_two_contracts_would_take_go_to_the_one_with_less_choice(firm):
    desk = (office := firm(CB6=2, CC4=2)).desk
    for symbol in "CB6", "CC4":
        wire(desk.at(LAST_DAY), "out", "60000", symbol)
    for vintage in 2024, 2026:
        office.move("K1", "F1", 2000, vintage)
        office.export()
    assert_ended(desk)


def test_a_delivery_that_is_found_after_the_cut_off_is_kept(firm):
    desk = (office := firm(CB6=2)).desk
    wire(desk.at(LAST_DAY), "out", "60000")
    office.move("K1", "F1", 2000)
    desk.at("2026-02-03 09:00")("run")
    assert (list(desk.needs()), desk.obligation("ACME")["fault"]) == (["unseen"], None)
    office.export()
    assert_ended(desk)


@pytest.mark.parametrize(("paid", "fault", "who"), [(True, "seller", "BROKER"), (False, "buyer", "ACME")])
def test_the_broker_is_at_fault_only_once_it_has_been_paid(firm, paid, fault, who):
    desk = (office := firm(CB6=2)).desk
    if paid:
        wire(desk.at(LAST_DAY), "out", "60000")
    desk.at(CUT_OFF)
    office.export()
    row = desk.obligation("ACME")
    assert (row["state"], row["fault"], row["due_to_party"]) == (
        "failed",
        fault,
        "60000.00" if paid else "0.00",
    )
    assert f"At fault: {who};" in row["note"]
    assert_no_word_of_a_house(desk)


def test_a_firm_that_never_keys_is_at_fault_and_gets_no_sheet_afterwards(firm):
    desk = (office := firm(CB6=-2)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    desk.at(CUT_OFF)
    office.export()
    assert "At fault: ACME;" in desk.obligation("ACME")["note"]
    assert_ended(desk, "failed")


def test_a_sheet_keyed_to_a_wrong_account_is_no_other_business(firm):
    desk = (office := firm(CB6=-2)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    office.move("F1", "K7", 2000, 2024)
    office.export()
    assert (office.movements(), office.offered()) == ([("7001", 2000)], [])


def test_a_book_entry_and_an_unkeyed_sheet_bar_no_fallback(firm):
    desk = (office := firm(CB6=-2)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    request = desk("decision cash CB6 2026-01 --price 27.94 --reason down")
    assert "Its sheets (X2) are called off" in request["summary"] and office.offered() == []
    approve(desk, request)
    assert_ended(desk, "cash_settled")
    assert desk.obligation("ACME")["cash_difference"] == "4120.00"


def test_a_keyed_sheet_does_bar_one(firm):
    desk = firm(CB6=-2).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    request = desk("decision cash CB6 2026-01 --price 27.94 --reason down")
    desk("transfer keyed X2")
    assert "X2 is not known" in desk.says(f"approval confirm {request['id']} --yes", by="checker", exits=1)


def test_a_refused_sheet_can_be_replaced_by_a_tender_of_other_units(firm):
    desk = (office := firm(CB6=-2)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    desk("tender withdraw T1", exits=1)
    office.reports("transfer record X2 --refused --reason 'not held'")
    desk("tender withdraw T1")
    desk("tender submit", "symbol,month,program,vintage,quantity\nCB6,2026-01,CCA,2025,2000")
    desk("tender confirm --all --yes", by="checker")
    assert [sheet["blocks"][0]["vintage"] for sheet in office.key()] == [2025]


@pytest.mark.parametrize(("lots", "sheets"), [(-1, [1000]), (2, [])])
def test_a_position_is_corrected_until_its_sheet_is_keyed(firm, lots, sheets):
    desk = (office := firm(CB6=-3)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    approve(desk, desk("correct positions --reason late", f"symbol,month,lots\nCB6,2026-01,{lots}"))
    assert [quantity for *_, quantity in keyed(office)] == sheets
    assert desk("positions")[0]["lots"] == lots and desk("audit verify")["ok"]


def test_units_that_are_kept_back_are_not_proposed_and_can_still_be_tendered(firm):
    desk = firm(CB6=-6).desk
    desk("import kept", "program,vintage,quantity\nCCA,,4000")
    found = desk("tender propose")
    assert [(block["vintage"], block["quantity"]) for block in found["tenders"][0]["blocks"]] == [
        (2025, 5000)
    ]
    assert "Another 4,000 units are eligible, but are kept back" in found["notes"][0]
    (tender,) = desk("tender submit", "symbol,month,program,vintage,quantity\nCB6,2026-01,CCA,2024,1000")[
        "tenders"
    ]
    assert "among those that ACME keeps back" in tender["warnings"][0]
    desk("tender withdraw T2")
    desk("import kept", "program,quantity\nCCA,0")
    assert desk("tender propose")["shortages"] == [] and desk("audit verify")["ok"]


def test_on_mocks_the_brokers_offer_is_accepted_and_a_strangers_is_not_ours(firm):
    desk = firm(held=(), how="", CB6=2).desk
    desk("mock load mts", "account,program,vintage,quantity\nK1,CCA,2025,2000\nX9,CCA,2025,5")
    wire(desk.at(LAST_DAY), "out", "60000")
    for sender, units in ("K1", 2000), ("X9", 5):
        desk(f"mock send mts --sender {sender} --receiver F1", f"program,vintage,quantity\nCCA,2025,{units}")
    assert_ended(desk)
    assert desk.held("mts") == {"F1": 2000, "X9": 5}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--as firm --through BROKER", "--name"),
        ("--as member", "--through"),
        ("--through BROKER", "--as"),
        ("--as firm --name A --through a", "is this desk"),
    ],
)
def test_init_asks_for_what_that_kind_of_desk_lacks(terminal, options, cause):
    assert cause in terminal.says(f"init {options}", exits=2)
    assert list(terminal.home.iterdir()) == []


def test_a_firms_templates_name_no_house_and_are_refused_unfilled(terminal):
    made = terminal("init --as firm --name 'Acme \"A\"' --through BROKER")
    for path in map(Path, made["templates"]):
        assert "house" not in path.read_text(encoding="utf-8").lower()
        assert terminal(f"import {path.stem} {path}", exits=2)["error"]


@pytest.mark.parametrize("withdrawn", [False, True])
def test_a_firm_that_sent_other_eligible_units_has_delivered(firm, withdrawn):
    desk = (office := firm(held=[("F1", 2024, 9000), ("F1", 2025, 9000)], CB6=-5)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    if withdrawn:
        office.reports("transfer record X2 --not-keyed")
        desk("tender withdraw T1")
    office.move("F1", "K1", 5000, 2025)
    office.export()
    command = "correct transfer X2 --reference 7001"
    assert command in desk.needs()["set_aside"]["text"]
    office.reports(f"{command} --reason others")
    wire(desk.at(LAST_DAY), "in", "150000")
    assert_ended(desk)


def test_a_firm_that_sent_its_units_before_tendering_can_tender_them(firm):
    desk = (office := firm(held=[("F1", 2025, 5000)], CB6=-5)).desk
    desk.at(FIRST_DAY)
    office.move("F1", "K1", 5000)
    office.export()
    tender_all(desk)
    assert office.offered() == []
    office.export()
    wire(desk.at(LAST_DAY), "in", "150000")
    assert_ended(desk)


def test_a_firm_is_told_at_once_that_it_is_short_or_has_sold_what_it_tendered(firm):
    desk = (office := firm(held=[("F1", 2025, 4000)], CB6=-5)).desk
    assert "ACME is short 1 lot" in desk.needs()["short"]["text"]
    tender_all(desk)
    assert "not_held" not in desk.needs()
    desk.at("2026-01-28 11:00")
    office.holdings(("F1", 2025, 1000), ("F1", 2026, 9000))
    assert desk.needs()["not_held"]["command"] == "delivery tender withdraw T1"
    assert "F1 no longer holds 3,000" in desk("readiness")["problems"][0]["text"]


def test_the_forecast_is_short_of_the_contract_that_a_proposal_is(firm):
    desk = firm(held=[("F1", 2025, 5000)], CB6=-4, CB5=-2).desk
    foreseen = {it["symbol"]: it["short_lots"] for it in desk("forecast")["positions"] if it["short_lots"]}
    assert foreseen == {it["symbol"]: it["lots"] for it in desk("tender propose")["shortages"]} != {}


def test_a_firm_that_sent_a_delivery_back_can_expect_it_again(firm):
    desk = (office := firm(CB6=5)).desk
    wire(desk.at(LAST_DAY), "out", "150000")
    for route in ("K1", "F1"), ("F1", "K1"):
        office.move(*route, 5000)
        office.export()
    command = "correct transfer X1 --not-moved"
    assert command in desk.needs()["set_aside"]["text"]
    office.reports(f"{command} --reason returned")
    office.export()
    assert (office.delivered("ACME"), list(desk.needs())) == (0, ["arrival"])
    office.move("K1", "F1", 5000, 2024)
    office.export()
    assert_ended(desk)


def test_the_notice_to_the_broker_promises_nothing_once_delivery_is_off(firm):
    desk = firm(CB6=-4).desk
    approve(desk, desk("decision cash CB6 2026-01 --price 31 --reason outage"))
    desk("run")
    page = Path(desk("paperwork")["papers"][0]["file"]).read_text(encoding="utf-8")
    assert (
        "Our position at expiry was to deliver" in page and "cash at $31.00" in page and "$4,000.00" in page
    )
    assert "intention" not in page and "assumed" not in page


@pytest.mark.parametrize("declined, noticed", [("2026-01-20 10:00", False), ("2026-01-28 10:00", True)])
def test_a_declined_account_is_other_business_only_if_that_was_before_this_delivery(firm, declined, noticed):
    desk = (office := firm(CB6=-2)).desk
    desk.at(declined)
    desk("import accounts --reason 'its letter'", "party,registry,account\nBROKER,mts,K2")
    desk("approval decline A1 --reason 'in doubt'", by="checker")
    tender_all(desk.at("2026-01-28 11:00"))
    desk.at(FIRST_DAY)("run")
    office.move("F1", "K2", 2000, 2025)
    office.export()
    assert (len(office.movements()), len(office.offered())) == ((1, 0) if noticed else (0, 1))


@pytest.mark.parametrize("decision", ["confirm A1 --yes", "decline A1 --reason 'in doubt'"])
def test_units_sent_to_an_account_that_awaits_approval_are_noticed_and_not_sent_again(firm, decision):
    desk = (office := firm(CB6=-2)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    desk("import accounts --reason 'its letter'", "party,registry,account\nBROKER,mts,K2")
    office.move("F1", "K2", 500, 2024)
    office.imports()
    (need,) = (each for each in desk("status")["needs"] if each["subject"] == "M1")
    assert need["text"].endswith("A1 would make K2 BROKER's account. Decide that first.")
    desk(f"approval {decision}", by="checker")
    desk("run")
    office.export()
    sheets = [each["quantity"] for each in office.key()]
    assert (office.movements(), sheets) == (([("7001", 500)], []) if "decline" in decision else ([], [1500]))


def keyed_twice_and_sent_back(firm):
    office = firm(CB6=-2, CB5=1).tender(("ACME", "CB6", 2025, 2000))
    office.key()
    office.move("F1", "K1", 2000)
    office.export()
    office.move("K1", "F1", 2000)
    office.export()
    assert office.delivered("ACME", "CB5") == 0
    (need,) = [need for need in office.desk("status")["needs"] if need["cause"] == "may_be_a_return"]
    return office, [step["command"].removeprefix("delivery ") for step in need["steps"]]


def test_units_that_may_be_a_return_or_a_delivery_wait_for_a_person(firm):
    office, (it_is_a_return, _) = keyed_twice_and_sent_back(firm)
    office.reports(it_is_a_return)
    assert (office.delivered("ACME", "CB5"), office.movements()) == (0, [])
    office.move("K1", "F1", 1000)
    office.export()
    assert office.delivered("ACME", "CB5") == 1000


def test_units_that_may_be_a_return_can_be_accepted_as_the_delivery(firm):
    office, (_, it_is_the_delivery) = keyed_twice_and_sent_back(firm)
    office.reports(it_is_the_delivery)
    assert (office.delivered("ACME", "CB5"), office.movements()) == (1000, [("7002", 1000)])


def test_a_brokers_delivery_in_the_same_export_casts_no_doubt_on_a_sheet(firm):
    office = firm(CB6=-2, CB5=1).tender(("ACME", "CB6", 2025, 2000))
    office.key()
    office.move("K1", "F1", 1000)
    (draft,) = office.imports()["drafts"]
    assert "unexplained" not in draft["summary"].lower()


@pytest.mark.parametrize("trades", [(35_000, 30_000), (5000, 0)])
def test_other_business_is_not_taken_for_a_sheet_of_an_earlier_month(firm, trades):
    office = firm(held=[("F1", 2025, 90_000)], CB6=-5).tender(("ACME", "CB6", 2025, 5000))
    office.reports(f"transfer record {office.offered()[0]} --reference 6001")
    office.open_february(("ACME", "CB6", -2))
    sold, bought = trades
    office.move("F1", "DEALER", sold)
    if bought:
        office.move("DEALER", "F1", bought)
    office.export()
    assert (office.movements(), len(office.offered())) == ([], 1)


def test_an_old_holdings_file_that_comes_again_is_warned_of(firm):
    office = firm(held=[("F1", 2025, 6000)], CB6=-4)
    (note,) = office.holdings(("F1", 2025, 6000))["notes"]
    assert "this very file was imported on Tue 2026-01-27" in note


def test_a_surplus_sent_to_the_broker_stays_a_break_when_its_account_changes(firm):
    desk = (office := firm(held=[("F1", 2025, 9000)], CB6=-4)).desk
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    office.move("F1", "K1", 4400)
    office.export()
    desk("import accounts --reason 'its letter'", "party,registry,account\nBROKER,mts,K2")
    office.second()
    assert office.movements() == [("7001", 400)]


def test_confirmed_units_that_wait_for_an_outage_say_so(firm):
    desk = firm(held=(), how="", CB6=-2).desk
    desk("mock load mts", "account,program,vintage,quantity\nF1,CCA,2025,2000")
    desk("tender propose --all")
    desk("tender confirm --all --yes", by="checker")
    desk("mock outage mts --on")
    desk.at(FIRST_DAY)("run")
    desk("fallback decline CB6 2026-01 --reason 'it reopens today'", by="checker")
    assert "2,000 units must wait, because CITSS cannot transfer" in desk.needs()["transfer_planned"]["text"]
