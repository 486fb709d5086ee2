"""Which of a party's accounts the units of a tender are in, where its file does not say."""

from collections.abc import Sequence

from delivery.blocks import Block, Pool
from workflows.engine.tenders.availability import Availability
from workflows.store.imported_tables import RegistryAccount


class Locator:
    """For one tender, so that it finds no unit twice."""

    def __init__(self, availability: Availability) -> None:
        self._availability = availability
        self._pools: dict[RegistryAccount, tuple[Pool, ...]] = {}

    def locate(
        self, block: Block, accounts: Sequence[RegistryAccount]
    ) -> tuple[list[tuple[RegistryAccount, Block]], list[Block]]:
        """The parts of the block that were found, each with its account, and the parts that were not found.

        With only one account, there is nothing to look for. Spare units in any account are found before kept
        ones, and those before any in another tender.
        """
        located: list[tuple[RegistryAccount, Block]] = []
        missing = [block]
        for pools in zip(*map(self._pools_of, accounts), strict=True) if len(accounts) > 1 else ():
            for account, pool in zip(accounts, pools, strict=True):
                here, missing = pool.take_all(missing)
                located += [(account, piece) for piece in here]
        return located, missing

    def _pools_of(self, account: RegistryAccount) -> tuple[Pool, ...]:
        if account not in self._pools:
            known = self._availability
            units = known.spare(account), known.kept(account), list(known.spoken_for(account))
            self._pools[account] = tuple(map(Pool, units))
        return self._pools[account]
