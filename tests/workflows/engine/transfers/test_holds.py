"""The one list of holds, as `status` shows it, and the bound on work that repeats."""

from tests.workflows.scenes import LAST_DAY, rows, settle_up
from workflows.engine.approvals import drafts


def holds(office):
    return {hold["cause"]: hold for hold in office.desk("status")["holds"]}


def blocked(hold):
    return {(target["kind"], target["name"]) for target in hold["blocks"]}


def test_a_hold_says_its_cause_what_it_blocks_and_what_releases_it(office):
    desk = office.open().tender().desk
    office.reports("transfer record X1 --reference 6001")
    settle_up(desk.at(LAST_DAY), "in")
    assert office.offered() == ["X2"]
    office.imports()
    hold = holds(office)["not_in_export"]
    assert {("transfer", "X2"), ("value", desk.obligation("S")["id"]), ("cut_off", "E1")} <= blocked(hold)
    assert (office.offered(), "payout" in desk.needs()) == ([], False)
    office.follow("break", 2)
    assert holds(office) == {}


def test_a_held_sheet_keeps_its_value_and_deadline(office):
    before = office.open().tender().desk.needs()["transfer_key"]
    assert before["text"] == "Key 1 transfer (X1) into CITSS: 2,000 units from S to the desk."
    office.move("S", "HOUSE", 500, vintage=2024)
    office.export()
    held = office.desk.needs()["transfer_held"]
    assert (
        (held["value"], held["due"])
        == (before["value"], before["due"])
        == ("60000.00", "2026-01-29T16:00:00-05:00")
    )


def test_a_party_with_no_account_holds_up_only_its_own_delivery(office):
    desk = office.desk
    desk("import accounts", rows("party,registry,account", *((it, "mts", it) for it in ("HOUSE", "S", "B"))))
    desk("import positions", "party,symbol,month,lots\nS,CB6,2026-01,-4\nB,CB6,2026-01,2\nNEW,CB6,2026-01,2")
    desk("import prices", "symbol,month,settlement_price\nCB6,2026-01,30")
    office.holdings(("S", 2025, 9000))
    assert "no CITSS account for NEW" in desk.needs()["missing_accounts"]["text"]
    desk.at("2026-01-27 19:00")("run")
    office.tender(("S", "CB6", 2025, 4000)).collect()
    assert [sheet["receiver"] for sheet in office.key()] == ["B"]
    office.export()
    assert blocked(holds(office)["no_account"]) == {("delivery", desk.obligation("NEW")["id"])}
    desk("import accounts", "party,registry,account\nNEW,mts,NEW")
    assert office.offered() == []  # where units go takes a second operator
    office.export()
    office.finish()


def test_rows_that_undo_each_other_are_netted_only_if_neither_could_be_a_delivery(office):
    office.open().tender()
    for vintage in 2025, 2029:  # B could be owed the first, and never the second
        office.move("HOUSE", "B", 2000, vintage), office.move("B", "HOUSE", 2000, vintage)
    office.export()
    assert sorted(office.movements()) == [("7001", 2000), ("7002", 2000)]
    (both,) = [
        step for step in holds(office)["may_undo_another"]["steps"] if step["action"] == "movement dismiss"
    ]
    office.reports(both["command"].removeprefix("delivery "))
    office.collect()
    assert office.offered() == ["X2"]
    office.finish()


def test_many_movements_of_one_cause_are_told_together(office):
    office.open()
    for _ in range(25):
        office.move("STRANGER", "HOUSE", 5)
    office.imports()
    told = [need for need in office.desk("status")["needs"] if need["kind"] == "set_aside"]
    assert (len(told), told[-1]["text"][:16], len(office.desk("status")["holds"])) == (
        21,
        "5 more movements",
        25,
    )


def test_a_comparison_that_never_settles_is_an_error_and_changes_nothing(office, monkeypatch):
    office.open().tender().imports()
    before = office.desk("audit verify")["events"]
    monkeypatch.setattr(drafts._Round, "enters_something", lambda self: True)
    assert "after 50 rounds" in office.desk("run", exits=1)["error"]
    assert office.desk("audit verify")["events"] == before


def test_rows_that_were_both_shown_as_movements_wait_for_operators_to_dismiss_them(office):
    office.open().tender().collect().key()
    office.move("HOUSE", "B", 2000), office.move("B", "HOUSE", 1500), office.move("B", "HOUSE", 500)
    office.export()
    assert (office.delivered("B"), len(office.movements())) == (2000, 3)
    assert office.desk.needs()["set_aside"]["cause"] == "may_undo_another"
    office.follow("set_aside")
    office.finish()
