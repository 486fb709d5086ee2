"""A wire that is only on hold leads with the hold's own step. S is owed $60,000.00."""

import pytest

from tests.workflows.engine.payments.steps import send


def actions(need):
    return [step["action"] for step in need["steps"]]


def test_an_exported_wire_whose_debit_has_no_id_leads_to_the_match_and_then_to_its_approval(bank):
    came = bank.deliver()
    send(bank)
    bank.shows(came, bank.line("WIRE OUT", direction="out"))
    need = bank.desk.needs()["instruction"]
    assert need["text"].startswith(
        "I1, $60,000.00 to S, is in question. BK2, on the bank's statement, may be"
    )
    assert need["cause"] == "held" and "ask the bank to stop it" in need["text"]
    assert actions(need) == ["payment match", "payment dismiss", "payment cancel"]

    request = bank.desk(need["command"].removeprefix("delivery "))
    assert bank.desk.needs()["instruction"]["command"] == f"delivery approval confirm {request['id']}"
    bank.office.second()
    assert bank.desk("payment list")["instructions"][0]["state"] == "paid"


def test_a_debit_that_may_be_either_of_two_wires_names_no_party(open_bank):
    bank = open_bank(("S", "CB6", -1), ("T", "CB6", -1), ("B", "CB6", 2))
    bank.details(T="6600555444")
    bank.office.second()
    came = bank.deliver()
    send(bank)
    bank.shows(came, bank.line("WIRE OUT", 30_000, "out"))
    assert "party" not in bank.desk.needs()["instruction"]["steps"][0]["values"]


@pytest.mark.parametrize("change", ["adjustment", "bank details"])
def test_a_wire_that_waits_for_a_request_leads_to_that_request(bank, change):
    bank.deliver()
    bank.office.reports("payment instruct")
    if change == "adjustment":
        bank.desk("payment adjust S --as interest --amount 5 --reason late")
    else:
        bank.details(S="6600555444")
    assert actions(bank.desk.needs()["instruction"]) == ["approval confirm", "payment cancel"]
    refusal = bank.desk("payment export --output w.xml", exits=1)
    assert "I1 is on hold" in refusal["error"] and refusal["advice"].startswith("delivery approval confirm")


def test_a_wire_that_is_wrong_as_well_as_held_is_to_be_cancelled(bank):
    came = bank.deliver()
    bank.office.reports("payment instruct")
    bank.details(S="6600555444")
    bank.office.second()
    bank.shows(came, bank.line("WIRE OUT", direction="out"))
    need = bank.desk.needs()["instruction"]
    assert "must not be paid. Bank details have changed" in need["text"]
    assert need["text"].endswith("Cancel the wire. You can then instruct whatever is still due.")
    assert actions(need) == ["payment cancel"]
