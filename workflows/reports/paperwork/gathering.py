"""Reading from the books the facts that papers report."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date

from delivery.month import Month
from delivery.wires import real_reference
from registries.profiles import day_of, profile
from workflows.engine.book import Book, Books
from workflows.engine.book.matches import row_key
from workflows.engine.expiries.fallbacks import difference_cents, was_ordered
from workflows.engine.payments import adjustments
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts
from workflows.reports.paperwork.papers import Paid, Papers, Part, Recorded, Route
from workflows.reports.paperwork.refusals import Refusal, refusals
from workflows.store.export_tables import Transaction
from workflows.store.imported_tables import Account
from workflows.store.ledger import Ledger
from workflows.store.money_tables import BankEntry, Party, Payment
from workflows.store.tables import Event, Expiry, Obligation, Transfer

# The events of an obligation that change what its notice says.
_RESTATING = "correct", "cover", "fail", "roll", "cash_settle", "remove", "restore"


def is_wanted(name: str, wanted: str | None) -> bool:
    return not wanted or name.casefold() == wanted.casefold()


def gather(books: Books, months: Collection[Month], only_party: str | None) -> list[Papers]:
    ledger, accounts = books.ledger, MoneyAccounts(books)
    parts: dict[tuple[str, Month], list[Part]] = defaultdict(list)
    for expiry in sorted(ledger.all(Expiry, month=months), key=lambda expiry: (expiry.month, expiry.symbol)):
        for part in _parts(accounts, books.of(expiry), only_party):
            parts[part.obligation.party, expiry.month].append(part)

    refused: dict[tuple[str, Month], list[Refusal]] = defaultdict(list)
    for refusal in refusals(ledger, months):
        party, month = refusal.tender.party, refusal.tender.month
        if (party, month) in parts or (is_wanted(party, only_party) and _is_a_clients(books, refusal)):
            refused[party, month].append(refusal)

    particulars = dict(ledger.cells(Party, "party", "details"))
    return [
        Papers(
            party,
            month,
            parts[party, month],
            refused[party, month],
            ledger.head.desk,
            particulars.get(party, {}),
            _loose(accounts, party, month) if parts[party, month] else [],
            accounts.of(party).settles_net,
        )
        for party, month in list(parts | refused)
    ]


def _is_a_clients(books: Books, refusal: Refusal) -> bool:
    """A misspelt name is no client, and gets no papers."""
    tender = refusal.tender
    if not tender.expiry_id:
        return False
    book = books[tender.expiry_id]
    return book.role_of(tender.party) == "client" and book.has_account(tender.party)


def _parts(accounts: MoneyAccounts, book: Book, party: str | None) -> Iterator[Part]:
    rows = [row for row in book.obligations.values() if is_wanted(row.party, party) and row.role != "own"]
    if not rows:
        return
    ledger = book.ledger
    loaded = accounts.load(row.party for row in rows)
    # One query loads the bank entries, which each line of an account then finds in the ledger.
    entry_ids = (payment.entry_id for account in loaded for payment in account.payments.values())
    ledger.all(BankEntry, id=filter(None, entry_ids))
    registry_down = _registry_down(book)
    transfers, restatements = defaultdict(list), defaultdict(list)
    for transfer in book.transfers():
        transfers[transfer.obligation_id].append(transfer)
    for event in ledger.all(Event, obligation_id=[row.id for row in rows], action=_RESTATING):
        restatements[event.obligation_id].append(event)
    extensions = ledger.all(Event, subject=book.expiry.label, action="extend")
    recorded = _recorded(ledger, [transfer for row in rows for transfer in transfers[row.id]])
    ours = ledger.all(Account, party=book.desk.house, registry_name=book.terms.contract.registries)
    for row in rows:
        done = [recorded[transfer.id] for transfer in transfers[row.id] if transfer.id in recorded]
        changed_on = [day_of(event.at) for event in restatements[row.id] + extensions]
        yield Part(
            expiry=book.expiry,
            contract=book.terms.contract,
            timetable=book.deadlines(row.role, row.side),
            obligation=row,
            notice_day=max([book.terms.contract.dates.last_trading_day, *changed_on]),
            routes=_routes_used(done) if row.units_are_over else _routes_to_use(book, row, ours),
            payments=_paid(accounts, accounts.of(row.party), row),
            delivered=[record for record in done if record.transfer.leg != "return"],
            returned=[record for record in done if record.transfer.leg == "return"],
            planned=_to_deliver(book, row) if (row.role, row.side) == ("upstream", "buyer") else [],
            to_return=sum(
                t.quantity for t in transfers[row.id] if t.leg == "return" and t.id not in recorded
            ),
            corrections=[event for event in restatements[row.id] if event.action == "correct"],
            difference=difference_cents(book.expiry, row),
            registry_down=registry_down,
        )


def _registry_down(book: Book) -> str:
    """The operator's own reason for a fallback stays off the papers, since it may name another party."""
    term = book.terms.contract.fallback
    return profile(term.registry).title if term and book.expiry.fallback and not was_ordered(book) else ""


def _routes_to_use(book: Book, row: Obligation, ours: Sequence[Account]) -> list[Route]:
    """A selling client may send from any account that it allows. Otherwise it is the one that receives."""
    is_tendering = (row.role, row.side) == ("client", "seller")
    return [
        Route(profile(account.registry_name).title, theirs.account, account.account, account)
        for account in ours
        for theirs in (
            book.accounts.to_tender_from(row.party, account.registry_name)
            if is_tendering
            else book.accounts.of(row.party, account.registry_name)[:1]
        )
    ]


def _routes_used(done: Sequence[Recorded]) -> list[Route]:
    """The routes that the recorded transfers took.

    They are read from the transfers, so that changing an account next month does not change this month's
    notice.
    """
    routes = []
    for transfer, registry, *_ in done:
        if transfer.leg == "collect":
            routes.append(Route(registry, theirs=transfer.sender, ours=transfer.receiver))
        else:
            routes.append(Route(registry, theirs=transfer.receiver, ours=transfer.sender))
    return list(dict.fromkeys(routes))


def _paid(accounts: MoneyAccounts, account: MoneyAccount, row: Obligation) -> list[Paid]:
    cents: Counter[str] = Counter()
    for part in account.placed_on(row):
        cents[part.line] += part.cents
    lines = [_line(accounts, account, label, line_cents) for label, line_cents in cents.items()]
    return sorted(lines, key=lambda line: line.day or date.max)


def _loose(accounts: MoneyAccounts, party: str, month: Month) -> list[Paid]:
    """What the account has that month which is for no one contract, such as interest."""
    account = accounts.of(party)
    parts = [placed for placed in account.placed_on(None) if account.money[placed.line].month == month]
    return [_line(accounts, account, part.line, part.cents) for part in parts]


def _line(accounts: MoneyAccounts, account: MoneyAccount, label: str, cents: int) -> Paid:
    if payment := account.payments.get(label):
        way = "Received from you" if payment.direction == "in" else "Paid to you"
        reference = _reference_told(accounts.books.ledger, payment)
        return Paid(f"{way}, {reference}", cents, payment.day, is_banks_day=bool(payment.entry_id))
    if adjustment := account.adjustments.get(label):
        return Paid(
            f"{adjustments.NAMES[adjustment.kind]}, our reference {adjustment.label}", cents, adjustment.day
        )
    other = account.rows[label]
    deal = "sale" if other.side == "seller" else "purchase"
    return Paid(f"Set-off against your {deal} of {accounts.expiry_of(other).name}", cents)


def _reference_told(ledger: Ledger, payment: Payment) -> str:
    """The bank's reference is best, because the party can tie it to its wire."""
    entry = ledger.get(BankEntry, payment.entry_id)
    if entry and real_reference(entry.bank_reference):
        return f"bank reference {entry.bank_reference}"
    if entry and payment.reference == entry.label:
        return f"our reference {entry.label}"
    return f"reference {payment.reference}"


def _to_deliver(book: Book, upstream: Obligation) -> list[Transfer]:
    """A firm's units are known once it has tendered; a member's, once they are allocated."""
    onward = [
        transfer
        for transfer in book.transfers()
        if transfer.leg == "deliver" and book.owner(transfer) is upstream
    ]
    tendered = (transfer for transfer in book.transfers() if transfer.leg == "collect" and upstream.broker)
    return onward or [transfer for transfer in tendered if book.owner(transfer).broker == upstream.broker]


def _recorded(ledger: Ledger, transfers: Sequence[Transfer]) -> dict[int, Recorded]:
    done = [transfer for transfer in transfers if transfer.state == "recorded"]
    entered = ledger.times(transfer.recorded_seq for transfer in done)
    shown = _registry_days(ledger, done)
    return {
        transfer.id: Recorded(
            transfer,
            profile(transfer.registry_name).title,
            shown.get(transfer.id) or day_of(entered[transfer.recorded_seq or 0]),
            is_registrys_day=transfer.id in shown,
        )
        for transfer in done
    }


def _registry_days(ledger: Ledger, transfers: Sequence[Transfer]) -> dict[int, date]:
    """By transfer, the day of the exported row that has its number and its accounts.

    A disputed transfer has none, since its number may be mistyped and so be another transfer's.
    """
    keys = {
        transfer.id: (transfer.registry_name, *row_key(transfer), transfer.sender, transfer.receiver)
        for transfer in transfers
        if transfer.keyed_as and not transfer.dispute
    }
    columns = "registry_name", "program", "plain_number", "sender", "receiver"
    numbers = {number for _, _, number, _, _ in keys.values()}
    rows = ledger.cells(Transaction, "day", *columns, plain_number=numbers, status="completed")
    days = {tuple(key): day for day, *key in rows}
    return {id_: days[key] for id_, key in keys.items() if key in days}
