import pytest

from tests.workflows.scenes import BLOCK_COLUMNS, FIRST_DAY, TRANSACTION_COLUMNS, confirmed_rggi, finish, rows


@pytest.fixture
def desk(desk):
    """The house holds ALDER's serials 1,000,001 to 1,003,000."""
    confirmed_rggi(desk, ALDER=-3, BIRCH=3)
    desk.at(FIRST_DAY)("run")
    return desk.at("2026-01-29 12:00")


def breaks(desk, command="reconcile", export=None):
    found = desk(command, export, exits=1)["breaks"]
    return [(each["kind"], each["account"], each["serial_start"], each["serial_end"]) for each in found]


def test_units_that_left_the_house_behind_the_desks_back(desk):
    assert desk("reconcile")["breaks"] == []
    desk(
        "mock send coats --sender HOUSE --receiver BIRCH",
        "program,vintage,serial_start,serial_end\nRGGI,2026,1000501,1000600",
    )
    assert breaks(desk) == [
        ("unrecorded", "BIRCH", 1_000_501, 1_000_600),
        ("missing", "HOUSE", 1_000_501, 1_000_600),
    ]


def test_units_at_the_house_that_nothing_explains_stay_on_status_until_it_is_clean(desk):
    desk("mock load coats", rows(BLOCK_COLUMNS, ("HOUSE", "RGGI", 2020, 5, 9)))
    assert breaks(desk) == [("unexpected", "HOUSE", 5, 9)]
    assert "RGGI 2020 #5-9" in desk.needs()["break"]["text"]
    transaction = "RGGI", "COATS-1", "2026-01-29", "ALDER", "HOUSE", 2026, 1_000_001, 1_003_000
    desk("reconcile coats", rows(TRANSACTION_COLUMNS, transaction))
    assert "break" in desk.needs()
    desk("reconcile coats", rows(BLOCK_COLUMNS, ("HOUSE", "RGGI", 2026, 1_000_001, 1_003_000)))
    assert "break" not in desk.needs()


def test_a_transfer_under_way_is_no_break(desk):
    desk("mock set coats recording_seconds=60")
    desk.at("2026-01-30 09:30")(
        "import payments", "reference,party,symbol,month,direction,amount\nW1,BIRCH,RJ6,2026-01,in,60000"
    )
    desk("run")
    (result,) = desk.at("2026-01-30 09:40")("reconcile")["registries"]
    assert "has yet to learn" in result["notes"][0]


def test_an_export_is_held_to_the_record_as_it_stood_then(desk):
    finish(desk)
    earlier = rows(BLOCK_COLUMNS, ("HOUSE", "RGGI", 2026, 1_000_001, 1_003_000))
    desk("reconcile coats --as-of 2026-01-29T12:00-05:00", earlier)
    assert breaks(desk, "reconcile coats", earlier) == [("unexpected", "HOUSE", 1_000_001, 1_003_000)]


def test_serials_still_with_the_seller(desk):
    export = rows(
        BLOCK_COLUMNS,
        ("HOUSE", "RGGI", 2026, 1_000_001, 1_002_999),
        ("ALDER", "RGGI", 2026, 1_003_000, 1_009_000),
    )
    assert breaks(desk, "reconcile coats", export) == [
        ("unexpected", "ALDER", 1_003_000, 1_003_000),
        ("missing", "HOUSE", 1_003_000, 1_003_000),
    ]


def test_a_transaction_that_differs_or_is_absent(desk):
    number = desk("transfer show X1")["registry_reference"]
    shifted = rows(
        TRANSACTION_COLUMNS, ("RGGI", number, "2026-01-29", "ALDER", "HOUSE", 2026, 1_000_002, 1_003_001)
    )
    assert breaks(desk, "reconcile coats", shifted) == [
        ("unrecorded", "ALDER", 1_003_001, 1_003_001),
        ("not_in_registry", "ALDER", 1_000_001, 1_000_001),
    ]
    others = rows(TRANSACTION_COLUMNS, ("RGGI", 9, "2026-01-29", "CEDAR", "DAMSON", 2026, 1, 5))
    assert breaks(desk, "reconcile coats", others) == [("not_in_registry", "ALDER", 1_000_001, 1_003_000)]


def test_a_check_that_could_not_be_made_is_never_called_clean(desk):
    desk("mock faults coats --errors 1")
    assert "not checked" in desk.says("reconcile", exits=3)
    desk.configure('[registries.coats]\nadapter = "manual"')
    assert "Nothing was checked" in desk.says("reconcile", exits=2)
    assert "no row of this desk" in desk.says(
        "reconcile coats", rows(BLOCK_COLUMNS, ("CEDAR", "RGGI", 2026, 1, 5)), exits=2
    )


def warnings_on(desk, columns, *block):
    """Those of a tender by S, which passes its checks and is then rejected."""
    tender = rows(
        f"party,symbol,month,program,vintage,{columns}", ("S", "CB6", "2026-01", "CCA", 2025, *block)
    )
    (submitted,) = desk("tender submit", tender)["tenders"]
    desk(f"tender reject {submitted['id']} --reason 'a trial'", by="checker")
    return " ".join(submitted["warnings"])


def test_a_tender_is_warned_of_serials_that_a_break_says_are_missing_until_it_is_cleared_as_status_says(
    office,
):
    desk = office.open(held=0).desk
    desk("import holdings mts --as-of now", rows(BLOCK_COLUMNS, ("S", "CCA", 2025, 1, 3000)))
    fewer = rows(BLOCK_COLUMNS, ("S", "CCA", 2025, 1, 2990))
    desk.at("2026-01-28 11:00")("reconcile mts", fewer, exits=1)
    assert "S does not hold 10 x CCA 2025 #2991-3000" in warnings_on(
        desk, "serial_start,serial_end", 2001, 3000
    )
    assert "break" not in warnings_on(desk, "serial_start,serial_end", 1, 1000)

    need = desk.needs()["break"]
    assert "This clears when you reconcile" in need["text"]
    assert [step["action"] for step in need["steps"]] == ["reconcile", "import holdings"]
    desk("import holdings mts --as-of now", fewer)
    desk("reconcile mts", fewer)
    assert "break" not in desk.needs()
    desk.at("2026-01-28 12:00")(
        "import holdings mts --as-of now", rows(BLOCK_COLUMNS, ("S", "CCA", 2025, 1, 3000))
    )
    assert "break" not in warnings_on(desk, "serial_start,serial_end", 2001, 3000)


def test_missing_units_with_no_serials_warn_only_a_tender_that_needs_them(office):
    desk = office.open(held=3000).desk
    desk("reconcile mts", "account,program,vintage,quantity\nS,CCA,2025,1500", exits=1)
    assert "break" not in warnings_on(desk, "quantity", 1000)
    assert "S does not hold 500 x CCA 2025" in warnings_on(desk, "quantity", 2000)


def test_an_export_with_another_registrys_program_agrees_with_its_own_import(office):
    desk = office.open().desk
    export = "account,program,vintage,quantity\nS,CCA,2025,9000\nHOUSE,CCA,2025,1\nHOUSE,WCA,2025,700"
    desk("import holdings mts --as-of now", export)
    assert desk("reconcile mts", export)["breaks"] == []
    assert "Not checked: WCA" in desk.says("reconcile mts", export)


def test_a_break_does_not_warn_of_units_that_newer_holdings_leave_out(office):
    desk = office.open(held=3500).desk
    fewer = "account,program,vintage,quantity\nS,CCA,2025,2000"
    desk("reconcile mts", fewer, exits=1)
    desk.at("2026-01-28 12:00")("import holdings mts --as-of now", fewer)
    assert "does not hold" not in warnings_on(desk, "quantity", 2000)
