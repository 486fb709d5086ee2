"""What an account could still tender: what its registry says it holds, less what is spoken for.

In an omnibus account a party can tender its own units, and those that are anybody's, and no others.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product

from sqlmodel import col, or_

from delivery.blocks import Block, Pool, total
from registries.adapter import Condition
from registries.profiles import profile
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.book.breaks import missing_by_account
from workflows.engine.book.commitments import take_named
from workflows.engine.book.holdings import exported_holdings, offers_that_may_have_landed
from workflows.engine.book.omnibus import Place, omnibus_accounts
from workflows.engine.book.registry_accounts import load_accounts
from workflows.engine.tenders.claims import EarlyArrivals
from workflows.engine.tenders.owners import owned
from workflows.engine.tenders.reserves import reserves_by_place
from workflows.machines import TRANSFER
from workflows.store.imported_tables import Account, Ownership, RegistryAccount
from workflows.store.ledger import Ledger
from workflows.store.tables import Movement, Tender, Transfer
from workflows.words import some

_ANYBODY = ""  # in place of an owner


@dataclass
class Survey:
    """The registries' answers. They are asked outside the lock, so `seq` says how old they may be."""

    seq: int
    held: dict[Place, Sequence[Block]] = field(default_factory=dict)
    conditions: dict[str, Condition] = field(default_factory=dict)

    def ask(self, desk: Desk, registry: str, accounts: Iterable[RegistryAccount]) -> None:
        if desk.registries.is_manual(registry):
            self.conditions[registry] = profile(registry).condition(desk.now())
            with desk.read() as ledger:
                self._read_exports(ledger, registry, accounts)
        else:
            adapter = desk.registries.adapter(registry)
            names = _operated(registry, accounts)
            self.conditions[registry] = adapter.condition()
            self.add(registry, adapter.holdings(names) if names else {})

    @classmethod
    def of_exports(cls, books: Books, accounts: Sequence[RegistryAccount]) -> "Survey":
        """What can be known without a call to any registry."""
        survey = cls(books.ledger.seq)
        for registry in filter(books.desk.registries.is_manual, {row.registry_name for row in accounts}):
            survey._read_exports(books.ledger, registry, accounts)
        return survey

    def _read_exports(self, ledger: Ledger, registry: str, accounts: Iterable[RegistryAccount]) -> None:
        exported = exported_holdings(ledger, registry, _operated(registry, accounts))
        self.add(registry, {name: list(holdings.brought_forward()) for name, holdings in exported.items()})

    def add(self, registry: str, holdings: Mapping[str, Sequence[Block]]) -> None:
        self.held.update({(registry, account): blocks for account, blocks in holdings.items()})


def _operated(registry: str, accounts: Iterable[RegistryAccount]) -> list[str]:
    return sorted({row.account for row in accounts if row.registry_name == registry and row.operated})


def tendered_from(books: Iterable[Book]) -> list[RegistryAccount]:
    return [book.sending_account(transfer) for book in books for transfer in _to_collect(book)]


def _to_collect(book: Book) -> list[Transfer]:
    return [
        transfer for transfer in book.transfers("planned") if transfer.leg == "collect" and transfer.tender_id
    ]


def take_survey(desk: Desk, seq: int, accounts: Sequence[RegistryAccount]) -> Survey:
    survey = Survey(seq)
    for registry in sorted({account.registry_name for account in accounts}):
        survey.ask(desk, registry, accounts)
    return survey


class Availability:
    def __init__(self, books: Books, survey: Survey) -> None:
        self._survey, self._books = survey, books
        self._free: dict[Place, dict[str, Pool]] = {}  # by owner
        self._claims: dict[Place, dict[str, Pool]] = {}
        self._reserved: dict[tuple[Place, str], list[Block]] = defaultdict(list)  # by owner
        self._spoken_for: dict[Place, Pool] = defaultdict(Pool)
        self._missing: dict[str, dict[str, list[Block]]] = {}  # by registry, and then by account
        self._offered = self._speak_for_tenders()
        self._speak_for_transfers()
        self._speak_for_stock()
        self._early = EarlyArrivals(books.ledger)
        self._sent_ahead = self._speak_for_movements()
        self._accounts = load_accounts(books.ledger)
        self._reserves = reserves_by_place(books.ledger, self._accounts)

    def _speak_for_tenders(self) -> dict[Place, list[tuple[str, Block]]]:
        """Returns the blocks of the submitted tenders, each with the party whose units they are."""
        books, offered = self._books, defaultdict(list)
        for tender in books.ledger.all(Tender, state="submitted"):
            book = books[tender.expiry_id or 0]
            for block, source in zip(tender.blocks, book.sources_of(tender), strict=True):
                place = book.terms.registry_of(block), source
                self._speak_for(place, [block])
                offered[place].append((books.desk.house if tender.covers else tender.party, block))
        return offered

    def _speak_for_transfers(self) -> None:
        """A transfer recorded since the survey began may still show in its sender's holdings."""
        is_recent = col(Transfer.recorded_seq) > self._survey.seq
        is_unfinished = col(Transfer.state).in_(TRANSFER.unfinished)
        for transfer in self._books.ledger.all(Transfer, or_(is_unfinished, is_recent)):
            if transfer.state != "recorded" or not transfer.is_book_entry:
                self._speak_for((transfer.registry_name, transfer.sender), transfer.blocks)

    def _speak_for_stock(self) -> None:
        """Mark the house's stock as spoken for. This matters only where a party's account is the house's."""
        books = self._books
        houses = {row.registry_name: row.account for row in books.ledger.all(Account, party=books.desk.house)}
        if not any(place in self._survey.held for place in houses.items()):
            return
        for book in books.under_way():
            stock = book.to_go_back() if book.expiry.state == "closing" else book.stock()
            for blocks in stock.values():
                registry = book.terms.registry_of(blocks[0])
                self._speak_for((registry, houses[registry]), blocks)

    def _speak_for_movements(self) -> dict[Place, list[Block]]:
        """Returns the set-aside units that their sender can still tender, having sent them ahead."""
        books, sent_ahead = self._books, defaultdict[Place, list[Block]](list)
        for movement in books.ledger.all(Movement, state="set_aside"):
            if movement.incoming:
                self._speak_for((movement.registry_name, movement.receiver), movement.unmatched)
            if movement.incoming or books.desk.settings.is_firm:
                sent_ahead[movement.registry_name, movement.sender] += movement.unmatched
        for offer in offers_that_may_have_landed(books.ledger):
            self._speak_for((offer.registry_name, offer.receiver), offer.unmatched)
        return sent_ahead

    def pools(self, account: RegistryAccount) -> list[Pool]:
        """The pools of free units that the account's party can tender: its own units, then anybody's.

        The caller may take units from these pools.
        """
        free = self._by_owner(_place(account))
        return [free[owner] for owner in (account.party, _ANYBODY) if owner in free]

    def kept(self, account: RegistryAccount) -> list[Block]:
        """The account's units that are kept back, or committed outside the exchange."""
        kept = self._kept(_place(account))
        return [*kept[account.party], *kept[_ANYBODY]]

    def has_commitments(self, account: RegistryAccount) -> bool:
        reserves = self._reserves.get(_place(account), ())
        return any(reserve.is_committed and reserve.party == account.party for reserve in reserves)

    def spare(self, account: RegistryAccount) -> list[Block]:
        """The account's units that are not kept back."""
        return [*self.own(account), *self.anybodys(account)]

    def own(self, account: RegistryAccount) -> list[Block]:
        """The units in this account that a proposal may take, and that only the account's party owns."""
        return self._spare(_place(account), account.party)

    def anybodys(self, account: RegistryAccount) -> list[Block]:
        """The units in this account that a proposal may take, and that nobody is known to own."""
        return self._spare(_place(account), _ANYBODY)

    def is_stated(self, account: RegistryAccount) -> bool:
        """Whether operators have said what the account's party owns in this shared account.

        A proposal then takes no other units.
        """
        place = _place(account)
        return place in self._omnibus and (*place, account.party) in self._stated

    def others(self, account: RegistryAccount) -> dict[str, Pool]:
        """What other parties own in the same account. To read only."""
        return {party: pool for party, pool in self._owned(_place(account)).items() if party != account.party}

    def reserve(self, account: RegistryAccount, blocks: Iterable[Block]) -> None:
        """Keep these blocks from any later proposal."""
        own, anybodys = Pool(self.own(account)).take_all(blocks)
        self._reserved[_place(account), account.party] += own
        self._reserved[_place(account), _ANYBODY] += anybodys

    def gone(self, books: Iterable[Book]) -> Iterator[tuple[Book, Tender, str]]:
        """The confirmed tenders that are not yet on their way, and whose units have left their account.

        Each tender comes with its book, and with a sentence that tells the operator so.
        """
        left = cache(lambda place: Pool([*self._survey.held[place], *self._sent_ahead[place]]))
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

    def said_to_be_missing(self, account: RegistryAccount, taken: Iterable[Block]) -> list[Block]:
        """The part of the units just taken from `pools` that an open break says the account does not hold.

        Units with no serial numbers are alike, so they count as missing only if too few are left over.
        """
        registry = account.registry_name
        if registry not in self._missing:
            self._missing[registry] = missing_by_account(self._books.ledger, registry)
        if not (missing := self._missing[registry].get(account.account)):
            return []
        left_over = Pool(block for pool in self.pools(account) for block in pool)
        return Pool(taken).take_all(left_over.take_all(missing).missing).found

    def is_known(self, account: RegistryAccount) -> bool:
        return (account.registry_name, account.account) in self._survey.held

    def spoken_for(self, account: RegistryAccount) -> Pool:
        return self._spoken_for[account.registry_name, account.account]

    def _speak_for(self, place: Place, blocks: Iterable[Block]) -> None:
        for block in blocks:
            self._spoken_for[place].add(block)

    def _spare(self, place: Place, owner: str) -> list[Block]:
        if (free := self._by_owner(place).get(owner)) is None:
            return []
        if not (withheld := self._kept(place)[owner] + self._reserved[place, owner]):
            return list(free)
        left = Pool(free)
        left.take_all(withheld)
        return list(left)

    def _kept(self, place: Place) -> dict[str, list[Block]]:
        """The units that are kept back in this account, by owner.

        A party keeps its own units first, in whichever of its accounts they are.
        """
        kept: dict[str, list[Block]] = defaultdict(list)
        if not (reserves := self._reserves.get(place)):
            return kept
        left = cache(lambda place, owner: Pool(self._by_owner(place).get(owner, ())))
        for reserve in reserves:
            wanted = reserve.block
            for owner, reserved_place in product((reserve.party, _ANYBODY), reserve.places):
                taken = take_named(left(reserved_place, owner), wanted)
                if reserved_place == place:
                    kept[owner] += taken
                if wanted.serial_start is None:
                    wanted = Block(wanted.kind, wanted.quantity - total(taken))
        return kept

    def _by_owner(self, place: Place) -> dict[str, Pool]:
        if place not in self._free:
            rest = Pool([*self._survey.held.get(place, ()), *self._sent_ahead[place]])
            rest.take_all(self._spoken_for[place])
            free, gone = {_ANYBODY: rest}, list[Block]()
            for party, claim in self._owned(place).items():
                gone += rest.take_like(claim).missing
                free[party] = Pool(claim)
            rest.take_like(self._of_unknown_sender(place))
            # Owned units that have left the account could be any owner's, so each owner has that many fewer.
            for party in free.keys() - {_ANYBODY}:
                free[party].take_all(gone)
            self._free[place] = {party: rest} if (party := self._one_of_several_of(place)) else free
        return self._free[place]

    def _one_of_several_of(self, place: Place) -> str:
        """The party that alone has this account and has other accounts too, or "" if there is none.

        All the units in the account are that party's own.
        """
        holders = self._accounts.holders(*place)
        if holders and len(self._accounts.of(holders[0], place[0])) > 1 and place not in self._omnibus:
            return holders[0]
        return ""

    def _of_unknown_sender(self, place: Place) -> list[Block]:
        """Units that left a shared account early are one client's, so they are not anybody's to tender."""
        sent = [
            movement
            for movement in self._early.movements
            if (movement.registry_name, movement.sender) == place
        ]
        books = [book for book in self._books.under_way() if book.expiry.state == "open"] if sent else []
        return [
            block
            for movement in sent
            if any(self._early.needs_an_owner(book, movement) for book in books)
            for block in movement.unmatched
        ]

    def _owned(self, place: Place) -> dict[str, Pool]:
        if place not in self._claims:
            claims = owned(self._books, *place) if place in self._omnibus else {}
            for party, block in self._offered[place] if claims else ():
                claims.get(party, Pool()).take_like([block])
            self._claims[place] = claims
        return self._claims[place]

    @cached_property
    def _stated(self) -> set[tuple[str, ...]]:
        return set(map(tuple, self._books.ledger.cells(Ownership, "registry_name", "account", "party")))

    @cached_property
    def _omnibus(self) -> dict[Place, set[str]]:
        return omnibus_accounts(self._books.ledger)


def _place(account: RegistryAccount) -> Place:
    return account.registry_name, account.account
