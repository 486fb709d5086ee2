import pytest

from tests.workflows.live import Office
from tests.workflows.scenes import NOTICE_DAY, OPENED, rows


@pytest.fixture
def opened(tmp_path, database_url, new_desk):
    """Opens January at $30.00 on a desk of that kind. Accounts are by party, and holdings by account."""

    def opened(init, accounts, positions, held=()):
        desk = new_desk(tmp_path, f"init --sandbox {init}", database_url)
        office = Office(desk)
        desk(
            "import accounts", rows("party,account,registry", *((*each, "mts") for each in accounts.items()))
        )
        header = "party," * (len(positions[0]) == 3) + "symbol,lots,month"
        desk("import positions", rows(header, *((*each, "2026-01") for each in positions)))
        prices = [(symbol, "2026-01", "30.00") for symbol in {each[-2] for each in positions}]
        desk("import prices", rows("symbol,month,settlement_price", *prices))
        if held:
            office.holdings(*held)
        desk.at(OPENED)("run")
        desk.at(NOTICE_DAY)
        return office

    return opened


@pytest.fixture
def firm(opened):
    """ACME, whose account is F1, clears through BROKER, whose account is K1."""

    def firm(held=(("F1", 2024, 3000), ("F1", 2025, 6000)), how="--manual", **lots):
        init = f"{how} --as firm --name ACME --through BROKER"
        return opened(init, {"ACME": "F1", "BROKER": "K1"}, list(lots.items()), held)

    return firm


@pytest.fixture
def member(opened):
    """Its own account is H1, and CLEARING's K1. A client's is its name, unless `accounts` says."""

    def member(held=(("S", 2025, 9000),), accounts=(), **lots):
        accounts = {"HOUSE": "H1", "CLEARING": "K1"} | {party: party for party in lots} | dict(accounts)
        positions = [(party, "CB6", net) for party, net in lots.items()]
        return opened("--manual --as member --name MEMBER --through CLEARING", accounts, positions, held)

    return member
