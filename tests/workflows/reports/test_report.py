import csv
import errno
import re
from decimal import Decimal

import openpyxl
import pytest

from tests.workflows.scenes import confirmed_rggi, finish, open_expiry

NAMES = ["<b>", "[red]", "=1+1", "@SUM(A1)", "<r>x</r>", "Société"]


def table(workbook, name):
    headings, *rows = workbook[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_each_format_tells_a_finished_delivery(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    finish(desk)
    for ending in ("html", "csv", "XLSX"):
        assert desk(f"report --output out/desk.{ending}")["obligations"] == 2
    reference = desk("transfer show X2")["registry_reference"]

    page = (desk.home / "out/desk.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("Sandbox", "$40,000.00", "RGGI 2026 #1000001-1002000", reference))
    assert not re.search(r'<script|src=|href="(?!#|data:)', page)

    rows = csv.DictReader((desk.home / "out/desk.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["party"], row["state"], row["paid"]) for row in rows] == [
        ("ALDER", "settled", "40000.00"),
        ("BIRCH", "settled", "40000.00"),
    ]

    workbook = openpyxl.load_workbook(desk.home / "out/desk.XLSX")
    last = table(workbook, "Transfers")[-1]
    assert (last["serial_start"], last["serial_end"], last["registry_reference"]) == (
        1000001,
        1002000,
        reference,
    )
    assert [(row["side"], row["lots"], row["amount"]) for row in table(workbook, "Expiries")] == [
        ("seller", 2, 40000),
        ("buyer", 2, 40000),
    ]
    assert len(table(workbook, "History")) == len(desk("log O1")) + len(desk("log O2"))


def test_names_stay_text_and_money_stays_exact(desk):
    open_expiry(desk, {"SELLER": -6 * 176_667} | dict.fromkeys(NAMES, 176_667), price="24.13")
    for ending in ("html", "csv", "xlsx"):
        desk(f"report --output desk.{ending}")

    page = (desk.home / "desk.html").read_text(encoding="utf-8")
    assert "<td>&lt;b&gt;</td>" in page and "<r>" not in page

    rows = list(csv.DictReader((desk.home / "desk.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {"'=1+1", "'@SUM(A1)", "[red]", "Société"} <= {row["party"] for row in rows}

    workbook = openpyxl.load_workbook(desk.home / "desk.xlsx")
    assert not any(cell.data_type == "f" for sheet in workbook for row in sheet for cell in row)
    read = {
        row["party"]: (str(row["price"]), Decimal(row["amount"])) for row in table(workbook, "Obligations")
    }
    assert all(read[name] == ("24.13", Decimal("4262974710.00")) for name in NAMES)


@pytest.mark.parametrize("ending", ["html", "csv", "xlsx"])
def test_an_empty_desk_has_a_report(desk, ending):
    assert desk(f"report --output desk.{ending}")["obligations"] == 0
    assert (desk.home / f"desk.{ending}").stat().st_size


def test_an_unknown_ending_is_refused(desk):
    assert ".html, .csv or .xlsx" in desk("report --output delivery.db", exits=2)["advice"]


def test_a_full_disk_leaves_the_earlier_report_as_it_was(desk, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (desk.home / "out").mkdir()
    earlier = desk.save("earlier", "out/desk.html")
    monkeypatch.setattr("os.fsync", full)
    assert "The disk is full" in desk("report --output out/desk.html", exits=3)["error"]
    assert list(earlier.parent.iterdir()) == [earlier]
    assert earlier.read_text() == "earlier\n"
