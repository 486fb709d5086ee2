"""Two clerks, and one sheet."""

import re
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from tests.workflows.scenes import BLOCK_COLUMNS, FIRST_DAY, NOTICE_DAY, open_expiry, rows, tender_all
from tests.workflows.serve.support import served, words
from tests.workflows.serve.web.clerk import Clerk


def clerk_called(server, name):
    return server.http(follow_redirects=True, cookies={"delivery-operator": name})


def test_of_two_clerks_who_open_a_sheet_at_once_only_one_is_shown_it(office):
    desk = office.open().tender().desk
    with served(desk) as server, ThreadPoolExecutor() as pool:
        clerks = {name: clerk_called(server, name) for name in ("ann", "bob")}
        assert "To account" not in words(clerks["ann"].get("/keying/X1"))
        replies = pool.map(lambda clerk: clerk.post("/keying/X1/claim", data={"key": "1"}), clerks.values())
        shown = {name: "To account" in words(reply) for name, reply in zip(clerks, replies, strict=True)}
        loser, winner = sorted(shown, key=shown.get)
        assert (shown[loser], shown[winner]) == (False, True)
        assert f"Do not key X1 {winner} has had it open" in words(clerks[loser].get("/keying/X1"))
    sheets = desk("transfer sheet", by=loser)
    assert sheets["sheets"] == [] and winner in sheets["held"][0]["why"]
    assert desk("transfer sheet", by=winner)["sheets"][0]["claimed_by"] == winner


def test_a_sheet_is_put_back_by_its_clerk_or_taken_over_with_a_reason(office):
    desk = office.open().tender().desk
    desk("transfer claim X1", by="ann")
    assert "ann has had it open" in desk("transfer release X1", by="bob", exits=1)["error"]
    assert desk("transfer claim X1", by="bob", exits=1)["steps"][0]["values"]["over"]
    desk("transfer claim X1 --over", by="bob", exits=2)
    assert (
        desk("transfer claim X1 --over --reason 'ann is off sick'", by="bob")["fields"]["To account"]
        == "HOUSE"
    )
    assert desk("transfer sheet", by="ann")["sheets"] == []
    desk("transfer release X1", by="bob")
    assert desk("transfer sheet", by="ann")["sheets"][0]["claimed_by"] is None
    desk("transfer keyed X1", by="ann")
    assert "Do not key X1" in desk("transfer claim X1", by="bob", exits=1)["error"]
    assert desk("audit verify")["ok"]


def test_each_field_can_be_copied_and_an_open_sheet_turns_to_a_warning_once_it_must_not_be_keyed(
    office, window
):
    desk = office.open().tender().desk
    with served(desk, refresh_seconds=0.2) as server:
        page = window(server, permissions=["clipboard-read", "clipboard-write"])
        clerk = Clerk(page, desk.home).goes_to("Keying").presses("Open X1")
        for name, text in ("Copy To account", "HOUSE"), ("Copy Quantity of Block 1", "2000"):
            page.get_by_role("button", name=name).click()
            expect(page.get_by_role("button", name=name)).to_have_attribute("data-copied", "yes")
            assert page.evaluate("navigator.clipboard.readText()") == text
        desk("transfer keyed X1", by="colleague")
        clerk.sees("Do not key X1")
        expect(page.get_by_text("To account")).to_have_count(0)


def test_a_sheet_that_the_registry_refuses_is_reported_from_the_sheet(office, window):
    desk = office.open().tender().desk
    with served(desk) as server:
        page = Clerk(window(server), desk.home).acts_as("maker").page
        page.goto("/keying")
        page.get_by_role("button", name="Open X1 to key it").click()
        page.get_by_role("link", name="The registry refused it").click()
        page.get_by_label("Reason").fill("the account is frozen")
        page.get_by_role("button", name="Report a transfer's outcome").click()
        page.wait_for_url("**/done/*")
    office.second()
    assert desk("transfer show X1")["state"] == "refused"


def test_a_sheet_whose_transfer_is_over_says_do_not_key_and_none_is_read_unclaimed(office):
    desk = office.open().tender().desk
    with served(desk) as server:
        ann = clerk_called(server, "ann")
        for reply in ann.get("/do/transfer/sheet?output="), ann.post("/do/transfer/sheet"):
            assert "To key" in words(reply) and "To account" not in words(reply)
        assert "To account" in words(ann.post("/keying/X1/claim"))
        office.reports("transfer record X1 --reference 500120")
        over = ann.get("/keying/X1")
    assert "Do not key X1 X1 is recorded" in words(over) and "data-refresh=" in over.text


def test_both_clerks_are_warned_when_two_say_that_they_keyed_one_sheet(office):
    desk = office.open().tender().desk
    assert desk("transfer keyed X1", by="ann")["notes"] == desk("transfer keyed X1", by="ann")["notes"] == []
    with served(desk) as server:
        reply = clerk_called(server, "bob").post("/keying/X1/keyed", data={"key": "1"})
        assert "Two people say that X1 is keyed" in words(reply)
        assert "Two people say that X1 is keyed" in words(clerk_called(server, "ann").get("/"))
    assert desk("audit verify")["ok"]


def test_the_pages_list_each_sheet_once_and_those_to_key_first(office):
    desk = office.desk
    sellers = {f"S{number}": -1 for number in range(30)}
    open_expiry(desk, sellers | {"B": 30})
    held = [(name, "RGGI", 2026, n * 1000 + 1, n * 1000 + 1000) for n, name in enumerate(sellers)]
    desk.at(NOTICE_DAY)("import holdings coats --as-of now", rows(BLOCK_COLUMNS, *held))
    tender_all(desk)
    desk.at(FIRST_DAY)("run")
    desk("transfer keyed X1")
    desk("import accounts --reason moved", "party,registry,account\nS1,coats,NEW")  # the request holds X2
    with served(desk) as server:
        first, second = (words(clerk_called(server, "ann").get(f"/keying?page={n}")) for n in (1, 2))
    offered = re.findall(r"Open (X\d+) to key it", first + second)
    assert offered == [sheet["id"] for sheet in desk("transfer sheet")["sheets"]] and len(offered) == 28
    assert "To key 25 on this page" in first and "30 sheets in all" in first and "Do not key" not in first
    assert "Do not key 2 on this page" in second
