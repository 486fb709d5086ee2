"""A date such as 03/02/2026, in the files that are usually written month first."""

from datetime import date

import pytest

from delivery.errors import BadInput
from delivery.rulebook import Rulebook
from tests.workflows.intake.test_market_files import CRT, ICE, SERIALS
from workflows.intake.positions import read_positions
from workflows.intake.prices import read_prices
from workflows.intake.transactions import read_transactions

GATS = "Transaction ID,Month/Year,Quantity,Transferor,Transferee,Transfer Completion Date,Request Date"
# Each is a reader, a file with the date and one other column of dates, and where the date ends up.
FILES = {
    "positions": (
        read_positions,
        "party,symbol,month,lots,date,expiry date\nS,RJ6,2026-03,-1,{},{}",
        lambda row: row.position_date,
    ),
    "ICE": (read_prices, ICE + "\n{}|H|P|Mar26|RJ6|F||24.15|0|{}", lambda row: row.trade_date),
    "GATS": (read_transactions, GATS + "\n7,01/2026,9,A,B,{},{}", lambda row: row.transaction.day),
    "Reserve": (
        read_transactions,
        f"Transfer ID,From,To,{CRT},Transfer Date,Request Date\n7,A,B,2023,{SERIALS},800,{{}},{{}}",
        lambda row: row.transaction.day,
    ),
}


@pytest.fixture(params=FILES)
def read(request, tmp_path):
    """Returns the day that 03/02/2026 is taken for, and the notes that quote it."""
    reader, text, day_of = FILES[request.param]
    options = {"program": "REC"} if request.param == "GATS" else {}

    def read(other_date, today=date(2026, 3, 3)):
        (path := tmp_path / "file.csv").write_text(text.format("03/02/2026", other_date))
        parsed = reader(path, Rulebook.standard(), today=today, **options)
        return day_of(parsed.rows[0]), [note for note in parsed.notes if "03/02/2026" in note]

    return read


def test_another_column_that_puts_the_month_first_leaves_nothing_to_say(read):
    assert read("03/26/2026") == (date(2026, 3, 2), [])


def test_another_column_that_puts_the_day_first_is_followed(read):
    day, (note,) = read("26/03/2026")
    assert day == date(2026, 2, 3) and "3 February 2026" in note


def test_a_month_that_is_only_assumed_to_be_first_gets_a_note(read):
    day, (note,) = read("2026-03-26")
    assert day == date(2026, 3, 2) and "2 March 2026" in note


def test_both_days_are_named_when_the_assumed_day_has_not_come(read):
    with pytest.raises(BadInput) as caught:
        read("2026-03-26", today=date(2026, 2, 3))
    assert "could be 2026-03-02 or 2026-02-03" in f"{caught.value.problems} {caught.value.advice}"


def test_a_file_that_shows_both_orders_is_refused(desk):
    header = "party,symbol,month,lots,date,expiry date,notice date"
    text = f"{header}\nS,RJ6,2026-03,-1,01/02/2026,26/03/2026,3/27/2026"
    assert "could be 2026-01-02 or 2026-02-01" in desk.says("import positions", text, exits=2)


@pytest.mark.parametrize(("written", "cause"), [("03/02/2026", "could be"), ("2026-03-02", "in the future")])
def test_a_day_that_has_not_come_does_not_make_unchanged_positions_final(desk, written, cause):
    desk.at("2026-02-03 18:00")("import positions", "party,symbol,month,lots\nS,RJ6,2026-02,-5")
    again = f"party,symbol,month,lots,date\nS,RJ6,2026-02,-5,{written}"
    assert cause in desk.says("import positions", again, exits=2)


@pytest.mark.parametrize("written", ["26-03-27", "26-03-27 00:00", "26\u201303\u201327"])
def test_another_column_that_may_be_year_first_shows_no_order(read, written):
    assert read("27/03/26")[0] == date(2026, 2, 3)
    day, (note,) = read(written)
    assert day == date(2026, 3, 2) and "No date in the file shows" in note
