"""Where the registries differ."""

from decimal import Decimal

import pytest

from delivery.blocks import Block, Kind, total
from delivery.errors import BadInput
from delivery.month import Month
from tests.registries.support import new_york, units

FACILITY = "000003FACLTY"


def state(record):
    return record.status, record.awaits


def test_a_serial_block_splits_and_its_parts_never_merge(site):
    coats = site("coats").give(units("coats", 1, 100))
    coats.send(units("coats", 41, 20))
    coats.send(units("coats", 41, 20), sender="B", receiver="A")
    assert coats.held("A") == [units("coats", 1, 40), units("coats", 41, 20), units("coats", 61, 40)]


def test_the_same_serials_in_another_vintage_are_other_units(site):
    camd = site("camd").give(units("camd", 1, 10), units("camd", 1, 10, vintage=2020))
    camd.send(units("camd", 1, 10, vintage=2020))
    assert camd.held("A") == [units("camd", 1, 10)]


def test_a_refusal_names_the_serials_that_are_missing(site):
    camd = site("camd").give(units("camd", 1, 10), units("camd", 13, 10))
    assert "does not hold 2 x CSOSG2 2019 #11-12" in camd.send(units("camd", 5, 10)).reason


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"price": Decimal(0)}, "needs the price"),
        ({"receiver": "Z"}, "has no account Z"),
        ({"receiver": "A"}, "cannot transfer to itself"),
    ],
)
def test_coats_refuses_an_incomplete_form(site, changes, reason):
    record = site("coats").give(units("coats", 1, 10)).send(units("coats", 1, 10), **changes)
    assert record.status == "refused"
    assert reason in record.reason


@pytest.mark.parametrize(("first", "quantity"), [(None, 5), (-1, 5), (1, -5), (2**70, 5), (1, 2**70)])
def test_an_impossible_block_is_refused_like_any_other(site, first, quantity):
    camd = site("camd").give(units("camd", 1, 10))
    assert "cannot be transferred" in camd.send(units("camd", first, quantity)).reason


def test_camd_asks_for_no_price_and_records_at_once(site):
    camd = site("camd").give(units("camd", 1, 10))
    assert camd.send(units("camd", 1, 10), price=Decimal(0)).status == "recorded"


def test_the_receiver_of_acid_rain_allowances_signs_too(site):
    block = units("camd", 1, 10, program="ARP")
    camd = site("camd").give(block)
    sent = camd.send(block)
    assert [state(sent), state(camd.advance(sent))] == [("pending", "receiver"), ("recorded", None)]


def test_a_delayed_recording_cannot_be_withdrawn_and_is_dated_when_it_fell_due(site, clock):
    coats = site("coats").give(units("coats", 1, 10))
    coats.admin.configure(recording_seconds=3600)
    sent = coats.send(units("coats", 1, 10))
    assert state(coats.adapter.withdraw([sent])[0]) == ("pending", "registry")
    clock.wait(days=1)
    assert (coats.latest().status, coats.latest().updated_at) == ("recorded", new_york("2026-01-29 11:00"))


def test_no_freeze_holds_a_transfer_until_its_end_is_set(site, clock):
    camd = site("camd").give(units("camd", 1, 10), account=FACILITY)
    clock.set("2024-06-27 10:00")
    assert camd.send(units("camd", 1, 10), sender=FACILITY).status == "recorded"


@pytest.mark.parametrize(
    ("when", "vintage", "receiver", "status"),
    [
        ("2024-06-03 23:59", 2023, FACILITY, "recorded"),
        ("2024-06-04 00:00", 2023, FACILITY, "refused"),
        ("2024-07-31 23:59", 2019, FACILITY, "refused"),
        ("2024-08-01 00:00", 2023, FACILITY, "recorded"),
        ("2024-06-27 10:00", 2024, FACILITY, "recorded"),
        ("2024-06-27 10:00", 2023, "B", "recorded"),
    ],
)
def test_a_freeze_keeps_past_vintages_from_compliance_accounts(site, clock, when, vintage, receiver, status):
    block = units("camd", 1, 10, vintage=vintage)
    camd = site("camd").give(block)
    camd.admin.open_accounts([FACILITY])
    camd.admin.configure(freeze_until="2024-07-31")
    clock.set(when)
    assert camd.send(block, receiver=receiver).status == status


def test_a_frozen_transfer_can_be_made_to_wait_instead(site, clock):
    coats = site("coats").give(units("coats", 1, 10))
    coats.admin.open_accounts(["A"], compliance=True)
    coats.admin.configure(freeze_deadline="2026-03-01", freeze_until="2026-04-01", frozen_transfers="wait")
    clock.set("2026-03-30 10:00")
    sent = coats.send(units("coats", 1, 10))
    assert state(sent) == ("pending", "registry")
    assert "frozen" in sent.reason
    clock.set("2026-04-02 00:00")
    assert coats.advance(sent).status == "recorded"


def test_mts_needs_a_proposal_an_approval_and_an_acceptance(site):
    mts = site("mts").give(units("mts", 0, 10))
    proposed = mts.send(units("mts", 0, 10))
    approved = mts.advance(proposed)
    assert [state(proposed), state(approved)] == [("pending", "sender"), ("pending", "receiver")]
    assert mts.held("B") == []
    assert mts.advance(approved).status == "recorded"


@pytest.mark.parametrize(
    ("approve", "days", "reason"), [(False, 2, "Not approved"), (True, 3, "Not accepted")]
)
def test_an_mts_proposal_expires_and_frees_its_units(site, clock, approve, days, reason):
    mts = site("mts").give(units("mts", 0, 10))
    record = mts.send(units("mts", 0, 10))
    clock.wait(days=1)
    record = mts.advance(record) if approve else record
    clock.wait(days=days - 1, seconds=-1)
    assert mts.latest().status == "pending"
    clock.wait(seconds=1)
    expired = mts.advance(record)
    assert expired.status == "expired"
    assert reason in expired.reason
    assert mts.send(units("mts", 0, 10)).status == "pending"


def test_mts_shows_one_quantity_for_each_vintage_or_issuance(site):
    offsets = Block(Kind("CCO", 2024, "CAOD6662-A"), 7)
    mts = site("mts").give(units("mts", 0, 10), offsets, units("mts", 0, 5))
    assert mts.send(units("mts", 0, 12)).blocks == (units("mts", 0, 12),)
    assert mts.held("A") == [units("mts", 0, 15), offsets]


def test_mts_refuses_to_take_a_receiver_over_its_holding_limit(site):
    mts = site("mts").give(units("mts", 0, 10)).give(units("mts", 0, 9_451_995, vintage=2026), account="B")
    assert "holding limit of 9,452,000" in mts.send(units("mts", 0, 6)).reason
    assert mts.send(units("mts", 0, 5)).status == "pending"


def test_the_holding_limit_is_checked_again_on_acceptance(site):
    mts = site("mts").give(units("mts", 0, 10_000_000))
    both = [mts.send(units("mts", 0, 5_000_000)) for _ in range(2)]
    ends = mts.adapter.advance(mts.adapter.advance(both))
    assert [record.status for record in ends] == ["recorded", "refused"]
    assert total(mts.held("A")) == 5_000_000


def test_a_clearing_account_has_no_limit_and_stays_one_when_reopened(site):
    mts = site("mts")
    mts.admin.open_accounts(["B"], clearing=True)
    assert mts.give(units("mts", 0, 20_000_000)).send(units("mts", 0, 20_000_000)).status == "pending"


def test_a_year_with_no_published_limit_has_none_until_one_is_set(site, clock):
    mts = site("mts").give(units("mts", 0, 40_000_000))
    clock.set("2031-01-29 10:00")
    assert mts.send(units("mts", 0, 20_000_000)).status == "pending"
    mts.admin.configure(holding_limit="1000")
    assert mts.send(units("mts", 0, 1001)).status == "refused"


def test_only_a_clearing_account_can_be_set_to_skip_approval(site):
    mts = site("mts").give(units("mts", 0, 10))
    mts.admin.open_accounts(["B"], clearing=True)
    mts.admin.configure(clearing_skips_approval="on")
    assert mts.send(units("mts", 0, 5)).status == "recorded"
    assert mts.send(units("mts", 0, 5), sender="B", receiver="C").status == "recorded"
    assert mts.send(units("mts", 0, 5), receiver="C").status == "pending"


def test_nothing_leaves_an_mts_compliance_account(site):
    mts = site("mts").give(units("mts", 0, 10))
    mts.admin.open_accounts(["A"], compliance=True)
    assert mts.send(units("mts", 0, 1)).reason == "Nothing can leave compliance account A."


def test_mts_needs_the_contract_code(site):
    assert (
        "contract code" in site("mts").give(units("mts", 0, 1)).send(units("mts", 0, 1), contract="").reason
    )


@pytest.mark.parametrize(
    ("generated", "when", "status"),
    [
        ("2025-03", "2025-07-14 23:59", "refused"),
        ("2025-03", "2025-07-15 00:00", "pending"),
        ("2025-04", "2025-09-15 10:00", "refused"),
        ("2025-03", "2025-09-15 23:59", "pending"),
        ("2025-03", "2025-09-16 00:00", "refused"),
        ("2025-06", "2025-10-15 10:00", "pending"),
        ("2025-01", "2026-01-29 10:00", "pending"),
        ("2025-10", "2026-01-29 10:00", "refused"),
        ("2025-12", "2026-06-15 23:59", "pending"),
        ("2026-01", "2026-05-28 10:00", "refused"),
        ("2025-12", "2026-07-15 10:00", "refused"),
    ],
)
def test_gis_trades_each_quarter_from_its_period_to_the_years_close(site, clock, generated, when, status):
    block = units("gis", 1, 10, generated=Month.parse(generated))
    clock.set(when)
    assert site("gis").give(block).send(block).status == status


def test_gis_judges_by_its_own_month_of_generation(site):
    gis = site("gis").give(units("gis", 1, 10, generated=Month(2025, 11)))
    assert "generated in 2025-11" in gis.send(units("gis", 1, 10)).reason


def test_a_gis_confirmation_waits_for_the_next_trading_period(site, clock):
    gis = site("gis").give(units("gis", 1, 10))
    sent = gis.send(units("gis", 1, 10))
    clock.set("2026-03-30 10:00")
    assert not gis.adapter.condition().can_transfer
    assert "the next opens on 2026-04-15" in gis.advance(sent).reason
    clock.set("2026-04-15 10:00")
    assert gis.advance(sent).status == "recorded"


def test_the_june_close_retires_what_is_left_pending_transfers_included(site, clock):
    gis = site("gis").give(units("gis", 1, 10))
    sent = gis.send(units("gis", 1, 5))
    clock.set("2026-06-16 00:00")
    assert gis.advance(sent).status == "expired"
    assert gis.held("A") == []
    assert total(block for _, block in gis.admin.holdings()) == 10


def test_a_gis_sender_may_withdraw_and_a_receiver_may_reject(site):
    gis = site("gis").give(units("gis", 1, 10))
    assert gis.adapter.withdraw([gis.send(units("gis", 1, 10))])[0].status == "withdrawn"
    sent = gis.send(units("gis", 1, 10))
    gis.admin.reject(sent.id, "not ours")
    assert (gis.advance(sent).status, gis.latest().reason) == (
        "refused",
        "Rejected by the receiver: not ours",
    )
    assert gis.held("A") == [units("gis", 1, 10)]
    with pytest.raises(BadInput, match="waiting for its receiver"):
        gis.admin.reject(sent.id, "again")


@pytest.mark.parametrize("name", ["gats", "car"])
def test_gats_and_car_are_always_open_and_confirm_only_if_set_to(site, clock, name):
    registry = site(name).give(units(name, 1, 10))
    clock.set("2027-06-29 10:00")
    assert registry.send(units(name, 1, 5)).status == "recorded"
    registry.admin.configure(receiver_confirms=True)
    assert state(registry.send(units(name, 6, 5))) == ("pending", "receiver")
