"""Holds for what the desk does not know yet. Silence is not evidence, so nobody is blamed on it."""

from collections.abc import Iterator
from datetime import timedelta

from delivery.blocks import Block, Kind
from workflows.actions.approvals import ListRequests
from workflows.actions.imports import ImportAccounts
from workflows.actions.transfers import RecordTransfer
from workflows.engine.book import Book, Books
from workflows.engine.book.coverage import Coverage
from workflows.engine.book.hold import RUN, Blocked, Cause, Hold, Target, import_export
from workflows.engine.book.restore import untold_since
from workflows.engine.transfers.holds.open_transfers import OpenTransfers, stopping
from workflows.engine.transfers.upstream import expected_in
from workflows.store.imported_tables import Account
from workflows.store.tables import Contact, Transfer
from workflows.words import any_registry, registry_called, some, when


def of_restore(books: Books, open_transfers: OpenTransfers) -> Iterator[Hold]:
    """Any transfer that a restored backup still plans may have been made since."""
    desk, ledger = books.desk, books.ledger
    if not ledger.latest("desk", "restore"):
        return
    for (registry,) in ledger.cells(Account, "registry_name", party=desk.house):
        by_hand = desk.registries.is_manual(registry)
        if not (restored := untold_since(ledger, registry, by_hand)):
            continue
        expiries = [book for book in books.under_way() if registry in book.terms.contract.registries]
        targets = [Target(Blocked.RETURNS, registry)]
        if by_hand:  # planning goes on, since an export is matched against what is planned
            expiries = [book for book in expiries if book.terms.timetable.positions_final <= restored]
            touched = {None, *(book.expiry.id for book in expiries)}
            here = open_transfers.in_registry(registry)
            targets += stopping(
                transfer for transfer in here if transfer.expiry_id in touched and not transfer.is_book_entry
            )
            why = (
                f"The database was restored at {when(restored)}, and may have forgotten what was keyed. "
                f"Import an export from {registry_called(registry)} that was made since."
            )
        else:
            for book in expiries:
                targets.append(Target(Blocked.EXPIRY, book.expiry.label))
                targets += stopping(open_transfers.of_expiry(book.expiry.id))
            why = f"{registry_called(registry)} has not been read since the backup was restored."
        targets += [Target(Blocked.CUT_OFF, book.expiry.label) for book in expiries]
        yield Hold(Cause.RESTORED, registry, why, [import_export(registry) if by_hand else RUN], targets)


def of_accounts(book: Book) -> Iterator[Hold]:
    for row in book.obligations.values() if book.expiry.state == "open" else ():
        if not (row.units_are_over or book.has_account(row.party)):
            why = (
                f"{row.party} has no {any_registry(book.terms.contract.registries)} account on this desk, "
                f"so its delivery in {book.expiry.name} waits. The other parties' deliveries go on."
            )
            steps = [ImportAccounts.step()]
            yield Hold(Cause.NO_ACCOUNT, row.label, why, steps, [Target(Blocked.DELIVERY, row.label)])


def of_silence(book: Book) -> Iterator[Hold]:
    """What may have happened unseen, in an expiry whose delivery is ending."""
    is_ending = book.expiry.state != "open" or book.ledger.now >= book.terms.timetable.cut_off
    if not is_ending or book.units_are_over:
        return
    for registry in book.terms.contract.registries:
        if (book.desk.house, registry) in book.accounts:
            yield from _by_hand(book, registry) if registry in book.by_hand else _by_adapter(book, registry)


def _by_adapter(book: Book, registry: str) -> Iterator[Hold]:
    cut_off, contact = book.terms.timetable.cut_off, book.ledger.get(Contact, registry)
    if contact and contact.read_until and contact.read_until >= cut_off:
        return
    awaited = (transfer for transfer in book.transfers("awaited") if transfer.registry_name == registry)
    targets = [Target(Blocked.CANCELLING, transfer.label) for transfer in awaited]
    if registry in expected_in(book):
        targets.append(Target(Blocked.CUT_OFF, book.expiry.label))
    if targets:
        yield Hold(
            Cause.NOT_READ,
            registry,
            f"{registry_called(registry)} has not been read up to {when(cut_off)}.",
            [RUN],
            targets,
        )


def _by_hand(book: Book, registry: str) -> Iterator[Hold]:
    coverage = Coverage(book.ledger, registry)
    export = import_export(registry)
    first, last = book.terms.contract.dates.last_trading_day, book.terms.timetable.cut_off
    open_ = [
        transfer for transfer in book.transfers("awaited", "pending") if transfer.registry_name == registry
    ]
    uncovered = [transfer for transfer in open_ if not coverage.covers(first, last, transfer.blocks)]
    any_unit = [Block(Kind(name), 1) for name, home in book.terms.contract.homes.items() if home == registry]
    if uncovered or (registry in expected_in(book) and not coverage.covers(first, last, any_unit)):
        why = f"No export from {registry_called(registry)} is complete from {first} up to {when(last)}."
        earliest = first - timedelta(days=book.desk.settings.early_days)
        why += f" Export from {earliest}, so that units which were sent early show too."
        from_then = import_export(registry, from_day=earliest)
        steps = [export, from_then.only("the export has no row from that early")]
        if uncovered:
            why += (
                f" Or, with approval, record what became of {some(transfer.label for transfer in uncovered)}."
            )
        yield Hold(Cause.NO_EXPORT, registry, why, steps, _waiting_for(book, uncovered))
    for transfer in open_:
        if transfer.registry_status == "recorded":
            why = f"An export shows that {transfer.label} moved, and that is not entered yet."
            yield Hold(
                Cause.NOT_ENTERED,
                transfer.label,
                why,
                [ListRequests.step()],
                _waiting_for(book, [transfer]),
            )
        elif transfer.registry_status == "pending":
            why = f"{registry_called(registry)} shows {transfer.label} as pending, so it may yet complete."
            refused = RecordTransfer.step("reason", id=transfer.label, refused=True).only("it never will")
            yield Hold(
                Cause.STILL_PENDING, transfer.label, why, [export, refused], _waiting_for(book, [transfer])
            )


def _waiting_for(book: Book, transfers: list[Transfer]) -> list[Target]:
    cancelling = (Target(Blocked.CANCELLING, transfer.label) for transfer in transfers)
    return [Target(Blocked.CUT_OFF, book.expiry.label), *cancelling]
