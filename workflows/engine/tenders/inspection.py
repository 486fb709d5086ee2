"""The checks on one tender. Every objection is found, so that a seller can mend them all at once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import NamedTuple

from delivery.blocks import Block, Pool, total
from delivery.month import Month
from registries.profiles import profile
from workflows.engine.book import Book
from workflows.engine.book.parties import did_you_mean
from workflows.engine.book.standing import Standing
from workflows.engine.expiries.opening import Opening
from workflows.engine.tenders.availability import Availability
from workflows.engine.tenders.locating import Locator
from workflows.engine.tenders.owners import RESTATING
from workflows.store.imported_tables import RegistryAccount
from workflows.store.tables import Holder, Obligation
from workflows.words import count, registry_called, some, when


class OfferedBlock(NamedTuple):
    account: str | None
    block: Block


class Offer(NamedTuple):
    party: str
    symbol: str
    month: Month
    lines: Sequence[OfferedBlock]
    cover: bool = False  # they are the desk's own units, in that party's place
    made_at: datetime | None = None  # if that was not just now
    broker: str = ""  # a firm's; it need not say if it is short at only one


@dataclass
class Inspection:
    """The blocks are as the registry describes them, whatever the seller's file claimed."""

    blocks: list[Block] = field(default_factory=list)
    accounts: dict[str, str] = field(default_factory=dict)  # the first in each registry
    sources: list[str] = field(default_factory=list)  # each block's account, if it has one
    objections: list[list[str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_spread: bool = False  # `accounts` alone does not say where every block is

    def add(self, blocks: Sequence[Block], registry: str = "", account: str = "") -> None:
        self.blocks += blocks
        self.sources += [account] * len(blocks)
        if registry and account and self.accounts.setdefault(registry, account) != account:
            self.is_spread = True

    def object(self, code: str, sentence: str) -> None:
        if [code, sentence] not in self.objections[-20:]:
            self.objections.append([code, sentence])


def obligations_meant(book: Book, offer: Offer) -> list[Obligation]:
    """There are several only if a firm that is short at several brokers names none."""
    if offer.broker or not book.desk.settings.is_firm:
        row = book.holders.get(Holder(offer.party, offer.broker))
        return [row] if row else []
    theirs = [row for row in book.obligations.values() if row.party == offer.party]
    return [row for row in theirs if row.net_lots < 0] or theirs[:1]


def obligation_meant(book: Book, offer: Offer) -> Obligation | None:
    meant = obligations_meant(book, offer)
    return meant[0] if len(meant) == 1 else None


def lacking_position(book: Book | None, offer: Offer) -> str:
    """Why this party cannot tender into this expiry at all, or nothing."""
    name = f"{offer.symbol} {offer.month}"
    if book is None:
        return f"This desk has no positions in {name}."
    if book.expiry.state == "waiting":
        return f"{name} has not opened: a run opens it from {when(book.terms.timetable.positions_final)}."
    meant = obligations_meant(book, offer)
    if len(meant) > 1:
        brokers = " and at ".join(row.broker for row in meant)
        return f"{offer.party} is short {name} at {brokers}. Say which in a broker column."
    if not meant or meant[0].net_lots >= 0:
        slip = "" if offer.party in book.parties else did_you_mean(offer.party, book.parties)
        return f"{offer.party} is not a seller in {book.name_at(offer.broker)}.{slip}"
    if book.expiry.fallback and book.expiry.state != "fallback_proposed":
        return f"{name} ends in a fallback, not in delivery."
    if book.expiry.state == "open" and book.ledger.now >= book.terms.timetable.cut_off:
        return f"The cut-off for {name} passed at {when(book.terms.timetable.cut_off)}."
    if book.expiry.state in ("closing", "closed"):
        return f"Delivery of {name} has ended."
    return ""


def preview(book: Book, offer: Offer) -> Inspection:
    """Inspect an offer for an expiry that has not opened.

    Positions and holdings can still change, so the result has only warnings.
    """
    result = Inspection()
    for account, block in offer.lines:
        result.add([block], book.terms.contract.homes.get(block.kind.program, ""), account or "")
    opens = when(book.terms.timetable.positions_final)
    result.warnings.append(f"{book.expiry.name} opens from {opens}. This tender is kept, and checked then.")
    short = (holder for holder, lots in Opening(book).net_lots().items() if lots < 0)
    sellers = [party for party, broker in short if offer.broker in ("", broker)]
    if offer.party not in sellers:
        result.warnings.append(f"{offer.party} is not a seller so far.{did_you_mean(offer.party, sellers)}")
    if not book.terms.contract.needs_vintage and (objection := book.terms.objection(result.blocks)):
        result.warnings.append(f"As things stand it will be refused. {objection}")
    return result


def inspect(book: Book, standing: Standing, offer: Offer, availability: Availability) -> Inspection:
    """Check an offer and, if it passes, mark its units as spoken for."""
    result, terms = Inspection(), book.terms
    holder = book.desk.house if offer.cover else offer.party
    kept = cache(lambda account: Pool(availability.kept(account)))
    taken: list[tuple[Pool, Block]] = []
    clashing: list[tuple[RegistryAccount, Block]] = []
    for account, offered in _located(book, holder, offer.lines, availability, result):
        if account is None:
            result.add([offered])
            continue
        place, keeping = (account.registry_name, account.account), kept(account)
        spare = Pool(availability.spare(account)) if keeping and not offered.serial_start else None
        available, missing = list[Block](), [offered]
        for pool in availability.pools(account):
            here, missing = pool.take_all(missing)
            available += here
            taken += [(pool, block) for block in here]
        if reserved := total(
            keeping.take_all(spare.take_all(available).missing if spare is not None else available).found
        ):
            why = (
                "keeps back or has committed elsewhere"
                if availability.has_commitments(account)
                else "keeps back"
            )
            result.warnings.append(f"{reserved:,} of {offered.kind} are among those that {holder} {why}.")
        if not account.operated and offered.serial_start is None:
            result.add(
                available + missing, *place
            )  # its holdings are unseen, and bare quantities cannot overlap
            continue
        promised, missing = availability.spoken_for(account).take_all(missing)
        clashing += [(account, block) for block in promised]
        result.add(available + promised + missing, *place)
        for block in promised:
            result.object(
                "already_tendered", f"{block} in {account.account} is in another live tender or transfer."
            )
        for block in missing:
            if owners := [
                party for party, its in availability.others(account).items() if Pool(its).take(block).found
            ]:
                result.object(
                    "not_held", f"{block} in {account.account} belong to {some(owners)}. {RESTATING}"
                )
            elif account.operated:
                result.object("not_held", _not_held(book, account, block, availability))
    for kind in dict.fromkeys(block.kind for block in result.blocks):
        verdict = terms.judge(kind)
        if not verdict.eligible:
            result.object(verdict.reason or "", verdict.sentence)
        notes = [verdict.warning, *verdict.assumed]
        result.warnings += [note for note in notes if note and note not in result.warnings]
    by_account: dict[RegistryAccount, list[Block]] = defaultdict(list)
    for block, source in zip(result.blocks, result.sources, strict=True):
        if source and (account := book.accounts.named(holder, terms.registry_of(block), source)):
            by_account[account].append(block)
    for account, blocks in by_account.items():
        result.warnings += registry_obstacles(book, account, blocks)
        if doubted := availability.said_to_be_missing(account, blocks):
            result.warnings.append(
                f"An open break says that {account.account} does not hold {some(doubted)}. "
                f"Check its holdings in {registry_called(account.registry_name)} before this is approved."
            )
    _check_quantity(book, standing, result)
    if offer.cover:
        _check_cover(book, standing, result)
    elif (offer.made_at or book.ledger.now) > (due := book.deadlines(standing.obligation.role).tenders_due):
        result.warnings.append(f"Late: tenders were due {when(due)}.")

    for account, block in clashing:
        availability.spoken_for(account).add(block)
    if result.objections:
        for pool, block in taken:
            pool.add(block)
    else:
        for account, blocks in by_account.items():
            for block in blocks:
                availability.spoken_for(account).add(block)
    return result


def registry_obstacles(book: Book, sender: RegistryAccount, blocks: Sequence[Block]) -> list[str]:
    """What a registry's published rules will have against collecting these particular blocks."""
    rules = profile(sender.registry_name)
    at = max(book.ledger.now, book.terms.timetable.collection_opens)
    house = book.accounts[book.desk.house, sender.registry_name]
    return [] if rules.closure(at) else rules.obstacles(sender.account, house.account, blocks, at)


def _located(
    book: Book, party: str, lines: Sequence[OfferedBlock], availability: Availability, result: Inspection
) -> Iterator[tuple[RegistryAccount | None, Block]]:
    """Each line with the account that it is in, or in parts if it is in several."""
    locator = Locator(availability)
    for line in lines:
        if not (accounts := _accounts(book, party, line, result)):
            yield None, line.block
            continue
        placed, missing = locator.locate(line.block, accounts)
        yield from placed
        if missing and len(accounts) > 1 and not all(map(availability.is_known, accounts)):
            unseen = some(account.account for account in accounts if not availability.is_known(account))
            text = f"The desk cannot see the holdings of {unseen}. Say which account has {some(missing)}."
            result.object("not_held", text)
            yield from ((None, block) for block in missing)
        else:
            yield from ((accounts[0], block) for block in missing)


def _accounts(book: Book, party: str, line: OfferedBlock, result: Inspection) -> list[RegistryAccount]:
    """The party's accounts that the line could be in."""
    if line.block.kind.program not in book.terms.contract.programs:
        return []  # eligibility objects to it
    registry = book.terms.registry_of(line.block)
    for holder in (party, book.desk.house):
        if (holder, registry) not in book.accounts:
            result.object("not_held", f"{holder} has no {registry_called(registry)} account on this desk.")
            return []
    every = book.accounts.of(party, registry)
    named = [account for account in every if line.account in (None, "", account.account)]
    if not named:
        numbers = some(account.account for account in every)
        theirs = f"account is {numbers}" if len(every) == 1 else f"accounts are {numbers}"
        result.object("not_held", f"{party}'s {registry_called(registry)} {theirs}, not {line.account}.")
    elif not any(account.tenders for account in named):
        result.object(
            "not_held", f"{party} allows no tender from {some(account.account for account in named)}."
        )
    return [account for account in named if account.tenders]


def _not_held(book: Book, account: RegistryAccount, block: Block, availability: Availability) -> str:
    if availability.is_known(account):
        return f"{registry_called(account.registry_name)} does not show {block} in {account.account}."
    if book.desk.registries.is_manual(account.registry_name):
        return (
            f"No holdings of {account.account} are known: "
            f"import its holdings from {registry_called(account.registry_name)}."
        )
    return f"{registry_called(account.registry_name)} does not know the account {account.account}."


def _check_cover(book: Book, standing: Standing, result: Inspection) -> None:
    party = standing.obligation.party
    if standing.obligation.role != "client":
        result.object("no_position", f"{party} is no client, so nothing is tendered in its place.")
    elif total(result.blocks) % book.expiry.lot_size:
        result.object("quantity", f"Cover is in whole lots of {book.expiry.lot_size:,}.")
    result.warnings.append(f"These are the desk's own units. {party} is not paid for them.")


def _check_quantity(book: Book, standing: Standing, result: Inspection) -> None:
    lot, owed, quantity = book.expiry.lot_size, standing.outstanding, total(result.blocks)
    by_program: Counter[str] = Counter()
    for block in result.blocks:
        by_program[block.kind.program] += block.quantity
    for program, units in by_program.items():
        # A part lot may only make one good: units that a seller sends itself can come in any pieces.
        if units % lot not in (0, owed % lot if len(by_program) == 1 else 0):
            result.object("quantity", f"{units:,} {program} is not a whole number of lots of {lot:,}.")
    if quantity > owed:
        party = standing.obligation.party
        result.object(
            "quantity",
            f"{quantity:,} is more than the {owed:,} ({count(owed // lot, 'lot')}) that {party} still owes.",
        )
