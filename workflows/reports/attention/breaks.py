"""Where a registry and the books differ, or nothing shows yet whether they do."""

from collections.abc import Iterator

from delivery.blocks import Block, total
from registries.profiles import profile
from workflows.engine.approvals.reports import stand_ins
from workflows.engine.book import Book, Books
from workflows.engine.book.coverage import Coverage, import_command
from workflows.engine.book.parties import requested_accounts
from workflows.engine.expiries.opening import Opening
from workflows.engine.transfers.outcomes import spelt
from workflows.engine.transfers.recount import has_room
from workflows.engine.transfers.silence import unseen
from workflows.engine.transfers.statements import may_send_back, row_key
from workflows.machines import MOVEMENT
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.reports.attention.upstream import on_arrival
from workflows.store.export_tables import Transaction
from workflows.store.queries import Not
from workflows.store.tables import Account, Approval, Expiry, Movement, Transfer
from workflows.words import some, when


def of_disputes(books: Books, scope: Scope) -> Iterator[Need]:
    asked = {row.subject: row.label for row in books.ledger.all(Approval, state="requested")}
    for transfer in books.ledger.all(Transfer, dispute=Not("")):
        if not scope.has_transfer(books, transfer):
            continue
        label, text = transfer.label, f"{spelt(transfer)}: {transfer.dispute} What rests on it is held."
        command = import_command(transfer.registry_name)
        if label in asked:
            command = f"delivery approval confirm {asked[label]}"
        else:
            text += (
                " Import a newer export, or look in the registry and say which: "
                f"delivery correct transfer {label} --reference NUMBER --reason REASON, or --not-moved."
            )
        value = transfer.quantity * transfer.price_cents
        yield Need("break", label, text, command, None, value, f"{label} {transfer.dispute}", True)


def of_silence(book: Book) -> Iterator[Need]:
    """Why the cut-off has passed and has not been applied."""
    name, cut_off = book.expiry.name, book.terms.timetable.cut_off
    for each in unseen(book) if book.ledger.now >= cut_off else ():
        text = "The cut-off has passed. Nobody is blamed, refunded or sent units back"
        if each.until:
            text += f" until an export from {each.registry} is complete up to {when(each.until)}."
            if each.transfers:
                text += f" Two operators can instead record what became of {some(each.transfers)}."
            yield Need("unseen", name, text, import_command(each.registry), alarm=name, urgent=True)
        else:
            text += f" until {some(each.transfers)} is settled."
            yield Need("unseen", name, text, f"delivery log {each.transfers[0]}", urgent=True)


def of_movements(books: Books, scope: Scope) -> Iterator[Need]:
    movements = books.ledger.all(Movement, state=MOVEMENT.unfinished)
    asked = {row.subject for row in books.ledger.all(Approval, state="requested")} if movements else ()
    for movement in (each for each in movements if scope.has_movement(books, each)):
        label, registry = movement.label, movement.registry_name
        route = f"{some(movement.unmatched)} from {movement.sender} to {movement.receiver} in {registry}"
        owed, objection = on_arrival(books, movement)
        if movement.state == "offered" and not movement.keyed_as:
            text = f"Pending, and not accepted: {route}. {objection}".strip()
            yield Need("offer", label, text, "delivery movement list", alarm=objection and label)
        elif label in asked:
            continue
        elif movement.state == "offered" and owed:
            text = f"Pending as {movement.keyed_as}, and eligible: {route}. Accept it in the registry."
            yield Need("accept", label, text, import_command(registry), alarm=label, urgent=True)
        elif objection:
            yield _not_deliverable(movement, f"{route}. {objection}")
        elif movement.state == "offered":
            text = (
                f"Pending as {movement.keyed_as}, and no transfer explains it: {route}. "
                "Withdraw or reject it in the registry, then import a new export. "
                f"If it is gone already: delivery movement dismiss {label} --reason REASON"
            )
            yield Need("offer", label, text, import_command(registry), alarm=label, urgent=True)
        else:
            why, command = _advice(books, movement)
            yield Need("set_aside", label, f"Set aside: {route}. {why}", command, alarm=label, urgent=True)


def _not_deliverable(movement: Movement, what: str) -> Need:
    label, keep = movement.label, f"delivery movement dismiss {movement.label} --reason REASON"
    if movement.state == "offered":
        text = f"Pending as {movement.keyed_as}, and not deliverable: {what} Reject it in the registry."
        command = import_command(movement.registry_name)
    else:
        text = f"Not counted as delivered: {what} Tell the sender. If it was for other business: {keep}"
        command = _send_back(movement)
    return Need("break", label, text, command, alarm=label, urgent=True)


def _send_back(movement: Movement) -> str:
    price = " --price PRICE" if "Price" in profile(movement.registry_name).asks else ""
    return f"delivery movement return {movement.label}{price} --reason REASON"


def _advice(books: Books, movement: Movement) -> tuple[str, str]:
    """Sending units back cannot be undone, so it is advised last."""
    label, registry, export = movement.label, movement.registry_name, import_command(movement.registry_name)
    send_back = _send_back(movement)
    dismiss = f"delivery movement dismiss {label} --reason REASON"
    if movement.ours:
        return (
            "It has this desk's reference, so sending is held.",
            send_back if movement.incoming else dismiss,
        )
    if movement.keyed_as and (restored := Coverage(books.ledger, registry).restored):
        return f"The database was restored at {when(restored)}, so it may be explained yet.", export
    theirs = movement.sender if movement.incoming else movement.receiver
    if (request := requested_accounts(books.ledger, registry).get(theirs)) and request.state == "requested":
        text = f"{request.label} would make {theirs} {request.details['party']}'s account. Decide that first."
        return text, "delivery approval list"
    if twin := _twin(books, movement):
        text = (
            f"No export lists both it and {twin}, which is just like it, "
            "so they may be one under two numbers."
        )
        return f"{text} Import one of that whole day. If it never was: {dismiss}", export
    book, party = _who_awaits(books, movement)
    instead = _instead(books, movement)
    if movement.incoming and book and party == books.desk.settings.upstream:
        return (
            f"{party} owes such units in {book.expiry.name}, and they count once that is open. "
            f"If they were not meant for that: {send_back}",
            "delivery run",
        )
    if movement.incoming and _is_upstreams(books, movement) and not book:
        text = f"{books.desk.settings.upstream} owes no more such units in any delivery.{instead}"
        return f"{text} If it sent them in error: {send_back}", dismiss
    if movement.incoming and book:
        text = f"No confirmed tender matches it, but {party} still owes such units in {book.expiry.name}."
        text += (
            f" It is matched once a tender of them is confirmed.{instead} If they were not meant for "
            f"that: {send_back}"
        )
        return text, "delivery tender submit FILE" if book.expiry.state == "open" else "delivery run"
    if movement.incoming:
        return f"No confirmed tender matches it.{instead}", send_back
    left = f"It went out as {movement.registry_reference}"
    if book:
        text = f"{left}, and {party} is yet to be allocated such units in {book.expiry.name}."
        text += f" It is matched once that is planned.{instead} If it was an error, have it sent back."
        unpaid = (book.parties[party].role, book.parties[party].state) == ("client", "invoiced")
        return text, "delivery import payments FILE" if unpaid else "delivery run"
    text = f"{left}, and no transfer explains it.{instead}{_undoing(books, movement)} "
    if collecting := _collecting(books, movement):
        text += f"Finish {collecting} before asking for it back, or what comes would count towards that."
    else:
        text += "Have it sent back, and import a new export."
    return f"{text} If it is other business: {dismiss}", export


def _is_upstreams(books: Books, movement: Movement) -> bool:
    account = books.ledger.get(Account, (books.desk.settings.upstream, movement.registry_name))
    return bool(account and account.account == movement.sender)


def _twin(books: Books, movement: Movement) -> str:
    """A file can be mistyped too, and then corrected."""
    its = (
        books.ledger.get(Transaction, (movement.registry_name, *row_key(movement)))
        if movement.keyed_as
        else None
    )
    for other in (
        books.ledger.all(Transaction, status="completed", day=its.day, **_route(movement)) if its else ()
    ):
        if its and other.last_shown != its.last_shown and set(other.blocks) == set(its.blocks):
            return other.number
    return ""


def _instead(books: Books, movement: Movement) -> str:
    """It may be a transfer that is still open, keyed with other units that will do."""
    for each in books.ledger.all(Transfer, **_route(movement)) if movement.keyed_as else ():
        revived = _withdrawn_sheet(books, each) and total(movement.unmatched) == each.quantity
        unsettled = each.state in each.machine.unfinished or each.dispute or revived
        if unsettled and stand_ins(books, each, movement.unmatched, each.quantity):
            command = (
                f"delivery correct transfer {each.label} --reference {movement.keyed_as} --reason REASON"
            )
            return f" If it is {each.label}, keyed with other units: {command}."
    return ""


def _undoing(books: Books, movement: Movement) -> str:
    """It may be a delivery going back whence it came."""
    for each in reversed(_collections(books, movement, "recorded")):
        if movement.keyed_as and may_send_back(movement, each):
            command = f"delivery correct transfer {each.label} --not-moved --reason REASON"
            return f" If it sends {each.label} back, which then no longer counts: {command}."
    return ""


def _collecting(books: Books, movement: Movement) -> str:
    kinds = {block.kind.series for block in movement.unmatched}
    return some(
        each.label
        for each in _collections(books, movement, "planned", "pending")
        if books.ledger.now < books[each.expiry_id or 0].terms.timetable.cut_off
        and any(block.kind.series in kinds for block in each.blocks)
    )


def _collections(books: Books, movement: Movement, *states: str) -> list[Transfer]:
    """From the account that it went to."""
    back = _route(movement) | {"sender": movement.receiver, "receiver": movement.sender}
    return books.ledger.all(Transfer, state=states, leg="collect", **back)


def _withdrawn_sheet(books: Books, transfer: Transfer) -> bool:
    book = books[transfer.expiry_id] if transfer.state == "cancelled" and transfer.expiry_id else None
    return bool(book and transfer.attempt and book.expiry.state == "open" and has_room(books, transfer))


def _route(movement: Movement) -> dict[str, str]:
    return {key: getattr(movement, key) for key in ("registry_name", "sender", "receiver")}


def _who_awaits(books: Books, movement: Movement) -> tuple[Book | None, str]:
    """Units can move before the desk has planned for them, and then they must not be sent back."""
    theirs = movement.sender if movement.incoming else movement.receiver
    for book in map(books.of, books.ledger.all(Expiry, state=("waiting", "open"))):
        if book.ledger.now >= book.terms.timetable.cut_off or not _takes(book, movement.unmatched):
            continue
        if book.expiry.state == "waiting":
            parties = [
                party for party, lots in Opening(book).net_lots().items() if lots < 0 and movement.incoming
            ]
        else:
            side, standings = "seller" if movement.incoming else "buyer", book.standings().values()
            parties = [
                s.obligation.party for s in standings if s.obligation.side == side and not s.is_confirmed
            ]
        for party in parties:
            if (account := book.accounts.get((party, movement.registry_name))) and account.account == theirs:
                return book, party
    return None, ""


def _takes(book: Book, blocks: tuple[Block, ...]) -> bool:
    return any(book.terms.accepts(block.kind) for block in blocks)
