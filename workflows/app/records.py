"""What the pages show of one expiry, party or obligation, and the search that finds them."""

from collections.abc import Sequence
from typing import NamedTuple

from delivery.errors import BadInput
from delivery.month import Month
from workflows.app.office import Office
from workflows.engine.book import Books
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.details import details_of, has_bank, masked
from workflows.reports import related
from workflows.reports import search as searching
from workflows.reports.dossiers import Dossier, dossiers
from workflows.reports.money_account import account_json
from workflows.reports.obligations import Brief, in_full, with_expiries
from workflows.reports.overview import Delivery, delivery_of
from workflows.reports.related import Related
from workflows.reports.status import Json
from workflows.store.imported_tables import Account, RegistryAccount
from workflows.store.tables import Expiry, Obligation

__all__ = ["Brief", "Json"]  # the pages may import these types only from the application


class Listed(NamedTuple):
    id: str
    symbol: str
    state: str


class ExpiryRecord(NamedTuple):
    delivery: Delivery
    related: Related


class PartyRecord(NamedTuple):
    name: str
    legal_name: str
    bank: str  # with only the account's last four characters
    accounts: list[RegistryAccount]
    account: Json | None  # of money. The desk itself has none.
    obligations: list[Json]  # the latest first
    related: Related


def months(office: Office) -> list[tuple[Month, list[Listed]]]:
    """Each delivery month with its expiries, the latest month first."""
    found: dict[Month, list[Listed]] = {}
    with office.desk.read() as ledger:
        for id_, symbol, month, state in ledger.cells(Expiry, "id", "symbol", "month", "state"):
            found.setdefault(month, []).append(Listed(f"{Expiry.prefix}{id_}", symbol, state))
    return sorted(found.items(), reverse=True)


def search(office: Office, typed: str) -> list[searching.Hit]:
    with office.desk.read() as ledger:
        return searching.find(Books(office.desk, ledger), typed)


def obligations(office: Office, briefs: Sequence[Brief]) -> list[Json]:
    with office.desk.read() as ledger:
        return in_full(office.desk, ledger, briefs)


def obligation(office: Office, label: str) -> tuple[Dossier, Related]:
    """A broker's side of a firm's deal is told from the firm's own."""
    with office.desk.read() as ledger:
        books = Books(office.desk, ledger)
        row = ledger.named(Obligation, label)
        if row.broker and row.role == "upstream":
            own = ledger.all(Obligation, expiry_id=row.expiry_id, broker=row.broker, role="own")
            row = next(iter(own), row)
        (dossier,) = dossiers(office.desk, ledger, [row.label])
        return dossier, related.to_obligation(books, row)


def expiry(office: Office, label: str) -> ExpiryRecord:
    with office.desk.read() as ledger:
        books = Books(office.desk, ledger)
        row = ledger.named(Expiry, label)
        return ExpiryRecord(delivery_of(books.of(row)), related.to_expiry(books, row))


def party(office: Office, name: str) -> PartyRecord:
    desk = office.desk
    with desk.read() as ledger:
        books = Books(desk, ledger)
        details = details_of(ledger, name)
        accounts = [account for row in ledger.all(Account, party=name) for account in row.every]
        whose = {"broker": name, "role": "own"} if name in desk.settings.brokers else {"party": name}
        rows = ledger.all(Obligation, **whose)[::-1]
        if not (rows or accounts or details or name in (desk.house, *desk.settings.upstreams)):
            raise BadInput(f"The desk has no party called {name}.")
        return PartyRecord(
            name,
            details.get("name", ""),
            masked(details) if has_bank(details) else "",
            accounts,
            None if name == desk.house else account_json(MoneyAccounts(books), name),
            with_expiries(desk, ledger, rows),
            related.to_party(books, name),
        )
