"""Exchanges', brokers' and registries' own layouts."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from delivery.month import Month
from workflows.intake.block_files import read_blocks
from workflows.intake.desk_files import read_accounts, read_payments
from workflows.intake.positions import read_positions
from workflows.intake.prices import read_prices
from workflows.intake.transactions import read_transactions

ICE = "TRADE DATE|HUB|PRODUCT|STRIP|CONTRACT|CONTRACT TYPE|STRIKE|SETTLEMENT PRICE|NET CHANGE|EXPIRATION DATE"
MARCH, DECEMBER = Month(2026, 3), Month(2026, 12)
CRT = "Vintage,Offset Credit Serial Numbers,Quantity of Offset Credits"
SERIALS = "CAR-1-US-7-31-9-KS-2023-44-1 to 800"


def ice(*rows):
    return "\n".join([ICE, *(f"3/2/2026|H|P|{row}|0|3/26/2026" for row in rows)])


def test_ices_file_gives_the_futures_and_counts_the_rest(read):
    parsed = read(
        read_prices,
        ice(
            *(
                "Mar26|RJ6|F||24.15000",
                "Mar26|RJ6|C|25.0000|0.10500",
                "02 Mar 26|CCO|F||12.00000",
                "Mar26|CCO|D||1.00000",
            ),
            *("Apr27 V26|CTT|F||31.00000", "Apr27 BH25|TXB|F||4.00000", "BH26 Apr27 FH26|TXB|F||-0.25000"),
            *("Apr27 BH25|CB6|F||0.40000", "Dec26|MCR|F||9.00000", "Dec26|WCD|F||70.12500", "Mar26|ZZZ|F||x"),
        ),
    )
    assert [(it.symbol, str(it.month), it.settlement_price, it.vintage) for it in parsed.rows] == [
        ("RJ6", "2026-03", Decimal("24.15"), None),
        ("CTT", "2027-04", 31, 2026),
        ("TXB", "2027-04", 4, 2025),
    ]
    assert (parsed.rows[0].trade_date, parsed.rows[0].expiration_date) == (
        date(2026, 3, 2),
        date(2026, 3, 26),
    )
    told = " ".join(parsed.notes)
    assert all(
        it in told for it in ("1 row of options", "2 rows of daily", "1 row of spreads", "3 rows that cannot")
    )


def test_a_bad_row_that_is_the_desks_business_refuses_the_file(faults):
    text = ice("Mar26|RJ6|F||24.15000", "Dec26|WCD|F||70.12500")
    assert faults(read_prices, text, held={("WCD", DECEMBER)}) == [(3, "SETTLEMENT PRICE")]


@pytest.mark.parametrize("price", [24.149999999999999, 24.149999618530273])
def test_ices_workbook_has_float_noise(read, price):
    row = [datetime(2026, 3, 2), "H", "P", "Mar26", "RJ6", "F", None, price, 0, datetime(2026, 3, 26)]  # noqa: DTZ001
    assert read(read_prices, [ICE.split("|"), row]).rows[0].settlement_price == Decimal("24.15")


@pytest.mark.parametrize(
    ("column", "kept", "other"),
    [
        ("Exchange", "IFED", "NYMEX"),
        ("Where", "ICE", "Nodal"),
        ("AssetClass", "FUT", "STK"),
        ("LevelOfDetail", "SUMMARY", "LOT"),
        ("Kind", "Summary", "Lot"),
        ("Detail", "Total", "Trade"),
        ("Market", "ICE Futures US Energy Division", "New York Mercantile Exchange"),
        ("Description", "MA Class 1 REC", "Micro WTI Crude Oil"),
    ],
)
def test_a_row_that_a_column_makes_anothers_or_a_repeat_is_skipped(read, column, kept, other):
    parsed = read(
        read_positions, f"party,symbol,month,lots,{column}\nA,MCL,2026-10,2,{kept}\nA,MCL,2026-10,7,{other}"
    )
    assert [row.lots for row in parsed.rows] == [2] and "Skipped 1 row" in parsed.notes[0]


POSITIONS = read_positions, "party,symbol,month,lots", "A,RJ6,2026-12,2"
PRICES = read_prices, "symbol,month,price", "RJ6,2026-12,20"
PAYMENTS = read_payments, "reference,party,symbol,month,direction,amount", "W,A,RJ6,2026-12,in,5"
HOLDINGS = read_blocks, "account,program,vintage,quantity", "A,CCA,2025,5"
MOVES = read_transactions, "id,date,from,to,program,vintage,quantity", "1,2026-01-29,A,B,CCA,2025,5"
ACCOUNTS = read_accounts, "party,registry,account", "A,mts,1"


@pytest.mark.parametrize(
    ("kind", "column", "values"),
    [
        (POSITIONS, "Date", ["2026-12-01", "2026-12-02"]),
        (POSITIONS, "Stamp", ["12/01/2026", "12/02/2026"]),
        (POSITIONS, "Exchange", ["ICE", "WHO"]),
        (POSITIONS, "LevelOfDetail", ["SUMMARY", "EXECUTION"]),
        (POSITIONS, "State of trade", ["Open", "Cancelled"]),
        (POSITIONS, "Snapshot", ["2026-12-22 17:00 EST", "2026-12-23 17:00 EST"]),
        (POSITIONS, "When", ["20261222;170000", "20261223;170000"]),
        (POSITIONS, "Valuation Date", ["46378", "46379"]),
        (POSITIONS, "State", ["Open", "Closed"]),
        (POSITIONS, "Close Date", ["", "2026-12-01"]),
        (POSITIONS, "Type", ["FUT", "FOP"]),
        (POSITIONS, "Basis", ["SOD", "EOD"]),
        ((read_positions, "party,symbol,month,quantity", POSITIONS[2]), "UOM", ["Allowances"]),
        ((read_positions, POSITIONS[1], "A,CTT,2027-04,2"), "Compliance Year", ["2025"]),
        ((read_positions, POSITIONS[1], "A,CTT,2027-04,2"), "vintage", ["2062"]),
        (PRICES, "Stamp", ["2026-08-28"]),
        (PRICES, "Timestamp", ["Fri 28 Aug 2026 16:00 CDT"]),
        (PRICES, "Unit", ["CAD/t"]),
        (MOVES, "Action", ["Transfer Rejected"]),
        (MOVES, "Transaction Type", ["Cancelled Transfer"]),
        (MOVES, "Accepted", ["No"]),
        (HOLDINGS, "Available Quantity", ["3"]),
        (PRICES, "Unit", ["CAD"]),
        (PRICES, "Status", ["Preliminary"]),
        (PAYMENTS, "Currency", ["USD", "EUR"]),
        (PAYMENTS, "Outcome", ["Pending"]),
        (PAYMENTS, "Reversed", ["No", "Yes"]),
        (HOLDINGS, "When", ["2026-12-01", "2026-12-02"]),
        (HOLDINGS, "status", ["Active", "Queried"]),
        (HOLDINGS, "Quantity retired", ["3"]),
        (MOVES, "Cancelled on", ["2026-01-30"]),
        (ACCOUNTS, "Account status", ["Closed"]),
    ],
)
def test_a_column_that_could_change_a_rows_meaning_refuses_the_file(read, refusal, kind, column, values):
    reader, header, row = kind
    assert read(reader, f"{header}\n{row}").rows
    error = refusal(reader, "\n".join([f"{header},{column}", *(f"{row},{it}" for it in values)]))
    assert column in f"{error.message} {error.problems}"


@pytest.mark.parametrize(
    ("kind", "column", "values"),
    [
        (POSITIONS, "Customer Type", ["Fund", "Utility"]),
        (POSITIONS, "Exchange", ["SMART"]),
        (POSITIONS, "Clearing House", ["ICEEU"]),
        (POSITIONS, "Broker", ["ICE", "Marex"]),
        (POSITIONS, "Exp Date", ["2026-12-24", "2027-01-26"]),
        (POSITIONS, "Level", ["1", "2"]),
        (POSITIONS, "Base Currency", ["EUR"]),
        (POSITIONS, "Status", ["Matched"]),
        (POSITIONS, "vintage", ["Any"]),
        (PRICES, "Unit", ["USD/t"]),
        (PAYMENTS, "Method", ["Cash"]),
        (PAYMENTS, "Bank", ["Amex"]),
        (ACCOUNTS, "Status", ["Approved"]),
        (HOLDINGS, "Eligible for Retirement", ["Yes"]),
        (HOLDINGS, "Project Status", ["Listed"]),
        ((*HOLDINGS[:2], "A,RGGI,2025,5"), "Account Type", ["Compliance"]),
    ],
)
def test_a_column_that_only_looks_as_if_it_mattered_changes_nothing(read, kind, column, values):
    reader, header, row = kind
    parsed = read(reader, "\n".join([f"{header},{column}", *(f"{row},{it}" for it in values)]))
    assert len(parsed.rows) == len(values)


@pytest.mark.parametrize(
    ("column", "kept", "gone"),
    [
        ("Account Type", "General", "Retirement"),
        ("Account Type", "General", "Compliance"),
        ("State", "Active", "Retired"),
        ("Frozen", "N", "Y"),
        ("Transferable", "Yes", "No"),
    ],
)
def test_units_that_cannot_move_are_not_held(read, column, kept, gone):
    text = f"{HOLDINGS[1]},{column}\nA,CCA,2025,5,{kept}\nA,CCA,2025,7,{gone}"
    assert [row.block.quantity for row in read(read_blocks, text).rows] == [5]


def test_only_the_rows_that_count_must_be_of_one_day(read):
    text = f"{POSITIONS[1]},Snapshot\nA,RJ6,2026-12,2,2026-12-22\nA,CL,2026-12,2,2026-12-21\nConfidential"
    assert len(read(read_positions, text).rows) == 1


def test_anothers_damaged_or_contradicting_rows_in_ices_file_give_no_price(read):
    others = "Mar26|ZZZ|F|||1", "Mar26||F||1", "Dec26 V26|PPR|F||20", "Dec26 V27|PPR|F||25"
    assert [row.symbol for row in read(read_prices, ice("Mar26|RJ6|F||24", *others)).rows] == ["RJ6"]


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        ("Class II,NJ-1-WND-I,", ("NJ-II",)),
        ("Not Eligible,NJ-1-WND-I,", ()),
        ("Pending,NJ-1-WND-I,", ()),
        (",NJ-1-WND-01,", ("NJ-I",)),
        (",,Tier 1 Solar", ("MD-I", "MD-SOLAR")),
    ],
)
def test_a_states_word_outweighs_the_generators_certification(read, cells, labels):
    text = f"program,Month of Generation,Qty,New Jersey,NJ State Number,Maryland\nREC,07/2026,5,{cells}"
    assert read(read_blocks, text).rows[0].block.kind.eligibility == labels


def test_a_row_with_a_retirement_is_gone_and_a_report_of_them_is_no_holdings(read, refusal):
    text = f"{CRT},Retirement Reason\n2023,{SERIALS},800,Benefit\n2023,{SERIALS.replace('44', '45')},800,"
    assert [row.row for row in read(read_blocks, text).rows] == [3]
    assert "retired" in refusal(read_blocks, f"{CRT},Status Effective\n2023,{SERIALS},800,10/27/2025").message


@pytest.mark.parametrize(
    "text",
    [
        "party,Symbol,Expiry,Quantity\nA,RJ6,20261224,-5",
        "party,Symbol,Expiry,Quantity\nA,RJ6,2026-12-24,-5",
        "party,Symbol,Quantity (lots)\nA,RJ6Z6,-5",
        "party,Symbol,Quantity\nA,RJ6 Dec26,-5",
        "ClientAccountID,AssetClass,Symbol,UnderlyingSymbol,Expiry,Quantity,Side\nA,FUT,RJ6Z6,RJ6,20261224,-5,Short",
    ],
)
def test_a_brokers_spelling_of_a_contract_month(read, text):
    (row,) = read(read_positions, text, today=date(2026, 9, 25)).rows
    assert row[1:5] == ("A", "RJ6", DECEMBER, -5)


@pytest.mark.parametrize(
    "text",
    [
        "party,symbol,month,lots\nA,RJ6,2026-12-23,1",
        "party,symbol,month,lots\nA,RJ6Z6,2026-11,1",
        "party,symbol,month,lots\nA,RJ6Z6 C2500,2026-12,1",
        "party,symbol,month,Quantity (tons)\nA,RJ6,2026-12,1000",
    ],
)
def test_what_is_really_in_doubt_is_still_refused(faults, text):
    assert faults(read_positions, text)[0] in ((2, "month"), (2, "symbol"), (1, None))


def test_a_bad_row_of_another_account_is_skipped(read, faults):
    text = "account,program,vintage,quantity\nA,CCA,2025,5\nB,CCA,soon,5"
    assert len(read(read_blocks, text, ours=["A"]).rows) == 1
    assert faults(read_blocks, text, ours=["A", "B"]) == [(3, "vintage")]
    assert (
        len(read(read_transactions, f"{MOVES[1]}\n{MOVES[2]}\n2,never,C,D,CCA,2025,5", house="B").rows) == 1
    )


def test_quotes_that_are_not_doubled_in_a_column_that_is_not_read(read):
    cells = [
        [*CRT.split(","), "Notes"],
        *(
            ["2023", SERIALS.replace("44", n), "800", it]
            for n, it in (("1", '"a, b"'), ("2", 'pipe 5"'), ("3", ""))
        ),
    ]
    text = "\n".join(",".join(f'"{cell}"' for cell in row) + "," for row in cells)
    assert [row.block.quantity for row in read(read_blocks, text).rows] == [800] * 3


def test_totals_and_notes_below_a_table_may_start_in_any_column(read):
    text = (
        "Entity,Name,vintage,quantity,program\nE,A,2024,20,CCA\n,Column "
        "Totals,,20,\n,Notes:,,,\n,Source:,the registry,,"
    )
    assert [row.block.quantity for row in read(read_blocks, text).rows] == [20]


def test_registries_other_labels(read):
    gats = (
        "Transaction ID,Month/Year,Quantity,Transferor,Transferee,Transfer Completion "
        "Date\n7,03/01/2026,9,A,B,09/02/2026"
    )
    epa = (
        "PROGRAM,TRANSACTION NUMBER,TRANSACTION TYPE,TRANSFEROR,TRANSFEREE,CONFIRMATION "
        "DATE,QTY\nCSNOX,7,Private,1,2,09/02/2026,9"
    )
    car = f"Transfer ID,Transfer Date (GMT),From,To,{CRT}\n7,9/3/2026 1:08:01 AM,A,B,2023,{SERIALS},800"
    found = [read(read_transactions, text, program="REC").rows[0].transaction for text in (gats, epa, car)]
    assert {row.day for row in found} == {date(2026, 9, 2)} and found[0].blocks[0].kind.generated == MARCH
    offsets = read(read_blocks, "Vintage,Quantity,ARB Project ID #\n2019,5,CAFR9001-A", program="CCO")
    assert offsets.rows[0].block.kind.issuance_id == "CAFR9001-A"


def test_advice_about_a_label_works(read, refusal):
    text = "program,quantity,{}\nREC,5,01/2026"
    assert refusal(read_blocks, text.format("Period/Year")).advice.startswith("Label it generated,")
    assert read(read_blocks, text.format("generated")).rows


def test_gats_state_columns_give_each_qualification(read):
    text = (
        "Month of Generation,Certificate Serial Numbers,New Jersey,Pennsylvania,MD State "
        "Number\n03/2026,5 - 1 to 9,Class II,Tier 1,MD-20001-SUN-SOLAR"
    )
    assert read(read_blocks, text).rows[0].block.kind.eligibility == ("MD-SOLAR", "NJ-II", "PA-I")
