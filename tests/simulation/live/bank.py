"""A bank, and operators who take the desk's money from its files and hand it the desk's instructions.

Its wires come late, twice, in several formats, without our reference, or only to be taken back.
"""

import re
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import fromstring

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput
from tests.simulation.auditor import Violation
from tests.simulation.people import MONTH, Operators, file_of
from tests.workflows import bank_files
from tests.workflows.bank_files import ACCOUNT, Line
from workflows.engine.approvals import bank, checker, effects
from workflows.engine.book import Books
from workflows.engine.payments import instructions
from workflows.engine.payments.dues import Balances
from workflows.imports.bank import import_parties, import_statement
from workflows.imports.payments import import_payments
from workflows.intake.bank import read_statement
from workflows.intake.parties import PartyRow
from workflows.reports.pain import pain_001

SLIPS = ("late_wire", "no_reference", "reversed", "typed_too", "renumbered", "handed_twice")
_FORMATS = bank_files.bai2, bank_files.camt, bank_files.mt
_PAID = "SELECT reference FROM payment JOIN obligation ON obligation.id = obligation_id WHERE "


class Wire(NamedTuple):
    party: str
    line: Line
    late: bool  # no file shows it on its own day
    stands: bool  # it is neither a reversal, nor reversed


class Bank:
    def __init__(self, world):
        self._world, self.wires, self._executed = world, [], set()
        (self.symbol,) = world.scenario.prices

    @property
    def today(self):
        return self._world.now.astimezone(NEW_YORK).date()

    def move(self, party, direction, cents, reference):
        """Returns the bank's number for it."""
        world, text = self._world, f"ORG={party}= OBI {reference}"
        number = f"{self.today:%Y%m%d}SIMBANKQ{len(self.wires):06d}"
        if direction == "in" and world.keyer.slips("reversed"):
            self._show(party, "in", cents, f"{text} IMAD {number}")
            self._show(party, "out", cents, f"RETURN OF {number} ORG={party}=", reversal=True)
            world.facts.reversed[party] += cents
        elif world.dice.random() < 0.3:
            text += f" IMAD {number}"
        world.facts.wires[name := self._show(party, direction, cents, text, stands=True)] = (
            party,
            self.symbol,
            direction,
            cents,
        )
        world.tell(f"the bank moves {cents} {direction}, as {name}: {text}")
        return name

    def execute(self, file):
        """Each id once, however often it is handed in."""
        for wire in fromstring(file).iterfind(".//{*}CdtTrfTxInf"):
            paths = "InstrId", "Cdtr/{*}Nm", "InstdAmt", "EndToEndId"
            id_, party, amount, reference = (wire.findtext(f".//{{*}}{path}") for path in paths)
            if id_ not in self._executed:
                self._executed.add(id_)
                yield (
                    party,
                    int(Decimal(amount) * 100),
                    self.move(party, "out", int(Decimal(amount) * 100), reference),
                )

    def listed(self, day, complete):
        whole = complete or day < self.today
        return [it for it in self.wires if it.line.day == day and (whole or not it.late)]

    def file(self, day, wires):
        world, lines = self._world, [it.line for it in wires]
        if world.keyer.slips("renumbered"):
            mark = world.dice.choice(["", "A", "B"])
            lines = [
                it._replace(reference=mark and it.reference + mark, text=f"FED {mark} {it.text}")
                for it in lines
            ]
        return world.dice.choice(_FORMATS)(lines, day, day < self.today)

    def _show(self, party, direction, cents, text, stands=False, reversal=False):
        line = Line(direction, cents, self.today, text, f"WIRE{len(self.wires):03d}", reversal)
        self.wires.append(Wire(party, line, self._world.keyer.slips("late_wire"), stands))
        return line.reference


class BankOperators(Operators):
    def __init__(self, world):
        super().__init__(world)
        self.bank, self._read = Bank(world), None

    def set_up(self):
        super().set_up()
        world, address = self._world, dict.fromkeys(("street", "state", "postcode"), "")
        address |= {"town": "Albany", "country": "US", "routing": "021000021"}
        parties = [party for (party,) in self._rows("SELECT DISTINCT party FROM account ORDER BY 1")]
        rows = [
            PartyRow(
                1,
                party,
                address
                | {
                    "name": self._scenario.misspelt.get(party, party),
                    "bank_account": ACCOUNT + "1" * (party != world.maker.house),
                },
            )
            for party in parties
        ]
        self._import(import_parties, file_of(*rows))
        checker.confirm(world.checker, [])

    def receive(self, party, symbol, cents):
        world = self._world
        with world.maker.read() as ledger:
            accounts = Balances(Books(world.maker, ledger))
            quoted = accounts.rows(party, MONTH) and not world.keyer.slips("no_reference")
            reference = accounts.reference(party, MONTH, "in") if quoted else ""
        self._perhaps_type(self.bank.move(party, "in", cents, reference))

    def pay_out(self, *_):
        """All that is due."""
        world, desk = self._world, self._world.maker
        if self._is_catching_up():
            return
        if restored := bool(world.tally["restores"]):
            self.reconcile()  # which is how they ask the bank
        ask = partial(bank.ask_to_instruct, bank_asked=restored)
        if not world.insist("payment instruct", effects.ask_showing_effects, desk, ask):
            return
        self.approve()
        self.hand_in()

    def hand_in(self):
        world, desk = self._world, self._world.maker

        def export():
            with desk.write() as ledger:
                return pain_001(instructions.to_export(Books(desk, ledger), None)[0], "09")

        for _ in range(1 + world.keyer.slips("handed_twice")):
            file = world.insist("payment export", export)
            for party, cents, name in list(self.bank.execute(file)) if file else ():
                world.tally["wires instructed"] += 1
                self._check_payout(party, cents)
                self._perhaps_type(name)

    def import_statement(self):
        """A hurried operator takes any one file, and a careful one all."""
        days = sorted({it.line.day for it in self.bank.wires})
        if not self._world.keyer.careless or not self._world.is_troubled:
            self.reconcile()
        elif days:
            self._take(self._world.dice.choice([*days, days[-1]]), complete=False)

    def reconcile(self):
        """With the bank's own screen beside them, they settle each entry that waits."""
        world, wires = self._world, self.bank.wires
        if self._read != (read := (len(wires), self.bank.today, world.tally["restores"])):
            days = {it.line.day for it in wires}
            if world.tally["restores"] or not days:
                days.add(self.bank.today - timedelta(days=1))
            for day in sorted(days):
                self._take(day, complete=True)
            self._read = read
        tried = set()
        query = (
            "SELECT id, state, direction, cents, text, "
            "undoes FROM bank_entry WHERE state IN ('unmatched', 'doubtful') ORDER BY id"
        )
        while True:
            if self._ids("approval", "requested"):
                self.approve()
            if not (left := [it for it in self._rows(query) if it not in tried and not it[-1]]):
                return
            tried.add(left[0])
            self._settle(*left[0][:-1])

    def _settle(self, id_, state, direction, cents, text):
        party, label = _payer(text), f"BK{id_}"
        real = [
            it
            for it in self.bank.wires
            if (it.party, it.line.direction, it.line.cents) == (party, direction, cents)
        ]
        where = f"direction = '{direction}' AND cents = {cents}"
        known = self._rows(
            f"SELECT text, booked_as FROM bank_entry WHERE {where} "
            "AND state NOT IN ('doubtful', 'duplicate', 'withdrawn')"
        )
        bounced = {number for it in self.bank.wires if not it.stands for number in _numbers(it.line.text)}
        counted = {it for (it,) in self._rows(f"{_PAID} {where} AND party IN ('{party}', '{party}x')")}
        # One whose return they have dismissed will never be voided, so it stands in for its twin.
        dismissed = self._rows("SELECT text FROM bank_entry WHERE state = 'dismissed' AND direction = 'out'")
        to_void = bounced.difference(*(_numbers(told) for (told,) in dismissed))
        counted -= {booked for told, booked in known if _numbers(told) & to_void}
        repeat = state == "doubtful" and sum(_payer(told) == party for told, _ in known) >= len(real)
        another = len(counted) < sum(it.stands for it in real)
        if repeat or _numbers(text) & bounced or not (another or counted - {booked for _, booked in known}):
            self._world.insist(
                f"payment dismiss {label}", bank.dismiss, self._world.maker, [label], "not ours"
            )
        elif self._rows(f"SELECT 1 FROM obligation WHERE party = '{party}'"):
            ask = partial(
                bank.ask_to_match, label=label, party=party, month=MONTH, another=another, reason=""
            )
            self._world.tally["wires matched by people"] += 1
            self._world.insist(
                f"payment match {label} {party} {another}",
                effects.ask_showing_effects,
                self._world.maker,
                ask,
            )

    def _take(self, day, complete):
        world, path = self._world, self._world.premises.home / "statement"
        listed = self.bank.listed(day, complete)
        path.write_text(self.bank.file(day, listed), encoding="utf-8")
        world.tally["bank statements"] += 1
        world.insist(f"import statement of {day}", self._import, import_statement, read_statement(path))
        for wire in listed:
            if wire.line.reversal:
                world.facts.returns_shown[wire.line.reference] = wire.party, wire.line.cents

    def _perhaps_type(self, name):
        """Before or after a statement shows it."""
        world, typed = self._world, self._world.keyer.slips("typed_too")
        if first := not typed or world.dice.random() < 0.5:
            self.import_statement()
        if typed:
            try:
                world.do(
                    f"import payments {name}",
                    self._import,
                    import_payments,
                    file_of(self._payment(name, *world.facts.wires[name])),
                    True,
                )
            except BadInput as error:
                world.tell(f"  {error.message}")
        if not first:
            self.import_statement()

    def _check_payout(self, party, cents):
        """The desk never tells the bank to pay more than the party could be owed."""
        scenario, facts, symbol = self._scenario, self._world.facts, self.bank.symbol
        price = max(scenario.prices[symbol], scenario.wrong_prices.get(symbol, 0))
        sold = sum(it.quantity for it in scenario.positions if it.party == party and it.lots < 0)
        net = sum(it[3] * (1 if it[2] == "out" else -1) for it in facts.wires.values() if it[0] == party)
        if net > sold * price + facts.reversed[party] and not scenario.wrong_lots:
            raise Violation([("money", f"with {cents} more, {party} has been paid {net} for {sold}")])

    def _unbooked(self):
        return set()


def _payer(text):
    return re.search("ORG=(.*?)=", "".join(text.split()))[1]


def _numbers(text):
    return set(re.findall(r"SIMBANKQ\d{6}", "".join(text.split())))
