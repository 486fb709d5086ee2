from datetime import date

import pytest

from delivery.errors import BadInput
from delivery.offsets import Issuance
from workflows.intake.carb import read_offsets

HEADER = [
    *("Vintage", "ARB Offset Credits Issued", "Invalidation Timeframe", "Start of Invalidation Timeframe"),
    *("CARB Issuance ID", "Invalidated or Canceled", "Comment"),
]
GOOD = [2020, 100, "3 years", date(2020, 2, 29), "CAFR-1001-A ", 0, "n/a"]


@pytest.fixture
def edition(save):
    def edition(*rows, summary=100, updated="Updated March 5, 2025", **options):
        sheets = {
            "Introduction": [["About this table"], [updated]],
            "Summary by Type": [
                ["Project Type", "ODS", "Forest", "Total"],
                ["Compliance", "- -", summary, summary],
                ["Total", 0, summary, summary],
            ],
            "Latest Issuances": [HEADER, GOOD],
            "ARB Offset Credit Issuance": [HEADER, GOOD, *rows],
        }
        return read_offsets(save(sheets), **options)

    return edition


def test_only_the_data_sheet_s_issuances_are_read(edition):
    names = [
        "CAFR1-(reversal)",
        "CAFR1-(reversal)",
        "CAFR1-(zero)",
        "CAFR1-reveral",
        "CAFR1-(reforest defr)",
        None,
    ]
    found = edition(*(["n/a", "reforest defer", "n/a", "n/a", name] for name in names))
    assert found.table.issuances == {"CAFR1001-A": Issuance("CAFR1001-A", 100, 2020, date(2020, 2, 29), 3)}
    assert (found.date, found.table.edition) == (date(2025, 3, 5), "2025-03-05")
    assert "Skipped 6 rows" in found.notes[0]


@pytest.mark.parametrize(
    ("updated", "day"),
    [
        ("Updated Febuary 12, 2025", date(2025, 2, 12)),
        ("Udpated Sept. 3,2025", date(2025, 9, 3)),
        ("Updated Juny 3, 2025", None),
        ("Updated February 30, 2025", None),
    ],
)
def test_a_misspelt_edition_date_is_read_where_it_is_beyond_doubt(edition, updated, day):
    assert edition(updated=updated).date == day


def test_a_date_that_is_given_wins_and_the_difference_is_noted(edition):
    found = edition(edition_date=date(2025, 4, 1))
    assert found.date == date(2025, 4, 1) and "2025-03-05" in found.notes[-1]


def test_a_table_that_does_not_add_up_to_its_summary_is_refused(edition):
    with pytest.raises(BadInput, match=r"lists 100 credits, but .* 101"):
        edition(summary=101)


def test_a_whole_invalidation_bars_an_issuance_and_a_partial_one_warns(edition):
    part = "CARB invalidated 4 of the 10 credits of CALS2000-C."
    cases = {
        "CALS2000-A": ("INVALIDATED", 0, None),
        "CALS2000-B": ("8 years", 10, None),
        "CALS2000-C": ("8 years", 4, f"{part} More followed."),
        "CALS2000-C2": ("8 years", 0, part),
        "CALS2000-D": ("8 years", 4, None),
    }
    rows = [[2020, 10, years, "2021-01-31", name, *rest] for name, (years, *rest) in cases.items()]
    found = edition(*rows, summary=150).table.issuances
    assert [(found[name].invalidated, found[name].warning) for name in cases] == [
        *((True, ""), (True, ""), (False, part), (False, "")),
        (False, "4 of CALS2000-D's 10 credits were invalidated or canceled."),
    ]


def test_every_damaged_issuance_is_listed(edition):
    with pytest.raises(BadInput) as caught:
        edition(
            GOOD,
            [2020, 1, "soon", "2021-01-31", "CALS2000-A"],
            [2020, 1, "3 years", "03/04/2021", "CALS2000-B"],
            [2020, "n/a", "3 years", "2021-01-31", "CALS2000-C"],
            [2020, 1, "3 years", "2021-01-31", None],
        )
    assert [problem[1:3] for problem in caught.value.problems] == [
        (row, HEADER[place]) for row, place in ((3, 4), (4, 2), (5, 3), (6, 1), (7, 4))
    ]


@pytest.mark.parametrize(
    ("day", "issuances", "credits"), [("2023-12-27", 1_752, 256_911_875), ("2024-11-27", 1_868, 266_519_677)]
)
def test_carb_s_real_workbooks_are_read_whole(shared, day, issuances, credits):
    found = read_offsets(shared / "data" / f"carb-issuance-{day}.xlsx")
    rows = found.table.issuances.values()
    assert (str(found.date), len(rows), sum(row.credits for row in rows)) == (day, issuances, credits)
    assert {row.id for row in rows if row.invalidated} == {"CALS5123-E", "CAOD0018-A"}
    assert {row.id for row in rows if row.warning} == {"CALS5021-F", "CALS5040-C", "CALS5123-D"}


def test_the_2026_layout_saved_as_csv_is_read_without_a_date_or_a_checksum(shared):
    found = read_offsets(shared / "data" / "carb-issuance-2026-sample.csv")
    rows = found.table.issuances
    assert (found.date, len(rows), len(found.notes)) == (None, 98, 3)
    assert rows["CAOD1007-A"] == Issuance("CAOD1007-A", 79_565, 2024, date(2024, 1, 26), 3)
    assert [row.id for row in rows.values() if row.warning] == ["CALS5021-F"]
