"""What needs a person, and by when. `status`, the board and the alarms all say it from here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from delivery.blocks import total
from delivery.errors import DeliveryError
from delivery.money import dollars, from_cents
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.expiries import fallbacks
from workflows.engine.expiries.opening import Opening
from workflows.engine.expiries.position_limits import over_limit
from workflows.engine.transfers.courier import resend_time
from workflows.engine.transfers.gate import Gate
from workflows.machines import EXPIRY, TRANSFER
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Contact, Expiry, Movement, Obligation, Transfer
from workflows.words import count, not_before, some, time_left


class Need(NamedTuple):
    kind: str
    subject: str  # an expiry's name, an id or a registry
    text: str
    command: str
    due: datetime | None = None
    value_cents: int = 0
    alarm: str = ""  # names this occurrence, if it is alarming whatever the time
    urgent: bool = False  # with no deadline: do it now, rather than when convenient

    def to_json(self, now: datetime) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "subject": self.subject,
            "text": self.text,
            "command": self.command,
            "due": self.due.isoformat() if self.due else None,
            "late": bool(self.due and self.due < now),
            "time_left": time_left(self.due, now) if self.due else "now" if self.urgent else "",
            "value": str(from_cents(self.value_cents)) if self.value_cents else None,
        }


def needs(desk: Desk, ledger: Ledger, books: Books) -> list[Need]:
    """What is late first, then what is urgent, then by deadline, then what has none."""
    expiries = ledger.among(Expiry, Expiry.state, EXPIRY.unfinished)
    found = list(_of_desk(desk, ledger))
    for book in map(books.of, expiries):
        found += _of_waiting(book) if book.expiry.state == "waiting" else _of_delivery(book)
    found += _of_transfers(desk, ledger, books)
    for breach in over_limit(desk.rulebook, ledger, {expiry.month for expiry in expiries}):
        found.append(
            Need("position_limit", f"{breach.group} {breach.month}", breach.sentence, "delivery positions")
        )
    return sorted(found, key=lambda need: (not (need.due or need.urgent), need.due or ledger.now))


def _of_desk(desk: Desk, ledger: Ledger) -> Iterator[Need]:
    for approval in ledger.all(Approval, Approval.state == "requested"):
        text = f"{approval.requested_by} needs a second operator: {approval.summary}"
        yield Need(
            "approval", approval.label, text, f"delivery approval confirm {approval.label}", urgent=True
        )
    for movement in ledger.among(Movement, Movement.state, ("offered", "set_aside")):
        route = (
            f"{some(movement.unmatched)} from {movement.sender} to {movement.receiver} in "
            f"{movement.registry_name}"
        )
        if movement.state == "offered":
            yield Need(
                "offer", movement.label, f"Pending, and not accepted: {route}.", "delivery movement list"
            )
            continue
        why = (
            "It has this desk's reference, so sending is held"
            if movement.ours
            else "No confirmed tender matches it"
        )
        command = (
            f"delivery movement {'return' if movement.incoming else 'dismiss'} "
            f"{movement.label} --reason REASON"
        )
        yield Need(
            "set_aside",
            movement.label,
            f"Set aside: {route}. {why}.",
            command,
            alarm=movement.label,
            urgent=True,
        )
    for contact in ledger.all(Contact):
        name = contact.registry_name
        for text in contact.breaks.values():
            command = f"delivery reconcile {name}{' FILE' if desk.registries.is_manual(name) else ''}"
            yield Need("break", name, text, command, alarm=text, urgent=True)
        if trouble := contact.trouble or (contact.outage and f"It cannot transfer: {contact.outage}"):
            yield Need("registry", contact.registry_name, trouble, "delivery run", urgent=True)


def _of_waiting(book: Book) -> Iterator[Need]:
    opening, timetable, name = Opening(book), book.terms.timetable, book.expiry.name
    if opening.is_flat():
        return
    gaps = opening.gaps()
    for gap in gaps:
        yield Need(
            f"missing_{gap.file}",
            name,
            f"Cannot open: {gap.text}.",
            f"delivery import {gap.file} FILE",
            timetable.positions_final,
        )
    if not gaps and book.ledger.now >= timetable.positions_final:
        yield Need("open", name, "Ready to open.", "delivery run", timetable.positions_final)


def _of_delivery(book: Book) -> Iterator[Need]:
    state, name = book.expiry.state, book.expiry.name
    if behind := book.behind():
        yield Need("behind", name, f"Nothing is sent: {behind}", "delivery run", urgent=True)
    if state == "fallback_proposed":
        yield _fallback(book)
    elif state == "fallback_confirmed":
        text = "The fallback is confirmed, and waits for a run."
        yield Need("apply_fallback", name, text, "delivery run", urgent=True)
    elif state == "open":
        yield from _of_sellers(book)
        yield from _of_buyers(book)
    yield from _of_money(book)


def _outstanding(book: Book, state: str) -> list[tuple[Obligation, int]]:
    """The obligations in one state, with the units that each has yet to tender or be allocated."""
    rows = [row for row in book.obligations.values() if row.state == state]
    standings = book.standings() if rows else {}
    return [(row, units) for row in rows if (units := standings[row.id].outstanding) > 0]


def _of_sellers(book: Book) -> Iterator[Need]:
    timetable, name, price = book.terms.timetable, book.expiry.name, book.expiry.price_cents
    owing, submit = _outstanding(book, "awaiting_tender"), "delivery tender submit FILE"
    for row, units in owing:
        if row.note:
            text, alarm = (
                f"{row.party} must tender {units:,} again for {name}. {row.note}",
                f"{row.label} {row.note}",
            )
            yield Need("replacement", row.label, text, submit, timetable.cut_off, units * price, alarm)
    if untendered := {row.party: units for row, units in owing if not row.note}:
        units = sum(untendered.values())
        text = f"{count(units // book.expiry.lot_size, 'lot')} not tendered, by {some(untendered)}."
        yield Need("tender", name, text, submit, timetable.tenders_due, units * price)
    if waiting := [tender for tender in book.tenders if tender.state == "submitted"]:
        text = f"{count(len(waiting), 'tender')} to confirm, from {some(t.submitted_by for t in waiting)}."
        ids = " ".join(tender.label for tender in waiting) if len(waiting) <= 5 else "--all"
        value = sum(total(tender.blocks) for tender in waiting) * price
        yield Need("confirm", name, text, f"delivery tender confirm {ids}", timetable.collection_opens, value)


def _of_buyers(book: Book) -> Iterator[Need]:
    expiry, timetable, now, rows = (
        book.expiry,
        book.terms.timetable,
        book.ledger.now,
        book.obligations.values(),
    )
    undelivered = {row.side for row in rows if row.delivered < row.quantity}
    if unpaid := [row for row in rows if row.state == "invoiced"]:
        text, value = (
            f"Not paid by {some(row.party for row in unpaid)}.",
            -sum(row.balance_cents for row in unpaid),
        )
        yield Need(
            "payment", expiry.name, text, "delivery import payments FILE", timetable.payments_due, value
        )
    if now >= timetable.delivery_opens and (short := {r.party: n for r, n in _outstanding(book, "paid")}):
        units, command = sum(short.values()), "delivery run"
        text = f"{units:,} paid for and not yet allocated, to {some(short)}."
        if "seller" in undelivered:
            text += " Not all sellers have delivered."
            command = f"delivery status --symbol {expiry.symbol}"
        yield Need(
            "allocation", expiry.name, text, command, timetable.delivery_closes, units * expiry.price_cents
        )
    if undelivered and now >= timetable.delivery_closes:
        text = "What is undelivered at the cut-off fails."
        command = f"delivery decision extend {expiry.name} cut_off TIME --reason REASON"
        yield Need("cut_off", expiry.name, text, command, timetable.cut_off)


def _of_money(book: Book) -> Iterator[Need]:
    groups = defaultdict(list)
    for row in book.obligations.values():
        if row.balance_cents > 0:
            groups["payout" if row.side == "seller" else "refund"].append(row)
        elif (
            row.balance_cents < 0
            and (row.side == "seller" or book.expiry.state == "closing")
            and row.paid_cents
        ):
            groups["recover"].append(row)
    for kind, rows in groups.items():
        words = {"payout": "Payout due to", "refund": "Refund due to", "recover": "Money to recover from"}[
            kind
        ]
        text = f"{words} {some(f'{row.party} ({dollars(abs(row.balance_cents))})' for row in rows)}."
        value = abs(sum(row.balance_cents for row in rows))
        yield Need(kind, book.expiry.name, text, "delivery import payments FILE", value_cents=value)


def _fallback(book: Book) -> Need:
    name = book.expiry.name
    try:
        text, command = (
            fallbacks.proposal(book)["sentence"],
            f"delivery fallback confirm {name} --reason REASON",
        )
    except DeliveryError as error:
        text, command = error.message, error.advice.rpartition(": ")[2]
    text = f"The registry cannot transfer, so a fallback is proposed. {text}"
    value = sum(row.amount_cents for row in book.obligations.values() if row.side == "buyer")
    return Need("fallback", name, text, command, book.terms.timetable.delivery_closes, value, alarm=name)


def _of_transfers(desk: Desk, ledger: Ledger, books: Books) -> Iterator[Need]:
    transfers = ledger.among(Transfer, Transfer.state, TRANSFER.unfinished)
    gate = Gate(desk, ledger, transfers, books)
    reported = {row.subject for row in ledger.all(Approval, Approval.state == "requested")}
    groups: dict[tuple[str, str, datetime | None], list[Transfer]] = defaultdict(list)
    for transfer in transfers:
        if transfer.label in reported:
            continue
        book, signal = books[transfer.expiry_id] if transfer.expiry_id else None, gate.signal(transfer)
        name, due = book.expiry.name if book else transfer.registry_name, transfer_due(book, transfer)
        label, value = transfer.label, transfer.quantity * transfer.price_cents
        what = f"{transfer.quantity:,} of {name} from {transfer.sender} to {transfer.receiver}"
        if transfer.state == "refused":
            text = (
                f"{transfer.registry_name} did not move {what}: {transfer.reason or transfer.registry_status}"
            )
            command = "delivery run" if signal.aspect == "stop" else f"delivery transfer retry {label}"
            yield Need("refused", label, text, command, due, value, label)
        elif transfer.state == "in_doubt":
            command = f"delivery transfer resolve {label} --moved REFERENCE --reason REASON"
            yield Need(
                "in_doubt", label, f"Stopped: {what}. {transfer.reason}", command, due, value, label, True
            )
        elif transfer.state in ("sending", "unknown"):
            again = resend_time(desk, transfer)
            if transfer.state == "unknown" or ledger.now >= again:
                text = (
                    f"No answer on {what}. Runs look for it, and may send it again from {not_before(again)}."
                )
                yield Need("unknown", label, text, "delivery run", due, value, label, True)
        elif transfer.awaits == "operator" and signal.aspect == "stop":
            text = f"Do not key {what}. {signal.why} If it was keyed already, record that."
            yield Need(
                "recall",
                label,
                text,
                f"delivery transfer record {label} --not-keyed",
                None,
                value,
                label,
                True,
            )
        elif transfer.state == "pending" or signal.aspect == "go":
            groups["key" if transfer.awaits == "operator" else transfer.state, name, due].append(transfer)
    for (kind, name, due), group in groups.items():
        value = sum(transfer.quantity * transfer.price_cents for transfer in group)
        yield Need(f"transfer_{kind}", name, *_wording(kind, group), due, value)


def _wording(kind: str, group: Sequence[Transfer]) -> tuple[str, str]:
    which, registry = (
        f"{count(len(group), 'transfer')} ({some(t.label for t in group)})",
        group[0].registry_name,
    )
    if kind == "key":
        return f"{which} to key into {registry}, then record.", "delivery transfer sheet"
    if kind == "awaited":
        return f"{which} for sellers to send, from {some(t.sender for t in group)}.", "delivery transfer list"
    if kind == "pending":
        waits = some(transfer.reason or f"waiting for the {transfer.awaits}" for transfer in group)
        return f"{which} pending in {registry}: {waits.rstrip('.')}.", "delivery run"
    return f"{which} ready to send.", "delivery run"


def transfer_due(book: Book | None, transfer: Transfer) -> datetime | None:
    if book is None or transfer.leg == "return":
        return None
    return (
        book.terms.timetable.collection_closes
        if transfer.leg == "collect"
        else book.terms.timetable.delivery_closes
    )
