"""What a member or a firm owes the party upstream, what it awaits from it, and what a member must cover."""

from collections import defaultdict
from collections.abc import Iterator

from workflows.actions.advice import advise
from workflows.actions.desk import Run
from workflows.actions.imports import ImportOwners
from workflows.actions.tenders import ProposeTenders, WithdrawTender
from workflows.actions.transfers import RecordTransfer
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.engine.book.hold import import_export, import_holdings
from workflows.engine.tenders.availability import Availability, Survey
from workflows.engine.tenders.choosing import Owed, unstated_told
from workflows.engine.tenders.proposals import short_clients, still_owed
from workflows.engine.transfers.holds import Holds
from workflows.engine.transfers.upstream import expected_from, to_come
from workflows.machines import TRANSFER
from workflows.reports.attention.concerns import obligation_ids
from workflows.reports.attention.deadlines import exchange_deadline, obligation_deadline
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.reports.attention.steps import how_to_collect
from workflows.store.tables import Obligation, Tender
from workflows.words import count, registry_called, some


def of_upstream(book: Book, scope: Scope) -> Iterator[Need]:
    for row in book.upstreams:
        if not row.ended and scope.has_row(book, row):
            yield from _of_party_upstream(book, row)


def _of_party_upstream(book: Book, row: Obligation) -> Iterator[Need]:
    standing = book.standings()[row.id]
    timetable = book.deadlines(row.role, row.side)
    name = book.expiry.name
    begun = book.ledger.now >= timetable.delivery_opens
    if row.side == "seller":
        if begun and (registries := expected_from(book, row)) and book.ledger.now < timetable.cut_off:
            accounts = some(
                account.account for name in registries for account in book.accounts.of(row.party, name)
            )
            units = to_come(book, row)
            text = f"{row.party} is to deliver {count(units, 'unit')}. Only units sent from {accounts} count."
            step = Run.step()
            if registries[0] in book.by_hand:
                text += f" Once they have arrived, import a new export from {registry_called(registries[0])}."
                step = import_export(registries[0])
            need = Need("arrival", name, text, step, value_cents=row.cents_for(units))
            deadline = obligation_deadline(book, row, "collection_closes")
            yield need.due_by(deadline).about(obligation_ids(book, [row]))
        return
    if begun and (units := standing.outstanding) > 0 and not book.desk.settings.is_firm:
        text = f"The desk owes {row.party} {count(units, 'unit')} that it has not yet collected."
        step = Run.step() if book.stock() else how_to_collect(book)
        need = Need("deliver_upstream", name, text, step, value_cents=row.cents_for(units))
        yield need.due_by(obligation_deadline(book, row, "delivery_closes")).about([row.label])


def of_cover(books: Books, holds: Holds, scope: Scope) -> Iterator[Need]:
    if not books.desk.settings.is_member:
        return
    for book in filter(scope.has_book, map(books.of, expiries_under_way(books.ledger))):
        if not holds.is_behind_a_restore(book):
            yield from _overdue(book, scope)
    owing = still_owed(map(books.of, expiries_under_way(books.ledger)))
    if not owing:
        return
    holders = [*owing, *(owed._replace(cover=True) for owed in owing)]
    survey = Survey.of_exports(books, [account for owed in holders for account in owed.accounts])
    short: dict[Book, list[Owed]] = defaultdict(list)
    availability = Availability(books, survey)
    for owed in short_clients(owing, availability):
        short[owed.book].append(owed)
    for book, clients in short.items():
        if scope.has_book(book) and any(scope.has_party(owed.party) for owed in clients):
            yield _cover(book, clients, availability)


def _overdue(book: Book, scope: Scope) -> Iterator[Need]:
    """A tender must be taken back before its lots can be covered."""
    timetable, late = book.terms.timetable, defaultdict(list)
    if (
        book.expiry.state == "open"
        and book.deadlines().collection_closes < book.ledger.now < timetable.cut_off
    ):
        for transfer in book.transfers(*TRANSFER.unfinished):
            if (
                transfer.leg == "collect"
                and transfer.tender_id
                and book.owner(transfer).role == "client"
                and not transfer.is_book_entry
            ):
                late[book.owner(transfer).party, f"{Tender.prefix}{transfer.tender_id}"].append(transfer)
    for (party, tender), transfers in late.items():
        units = sum(transfer.quantity for transfer in transfers)
        out = [transfer for transfer in transfers if transfer.is_to_key]
        lots = count(units // book.expiry.lot_size, "lot")
        withdraw = WithdrawTender.step(id=tender)
        text = (
            f"{party} is late with {count(units, 'unit')}. "
            f"If they will not come, withdraw {tender}, and then cover {lots}."
        )
        if out:
            text += f" Before you can withdraw {tender}, record that {out[0].label} was not keyed."
        step = RecordTransfer.step(id=out[0].label, not_keyed=True) if out else withdraw
        if scope.has_party(party):
            need = Need(
                "overdue", tender, text, step, value_cents=units * book.expiry.price_cents, alarm=tender
            )
            need = need.due_by(exchange_deadline(book, "collection_closes"))
            yield need.about(book.owner(transfer).label for transfer in transfers)


def _cover(book: Book, clients: list[Owed], availability: Availability) -> Need:
    expiry, upstream = book.expiry, book.upstream_at()
    lots = sum(owed.lots for owed in clients)
    sold = _lots(book, "seller")
    # Upstream is served first, so the member's own buyers go short before it does.
    owed_up = max(upstream.lots - (sold - lots), 0) if upstream and upstream.side == "buyer" else 0
    who = some(f"{owed.party} ({count(owed.lots, 'lot')})" for owed in clients)
    text = f"Cover {count(lots, 'lot')} ({lots * expiry.lot_size:,} units) that clients are short of: {who}."
    if upstream and owed_up:
        text += (
            f" The desk needs {count(owed_up, 'lot')} of that cover to deliver in full to {upstream.party}."
        )
    unstated = next(filter(None, (unstated_told(owed, availability) for owed in clients)), "")
    restate = ImportOwners.step().only("that is out of date") if unstated else ""
    deadline = exchange_deadline(book, "collection_closes" if owed_up else "delivery_closes")
    value, alarm = lots * expiry.lot_size * expiry.price_cents, f"{expiry.name} {who}"
    step = ProposeTenders.step(everyone=True, cover=True)
    own = clients[0]._replace(cover=True).accounts
    if own and all(
        account.registry_name in book.by_hand and not availability.is_known(account) for account in own
    ):
        text += f" Cover comes from {own[0].account}, so first import that account's holdings."
        step = import_holdings(own[0].registry_name)
    need = Need("cover", expiry.name, advise(text, unstated, restate), step, value_cents=value, alarm=alarm)
    rows = filter(None, (book.obligation_of(owed.party) for owed in clients))
    return need.due_by(deadline).about(obligation_ids(book, rows))


def _lots(book: Book, side: str) -> int:
    rows: list[Obligation] = list(book.obligations.values())
    return sum(row.lots for row in rows if (row.role, row.side) == ("client", side))
