"""What unfinished transfers need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from delivery.blocks import Block
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.actions.corrections import CorrectTransfer
from workflows.actions.movements import KeepMovements
from workflows.actions.tenders import ProposeTenders, WithdrawTender
from workflows.actions.transfers import MarkKeyed, RecordTransfer, RetryTransfers, ShowSheets
from workflows.engine.approvals.decisions import going_back
from workflows.engine.book import Books
from workflows.engine.book.hold import RUN, import_export, import_holdings
from workflows.engine.expiries import shortage
from workflows.engine.tenders.withdrawal import to_withdraw
from workflows.engine.transfers import keyers
from workflows.engine.transfers.courier import resend_time
from workflows.engine.transfers.gate import Gate, Signal
from workflows.engine.transfers.holds import Cause, Holds
from workflows.machines import TRANSFER
from workflows.reports.attention.concerns import about_transfers
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.reports.attention.steps import extend_cut_off
from workflows.store.tables import Approval, Contact, Tender, Transfer
from workflows.words import count, not_before, registry_called, some


def of_transfers(books: Books, holds: Holds, scope: Scope) -> Iterator[Need]:
    desk, ledger = books.desk, books.ledger
    transfers = ledger.all(Transfer, state=TRANSFER.unfinished)
    gate = Gate(desk, ledger, transfers, books, holds)
    reported = {row.subject for row in ledger.all(Approval, state="requested")}
    groups: dict[tuple[str, str, str, datetime | None], list[Transfer]] = defaultdict(list)
    held: dict[tuple[str, datetime | None, str], list[Transfer]] = defaultdict(list)
    for transfer in transfers:
        if transfer.label in reported or not scope.has_transfer(books, transfer):
            continue
        book = books[transfer.expiry_id] if transfer.expiry_id else None
        signal = gate.signal(transfer)
        name = book.expiry.name if book else transfer.registry_name
        due = gate.due(transfer)
        if transfer.state == "refused" and _came_late(holds, transfer):
            continue
        if signal.hold and (transfer.dispute or transfer.state in ("planned", "awaited", "pending")):
            held[name, due, signal.hold.subject].append(transfer)
        elif transfer.dispute:
            continue
        elif need := _of_one(books, transfer, name, signal):
            yield about_transfers(need, gate, [transfer])
        elif kind := _kind(books, transfer, signal):
            groups[kind, name, transfer.registry_name, due].append(transfer)
    for (kind, name, _, _), group in groups.items():
        need = Need(
            f"transfer_{kind}",
            name,
            *_wording(books, kind, group),
            ids=[transfer.label for transfer in group],
        )
        yield about_transfers(need._replace(is_of_a_registry=not group[0].expiry_id), gate, group)
    for (name, _, _), group in held.items():
        if hold := holds.on_transfer(group[0]):
            text = advise(f"{_which(group)} {_are(group)} held.", hold.why)
            ids = [transfer.label for transfer in group]
            need = Need("transfer_held", name, text, hold.steps[0], cause=hold.cause, ids=ids)
            yield about_transfers(need._replace(is_of_a_registry=not group[0].expiry_id), gate, group)


def _which(group: Sequence[Transfer]) -> str:
    return f"{count(len(group), 'transfer')} ({some(transfer.label for transfer in group)})"


def _are(group: Sequence[Transfer]) -> str:
    return "is" if len(group) == 1 else "are"


def _units(group: Sequence[Transfer]) -> str:
    return count(sum(transfer.quantity for transfer in group), "unit")


def _party(books: Books, transfer: Transfer) -> str:
    """The transfer's party. A return of units that came unasked has none, so its account is named."""
    if not transfer.expiry_id:
        return f"account {transfer.receiver}"
    return books[transfer.expiry_id].owner(transfer).party


def _route(books: Books, group: Sequence[Transfer]) -> str:
    """The sender and the receiver in words, or "in all" if the transfers do not share them."""
    routes = set()
    for transfer in group:
        party = _party(books, transfer)
        if party == books.desk.house:
            routes.add("between the desk's own accounts")
        elif transfer.leg == "collect":
            routes.add(f"from {party} to the desk")
        else:
            routes.add(f"from the desk to {party}")
    return routes.pop() if len(routes) == 1 else "in all"


def _came_late(holds: Holds, transfer: Transfer) -> bool:
    """Whether the transfer's units came late. They are then set aside, which is a need of its own."""
    hold = holds.on_transfer(transfer)
    return bool(hold and hold.cause is Cause.LATE_DELIVERY)


def _of_one(books: Books, transfer: Transfer, name: str, signal: Signal) -> Need | None:
    units = f"{count(transfer.quantity, 'unit')} of {name}" if transfer.expiry_id else some(transfer.blocks)
    label, what = transfer.label, f"{units} from {transfer.sender} to {transfer.receiver}"
    registry = registry_called(transfer.registry_name)
    if transfer.state == "refused":
        return _of_refused(books, transfer, what, signal)
    if transfer.state == "in_doubt":
        text = advise(
            f"The desk cannot tell whether it moved {what}. {transfer.reason} "
            "Look in the registry. If the units moved, record the registry's number.",
            CorrectTransfer.step(id=label, not_moved=True).only("the units did not move"),
        )
        return Need(
            "in_doubt", label, text, CorrectTransfer.step("reference", id=label), alarm=label, urgent=True
        )
    if transfer.state in ("sending", "unknown"):
        again = resend_time(books.desk, transfer)
        if transfer.state == "unknown" or books.ledger.now >= again:
            text = (
                f"{registry} has not answered about the transfer of {what}. Each run looks for it there. "
                f"If it is not found, a run may send it again from {not_before(again)}."
            )
            return Need("unknown", label, text, RUN, alarm=label, urgent=True)
    if transfer.is_to_key and signal.aspect == "stop":
        text = advise(
            f"Do not key the sheet for {what}. {signal.why} "
            f"Look in {registry}. If the transfer is not there, record that it was not keyed.",
            MarkKeyed.step(ids=[label]).only("it was keyed already"),
        )
        return Need(
            "recall", label, text, RecordTransfer.step(id=label, not_keyed=True), alarm=label, urgent=True
        )
    return None


def _of_refused(books: Books, transfer: Transfer, what: str, signal: Signal) -> Need:
    label, registry = transfer.label, transfer.registry_name
    if transfer.attempt or transfer.registry_status:
        why = (transfer.reason or transfer.registry_status).rstrip(".")
        text = f"{registry_called(registry)} did not move {what}: {why}."
    else:
        text = advise(
            f"No sheet was issued for {what}. {transfer.reason}",
            import_holdings(registry).only("those holdings are out of date"),
        )
    if signal.aspect == "stop":
        return Need("refused", label, text, RUN, alarm=label)
    lacking = _lacking(books, transfer)
    shortages = (
        advise(
            f"The desk gave buyers {some(gone)} in {name} that it never collected. "
            "Get those units from their seller, or buy them.",
            KeepMovements.step().only("you have bought them, and they have arrived"),
        )
        for name, gone in lacking.items()
    )
    text = advise(text, *shortages, _instead(books, transfer))
    blocks = [block for gone in lacking.values() for block in gone]
    return Need("refused", label, text, RetryTransfers.step(ids=[label]), alarm=label, blocks=blocks)


def _lacking(books: Books, refused: Transfer) -> dict[str, list[Block]]:
    """By expiry. No number of tries can send units that a mistaken report has let go to a buyer."""
    if refused.leg == "collect":
        return {}
    series = {block.kind.series for block in refused.blocks}
    return {
        book.expiry.name: gone
        for book in shortage.overdrawn_books(books, refused.registry_name)
        if (gone := [block for block in shortage.lacking(book) if block.kind.series in series])
    }


def _instead(books: Books, refused: Transfer) -> str:
    """Advice on what to do about a refused transfer, other than to try again."""
    if refused.leg == "deliver" and books.desk.settings.is_firm:
        tenders = to_withdraw(books[refused.expiry_id or 0], refused)
        steps = [
            WithdrawTender.step(id=tender.label).only(f"you will send other units than {tender.label}'s")
            for tender in tenders
        ]
        return advise(*steps, "Then tender the other units.") if steps else ""
    if refused.leg == "collect" and refused.tender_id and books.desk.settings.is_member:
        seller = books[refused.expiry_id or 0].owner(refused)
        if seller.role == "client":
            return advise(
                f"To cover for {seller.party}, first withdraw its tender:",
                WithdrawTender.step(id=f"{Tender.prefix}{refused.tender_id}"),
                "Then propose the cover:",
                ProposeTenders.step(parties=[seller.party], cover=True),
            )
    return ""


def _kind(books: Books, transfer: Transfer, signal: Signal) -> str:
    """The kind of need that the transfer raises, or "" if the transfer's time has not come."""
    if transfer.state == "pending" and not transfer.is_to_key:
        by_hand = books.desk.registries.is_manual(transfer.registry_name)
        return "pending" if not by_hand else "withdraw" if signal.aspect == "stop" else "keyed"
    if signal.aspect != "go" or transfer.state in ("sending", "unknown"):
        return ""
    return "key" if transfer.is_to_key else transfer.state


def _wording(books: Books, kind: str, group: Sequence[Transfer]) -> tuple[str, Step]:
    registry = registry_called(group[0].registry_name)
    which = _which(group)
    are = _are(group)
    by_hand = books.desk.registries.is_manual(group[0].registry_name)
    export = import_export(group[0].registry_name)
    if kind == "key":
        text = f"Key {which} into {registry}: {_units(group)} {_route(books, group)}."
        return advise(text, _of_returns(books, group)), ShowSheets.step()
    if kind in ("keyed", "withdraw"):
        doubled = keyers.warnings(books.ledger, group)
        return advise(*doubled, _of_keyed(group, is_stopped=kind == "withdraw")), export
    if kind == "awaited":
        text = f"The desk is waiting for {which} from {some(transfer.sender for transfer in group)}."
        if pending := [transfer.label for transfer in group if transfer.registry_status == "pending"]:
            text += f" {registry} shows {some(pending)} as pending: see whether you must accept it there."
        if by_hand:
            text += f" Once the units have arrived, import a new export from {registry}."
        return text, export if by_hand else RUN
    if kind == "pending":
        waits = some(transfer.reason or f"waiting for the {transfer.awaits}" for transfer in group)
        return f"{which} {are} pending in {registry}: {waits.rstrip('.')}.", RUN
    are_book_entries = all(transfer.is_book_entry for transfer in group)
    contact = books.ledger.get(Contact, group[0].registry_name)
    if contact and (contact.outage or contact.trouble):
        cause = "is not answering" if contact.trouble else "cannot transfer"
        text = f"{_units(group) if are_book_entries else which} must wait, because {registry} {cause}."
        return f"{text} Each run checks whether {registry} is back.", RUN
    if are_book_entries:
        parties = some(_party(books, transfer) for transfer in group)
        text = f"The next run records {_units(group)} for {parties} by book entry"
        return f"{text}, which moves nothing in {registry}.", RUN
    sheets = "its sheet" if len(group) == 1 else "their sheets"
    return f"{which} {are} ready{f'. The next run issues {sheets}' if by_hand else ' to send'}.", RUN


def _of_keyed(group: Sequence[Transfer], is_stopped: bool) -> str:
    registry = registry_called(group[0].registry_name)
    text = f"{_which(group)} {_are(group)} keyed into {registry}, with no outcome yet."
    if is_stopped:
        labels = some(transfer.label for transfer in group)
        text += f" {labels} must no longer complete: withdraw in {registry} if it still lets you."
    if unshown := [transfer.label for transfer in group if not transfer.registry_status]:
        return advise(
            f"{text} Import a new export. If it does not show {some(unshown)}, look in {registry}.",
            RecordTransfer.step(id=unshown[0], not_keyed=True).only(
                f"{registry} has no transfer that matches the sheet of {unshown[0]}"
            ),
        )
    if is_stopped:
        return f"{text} Then import a new export."
    first = group[0].label
    return advise(
        f"{text} Once {registry} shows an outcome, import a new export.",
        RecordTransfer.step("reference", id=first).only(f"{first} is complete, and you have no export"),
    )


def _of_returns(books: Books, sheets: Sequence[Transfer]) -> str:
    """Units that have gone back cannot be recalled, so say while the delivery can still be saved."""
    if not (returns := [transfer for transfer in sheets if transfer.leg == "return"]):
        return ""
    labels = some(transfer.label for transfer in returns)
    text = f" {labels} {'sends' if len(returns) == 1 else 'send'} units back."
    book = books[returns[0].expiry_id] if returns[0].expiry_id else None
    if book and book.expiry.state == "closing" and not book.expiry.fallback and going_back(book):
        return advise(text, "To deliver them after all, key nothing, and first:", extend_cut_off(book))
    return text
