"""What the pages say of a request: on its card, and when it is taken back or cannot be approved."""

from tests.workflows.scenes import open_expiry, pay, rows
from tests.workflows.serve.support import served, words

WRITE_OFF = "payment adjust BIRCH --as write-off --reason 'it will not pay'"


def browser_of(server, operator):
    return server.http(follow_redirects=True, cookies={"delivery-operator": operator})


def test_a_write_offs_card_warns_once(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    desk(WRITE_OFF)
    with served(desk) as server:
        card = words(browser_of(server, "checker").get("/approvals"))
    assert card.count("Warning: this counts as payment") == 1 and "AJ1 counted." in card


def test_a_card_of_bank_details_explains_its_figure_to_both_operators(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    alder = "ALDER", "Alder LLC", "Boston", "US", "011000015", "4400123456"
    desk("import parties", rows("party,name,town,country,routing,bank_account", alder))
    with served(desk) as server:
        for operator in "maker", "checker":
            card = words(browser_of(server, operator).get("/approvals"))
            assert "The $40,000.00 above is not a payment." in card


def test_a_request_is_taken_back_by_its_maker_and_declined_by_anyone_else(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    with served(desk) as server:

        def decline(operator):
            form = {"key": operator, "id": desk(WRITE_OFF)["id"], "reason": "a slip"}
            return words(browser_of(server, operator).post("/do/approval/decline", data=form))

        assert decline("maker").startswith("Take back a request: done You have taken back A1")
        assert decline("checker").startswith("Decline a request: done A2 declined")
    assert "A3 is taken back." in desk.says(f"approval decline {desk(WRITE_OFF)['id']} --reason slip")


def test_a_lapsed_request_says_what_to_do_next(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    desk(WRITE_OFF)
    pay(desk, "BIRCH", "39000.00")
    with served(desk) as server:
        page = words(browser_of(server, "checker").get("/do/approval/confirm?ids=A1"))
    assert "A1 has lapsed" in page and "If it is still needed, ask for it again." in page
    assert "See what needs you" in page and "delivery status" not in page


def test_a_refusal_keeps_advice_that_names_an_option(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    house = "HOUSE", "House LLC", "Boston", "US", "011000015", "4400123456"
    desk("import parties", rows("party,name,town,country,routing,bank_account", house))
    desk("approval confirm A1 --yes", by="checker")
    wire = "2026-01-27", "WIRE IN", "40000.00", "W1"
    desk("import statement", rows("Date,Description,Amount,Bank reference", wire))
    desk("payment match BK1 --party BIRCH")
    pay(desk, "BIRCH", "39000.00", reference="TYPED")
    advice = "If they are two wires, add “It is a different payment”."
    with served(desk) as server:
        browser = browser_of(server, "checker")
        for path in "/approvals", "/do/approval/confirm?ids=A2":
            page = words(browser.get(path))
            assert advice in page and "--another" not in page
