"""Dropping files: a registry's exports that have no program column, and what the preview says."""

from tests.workflows.scenes import rows
from tests.workflows.serve.support import served, words
from tests.workflows.serve.web.clerk import Clerk, barriers

HOLDINGS = rows("account,vintage,quantity", ("S", 2025, 2000))
TRANSACTIONS = rows("id,date,from,to,vintage,quantity", (7001, "2026-01-28", "X", "Y", 2025, 5))


def proposed(desk):
    return [tender["quantity"] for tender in desk("tender propose --all --dry-run")["tenders"]]


def test_the_page_asks_for_the_program_of_exports_that_name_none(office, window):
    desk = office.open(held=0).desk
    desk("import accounts", rows("party,registry,account", ("HOUSE", "coats", 1001)))
    moved = TRANSACTIONS.replace("X,Y", "HOUSE,Y")
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).goes_to("Files")
        assert clerk.page.get_by_label("Program").count() == 0
        clerk.drops({"held.csv": HOLDINGS, "moved.csv": moved}, just_exported=True)
        clerk.sees("held.csv does not say which program", "Give “Program”")
        assert barriers(clerk.page) == []
        clerk.fills(Program="CCA").presses("Check again").sees(
            "holdings from CITSS", "transactions from CITSS"
        )
        clerk.presses("Import 2 files").sees("the units were taken to be CCA")
    assert [event["evidence"]["file"] for event in desk("log") if event["action"] == "import_holdings"] == [
        "held.csv"
    ]


def test_the_program_is_not_given_to_an_export_that_names_its_own(office):
    """If it were, the offsets' export would say that S holds no CCA."""
    desk = office.open(held=2000).desk
    offsets = desk.save(rows("account,program,vintage,quantity", ("S", "CCO", 2019, 50)))
    desk(f"import files {offsets} {desk.save(TRANSACTIONS)} --as-of now --program CCA")
    assert proposed(desk) == [2000]


def test_no_program_is_asked_for_a_file_that_could_not_use_it(office):
    kept = rows("party,quantity,counterparty,account,due", ("S", 5, "THEM", "K1", "2026-03-31"))
    with served(office.open().desk) as server:
        reply = server.http(follow_redirects=True).post("/files", files={"files": ("kept.csv", kept)})
    assert "Add a program column" in words(reply) and 'id="field-program"' not in reply.text


def test_an_export_that_could_be_from_either_market_is_not_guessed_at(office):
    desk = office.open(held=0).desk
    desk(
        "import accounts", rows("party,registry,account", ("HOUSE", "mts-wa", "HOUSE"), ("S", "mts-wa", "S"))
    )
    refusal = desk(f"import files {desk.save(HOLDINGS)} --as-of now --program CCA", exits=2)
    choices = [(step["values"]["registry"], step["values"].get("program")) for step in refusal["steps"]]
    assert choices == [("mts", "CCA"), ("mts-wa", None)]


def test_the_program_is_not_given_to_the_export_of_a_registry_that_has_only_another(office):
    desk = office.open(held=0).desk
    desk("import accounts", rows("party,registry,account", ("HOUSE", "mts-wa", "W1"), ("S", "mts-wa", "W2")))
    exports = f"{desk.save(HOLDINGS)} {desk.save(HOLDINGS.replace('S,', 'W2,'))}"
    taken = desk(f"import files {exports} --as-of now --program CCA")["files"]
    assert sorted(file["registry"] for file in taken) == ["mts", "mts-wa"]
