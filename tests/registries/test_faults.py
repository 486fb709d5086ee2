"""Each fault, as the caller sees it and as the books do."""

from datetime import timedelta

import pytest

from delivery.errors import BadInput
from registries import NotReached, OutcomeUnknown, RegistryError
from tests.registries.support import instruction, new_york, units

TEN = units("mts", 0, 10)


@pytest.fixture(params=["embedded", "socket"])
def mts(request, site):
    return site("mts", request.param).give(units("mts", 0, 100))


@pytest.mark.parametrize(
    ("fault", "error", "transfers"),
    [
        ("errors", NotReached, 0),
        ("rate_limits", NotReached, 0),
        ("lost_replies", OutcomeUnknown, 1),
        ("malformed", OutcomeUnknown, 1),
        ("late_arrivals", OutcomeUnknown, 0),
    ],
)
def test_a_failed_send_is_honest_about_what_may_have_happened(mts, capfd, fault, error, transfers):
    mts.admin.faults(**{fault: 1})
    with pytest.raises(error) as raised:
        mts.send(TEN)
    assert len(mts.admin.transfers()) == transfers
    assert raised.value.retry_after == (timedelta(seconds=5) if fault == "rate_limits" else None)
    assert capfd.readouterr().err == ""


def test_a_late_request_lands_once_even_after_it_was_sent_again(mts, clock):
    mts.admin.faults(late_arrivals=1, late_seconds=90)
    with pytest.raises(OutcomeUnknown):
        mts.send(TEN)
    mts.admin.faults()
    clock.wait(seconds=89)
    assert mts.adapter.find("A", ["T1"]) == []
    mts.send(TEN)
    clock.wait(hours=1)
    times = [new_york("2026-01-29 10:01:29"), new_york("2026-01-29 10:01:30")]
    for _ in range(2):
        assert [record.updated_at for record in mts.adapter.find("A", ["T1"])] == times


def test_a_late_step_counts_from_when_it_arrived(mts, clock):
    proposed = mts.send(TEN)
    mts.admin.faults(late_arrivals=1)
    with pytest.raises(OutcomeUnknown):
        mts.advance(proposed)
    clock.wait(days=2, hours=1)
    assert mts.latest().awaits == "receiver"


def test_a_reply_delayed_past_the_timeout_follows_a_transfer_that_happened(site):
    mts = site("mts").give(units("mts", 0, 100))
    mts.admin.faults(delay=600)
    with pytest.raises(OutcomeUnknown, match="timed out"):
        mts.send(TEN)
    assert mts.connect(timeout=601).send([instruction(TEN)])[0].id == "MTS-2"


def test_a_delay_is_real_over_a_socket(site):
    mts = site("mts", "socket")
    mts.admin.faults(delay=0.3)
    with pytest.raises(OutcomeUnknown, match="timed out"):
        mts.connect(timeout=0.1).condition()


def test_an_outage_stops_changes_but_not_reads(mts):
    proposed = mts.send(TEN)
    mts.admin.outage(True)
    condition = mts.adapter.condition()
    assert (condition.can_transfer, "not operational" in condition.reason) == (False, True)
    assert mts.held("A") == [units("mts", 0, 100)]
    for change in (lambda: mts.send(TEN), lambda: mts.advance(proposed)):
        with pytest.raises(NotReached, match="not operational"):
            change()
    mts.admin.outage(False)
    assert mts.admin.transfers() == [proposed]
    assert mts.advance(proposed).awaits == "receiver"


def outcomes(registry, calls):
    seen = []
    for _ in range(calls):
        try:
            seen.append(registry.send(units("mts", 0, 1)).status)
        except RegistryError as error:
            seen.append(type(error).__name__)
    return seen


def test_a_seed_repeats_its_faults_even_across_a_restart(site, tmp_path):
    whole, other, first = site("mts"), site("mts"), site("mts", folder=tmp_path)
    for registry, seed in ((whole, 7), (first, 7), (other, 8)):
        registry.give(units("mts", 0, 100)).admin.faults(errors=0.3, lost_replies=0.3, seed=seed)
    expected = outcomes(whole, 20)
    assert set(expected) == {"pending", "NotReached", "OutcomeUnknown"}
    assert outcomes(first, 10) + outcomes(site("mts", folder=tmp_path), 10) == expected
    assert outcomes(other, 20) != expected


def test_a_share_is_between_nought_and_one(site):
    with pytest.raises(BadInput, match="lost_replies cannot be 20"):
        site("mts").admin.faults(lost_replies=20)
