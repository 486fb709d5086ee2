"""Operators who do what `status` says, and look in the registry only where it tells them to."""

from collections import Counter
from contextlib import suppress
from types import SimpleNamespace

from delivery.blocks import Block, Pool
from delivery.errors import Unavailable
from tests.simulation.scenario import HOUSE

_CERTAIN = ("returned", "withdrawn", "repeated")  # what the bank says of a payment that is to be voided
# These people accept nothing that is early or late, and buy nothing that an export would show.
_TO_SEND_BACK = ("came_unasked", "not_deliverable", "more_than_owed", "may_be_bought")
_TO_SEND_BACK += ("early_delivery", "late_delivery", "may_be_a_deposit")


def _steps(need, action, field="id"):
    """The values of each advised step of that action which fills in that field."""
    return [it["values"] for it in need.steps if it["action"] == action and field in it["values"]]


class Follower:
    """A need of the kind `recall` is met by the method `_recall`, and so on."""

    def __init__(self, world):
        self._world, self._keyer, self._terminal = world, world.keyer, world.terminal
        self._retries, self._waits = Counter(), Counter()

    def needs(self):
        return [SimpleNamespace(**it) for it in self._terminal.read("status")["needs"]]

    def needs_of_this_year(self):
        """A rolled position waits for a month that is never played."""
        return [it for it in self.needs() if "2027" not in it.subject]

    def confirm(self):
        """The second operator checks nothing, unless a request says to."""
        world, waiting = self._world, self._waiting()
        if any(it["cause"] == "export_may_lack_rows" for it in waiting):
            self.catch_up()
            waiting = self._waiting()
        if waiting and self._keyer.slips("decline"):
            label = world.dice.choice(waiting)["id"]
            self._terminal.type(f"approval decline {label} --reason 'a whim'", world.checker)
            waiting = self._waiting()
        for _ in range(3):
            if waiting:
                self._agree_to(waiting)
                waiting = self._waiting()
        world.auditor.check()

    def _agree_to(self, requests):
        world = self._world
        subjects = (it["subject"].partition(" of ") for it in requests if it["kind"] == "adjust")
        world.money.set_off.update(party for kind, _, party in subjects if kind == "set-off")
        pays = any(it["kind"] == "instruct" for it in requests)
        before = self._terminal.read("payment list --all")["instructions"] if pays else ()
        self._terminal.type(f"approval confirm {' '.join(it['id'] for it in requests)} --yes", world.checker)
        if pays:
            world.auditor.money.check_instructed({it["id"] for it in before}, world.now)

    def catch_up(self):
        for registry in self._world.admins:
            self._keyer.import_fresh(registry)

    def follow(self):
        """With fresh exports in, deal with one break at a time: settling it may settle others."""
        self.catch_up()
        self.confirm()
        self._world.treasury.reconcile()
        if not self._keyer.careless:
            self._world.auditor.check_agreed()
        tried = set()
        while left := [it for it in self.needs() if (it.kind, it.subject) not in tried]:
            need = min(left, key=self._priority)
            tried.add((need.kind, need.subject))
            if act := getattr(self, f"_{need.kind}", None):
                self._world.tell(f"status: {need.subject} {need.text}")
                act(need)
                self.confirm()

    def _priority(self, need):
        """Speak first of the sheets that were really keyed."""
        if need.kind != "break" or not need.subject.startswith("X"):
            return 2
        return not any(it.status != "pending" for it in self._keyed(self._transfer(need.subject)))

    def _break(self, need):
        if need.subject.startswith("M"):
            (self._offer if self._movement(need.subject)["state"] == "offered" else self._set_aside)(need)
            return
        if need.subject.startswith("payment"):
            if need.cause in _CERTAIN and _steps(need, "correct payment", "void"):  # its draft was declined
                self._terminal.follow(need.steps[0])
            return
        transfer = self._transfer(need.subject)
        records = self._keyed(transfer)
        if any(it.status == "pending" for it in records):
            return
        for record in records:
            if record.status == "recorded" and self._resolve(transfer.id, record.id):
                return
        if records and all(it.status != "recorded" for it in records) and transfer.state == "pending":
            self._record(transfer.id, f"--refused --reference {records[0].id} --reason 'it was refused'")
        elif transfer.state == "awaited":
            self._find_what_was_sent(transfer)
        elif not self._in_flight(transfer):
            self._resolve(transfer.id, "")

    def _find_what_was_sent(self, transfer):
        """Try each transfer that the registry shows from that seller, the newest first."""
        route = transfer.sender, transfer.receiver, "recorded"
        for record in reversed(self._world.admins[transfer.registry].transfers()):
            if (record.sender, record.receiver, record.status) == route and self._resolve(
                transfer.id, record.id
            ):
                return

    def _pay_upstream(self, need):
        self._world.treasury.pay_what_is_due()

    def _wires_approved(self, need):
        self._world.treasury.hand_in()

    def _instruction(self, need):
        """Even a wire that is only on hold is cancelled. That is its need's last step."""
        self._terminal.follow(need.steps[-1])

    def _set_off(self, need):
        self._terminal.follow(need.steps[0])

    def _needless_write_off(self, need):
        self._terminal.follow(need.steps[0])

    def _cover(self, need):
        if "positions" not in self._world.corrector.noticed:
            return
        if need.steps[0]["action"] == "import holdings":
            self._keyer.import_holdings(need.steps[0]["values"]["registry"])
            self._terminal.type("tender propose --all --cover")
        else:
            self._terminal.follow(need.steps[0])
        self._world.operators.confirm()

    def _recall(self, need):
        self._record(need.subject, "--not-keyed")

    def _transfer_keyed(self, need):
        for step in _steps(need, "transfer record", "not_keyed"):
            if not self._in_flight(self._transfer(step["id"])):
                self._record(step["id"], "--not-keyed")

    def _transfer_withdraw(self, need):
        for label in need.ids:
            transfer = self._transfer(label)
            self._withdraw(transfer.registry, self._keyed(transfer))
        self._transfer_keyed(need)

    def _offer(self, need):
        movement = self._movement(need.subject)
        records = self._world.admins[movement["registry"]].transfers()
        self._withdraw(
            movement["registry"], [it for it in records if it.id == movement["registry_reference"]]
        )

    def _refused(self, need):
        if _steps(need, "transfer retry", "ids"):
            transfer = self._transfer(need.subject)
            if need.blocks:
                self._make_good(transfer, sum(block["quantity"] for block in need.blocks))
            if _steps(need, "import holdings", "registry"):
                self._keyer.import_holdings(transfer.registry)
            self._retries[route := (transfer.sender, transfer.receiver)] += 1
            tenders = [step["id"] for step in _steps(need, "tender withdraw")]
            if tenders and self._retries[route] > 3:
                self._keyer.import_holdings(transfer.registry)
                self._tender_again(tenders)
            elif self._retries[route] <= 12:
                self._terminal.type(f"transfer retry {need.subject}")

    def _make_good(self, transfer, most):
        """The house buys what it lacks for this transfer, up to what `status` says that it gave."""
        world, registry = self._world, transfer.registry
        held = Pool(block for account, block in world.admins[registry].holdings() if account == HOUSE)
        for block in held.take_like(map(Block.from_json, transfer.blocks)).missing:
            place = registry, HOUSE, block.kind.series
            if block.serial_start is None and world.facts.bought[place] + block.quantity <= most:
                world.tell(f"the house buys {block}")
                world.admins[registry].load([(HOUSE, block)])
                world.facts.bought[place] += block.quantity

    def _tender_again(self, labels):
        world = self._world
        for label in labels:
            self._terminal.type(f"tender withdraw {label}")
        self._terminal.type("tender propose --all")
        world.operators.confirm()

    def _set_aside(self, need):
        movement = self._movement(need.subject)
        for step in _steps(need, "correct transfer", "reference"):
            if self._resolve(step["id"], step["reference"]):
                return
        if pairs := [it["ids"] for it in _steps(need, "movement dismiss", "ids") if len(it["ids"]) > 1]:
            self._terminal.type(f"movement dismiss {' '.join(pairs[0])} --reason 'they undo each other'")
        elif need.cause in _TO_SEND_BACK:
            self._terminal.type(f"movement return {need.subject} --price 1 --reason 'as advised'")
        elif need.cause in ("left_unexplained", "before_allocation"):
            self._waits[need.subject] += 1
            if need.cause == "before_allocation" and self._waits[need.subject] < 4:
                return  # its advice comes first
            route = movement["registry"], movement["receiver"], movement["sender"]
            records = self._world.admins[route[0]].transfers()
            tries = [it.status for it in records if it.reference == "back"]
            undone = _steps(need, "correct transfer", "not_moved")
            if undone and "refused" in tries:  # it has none left to send
                self._resolve(undone[0]["id"], "")
            elif "pending" not in tries:
                self._keyer.send(*route, list(map(Block.from_json, movement["unmatched"])), "back")
                self._keyer.take_steps()
                self._keyer.import_fresh(route[0])

    def _withdraw(self, registry, records):
        if pending := [it for it in records if it.status == "pending"]:
            with suppress(Unavailable):
                self._world.adapters[registry].withdraw(pending)
            self._keyer.import_fresh(registry)

    def _resolve(self, label, number):
        outcome = f"--reference {number}" if number else "--not-moved"
        return self._terminal.type(f"correct transfer {label} {outcome} --reason 'seen in the registry'")

    def _record(self, label, outcome):
        self._terminal.type(f"transfer record {label} {outcome}")

    def _in_flight(self, transfer):
        return any(it.status == "pending" for it in self._keyed(transfer))

    def _keyed(self, transfer):
        return self._keyer.keyed_for(transfer.registry, transfer.id)

    def _waiting(self):
        return self._terminal.read("approval list")["approvals"]

    def _transfer(self, label):
        return SimpleNamespace(**self._terminal.read(f"transfer show {label}"))

    def _movement(self, label):
        return next(it for it in self._terminal.read("movement list --all")["movements"] if it["id"] == label)
