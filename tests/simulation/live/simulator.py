"""The same week on a live desk. It ends with people who take care, and do only what `status` says."""

from datetime import timedelta
from functools import partial

from tests.simulation.auditor import Violation
from tests.simulation.live.auditor import LiveAuditor
from tests.simulation.live.bank import BankOperators
from tests.simulation.live.corrector import Corrector
from tests.simulation.live.follower import Follower
from tests.simulation.live.keyer import Keyer
from tests.simulation.live.upstream import Upstream
from tests.simulation.people import file_of
from tests.simulation.scenario import CONTRACTS, FIRM, UPSTREAM
from tests.simulation.simulator import COLLECTION, DELIVERY, MOST_ROUNDS, NOTICE, Simulation
from workflows.controls.audit import verify
from workflows.imports.accounts import import_accounts
from workflows.intake.desk_files import AccountRow


class LiveSimulation(Simulation):
    auditor_kind, most_rounds = LiveAuditor, 3 * MOST_ROUNDS
    _changed = None  # the buyer that has a new account

    def __init__(self, premises, scenario, crash_at=None):
        super().__init__(premises, scenario, crash_at)
        self.keyer = Keyer(self)
        self.follower = Follower(self, self.keyer)
        self.corrector, self.upstream = Corrector(self), Upstream(self)
        self.operators.approve = self.follower.confirm
        if scenario.wrong_prices:  # a buyer may have its units for the wrong money
            self.facts.misled.update(it.party for it in scenario.positions if it.lots > 0)
        for registry in self.admins:
            self.keyer.import_holdings(registry)

    def _hire(self):
        return BankOperators(self) if self.scenario.bank else super()._hire()

    def insist(self, what, command, *arguments):
        """A person who sees a command die types it again."""
        while True:
            crashes = self.tally["crashes"]
            result = self.do(what, command, *arguments)
            if crashes == self.tally["crashes"]:
                return result

    def _agenda(self):
        agenda = super()._agenda()
        calm = agenda[-1][0]
        early = NOTICE + timedelta(hours=self.dice.choice([0, 1, 3]), seconds=1)
        found = {"positions": early if self.scenario.found_early else self._between(NOTICE, calm)}
        found |= {mistake: self._between(NOTICE, calm) for mistake in ("price", "payment")}
        return [*((when, partial(self.corrector.notice, it)) for it, when in found.items()), *agenda]

    def pay(self, buyer):
        """What the desk has invoiced, by its price."""
        if buyer.party in (UPSTREAM, FIRM):  # one pays once it has its units, and the other pays upstream
            self.upstream.be_paid()
            return
        wrong = self.scenario.wrong_prices.get(buyer.symbol)
        if wrong and "price" not in self.corrector.noticed and buyer.habit == "prompt":
            self.operators.receive(buyer.party, buyer.symbol, buyer.quantity * wrong)
        else:
            super().pay(buyer)

    def _re_enter(self):
        self.corrector.put_right()
        super()._re_enter()
        if self._changed:
            self._change_account(self._changed)
            self.follower.confirm()

    def _mishap(self, name, calm):
        when = self._between(self.dice.choice([COLLECTION, DELIVERY]), calm)
        symbol = self.dice.choice(list(self.scenario.prices))
        buyers = [it for it in self.scenario.positions if it.lots > 0 and it.party != FIRM]
        match name:
            case "account_change" | "misbooking" if not buyers:
                return []
            case "account_change":
                buyer = self.dice.choice(buyers)
                return [(when, partial(self._change_account, buyer)), (when, self._round)]
            case "misbooking":
                return [(when, self.corrector.misbook), (when, self._round)]
            case "holdings":
                return [(when, partial(self.keyer.import_holdings, CONTRACTS[symbol].registries[0]))]
            case "roll":
                early = self.dice.choice([COLLECTION.replace(hour=1), when])
                return [(early, partial(self.operators.order_fallback, symbol, "roll"))]
        return super()._mishap(name, calm)

    def _change_account(self, buyer):
        registry, account = CONTRACTS[buyer.symbol].registries[0], f"{buyer.party}~2"
        self.admins[registry].open_accounts([account])
        self.tally["account changes"] += 1
        self._changed = buyer

        def change():
            with self.maker.write() as ledger:
                row = AccountRow(1, buyer.party, registry, account, None)
                import_accounts(self.maker, ledger, file_of(row), "its letter")

        self.insist(f"import accounts {account}", change)

    def restore(self):
        super().restore()
        self.keyer.done.clear()
        self.keyer.era += 1

    def _round(self):
        if not self.is_troubled:
            self.corrector.collect_debts()
        self._duties()
        if self.now >= COLLECTION:
            self.parties.send_what_is_awaited()
            self.upstream.deliver()
        if not self.is_troubled or self.dice.random() < 0.3:
            self.follower.follow()
        self.run()
        self.keyer.work()
        if not self.is_troubled:
            self.keyer.take_steps()
            return
        if self.dice.random() < 0.7:
            self.keyer.take_steps()
        for registry in self.admins:
            for _ in range(self.dice.randint(0, 2)):
                self.keyer.import_any(registry)
        if self.dice.random() < 0.7:
            self.follower.confirm()

    def _follow_up(self):
        self._round()

    def _return_strays(self):
        """`status` says when."""

    def finish(self):
        self.keyer.careless = self.is_troubled = False
        self.corrector.notice("price", "positions", "payment")
        super().finish()
        if left := [it for it in self.follower.needs() if "2027" not in it.subject]:
            raise Violation([("ending", f"{it.subject} still needs a person: {it.text}") for it in left])
        if breaks := verify(self.maker)["breaks"]:
            raise Violation([("intent", text) for text in breaks])

    def _progress(self):
        events = self.premises.rows(
            "SELECT count(*) FROM event WHERE (substr(subject, 1, 1) <> 'T' OR state <> 'refused') "
            "AND action NOT IN ('import_transactions', 'import_holdings', 'import_statement', 'short', "
            "'digest')"
        )
        return events, self.auditor.moves()

    def _is_over(self):
        if not super()._is_over():
            return False
        self.follower.catch_up()  # the day after, as the manual says
        return (
            super()._is_over()
            and not any(it.status == "pending" for it in self.auditor.moves())
            and not [it for it in self.follower.needs() if "2027" not in it.subject]
        )
