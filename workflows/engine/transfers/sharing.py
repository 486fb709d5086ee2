"""From the house to buyers: who gets which of the units that have been collected."""

from collections import Counter, defaultdict

from delivery.allocation import Need, Stock, allocate, share
from delivery.blocks import Block, total
from delivery.selection import select
from workflows.engine.book import Book
from workflows.store.columns import Parcel, parcels_of
from workflows.store.tables import Obligation

Held = dict[tuple[int, str], list[Block]]  # by seller and program

_KEPT = ""  # in place of a buyer: lots that stay in the house for now


def share_out(book: Book) -> None:
    """Share what the house has among the buyers, and plan the delivery of each paid share."""
    now, timetable, upstream = book.ledger.now, book.terms.timetable, book.upstream
    first = upstream if upstream and upstream.side == "buyer" else None
    if now < book.deadlines("upstream" if first else "client", "buyer").delivery_opens:
        return
    if book.by_hand or upstream:
        _deliver_odd_lots(book)
    stock, lot = book.stock(), book.expiry.lot_size
    if not stock:
        return
    standings = [standing for standing in book.standings().values() if standing.obligation.side == "buyer"]
    already = {s.obligation.party: -(-(s.moving + s.delivered) // lot) for s in standings}
    paid_for = {s.obligation.party: _lots_due(book, s.obligation) for s in standings}
    stocked = {book.terms.registry_of(blocks[0]) for blocks in stock.values()}
    everywhere = frozenset(
        name for name in book.terms.contract.registries if (book.desk.house, name) in book.accounts
    )
    reach = {
        party: frozenset(name for name in everywhere if (party, name) in book.accounts) for party in already
    }
    # A buyer's share is kept for it until its payment is due, and while its registry may yet be supplied.
    patient = now < timetable.delivery_closes
    claimed = (
        {party: book.parties[party].lots for party in already} if now <= timetable.payments_due else paid_for
    )
    wanted = {
        party: max(lots if patient or reach[party] & stocked else 0, already[party])
        for party, lots in claimed.items()
    }
    supply = sum(already.values()) + sum(total(blocks) // lot for blocks in stock.values())
    floor = dict(already)
    if first:  # the desk answers for what it owes upstream, so only its clients share a shortfall
        floor[first.party] = min(wanted[first.party], supply - sum(already.values()) + already[first.party])
    shares = share(supply, wanted, floor)
    due = {party: max(min(lots, paid_for[party]) - already[party], 0) for party, lots in shares.items()}
    needs = [Need(party, lots, reach[party]) for party, lots in due.items() if lots]
    # A buyer with a choice of registries must not take what one with less choice will need later.
    needs += [
        Need(_KEPT, later, reach[party])
        for party in wanted
        if patient and reach[party] != everywhere and (later := wanted[party] - already[party] - due[party])
    ]
    needs.sort(key=lambda need: (not first or need.buyer != first.party, len(need.registries)))
    taken = sum(need.lots for need in needs)
    # With more than one registry, buyers' accounts decide whose units can go.
    if len(stocked) == 1 and 0 < taken < supply - sum(already.values()):
        stock = _pro_rata(book, stock, taken)
    stocks = [
        Stock(str(seller), book.terms.registry_of(blocks[0]), blocks) for (seller, _), blocks in stock.items()
    ]
    parcels: dict[tuple[str, str], list[Parcel]] = defaultdict(list)
    for allotment in allocate(needs, stocks, lot):
        if allotment.buyer != _KEPT:
            seller = int(allotment.seller)
            parcels[allotment.buyer, allotment.registry] += parcels_of(seller, allotment.blocks)
    shared = "Deliver" if supply >= sum(wanted.values()) else f"Deliver a pro rata share of {supply:,} lots"
    for (party, _), allotted in parcels.items():
        why = "Deliver" if book.parties[party] is first else shared
        book.plan("deliver", book.parties[party], allotted, why)


def _lots_due(book: Book, buyer: Obligation) -> int:
    opens = book.deadlines(buyer.role, buyer.side).delivery_opens
    return book.lots_released(buyer) if book.ledger.now >= opens else 0


def _deliver_odd_lots(book: Book) -> None:
    """A quantity keyed short can leave a buyer with part of a lot, and sellers' stock in parts too.

    Those parts make buyers' lots whole first, and then new lots. A whole lot is broken for them only if the
    parts are too few, and no buyer has room for it whole.
    """
    lot, odd = book.expiry.lot_size, defaultdict[str, list[Parcel]](list)
    stock = book.stock()
    buyers = [s for s in book.standings().values() if s.obligation.side == "buyer"] if stock else []
    overdue = book.ledger.now > book.terms.timetable.payments_due  # until then an unpaid share is kept
    rooms = [
        max(book.lots_released(s.obligation) * lot - s.moving - s.delivered if overdue else s.outstanding, 0)
        for s in buyers
    ]
    over = sum(total(blocks) // lot for blocks in stock.values()) - sum(room // lot for room in rooms)
    lacking = sum(room % lot for room in rooms) - sum(total(blocks) % lot for blocks in stock.values())
    over = min(over, -(-lacking // lot))
    # With more than one registry, a lot that is over may be the only one that some buyer can take.
    in_one = len({book.terms.registry_of(blocks[0]) for blocks in stock.values()}) == 1
    broken = _pro_rata(book, stock, over) if over > 0 and in_one else {}
    for (seller, program), blocks in stock.items():
        if spare := total(blocks) % lot + total(broken.get((seller, program), ())):
            odd[program] += parcels_of(seller, select(blocks, spare))
    for standing in sorted(buyers if odd else (), key=lambda s: (not s.outstanding % lot, not s.is_upstream)):
        buyer, has = standing.obligation, standing.moving + standing.delivered
        for parcels in odd.values():
            room, there = _lots_due(book, buyer) * lot - has, total(block for _, block in parcels)
            if not there or (buyer.party, book.terms.registry_of(parcels[0].block)) not in book.accounts:
                continue
            wanted = min(-has % lot or (lot if there >= lot else 0), there, room)
            if wanted > 0:
                book.plan("deliver", buyer, _first_units(parcels, wanted), "Deliver what makes a whole lot")
                has += wanted


def _first_units(parcels: list[Parcel], quantity: int) -> list[Parcel]:
    taken = []
    while quantity:
        seller, block = parcels.pop(0)
        first, rest = block.split(quantity)
        parcels[:0] = parcels_of(seller, [rest] if rest else [])
        taken.append(Parcel(seller, first))
        quantity -= first.quantity
    return taken


def allocated_by_seller(book: Book) -> Counter[int]:
    """Each seller's units that are with buyers, or promised to them."""
    units: Counter[int] = Counter()
    for transfer in book.transfers():
        for seller, block in transfer.parcels if transfer.leg == "deliver" else ():
            units[seller or 0] += block.quantity
    return units


def _pro_rata(book: Book, stock: Held, lots: int) -> Held:
    """Of the stock, so many lots. If buyers default, each seller is then left with its share (assumed)."""
    lot, allocated = book.expiry.lot_size, allocated_by_seller(book)
    already = {book.obligations[seller].party: units // lot for seller, units in allocated.items()}
    could = Counter(already)
    for (seller, _), blocks in stock.items():
        could[book.obligations[seller].party] += total(blocks) // lot
    shares = share(sum(already.values()) + lots, could, already)
    more, chosen = {party: each - already.get(party, 0) for party, each in shares.items()}, {}
    for (seller, program), blocks in stock.items():
        party = book.obligations[seller].party
        if taken := min(more[party], total(blocks) // lot):
            chosen[seller, program], more[party] = select(blocks, taken * lot), more[party] - taken
    return chosen
