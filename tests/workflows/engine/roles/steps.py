"""Steps that the tests of tenders by book entry share."""

from tests.workflows.scenes import rows
from tests.workflows.terminal import Terminal


def tender(desk, quantity, vintage=2025, covers=None):
    line = covers or "ACME", "CB6", "2026-01", "CCA", vintage, quantity
    desk(
        "tender submit" + " --cover" * bool(covers), rows("party,symbol,month,program,vintage,quantity", line)
    )
    desk("tender confirm --all --yes", by="checker")


def sheets(desk):
    return {sheet["id"]: sheet["quantity"] for sheet in desk("transfer sheet")["sheets"]}


def firm_in(path, symbol, lots, *registries):
    desk = Terminal(path).at("2026-01-27 17:00")
    desk("init --sandbox --manual --as firm --name ACME --through BROKER")
    accounts = [(*whose, place) for whose in (("ACME", "F1"), ("BROKER", "K1")) for place in registries]
    desk("import accounts", rows("party,account,registry", *accounts))
    desk("import positions", f"symbol,month,lots\n{symbol},2026-01,{lots}")
    desk("import prices", f"symbol,month,settlement_price\n{symbol},2026-01,20")
    return desk
