"""The real desk and the real mocks on a simulated clock, with a fault point around each commit and call."""

import sqlite3
import tempfile
from collections import Counter
from contextlib import ExitStack, closing, contextmanager, nullcontext
from datetime import timedelta
from functools import partial
from pathlib import Path
from random import Random

from sqlalchemy import insert

from delivery.errors import Refused, Unavailable
from registries.adapter import RegistryError
from registries.http import connect
from registries.mock import EMBEDDED_URL, Admin, Mocks, embedded, token
from tests.simulation.auditor import Auditor, Facts, Violation
from tests.simulation.months import NEW_YORK
from tests.simulation.scenario import FIRM, UPSTREAM
from workflows.app import Office, Operator, execute
from workflows.desk import Desk, Seat
from workflows.desk.connections import Connections
from workflows.desk.settings import Settings
from workflows.engine.run import Lane, start
from workflows.home import load_rulebook
from workflows.store import schema
from workflows.store.database import Store, parse_url, sqlite_url
from workflows.store.tables import Head

SECRET = "simulated"
CHANGES = ("send", "advance", "withdraw")
_MEMORY = Path("/dev/shm")


class Crash(BaseException):
    """The process dies. The engine keeps nothing in memory between commands, so unwinding is enough."""


class Premises(Store):
    """A database and a folder that one world after another uses, so that it is migrated only once."""

    def __init__(self, url=None):
        self._folder = tempfile.TemporaryDirectory(dir=_MEMORY if _MEMORY.is_dir() else None)
        self.home, self.point = Path(self._folder.name), lambda name: None
        super().__init__(parse_url(url) if url else sqlite_url(self.home / "desk.db"))
        self.version = 0  # rises whenever the database may have changed
        self.rulebook = load_rulebook(self.home)
        with schema.migrate(self) as connection:
            connection.execute(insert(Head).values(id=1, desk="SIM", sandbox=True, seq=0, hash=""))
        self._plain = sqlite3.connect(self.path, isolation_level=None) if self.path else None
        self.empty = self.back_up() if self.path else None

    def commit(self, connection):
        self.point("before commit")
        connection.commit()
        self.version += 1
        self.point("after commit")

    def rows(self, query):
        if self._plain:
            return self._plain.execute(query).fetchall()
        with self.engine.connect() as connection:
            return [tuple(row) for row in connection.exec_driver_sql(query.replace("%", "%%"))]

    def back_up(self):
        with closing(sqlite3.connect(":memory:")) as copy:
            self._plain.backup(copy)
            return copy.serialize()

    def restore(self, backup):
        with closing(sqlite3.connect(":memory:")) as copy:
            copy.deserialize(backup)
            copy.backup(self._plain)
        self.version += 1

    def close(self):
        super().close()
        if self._plain:
            self._plain.close()
        self._folder.cleanup()


class _Tapped:
    """An adapter whose every call goes through the world."""

    def __init__(self, world, registry):
        self._call = partial(world.call, registry)

    def __getattr__(self, name):
        return partial(self._call, name)


class _Wiring(Connections):
    def __init__(self, world, desk):
        super().__init__(desk.home, desk.settings, desk.now)
        self._world = world

    def make(self, registry):
        return _Tapped(self._world, registry)


class World(ExitStack):
    most_steps = 5000  # several times a long story, so that people who go round in circles fail their seed

    def __init__(self, premises, scenario):
        super().__init__()
        self.premises, self.dice = premises, Random(f"world {scenario.seed}")
        self.now = scenario.month.opens - timedelta(hours=2)
        self.story, self.tally = [], Counter()
        self.on_point = lambda name: None
        self.fault_for = lambda call: None  # the faults for one call, in place of the registry's usual ones
        if premises.empty:
            premises.restore(premises.empty)
        premises.point = self.point
        place = {"role": scenario.role, "through": UPSTREAM * (scenario.role != "house"), "name": FIRM}
        settings = Settings(sandbox=True, manual=scenario.live, part_payment=scenario.part_payment, **place)
        self.desk = Desk(premises.home, settings, premises, self.clock)
        self.desk.rulebook, self.desk.registries = premises.rulebook, _Wiring(self, self.desk)
        self.maker, self.checker, self.worker = (Seat(self.desk, it) for it in ("maker", "checker", "run"))

        self._folder = Path(self.enter_context(tempfile.TemporaryDirectory(dir=premises.home)))
        self._mocks = self.enter_context(closing(Mocks(self._folder, SECRET, self.clock)))
        self.books, self._faults = {}, {}

    def begin_month(self, scenario):
        """The desk and the registries' books go on from the month before. The facts start afresh."""
        self.scenario, self.month, self.facts = scenario, scenario.month, Facts()
        self.adapters, self.admins = {}, {}
        for registry in scenario.registries:
            self._connect(registry)
        self.auditor = self._new_auditor()

    def _new_auditor(self):
        return Auditor(self.scenario, self.facts, self.premises.rows, self.books)

    def _connect(self, registry):
        route = {"transport": embedded(self._mocks), "clock": self.clock}
        self.adapters[registry] = connect(registry, EMBEDDED_URL, partial(token, SECRET, registry), **route)
        self.admins[registry] = Admin(registry, EMBEDDED_URL, SECRET, **route)
        self.admins[registry].configure(**self.scenario.settings.get(registry, {}))
        if registry not in self.books:
            books = self.enter_context(closing(sqlite3.connect(self._folder / f"{registry}.db")))
            self.books[registry] = lambda query: books.execute(query).fetchall()

    def clock(self):
        return self.now

    def wait(self, seconds):
        self.now += timedelta(seconds=seconds)

    def wait_until(self, when):
        self.now = max(self.now, when)

    def tell(self, text):
        self.story.append((self.now, text))

    def point(self, name):
        if name.removeprefix("after ") in CHANGES:
            self.auditor.check()  # the registry has acted, and the desk has not heard yet
        self.on_point(name)

    def call(self, registry, name, *arguments):
        self.point(f"before {name}")
        faults = self.fault_for(name)
        try:
            with self._line(registry, faults) if faults else nullcontext():
                return getattr(self.adapters[registry], name)(*arguments)
        except RegistryError as error:
            self.tally["registry faults"] += 1
            self.tell(f"  {name}: {error.message} {faults or ''}")
            raise
        finally:
            self.point(f"after {name}")

    def do(self, what, command, *arguments):
        """One process's life. It may be refused or killed; whatever else it raises is the engine's fault."""
        self.tell(what)
        if len(self.story) > self.most_steps:
            raise Violation([("ending", f"the people are still busy after {self.most_steps:,} steps")])
        try:
            return command(*arguments)
        except Crash as crash:
            self.tally["crashes"] += 1
            self.tell(f"  killed {crash}")
        except (Refused, Unavailable) as error:
            self.tell(f"  {error.message}")
        return None

    def execute(self, request, seat=None):
        return execute(Office.around(self.desk), request, Operator((seat or self.maker).operator))

    def run(self, scheduled=False):
        """`delivery run`, with its lanes in a seeded order in place of threads."""

        def lanes():
            registries = start(self.worker)
            for registry in self.dice.sample(registries, len(registries)):
                self.tally["runs held up"] += bool(Lane(self.worker, registry, scheduled).run().waits)

        self.do("run", lanes)
        self.auditor.check()

    def set_faults(self, registry, **faults):
        self._faults[registry] = faults
        self.admins[registry].faults(**faults, seed=self.dice.getrandbits(32))

    def outage(self, registry, on):
        self.tell(f"{registry}'s outage {'begins' if on else 'ends'}")
        self.facts.outages.add(registry)
        self.admins[registry].outage(on)

    def own_line(self, registry):
        """A party's own connection to a registry, which has none of the desk's faults."""
        return self._line(registry, {})

    @contextmanager
    def _line(self, registry, faults):
        usual = self._faults.get(registry, {})
        self.set_faults(registry, **faults)
        try:
            yield self.adapters[registry]
        finally:
            self.set_faults(registry, **usual)

    def narrative(self):
        """What was done, then what the desk and each registry recorded."""
        lines = [f"{at.astimezone(NEW_YORK):%m-%d %H:%M:%S} {text}" for at, text in self.story]
        events = self.premises.rows("SELECT at, subject, action, text FROM event ORDER BY seq")
        lines += ["", "The desk's log (UTC):"]
        lines += [f"{str(at)[5:19]} {subject} {action}: {text}" for at, subject, action, text in events]
        lines += ["", "The registries' books:"]
        lines += [
            f"{it.registry} {it.sender} -> {it.receiver} {dict(it.units)} {it.status} {it.number} "
            f"{it.reference}"
            for it in self.auditor.all_moves()
        ]
        return "\n".join(lines)
