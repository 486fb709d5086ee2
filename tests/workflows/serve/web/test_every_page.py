"""What holds for every page."""

import html
import re

import pytest

from tests.workflows.serve.support import served, words
from tests.workflows.serve.web import busy_desk
from tests.workflows.serve.web.clerk import DESKTOP, LAPTOP, PHONE, TABLET, Clerk, barriers, cut_off
from workflows.actions.catalogue import every_action
from workflows.serve.web import wording

# A registry's id, or an option of a command.
TERMINAL_WORDS = re.compile(r"\b(?:mts|coats)\b|(?<!\S)--[a-z]+")


@pytest.fixture
def busy(tmp_path, new_desk):
    return busy_desk.make_busy(new_desk(tmp_path, busy_desk.INIT, None))


def test_every_page_passes_axe_and_has_nothing_cut_off_at_any_width(busy, window):
    faults = {}
    with served(busy) as server:
        page = Clerk(window(server), busy.home).acts_as("checker").page
        for name, path in busy_desk.PAGES.items():
            page.goto(path)
            found = [cut_off(page, width) for width in (PHONE, TABLET, LAPTOP, DESKTOP)]
            faults[name] = [*barriers(page), *(each for widths in found for each in widths)]
        page.emulate_media(color_scheme="dark")
        page.goto("/")
        faults["dark"] = barriers(page)
    assert {name: found for name, found in faults.items() if found} == {}


def test_the_check_for_what_is_cut_off_can_fail(window):
    page = window()
    page.set_content("<main><div class='card'><p style='width: 500px'>wide</p></div></main>")
    assert len(cut_off(page, PHONE)) == 1 and cut_off(page, DESKTOP) == []


def test_every_link_leads_to_a_page_that_speaks_the_trades_words_and_gives_a_zone(busy):
    """It follows every link and button that is a link, from Today outward."""
    seen, waiting = {}, ["/", "/files", "/keying/X1", "/people"]
    with served(busy) as server:
        browser = server.http(follow_redirects=True, cookies={"delivery-operator": "checker"})
        while waiting:
            path = waiting.pop()
            kind = re.sub(r"=[^&]*|\d+", "", path)
            if kind not in seen:
                seen[kind] = reply = browser.get(path)
                assert reply.status_code == 200 or "paperwork" in path, f"{path}: {words(reply)}"
                if reply.headers["Content-Type"].startswith("text/html"):
                    waiting += map(html.unescape, re.findall(r'href="(/[^"#]*)', reply.text))
    pages = {kind: words(reply) for kind, reply in seen.items() if "html" in reply.headers["Content-Type"]}
    assert len(pages) > 50
    assert "delivery signin on" in pages["/people"]  # a page may name a command, and is checked all the same
    for kind, text in pages.items():
        about_a_file = kind.startswith(("/do/import", "/do/tender/submit"))  # these name a file's columns
        assert about_a_file or not re.findall(r"\b[a-z]+_[a-z_]+\b", text), kind
        assert not TERMINAL_WORDS.findall(text), kind
        assert not re.findall(r"\d\d:\d\d(?! E[SD]T)", text), kind


def test_every_action_that_a_page_can_offer_has_a_title():
    offered = {it.action_name for it in every_action() if not (it.is_local or it.is_a_review())}
    assert offered == wording.TITLES.keys()
