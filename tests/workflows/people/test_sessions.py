"""Invitations, sessions and tokens: each begins with a passkey, and ends."""

from datetime import timedelta
from urllib.parse import urlsplit

from tests.workflows.people.steps import refusal
from tests.workflows.serve.support import PRESENT, Passkey, Person
from tests.workflows.store.support import contents


def is_signed_in(person, **headers):
    """In the browser, and in the terminal."""
    page = person.browser.get("/people", headers=headers)
    return page.status_code == 200, person.sends("whoami").status_code == 200


def test_an_invitation_works_once_and_expires_and_gives_way_to_a_newer_one(server, people):
    ann, _ = people

    def invited(name):
        return ann.does("people invite", name=name, roles=["maker"])["invitations"][0]["link"]

    replaced, used, expired = invited("cy"), invited("cy"), invited("di")
    browser, path = server.http(), urlsplit(used).path
    challenge, late = (browser.post(f"{path}/challenge").json() for _ in range(2))

    def enrol(challenge, *flags):
        credential = Passkey().create(server.address, challenge["options"], *flags)
        return browser.post(path, data={"ceremony": challenge["ceremony"], "credential": credential})

    assert "was not accepted" in refusal(enrol(challenge, PRESENT), 409)
    assert enrol(challenge).status_code == 200
    assert "has been used" in refusal(enrol(late), 409)
    assert [browser.get(link).status_code for link in (replaced, used, expired)] == [409, 409, 200]
    assert len(ann.does("people list")["changes"]) == 1
    server.later = timedelta(days=3)
    refusal(browser.post(f"{expired}/challenge"), 409)


def test_signing_in_takes_a_fresh_unlocked_signature_and_changes_the_session(server, people):
    ann, _ = people
    old = ann.browser.cookies["delivery"]
    challenge = ann.browser.post("/sign-in/challenge").json()

    def answer(*flags):
        credential = ann.passkey.get(server.address, challenge["options"], *flags)
        return {"ceremony": challenge["ceremony"], "credential": credential, "then": "//other.invalid"}

    refusal(server.http().post("/sign-in", data=answer(PRESENT)), 409)
    reply = ann.browser.post("/sign-in", data=answer())
    assert reply.headers["Location"] == "/"
    assert "httponly" in reply.headers["Set-Cookie"].lower()
    assert "works only once" in refusal(server.http().post("/sign-in", data=answer()), 409)
    assert "does not know it" in refusal(Person(server, "stranger").try_to_sign_in(), 409)
    assert server.http(cookies={"delivery": old}).get("/people").status_code == 303

    new = ann.browser.cookies["delivery"]
    assert not any(secret in str(contents(server.desk)) for secret in (new, ann.secret))
    ann.browser.post("/sign-out")
    assert server.http(cookies={"delivery": new}).get("/people").status_code == 303


def test_a_session_ends_after_an_hour_idle_or_after_a_day_and_a_refresh_is_no_activity(server, people):
    ann, bob = people
    server.later = timedelta(minutes=59)
    assert is_signed_in(ann) == (True, True)
    assert bob.browser.get("/people", headers={"Delivery-Refresh": "yes"}).status_code == 200
    server.later = timedelta(minutes=61)
    assert is_signed_in(bob) == (False, False)
    while server.later < timedelta(days=1):
        assert is_signed_in(ann) == (True, True)
        server.later += timedelta(minutes=57)
    assert is_signed_in(ann) == (False, False)


def test_a_token_is_shown_once_and_lasts_until_it_expires_or_is_revoked(server, people):
    ann, bob = people
    first = ann.sends("token create", "key", name="nightly", days=2).json()
    assert "only once" in refusal(ann.sends("token create", "key", name="nightly", days=2), 409)
    second = ann.does("token create", name="weekly")
    assert first["token"] not in str(contents(server.desk))

    def works(token):
        return (
            server.http()
            .post("/api/status", headers={"Authorization": f"Bearer {token['token']}"})
            .is_success
        )

    viewer = server.add("vi", ["viewer"], ann, bob)
    refusal(viewer.sends("token revoke", id=second["id"]), 400)
    bob.does("token revoke", id=second["id"])
    server.later = timedelta(days=1, hours=23)
    assert (works(first), works(second)) == (True, False)
    server.later = timedelta(days=2)
    assert not works(first)


def test_a_browser_that_came_by_another_name_is_sent_to_the_desks_address(server, people):
    reply = server.http().get(f"{server.url}/sign-in", params={"then": "/people", "path": "odd"})
    assert reply.headers["Location"] == f"{server.address}/sign-in?then=%2Fpeople&moved=yes"


def test_a_token_that_ends_itself_is_logged_as_revoked_and_a_sign_out_is_not_logged(server, people):
    ann, _ = people
    token = ann.does("token create", name="nightly")
    before = server.desk("audit verify")["events"]
    for secret in ann.secret, token["token"]:
        caller = server.http(headers={"Authorization": f"Bearer {secret}"})
        assert caller.delete("/api/session").status_code == 204
        assert caller.post("/api/status").status_code == 401
    (event,) = [event for event in server.desk("log") if event["seq"] > before]
    assert (event["actor"], event["action"]) == ("ann", "revoke_token")
    assert token["id"] in event["text"]
