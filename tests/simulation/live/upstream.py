"""The clearing house or broker, which performs only once the desk has, and the desk's side of that."""

from collections import Counter

from delivery.blocks import Pool, total
from tests.simulation.people import block_of
from tests.simulation.scenario import DOOMED, HOUSE, UPSTREAM
from tests.simulation.simulator import COLLECTION, CUT_OFF

_OWED = (
    "SELECT symbol, obligation.quantity * price_cents - paid_cents FROM obligation "
    "JOIN expiry ON expiry.id = expiry_id WHERE role = 'upstream' AND side = 'seller' AND lots > 0 "
    "AND expiry.state IN ({}) AND month = '2026-01' ORDER BY 1"
)


class Upstream:
    def __init__(self, world):
        self._world, self._rows = world, world.premises.rows
        self._selling = [it for it in world.scenario.positions if it.party == UPSTREAM and it.lots < 0]

    def be_paid(self):
        for symbol, cents in self._rows(_OWED.format("'open'")):
            if cents > 0:
                self._world.operators.pay_out(UPSTREAM, symbol, cents)

    def deliver(self):
        """From what it holds, in any pieces, and now and then something ineligible as well."""
        # It sends what it is paid for, even if the desk has filled that contract with another's units.
        world, unpaid = self._world, dict(self._rows(_OWED.format("'open', 'closed'")))
        for position in self._selling if COLLECTION <= world.now < CUT_OFF else ():
            if unpaid.get(position.symbol, 1) > 0 or position.habit == "absent":
                continue
            if world.keyer.slips("ineligible") and not self._gone(position.decoy.kind):
                self._send(position.decoy.kind.registry, [block_of(position.decoy)])
            kinds = dict.fromkeys(units.kind for units in position.stock)
            wanted = position.quantity - sum(map(self._gone, kinds))
            for registry in sorted({kind.registry for kind in kinds}):
                picked = []
                for block in self._free(position, registry):
                    if total(picked) < wanted:
                        picked.append(block.split(wanted - total(picked))[0])
                wanted -= total(picked)
                self._send(registry, picked)

    def _free(self, position, registry):
        admin = self._world.admins[registry]
        held = Pool(block for account, block in admin.holdings() if account == UPSTREAM)
        for record in admin.transfers():
            if (record.sender, record.status) == (UPSTREAM, "pending"):
                held.take_all(record.blocks)
        spoilt = DOOMED if self._world.facts.doomed_since else ""
        stock = (
            it for it in position.stock if it.kind.registry == registry and it.kind.issuance_id != spoilt
        )
        return held.take_all(map(block_of, stock)).found

    def _gone(self, kind):
        net = Counter()
        for move in self._world.auditor.moves():
            net[move.sender] += move.units[kind.series] * (move.status in ("pending", "recorded"))
            net[move.receiver] -= move.units[kind.series] * (move.status == "recorded")
        return net[UPSTREAM]

    def _send(self, registry, blocks):
        if blocks:
            first, rest = blocks[0].split(self._world.dice.choice([7, blocks[0].quantity]))
            pieces = [[first], [*filter(None, [rest]), *blocks[1:]]]
            for piece in pieces if self._world.dice.random() < 0.5 else [blocks]:
                self._world.parties.send(registry, UPSTREAM, HOUSE, piece)
