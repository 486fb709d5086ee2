import re
from contextlib import contextmanager

from delivery.errors import Unavailable
from tests.workflows.scenes import NOTICE_DAY, confirmed_rggi, finish, give_rggi, open_expiry
from tests.workflows.serve.support import served, words
from workflows.store.database import Store


@contextmanager
def board_of(desk, **options):
    with served(desk, **options) as server:
        yield server.http()


def listed(reply):
    return re.findall(r'id="open-(O\d+)"', reply.text)


def test_the_board_says_what_is_late_what_is_next_and_what_it_is_worth(desk):
    open_expiry(desk, {"ALDER": -3, "BIRCH": 2, "CEDAR": 1})
    with board_of(desk.at("2026-01-28 17:30")) as board:
        page = words(board.get("/"))
    expected = [
        "Late 1 The largest: $60,000.00",
        "Next deadline in 1d 16h RJ6 2026-01: Payment deadline, $60,000.00",
        "1h 30m late",
        "Submit tenders Obligation O1 $60,000.00",
        "Collection opens Thu 29 Jan 09:00 EST in 15h 30m",
        "awaiting tender 3 lots $60,000.00",
        "O3 CEDAR RJ6 2026-01 buyer invoiced 1 0 of 1,000 $20,000.00",
    ]
    places = [page.index(text) for text in expected]
    assert places == sorted(places)


def test_an_obligations_page_has_its_blocks_checks_and_history(desk):
    open_expiry(desk, {"ALDER": -1, "BIRCH": 1})
    desk.at(NOTICE_DAY)(
        "tender submit",
        "party,symbol,month,program,vintage,serial_start,serial_end\nALDER,RJ6,2026-01,RGGI,2027,1,1000",
        exits=1,
    )
    with board_of(desk) as board:
        page = words(board.get("/obligations/O1"))
        assert board.get("/obligations/O99").status_code == 404
    assert "RGGI 2027 #1-1000" in page
    assert desk("tender show T1")["objections"][0]["sentence"] in page
    assert all(event["text"] in page for event in desk("log O1"))


def test_obligations_are_filtered_and_paged(desk):
    open_expiry(desk, {"SELLER": -110} | {f"B{number:03}": 1 for number in range(110)})
    with board_of(desk) as board:
        pages = [listed(board.get("/", params={"side": "buyer", "page": page})) for page in (1, 2, 3)]
        assert list(map(len, pages)) == [50, 50, 10]
        assert len({label for page in pages for label in page}) == 110
        assert 'href="/?side=buyer&amp;page=2#obligations"' in board.get("/?side=buyer").text
        assert listed(board.get("/?side=buyer&page=999")) == pages[2]
        assert listed(board.get("/?side=buyer&page=-x")) == pages[0]
        assert len(listed(board.get("/?find=b10"))) == 10
        assert listed(board.get("/?find=o7")) == ["O7"]
        assert len(listed(board.get("/?state=awaiting_tender&expiry=RJ6+2026-01"))) == 1
        assert listed(board.get("/?expiry=CB6+2026-01")) == []


def test_a_new_desk_shows_how_to_start_and_answers_only_under_a_loopback_name(desk):
    with board_of(desk) as board:
        assert "Getting started" in words(board.get("/"))
        assert board.post("/").status_code == 405
        assert board.get("/", headers={"Host": "localhost:80"}).status_code == 200
        for path in ("/", "/metrics", "/healthz"):
            assert board.get(path, headers={"Host": "localhost.invalid"}).status_code == 403


def test_another_address_needs_a_token(desk):
    assert "needs a token" in desk("serve --host 192.0.2.1", exits=2)["error"]


def test_ones_own_tender_is_shown_as_a_colleagues_to_confirm(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    give_rggi(desk, ALDER=2)
    desk.at(NOTICE_DAY)("tender propose --all")
    text = desk.needs()["confirm"]["text"]
    assert text == "Approve 1 tender (T1) that maker submitted: 2,000 units from ALDER."
    with board_of(desk) as board:
        assert "Review and approve" in words(board.get("/")).partition("Needs a colleague")[2]
        board.post("/sandbox/operator", data={"name": "checker"})
        page = words(board.get("/"))
        assert "Review and approve" in page and "Needs a colleague" not in page


def test_a_token_is_asked_for_everywhere_as_a_password_or_a_bearer(desk):
    with board_of(desk, token="s3cret") as board:
        for path in ("/", "/obligations/O1", "/metrics", "/healthz"):
            assert board.get(path).headers["WWW-Authenticate"].startswith("Basic")
            assert board.get(path, auth=("s3cret", "wröng")).status_code == 401
        assert "s3cret" not in board.get("/", auth=("me", "s3cret")).raise_for_status().text
        assert board.get("/metrics", headers={"Authorization": "Bearer s3cret"}).status_code == 200


def test_a_stalled_scheduler_shows_on_a_frozen_clock(desk):
    seconds = [0]
    with board_of(desk, monotonic=lambda: seconds[0]) as board:
        assert board.get("/healthz").json() == {"ok": True, "problems": []}
        seconds[0] = 600
        health, cause = board.get("/healthz"), "The scheduler has made no progress for 600 seconds."
        assert (health.status_code, health.json()["problems"]) == (503, [cause])
        assert cause in words(board.get("/"))
        assert 'delivery_task_healthy{task="scheduler"} 0' in board.get("/metrics").text


def test_metrics_follow_the_desk(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    stage = 'delivery_value_dollars{month="2026-01",side="seller",state="confirmed",symbol="RJ6"} 40000.0'
    with board_of(desk) as board:
        lines = board.get("/metrics").text.splitlines()
        assert {stage, 'delivery_needs{kind="payment"} 1.0', "delivery_needs_late 0.0"} <= set(lines)
        assert all(re.fullmatch(r"# (HELP|TYPE) \w+ .+|\w+(\{.+\})? [\d.e+]+", line) for line in lines)
        finish(desk)
        assert stage not in board.get("/metrics").text


def test_a_database_that_is_down_is_named_on_the_page(desk, monkeypatch):
    def down(*_, **__):
        raise Unavailable("The database did not answer.")

    with board_of(desk) as board:
        monkeypatch.setattr(Store, "connect", down)
        page = board.get("/")
        assert page.status_code == 503 and "The database did not answer." in words(page)
        assert "delivery_desk_readable 0" in board.get("/metrics").text
