import subprocess
import sys
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from delivery.errors import BadInput
from delivery.month import Month
from workflows.intake.blocks.serials import Serials, read_serials
from workflows.intake.table.columns import Number
from workflows.intake.table.numbers import Notation
from workflows.intake.table.values import Unreadable, parse_month, read_day, read_month

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
EUROPEAN = str.maketrans(",.", ".,")


@seeded
@given(st.integers(2000, 2099), st.integers(1, 12))
def test_every_spelling_of_a_month_reads_as_that_month(year, month):
    day, code = date(year, month, 1), "FGHJKMNQUVXZ"[month - 1]
    forms = ["%Y-%m", "%b-%y", "%b %Y", "%B %Y", "%Y%m", "%Y%m.0", "%m/%Y", "%b%y", "%Y/%m", "%Y-%b"]
    forms += [f"{code}%y", f"{code}%Y", f"{month}/%Y", "%Y-%m-%d", "%Y-%m-%d 00:00:00", "%d.%m.%Y"]
    for text in map(day.strftime, forms):
        assert {parse_month(each) for each in (text, text.upper(), f" {text.lower()} ")} == {(year, month)}


@pytest.mark.parametrize(
    "text", ["", "2026", "2026-13", "202600", "Z6", "A26", "12/26", "26-Dec", "Ju-26", "46357", "12/01/2026"]
)
def test_a_month_that_is_incomplete_or_has_two_readings_is_refused(text):
    with pytest.raises(BadInput, match=r"is not a month|could stand for"):
        parse_month(text)


def test_the_date_that_a_spreadsheet_makes_of_dec_26_is_not_taken_for_its_own_month():
    with pytest.raises(Unreadable, match="2025-12 or 2026-12"):
        read_month("2025-12-26")
    assert read_month("2026-12-26") == read_month("2026-12-15") == Month(2026, 12)


def test_reading_a_month_imports_nothing_else_of_weight():
    code = "import sys, workflows.intake.table.values; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "delivery.month" in loaded.split()
    assert not {"csv", "decimal", "delivery.rulebook", "pydantic"} & set(loaded.split())


@pytest.mark.parametrize(
    "text", ["03/22/2026 03:46 AM", "3/22/26 3:46", "22/03/2026", "2026-03-22T03:46:00Z", "22-Mar-26"]
)
def test_a_day_is_the_same_however_an_export_spells_it(text):
    assert read_day(text) == date(2026, 3, 22)


def test_a_day_with_two_readings_needs_the_order():
    assert read_day("03/04/2026", month_first=True) == date(2026, 3, 4)
    assert read_day("03/04/2026", month_first=False) == date(2026, 4, 3)
    with pytest.raises(Unreadable, match="2026-03-04 or 2026-04-03"):
        read_day("03/04/2026")


@seeded
@given(st.integers(-(10**14), 10**14), st.sampled_from([",", ";", "\t", ""]))
def test_every_spelling_of_money_reads_exactly(cents, delimiter):
    amount = Decimal(cents).scaleb(-2)
    grouped = f"{abs(amount):,}"
    bodies = [str(abs(amount)), grouped, f"${grouped}", f"{grouped} USD", grouped.translate(EUROPEAN)]
    bodies += [grouped.replace(",", gap) for gap in " \xa0'"]
    for sign in ["-{}", "({})", "{}-", "\u2212{}"] if cents < 0 else ["{}", "+{}"]:
        for text in map(sign.format, bodies):
            assert Notation.of([text], delimiter).read(text, 2) == amount


@seeded
@given(st.integers(0, 10**9), st.sampled_from([",", ";", "\t", ""]), st.booleans(), st.booleans())
def test_a_count_is_read_as_written_or_refused_but_never_as_another(count, delimiter, european, shown):
    texts = [f"{count:,}", f"{count}.0", f"{count:,}.00", *["0.5"] * shown]
    texts = [text.translate(EUROPEAN) if european else text for text in texts]
    for text in texts[:3]:
        try:
            found = Notation.of([text, *texts[3:]], delimiter).read(text)
        except Unreadable:
            assert not shown and 1_000 <= count < 1_000_000
        else:
            assert found == count


@pytest.mark.parametrize(
    ("text", "delimiter", "places", "others", "expected"),
    [
        ("1,500", ",", 0, [], "1500"),
        ("1,500", "\t", 0, [], "1500"),
        ("1.500", ",", 0, [], None),
        ("1.500", ";", 0, [], None),
        ("1,500", ";", 0, [], None),
        ("1.500", ";", 0, ["23,17"], "1500"),
        ("12.000", ",", 0, ["23.17"], "12"),
        ("4.125", ",", 8, [], "4.125"),
        ("23,170", "\t", 2, [], None),
        ("1,23", ",", 2, ["23.17"], None),
        ("3.050E+01", ",", 2, [], "30.50"),
        ("1.23457E+11", ",", 0, [], None),
        ("1E-99999999999999999999", ",", 0, [], None),
        *((text, ",", 0, [], None) for text in ("1,2,3", "1_000", "--5", "(-5)", "$", "inf", "1 2")),
    ],
)
def test_a_separator_is_read_by_what_the_file_shows(text, delimiter, places, others, expected):
    notation = Notation.of([text, *others], delimiter)
    if expected:
        assert notation.read(text, places) == Decimal(expected)
    else:
        with pytest.raises(Unreadable):
            notation.read(text, places)


@seeded
@given(st.integers(1, 10**8), st.integers(0, 10**12), st.integers(0, 10**6))
def test_each_registry_s_serial_range_reads_back(batch, first, more):
    last = first + more
    for text in f"{first}-{last}", f"{first} - {last}", f"{first} to {last}", f"{first}\u2013{last}":
        assert read_serials(text) == Serials(first, last)
    for text in f"{batch} - {first} to {last}", f"{batch} {first}-{last}", f"{batch}-{first} TO {last}":
        assert read_serials(text) == Serials(first, last, str(batch))
    reserve = f"CAR-1-US-1335-31-983-KS-2025-{batch}-{first} to {last}"
    assert read_serials(reserve) == Serials(first, last, str(batch), 2025, "CRT")


@pytest.mark.parametrize("text", ["500", "9 to 1", "1-5, 7-9", "2026-01-10", "1 to", "1 to " + "9" * 16])
def test_what_is_not_one_rising_range_is_refused(text):
    with pytest.raises(Unreadable):
        read_serials(text)


@settings(seeded, max_examples=400)
@given(st.text("0123456789-/.,()$ EeZto\u00b2\u0663", max_size=14) | st.text(max_size=8))
def test_any_text_gives_a_sound_value_or_a_refusal(text):
    with suppress(Unreadable):
        assert Month.parse(str(month := read_month(text))) == month
    with suppress(Unreadable):
        assert Number(-999, 999).read(text, Notation()) in range(-999, 1000)
    with suppress(Unreadable):
        assert 0 <= (serials := read_serials(text)).first <= serials.last
