import json
import threading
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from types import SimpleNamespace

import httpx
import pytest

from delivery.errors import BadInput
from registries.serving import answering, serving
from tests.workflows.scenes import FIRST_DAY, NOTICE_DAY, confirmed_rggi, give_rggi, open_expiry
from tests.workflows.serve.support import served
from workflows.app import alarms
from workflows.engine.run import run
from workflows.store.tables import Contact, Transfer

NEAR, MISSED = "2026-01-28 14:30", "2026-01-28 17:00"

ALARM = "coats: A break. This clears when you reconcile again, and the registry agrees."


def raised(desk):
    """Each call opens the desk afresh, as a restart would."""
    with desk.opened() as opened:
        return alarms.raise_alarms(opened)


def logged(desk, label=""):
    return [event for event in desk(f"log {label}") if event["action"] == "alarm"]


def run_quietly(desk):
    with desk.opened() as opened:
        run(opened)


def set_break(desk, text):
    with desk.opened() as opened, opened.write() as ledger:
        (ledger.get(Contact, "coats") or ledger.put(Contact(registry_name="coats"))).breaks = (
            {"transfers": text} if text else {}
        )


@pytest.fixture
def webhook(desk):
    hook = SimpleNamespace(posts=[], status=200, during=lambda: None)

    @answering
    def receive(request):
        hook.during()
        hook.posts.append(json.loads(request.content))
        return httpx.Response(hook.status)

    with serving(receive, "127.0.0.1", 0) as url:
        desk.configure(f'[alarms]\nwebhook = "{url}/hook/s3cret"')
        yield hook


def test_a_deadline_is_told_once_when_near_and_once_when_missed(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    assert raised(desk.at(NOTICE_DAY)) == []
    (near,) = raised(desk.at(NEAR))
    assert all(part in near for part in ("ALDER", "2 lots", "Due Wed 2026-01-28", "$40,000.00"))
    assert raised(desk) == []
    (missed,) = raised(desk.at(MISSED))
    assert "Missed" in missed
    assert raised(desk) == []
    assert [event["evidence"]["kind"] for event in logged(desk)] == ["deadline_near", "deadline_missed"]
    assert desk("audit verify")["ok"]


def test_a_deadline_that_is_met_and_then_owed_again_is_not_told_again(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    give_rggi(desk, ALDER=2)
    assert len(raised(desk.at(NEAR))) == 1
    desk("tender propose --all")
    raised(desk)
    desk("tender withdraw T1")
    assert "tender" in desk.needs()
    assert raised(desk) == []


def test_a_condition_that_clears_and_comes_back_is_told_again(desk):
    for text, times in [("A break.", 1), ("A break.", 0), ("", 0), ("A break.", 1)]:
        set_break(desk, text)
        assert raised(desk) == [ALARM] * times


def test_an_unknown_outcome_is_told_at_once_and_joins_its_obligations_story(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    with desk.at(FIRST_DAY).opened() as opened, opened.write() as ledger:
        transfer = ledger.named(Transfer, "X1")
        transfer.claimed_at = ledger.now
        ledger.move(transfer, "send", "Sending.")
        ledger.move(transfer, "lose", "No reply.")
    (text,) = raised(desk)
    assert text.startswith("X1: ") and "2,000" in text
    assert [event["text"] for event in logged(desk, desk.obligation("ALDER")["id"])] == [f"Alarm: {text}"]


def test_a_proposed_fallback_that_is_also_nearly_due_makes_one_alarm(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2}, "CB6", "mts")
    desk("mock outage mts --on")
    run_quietly(desk.at("2026-01-30 14:30"))
    (text,) = raised(desk)
    assert "a fallback is proposed" in text and "Due Fri" in text
    assert raised(desk) == []


def test_with_nothing_new_no_write_lock_is_taken(desk, webhook):
    set_break(desk, "A break.")
    raised(desk)
    with desk.opened() as opened:
        opened.desk.store.write = lambda *_, **__: pytest.fail("it asked for the lock")
        assert alarms.raise_alarms(opened) == []


def test_workers_that_race_tell_each_alarm_once(desk, webhook):
    set_break(desk, "A break.")
    together = threading.Barrier(4)

    def work(_):
        with desk.opened() as opened:
            together.wait()
            return alarms.raise_alarms(opened)

    with ThreadPoolExecutor(4) as pool:
        assert [text for texts in pool.map(work, range(4)) for text in texts] == [ALARM]
    (event,), (post,) = logged(desk), webhook.posts
    assert post["text"] == f"Sandbox: {ALARM}"
    assert post["alarms"] == [
        {
            "id": f"{post['desk']}-{event['seq']}",
            "kind": "break",
            "text": ALARM,
            "command": "delivery reconcile coats",
            "link": None,
            "raised_at": "2026-01-27T22:00:00+00:00",
        }
    ]


def test_a_failing_webhook_is_tried_less_and_less_often_and_loses_nothing(desk, webhook, capsys):
    webhook.status = 500
    set_break(desk, "A break.")
    assert raised(desk) == [ALARM]
    set_break(desk, "")
    for moment, tries in [("17:00:10", 1), ("17:02", 2), ("17:03", 2), ("17:04", 3)]:
        raised(desk.at(f"2026-01-27 {moment}"))
        assert len(webhook.posts) == tries
    webhook.status = 204
    raised(desk.at("2026-01-27 18:00"))
    raised(desk.at("2026-01-27 19:00"))
    assert webhook.posts == [webhook.posts[0]] * 4
    said = capsys.readouterr().err
    assert "The webhook answered 500" in said
    assert "s3cret" not in said + json.dumps(desk("log"))


def test_the_desk_can_be_written_while_the_webhook_is_being_called(desk, webhook, capsys):
    webhook.during = lambda: set_break(desk, "")
    set_break(desk, "A break.")
    raised(desk)
    assert (len(webhook.posts), capsys.readouterr().err) == (1, "")


@pytest.mark.parametrize("style", ["slack", "teams"])
def test_a_party_s_name_stays_text_in_slack_and_teams(desk, webhook, style):
    settings = desk.home / "delivery.toml"
    settings.write_text(settings.read_text().replace('s3cret"', f's3cret"\nformat = "{style}"'))
    open_expiry(desk, {"<!channel>": -2, "BIRCH": 2})
    (text,) = raised(desk.at(NEAR))
    (post,) = webhook.posts
    if style == "slack":
        assert "&lt;!channel&gt;" in post["text"] and post["mrkdwn"] is False
    else:
        (block,) = post["attachments"][0]["content"]["body"]
        assert block["inlines"] == [{"type": "TextRun", "text": f"Sandbox: {text}"}]


@pytest.mark.parametrize("style", ["delivery", "slack", "teams"])
@pytest.mark.parametrize("database_url", [None])
def test_an_alarm_links_to_the_page_where_the_work_is_done(desk, webhook, style):
    def latest_link():
        post = webhook.posts[-1]
        if style == "teams":
            return post["attachments"][0]["content"]["body"][-1]["inlines"][-1]["selectAction"]["url"]
        return unescape(post["text"].split()[-1]) if style == "slack" else post["alarms"][-1]["link"]

    settings = desk.home / "delivery.toml"
    settings.write_text(f'{settings.read_text()}format = "{style}"\naddress = "https://board.invalid/"\n')
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    raised(desk.at(NEAR))
    assert latest_link().startswith("https://board.invalid/do/tender/")

    with served(desk) as server:  # with sign-in on, the desk knows its own address
        ann, _ = server.turn_sign_in_on()
        raised(desk.at(MISSED))
        assert latest_link().startswith(f"{server.address}/do/")
        assert ann.browser.get(latest_link(), follow_redirects=True).status_code == 200
        signing_in = server.http().get(latest_link()).next_request.url
        assert f"{server.address}{signing_in.params['then']}" == latest_link()


def test_a_webhook_that_hangs_is_given_up_on(desk, webhook, monkeypatch, capsys):
    release = threading.Event()
    webhook.during = lambda: release.wait(20)
    monkeypatch.setattr(alarms, "WEBHOOK_SECONDS", 0.2)
    set_break(desk, "A break.")
    assert raised(desk) == [ALARM]
    release.set()
    assert "did not answer" in capsys.readouterr().err


@pytest.mark.parametrize("url", ["http://hooks.invalid/s3cret", "ftp://localhost/s3cret", "https://[s3cret"])
def test_an_unsafe_address_is_refused_without_being_quoted(url):
    with pytest.raises(BadInput) as refusal:
        alarms.check_webhook(url)
    assert "s3cret" not in f"{refusal.value} {refusal.value.advice}"
