"""Files that would read as something else if a column or a subtotal were passed over."""

import pytest

from workflows.intake.block_files import read_blocks, read_tenders, tally_blocks
from workflows.intake.desk_files import read_accounts, read_instructions, read_payments
from workflows.intake.positions import read_positions
from workflows.intake.prices import read_prices
from workflows.intake.transactions import read_transactions

LOTS = "party,symbol,month,lots"
HELD = "account,program,vintage,quantity"
PARTY_FILES = [
    (read_positions, LOTS, "RJ6,Z26,8"),
    (read_accounts, "party,registry,account", "coats,R-1"),
    (read_payments, "party,reference,symbol,month,direction,amount", "W1,RJ6,Z26,in,8"),
    (read_instructions, f"{LOTS},option,strike,action", "RJ6,Z26,8,put,20,abandon"),
    (read_tenders, "party,symbol,month,program,vintage,quantity", "RJ6,Z26,RGGI,2024,8"),
]


@pytest.mark.parametrize(("_", "header", "row"), PARTY_FILES[-2:])
def test_instructions_and_tenders_are_not_taken_for_positions(refusal, _, header, row):
    assert "not positions" in refusal(read_positions, f"{header}\nA,{row}\n").message


@pytest.mark.parametrize("label", ["Buy or Sell", "Bought/Sold", "Long or Short"])
def test_a_side_is_known_by_its_everyday_labels(read, label):
    assert read(read_positions, f"{LOTS},{label}\nA,RJ4,2026-01,5,Sell\n").rows[0].lots == -5


@pytest.mark.parametrize(
    ("value", "name"), [("Sell", "side"), ("S", "side"), ("Put", "option"), ("C", "option")]
)
def test_an_unread_column_of_sides_or_options_is_refused_however_late_it_shows(refusal, value, name):
    text = f"{LOTS},type\n" + "A,RJ4,2026-03,5,\n" * 1_100 + f"A,RJ4,2026-03,5,{value}\n"
    assert f"Label it {name}" in refusal(read_positions, text).advice


def test_columns_that_only_resemble_sides_or_options_are_noted(read):
    text = f"{LOTS},type,origin,trader\n" + "".join(
        f"A,RJ4,2026-03,{rest}\n" for rest in ("1,Future,C,Long", "2,Future,H,Ng", "3,Future,C,Roy")
    )
    assert read(read_positions, text).notes == ["Columns not read: 'type', 'origin', 'trader'."]


def test_a_direction_or_an_action_is_read_or_missed_aloud(read, refusal):
    text = "reference,party,symbol,month,amount,{}\n1,A,RJ6,Z26,5,out\n"
    assert read(read_payments, text.format("In or Out")).rows[0].direction == "out"
    assert "direction" in refusal(read_payments, text.format("Way")).advice
    text = f"{LOTS},Call or Put,strike px,{{}}\nA,RJ6,Z26,5,put,20,abandon\n"
    assert read(read_instructions, text.format("Exercise or Abandon")).rows[0].action == "abandon"
    assert "action" in refusal(read_instructions, text.format("Wish")).advice


def test_an_unknown_label_for_a_strike_is_refused(refusal):
    assert "strike" in refusal(read_positions, f"{LOTS},Opt Strike\nA,RJ4,2026-03,5,22\n").advice
    assert "strike" in refusal(read_prices, "symbol,month,settle,Opt Strike\nRJ4,2026-03,5,22\n").advice


def test_an_option_s_premium_is_never_a_future_s_price(read, refusal):
    text = "symbol,month,strike,put/call,settle\nRJ4,2026-01,22,C,1.35\nRJ4,2026-01,40,,0.005\nRHA,Z26,,,2\n"
    assert "2 rows of options on RJ4 (row 2, 3)" in refusal(read_prices, text).advice
    parsed = read(read_prices, f"{text}RJ4,2026-01,0,F,23.17\n")
    assert [str(row.settlement_price) for row in parsed.rows] == ["23.17"] and len(parsed.notes) == 2


@pytest.mark.parametrize(("reader", "header", "rest"), PARTY_FILES)
def test_a_subtotal_is_never_a_party(read, faults, reader, header, rest):
    def file(*parties):
        return header + "".join(f"\n{party},{rest}" for party in parties) + "\n"

    parsed = read(
        reader, file("TotalEnergies", "Total Gas & Power", "Grand Total", "Subtotal", "Sub-total A")
    )
    assert [row.party for row in parsed.rows] == ["TotalEnergies", "Total Gas & Power"]
    assert parsed.notes == ["Skipped 3 total rows (row 4, 5, 6)."]
    found = faults(reader, file("Total A", "A", "A Total", "Total", "Total RJ6"))
    assert found == [(row, "party") for row in (2, 4, 5, 6)]


def test_a_subtotal_is_never_a_program(read, faults):
    text = "program,vintage,quantity\nRGGI,2024,5\n"
    assert len(read(tally_blocks, f"{text}Subtotal RGGI,2024,5\n").rows) == 1
    assert faults(tally_blocks, f"{text}Total RGGI,2024,5\n") == [(3, "program")]


def test_one_account_is_never_given_another_s_rows(read, refusal):
    text = "{},program,vintage,quantity\nA1,CCA,2024,5\nB1,CCA,2024,7\n"
    assert [row.row for row in read(read_blocks, text.format("Acct #"), account="A1").rows] == [2]
    assert "Label it account" in refusal(read_blocks, text.format("Account Name"), account="A1").advice
    assert read(read_blocks, text.format("Account Name")).notes == ["Columns not read: 'Account Name'."]


def test_a_year_that_may_be_the_vintage_is_refused(refusal):
    assert "Label it vintage" in refusal(tally_blocks, "program,year,quantity\nCCA,2024,5\n").advice


def test_only_unfamiliar_columns_of_an_export_are_noted(read):
    text = f"{HELD},Account Name,EPA Region,Favourite\n1,ARP,2010,5,Barry,4,yes\n"
    assert read(tally_blocks, text).notes == ["Columns not read: 'Favourite'."]


def test_retired_and_cancelled_units_are_not_held(read, refusal, faults):
    rows = "".join(f"A,CCA,2024,5,{each}\n" for each in ("Active", "Retired", "Canceled", "Frozen", "Frozen"))
    parsed = read(tally_blocks, f"{HELD},Status\n{rows}")
    assert parsed.rows[0][1] == 5
    assert [note.partition("(row ")[2] for note in parsed.notes] == ["3).", "4).", "5, 6)."]
    assert faults(tally_blocks, f"{HELD},Standing\n{rows}")[0] == (3, "Standing")
    assert faults(tally_blocks, f"{HELD},Status\nA,CCA,2024,5,Partly retired\n") == [(2, "Status")]


def test_a_cancelled_transaction_moved_nothing_but_a_retirement_did(read):
    text = "id,date,from,to,program,vintage,quantity,status\n"
    text += "1,2026-01-05,A,B,CCA,2024,5,Cancelled\n2,2026-01-05,A,B,CCA,2024,5,Retired\n"
    assert [row.status for _, row in read(read_transactions, text).rows] == ["failed", "completed"]


def test_an_empty_holding_is_skipped(read):
    parsed = read(read_blocks, f"{HELD}\nA,CCA,2024,5\nA,CCA,2024,0\n")
    assert len(parsed.rows) == 1 and parsed.notes == ["Skipped 1 row with a quantity of 0 (row 3)."]


def test_registries_go_by_their_everyday_names(read):
    names = ("CITSS", "RGGI COATS", "EPA CAMD", "NEPOOL-GIS", "PJM GATS", "Climate Action Reserve")
    parsed = read(read_accounts, "party,registry,account\n" + "".join(f"A,{name},1\n" for name in names))
    assert [row.registry for row in parsed.rows] == ["mts", "coats", "camd", "gis", "gats", "car"]


def test_advice_needs_no_manual(refusal):
    assert "party, symbol, month, lots" in refusal(read_positions, "party,symbol\nA,RJ6\n").advice
    assert "docs/" not in refusal(read_positions, f"{LOTS}\nA,RJ6,soon,1\n").advice


def test_an_option_s_own_symbol_may_still_give_the_price_it_is_exercised_on(read):
    text = "symbol,month,settle,option settlement\nRHA,Z26,1.35,23.17\n"
    assert str(read(read_prices, text).rows[0].option_settlement_price) == "23.17"
