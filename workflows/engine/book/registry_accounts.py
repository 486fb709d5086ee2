"""Parties' registry accounts. In each registry a party has one that receives, and may have further ones."""

from collections.abc import Iterable

from workflows.store.imported_tables import Account, RegistryAccount
from workflows.store.ledger import Ledger


class Accounts(dict[tuple[str, str], RegistryAccount]):
    """The receiving accounts, by party and registry. To read only."""

    def __init__(self) -> None:
        self._further: dict[tuple[str, str], list[RegistryAccount]] = {}
        self._holders: dict[tuple[str, str], list[str]] = {}

    def add(self, receiving: RegistryAccount, further: Iterable[RegistryAccount]) -> None:
        key = receiving.party, receiving.registry_name
        self[key], self._further[key] = receiving, list(further)
        for account in self.of(*key):
            self._holders.setdefault((account.registry_name, account.account), []).append(account.party)

    def of(self, party: str, registry: str) -> list[RegistryAccount]:
        """All of a party's accounts in a registry, with the receiving account first."""
        key = party, registry
        return [self[key], *self._further[key]] if key in self else []

    def to_tender_from(self, party: str, registry: str) -> list[RegistryAccount]:
        return [account for account in self.of(party, registry) if account.tenders]

    def holders(self, registry: str, account: str) -> list[str]:
        """The parties that have this account. An omnibus account has several."""
        return self._holders.get((registry, account), [])

    def named(self, party: str, registry: str, account: str) -> RegistryAccount | None:
        return next((listed for listed in self.of(party, registry) if listed.account == account), None)

    def shortcuts(self, firm: str, brokers: Iterable[str], registry: str) -> set[tuple[str, str]]:
        """The routes from a firm's further accounts straight to a broker, as sender and receiver.

        No sheet names such a route, but a clerk may key it.
        """
        receivers = [account.account for broker in brokers for account in self.of(broker, registry)]
        return {
            (sender.account, receiver) for sender in self.of(firm, registry)[1:] for receiver in receivers
        }

    def every(self) -> list[RegistryAccount]:
        return [account for key in self for account in self.of(*key)]


def load_accounts(ledger: Ledger, registries: Iterable[str] | None = None) -> Accounts:
    """Every party's accounts in the given registries, or in all registries."""
    accounts = Accounts()
    wanted = {} if registries is None else {"registry_name": registries}
    for *cells, further in ledger.cells(Account, *RegistryAccount._fields, "further", **wanted):
        receiving = RegistryAccount(*cells)
        accounts.add(receiving, (RegistryAccount(*cells[:2], *more_cells) for more_cells in further))
    return accounts
