"""Requests that need a second operator. Each is checked when it is made, and again when it is approved."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from delivery.errors import BadInput, Refused
from delivery.money import to_cents
from delivery.month import Month
from registries.profiles import profile
from workflows.desk import Desk
from workflows.desk.second_operator import is_own_work, waiver
from workflows.engine.approvals import account_changes, decisions
from workflows.engine.book import Book, Books
from workflows.engine.book.terms import named_expiry
from workflows.engine.expiries import fallbacks
from workflows.engine.transfers import by_hand, interventions
from workflows.store.ledger import Ledger
from workflows.store.tables import Account, Approval, Expiry, Movement, Transfer
from workflows.words import some, when

Effect = Callable[[], None]


def request_extension(
    desk: Desk, symbol: str, month: Month, deadline: str, until: datetime, reason: str
) -> Approval:
    with desk.write() as ledger:
        expiry = named_expiry(ledger, symbol, month)
        summary = f"Extend {deadline} of {expiry.name} to {when(until)}."
        return _request(
            desk, ledger, "extend", expiry.label, summary, reason, deadline=deadline, until=until.isoformat()
        )


def request_fallback(
    desk: Desk,
    symbol: str,
    month: Month,
    kind: Literal["roll", "cash"],
    price: Decimal | None,
    rate: Decimal | None,
    reason: str,
) -> Approval:
    with desk.write() as ledger:
        book = Book(desk, ledger, named_expiry(ledger, symbol, month))
        decisions.check_open(book)
        terms = fallbacks.priced(book, kind, price, rate)
        return _request(desk, ledger, "fallback", book.expiry.label, terms["sentence"], reason, terms=terms)


def request_account(
    desk: Desk, ledger: Ledger, old: Account | None, new: Account, reason: str, source: dict[str, str]
) -> Approval:
    subject, summary = f"{new.party} in {new.registry_name}", account_changes.describe_change(old, new)
    return _request(desk, ledger, "account", subject, summary, reason, **new.model_dump(), **source)


def request_outcome(desk: Desk, label: str, status: str, reference: str, reason: str) -> Approval:
    with desk.write() as ledger:
        transfer = ledger.named(Transfer, label)
        summary = f"{_spelt(transfer)} is {status}{f' as {reference}' if reference else ''}."
        return _request(
            desk, ledger, "outcome", transfer.label, summary, reason, status=status, reference=reference
        )


def request_resolution(desk: Desk, label: str, reference: str, reason: str) -> Approval:
    """With a registry's reference the transfer is found to have moved; without, not to have."""
    with desk.write() as ledger:
        transfer = ledger.named(Transfer, label)
        summary = f"{_spelt(transfer)} {f'moved, as {reference}' if reference else 'did not move'}."
        return _request(desk, ledger, "resolve", transfer.label, summary, reason, reference=reference)


def request_disposal(
    desk: Desk, label: str, kind: Literal["return", "dismiss"], price: Decimal | None, reason: str
) -> Approval:
    with desk.write() as ledger:
        movement = ledger.named(Movement, label)
        if kind == "return" and not price and "Price" in profile(movement.registry_name).asks:
            raise BadInput(
                f"{movement.registry_name} asks for a price on every transfer.", "Add --price PRICE."
            )
        units = f"{movement.label} ({some(movement.unmatched)})"
        summary = (
            f"Return {units} to {movement.sender}." if kind == "return" else f"Take no action on {units}."
        )
        return _request(
            desk, ledger, kind, movement.label, summary, reason, price_cents=to_cents(price or Decimal())
        )


def for_checker(desk: Desk, ledger: Ledger, label: str) -> Approval:
    """A request that waits, and that this operator may confirm."""
    approval = _waiting(ledger, label)
    if is_own_work(desk, approval.requested_by):
        raise Refused(
            f"You ({desk.operator}) asked for {approval.label}.", "A second operator must confirm it."
        )
    return approval


def approve(desk: Desk, label: str) -> Approval:
    with desk.write() as ledger:
        approval = for_checker(desk, ledger, label)
        _grant(desk, ledger, approval, _prepare(desk, ledger, approval))
        return approval


def decline(desk: Desk, label: str, reason: str) -> Approval:
    with desk.write() as ledger:
        approval = _waiting(ledger, label)
        ledger.move(approval, "decline", f"Declined: {reason}")
        return approval


def describe(approval: Approval) -> str:
    wait = f" A second operator must now run: delivery approval confirm {approval.label}"
    return (
        f"{approval.label} {approval.state}: "
        f"{approval.summary}{wait if approval.state == 'requested' else ''}"
    )


def _request(
    desk: Desk, ledger: Ledger, kind: str, subject: str, summary: str, reason: str, /, **details: Any
) -> Approval:
    details["reason"] = reason
    same = Approval.state == "requested", Approval.kind == kind, Approval.subject == subject
    for waiting in ledger.all(Approval, *same):
        if waiting.details == details:
            return waiting
        if kind != "extend":
            advice = f"Confirm it, or: delivery approval decline {waiting.label} --reason REASON"
            raise Refused(f"{waiting.label} already waits: {waiting.summary}", advice)
    summary += f" Reason: {reason}" if reason else ""
    approval = Approval(
        state="requested",
        kind=kind,
        subject=subject,
        details=details,
        summary=summary,
        requested_by=desk.operator,
    )
    effect = _prepare(desk, ledger, approval)
    ledger.create(approval, f"Requested: {summary}")
    if not desk.settings.second_operator:
        _grant(desk, ledger, approval, effect)
    return approval


def _grant(desk: Desk, ledger: Ledger, approval: Approval, effect: Effect) -> None:
    maker = approval.requested_by
    ledger.move(approval, "approve", f"Approved; {maker} asked for it.{waiver(desk, maker)}")
    effect()
    if approval.kind in ("outcome", "resolve"):
        transfer = ledger.named(Transfer, approval.subject)
        ledger.note(
            transfer, "attest", f"{maker} reported that, and {desk.operator} confirmed it ({approval.label})."
        )
        if transfer.expiry_id:
            Books(desk, ledger)[transfer.expiry_id].follow()


def _prepare(desk: Desk, ledger: Ledger, approval: Approval) -> Effect:
    """Refuse what cannot be done as things now stand, or return the doing of it."""
    details, reason = approval.details, approval.details["reason"]
    if approval.kind == "account":
        account = Account(**{field: details[field] for field in Account.model_fields})
        return lambda: account_changes.change_during_delivery(desk, ledger, account)
    if approval.kind in ("extend", "fallback"):
        book = Book(desk, ledger, ledger.named(Expiry, approval.subject))
        reason = f"{reason} (the exchange's decision, entered by {approval.requested_by})"
        if approval.kind == "extend":
            extension = book, details["deadline"], datetime.fromisoformat(details["until"])
            decisions.check_extension(*extension)
            return lambda: decisions.extend(*extension, reason)
        decisions.check_open(book)
        fallbacks.check_possible(book, details["terms"])
        return lambda: fallbacks.accept(book, "decide", details["terms"], reason)
    if approval.kind in ("outcome", "resolve"):
        transfer, reference = ledger.named(Transfer, approval.subject), details["reference"]
        if approval.kind == "outcome":
            by_hand.check_outcome(desk, ledger, transfer, details["status"], reference)
            return lambda: by_hand.enter_outcome(desk, ledger, transfer, details["status"], reference, reason)
        interventions.check_resolvable(transfer, bool(reference))
        return lambda: interventions.resolve(ledger, transfer, bool(reference), reference, reason)
    movement = ledger.named(Movement, approval.subject)
    interventions.check_set_aside(ledger, movement, returning=approval.kind == "return")
    if approval.kind == "return":
        return lambda: interventions.send_back(ledger, movement, details["price_cents"], reason)
    return lambda: ledger.move(movement, "dismiss", f"Dismissed: {reason}")


def _waiting(ledger: Ledger, label: str) -> Approval:
    approval = ledger.named(Approval, label)
    if approval.state != "requested":
        raise Refused(
            f"{approval.label} is already {approval.state}.", "See what waits: delivery approval list"
        )
    return approval


def _spelt(transfer: Transfer) -> str:
    return (
        f"{transfer.label} ({some(transfer.blocks)} from {transfer.sender} to {transfer.receiver} in "
        f"{transfer.registry_name})"
    )
