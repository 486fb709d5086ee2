"""Forms keep what was typed, and do nothing twice."""

import re
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from tests.workflows.scenes import BLOCK_COLUMNS, NOTICE_DAY, give_rggi, open_expiry, pay, rows
from tests.workflows.serve.support import served, words
from tests.workflows.serve.web.clerk import Clerk, barriers

NOTE = {"subject": "ALDER", "text": "Rang them."}
POSITIONS = (
    "Positions at the close\nparty;symbol;month;lots\nALDER;RJ6;2026-02;-2\nBIRCH;RJ6;2026-02;2 lots or so\n"
)


def notes(desk):
    return [note["text"] for note in desk("note list")["notes"]]


def key_in(reply):
    return re.search(r'name="key" value="(\w+)"', reply.text)[1]


def test_a_refused_form_keeps_what_was_typed_and_marks_the_box(desk, window):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home)
        clerk.page.goto("/do/correct/price?symbol=RJ6&month=2026-01")
        clerk.fills(Price="21,50", Reason="a <b>slip</b>").presses("Correct the price").sees(
            "“Price” is '21,50'"
        )
        expect(clerk.page.get_by_label("Price")).to_have_attribute("aria-invalid", "true")
        expect(clerk.page.get_by_label("Reason")).to_have_value("a <b>slip</b>")
        assert barriers(clerk.page) == []
        clerk.fills(Price="21.50").presses("Correct the price").sees("Reason: a <b>slip</b>")
    assert len(desk("approval list")["approvals"]) == 1


def test_a_refused_form_keeps_its_file_so_that_it_need_not_be_chosen_again(office):
    office.open()
    holdings = {"file": ("held.csv", "account,program,vintage,quantity\nS,CCA,2024,777")}
    with served(office.desk) as server:
        browser = server.http(follow_redirects=True)
        refused = browser.post("/do/import/holdings", data={"key": "1", "registry": "mts"}, files=holdings)
        assert refused.status_code == 400 and "“Time of the export” is needed" in words(refused)
        held = re.search(r'name="file.held" value="(\w+)"', refused.text)[1]
        again = {"key": key_in(refused), "registry": "mts", "file.held": held, "as_of.now": "yes"}
        others = server.http(cookies={"delivery-operator": "colleague"})
        assert "“File” is needed" in words(others.post("/do/import/holdings", data=again))
        assert "held.csv 1 row stored" in words(browser.post("/do/import/holdings", data=again))


def test_a_bad_row_is_shown_in_place_and_a_mended_file_takes_its_place(desk, window):
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).goes_to("Files").drops({"book.csv": POSITIONS})
        expect(clerk.page.locator("td.wrong")).to_have_text("2 lots or so")
        clerk.sees("4", "BIRCH", "2026-02", within="#bad-rows-1 tbody")
        assert barriers(clerk.page) == []
        clerk.drops({"book.csv": POSITIONS.replace(" lots or so", "")}).sees("2 rows would be stored")
        assert desk("positions") == []
        clerk.presses("Import 1 file").sees("2 rows stored")
    assert len(desk("positions")) == 2


def test_a_form_that_is_sent_several_times_at_once_acts_once(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server, ThreadPoolExecutor() as clicks:
        browser = server.http()
        form = NOTE | {"key": key_in(browser.get("/do/note/add", follow_redirects=True))}
        replies = list(clicks.map(lambda _: browser.post("/do/note/add", data=form), range(4)))
        assert len({reply.headers["Location"] for reply in replies}) == 1
        assert notes(desk) == ["Rang them."]
        browser.post("/do/note/add", data=form | {"text": "Rang again."})
    assert notes(desk) == ["Rang them.", "Rang again."]


def test_a_double_click_the_back_button_and_a_reload_do_nothing_twice(desk, window):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home)
        page = clerk.page
        page.goto("/do/note/add?subject=ALDER")
        clerk.fills(Text="Rang them.").page.get_by_role("button", name="Leave a note").dblclick()
        clerk.sees("Your note on ALDER")
        page.reload()
        page.go_back()
        expect(page.get_by_label("Text")).to_have_value("Rang them.")
        clerk.presses("Leave a note").sees("Your note on ALDER")
    assert notes(desk) == ["Rang them."]


def test_a_refresh_keeps_focus_typing_and_scroll_and_says_when_the_desk_is_gone(desk, window):
    open_expiry(desk, {"ALDER": -40, **{f"B{number:02}": 1 for number in range(40)}})
    with served(desk, refresh_seconds=0.2) as server:
        page = window(server)
        page.goto("/obligations/O2")
        page.get_by_label("A note for colleagues").fill("Half a th")
        page.locator("#clock input[name=time]").fill("2026-01-29T09:00")
        page.get_by_role("link", name="B00's account").focus()
        pay(desk, "B00", "20000.00")
        expect(page.locator("#payments")).to_contain_text("$20,000.00")
        expect(page.get_by_label("A note for colleagues")).to_have_value("Half a th")
        expect(page.locator("#clock input[name=time]")).to_have_value("2026-01-29T09:00")
        expect(page.get_by_role("link", name="B00's account")).to_be_focused()

        page.goto("/")
        page.locator("#open-O30").focus()
        top = page.locator("#open-O30").bounding_box()["y"]
        pay(desk, "B01", "20000.00")
        expect(page.locator("#row-O3")).to_contain_text("paid")
        assert page.evaluate("scrollY") > 0 and abs(page.locator("#open-O30").bounding_box()["y"] - top) <= 1
        expect(page.locator("#stale")).to_be_hidden()
    expect(page.locator("#stale")).to_be_visible()


def test_the_keyboard_alone_approves_the_tender_of_a_party_whose_name_stays_text(desk, window):
    name = "<b>x</b><img src=x>/../?"
    open_expiry(desk, {name: -2, "BIRCH": 2})
    give_rggi(desk, **{name: 2})
    desk.at(NOTICE_DAY)("tender propose --all", by="colleague")

    def tab_to_and_press(text):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.innerText").startswith(text):
                with page.expect_navigation():
                    return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reached {text}")

    with served(desk) as server:
        page = window(server)
        page.goto("/")
        for text in "Approvals", "Approve T1", "Approve T1", "Back to Today", "O1", f"{name}'s account":
            tab_to_and_press(text)
            assert page.evaluate("document.images.length") == 0
        expect(page.locator("h1")).to_have_text(name)
    assert desk("tender show T1")["state"] == "confirmed"


def test_what_changed_after_it_was_shown_is_shown_again_and_not_approved(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    desk("correct price RJ6 2026-01 --price 21.00 --reason 'a slip'", by="colleague")
    with served(desk) as server:
        browser = server.http()
        shown = browser.get("/do/approval/confirm?ids=A1")
        form = {
            "key": key_in(shown),
            "ids": "A1",
            "digest": re.search(r'name="digest" value="(\w+)"', shown.text)[1],
        }
        pay(desk, "BIRCH", "40000.00")
        again = browser.post("/do/approval/confirm", data=form)
    assert again.status_code == 409 and "has changed since it was shown" in words(again)
    assert desk("approval list")["approvals"][0]["state"] == "requested"


def test_going_back_past_a_later_visit_to_the_same_form_does_nothing_twice(desk, window):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home)
        page = clerk.page
        page.goto("/do/note/add?subject=ALDER")
        clerk.fills(Text="Rang them.").presses("Leave a note").sees("Your note on ALDER")
        page.goto("/do/note/add?subject=ALDER")
        page.go_back()
        page.go_back()
        clerk.fills(Text="Rang them.").presses("Leave a note").sees("Your note on ALDER")
    assert notes(desk) == ["Rang them."]


def test_a_proposal_submits_only_the_blocks_that_it_showed(desk, window):
    open_expiry(desk, {"ALDER": -2, "CEDAR": -1, "BIRCH": 3})
    give_rggi(desk, ALDER=2)
    with served(desk.at(NOTICE_DAY)) as server:
        clerk = Clerk(window(server), desk.home)
        clerk.page.goto("/do/tender/propose")
        desk("mock load coats", rows(BLOCK_COLUMNS, ("CEDAR", "RGGI", 2026, 1, 1000)))
        clerk.page.get_by_role("button", name="Submit 1 tender").click()
        expect(clerk.page.get_by_text("so this submitted nothing")).to_be_visible()
        assert desk("tender list")["tenders"] == []
        clerk.presses("Submit 2 tenders")
    assert len(desk("tender list")["tenders"]) == 2


def use_the_bar(page, button, then_shows, within):
    page.locator("#sandbox").get_by_role("button", name=button).click()
    expect(page.locator(within)).to_contain_text(then_shows)


def test_the_sandboxs_bar_keeps_a_half_filled_form_with_its_added_rows(desk, window):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    typed = {"Contract": "RJ6", "Delivery month": "2026-02", "Settlement price": "21.00"}
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home)
        page = clerk.page
        page.goto("/do/import/prices")
        page.get_by_role("button", name="Add a row").click()
        for label, text in typed.items():
            page.get_by_role("group", name="Row 3").get_by_label(label).fill(text)
        use_the_bar(page, "colleague", "colleague", "#act-as [aria-pressed=true]")
        page.locator("#clock input[name=time]").fill("2026-01-27T20:15")
        use_the_bar(page, "Move the clock", "20:15", ".who")
        use_the_bar(page, "Skip to the next step", "28", ".who")
        expect(page.locator("#clock input[name=time]")).to_have_value(re.compile("2026-01-28"))
        clerk.presses("Import prices").sees("1 row stored")
    assert desk("log")[-1]["actor"] == "colleague"


def test_the_sandboxs_bar_keeps_a_refused_form_even_when_the_bar_is_refused_too(desk, window):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home)
        page = clerk.page
        page.goto("/do/correct/price?symbol=RJ6&month=2026-01")
        clerk.fills(Price="21,50", Reason="a slip").presses("Correct the price").sees("“Price” is '21,50'")
        page.locator("#clock input[name=time]").fill("12026-01-27T20:15")
        use_the_bar(page, "Move the clock", "is not a date and a time", "#problems")
        use_the_bar(page, "colleague", "colleague", "#act-as [aria-pressed=true]")
        expect(page.locator("#problems")).to_have_text("")
        clerk.fills(Price="21.50").presses("Correct the price").sees("Reason: a slip")
    assert desk("approval list")["approvals"][0]["requested_by"] == "colleague"


def test_a_typed_rows_fault_is_told_by_its_number_on_the_form_and_names_no_file(desk, window):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).goes_to("Money").presses("Record it by hand")
        clerk.sees("Give the bank's, such as the Fedwire number").presses("Record payments")
        clerk.sees("None of the rows that you typed was used.", "Row 1, “Reference”: is blank")
        assert ".csv" not in clerk.page.locator("#refusal").inner_text() and barriers(clerk.page) == []

        prices = {"row.symbol": ["RJ6"] * 2, "row.month": ["2026-01"] * 2, "row.settlement_price": [21, 22]}
        refused = words(server.http().post("/do/import/prices", data={"key": "1"} | prices))
        assert "Row 2, “Settlement price”: row 1 already gives" in refused


def test_an_outage_is_started_and_ended_by_a_plain_choice(desk, window):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server:
        unchosen = server.http().post("/do/mock/outage", data={"key": "1", "registry": "coats"})
        assert "“Outage” is needed" in words(unchosen)
        clerk = Clerk(window(server), desk.home)
        for choice, told in (
            ("Start the outage", "COATS cannot transfer"),
            ("End the outage", "COATS can transfer"),
        ):
            clerk.page.goto("/do/mock/outage")
            clerk.fills(Registry="COATS", Outage=choice).presses("Start or end").sees(told)


def test_a_reconciliation_shows_each_breaks_sentence(office):
    holdings = {"file": ("held.csv", "account,program,vintage,quantity\nS,CCA,2025,8990")}
    with served(office.open().desk) as server:
        browser = server.http(follow_redirects=True)
        page = words(browser.post("/do/reconcile", data={"key": "1", "registry": "mts"}, files=holdings))
    assert "accounts in held.csv. S should hold 10 x CCA 2025, and does not. Not in the export" in page
