"""What a checker's signature does not get past."""

import json
import re
from datetime import timedelta

from tests.workflows.people.steps import refusal, tender_states, tendered
from tests.workflows.serve.support import PRESENT, words


def test_a_signature_works_once_and_only_for_its_own_statement(client, people):
    _, bob = people
    tendered(client, ALDER=-1, CEDAR=-1, BIRCH=2)
    first, twin, other = (bob.begins_to_confirm("tender", ids=[label]) for label in ("T1", "T1", "T2"))
    signature = bob.signature_for(first)
    challenge = bob.browser.post("/sign-in/challenge").json()
    for_signing_in = {"credential": bob.passkey.get(bob.server.address, challenge["options"])}

    for path, replayed in (twin, signature), (other, signature), (first, for_signing_in):
        assert "not of what the desk presented" in refusal(bob.browser.post(path, data=replayed), 409)
    signing_in = bob.server.http().post("/sign-in", data=signature | {"ceremony": first.rpartition("/")[2]})
    assert (signing_in.status_code, list(signing_in.cookies)) == (409, [])
    assert tender_states(client) == ["submitted", "submitted"]

    assert bob.browser.post(first, data=signature).status_code == 303
    assert "works only once" in refusal(bob.browser.post(first, data=signature), 409)
    assert "has changed" in refusal(bob.signs(twin), 409)
    assert tender_states(client) == ["confirmed", "submitted"]
    assert client("audit verify")["signatures"] == 1


def test_only_the_signers_own_unlocked_passkey_signs_and_only_at_the_desks_address(client, people):
    ann, bob = people
    tendered(client, ALDER=-1, BIRCH=1)
    path, address = bob.begins_to_confirm("tender", ids=["T1"]), bob.server.address
    options = json.loads(re.search(r"data-options='([^']*)'", bob.browser.get(path).text)[1])
    assert options["userVerification"] == "required"
    for credential in (
        bob.passkey.get(address, options, PRESENT),
        bob.passkey.get("http://localhost:1", options),
        ann.passkey.get(address, options),
    ):
        assert "was not accepted" in refusal(bob.browser.post(path, data={"credential": credential}), 409)
    refusal(bob.browser.post(path), 400)
    assert "for bob to sign" in refusal(ann.browser.post(path, data=bob.signature_for(path)), 403)
    assert (bob.asks_after(path).status_code, tender_states(client)) == (202, ["submitted"])
    assert bob.signs(path).status_code == 303


def test_an_amount_that_changes_between_showing_and_signing_voids_the_statement(client, people):
    _, bob = people
    tendered(client, ALDER=-1, BIRCH=1)
    path = bob.begins_to_confirm("tender", ids=["T1"])
    assert "$20,000.00" in words(bob.browser.get(path))
    signature = bob.signature_for(path)
    client("correct price RJ6 2026-01 --price 30.00 --reason 'the wrong day'")
    client("approval confirm A1 --yes", by="checker")

    assert "has changed" in refusal(bob.browser.post(path, data=signature), 409)
    assert bob.asks_after(path).json()["kind"] == "changed"
    assert tender_states(client) == ["submitted"]
    assert "$30,000.00" in words(bob.browser.get(bob.begins_to_confirm("tender", ids=["T1"])))


def test_a_statement_expires_and_can_be_put_aside(server, client, people):
    _, bob = people
    tendered(client, ALDER=-1, BIRCH=1)
    cancelled, expired = (bob.begins_to_confirm("tender", ids=["T1"]) for _ in range(2))
    signatures = {path: bob.signature_for(path) for path in (cancelled, expired)}
    bob.browser.post(f"{cancelled}/cancel")
    assert "Not signed" in refusal(bob.asks_after(cancelled), 409)
    refusal(bob.browser.post(cancelled, data=signatures[cancelled]), 409)
    server.later = timedelta(minutes=10)
    assert "has run out" in refusal(bob.browser.post(expired, data=signatures[expired]), 409)
    assert "has run out" in refusal(bob.asks_after(expired), 409)
    assert tender_states(client) == ["submitted"]


def test_nobody_confirms_their_own_work_under_any_name_or_setting(desk, client):
    desk.configure("second_operator = false")
    proposed = tendered(client, ALDER=-1, BIRCH=1)
    assert proposed["next"]["when"] == "you are a second operator"
    client("decision extend RJ6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason 'notice 12'")

    for rename in None, "people change ann --new-name 'Ann Lee' --reason married":
        if rename:
            client(rename)
            client("people confirm C1 --yes", by="bob")
            assert "already stands for" in client("people invite ANN --role checker", exits=1)["error"]
        assert "second operator" in client.says("tender confirm T1 --yes", exits=1)
        assert "second operator" in client.says("approval confirm A1 --yes", exits=1)
    assert client("whoami")["name"] == "Ann Lee"
    assert tender_states(client) == ["submitted"]
    client("tender confirm T1 --yes", by="bob")
    client("approval confirm A1 --yes", by="bob")
    assert client("audit verify")["signatures"] == 3


def test_work_from_before_sign_in_waits_until_its_account_is_linked_to_a_person(server, desk):
    tendered(desk, ALDER=-1, BIRCH=1)
    client = server.at("2026-01-28 10:00").terminal(*server.turn_sign_in_on("ann", "bob"))
    assert "unlinked" in client.needs()
    for name in "ann", "bob":
        assert "not linked to a person" in client.says("tender confirm T1 --yes", by=name, exits=1)

    client("people change ann --account MAKER --reason 'used before sign-in'")
    client("people confirm C1 --yes", by="bob")
    assert "unlinked" not in client.needs()
    client("people change bob --account maker --reason 'used it too'", by="bob", exits=1)
    assert "second operator" in client.says("tender confirm T1 --yes", by="ann", exits=1)
    client("tender confirm T1 --yes", by="bob")
    assert client("audit verify")["ok"]


def test_a_checker_approves_up_to_their_limit_and_the_desk_says_who_could_approve_more(server, people):
    ann, bob = people
    cy = server.add("cy", ["checker"], ann, bob, limit="20000")
    client = server.terminal(ann, bob, cy)
    tendered(client, ALDER=-1, CEDAR=-2, ELM=-3, BIRCH=6)
    assert "cy's limit of $20,000.00 is too low for T2, T3." in client.needs()["confirm"]["text"]
    said = client.says("tender confirm --all --yes", by="cy", exits=1)
    assert "worth $40,000.00, and cy's limit is $20,000.00. bob can approve it." in said
    assert tender_states(client) == ["confirmed", "submitted", "submitted"]

    presented = bob.begins_to_confirm("tender", ids=["T3"])
    client("people change bob --limit 40000 --reason policy", by="bob")
    client("people confirm C2 --yes", by="ann")
    refusal(bob.signs(presented), 409)
    above_every_limit = "No checker can approve $60,000.00. The highest limit is bob's, at $40,000.00."
    assert above_every_limit in client.says("tender confirm T3 --yes", by="bob", exits=1)
    assert above_every_limit in client.needs()["limit"]["text"]
    asked = client.says("correct price RJ6 2026-01 --price 21.00 --reason slip")
    assert "No checker can approve $126,000.00" in asked
    assert "cy's limit of $20,000.00 is too low for A1." in client.needs()["approval"]["text"]
    assert "bob's limit" in client.says("approval confirm A1 --yes", by="bob", exits=1)
    assert tender_states(client) == ["confirmed", "submitted", "submitted"]
