"""Changes to people take two administrators, or else the server's own machine and an alarm."""

from tests.workflows.people.steps import refusal, tender_states, tendered
from tests.workflows.serve.support import Person, served
from tests.workflows.store.support import empty_sandbox


def alarms(desk):
    return [event["text"] for event in desk("log") if event["action"] == "alarm"]


def test_sign_in_needs_two_administrators_and_raises_an_alarm(desk):
    assert "two administrators" in desk("signin on ann ANN --address http://localhost:1", exits=2)["error"]
    for address in "http://desk.invalid", "https://127.0.0.1", "https://desk.invalid/path":
        desk(f"signin on ann bob --address {address}", exits=2)
    assert desk("people list")["address"] is None
    desk("signin on ann bob --address https://Desk.invalid:443/")
    assert desk("people list")["address"] == "https://desk.invalid"
    assert any("no administrator signed it" in text for text in alarms(desk))
    assert "on already" in desk("signin on cy di --address http://localhost:1", exits=1)["error"]


def test_a_new_person_counts_only_once_a_second_administrator_has_signed(server, client):
    cy = Person(server, "cy").enrol(client("people invite cy --role checker")["invitations"][0]["link"])
    refusal(cy.try_to_sign_in(), 409)
    assert "people" in client.needs()
    assert "ann asked for it" in client("people confirm C1 --yes", exits=1)["error"]
    shown = client.says("people confirm C1 --yes", by="bob")
    assert client("people list")["people"][-1]["passkeys"][0] in shown
    assert "check" in cy.sign_in().does("whoami")["permissions"]


def test_nobody_decides_a_change_to_their_own_record(client):
    asked = client("people change bob --role administrator --role viewer --reason moved")
    assert "No administrator can approve it" in asked["notes"][-1]
    assert "own record" in client("people confirm C1 --yes", by="bob", exits=1)["error"]
    assert "own record" in client("people decline C1 --reason no", by="bob", exits=1)["error"]
    client("people decline C1 --reason 'bob will ask'")
    client("people change bob --role administrator --role viewer --reason moved", by="bob")
    assert "check" in client("whoami", by="bob")["permissions"]
    shown = client.says("people confirm C2 --yes")
    assert "Afterwards: ann is the only maker and the only checker" in shown
    assert "check" not in client("whoami", by="bob")["permissions"]
    assert "the only checker" in client.needs()["too_few_people"]["text"]
    client("run")
    assert any("the only checker" in text for text in alarms(client))


def test_a_leavers_own_request_does_not_hold_up_disabling_them(server, people):
    ann, bob = people
    client = server.terminal(ann, bob, server.add("cy", ["checker", "administrator"], ann, bob))
    client("people change cy --limit 5 --reason stalling", by="cy")
    client("people disable cy --reason 'left the firm'")
    assert [change["id"] for change in client("people list")["changes"]] == ["C3"]


def test_a_leaver_loses_sessions_tokens_invitations_and_a_statement_already_presented(server, people):
    ann, bob = people
    cy = server.add("cy", ["checker", "administrator"], ann, bob)
    client = server.terminal(ann, bob, cy)
    tendered(client, ALDER=-1, BIRCH=1)
    script = server.http(headers={"Authorization": f"Bearer {cy.does('token create', name='x')['token']}"})
    link = client("people invite friend --role checker", by="cy")["invitations"][0]["link"]
    client("people change bob --limit 1 --reason parting", by="cy")
    path = cy.begins_to_confirm("tender", ids=["T1"])
    signature = cy.signature_for(path)

    client("people disable cy --reason 'left the firm'")
    client("people confirm C3 --yes", by="bob")
    for reply in cy.browser.post(path, data=signature), cy.sends("status"), script.post("/api/status"):
        refusal(reply, 401)
    assert "is disabled" in refusal(cy.try_to_sign_in(), 409)
    refusal(server.http().get(link), 409)
    assert "no longer an administrator" in client("people confirm C2 --yes", exits=1)["error"]
    assert tender_states(client) == ["submitted"]

    client("people enable cy --reason 'came back'")
    client("people confirm C4 --yes", by="bob")
    refusal(script.post("/api/status"), 401)
    cy.sign_in().confirms("tender", ids=["T1"])
    assert client("audit verify")["ok"]


def test_a_lost_passkey_is_replaced_and_what_it_signed_still_holds(server, people):
    ann, bob = people
    old = server.add("cy", ["checker"], ann, bob)
    client = server.terminal(ann, bob)
    tendered(client, ALDER=-1, CEDAR=-1, BIRCH=2)
    old.confirms("tender", ids=["T1"])
    new = Person(server, "cy").enrol(client("people passkey cy --lost")["invitations"][0]["link"])
    refusal(new.try_to_sign_in(), 409)
    client("people confirm C2 --yes", by="bob")
    refusal(old.sends("status"), 401)
    refusal(old.try_to_sign_in(), 409)
    new.sign_in().confirms("tender", ids=["T2"])
    assert client("audit verify")["signatures"] == 4


def test_recovery_at_the_machine_works_at_once_and_is_told_by_an_alarm_and_the_audit(server, desk, people):
    ann, bob = people
    before = len(alarms(desk))
    (invitation,) = desk("signin recover bob --reason 'lost the only passkey'")["invitations"]
    assert any("lost the only passkey" in text for text in alarms(desk)[before:])
    assert "Fewer than two administrators" in " ".join(desk("people list")["warnings"])
    refusal(bob.sends("status"), 401)
    refusal(bob.try_to_sign_in(), 409)
    again = Person(server, "bob").enrol(invitation["link"]).sign_in().does("whoami")
    assert (again["id"], "check" in again["permissions"]) == ("P2", True)

    desk("signin recover ann --disable --reason 'left the firm'")
    refusal(ann.sends("status"), 401)
    audit = desk("audit verify")
    assert audit["ok"] and "left the firm" in audit["unsigned"][-1]


def test_only_two_administrators_turn_sign_in_off_and_until_then_no_local_command_writes(
    server, desk, client
):
    positions = "party,symbol,month,lots\nS,CB6,2026-01,-1\nB,CB6,2026-01,1"
    desk.configure("second_operator = false")
    for command, csv in ("run", None), ("signin off --reason x", None), ("import positions", positions):
        assert server.address in desk(command, csv, by="ann", exits=1)["error"]
    assert desk("status")["expiries"] == []
    assert desk("whoami", by="ann")["permissions"] == ["read"]

    client("signin off --reason 'back to a local desk'")
    client("people confirm C1 --yes", exits=1)
    desk("run", exits=1)
    assert client("people confirm C1 --yes", by="bob")["state"] == "confirmed"
    desk("import positions", positions)
    assert desk("audit verify")["signatures"] == 1
    desk(f"signin on cy di --address {server.address}")
    assert "not signed in" in client("status", by="bob", exits=1)["error"]


def test_a_restored_backup_keeps_the_people_and_their_signatures_and_no_session(new_desk, tmp_path):
    desk = new_desk(tmp_path / "first", "init --sandbox", None)
    with served(desk) as server:
        ann, bob = server.turn_sign_in_on()
        tendered(server.terminal(ann, bob), ALDER=-1, BIRCH=1)
        bob.confirms("tender", ids=["T1"])
        made = desk("backup copy.db")
    assert (made["breaks"], made["warnings"]) == ([], [])
    restored = empty_sandbox(tmp_path / "second", None)
    assert restored(f"restore {desk.home / 'copy.db'}")["breaks"] == []
    assert restored("audit verify")["signatures"] == 1
    assert server.address in restored("run", exits=1)["error"]
    with served(restored, port=int(server.url.rpartition(":")[2])) as again:
        bob.server, bob.browser = again, again.http()
        refusal(bob.sends("status"), 401)
        assert bob.sign_in().does("whoami")["name"] == "bob"


def test_an_unused_invitation_is_withdrawn_by_one_administrator_or_at_the_machine(server, desk, people):
    client = server.terminal(*people)
    link = client("people invite di --role checker")["invitations"][0]["link"]
    assert "no longer works" in client("people uninvite DI --reason 'wrong address'")["told"]
    refusal(server.http().get(link), 409)
    assert "no invitation" in client("people uninvite di --reason again", exits=2)["error"]

    slip = desk("signin recover bbo --reason 'lost passkey'")
    assert "nobody called bbo, so this link adds a new operator" in slip["notes"][0]
    desk("signin recover bbo --disable --reason 'a slip'")
    refusal(server.http().get(slip["invitations"][0]["link"]), 409)
    assert desk("audit verify")["ok"]


def test_a_signed_confirmation_in_a_sandbox_is_made_at_its_callers_time(server, people):
    client = server.terminal(*people)
    tendered(client, ALDER=-1, BIRCH=1)
    client.variables["DELIVERY_NOW"] = "2026-01-28T11:11-05:00"
    client("tender confirm T1 --yes", by="bob")
    assert client("tender show T1")["events"][-1]["at"].startswith("2026-01-28T11:11")


def test_a_terminal_with_no_desk_is_sent_to_the_servers_machine_for_what_is_done_there(server, client):
    for command in (
        "backup",
        "restore monday.db",
        "signin on cy di --address http://localhost:1",
        "signin recover ann --reason lost",
    ):
        assert "only at the server's own machine" in client.says(command, exits=1)
    server.desk.variables["DELIVERY_SERVER"] = server.address
    assert server.desk("backup")["breaks"] == []
    assert client("init --sandbox")["sandbox"]


def test_a_restore_advises_a_local_run_only_while_sign_in_is_off(desk, tmp_path):
    def advice(folder):
        file = desk.home / desk("backup")["file"]
        return empty_sandbox(tmp_path / folder, None).says(f"restore {file}")

    assert "delivery run" in advice("local")
    desk("signin on ann bob --address https://desk.invalid")
    said = advice("served")
    assert "delivery run" not in said
    assert "delivery serve --interval 0" in said and "https://desk.invalid" in said


def acknowledgement(client):
    """The command that `status` advises."""
    return client.needs()["sign_in"]["steps"][-1]["command"].removeprefix("delivery ")


def test_the_warning_of_an_unsigned_change_ends_once_every_administrator_acknowledges_it(
    server, people, client
):
    command = acknowledgement(client)
    assert "also acknowledged by bob" in client.says(command, by="ann")
    assert "already" in client(command, by="ann", exits=1)["error"]
    assert "acknowledged by bob." in client.needs()["sign_in"]["text"]
    client("signin acknowledge 9999", by="bob", exits=2)
    assert client(command, by="bob")["waits_for"] == []
    assert "sign_in" not in client.needs()
    server.add("cy", ["administrator"], *people)
    assert "sign_in" not in client.needs()
    assert "turned sign-in on" in client.says("audit verify")


def test_an_acknowledgement_does_not_cover_a_later_change_from_the_machine(server, client):
    command = acknowledgement(client)
    client(command, by="ann")
    server.desk("signin recover cy --reason 'a third administrator'")
    client(command, by="bob")
    text = client.needs()["sign_in"]["text"]
    assert "invited cy" in text and "by ann and bob" in text and "more such" not in text
    server.desk(acknowledgement(client), exits=1)
