"""Operators who do what `status` says, and look in the registry only where it tells them to."""

import re
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from functools import partial

from delivery.blocks import Block, Pool
from delivery.errors import Unavailable
from tests.simulation.scenario import HOUSE
from workflows.engine.approvals import bank, checker, effects, mistakes, reports, requests
from workflows.engine.book import Books
from workflows.engine.tenders import proposals, withdrawal
from workflows.engine.transfers import interventions
from workflows.engine.transfers.outcomes import Outcome
from workflows.reports import listings
from workflows.reports.attention import needs
from workflows.store.tables import Approval, Transfer


class Follower:
    def __init__(self, world, keyer):
        self._world, self._keyer, self._desk = world, keyer, world.maker
        self._retries, self._waits = Counter(), Counter()

    def needs(self):
        with self._desk.read() as ledger:
            return needs(self._desk, ledger, Books(self._desk, ledger))

    def confirm(self):
        """The second operator checks nothing, unless a request says to."""
        world = self._world
        if any("look in the registry" in it.summary for it in self._waiting()):
            self.catch_up()
        if (waiting := self._waiting()) and self._keyer.slips("decline"):
            label = world.dice.choice(waiting).label
            world.insist(f"approval decline {label}", checker.decline, world.checker, label, "a whim")
        for _ in range(3):
            if labels := [it.label for it in self._waiting()]:
                world.insist(f"approval confirm {' '.join(labels)}", checker.confirm, world.checker, labels)
        world.auditor.check()

    def catch_up(self):
        for registry in self._world.admins:
            self._keyer.import_fresh(registry)

    def follow(self):
        """With fresh exports in, deal with one break at a time: settling it may settle others."""
        self.catch_up()
        self.confirm()
        if self._world.scenario.bank:
            self._world.operators.reconcile()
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
            (self._offer if "Reject it" in need.text else self._set_aside)(need)
            return
        if need.subject.startswith("payment"):
            if "taken it back" in need.text and "--void" in need.command:  # its draft was declined
                void = partial(
                    mistakes.payment, reference=need.subject.split()[1], only="", to={}, reason="as advised"
                )
                self._world.insist(need.command, effects.ask_showing_effects, self._desk, void)
            return
        transfer = self._transfer(need.subject)
        records = self._keyed(transfer)
        if any(it.status == "pending" for it in records):
            return
        for record in records:
            if record.status == "recorded" and self._resolve(transfer.label, record.id):
                return
        if records and all(it.status != "recorded" for it in records) and transfer.state == "pending":
            self._record(transfer.label, Outcome("refused", records[0].id, "it was refused"))
        elif transfer.state == "awaited":
            for number in re.findall(r"[A-Z]+-\d+", transfer.dispute):
                if self._resolve(transfer.label, number):
                    return
        elif not self._in_flight(transfer):
            self._resolve(transfer.label, "")

    def _pay_upstream(self, need):
        self._world.upstream.be_paid()

    def _wires_approved(self, need):
        self._world.operators.hand_in()

    def _instruction(self, need):
        def cancel():
            with self._desk.write() as ledger:
                bank.cancel(Books(self._desk, ledger), need.subject, "as advised")

        self._world.insist(need.command, cancel)

    def _cover(self, need):
        if "positions" in self._world.corrector.noticed:
            self._world.insist(need.command, proposals.propose, self._desk, "oldest", (), True)
            self._world.operators.confirm()

    def _recall(self, need):
        self._record(need.subject, Outcome("withdrawn"))

    def _transfer_keyed(self, need):
        for label in re.findall(r"transfer record (X\d+) --not-keyed", need.text):
            transfer = self._transfer(label)
            if not self._in_flight(transfer):
                self._record(label, Outcome("withdrawn"))

    def _transfer_withdraw(self, need):
        for label in re.findall(r"X\d+", need.text):
            transfer = self._transfer(label)
            self._withdraw(transfer.registry_name, self._keyed(transfer))
        self._transfer_keyed(need)

    def _offer(self, need):
        movement = self._movement(need.subject)
        records = self._world.admins[movement["registry"]].transfers()
        self._withdraw(
            movement["registry"], [it for it in records if it.id == movement["registry_reference"]]
        )

    def _refused(self, need):
        if "retry" in need.command:
            transfer = self._transfer(need.subject)
            if gave := re.search("The house gave (.*) that it never collected", need.text):
                self._make_good(transfer, gave[1])
            if "holdings first" in need.text:
                self._keyer.import_holdings(transfer.registry_name)
            self._retries[route := (transfer.sender, transfer.receiver)] += 1
            tenders = re.findall(r"tender withdraw (T\d+)", need.text)
            if tenders and self._retries[route] > 3:
                self._keyer.import_holdings(transfer.registry_name)
                self._tender_again(tenders)
            elif self._retries[route] <= 12:
                self._world.insist(need.command, interventions.retry, self._desk, need.subject)

    def _make_good(self, transfer, gave):
        """The house buys what it lacks for this transfer, up to what `status` says that it gave."""
        world, registry = self._world, transfer.registry_name
        most = sum(int(it.replace(",", "")) for it in re.findall(r"([\d,]+) x ", gave))
        held = Pool(block for account, block in world.admins[registry].holdings() if account == HOUSE)
        for block in held.take_like(transfer.blocks).missing:
            place = registry, HOUSE, block.kind.series
            if block.serial_start is None and world.facts.bought[place] + block.quantity <= most:
                world.tell(f"the house buys {block}")
                world.admins[registry].load([(HOUSE, block)])
                world.facts.bought[place] += block.quantity

    def _tender_again(self, labels):
        world = self._world
        for label in labels:
            world.insist(f"tender withdraw {label}", withdrawal.withdraw, self._desk, label)
        world.insist("tender propose", proposals.propose, self._desk, "oldest", ())
        world.operators.confirm()

    def _set_aside(self, need):
        movement = self._movement(need.subject)
        for label, number in re.findall(r"correct transfer (X\d+) --reference (\S+)", need.text):
            if self._resolve(label, number):
                return
        if "movement return" in need.command or re.search("(2027-01|in error).*movement return", need.text):
            request = need.subject, "return", Decimal(1), "as advised"
            self._world.insist(need.command, requests.request_disposal, self._desk, *request)
        elif "sent back" in need.text:
            self._waits[need.subject] += 1
            if "yet to be allocated" in need.text and self._waits[need.subject] < 4:
                return  # its advice comes first
            route = movement["registry"], movement["receiver"], movement["sender"]
            records = self._world.admins[route[0]].transfers()
            tries = [it.status for it in records if it.reference == "back"]
            undone = re.search(r"correct transfer (X\d+) --not-moved", need.text)
            if undone and "refused" in tries:  # it has none left to send
                self._resolve(undone[1], "")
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
        what = f"transfer resolve {label} {number or 'not moved'}"
        return self._world.insist(what, reports.resolve, self._desk, label, number, "seen in the registry")

    def _record(self, label, outcome):
        self._world.insist(
            f"transfer record {label} {outcome.status}", reports.record, self._desk, label, outcome
        )

    def _in_flight(self, transfer):
        return any(it.status == "pending" for it in self._keyed(transfer))

    def _keyed(self, transfer):
        return self._keyer.keyed_for(transfer.registry_name, transfer.label)

    def _waiting(self):
        with self._desk.read() as ledger:
            return ledger.all(Approval, state="requested")

    def _transfer(self, label):
        with self._desk.read() as ledger:
            return ledger.named(Transfer, label)

    def _movement(self, label):
        with self._desk.read() as ledger:
            return next(it for it in listings.movements_json(ledger, True) if it["id"] == label)
