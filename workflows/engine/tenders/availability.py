"""What an account could still tender: what its registry says it holds, less what is spoken for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from sqlmodel import col, or_

from delivery.blocks import Block, Kind, Pool
from delivery.selection import select
from registries.adapter import Condition
from registries.profiles import profile
from workflows.desk import Desk
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.engine.book.holdings import exported_holdings
from workflows.machines import TRANSFER
from workflows.store.ledger import Ledger
from workflows.store.tables import Account, Kept, Movement, Tender, Transfer
from workflows.words import some

Place = tuple[str, str]  # registry and account


@dataclass
class Survey:
    """The registries' answers. They are asked outside the lock, so `seq` says how old they may be."""

    seq: int
    held: dict[Place, Sequence[Block]] = field(default_factory=dict)
    conditions: dict[str, Condition] = field(default_factory=dict)

    def ask(self, desk: Desk, registry: str, accounts: Iterable[Account]) -> None:
        if desk.registries.is_manual(registry):
            self.conditions[registry] = profile(registry).condition(desk.now())
            with desk.read() as ledger:
                self._read_exports(ledger, registry, accounts)
        else:
            adapter, names = desk.registries.adapter(registry), _operated(registry, accounts)
            self.conditions[registry] = adapter.condition()
            self.add(registry, adapter.holdings(names) if names else {})

    @classmethod
    def of_exports(cls, books: Books, accounts: Sequence[Account]) -> "Survey":
        """What can be known without a call to any registry."""
        survey = cls(books.ledger.seq)
        for registry in filter(books.desk.registries.is_manual, {row.registry_name for row in accounts}):
            survey._read_exports(books.ledger, registry, accounts)
        return survey

    def _read_exports(self, ledger: Ledger, registry: str, accounts: Iterable[Account]) -> None:
        exported = exported_holdings(ledger, registry, _operated(registry, accounts))
        self.add(registry, {name: list(each.brought_forward()) for name, each in exported.items()})

    def add(self, registry: str, holdings: Mapping[str, Sequence[Block]]) -> None:
        self.held.update({(registry, account): blocks for account, blocks in holdings.items()})


def _operated(registry: str, accounts: Iterable[Account]) -> list[str]:
    return sorted({row.account for row in accounts if row.registry_name == registry and row.operated})


def _answers(held: Kind, named: Kind) -> bool:
    return named.series in held.answers_to and named.generated in (None, held.generated)


def tendered_from(books: Iterable[Book]) -> list[Account]:
    return [
        book.accounts[book.owner(it).party, it.registry_name] for book in books for it in _to_collect(book)
    ]


def _to_collect(book: Book) -> list[Transfer]:
    return [each for each in book.transfers("planned") if each.leg == "collect" and each.tender_id]


def take_survey(desk: Desk, seq: int, accounts: Sequence[Account]) -> Survey:
    survey = Survey(seq)
    for registry in sorted({account.registry_name for account in accounts}):
        survey.ask(desk, registry, accounts)
    return survey


class Availability:
    def __init__(self, books: Books, survey: Survey) -> None:
        self._survey, desk, ledger = survey, books.desk, books.ledger
        self._free: dict[Place, Pool] = {}
        self._spoken_for: dict[Place, Pool] = defaultdict(Pool)
        self._arrived: dict[Place, list[Block]] = defaultdict(list)  # sent early, and set aside
        for tender in ledger.all(Tender, state="submitted"):
            contract = books[tender.expiry_id or 0].terms.contract
            for block in tender.blocks:
                registry = contract.registry_of(block.kind.program)
                self._spoken_for[registry, tender.accounts[registry]].add(block)
        # A transfer recorded since the survey began may still show in its sender's holdings.
        unfinished = or_(
            col(Transfer.state).in_(TRANSFER.unfinished), col(Transfer.recorded_seq) > survey.seq
        )
        for transfer in ledger.all(Transfer, unfinished):
            if transfer.state != "recorded" or not transfer.is_book_entry:
                self._speak_for((transfer.registry_name, transfer.sender), transfer.blocks)
        for movement in ledger.all(Movement, state="set_aside", incoming=True):
            self._arrived[movement.registry_name, movement.sender] += movement.unmatched
            self._speak_for((movement.registry_name, movement.receiver), movement.unmatched)
        for movement in (
            ledger.all(Movement, state="set_aside", incoming=False) if desk.settings.is_firm else ()
        ):
            self._arrived[movement.registry_name, movement.sender] += movement.unmatched
        self._reserved: dict[Place, list[Block]] = defaultdict(list)
        houses = {row.registry_name: row.account for row in ledger.all(Account, party=desk.house)}
        if any(place in survey.held for place in houses.items()):  # a party's own account is the house's
            for book in map(books.of, expiries_under_way(ledger)):
                for blocks in book.stock().values():
                    registry = book.terms.registry_of(blocks[0])
                    self._speak_for((registry, houses[registry]), blocks)

        if desk.settings.is_member:
            self._speak_for_omnibus_buyers(books)
        kept = {row.party: row.blocks for row in ledger.all(Kept)}
        self._kept: dict[Place, list[Block]] = defaultdict(list)
        for row in ledger.all(Account, party=kept):
            self._kept[row.registry_name, row.account] += kept[row.party]

    def kept(self, account: Account) -> list[Block]:
        """Its free units that are kept back. A bare quantity keeps the oldest, as compliance would."""
        if not (wanted := self._kept.get((account.registry_name, account.account))):
            return []
        left, found = Pool(self.free(account)), []
        for block in sorted(wanted, key=lambda it: (it.serial_start is None, it.kind.series[1] is None)):
            alike = (each for each in left if _answers(each.kind, block.kind))
            found += left.take_all([block] if block.serial_start else select(alike, block.quantity)).found
        return found

    def spare(self, account: Account) -> Pool:
        """What a proposal may take."""
        if not (kept := self.kept(account) + self._reserved[account.registry_name, account.account]):
            return self.free(account)
        left = Pool(self.free(account))
        left.take_all(kept)
        return left

    def reserve(self, account: Account, blocks: Iterable[Block]) -> None:
        """Keep these from any later proposal."""
        self._reserved[account.registry_name, account.account] += blocks

    def gone(self, books: Iterable[Book]) -> Iterator[tuple[Book, Tender, str]]:
        """Each confirmed tender, not yet on its way, whose units have left their account; and a sentence."""
        left = cache(lambda place: Pool([*self._survey.held[place], *self._arrived[place]]))
        for book in books:
            for transfer in _to_collect(book):
                place = transfer.registry_name, transfer.sender
                if place in self._survey.held and (missing := left(place).take_like(transfer.blocks).missing):
                    (tender,) = book.ledger.all(Tender, id=transfer.tender_id)
                    yield (
                        book,
                        tender,
                        f"{transfer.sender} no longer holds {some(missing)} of {tender.label}.",
                    )

    def _speak_for_omnibus_buyers(self, books: Books) -> None:
        """What one client has just bought is not there for another to sell."""
        for book in map(books.of, expiries_under_way(books.ledger)):
            holders = Counter((row.registry_name, row.account) for row in book.accounts.values())
            for transfer in book.transfers("recorded"):
                if (
                    transfer.leg == "deliver"
                    and holders[place := (transfer.registry_name, transfer.receiver)] > 1
                ):
                    self._speak_for(place, transfer.blocks)

    def is_known(self, account: Account) -> bool:
        return (account.registry_name, account.account) in self._survey.held

    def free(self, account: Account) -> Pool:
        place = account.registry_name, account.account
        if place not in self._free:
            pool = self._free[place] = Pool([*self._survey.held.get(place, ()), *self._arrived[place]])
            pool.take_all(self._spoken_for[place])
        return self._free[place]

    def spoken_for(self, account: Account) -> Pool:
        return self._spoken_for[account.registry_name, account.account]

    def _speak_for(self, place: Place, blocks: Iterable[Block]) -> None:
        for block in blocks:
            self._spoken_for[place].add(block)
