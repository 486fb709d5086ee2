import hashlib
import os
import random
import subprocess
import sys
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from delivery.errors import BadInput
from delivery.month import Month
from workflows.intake.desk_files import read_accounts
from workflows.intake.formats import size_limits
from workflows.intake.positions import read_positions
from workflows.intake.prices import read_prices

HEADER = "party,symbol,month,lots\n"
CLEAN = f"{HEADER}Société,RJ6,2026-12,-1200\nTotalEnergies,RJ6,2026-12,1200\n"
MEANT = [("Société", "RJ6", Month(2026, 12), -1200), ("TotalEnergies", "RJ6", Month(2026, 12), 1200)]
SHEET = [
    ["party", "symbol", "month", "lots"],
    ["Société", "RJ6", date(2026, 12, 1), -1200],
    ["TotalEnergies", "RJ6", 202612, "1,200"],
]


def meaning(parsed):
    return [row[1:5] for row in parsed.rows]


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encoding_and_delimiter_make_no_difference(read, save, encoding, delimiter):
    path = save(CLEAN.replace(",", delimiter).replace("\n", "\r\n"), encoding)
    parsed = read(read_positions, path)
    assert meaning(parsed) == MEANT
    assert (parsed.name, parsed.digest) == ("file.csv", hashlib.sha256(path.read_bytes()).hexdigest())
    assert bool(parsed.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip(),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("0\n", "0,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("Total", f"{HEADER}Total"),
        f"sep=,\nPositions, as of today\n\n{CLEAN}\n,,,\nGrand Total,,,0\nEnd of report\n",
        'NET LOTS,Contract_Month, Symbol ,Party\n"(1,200)",Dec-26,rj6,Société\n'
        '1200.0,Z26,RJ6,="TotalEnergies"\n0,,,Total:\n',
        ",party,symbol,month,lots,quantity\n0,Société,RJ6,12/2026,-1200,5\n"
        "1,TotalEnergies,RJ6,DEC 2026,+1200,5\n",
        SHEET,
        {
            "Notes": [["Made on Monday"]],
            "Blank": [],
            "Data": [[], [None, "Title"], *([None, *r] for r in SHEET)],
        },
    ],
)
def test_a_file_as_people_save_it_means_what_the_clean_one_does(read, content):
    assert meaning(read(read_positions, content)) == MEANT


def test_what_was_skipped_is_noted(read):
    notes = read(read_positions, f"{HEADER[:-1]},desk\nA,RJ6,2026-12,1,x\nTotal,,,1,\nEnd of report\n").notes
    assert notes == [
        "Skipped the text below the table, from row 4.",
        "Skipped 1 total row (row 3).",
        "Columns not read: 'desk'.",
    ]


def test_rows_are_counted_as_a_spreadsheet_counts_them(faults):
    text = 'Title\n\nparty,symbol,month,lots,note\nA,RJ6,2026-12,1,"two\nlines"\nB,RJ6,soon,0.5,\n'
    assert faults(read_positions, text) == [(5, "month"), (5, "lots")]
    rows = [[], [], [None, *SHEET[0]], [], [None, "A", "RJ6", "2026-12", 0.5]]
    assert faults(read_positions, rows) == [(5, "lots")]


@pytest.mark.parametrize(
    ("content", "row", "cause"),
    [
        (f"{HEADER}A,RJ6,2026-12,1,200\n", 2, "5 fields where the header has 4"),
        (f"{HEADER[:-1]},note\nA,RJ6,2026-12,1,200,\n", 2, "6 fields"),
        (f"{HEADER[:-1]},\nA,RJ6,2026-12,1,200\n", 2, "a field too many"),
        (f"{HEADER[:-1]},a,b\nA,RJ6,2026-12,1,,\nB,RJ6,2026-12,1,\n", 3, "a separator is missing"),
        (f"{HEADER[:-1]},note\nA,RJ6,2026-12,100,x\nB,RJ6,2026-12,-1", 3, "cut off"),
        (f'{HEADER[:-1]},note\nA,RJ6,2026-12,1,"x\nB,RJ6,2026-12,-1,y\n', 2, "quotation mark is not closed"),
        (f"{HEADER}A RJ6 2026-12 1\nB,RJ6,2026-12,-1\n", 2, "text among the rows"),
        (f"{CLEAN}RJ6,2026-12,5\n", 4, "is not a month"),
        (f"{HEADER}A\0,RJ6,2026-12,1\n", 2, "control character"),
        (f"{HEADER}{'A' * 201},RJ6,2026-12,1\n", 2, "longer than 200"),
        (f"{HEADER}{'A' * 200_000},RJ6,2026-12,1\n", 2, "limit of 131,072 characters"),
        (f"{HEADER}Банк,RJ6,2026-12,1\n".encode("cp1251"), 2, "save the whole file as UTF-8"),
        (CLEAN.encode() + b"Zo\xeb,RJ6,2026-12,0\n", 2, "save the whole file as UTF-8"),
        ("party,symbol,month,lots,Lots\n", 1, "keep one"),
        ("party,symbol,month,lots,optoin\n", 1, "looks like option"),
        ("Title\nparty,symbol,lots\n", 2, "no column for month"),
        ([*SHEET, ["A", "RJ6", "2026-12", "#REF!"]], 4, "'#REF!' is a spreadsheet's error"),
        ([*SHEET, ["A", "RJ6", "2026-12", "=1+1"]], 4, "no saved result"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else None,
)
def test_damage_is_refused_with_its_row_and_cause(refusal, content, row, cause):
    problem = refusal(read_positions, content).problems[0]
    assert problem.row == row and cause in problem.cause


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf", "is empty"),
        (b"\n \n", "is empty"),
        ([], "is empty"),
        (HEADER, "no rows"),
        (b"%PDF-1.7", "a PDF"),
        (b"<!DOCTYPE html><p>Sign in", "web page"),
        (b"\0\1\2\3" * 50, "text"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (CLEAN.encode("utf-16")[:-1], "damaged"),
        ({"Monday": SHEET, "Tuesday": SHEET}, "'Monday' and 'Tuesday'"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused_by_name(refusal, content, message):
    assert message in refusal(read_positions, content).message


def test_a_missing_file_a_folder_and_a_pipe_are_refused(refusal, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "There is no file" in refusal(read_positions, tmp_path / "absent.csv").message
    assert "is a folder" in refusal(read_positions, tmp_path).message
    assert "is a pipe" in refusal(read_positions, tmp_path / "pipe").message


def test_a_damaged_workbook_is_refused_or_read_right(read, save):
    whole, chance = save(SHEET).read_bytes(), random.Random(5)
    for _ in range(150):
        damaged = bytearray(whole)
        damaged[chance.randrange(len(whole))] ^= 1 << chance.randrange(8)
        try:
            assert meaning(read(read_positions, bytes(damaged))) == MEANT
        except BadInput as error:
            assert "file.csv" in error.message


def test_a_workbook_s_numbers_are_read_as_they_show(read, save):
    path = save(
        [
            ["symbol", "month", "price", "treasury rate"],
            ["CB6", "Z26", 0.1 + 0.2, 4.125],
            ["CB6", "F26", 9, 0.0425],
        ]
    )
    book = openpyxl.load_workbook(path)
    book.active["D3"].number_format = "0.000%"
    book.save(path)
    found = [row[3:5] for row in read(read_prices, path).rows]
    assert found == [(Decimal("0.30"), Decimal("4.125")), (Decimal(9), Decimal("4.25"))]


def test_an_id_stored_as_a_number_keeps_its_digits_or_is_refused(read, faults):
    rows = [["party", "registry", "account"], ["A", "camd", 999900000001], ["B", "gis", 19002.0]]
    assert [row.account for row in read(read_accounts, rows).rows] == ["999900000001", "19002"]
    assert faults(read_accounts, [*rows, ["C", "coats", 1234567890123456789]]) == [(4, "account")]


def test_a_rate_that_may_be_a_fraction_is_refused_where_the_format_hides_it(read, faults, tmp_path):
    def spreadsheet(rate):
        text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
        number = f'<table:table-cell office:value-type="float" office:value="{rate}"/>'
        rows = "".join(map(text, ["symbol", "month", "treasury rate"])), text("CB6") + text("Z26") + number
        table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        with zipfile.ZipFile(tmp_path / "rates.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
            archive.writestr("content.xml", f'<table:table table:name="Rates">{table}</table:table>')
        return tmp_path / "rates.ods"

    assert read(read_prices, spreadsheet(4.25)).rows[0].treasury_rate_percent == Decimal("4.25")
    assert faults(read_prices, spreadsheet(0.0425)) == [(2, "treasury rate")]


def test_a_long_list_of_problems_says_how_many_more_there_are(refusal):
    error = refusal(read_positions, HEADER + "A,RJ6,2026-12,half\n" * (size_limits.LISTED_PROBLEMS + 7))
    assert "1,007 problems" in error.message
    assert (len(error.problems), error.problems[-1].cause) == (size_limits.LISTED_PROBLEMS + 1, "and 7 more")


def test_a_file_beyond_a_limit_is_refused(refusal, save, monkeypatch):
    path = save(CLEAN)
    os.truncate(path, size_limits.FILE_BYTES + 1)
    assert "1,000,000,000 bytes" in refusal(read_positions, path).message
    assert "10,000,000 rows" in refusal(read_positions, CLEAN + "\n" * size_limits.ROWS).message
    assert "characters in a cell" in refusal(read_positions, "x" * 3_000_000).message
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 1_000)
    assert "once unpacked" in refusal(read_positions, SHEET).message


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded(refusal, save):
    book = openpyxl.load_workbook(path := save(SHEET))
    book.active["XFD1048576"] = "x"
    book.save(path)
    assert (
        f"{book.active.title!r}, of 1,048,576 rows by 16,384 columns" in refusal(read_positions, path).message
    )


def test_the_readers_load_no_database_or_workbook_library():
    code = "import sys; from workflows.intake import block_files, carb, desk_files; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"python_calamine", "pydantic", "sqlalchemy"} & set(loaded.split())


def test_formatting_far_out_or_anything_on_a_hidden_sheet_is_no_part_of_the_table(read, save):
    book = openpyxl.load_workbook(
        path := save({"A": [HEADER.strip().split(","), ["A", "RJ6", "Dec26", 1]], "B": []})
    )
    book["A"]["XFD1048576"].number_format = "0.00"
    book["B"]["XFD1048576"], book["B"].sheet_state = 1, "hidden"
    book.save(path)
    assert len(read(read_positions, path).rows) == 1


def test_a_far_cell_in_an_ods_is_refused_before_it_is_loaded(refusal, tmp_path):
    far = '<t:table-cell t:number-columns-repeated="16383"/><t:table-cell o:value-type="float" o:value="1"/>'
    rows = f'<t:table-row t:number-rows-repeated="5000"/><t:table-row>{far}</t:table-row>'
    with zipfile.ZipFile(tmp_path / "far.ods", "w") as archive:
        archive.writestr("content.xml", f"<t:table>{rows}</t:table>")
    assert "5,001 rows by 16,384 columns" in refusal(read_positions, tmp_path / "far.ods").message
    with zipfile.ZipFile(tmp_path / "several.ods", "w") as archive:
        archive.writestr("content.xml", f"<d>{f'<t:table>{rows}</t:table>'.replace('5000', '1500') * 2}</d>")
    assert "with the sheets before it" in refusal(read_positions, tmp_path / "several.ods").message
