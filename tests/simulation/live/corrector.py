"""Operators who told the desk something wrong, find that out, and put it right."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

from tests.simulation.people import MONTH, file_of
from tests.simulation.scenario import UPSTREAM
from workflows.engine.approvals import effects, mistakes
from workflows.imports.payments import import_payments
from workflows.imports.positions import ask_to_correct
from workflows.intake.desk_files import PaymentRow
from workflows.intake.positions import PositionRow

_BOOKED = (
    "SELECT reference, party FROM payment JOIN obligation ON obligation.id = obligation_id "
    "WHERE direction = 'in' ORDER BY reference"
)
_OBLIGATIONS = "FROM obligation JOIN expiry ON expiry.id = expiry_id WHERE lots > 0 AND party <> 'HOUSE'"


class Corrector:
    def __init__(self, world):
        self._world, self._scenario, self._rows = world, world.scenario, world.premises.rows
        self.noticed = set()

    def misbook(self):
        """Book a wire that never came, or a real one to the wrong buyer."""
        world = self._world
        payer, other = (
            world.dice.choice([it for it in self._scenario.positions if it.lots > 0]) for _ in "12"
        )
        if (other.party, other.symbol) not in self._rows(
            f"SELECT party, symbol {_OBLIGATIONS} AND side = 'buyer'"
        ):
            return
        reference, cents = f"W{len(world.facts.wires)}", other.quantity * self._scenario.prices[other.symbol]
        if payer.party != other.party and payer.habit != "absent" and "positions" in self.noticed:
            world.facts.wires[reference] = payer.party, payer.symbol, "in", cents
        else:
            reference = "NEVER"
        world.facts.misbooked.add(reference)
        world.facts.misled.add(other.party)
        row = PaymentRow(1, reference, other.party, other.symbol, MONTH, "in", Decimal(cents).scaleb(-2))

        def book():
            with world.maker.write() as ledger:
                import_payments(world.maker, ledger, file_of(row))

        world.insist(f"import payments {reference} for {other.party}", book)

    def notice(self, *mistakes):
        self.noticed.update(mistakes)
        for _ in range(10):  # a run that would have opened it may have died
            if self._scenario.wrong_lots and self._rows(
                "SELECT 1 FROM expiry WHERE state = 'waiting' AND month = '2026-01'"
            ):
                self._world.run()
        self.put_right()

    def put_right(self):
        """Whatever has been noticed and is still wrong, as it is again after a restore."""
        scenario = self._scenario
        for symbol, cents in self._rows("SELECT symbol, price_cents FROM expiry WHERE state <> 'waiting'"):
            if "price" in self.noticed and cents != scenario.prices[symbol]:
                self._ask("price", mistakes.price, symbol=symbol, month=MONTH, cents=scenario.prices[symbol])
        if "positions" in self.noticed:
            for wrong, right in scenario.misspelt.items():
                if self._rows(f"SELECT 1 FROM account WHERE party = '{wrong}'"):
                    self._ask("party", mistakes.party, old=wrong, new=right)
            self._put_positions_right()
        for reference, party in (
            self._rows(_BOOKED) if "payment" in self.noticed and not scenario.bank else ()
        ):
            real = self._world.facts.wires.get(reference)
            if not real or real[0] != party:
                to = {"party": real[0], "symbol": real[1]} if real else {}
                self._ask("payment", mistakes.payment, reference=reference, only="", to=to)

    def collect_debts(self):
        """A buyer pays for what it has, and a willing one for all of its restated invoice."""
        self._world.operators.import_statement()
        owed = (
            "CASE role WHEN 'client' THEN quantity ELSE delivered END"
            if self._scenario.willing
            else "delivered"
        )
        query = (
            f"SELECT party, symbol, {owed} * price_cents - paid_cents {_OBLIGATIONS} AND side = 'buyer' "
            "AND role <> 'own' ORDER BY 1, 2"
        )
        for party, symbol, cents in self._rows(query):
            if cents > 0:
                self._world.operators.receive(party, symbol, cents)

    def _put_positions_right(self):
        signed = "CASE side WHEN 'buyer' THEN lots ELSE -lots END"
        told, right = (
            set(self._rows(f"SELECT party, symbol, {signed} {_OBLIGATIONS}")),
            self._scenario.positions,
        )
        wrong = {symbol for _, symbol, _ in told ^ {(it.party, it.symbol, it.lots) for it in right}}
        if told and wrong and self._scenario.wrong_lots:
            rows = [
                PositionRow(1, it.party, it.symbol, MONTH, it.lots, None, None)
                for it in right
                if it.symbol in wrong and it.party != UPSTREAM
            ]
            self._ask("positions", ask_to_correct, parsed=replace(file_of(*rows), digest="right"))

    def _ask(self, kind, ask, **details):
        world = self._world
        world.tally[f"corrections: {kind}"] += 1
        world.insist(
            f"correct {kind} {details}",
            effects.ask_showing_effects,
            world.maker,
            partial(ask, **details, reason="a slip"),
        )
        careless, world.keyer.careless = world.keyer.careless, False
        world.follower.confirm()
        world.keyer.careless = careless
