"""Dropping files: a registry's exports that have no program column, and what the preview says."""

import re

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


def test_a_program_that_no_export_can_use_is_refused(office):
    desk = office.open(held=0).desk
    desk("import accounts", rows("party,registry,account", ("HOUSE", "mts-wa", "W1"), ("S", "mts-wa", "W2")))
    washington = desk.save(HOLDINGS.replace("S,", "W2,"))
    refusal = desk(f"import files {washington} --as-of now --program CCA", exits=2)
    assert "Washington CITSS, which does not hold CCA" in refusal["error"]


def options_of_program(reply):
    return re.findall(r'<option value="(\w[^"]*)"', reply.text.partition('id="field-program"')[2])


def test_only_the_programs_of_the_desks_registries_are_offered_with_those_of_a_dropped_accounts_file(office):
    accounts = rows("party,registry,account", ("HOUSE", "coats", 1001))
    with served(office.open(held=0).desk) as server:
        browser, held = server.http(follow_redirects=True), ("files", ("held.csv", HOLDINGS))
        alone = browser.post("/files", data={"as_of.now": "yes"}, files=[held])
        both = browser.post("/files", data={"as_of.now": "yes"}, files=[held, ("files", ("a.csv", accounts))])
    assert options_of_program(alone) == ["CCA", "CCO"]
    assert options_of_program(both) == ["CCA", "CCO", "RGGI", "RGGI-OFFSET"]


def test_a_box_that_is_changed_after_the_preview_is_previewed_again_and_then_imported(office, window):
    desk = office.open(held=0).desk
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).goes_to("Files").drops({"held.csv": HOLDINGS}, True)
        clerk.fills(Program="CCO").presses("Check again").sees("taken to be CCO")
        clerk.fills(Program="CCA").presses("Import 1 file").sees("Nothing was imported", "taken to be CCA")
        clerk.fills(Time_of_the_export="2026-01-27T16:00").presses("Import 1 file").sees(
            "Nothing was imported"
        )
        clerk.presses("Import 1 file").sees("1 row stored")
    imports = [event["text"] for event in desk("log") if event["action"] == "import_holdings"]
    assert (imports, proposed(desk)) == (["Holdings of 1 account as of Tue 2026-01-27 16:00 EST."], [2000])


def test_advice_on_the_time_of_an_export_names_the_pages_own_labels(office):
    holdings = rows("account,program,vintage,quantity", ("S", "CCA", 2025, 2000))
    with served(office.open(held=0).desk) as server:
        page = words(
            server.http(follow_redirects=True).post("/files", files={"files": ("held.csv", holdings)})
        )
    for label in "Time of the export", "I exported it just now":
        assert f"“{label}”" in page and label in page.replace(f"“{label}”", "")


def previewed(desk, **files):
    chosen = [("files", (f"{name}.csv", text)) for name, text in files.items()]
    with served(desk) as server:
        return server.http(follow_redirects=True).post("/files", data={"as_of.now": "yes"}, files=chosen)


def test_a_preview_shows_prices_and_lots_and_sets_a_warning_apart(office):
    positions = rows("party,symbol,month,lots", ("S", "CB6", "2026-02", -2), ("B", "CB6", "2026-02", 1))
    prices = rows("symbol,month,settlement_price", ("CB6", "2026-02", "300.00"))
    reply = previewed(office.open().desk, positions=positions, prices=prices)
    assert "CB6 2026-02: S is short 2 lots, B is long 1 lot; together they are short 1 lot." in words(reply)
    assert "CB6 2026-02: settlement price $300.00." in words(reply)
    (warning,) = re.findall(r'<p class="warning">(.*?)</p>', reply.text)
    assert warning.startswith("Check the price") and words(reply).count("Check the price") == 1
    assert office.desk("import prices", prices)["warnings"][0].startswith("Check the price")


def test_a_preview_of_an_export_says_what_would_happen(office):
    office.open(("S", "CB6", -1), ("T", "CB6", -1), ("B", "CB6", 2), own=["T"]).tender().key()
    office.move("T", "HOUSE", 1000)
    page = words(previewed(office.desk, moved=office.file()))
    assert "1,000 units arrived from T, and would count for CB6 2026-01 (X2)." in page
    assert "A1 would be drafted" in page
    assert "1,000 units arrived from T, and count for CB6 2026-01 (X2)." in office.imports()["notes"]


def test_a_parties_file_says_that_its_rows_went_for_approval(office, window):
    columns = "party,name,street,town,state,postcode,country,routing,bank_account"
    parties = rows(
        columns,
        *(
            (p, p, "1 Elm St", "Albany", "NY", 12207, "US", "021000021", n)
            for p, n in (("S", 7701), ("B", 7702))
        ),
    )
    with served(office.open().desk) as server:
        clerk = Clerk(window(server), office.desk.home).goes_to("Files").drops({"parties.csv": parties})
        clerk.sees("2 rows would be sent to a colleague for approval")
        clerk.page.get_by_label("I exported it just now").check()
        clerk.presses("Import 1 file").sees("Nothing was imported")
        clerk.presses("Import 1 file").sees("2 rows sent to a colleague for approval")
        assert "0 rows" not in clerk.page.inner_text("main")
