"""A match that would pay no debt, and make one grow. B owes $60,000.00 for S's two lots."""

from tests.workflows.scenes import pay


def test_a_banks_charge_that_is_matched_to_a_buyer_warns_both_operators_and_shows_no_negative_sum(bank):
    bank.shows(bank.line("SERVICE CHARGE", 30, "out"))
    asked = bank.desk.says("payment match BK1 --party B")
    reviewed = bank.desk.says("approval confirm --all --yes", by="checker")
    for said in asked, reviewed:
        said = " ".join(said.split())
        assert "the desk owes B nothing. This match adds $30.00 to what B owes the desk." in said
        assert "If BK1 is the bank's own charge, dismiss it instead." in said
        assert "B has paid nothing of $60,000.00, and must also repay $30.00" in said
    bank.desk("report --output board.html")
    assert "$30.00</dd><dd>to B" in (bank.desk.home / "board.html").read_text("utf-8")
    assert "-$30.00" not in bank.desk.says("log")


def test_a_receipt_that_is_matched_to_a_seller_warns(bank):
    came = bank.deliver()
    bank.shows(came, bank.line("WIRE IN", 500))
    asked = bank.desk("payment match BK2 --party S")
    assert "S owes the desk nothing. This match adds $500.00 to what the desk owes S." in asked["summary"]
    assert "S has been paid nothing of $60,000.00, and is also owed $500.00" in " ".join(asked["effects"])


def test_a_match_that_pays_a_debt_or_is_a_typed_payment_has_no_warning(bank):
    bank.shows(came := bank.line("WIRE IN"))
    assert "Warning" not in bank.desk("payment match BK1 --party B")["summary"]
    bank.office.second()
    while bank.office.key():
        bank.office.export()
    pay(bank.desk, "S", "60000", "out", symbol="CB6")
    bank.shows(came, bank.line("WIRE OUT", direction="out"))
    assert "Warning" not in bank.desk("payment match BK2 --party S")["summary"]
