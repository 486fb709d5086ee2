"""Wrong positions in an expiry that has opened: a party added, removed, resized or on the other side."""

from collections import defaultdict
from typing import Any

from delivery.blocks import total
from delivery.errors import Refused
from delivery.money import dollars
from delivery.selection import select
from workflows.actions.action import CATALOGUE
from workflows.actions.advice import advise
from workflows.actions.corrections import CorrectTransfer
from workflows.actions.tenders import ListTenders
from workflows.engine.approvals.corrections.restating import correcting, tell
from workflows.engine.book import Book, Books, entries
from workflows.engine.expiries import fallbacks, positions
from workflows.engine.expiries.opening import Opening, add_obligation
from workflows.engine.transfers import recount, upstream
from workflows.engine.transfers.sheets import call_off, is_unkeyed
from workflows.home import HOUSE
from workflows.store.asked import PositionsCorrection
from workflows.store.tables import Approval, Expiry, Holder, Obligation
from workflows.words import count, some


def correct(books: Books, approval: Approval) -> None:
    ledger, asked = books.ledger, PositionsCorrection.by(approval)
    released: list[upstream.Arrival] = []
    for label, files in asked.positions.items():
        book = books.of(expiry := ledger.named(Expiry, label))
        _restate(book, files, asked, approval)
        if expiry.state == "waiting":  # it has no obligations yet
            continue
        opening = Opening(book)
        opening.exercise_options()
        if gaps := [gap for gap in opening.gaps() if gap.file != "prices" or opening.has_options()]:
            first = gaps[0]
            advice = (
                "List every position in that contract."
                if first.file == "positions"
                else advise("First:", CATALOGUE[f"import {first.file}"].step())
            )
            raise Refused(
                f"With these positions, {expiry.name} could not open: {some(gap.text for gap in gaps)}.",
                advice,
            )
        with correcting(book, approval) as changed:
            lots = opening.net_lots()
            for row in book.upstreams:
                if _has_delivered_too_many(book, row, lots.get(row.holder, 0)):
                    released += upstream.release_all(book, row, f"Corrected by {approval.label}.")
                    book.follow()
            for holder in sorted((lots.keys() | book.holders.keys()) - {Holder(HOUSE)}):
                if resized := resize(book, holder, lots.get(holder, 0), approval):
                    changed.add(resized.id)
            fallbacks.restate(book)
    if released:
        _count_again(Books(books.desk, ledger), released)


def _restate(book: Book, files: dict[str, list[Any]], asked: PositionsCorrection, approval: Approval) -> None:
    """Replace the expiry's positions with the rows of the corrected files.

    A firm's rows end with their broker. Only the brokers that the rows name are restated.
    """
    ledger, expiry, source = book.ledger, book.expiry, asked.source
    corrects = ledger.latest(expiry.label, "import_positions", "correct_positions") or None
    unnamed = asked.broker or book.desk.settings.first_broker  # an earlier release named none
    restated: dict[str, None] = {}
    for symbol in sorted(files, key=lambda symbol: symbol != expiry.symbol):  # futures take in options
        by_broker: dict[str, list[positions.Line]] = defaultdict(list)
        for party, option, strike, lots, *broker in files[symbol]:
            by_broker[broker[0] if broker else unnamed].append((party, option, strike, lots))
        for name, lines in (by_broker or {unnamed: []}).items():
            positions.replace(book, symbol, name, positions.netted(lines), source.digest)
            restated[name] = None
    for name in restated:
        text = f"The positions{book.desk.settings.at(name)} are restated from {source.file}."
        evidence = {"approval": approval.label, "corrects": corrects, "broker": name or None, **dict(source)}
        ledger.note(expiry, "correct_positions", text, **evidence)


def _has_delivered_too_many(book: Book, row: Obligation, lots: int) -> bool:
    return row.side == "seller" and row.delivered > max(-lots, 0) * book.expiry.lot_size


def _count_again(books: Books, arrivals: list[upstream.Arrival]) -> None:
    """Count upstream's arrivals again. They may count for other contracts, but cannot stop counting."""
    taken = upstream.expected_since(books, min(arrival.day for arrival in arrivals)).take_in(arrivals)
    counted = sum(transfer.quantity for transfers in taken for transfer in transfers)
    if surplus := sum(total(arrival.blocks) for arrival in arrivals) - counted:
        senders = some(arrival.sender for arrival in arrivals)
        whence = senders if len(books.desk.settings.upstreams) > 1 else books.desk.settings.other_side("")
        raise Refused(
            f"{surplus:,} more units have come from {whence} than these positions take, "
            "and they cannot be recalled.",
            "Leave at least that many more, and have the difference traded back outside this delivery.",
        )
    recount.follow(books)


def resize(book: Book, holder: Holder, lots: int, approval: Approval) -> Obligation | None:
    """Returns the party's obligation if it changed. What no longer fits it is dropped by the recount."""
    row, party, expiry, ledger = book.holders.get(holder), holder.party, book.expiry, book.ledger
    if lots == (row.net_lots if row else 0):
        return None
    corrects = ledger.latest(row.label, "create", "correct") if row else 0
    was = _position(row.net_lots if row else 0)
    if row is None:
        row = add_obligation(book, holder, lots)
    else:
        side = "buyer" if lots > 0 else "seller" if lots else row.side
        quantity = abs(lots) * expiry.lot_size if side == row.side else 0
        _undo_book_entries(book, row, quantity - row.covered, f"Corrected by {approval.label}.")
        _check_undoes_nothing(book, row, quantity)
        row.delivered = min(row.delivered, quantity)
        if row.lots and (side != row.side or not lots):
            _remove(book, row, f"Corrected by {approval.label}.")
        if side != row.side:  # the money that it has paid or had stays what it was
            row.side, row.paid_cents = side, -row.paid_cents
            row.applied_to_cents = None
        row.lots, row.quantity = abs(lots), abs(lots) * expiry.lot_size
        row.amount_cents = row.quantity * expiry.price_cents
        if lots and row.state == "removed":
            ledger.move(row, "restore", f"{party} has a position again.")
    worth = f", for {dollars(row.amount_cents)}" if lots else ""
    tell(book, row, approval, f"{party}'s position is {_position(lots)}{worth}, not {was}.", corrects)
    return row


def _position(lots: int) -> str:
    return f"{count(abs(lots), 'lot')} {'long' if lots > 0 else 'short'}" if lots else "nothing"


def _undo_book_entries(book: Book, row: Obligation, quantity: int, why: str) -> None:
    made = entries.made(book, row)
    if not made or (surplus := book.standings()[row.id].delivered - quantity) <= 0:
        return
    for transfer in made if row.side == "buyer" else entries.drawing_on(book, row):
        if transfer.leg == "deliver" and (transfer.is_book_entry or is_unkeyed(transfer)):
            call_off(book.ledger, transfer, why)
    entries.release(book, row, select(entries.unpromised(book, row), surplus), why)


def _check_undoes_nothing(book: Book, row: Obligation, quantity: int) -> None:
    if row.covered > quantity:
        raise Refused(
            f"The desk delivers {row.covered:,} units of {book.expiry.name} in {row.party}'s place.",
            advise("If those have not moved, withdraw that tender first:", ListTenders.step()),
        )
    quantity -= row.covered
    theirs = [transfer for transfer in book.transfers() if transfer.obligation_id == row.id]
    keyed = [transfer for transfer in theirs if transfer.leg != "return" and not is_unkeyed(transfer)]
    moved = sum(transfer.quantity for transfer in keyed) - sum(
        transfer.quantity for transfer in theirs if transfer.leg == "return"
    )
    if moved > quantity or (
        not quantity and any(transfer.leg == "return" and transfer.state != "recorded" for transfer in theirs)
    ):
        if row.side == "seller" and all(transfer.is_book_entry for transfer in keyed):
            keyed = [
                transfer for transfer in entries.drawing_on(book, row) if not is_unkeyed(transfer)
            ] or keyed
        least, first = count(-(-(moved + row.covered) // book.expiry.lot_size), "lot"), keyed[0].label
        raise Refused(
            f"{row.party}'s {moved:,} units of {book.expiry.name} have moved or are moving "
            f"({some(transfer.label for transfer in keyed)}), and cannot be recalled.",
            advise(
                f"Leave it at least {least} on that side, "
                "and have the difference traded back outside this delivery.",
                CorrectTransfer.step(id=first, not_moved=True).only("they never moved"),
            ),
        )


def _remove(book: Book, row: Obligation, why: str) -> None:
    for tender in book.tenders:
        if tender.obligation_id == row.id and tender.state in ("submitted", "confirmed"):
            book.ledger.move(tender, "lapse", why)
    for transfer in book.transfers():
        if transfer.obligation_id == row.id and is_unkeyed(transfer):
            call_off(book.ledger, transfer, why)
    row.fault, row.note = None, ""
    book.ledger.move(row, "remove", f"{row.party} is no longer a {row.side}.")
