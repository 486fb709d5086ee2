"""Every kind of request has a worth, which a checker's limit is held to and the checker signs for."""

import shutil
from decimal import Decimal

from tests.workflows.serve.support import served
from tests.workflows.terminal import ROOT
from workflows.store import asked

# Three lots of 1,000 at $24.10, of which BIRCH buys two and CEDAR one.
THE_MONEY = [
    "import accounts examples/accounts.csv",
    "import positions examples/positions.csv",
    "import prices examples/prices.csv",
    "mock load coats examples/holdings.csv",
    "run",
    ("import accounts cedar.csv --reason moved", "account", 24_100),
    ("import parties examples/bank/parties.csv", "bank_details", 72_300),
    ("decision extend RJ6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason notice", "extend", 72_300),
    "tender submit examples/tenders.csv",
    "checker: tender confirm --all --yes",
    "at 2026-01-30 09:30",
    "import statement examples/bank/thursday.csv",
    ("payment match BK1 --party BIRCH", "match", 48_200),
    "import statement debit.csv",
    ("payment dismiss BK4 --reason 'other business'", "dismiss_entry", 48_200),
    ("payment adjust CEDAR --as write-off --amount 25 --reason fee", "adjust", 25),
    ("correct payment AJ1 --void --reason slip", "void_adjustment", 25),
    ("import payments payments.csv", "payments", 24_100),
    "run",
    ("payment instruct", "instruct", 72_300),
    "payment export --output wires.xml",
    ("payment cancel I1 --reason 'the bank refused it'", "cancel_instruction", 72_300),
    ("correct party CEDAR CEDARS --reason misspelt", "correct_party", 24_100),
    ("correct payment BK1 --void --reason 'taken back'", "correct_payment", 48_200),
    ("correct price RJ6 2026-01 --price 25.00 --reason 'the day before'", "correct_price", 75_000),
]
# Five lots of CB6 at $30.00, and one of CB5 at $29.00. Then a lot of 100 NJN at $30.00.
THE_UNITS = [
    "import files accounts.csv positions.csv prices.csv",
    "import holdings mts holdings.csv --as-of now",
    ("correct closed-out CB5 2026-01 --reason flat", "correct_positions", 29_000),
    "tender propose S",
    "checker: tender confirm --all --yes",
    "at 2026-01-29 10:00",
    "run",
    ("transfer record X1 --reference 7009", "outcome", 120_000),
    ("correct transfer X1 --reference 7001 --reason slip", "resolve", 120_000),
    "import transactions mts export.csv --as-of now",
    ("movement keep M1 --reason bought", "keep", 30_000),
    ("movement return M2 --price 30 --reason stray", "return", 150),
    ("movement dismiss M3 --reason 'other business'", "dismiss", 210),
    ("movement accept M4 --reason 'no tender'", "accept", 30_000),
    "at 2026-02-24 19:00",
    "import files gats.csv february.csv february-price.csv",
    "run",
    ("correct vintage NJN 2026-02 --vintage 2026 --reason strip", "correct_vintage", 3_000),
    ("decision cash NJN 2026-02 --price 31.00 --reason notice", "fallback", 3_000),
]
# CITSS is down at the cut-off, with five lots of CB6 at $30.00 undelivered.
THE_OUTAGE = [
    "import files accounts.csv outage-positions.csv prices.csv",
    "at 2026-02-02 16:01",
    "mock outage mts --on",
    "run",
    ("fallback decline CB6 2026-01 --reason 'the seller defaulted'", "refuse_fallback", 150_000),
]
FILES = {
    "outage-positions.csv": "party,symbol,month,lots | S,CB6,2026-01,-5 | B,CB6,2026-01,5",
    "cedar.csv": "party,registry,account | CEDAR,coats,R-OTHER",
    "payments.csv": "reference,party,symbol,month,direction,amount | W1,CEDAR,RJ6,2026-01,in,24100",
    "debit.csv": "Date,Description,Amount,Bank reference | 2026-01-30,RETURN OF WIRE,-48200.00,W1004",
    "accounts.csv": "party,registry,account | HOUSE,mts,H1 | UP,mts,K1 | S,mts,S1 | B,mts,B1 | C,mts,C1",
    "positions.csv": "party,symbol,month,lots | S,CB6,2026-01,-4 | C,CB6,2026-01,-1 | B,CB5,2026-01,1",
    "prices.csv": "symbol,month,settlement_price | CB6,2026-01,30 | CB5,2026-01,29",
    "gats.csv": "party,registry,account | HOUSE,gats,H2 | UP,gats,K2 | B,gats,B2",
    "february.csv": "party,symbol,month,lots | B,NJN,2026-02,1",
    "february-price.csv": "symbol,month,settlement_price,vintage | NJN,2026-02,30,2025",
    "holdings.csv": "account,program,vintage,quantity | S1,CCA,2025,9000 | H1,CCA,2025,10",
    "export.csv": (
        "id,date,from,to,program,vintage,quantity | 7001,2026-01-29,S1,H1,CCA,2025,4000 | "
        "7002,2026-01-29,DEALER,H1,CCA,2025,1000 | 7003,2026-01-29,Z,H1,CCA,2029,5 | "
        "7004,2026-01-29,H1,Z,CCA,2020,7 | 7005,2026-01-29,C1,H1,CCA,2025,1000"
    ),
}


def play(desk, steps):
    with served(desk.at("2026-01-27 18:30")) as server:
        ann, bob = server.turn_sign_in_on()
        client = server.terminal(ann, bob)
        shutil.copytree(ROOT / "examples", client.home / "examples")
        for name, lines in FILES.items():
            client.save(lines.replace(" | ", "\n"), name)
        for step in steps:
            if isinstance(step, tuple):
                command, kind, dollars = step
                client(command)
                shown = bob.does("approval review", everything=True)["approvals"]
                assert {(each["kind"], Decimal(each["value"])) for each in shown} == {(kind, dollars)}
                client("approval confirm --all --yes", by="checker")
            elif step.startswith("at "):
                client.at(step.removeprefix("at "))
            else:
                client(
                    step.removeprefix("checker: "), by="checker" if step.startswith("checker") else "maker"
                )
    assert desk("audit verify")["ok"]


def test_requests_about_money_and_terms(desk):
    desk.configure("confirm_payments = true")
    play(desk, THE_MONEY)


def test_requests_about_units(tmp_path, new_desk):
    play(new_desk(tmp_path, "init --sandbox --manual --as member --name M --through UP", None), THE_UNITS)


def test_a_request_to_decline_a_fallback(desk):
    play(desk, THE_OUTAGE)


def test_those_are_all_the_kinds():
    assert {
        step[1] for step in THE_MONEY + THE_UNITS + THE_OUTAGE if isinstance(step, tuple)
    } == asked._MODELS.keys()
