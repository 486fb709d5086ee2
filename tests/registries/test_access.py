"""Tokens: whose is needed, and that none leaks."""

import logging

import httpx
import pytest

from delivery.errors import BadInput
from registries import NotReached, OutcomeUnknown, wire
from registries.mock import Admin, token
from tests.registries.support import SECRET, instruction, units

TEN = units("gis", 1, 10)


@pytest.fixture
def gis(site):
    return site("gis").give(TEN).give(units("gis", 11, 10), account="C")


def holding_only(gis, *accounts):
    def tokens(account):
        if account not in accounts:
            raise BadInput(f"The desk has no token for {account}.", "Add one.")
        return gis.token(account)

    return gis.connect(tokens)


def post(gis, route, body, **headers):
    with httpx.Client(transport=gis.transport) as client:
        return client.post(f"{gis.url}/gis/{route}", content=body, headers=headers)


@pytest.mark.parametrize("wrong", [token(SECRET, "gis", "B"), token(SECRET, "gats", "A"), "", "é"])
def test_units_do_not_move_on_any_token_but_their_holders(gis, wrong):
    (record,) = gis.connect(lambda _: wrong).send([instruction(TEN)])
    assert (record.status, record.id) == ("refused", "")
    assert "did not accept the token given for account A" in record.reason
    assert gis.admin.transfers() == []


def test_a_holder_signed_in_as_itself_cannot_name_another_sender(gis):
    reply = post(gis, "send", wire.SENDS.write([wire.Send("B", gis.token("B"), instruction(TEN))]))
    assert wire.ANSWERS.read(reply.content)[0].denied
    assert gis.admin.transfers() == []


@pytest.mark.parametrize(("account", "act"), [("A", "receiver"), ("B", "withdraw"), ("C", "receiver")])
def test_a_step_is_only_its_own_partys_to_take(gis, account, act):
    sent = gis.send(TEN)
    reply = post(gis, "step", wire.STEPS.write([wire.Step(account, gis.token(account), sent.id, act)]))
    assert wire.ANSWERS.read(reply.content)[0].record == (None if account == "C" else sent)
    assert gis.latest() == sent


def test_a_missing_token_affects_only_its_own_item(gis):
    adapter = holding_only(gis, "C")
    sent = adapter.send([instruction(TEN), instruction(units("gis", 11, 10), sender="C")])
    assert [record.status for record in sent] == ["refused", "pending"]
    assert sent[0].reason == "The desk has no token for A."
    assert list(adapter.holdings(["A", "C"])) == ["C"]


def test_a_sender_can_follow_a_step_that_it_has_no_token_to_take(gis):
    adapter = holding_only(gis, "A")
    (waiting,) = adapter.advance(adapter.send([instruction(TEN)]))
    assert (waiting.status, waiting.reason) == ("pending", "The desk has no token for B.")
    gis.advance(waiting)
    assert adapter.advance([waiting])[0].status == "recorded"


def test_a_denied_step_leaves_the_transfer_pending_and_says_why(gis):
    (after,) = gis.connect(lambda _: "wrong").advance([gis.send(TEN)])
    assert after.status == "pending"
    assert "did not accept the token" in after.reason


def test_being_kept_out_never_looks_like_finding_nothing(gis):
    wrong = gis.connect(lambda _: "wrong")
    for adapter in (wrong, holding_only(gis)):
        with pytest.raises(NotReached, match="token"):
            adapter.find("A", ["T1"])
    with pytest.raises(NotReached, match="token"):
        wrong.holdings(["A"])


def test_one_wrong_token_leaves_only_its_account_out_of_holdings(gis, caplog):
    assert list(gis.connect(lambda _: gis.token("C")).holdings(["A", "C"])) == ["C"]
    assert "account A" in caplog.text


def test_administration_needs_the_secret(gis):
    with pytest.raises(NotReached, match="401"):
        Admin("gis", gis.url, "another secret", transport=gis.transport).outage(True)
    assert (
        post(gis, "admin/outage", b'{"on": true}', Authorization=f"Bearer {gis.token('A')}").status_code
        == 401
    )
    assert gis.adapter.condition().can_transfer


def test_no_token_reaches_the_books_or_the_log(site, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    gis = site("gis", "socket", tmp_path).give(TEN)
    gis.admin.faults(late_arrivals=1)
    with pytest.raises(OutcomeUnknown):
        gis.send(TEN)
    written = (tmp_path / "gis.db").read_bytes().decode("latin-1") + caplog.text
    assert "T1" in written
    assert gis.token("A") not in written


def test_an_unreadable_request_is_turned_away_without_quoting_it(gis):
    reply = post(gis, "send", b'[{"account": "A", "token": "hush"}]')
    assert (reply.status_code, "instruction" in reply.text, "hush" in reply.text) == (400, True, False)
    assert post(gis, "send", b"[]", **{wire.CLOCK_HEADER: "2026-01-29T10:00"}).status_code == 400
    assert post(gis, "nowhere", b"[]").status_code == 404
