from datetime import date

import pytest

from delivery.offsets import Issuance, OffsetTable, changes, issuance_key

ISSUED = Issuance("CAFR0001-A", 500, 2020, date(2021, 6, 30), 8)


def table(*issuances):
    return OffsetTable("test", {issuance.id: issuance for issuance in issuances})


def test_spellings_of_an_id_share_a_key_and_suffixes_do_not():
    assert {issuance_key(text) for text in ("CAFR-6339-A", " cafr6339-a\xa0", "CAFR 6339-A")} == {
        "CAFR6339-A"
    }
    assert issuance_key("CAOD0016-C2") == "CAOD0016-C2"


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ({}, []),
        ({"years": 3}, ["shortened"]),
        ({"start": date(2022, 1, 1)}, ["extended"]),
        ({"start": None}, ["extended"]),
        ({"start": None, "years": None, "invalidated": True}, ["invalidated"]),
        ({"credits": 400, "warning": "100 invalidated"}, ["credits", "warning"]),
        ({"id": "CAFR0001-B"}, ["removed", "added"]),
    ],
)
def test_each_difference_between_editions_is_named(edit, expected):
    assert [change.what for change in changes(table(ISSUED), table(ISSUED._replace(**edit)))] == expected


def test_a_change_gives_both_days():
    [change] = changes(table(ISSUED), table(ISSUED._replace(years=3)))
    assert change.text == "CAFR0001-A is at risk until 2024-06-30 (it was 2029-06-30)."


def test_an_invalidation_that_disappears_is_reported():
    assert changes(table(ISSUED._replace(invalidated=True)), table(ISSUED))[0].what == "reinstated"
