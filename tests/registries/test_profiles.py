from dataclasses import replace
from datetime import date

import pytest

from delivery.blocks import Block, Kind
from registries.profiles import profile
from tests.registries.support import instruction, new_york, units

PRICE = ("Price", "23.17")
EXCHANGE = [
    ("Agreement type", "Exchange agreement"),
    ("Exchange", "ICE Futures U.S."),
    ("Contract code", "RJ6"),
]
FULL_BATCH = "CAR-1-US-1335-31-983-KS-2025-9205"


@pytest.mark.parametrize(
    ("name", "block", "spelt", "fields"),
    [
        ("coats", units("coats", 1, 50), "RGGI 2024, serials 1 to 50", [("Sale date", "2026-01-27"), PRICE]),
        ("camd", units("camd", 958, 809), "CSOSG2 2019, serials 958 to 1766", []),
        ("mts", units("mts", 0, 5000), "5,000 x CCA 2024", [PRICE, *EXCHANGE]),
        ("gis", units("gis", 24, 114, batch="4086133"), "4086133 - 24 to 137", [PRICE]),
        ("gats", units("gats", 1, 10), "1771330 - 1 to 10", [PRICE]),
        ("car", units("car", 1, 5000), "...-2025-9205-1 to 5000", []),
        ("car", units("car", 1, 5000, batch=FULL_BATCH), f"{FULL_BATCH}-1 to 5000", []),
        ("eutl", Block(Kind("EUA", 2012), 1000), "1,000 x EUA 2012", []),
    ],
)
def test_a_sheet_has_exactly_the_registrys_fields(name, block, spelt, fields):
    expected = [("From account", "A"), ("To account", "B"), ("Block 1", spelt), *fields]
    assert profile(name).sheet(instruction(block)) == expected


@pytest.mark.parametrize(("year", "limit"), [(2024, 10_181_250), (2025, 9_817_750), (2026, 9_452_000)])
def test_current_and_earlier_vintages_share_one_holding_limit(year, limit):
    held, at = [units("mts", 0, limit - 1, vintage=2013)], new_york(f"{year}-12-31 23:00")
    breaches = profile("mts").holding_limit_breaches
    assert breaches(held, [units("mts", 0, 1, vintage=year)], at) == []
    assert f"{limit + 1:,} allowances" in breaches(held, [units("mts", 0, 2, vintage=year)], at)[0]


def test_each_future_vintage_has_its_own_pool_and_offsets_have_none():
    full = [units("mts", 0, 9_452_000, vintage=vintage) for vintage in (2026, 2027)]
    incoming = [units("mts", 0, 1, vintage=2027), units("mts", 0, 1, vintage=2028)]
    offsets = Block(Kind("CCO", 2023, "CAMM5650-B"), 20_000_000)
    (breach,) = profile("mts").holding_limit_breaches(full, [*incoming, offsets], new_york("2026-01-29"))
    assert "of vintage 2027," in breach


def test_a_freeze_is_a_caution_until_its_end_is_known_and_then_an_obstacle():
    camd, transfer = profile("camd"), ("000003FACLTY", "999900000001", [units("camd", 1, 10)])
    june = new_york("2024-06-27")
    assert camd.obstacles(*transfer, june) == []
    assert "2024-06-03, until deductions are done" in camd.cautions(*transfer, june)[0]
    assert camd.cautions(*transfer, new_york("2025-06-27")) == []
    known = replace(camd, freezes=tuple(each._replace(until=date(2024, 7, 31)) for each in camd.freezes))
    assert "through 2024-07-31" in known.obstacles(*transfer, june)[0]
    assert known.obstacles("999900000002", *transfer[1:], june) == []


def test_gis_is_closed_at_the_end_of_each_quarter_and_open_at_other_month_ends():
    closed = [n for n in range(1, 13) if profile("gis").obstacles("A", "B", [], new_york(f"2026-{n:02}-28"))]
    assert closed == [3, 6, 9, 12]
    assert "opens on 2027-01-15" in profile("gis").closure(new_york("2026-12-28"))
