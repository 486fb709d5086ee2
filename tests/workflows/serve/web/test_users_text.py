"""A page shows users' text as they wrote it, and calls an option by its label where a terminal has a flag."""

import pytest

from tests.workflows.scenes import FIRST_DAY, NOTICE_DAY, open_expiry, pay, rows, tender_all
from tests.workflows.serve.support import served, words

PAYMENT_COLUMNS = "reference,party,symbol,month,direction,amount"


def sent(server, path, file=None, **typed):
    """The words of the page that answers a form."""
    files = {"file": ("rows.csv", file)} if file else None
    return words(server.http(follow_redirects=True).post(path, data={"key": "1", **typed}, files=files))


def shown(server, path):
    return words(server.http(follow_redirects=True).get(path))


def test_a_refusal_keeps_a_name_that_is_spelt_like_a_flag(desk):
    name = "X --amount Y"
    open_expiry(desk, {"ALDER": -2, name: 2})
    with served(desk) as server:
        page = sent(server, "/do/payment/adjust", party=name, kind="write-off", amount="50000", reason="why")
    assert f"{name} owes only $40,000.00" in page
    assert "With no “Amount” it clears" in page
    refusal = desk(f"payment adjust '{name}' --as write-off --amount 50000 --reason why", exits=1)
    assert "With no --amount it clears" in refusal["advice"]


def test_advice_keeps_a_name_that_is_spelt_like_a_flag(tmp_path, new_desk):
    firm = new_desk(tmp_path, "init --sandbox --as firm --name ACME --through 'X --month Y'", None)
    with served(firm) as server:
        page = sent(server, "/do/paperwork", party="ACME", output="papers")
    assert "such as X --month Y." in page


@pytest.mark.parametrize(
    ("path", "typed", "label", "command", "flag"),
    [
        (
            "/do/correct/transfer",
            {"id": "X1", "reason": "why"},
            "either “The registry's number” or “It did not move”",
            "correct transfer X1 --reason why",
            "either --reference NUMBER or --not-moved",
        ),
        (
            "/do/fallback/quote",
            {"symbol": "CAL", "month": "2012-12", "price": "14.50"},
            "add “Treasury rate, percent”",
            "fallback quote CAL 2012-12 --price 14.50",
            "add --rate-percent",
        ),
    ],
)
def test_a_page_is_shown_no_flag_where_a_terminal_is_told_one(desk, path, typed, label, command, flag):
    with served(desk) as server:
        page = sent(server, path, **typed)
    assert label in page and "--" not in page
    assert flag in desk(command, exits=2)["advice"]


def test_the_way_past_a_refused_row_is_named_by_its_label(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 1, "CEDAR": 1})
    pay(desk, "BIRCH", "100.00", reference="W1")
    payment = rows(PAYMENT_COLUMNS, ("W1", "CEDAR", "RJ6", "2026-01", "in", "100.00"))
    with served(desk) as server:
        page = sent(server, "/do/import/payments", payment)
    assert "add “One reference covers several parties”" in page and "--" not in page
    assert "add --shared" in desk("import payments", payment, exits=1)["advice"]


def test_a_stored_receipt_has_labels_on_a_page_and_flags_in_json(desk):
    name = "B --party C"
    open_expiry(desk, {"ALDER": -2, name: 2})
    pay(desk, name, "100.00", reference="W1")
    desk("correct payment W1 --void --reason slip")
    desk("approval confirm A1 --yes", by="checker")
    payment = rows(PAYMENT_COLUMNS, ("W1", name, "RJ6", "2026-01", "in", "100.00"))
    with served(desk) as server:
        page = sent(server, "/do/import/payments", payment)
        notes = server.terminal()("import payments", payment)["notes"]
    assert f"with “Only this payment” set to PM1, “Party” set to {name}, “Contract” set to RJ6" in page
    assert f"with --only PM1 --party '{name}' --symbol RJ6 --month 2026-01." in notes[0]


def test_only_a_registry_is_given_a_registrys_name(desk):
    open_expiry(desk, {"ALDER": -2, "mts": 2})
    desk("note add mts 'Rang them.'")
    desk("reconcile coats")
    with served(desk) as server:
        notes, log = shown(server, "/do/note/list"), shown(server, "/do/log")
    assert "mts mts Rang them." in notes and "CITSS" not in notes
    assert "COATS reconcile" in log


def test_a_reason_in_somebodys_own_words_keeps_its_underscores(office):
    office.open()
    tender_all(office.desk.at(NOTICE_DAY))
    office.desk.at(FIRST_DAY)("run")
    office.reports("transfer record X1 --refused --reason see_ticket_12")
    with served(office.desk) as server:
        assert "see_ticket_12" in shown(server, "/do/transfer/list")


def test_a_receipt_quotes_a_status_as_the_file_has_it(office):
    office.open()
    holdings = "account,program,vintage,quantity,status\nS,CCA,2024,777,Active\nS,CCA,2023,5,RETIRED"
    with served(office.desk) as server:
        page = sent(server, "/do/import/holdings", holdings, registry="mts", **{"as_of.now": "yes"})
    assert "whose status is 'RETIRED'" in page
