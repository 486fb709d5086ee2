"""A made-up member's desk on the sellers' day, with something on every page."""

from tests.workflows.scenes import FIRST_DAY, NOTICE_DAY, OPENED, rows

LOTS = {
    "CB6": {"BIRCH": -640, "LARCH": -310, "ALDER": 250, "CEDAR": 520},
    "RJ6": {"ALDER": -420, "ELM": -75, "HAZEL": 285},
}
PRICES = {"RJ6": "24.10", "CB6": "31.45"}
PARTIES = "party,name,street,town,state,postcode,country,routing,bank_account"
INIT = "init --sandbox --manual --as member --name 'Example Clearing' --through CLEARING"

PAGES = {
    "today": "/",
    "files": "/files",
    "approvals": "/approvals",
    "review": "/do/approval/confirm?everything=yes",
    "tenders": "/tenders",
    "proposal": "/do/tender/propose",
    "keying": "/keying",
    "sheet": "/keying/X1",
    "money": "/money",
    "records": "/records?find=birch",
    "expiry": "/expiries/E1",
    "obligation": "/obligations/O2",
    "party": "/party?name=CEDAR",
    "people": "/people",
    "form": "/do/payment/adjust?party=CEDAR",
    "match": "/do/payment/match?id=BK2",
    "typed": "/do/import/prices",
    "transfers": "/do/transfer/list",
    "forecast": "/do/forecast",
    "lost": "/obligations/O99",
}


def make_busy(desk):
    """The checker has claimed the first sheet, one seller is late to tender, and three requests wait."""
    clients = sorted({party for lots in LOTS.values() for party in lots})
    numbers = {party: 1000 + 7 * place for place, party in enumerate(["HOUSE", "CLEARING", *clients], 1)}
    accounts = [(party, "mts", f"CA{n}") for party, n in numbers.items()]
    accounts += [(party, "coats", n) for party, n in numbers.items()]
    desk.at(OPENED)("import accounts", rows("party,registry,account", *accounts))
    positions = [(party, symbol, "2026-01", n) for symbol, lots in LOTS.items() for party, n in lots.items()]
    positions += [("BIRCH", "CB6", "2026-02", -200), ("CEDAR", "CB6", "2026-02", 90)]
    desk("import positions", rows("party,symbol,month,lots", *positions))
    prices = [(symbol, "2026-01", price) for symbol, price in PRICES.items()] + [("CB6", "2026-02", "31.60")]
    desk("import prices", rows("symbol,month,settlement_price", *prices))
    held = [("BIRCH", 2025, 700_000), ("BIRCH", 2028, 50_000), ("LARCH", 2026, 310_000)]
    held = [(f"CA{numbers[party]}", "CCA", vintage, units) for party, vintage, units in held]
    desk("import holdings mts --as-of now", rows("account,program,vintage,quantity", *held))
    held = [
        ("ALDER", 2026, 1_000_001, 420_000),
        ("ELM", 2025, 5_000_001, 75_000),
        ("ELM", 2027, 6_000_001, 9_000),
    ]
    held = [(numbers[party], "RGGI", *block) for party, *block in held]
    desk("import holdings coats --as-of now", rows("account,program,vintage,serial_start,quantity", *held))
    desk(
        "import parties",
        rows(
            PARTIES,
            _details("HOUSE", "011000015", "4400123456"),
            _details("BIRCH", "021000021", "7700112233"),
        ),
    )
    desk("approval confirm --all --yes", by="checker")
    desk("run")
    desk.at(NOTICE_DAY)("tender propose BIRCH ALDER")
    desk("tender confirm --all --yes", by="checker")
    desk.at(FIRST_DAY)("run")
    desk("tender propose LARCH")
    reference = next(
        each["reference"] for each in desk("payment expected")["payments"] if each["party"] == "CEDAR"
    )
    entries = (
        ("2026-01-29", f"WIRE IN {reference}", "16353975.00", "W1"),
        ("2026-01-29", "WIRE IN HAZEL FUND", "6868500.00", "W2"),
    )
    desk("import statement", rows("Date,Description,Amount,Bank reference", *entries))
    desk("import parties", rows(PARTIES, _details("BIRCH", "021000021", "7700998877")))
    desk("correct price RJ6 2026-01 --price 24.15 --reason 'the exchange restated it'")
    desk("note add CEDAR 'Their bank took $25. They will send it today.'")
    desk("transfer claim X1", by="checker")
    return desk.at("2026-01-29 10:20")


def _details(party, routing, account):
    name = "Example Clearing LLC" if party == "HOUSE" else f"{party.title()} Power LLC"
    return party, name, "1 Main St", "Boston", "MA", "02110", "US", routing, account
