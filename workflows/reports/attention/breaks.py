"""Where a registry and the books differ, or nothing shows yet whether they do."""

from collections.abc import Iterator

from sqlmodel import col

from delivery.blocks import Block
from registries.profiles import profile
from workflows.engine.book import Book, Books
from workflows.engine.book.coverage import Coverage, import_command
from workflows.engine.expiries.opening import Opening
from workflows.engine.transfers.outcomes import spelt
from workflows.engine.transfers.silence import unseen
from workflows.machines import MOVEMENT
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.store.tables import Approval, Expiry, Movement, Transfer
from workflows.words import some, when


def of_disputes(books: Books, scope: Scope) -> Iterator[Need]:
    asked = {row.subject: row.label for row in books.ledger.all(Approval, Approval.state == "requested")}
    for transfer in books.ledger.all(Transfer, Transfer.dispute != ""):
        if not scope.has_transfer(books, transfer):
            continue
        label, text = transfer.label, f"{spelt(transfer)}: {transfer.dispute} What rests on it is held."
        command = import_command(transfer.registry_name)
        if label in asked:
            command = f"delivery approval confirm {asked[label]}"
        else:
            text += (
                " Import a newer export, or look in the registry and say which: "
                f"transfer resolve {label} --moved NUMBER --reason REASON, or --not-moved."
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
            yield Need("unseen", name, text, f"delivery transfer show {each.transfers[0]}", urgent=True)


def of_movements(books: Books, scope: Scope) -> Iterator[Need]:
    movements = books.ledger.among(Movement, Movement.state, MOVEMENT.unfinished)
    asked = (
        {row.subject for row in books.ledger.all(Approval, Approval.state == "requested")}
        if movements
        else ()
    )
    for movement in (each for each in movements if scope.has_movement(books, each)):
        label, registry = movement.label, movement.registry_name
        route = f"{some(movement.unmatched)} from {movement.sender} to {movement.receiver} in {registry}"
        if movement.state == "offered" and not movement.keyed_as:
            yield Need("offer", label, f"Pending, and not accepted: {route}.", "delivery movement list")
        elif label in asked:
            continue
        elif movement.state == "offered":
            text = (
                f"Pending as {movement.keyed_as}, and no transfer explains it: {route}. "
                "Withdraw or reject it in the "
                "registry, then import a new export. If it is gone already: "
                f"movement dismiss {label} --reason REASON."
            )
            yield Need("offer", label, text, import_command(registry), alarm=label, urgent=True)
        else:
            why, command = _advice(books, movement)
            yield Need("set_aside", label, f"Set aside: {route}. {why}", command, alarm=label, urgent=True)


def _advice(books: Books, movement: Movement) -> tuple[str, str]:
    label, registry = movement.label, movement.registry_name
    price = " --price PRICE" if "Price" in profile(registry).asks else ""
    send_back = f"delivery movement return {label}{price} --reason REASON"
    if movement.ours:
        dismiss = f"delivery movement dismiss {label} --reason REASON"
        return (
            "It has this desk's reference, so sending is held.",
            send_back if movement.incoming else dismiss,
        )
    if movement.keyed_as and (restored := Coverage(books.ledger, registry).restored):
        return f"The database was restored at {when(restored)}, so it may be explained yet.", import_command(
            registry
        )
    instead = ""
    if movement.keyed_as and (others := _on_its_route(books, movement)):
        instead = (
            f" If it is {some(others)}, perhaps keyed with other units that will do: "
            f"transfer resolve {others[0]} --moved {movement.keyed_as} --reason REASON."
        )
    book, party = _who_awaits(books, movement)
    if book and not movement.incoming:
        text = (
            f"It left the house as {movement.registry_reference}, "
            f"and {party} is yet to be allocated such units in {book.expiry.name}."
        )
        text += (
            f" It is matched once that is paid for and planned.{instead} If it was sent in error, "
            "have it sent back."
        )
        return text, "delivery run" if book.parties[
            party
        ].state == "paid" else "delivery import payments FILE"
    if not movement.incoming:
        text = (
            f"It left the house as {movement.registry_reference}, "
            f"and no transfer explains it.{instead} Have it sent "
            "back, and import a new export. If it is other business: "
            f"movement dismiss {label} --reason REASON."
        )
        return text, import_command(registry)
    if book:
        text = f"No confirmed tender matches it, but {party} still owes such units in {book.expiry.name}."
        text += f" It is matched once a tender of them is confirmed.{instead}"
        return (
            f"{text} If they were not meant for that: {send_back.removeprefix('delivery ')}.",
            "delivery tender submit FILE",
        )
    return f"No confirmed tender matches it.{instead}", send_back


def _on_its_route(books: Books, movement: Movement) -> list[str]:
    route = Transfer.sender == movement.sender, Transfer.receiver == movement.receiver
    unsettled = col(Transfer.state).in_(("pending", "awaited", "refused")) | (Transfer.dispute != "")
    here = Transfer.registry_name == movement.registry_name
    return [each.label for each in books.ledger.all(Transfer, here, *route, unsettled)]


def _who_awaits(books: Books, movement: Movement) -> tuple[Book | None, str]:
    """Units can move before the desk has planned for them, and then they must not be sent back."""
    theirs = movement.sender if movement.incoming else movement.receiver
    for book in map(books.of, books.ledger.among(Expiry, Expiry.state, ("waiting", "open"))):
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
