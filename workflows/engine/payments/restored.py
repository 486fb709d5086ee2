"""What a restore casts doubt on: a wire's export, and a reference's number."""

from collections import Counter, defaultdict

from delivery.month import Month
from workflows.engine.book import Books
from workflows.engine.transfers.holds.wires import Restores
from workflows.store.money_tables import Instruction


class RestoreDoubts(Restores):
    """Says whether a restore may have forgotten a wire's export, or given a reference to another party."""

    def __init__(self, books: Books) -> None:
        super().__init__(books)
        self._amounts: dict[Month, dict[tuple[str, int], set[str]]] = {}

    def has_outlived(self, wire: Instruction) -> bool:
        """Whether the wire came through a restore, which may have forgotten its export."""
        restores = self.touching(wire.party, wire.month)
        return bool(restores) and 0 < self._ledger.latest(wire.label, "create") < max(restores)

    def may_have_renumbered(self, party: str, month: Month, direction: str, cents: int) -> bool:
        """Whether a restore may have given the party's reference a number that was another party's.

        A reference numbers an obligation, and an obligation that a restore forgot is numbered afresh.
        So a reference is believed only with an amount that is that party's and no other's.
        """
        if not (restores := self.touching(party, month)):
            return False
        rows = [row for _, row in self.by_party(month)[party]]
        if all(self._ledger.latest(row.label, "create") < min(restores) for row in rows):
            return False
        if month not in self._amounts:
            self._amounts[month] = self._whose_amounts(month)
        return self._amounts[month].get((direction, cents)) != {party}

    def _whose_amounts(self, month: Month) -> dict[tuple[str, int], set[str]]:
        parties = defaultdict(set)
        for party, theirs in self.by_party(month).items():
            totals: Counter[str] = Counter()
            for _, row in theirs:
                totals["in" if row.side == "buyer" else "out"] += row.amount_cents
            for amount in totals.items():
                parties[amount].add(party)
        return parties
