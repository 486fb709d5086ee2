"""A paper says things in terms that its reader, outside the desk, can follow."""

import pytest

from tests.workflows.bank_files import ACCOUNT
from tests.workflows.engine.expiries.test_fallbacks import CONFIRM_2026, confirmed_cca
from tests.workflows.engine.payments.conftest import Bank
from tests.workflows.engine.payments.steps import firms_january
from tests.workflows.papers import papers


@pytest.mark.parametrize(("banks", "shown"), [("W2001", "bank reference W2001"), ("", "our reference BK1")])
def test_a_payment_has_the_banks_reference_if_the_bank_gave_one(office, banks, shown):
    bank = Bank(office.open())
    bank.details(HOUSE=ACCOUNT)
    office.second()
    bank.shows(bank.line(bank.reference("B"), reference=banks))
    assert f"Received from you, {shown}" in papers(office.desk, "B")[1]


def test_a_cash_settlement_after_an_outage_names_the_registry_and_margin(desk):
    confirmed_cca(desk)
    desk("mock outage mts --on")
    desk("run")
    desk(CONFIRM_2026)
    desk("run")
    notice = papers(desk, "ALDER")[0]
    assert "CITSS" in notice and "could not make transfers" in notice
    assert "you lose $15,880.00 . That amount is paid through margin" in notice


def test_a_firm_tells_its_broker_of_its_own_gain_and_of_the_exchanges_decision(tmp_path, new_desk):
    bank = firms_january(tmp_path, new_desk, CB6=2)
    bank.office.reports("decision cash CB6 2026-01 --price 31 --reason 'OTHERCO told us'")
    bank.desk("run")
    (paper,) = papers(bank.desk, "BROKER")
    assert "The exchange decided to end this delivery." in paper and "OTHERCO" not in paper
    assert "our position gains $2,000.00 . That amount is paid through margin" in paper
