"""A delivery in which a second send would succeed, and so would show.

The units have no serials, the registry records them at once, and the seller has plenty to spare.
"""

import os
import subprocess
import sys

from tests.workflows import scenes
from tests.workflows.processes.turnstile import PATIENCE
from tests.workflows.terminal import ROOT

SOON_AFTER, MUCH_LATER = "2026-01-29 10:01", "2026-01-29 10:10"  # than a claim made at scenes.FIRST_DAY
UNTOUCHED, COLLECTED = {"ALDER": 20_000}, {"ALDER": 15_000, "HOUSE": 5_000}
TENDER = "party,symbol,month,program,vintage,quantity\nALDER,CB6,2026-01,CCA,2026,5000"


def open_expiry(desk):
    """ALDER owes BIRCH five lots of CB6, and it is notice day."""
    scenes.open_expiry(desk, {"ALDER": -5, "BIRCH": 5}, "CB6", "mts")
    desk("mock set mts clearing_skips_approval=true")
    desk("mock load mts", "account,program,vintage,quantity\nALDER,CCA,2026,20000")
    return desk.at(scenes.NOTICE_DAY)


def due_for_collection(desk):
    scenes.tender_all(open_expiry(desk))
    return desk.at(scenes.FIRST_DAY)


def assert_finishes_with_each_unit_moved_once(desk):
    scenes.finish(desk)
    moves = [(row["sender"], row["receiver"], row["quantity"]) for row in desk("mock transfers mts")]
    assert moves == [("ALDER", "HOUSE", 5_000), ("HOUSE", "BIRCH", 5_000)]
    assert desk.held("mts") == {"ALDER": 15_000, "BIRCH": 5_000}
    assert desk.states() == {"ALDER": "settled", "BIRCH": "settled"}
    scenes.assert_closed_and_sound(desk)


def ended(process, typing=None):
    """A process's exit status, and all that it printed."""
    out, err = process.communicate(typing, timeout=PATIENCE)
    assert "Traceback" not in err, err
    return process.returncode, out + err


def start_module(desk, module, *words):
    return subprocess.Popen(
        [sys.executable, "-m", module, *words],
        env={**os.environ, "PYTHONPATH": str(ROOT), **desk.environment()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def paused_run(desk, moment):
    """A `run` that the system has stopped just `before` or `after` it committed its claim."""
    process = start_module(desk, "tests.workflows.processes.pausing", moment)
    _, status = os.waitpid(process.pid, os.WUNTRACED)
    assert os.WIFSTOPPED(status), ended(process)
    return process
