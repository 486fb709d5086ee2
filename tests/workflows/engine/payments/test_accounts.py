"""A party's one account, across contracts and months. A lot is $30,000.00."""

from pathlib import Path

import pytest

from tests.workflows.scenes import pay

FEBRUARY = ("S", "CB6", -3), ("B", "CB6", 3)


def finish_january(bank, dollars=60_000):
    """B pays and has its units, and S is paid. Returns B's reference."""
    reference = bank.reference("B")
    bank.deliver(dollars)
    bank.shows(bank.line(bank.reference("S", "out"), direction="out"))
    return reference


def february(bank, party="B"):
    return bank.desk.obligation(party, month="2026-02")


def test_a_wire_that_quotes_last_months_reference_pays_this_months_invoice(bank):
    old = finish_january(bank)
    bank.office.open_february(*FEBRUARY)
    bank.shows(bank.line(old, 90_000))
    assert (february(bank)["state"], bank.balance("B"), bank.expected("B")) == ("paid", 0, {})
    assert [it["state"] for it in bank.desk("status")["expiries"]] == ["closed", "open"]
    assert bank.journal("2026-01") == {} and bank.journal("2026-02")["Bank"] == 90_000


def test_a_leftover_from_last_month_holds_none_of_this_months_units(bank):
    old = finish_january(bank)
    bank.office.reports("correct price CB6 2026-01 --price 30.01 --reason slip")
    bank.office.open_february(*FEBRUARY)
    bank.collect()
    bank.desk.at("2026-02-27 09:30")
    bank.shows(bank.line(old, 90_000))
    assert [sheet["quantity"] for sheet in bank.office.key()] == [3000]
    assert (bank.balance("B"), bank.expected("B")["in"]["month"]) == (20, "2026-01")


@pytest.mark.parametrize("how", ["typed", "on a statement"])
def test_a_payment_that_comes_before_its_contract_opens_waits_and_then_pays(bank, how):
    old = finish_january(bank)
    bank.office.import_february(*FEBRUARY)
    if how == "typed":
        assert "has not opened" in pay(bank.desk, "B", 90_000, symbol="CB6", month="2026-02")["notes"][0]
    else:
        bank.shows(bank.line(old, 90_000))
    assert (bank.balance("B"), bank.expected("B")) == (-90_000, {})
    bank.desk.at("2026-02-24 19:00")("run")
    assert (february(bank)["state"], bank.balance("B")) == ("paid", 0)


def test_the_right_total_still_pays_both_contracts_after_one_price_is_corrected(open_bank):
    bank = open_bank(("S", "CB5", -2), ("B", "CB5", 2), ("S", "CB6", -2), ("B", "CB6", 2))
    bank.shows(bank.line(bank.reference("B"), 118_000))
    bank.office.reports("correct price CB5 2026-01 --price 29.00 --reason slip")
    assert (bank.paid("B", "CB5"), bank.paid("B", "CB6"), bank.expected("B")) == ("58000.00", "60000.00", {})


def test_money_behind_keyed_units_stays_when_another_price_rises(open_bank):
    bank = open_bank(("S", "CB5", -2), ("B", "CB5", 2), ("S", "CB6", -2), ("B", "CB6", 2))
    bank.deliver(120_000)
    bank.office.reports("correct price CB5 2026-01 --price 31.00 --reason slip")
    assert (bank.paid("B", "CB5"), bank.paid("B", "CB6"), bank.balance("B")) == ("60000.00", "60000.00", 2000)
    assert bank.desk.obligation("B", "CB6")["state"] == "settled"


def test_a_short_wire_is_written_off_by_two_and_shows_under_its_true_name(bank):
    bank.collect()
    bank.shows(bank.line(bank.reference("B"), 59_975))
    advised = bank.desk.needs()["payment"]["text"].partition("delivery ")[2]
    bank.desk(advised.replace("REASON", "'its bank'"))
    assert (bank.balance("B"), bank.office.offered()) == (25, [])
    bank.office.second()
    bank.collect()
    bank.shows(bank.line(bank.reference("S", "out"), direction="out"))
    assert [it["kind"] for it in bank.desk("payment account B")["lines"]] == [
        "invoice",
        "received",
        "write-off",
    ]
    assert bank.journal() == {"Bank": -25, "Write-offs": 25}
    page = Path(bank.desk("paperwork --party B")["papers"][0]["file"]).read_text("utf-8")
    assert "Write-off, our reference AJ1" in page
    assert bank.desk.needs() == {} and bank.desk("audit verify")["ok"]


@pytest.mark.parametrize(
    ("options", "takes_all", "releases"),
    [
        ("--as write-off", True, True),
        ("--as futures-account --amount 60000", False, True),
        ("--as write-off --amount 25", False, False),
    ],
)
def test_both_operators_are_warned_when_an_adjustment_releases_units(bank, options, takes_all, releases):
    bank.collect()
    to_the_maker = bank.desk.says(f"payment adjust B {options} --reason R")
    to_the_checker = bank.desk.says("approval confirm --all --yes", by="checker")
    for told in to_the_maker, to_the_checker:
        assert ("clears all that is outstanding with B" in " ".join(told.split())) == takes_all
        assert ("releases 2,000 units of CB6 2026-01 to B" in " ".join(told.split())) == releases
    assert bool(bank.office.offered()) == releases


def test_the_warning_counts_the_lots_that_a_part_payment_releases(bank):
    bank.desk.configure('manual = true\npart_payment = "deliver"')
    bank.collect()
    told = bank.desk("payment adjust B --as write-off --amount 30000 --reason R")["summary"]
    assert "releases 1,000 units of CB6 2026-01 to B" in told


def test_a_wrong_adjustment_is_voided_by_two(bank):
    bank.collect()
    bank.office.reports("payment adjust B --as futures-account --reason slip")
    assert len(bank.office.offered()) == 1
    bank.office.reports("correct payment AJ1 --void --reason 'the wrong party'")
    assert (bank.balance("B"), bank.office.offered(), bank.desk("audit verify")["ok"]) == (60_000, [], True)


@pytest.mark.parametrize(
    ("command", "exits", "why"),
    [
        ("B --as write-off --amount 60001", 1, "owes only $60,000.00"),
        ("B --as set-off", 1, "nothing can be set off"),
        ("S --as fee", 1, "Nothing is outstanding"),
        ("B --as fee --amount 0.001", 2, "not a sum"),
        ("b --as fee --amount 1", 2, "Did you mean B?"),
        ("HOUSE --as fee --amount 1", 2, "does not pay itself"),
    ],
)
def test_an_adjustment_that_makes_no_sense_is_refused(bank, command, exits, why):
    assert why in bank.desk(f"payment adjust {command} --reason R", exits=exits)["error"]


def test_an_adjustment_for_all_that_is_outstanding_lapses_when_the_party_pays(bank):
    request = bank.desk("payment adjust B --as write-off --reason 'it will not pay'")["id"]
    bank.shows(bank.line(bank.reference("B"), 59_000))
    assert "lapsed" in bank.desk(f"approval confirm {request} --yes", by="checker", exits=1)["error"]


def test_interest_that_is_charged_is_asked_for_and_holds_no_units(bank):
    bank.office.reports("payment adjust B --as interest --amount -120 --reason 'it paid late'")
    reference = finish_january(bank)
    assert (bank.desk.states()["B"], bank.desk.needs()["recover"]["value"]) == ("settled", "120.00")
    bank.shows(bank.line(reference, 120))
    assert (bank.desk.needs(), bank.journal()) == ({}, {"Bank": 120, "Interest": -120})


def test_a_write_off_whose_delivery_fails_is_never_paid_out(bank):
    bank.office.reports("payment adjust B --as write-off --reason slip")
    bank.office.reports("decision cash CB6 2026-01 --price 30.00 --reason notice")
    bank.desk("run")
    bank.desk("payment instruct", exits=1)
    bank.follow(bank.desk.needs()["needless_write_off"])
    assert (bank.balance("B"), bank.desk.needs()) == (0, {})


def test_a_seller_that_was_paid_too_much_has_it_withheld_next_month(bank):
    finish_january(bank)
    pay(bank.desk, "S", 100, "out", symbol="CB6", exits=1)
    bank.shows(bank.line(bank.desk("payment list")["entries"][1]["text"], 500, "out"))
    bank.office.open_february(*FEBRUARY)
    bank.desk.at("2026-02-27 09:30")
    bank.deliver(90_000)
    assert "$500.00 is withheld from S" in bank.desk("payment instruct")["summary"]
    bank.office.second()
    (wire,) = bank.desk("payment export --output w.xml")["instructions"]
    bank.shows(bank.line(wire["end_to_end_id"], 89_500, "out"))
    bank.follow(bank.desk.needs()["set_off"])
    assert {it["state"] for it in bank.desk("status")["expiries"]} == {"closed"}
    assert (bank.balance("S"), bank.desk.needs()) == (0, {})


def test_a_payment_is_on_time_by_the_banks_date_though_it_is_imported_after_the_cut_off(bank):
    bank.collect()
    line = bank.line(bank.reference("B"))
    bank.desk.at("2026-02-02 17:00")
    bank.office.export()
    assert bank.desk.obligation("B")["fault"] == "buyer"
    bank.shows(line)
    assert bank.desk.obligation("B")["fault"] == "house" and "Late" not in bank.desk.says("log")


def test_the_cut_off_waits_for_a_match_that_may_show_who_paid(bank):
    bank.collect()
    bank.shows(bank.line("AN AFFILIATE"))
    request = bank.desk("payment match BK1 --party B")["id"]
    bank.desk.at("2026-02-02 17:00")
    bank.office.imports()
    bank.desk("run")
    assert bank.desk.needs()["cut_off"]["command"] == f"delivery approval confirm {request}"
    bank.office.second()
    bank.desk("run")
    assert (bank.desk.states()["B"], bank.desk.obligation("B")["fault"]) == ("failed", "house")


def test_a_merged_party_keeps_both_spellings_money(open_bank):
    bank = open_bank(("S", "CB6", -3), ("B", "CB6", 2), ("BB", "CB6", 1))
    bank.shows(bank.line(bank.reference("B")), bank.line(bank.reference("BB"), 29_975))
    bank.office.reports("payment adjust BB --as write-off --reason fee")
    bank.office.reports("correct party BB B --reason 'one party'")
    assert (bank.paid(), bank.balance("B"), bank.desk("audit verify")["ok"]) == ("90000.00", 0, True)
