"""Who was at fault for what is undelivered at the cut-off. The filings are silent, so this is assumed."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from delivery.blocks import Pool, total
from delivery.money import dollars
from registries.profiles import profile
from workflows.engine.book import Book
from workflows.engine.book.standing import Standing
from workflows.machines import TRANSFER
from workflows.store.money_tables import Party
from workflows.store.tables import Contact, Event, Expiry, Obligation, Transfer
from workflows.words import any_registry, registry_called, some

_NEITHER_SIDE = "house", "registry"
_UNSUPPLIED = {  # by whether the house was left holding lots
    False: "the units did not arrive",
    True: "some units did not arrive, and those that arrived last were not passed on before the cut-off",
}


class Fault(NamedTuple):
    side: str  # seller, buyer, house or registry
    who: str
    what: str


def assign_fault(book: Book, corrected: Sequence[Obligation] | None = None) -> None:
    """A party that did its part inherits the fault of those on the other side who did not.

    After a correction only those parties are judged afresh: refunds have since blurred what the others did.
    """
    for broker in book.brokers:
        _assign_at(book, broker, corrected)


def _assign_at(book: Book, broker: str, corrected: Sequence[Obligation] | None) -> None:
    standings = [standing for standing in book.standings().values() if standing.obligation.broker == broker]
    stuck: dict[int | None, list[Transfer]] = defaultdict(list)
    for transfer in book.transfers(*TRANSFER.unfinished):
        if transfer.leg != "return":
            stuck[transfer.obligation_id].append(transfer)
    afresh = {row.id for row in (book.obligations.values() if corrected is None else corrected)}
    own: dict[int, Fault | None] = {}
    for standing in standings:
        row = standing.obligation
        if row.id in afresh:
            own[row.id] = _own_fault(book, standing, stuck[row.id])
        else:
            own[row.id] = Fault(row.side, row.party, "") if row.fault == row.side else None
    left = any(total(blocks) >= book.expiry.lot_size for blocks in book.stock_at(broker).values())
    inherited = {}
    for side, other in (("seller", "buyer"), ("buyer", "seller")):
        faults = [f for s in standings if s.obligation.side == other and (f := own[s.obligation.id])]
        culprits = [fault for fault in faults if fault.side == other] or faults
        what = "the units were not taken, and go back" if side == "seller" else _UNSUPPLIED[left]
        unmoved = _ours(book, broker, "the units were not passed on in time")
        inherited[side] = (
            Fault(culprits[0].side, some(f.who for f in culprits), what) if culprits else unmoved
        )
    for standing in standings:
        obligation = standing.obligation
        stands = obligation.id not in afresh and obligation.fault in (obligation.side, *_NEITHER_SIDE)
        if not standing.is_complete and not stands:
            fault = own[obligation.id] or inherited[obligation.side]
            if book.desk.settings.is_firm:  # its two obligations are one deal
                fault = next(filter(None, own.values()), fault)
            if (
                (obligation.role, fault.side) == ("upstream", "seller")
                and obligation.side == "buyer"
                and not book.desk.settings.is_firm
            ):
                fault = _ours(book, broker, f"it did not deliver in place of {fault.who}")
            obligation.fault, obligation.note = fault.side, f"At fault: {fault.who}; {fault.what}."


def _own_fault(book: Book, standing: Standing, stuck: list[Transfer]) -> Fault | None:
    obligation, timetable = standing.obligation, book.terms.timetable
    party, broker, registries = obligation.party, obligation.broker, book.terms.contract.registries
    if standing.is_delivered:
        return None
    if not book.has_account(party):
        return Fault(obligation.side, party, f"it has no {any_registry(registries)} account")
    if obligation.role == "upstream":
        if obligation.side == "seller" and not standing.is_paid:
            return _ours(book, broker, f"it paid {party} {_paid(standing)}")
        if obligation.side == "seller" and not stuck:
            return Fault("seller", party, f"{standing.outstanding:,} eligible units did not come")
    elif obligation.side == "seller":
        if standing.outstanding > 0:
            return Fault("seller", party, f"{standing.outstanding:,} units were never validly tendered")
        if standing.offered:
            return _ours(book, broker, "a tender was not confirmed")
    elif not standing.is_paid and _has_paid_net(book, obligation):
        return _ours(book, broker, f"{party} paid net, and its own sale was not seen to be paid for in time")
    elif not standing.is_paid:
        return Fault("buyer", party, f"it paid {_paid(standing)}")
    elif obligation.paid_at and obligation.paid_at >= timetable.cut_off:
        return Fault("buyer", party, "its payment came after the cut-off")
    if stuck:
        return _transfer_fault(book, standing, stuck[0])
    supplied = (
        {transfer.registry_name for transfer in book.transfers("recorded")} if len(registries) > 1 else set()
    )
    if lacking := sorted(name for name in supplied if (party, name) not in book.accounts):
        return Fault("buyer", party, f"it has no {any_registry(lacking)} account")
    return None


def _has_paid_net(book: Book, buyer: Obligation) -> bool:
    """Whether a party that settles net has delivered enough, that month, to cover what it has not paid."""
    ledger = book.ledger
    party = ledger.get(Party, buyer.party)
    if not (party and party.settles_net):
        return False
    expiries = (id_ for (id_,) in ledger.cells(Expiry, "id", month=book.expiry.month))
    rows = ledger.all(Obligation, party=buyer.party, expiry_id=expiries)
    # A sale whose units have gone back, for want of a buyer, was delivered all the same.
    sales = (row for row in rows if row.side == "seller" and row.fault != "seller")
    sold = sum((row.amount_cents if row.fault else row.value_cents) - row.paid_cents for row in sales)
    return sold >= sum(row.amount_cents - row.paid_cents for row in rows if row.side == "buyer")


def _ours(book: Book, broker: str, what: str) -> Fault:
    """To a member or a firm, "the house" would mean the clearing house, so only the code says that."""
    if (own := book.own_at(broker)) and not own.is_cover:
        return Fault(own.side, own.party, what)
    return Fault("house", "this desk", what)


def _paid(standing: Standing) -> str:
    return f"{dollars(max(standing.paid_cents, 0))} of {dollars(standing.obligation.amount_cents)}"


def _transfer_fault(book: Book, standing: Standing, transfer: Transfer) -> Fault:
    party, broker = standing.obligation.holder
    side = standing.obligation.side
    registry = transfer.registry_name
    contact = book.ledger.get(Contact, registry)
    closed = profile(registry).obstacles(transfer.sender, transfer.receiver, transfer.blocks, book.ledger.now)
    if trouble := (contact and (contact.outage or contact.trouble)) or " ".join(closed):
        return Fault("registry", registry_called(registry), trouble.rstrip("."))
    if transfer.registry_status == "refused" and transfer.state == "refused":
        what = f"{registry_called(registry)} refused {transfer.label}: {transfer.reason.rstrip('.')}"
        return (
            _ours(book, broker, what)
            if standing.is_upstream and side == "buyer"
            else Fault(side, party, what)
        )
    if transfer.leg == "collect" and (back := _still_to_return(book, transfer)):
        return _ours(book, broker, f"it had not returned the units of {transfer.label}, by {back}")
    its_turn = transfer.leg == "collect" or transfer.registry_id or transfer.registry_status == "pending"
    theirs = book.sending_account(transfer) if transfer.leg == "collect" else book.accounts[party, registry]
    if its_turn and not theirs.operated and transfer.state in ("awaited", "pending", "refused"):
        return Fault(side, party, f"it did not complete {transfer.label} in {registry_called(registry)}")
    if (transfer.awaits, transfer.registry_status) == ("registry", "pending") or transfer.state in (
        "unknown",
        "in_doubt",
    ):
        return Fault("registry", registry_called(registry), f"it did not record {transfer.label} in time")
    return _ours(book, broker, f"{transfer.label} was not completed in time")


def _still_to_return(book: Book, collection: Transfer) -> str:
    """A seller cannot send what came early and is yet to go back to it."""
    ledger, registry, account = book.ledger, collection.registry_name, collection.sender
    returns = [
        transfer
        for transfer in ledger.all(
            Transfer, leg="return", state=TRANSFER.unfinished, registry_name=registry, receiver=account
        )
        if (transfer.state == "planned" or transfer.is_to_key)
        and any(
            event.at < book.terms.timetable.cut_off for event in ledger.all(Event, subject=transfer.label)
        )
    ]
    held = Pool(block for transfer in returns for block in transfer.blocks)
    for transfer in book.transfers(*TRANSFER.unfinished):  # sellers that share an account share its excuse
        if (transfer.leg, transfer.registry_name, transfer.sender) == (
            "collect",
            registry,
            account,
        ) and transfer.id < collection.id:
            held.take_like(transfer.blocks)
    named = held.take_all(block for block in collection.blocks if block.serial_start is not None).found
    excused = named or not held.take_like(collection.blocks).missing  # bare quantities must cover it all
    return some(transfer.label for transfer in returns) if excused else ""
