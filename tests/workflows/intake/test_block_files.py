import random
from collections import Counter
from datetime import date
from itertools import combinations

import pytest

from delivery.blocks import Block, Kind, total
from delivery.month import Month
from workflows.intake.block_files import (
    read_blocks,
    read_tenders,
    tally_blocks,
)
from workflows.intake.transactions import is_transactions, read_transactions

PLAIN = "account,program,vintage,serial_start,serial_end,quantity\n"
RESERVE = "Vintage,Offset Credit Serial Numbers,Quantity of Offset Credits,Project Name,Notes,\r\n"
TRANSFERS = (
    "Program Code,Transaction ID,Transaction Total,Transaction Date,Account Number (Transferor),"
    "Account Number (Transferee),Allowance Vintage Year,Serial Number Start,Serial Number End\n"
)
either_reader = pytest.mark.parametrize("reader", [read_blocks, tally_blocks])


def blocks(parsed):
    return [row.block for row in parsed.rows]


def test_a_block_needs_only_the_columns_that_apply_to_it(read):
    text = (
        "program,vintage,serial_start,serial_end,quantity,issuance_id,batch,generated,eligibility\n"
        "rggi offset,2024.0,11,20,,,,,\nRGGI,2024,11,,5,,,,\nCCA,,,,7,,,,\nCCO,2023,,,9,cafr-6339-a ,,,\n"
        "REC,,1,3,3,,7001.0,Mar-25,ma class i; CT-I\nVCU,2020,,,1,,,,\n"
    )
    assert blocks(read(read_blocks, text)) == [
        Block(Kind("RGGI-OFFSET", 2024), 10, 11),
        Block(Kind("RGGI", 2024), 5, 11),
        Block(Kind("CCA"), 7),
        Block(Kind("CCO", 2023, "CAFR6339-A"), 9),
        Block(Kind("REC", None, None, "7001", Month(2025, 3), ("CT-I", "MA-I")), 3, 1),
        Block(Kind("VCU", 2020), 1),
    ]


def test_epa_s_real_holdings_are_read_whole(read, shared):
    path = shared / "data" / "epa-holdings-csosg2.csv"
    found = blocks(read(read_blocks, path))
    assert (len(found), total(found)) == (1_000, 109_506)
    assert sum(quantity for _, quantity in read(tally_blocks, path).rows) == 109_506


def test_epa_s_older_labels_and_a_shortened_account_are_understood(read):
    text = (
        "ACCOUNT NUMBER, ACCOUNT NAME, PROGRAM, ALLOWANCE (VINTAGE) YEAR, BLOCK TOTAL, SERIAL NUMBER START,"
        ' SERIAL NUMBER END\n43, "Reserve, Main", ARP, 2010, 5, 1, 5\n'
    )
    assert read(read_blocks, text).rows == [(2, "000000000043", Block(Kind("ARP", 2010), 5, 1))]


def test_gats_states_its_qualifications_by_state(read):
    text = (
        "Unit ID,Month of Generation,Certificate Serial Numbers,Qty,New Jersey,NJ State Number\n"
        "1,03/2025,1771330 1-10,10,Yes,NJ-12345-LFG-I; PA-7-LFG-II\n"
        "2,03/2025,1771331 - 1 to 10,10,Solar,\n"
        "3,03/2025,1771332 1-10,10,No,NJ-12345-LFG-I\n"
    )
    found = blocks(read(read_blocks, text))
    assert found[0] == Block(Kind("REC", None, None, "1771330", Month(2025, 3), ("NJ-I", "PA-II")), 10, 1)
    assert [block.kind.eligibility for block in found[1:]] == [("NJ-SOLAR",), ()]


def test_only_the_reserve_s_unit_type_1_is_a_crt(read, save):
    rows = "".join(
        f'2025,CAR-{unit}-US-1335-31-983-KS-2025-9205-1 to 5000,"5,000","Peña "A" farm",,\r\n'
        for unit in ("1", "ROC")
    )
    assert blocks(read(read_blocks, save(RESERVE + rows, "cp1252"), program="CRT")) == [
        Block(Kind("CRT", 2025, batch="9205"), 5000, 1),
        Block(Kind("CAR-ROC", 2025, batch="9205"), 5000, 1),
    ]


def test_a_reserve_row_that_gained_a_field_or_contradicts_its_serials_is_refused(faults):
    serials = "CAR-1-US-1335-31-983-KS-2025-9205-1 to 5"
    assert faults(read_blocks, f'{RESERVE}2025,{serials},5,"The 12" pipe, B farm",,\r\n') == [(2, None)]
    assert faults(read_blocks, f"{RESERVE}2024,{serials},5,Farm,,\r\n") == [(2, "Vintage")]


def test_a_default_program_stands_in_only_for_a_missing_column(read, refusal, faults):
    text = "vintage,quantity\n2024,5\n"
    assert blocks(read(read_blocks, text, program="CCA")) == [Block(Kind("CCA", 2024), 5)]
    assert "which program" in refusal(read_blocks, text).message
    assert faults(read_blocks, f"{PLAIN}A,,2024,,,5\n", program="CCA") == [(2, "program")]
    assert faults(read_blocks, f"{text},5\n", program="CCA") == [(3, "quantity")]


def test_what_stood_in_for_a_column_is_noted_and_an_unknown_label_for_it_is_refused(read, refusal):
    notes = read(read_blocks, "vintage,quantity\n2024,5\n", program="CCA", account="A").notes
    assert "taken to be CCA" in notes[0] and "taken to be A's" in notes[1]
    for label in "Program Name", "Serial From":
        text = f"vintage,quantity,{label}\n2024,5,1\n"
        assert label in refusal(read_blocks, text, program="CCA").message


def test_an_account_picks_its_rows_or_names_the_file_s(read, refusal):
    text = f"{PLAIN}000000000043,ARP,2010,1,5,5\n000003FACLTY,ARP,2010,6,7,2\n43,ARP,2010,8,8,1\n"
    assert [row.row for row in read(read_blocks, text, account="43").rows] == [2, 4]
    assert read(tally_blocks, text, account="000003faclty").rows == [(Kind("ARP", 2010), 2)]
    assert "000003FACLTY" in refusal(read_blocks, text, account="44").advice
    assert refusal(read_blocks, f"{text},ARP,2010,9,9,1\n", account="43").problems[0].row == 5
    assert read(read_blocks, "program,quantity\nARP,5\n", account="43").rows[0].account == "000000000043"


@either_reader
def test_bad_rows_are_found_even_among_rows_just_like_them(faults, reader):
    rows = [
        *("A,ARP,2010,1,5,5", "A,ARP,2010,11,15,6", "A,ARP,2010,25,21,5", "A,ARP,2010,31,30,0"),
        *("A,ARP,2010,,45,5", f"A,ARP,2010,{10**19},{10**19},1", "9.999E+11,ARP,2010,51,55,5"),
        *("A,ARP,2010,61,65,5,x", "A,ARP,10,71,75,5", "Total,ARP,2010,,,99", "B,ARP,2010,5,6,2"),
    ]
    assert faults(reader, PLAIN + "\n".join(rows)) == [
        *((3, "quantity"), (4, "serial_end"), (5, "quantity"), (6, "serial_start"), (7, "serial_start")),
        *((7, "serial_end"), (8, "account"), (9, None), (10, "vintage"), (11, "account")),
        (12, "serial_start"),
    ]


def test_quantities_without_serials_add_up_and_are_still_checked(read, faults):
    text = "account,program,vintage,quantity\n" + "A,CCA,2023,5\n" * 3
    assert read(tally_blocks, text).rows == [(Kind("CCA", 2023), 15)]
    assert faults(tally_blocks, f"{text}A,CCA,2023,0\nA,CCA,2023,{2**31}\n") == [(6, "quantity")]


@either_reader
def test_a_total_row_is_not_a_block(read, reader):
    parsed = read(reader, f"{PLAIN}A,CCA,2023,,,5\nTotal,,2023,,,5\n,CCA Total,,,,5\n")
    assert len(parsed.rows) == 1 and parsed.notes == ["Skipped 2 total rows (row 3, 4)."]


def test_overlaps_are_found_exactly_when_two_rows_share_a_unit(read, refusal):
    chance, outcomes = random.Random(7), Counter()
    for _ in range(150):
        drawn = [(chance.choice([2020, 2021]), chance.randrange(30), chance.randint(1, 6)) for _ in range(5)]
        text = PLAIN + "".join(
            f"A,ARP,{year},{first},{first + size - 1},{size}\n" for year, first, size in drawn
        )
        units = [{(year, first + each) for each in range(size)} for year, first, size in drawn]
        sharing = {(a + 2, b + 2) for a, b in combinations(range(5), 2) if units[a] & units[b]}
        outcomes[bool(sharing)] += 1
        if sharing:
            named = {(int(p.cause.split()[-1]), p.row) for p in refusal(tally_blocks, text).problems}
            assert named and named <= sharing
        else:
            tally = {kind.vintage: quantity for kind, quantity in read(tally_blocks, text).rows}
            assert tally == Counter(year for each in units for year, _ in each)
    assert min(outcomes[True], outcomes[False]) > 30


def test_serials_may_overlap_between_tenders_but_not_within_one(read, faults):
    text = f"party,symbol,month,{PLAIN}A,NOU,F26,43,CSOSG2,2019,1,25,25\nB,NOU,F26,,CSOSG2,2019,1,25,25\n"
    block = Block(Kind("CSOSG2", 2019), 25, 1)
    assert read(read_tenders, text).rows == [
        (2, "A", "NOU", Month(2026, 1), "000000000043", block, ""),
        (3, "B", "NOU", Month(2026, 1), None, block, ""),
    ]
    more = "A,NOU,2026-01,43,CSOSG2,2019,25,49,25\nA,XXX,F26,,CCA,2019,,,1\n"
    assert faults(read_tenders, text + more) == [(4, "serial_start"), (5, "symbol")]


def test_epa_s_rows_are_grouped_by_program_and_number_and_counted_once(read):
    rows = [
        "CSOSG2,77,15,02/03/2026 03:46 AM,43,999900000900,2019,1,10",
        "ARP,77,9,02/04/2026,43,999900000900,2019,1,1",
        "CSOSG2,77,15,2/3/26 3:46,43,999900000900,2020,1,5",
        "CSOSG2,77,15,2/3/26 3:46,43,999900000900,2019,1,10",
    ]
    parsed = read(read_transactions, TRANSFERS + "\n".join(rows))
    (place, first), (_, second) = parsed.rows
    assert (place, first.key, *first[:4]) == (
        2,
        ("CSOSG2", "77"),
        "77",
        date(2026, 2, 3),
        "000000000043",
        "999900000900",
    )
    assert (total(first.blocks), second.key) == (15, ("ARP", "77"))
    assert "was read as 3 February 2026" in parsed.notes[0]
    assert parsed.notes[1:] == [
        "Counted once: 1 repeated row (5).",
        "The blocks listed do not add up to the stated total of 77.",
    ]


def test_plain_transactions_are_refused_where_they_leave_doubt(read, faults):
    header, row = "id,date,sender,receiver,program,vintage,quantity\n", "T1,03/04/2026,A,B,CCA,2024,5\n"
    later = "T2,13/04/2026,A,B,CCA,2024,5\n"
    assert faults(read_transactions, header + row) == [(2, "date")]
    assert read(read_transactions, header + row + later).rows[0].transaction.day == date(2026, 4, 3)
    assert faults(read_transactions, header + later * 2 + later.replace("B", "C")) == [
        (3, "quantity"),
        (4, "id"),
    ]


@pytest.mark.parametrize("workbook", [False, True])
def test_a_long_export_is_read_to_its_end(read, workbook):
    lines = [
        "id,date,from,to,program,vintage,quantity",
        *(f"{n},2026-01-29,A,B,CCA,2025,100" for n in range(1, 2001)),
    ]
    listed = read(
        read_transactions, [line.split(",") for line in lines] if workbook else "\n".join(lines)
    ).rows
    assert [row.blocks[0].quantity for _, row in listed] == [100] * 2000


def test_joined_exports_may_show_a_transaction_pending_and_ended_but_not_ended_twice(read, faults):
    header = "id,date,sender,receiver,program,vintage,quantity,status\n"
    pending, done = (
        "1,2026-01-05,A,B,CCA,2024,5,Pending Acceptance\n",
        "1,2026-01-06,A,B,CCA,2024,5,Complete\n",
    )
    listed = read(read_transactions, header + pending + done).rows
    assert [row.status for _, row in listed] == ["pending", "completed"]
    assert faults(read_transactions, header + done + done.replace("Complete", "Rejected")) == [(3, "status")]


def test_a_rejected_transaction_may_name_a_serial_twice(read, faults):
    text = "id,date,from,to,program,vintage,serial_start,serial_end,status\n"
    text += "1,2026-01-05,A,B,RGGI,2024,1,9,Rejected\n1,2026-01-05,A,B,RGGI,2024,5,6,Rejected\n"
    assert len(read(read_transactions, text).rows) == 1
    assert faults(read_transactions, text.replace("Rejected", "Completed")) == [(3, "serial_start")]


def test_transactions_are_never_taken_for_holdings(save, refusal):
    assert not is_transactions(save(f"{PLAIN}A,ARP,2010,1,5,5\n"))
    path = save(f"{TRANSFERS}ARP,77,1,02/04/2026,43,44,2019,1,1\n")
    assert is_transactions(path)
    assert "lists transactions" in refusal(read_blocks, path).message
