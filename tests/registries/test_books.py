"""Setting a mock up, and the safety of its books."""

import random
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from delivery.blocks import Block, Kind, same_units, total
from delivery.errors import BadInput, Unavailable
from registries.mock import EMBEDDED_URL, Admin
from tests.registries.support import SECRET, instruction, units


@pytest.mark.parametrize(
    ("name", "block", "cause"),
    [
        ("coats", units("coats", 10, 5), "conflicts with 10 x RGGI 2024 #1-10 in account A"),
        ("coats", units("coats", 0, 50), "conflicts with"),
        ("coats", units("coats", None, 5), "need serial numbers"),
        ("coats", units("coats", 20, 0), "a quantity is from 1"),
        ("coats", units("camd", 20, 5), "CSOSG2 lives in another registry"),
        ("coats", units("coats", 20, 5, program="EUA"), "EUA lives in another registry"),
        ("coats", units("coats", 20, 5, batch="7"), "have no batch"),
        ("mts", Block(Kind("CCA", 2024), 5, 1), "have no serial numbers"),
        ("mts", Block(Kind("CCO", 2024), 5), "needs its issuance id"),
        ("mts", units("mts", 0, 5, eligibility=("X",)), "conflicts with"),
        ("gis", units("gis", 20, 5, batch=None), "need a batch"),
        ("gis", units("gis", 20, 5, generated=None), "month of generation"),
    ],
)
def test_one_bad_block_loads_nothing(site, name, block, cause):
    registry = site(name)
    with pytest.raises(BadInput, match=cause):
        registry.admin.load([("A", units(name, 1, 10)), ("B", block)])
    assert registry.admin.holdings() == []
    assert registry.adapter.holdings(["A"]) == {}


def test_a_program_from_a_desks_own_rulebook_can_be_loaded_and_moved(site):
    washington = Block(Kind("WCA", 2025), 20_000_000)
    mts = site("mts").give(washington)
    assert mts.advance(mts.advance(mts.send(washington))).status == "recorded"


def test_vintages_are_stated_and_never_inferred_from_holdings(site):
    mts = site("mts").give(units("mts", 0, 10))
    assert mts.adapter.condition().vintages is None
    mts.admin.configure(vintages="CCA:2024,2025")
    assert mts.adapter.condition().vintages == {"CCA": {2024, 2025}}
    with pytest.raises(BadInput, match="vintage 2026 does not exist"):
        mts.give(units("mts", 0, 10, vintage=2026))
    assert mts.admin.configure(vintages="2024, 2025")["vintages"] == {
        "CCA": [2024, 2025],
        "CCO": [2024, 2025],
    }
    assert mts.admin.configure(vintages="none")["vintages"] is None


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("page_size", "0"),
        ("recording_seconds", "soon"),
        ("recording_seconds", "nan"),
        ("vintages", "new"),
        ("holding_limit", "5"),
        ("freeze_deadline", "2026-03-01"),
        ("freeze_until", "2026-03-01"),
        ("self", "1"),
    ],
)
def test_a_bad_setting_is_named_and_changes_nothing(site, key, value):
    admin = site("coats").admin
    before = admin.configure()
    with pytest.raises(BadInput, match=key):
        admin.configure(**{"frozen_transfers": "wait", key: value})
    assert admin.configure() == before


def test_there_is_no_mock_of_an_unlisted_registry():
    with pytest.raises(BadInput, match="no mock registry 'eutl'"):
        Admin("eutl", EMBEDDED_URL, SECRET)


def test_reads_span_many_pages_and_more_accounts_than_one_request_holds(site):
    camd = site("camd")
    camd.admin.configure(page_size=100)
    camd.admin.open_accounts(["B"])
    rows = [(f"S{n}", units("camd", n, 1)) for n in range(1, 601)]
    assert camd.admin.load(rows) == 600
    assert camd.adapter.holdings([account for account, _ in rows]) == {a: [block] for a, block in rows}
    sent = [camd.send(block, sender=account, reference=account) for account, block in rows]
    assert camd.held("B") == [block for _, block in rows]
    assert camd.adapter.history("B", None) == sent
    assert camd.adapter.find("B", [account for account, _ in reversed(rows)]) == sent


def test_a_block_that_splits_between_two_pages_is_not_counted_twice(site):
    camd = site("camd").give(units("camd", 1, 100), units("camd", 201, 100))
    camd.admin.configure(page_size=1, recording_seconds=60)
    direct, pages = camd.transport, []

    class Meddler(httpx.BaseTransport):
        def handle_request(self, request):
            pages.append(direct.handle_request(request))
            if len(pages) == 1:
                camd.send(units("camd", 41, 20))
            return pages[-1]

    camd.transport = Meddler()
    assert camd.connect().holdings(["A"]) == {"A": [units("camd", 1, 100), units("camd", 201, 100)]}


@pytest.mark.parametrize("seed", range(5))
def test_random_transfers_agree_with_a_ledger_of_single_units(site, seed):
    dice, gis = random.Random(seed), site("gis").give(units("gis", 0, 30), units("gis", 30, 30))
    owner, pending = dict.fromkeys(range(60), "A"), {}
    for _ in range(120):
        if pending and dice.random() < 0.4:
            record, serials = pending.pop(dice.choice(sorted(pending)))
            if dice.random() < 0.7:
                assert gis.advance(record).status == "recorded"
                owner |= dict.fromkeys(serials, record.receiver)
            else:
                assert gis.adapter.withdraw([record])[0].status == "withdrawn"
            continue
        first, quantity = dice.randrange(60), dice.randint(1, 6)
        sender, serials = owner[first], range(first, first + quantity)
        busy = {serial for _, taken in pending.values() for serial in taken}
        record = gis.send(units("gis", first, quantity), sender=sender, receiver="BCA"["ABC".index(sender)])
        free = all(owner.get(serial) == sender and serial not in busy for serial in serials)
        assert record.status == ("pending" if free else "refused")
        if free:
            pending[record.id] = record, serials
    books = [
        (n, a) for a, block in gis.admin.holdings() for n in range(block.serial_start, block.serial_end + 1)
    ]
    assert sorted(books) == sorted(owner.items())


def test_racing_callers_on_two_servers_cannot_move_a_unit_twice(site, tmp_path):
    servers = [site("coats", "socket", tmp_path) for _ in range(2)]
    servers[0].give(units("coats", 1, 10))

    def race(adapter):
        return [adapter.send([instruction(units("coats", n, 1))])[0].status for n in range(1, 11)]

    with ThreadPoolExecutor() as pool:
        outcomes = list(pool.map(race, [server.connect() for server in servers * 2]))
    assert [column.count("recorded") for column in zip(*outcomes, strict=True)] == [1] * 10


WORKER = """
import sys
from pathlib import Path
from registries.mock import EMBEDDED_URL, Mocks, embedded
from tests.registries.support import SECRET, Clock, Site, instruction, units
coats = Site("coats", EMBEDDED_URL, Clock(), embedded(Mocks(Path(sys.argv[1]), SECRET, Clock())))
for batch in range(10_000):
    coats.adapter.send([instruction(units("coats", batch * 50 + n, 1)) for n in range(50)])
    print(flush=True)
"""


def test_a_killed_process_leaves_whole_requests_and_every_unit(site, tmp_path, pytestconfig):
    coats = site("coats", folder=tmp_path).give(units("coats", 0, 500_000))
    command = [sys.executable, "-c", WORKER, tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=pytestconfig.rootpath) as worker:
        for _ in range(3):
            worker.stdout.readline()
        worker.kill()
    assert worker.returncode == -signal.SIGKILL
    moved = total(coats.held("B"))
    assert (moved >= 150, moved % 50, len(coats.admin.transfers())) == (True, 0, moved)
    assert same_units([block for _, block in coats.admin.holdings()], [units("coats", 0, 500_000)])


def test_books_are_made_only_for_the_registries_used(site, tmp_path):
    site("gis", folder=tmp_path / "new").adapter.condition()
    assert [path.name for path in (tmp_path / "new").glob("*.db")] == ["gis.db"]


def test_damaged_books_are_reported_without_a_traceback(site, tmp_path):
    (tmp_path / "gis.db").write_bytes(b"not a database" * 100)
    with pytest.raises(Unavailable, match="books cannot be used: file is not a database"):
        site("gis", folder=tmp_path).admin.holdings()
