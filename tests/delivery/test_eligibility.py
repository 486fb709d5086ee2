from datetime import date

import pytest

from delivery import Block, Issuance, Kind, Month, OffsetTable, Rulebook, check
from delivery.eligibility import whole_lots


def contract(name):
    symbol, month = name.split()
    return Rulebook.standard().contract(symbol, Month.parse(month))


def offset(month, start, years=3, written="CAFR0001-A", **more):
    table = OffsetTable("2024-11-27", {"CAFR0001-A": Issuance("CAFR0001-A", 500, 2020, start, years, **more)})
    return check(contract(f"CCO {month}"), Kind("CCO", issuance_id=written), table)


@pytest.mark.parametrize(
    ("name", "program", "good", "bad"),
    [
        ("RJ6 2026-01", "RGGI", [2009, 2026], [2027, None]),
        ("RGJ 2011-12", "RGGI", [2011], [2010, 2012]),
        ("STR 2019-12", "CSSO2G2", [2015, 2019], [2020]),
        ("NOT 2019-12", "CSOSG2", [2018], [2017, 2019]),
        ("SFH 2012-12", "ARP", [1995, 2009], [2010]),
        ("C30 2026-12", "CCA", [2013, 2030], [2031, None]),
        ("CC4 2026-12", "CCA", [2024], [2023, 2025]),
        ("CCS 2012-12", "CRT", [2008, 2020], [2007, None]),
        ("CFS 2014-12", "EUA", [2008, 2014], [2007, 2015]),
        ("CFS 2014-12", "CCA", [2013, 2014], [2015]),
    ],
)
def test_each_vintage_rule_holds_at_its_edges(name, program, good, bad):
    reasons = [check(contract(name), Kind(program, vintage)).reason for vintage in good + bad]
    assert reasons == [None] * len(good) + ["vintage"] * len(bad)


def test_a_refusal_gives_the_rule_the_values_and_the_source():
    assert check(contract("RJ4 2024-12"), Kind("RGGI", 2025)).sentence == (
        "RJ4 2024-12 takes RGGI of vintage 2024 or earlier, and this is vintage 2025 "
        "(ICE Futures U.S. submission 23-88, rule 18.D.011)."
    )


def test_only_a_verdict_that_rests_on_an_assumption_says_so():
    assert check(contract("CB6 2026-12"), Kind("CCA", 2026)).assumed == ()
    assert "no vintage" in check(contract("CB6 2026-12"), Kind("CCA")).assumed[0]
    rggi, cfs = (check(contract(f"{s} 2024-12"), Kind("RGGI-OFFSET", 2020)) for s in ("RJ4", "CFS"))
    assert (rggi.reason, len(rggi.assumed)) == ("wrong_program", 1)
    assert (cfs.reason, cfs.assumed) == ("wrong_program", ())  # its filing excludes offsets


@pytest.mark.parametrize(
    ("name", "program", "existing", "deliverable"),
    [
        ("NAK 2012-12", "CSNOX", [2016, 2015], {2011, 2012, 2015}),
        ("NAK 2012-12", "CSNOX", [2011, 2015], {2011, 2012}),
        ("NAK 2012-12", "CSNOX", [2012, 2015], {2011, 2012}),
        ("NAK 2012-12", "CSNOX", [], {2011, 2012}),
        ("NAK 2012-12", "CSNOX", None, {2011, 2012}),
        ("NAK 2019-12", "CSNOX", [2015, 2016], {2011, 2012}),
        ("CAL 2013-12", "CCA", [2015, 2016], {2011, 2012, 2013, 2015}),
        ("CC0 2020-12", "CCA", [2021], {2020}),
    ],
)
def test_a_missing_vintage_gives_way_to_the_registrys_earliest(name, program, existing, deliverable):
    years = range(2011, 2023)
    assert {
        y for y in years if check(contract(name), Kind(program, y), None, existing).eligible
    } == deliverable


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("MCR 2026-05", "2025-01", "2025-12"),
        ("MCR 2026-07", "2026-01", "2026-12"),
        ("CTR 2026-05", "2025-01", "2026-03"),
        ("CTT 2026-05", "2025-01", "2025-12"),
        ("NE1 2022-02", "2021-01", "2021-12"),
        ("NJR 2026-08", "2025-06", "2026-05"),
        ("NJR 2026-09", "2026-06", "2026-12"),
    ],
)
def test_each_generation_window_holds_at_its_edges(name, first, last):
    first, last = Month.parse(first), Month.parse(last)
    reasons = [
        check(contract(name), Kind("REC", generated=month, eligibility=("CT-I", "MA-I", "NJ-I"))).reason
        for month in (first, last, first.plus(-1), last.plus(1), None)
    ]
    assert reasons == [None, None, *["generation_window"] * 3]


@pytest.mark.parametrize(
    ("symbol", "qualified", "reason"),
    [
        ("NER", ("CT-I", "MA-I"), None),
        ("NER", ("CT-I",), "not_qualified"),
        ("NJR", ("NJ-SOLAR",), None),
        ("NJR", ("MA-I",), "not_qualified"),
        ("MCL", (), "not_qualified"),
    ],
)
def test_a_certificate_needs_its_states_qualifications(symbol, qualified, reason):
    kind = Kind("REC", generated=Month(2025, 8), eligibility=qualified)
    assert check(contract(f"{symbol} 2026-01"), kind).reason == reason


def test_a_timeframe_that_ends_on_the_last_delivery_day_is_not_over():
    assert offset("2026-01", date(2023, 1, 29)).eligible
    verdict = offset("2026-01", date(2023, 1, 30))
    assert (verdict.reason, verdict.qualifies_from) == ("invalidation_window", Month(2026, 2))
    assert all(words in verdict.sentence for words in ("2026-01-30", "2024-11-27", "2026-02 delivery"))


@pytest.mark.parametrize("start", [date(2023, 5, 28), date(2023, 5, 29), date(2023, 12, 30)])
def test_an_offset_qualifies_in_the_month_it_is_told_and_no_sooner(start):
    month = offset("2026-01", start).qualifies_from
    assert [offset(str(m), start).eligible for m in (month.plus(-1), month)] == [False, True]


def test_a_timeframe_from_a_leap_day_takes_the_later_reading():
    verdict = offset("2023-02", date(2020, 2, 29))
    assert "ends on 2023-03-01" in verdict.sentence
    assert "29 February" in verdict.assumed[0]
    assert offset("2024-03", date(2016, 2, 29), years=8).assumed == ()


def test_an_offset_that_cannot_be_shown_safe_is_refused():
    old = date(2015, 1, 1)
    assert offset("2026-01", old, invalidated=True).reason == "invalidated"
    assert offset("2026-01", None, None).reason == "invalidation_window"
    assert offset("2026-01", old, written="CAFR0001-A2").reason == "unknown_issuance"
    assert offset("2026-01", old, written=None).reason == "unknown_issuance"
    assert check(contract("CCO 2026-01"), Kind("CCO", issuance_id="CAFR0001-A")).reason == "unknown_issuance"


def test_what_remains_of_a_partly_invalidated_issuance_is_good_with_a_warning():
    verdict = offset("2026-01", date(2015, 1, 1), written="cafr-0001-a ", warning="12 invalidated")
    assert (verdict.eligible, verdict.warning) == (True, "12 invalidated")


def test_a_lot_mixes_vintages_but_not_programs():
    blocks = [Block(Kind("RGGI", 2012), 600), Block(Kind("RGGI", 2013), 900), Block(Kind("CCA", 2013), 500)]
    assert whole_lots(blocks, 1000) == 1
