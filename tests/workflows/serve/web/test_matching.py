"""The form that matches a bank entry says who owes what. A lot is $20,000.00."""

from playwright.sync_api import expect

from tests.workflows.scenes import approve, open_expiry, rows
from tests.workflows.serve.support import served
from tests.workflows.serve.web.clerk import Clerk


def test_the_likeliest_debts_are_listed_and_choosing_a_smaller_one_splits_the_entry(desk, window):
    open_expiry(desk, {"SELLER": -56, "HAZEL": 1, **{f"B{lots:02}": lots for lots in range(1, 11)}})
    house = "HOUSE", "House LLC", "Boston", "US", "011000015", "4400123456"
    desk("import parties", rows("party,name,town,country,routing,bank_account", house))
    approve(desk, {"id": "A1"})
    wire = "2026-01-27", "WIRE IN HAZEL", "145000.00", "W1"
    desk("import statement", rows("Date,Description,Amount,Bank reference", wire))
    with served(desk) as server:
        clerk = Clerk(window(server), desk.home).goes_to("Money").presses("Match or split")
        parties = clerk.page.locator("#likely tbody th")
        expect(parties).to_have_text(["HAZEL", "B07", "B08", "B06", "B09", "B05", "B10", "B04"])
        clerk.sees("BK1 has $145,000.00 to match", "$140,000.00", "And 3 more", within="#likely")
        clerk.fills(Party="NOBODY").presses("Match a bank entry").sees("NOBODY", within="#refusal")
        clerk.presses("Choose B07").presses("Match a bank entry").sees("Count $140,000.00 of BK1", "from B07")
