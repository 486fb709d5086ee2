import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import delivery
from delivery.errors import BadInput, Problem
from delivery.money import dollars, from_cents, round_to_cent, to_cents
from delivery.month import Month


def test_a_month_reads_and_prints_one_spelling():
    assert Month.parse("2026-01") == Month.of(date(2026, 1, 31)) == Month(2026, 1)
    assert str(Month(2026, 1)) == "2026-01"


@pytest.mark.parametrize("text", ["2026-13", "2026-00", "2026-1", "26-01", "2026-01\n", ""])
def test_other_spellings_are_not_months(text):
    with pytest.raises(BadInput, match="is not a month"):
        Month.parse(text)


def test_months_add_across_years():
    assert [str(Month(2026, 12).plus(n)) for n in (1, 12, -12)] == ["2027-01", "2027-12", "2025-12"]


def test_half_a_cent_rounds_up():
    assert [str(round_to_cent(Decimal(text))) for text in ("12.525", "12.5249")] == ["12.53", "12.52"]


@settings(derandomize=True, deadline=None)
@given(st.integers(-(10**15), 10**15))
def test_cents_survive_the_trip_through_dollars(cents):
    assert to_cents(from_cents(cents)) == cents


def test_a_fraction_of_a_cent_is_never_stored():
    with pytest.raises(ValueError, match="whole number of cents"):
        to_cents(Decimal("0.005"))


def test_dollars_are_written_for_people():
    assert [dollars(123450), dollars(-7), dollars(0)] == ["$1,234.50", "-$0.07", "$0.00"]


def test_an_error_lists_where_each_problem_is():
    error = BadInput("Unreadable.", "Mend it.", [Problem("a.csv", 3, "lots", "half a lot")])
    assert str(error) == "Unreadable.\na.csv, row 3, column lots: half a lot"


def test_every_public_name_loads_and_no_other_does():
    assert [getattr(delivery, name).__name__ for name in delivery.__all__] == delivery.__all__
    assert not hasattr(delivery, "most_lots")


def test_the_standard_calendar_loads_no_heavy_library():
    script = (
        "import sys; from delivery import Month, Rulebook;"
        "Rulebook.standard().contract('RJ6', Month(2026, 1));"
        "print(sorted({'pydantic', 'holidays'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
