"""Requests that need a second operator. Each is checked when it is made, and again when it is approved."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Literal

from delivery.errors import BadInput, Refused
from delivery.month import Month
from registries.profiles import profile
from workflows.actions.advice import advise
from workflows.actions.approvals import DeclineRequest
from workflows.actions.movements import ReturnMovement
from workflows.desk import Desk
from workflows.desk.second_operator import INBOX, is_required, waiver
from workflows.engine.approvals import acceptance, account_changes, corrections, decisions, money
from workflows.engine.book import Book, Books
from workflows.engine.book.hold import confirm
from workflows.engine.expiries import fallbacks, shortage
from workflows.engine.transfers import interventions, outcomes
from workflows.engine.transfers.outcomes import Outcome
from workflows.machines import OUTCOMES
from workflows.store.asked import (
    AccountChange,
    Asked,
    Dismissal,
    Disposal,
    Extension,
    FallbackRefusal,
    OrderedFallback,
    Purchase,
    Report,
    Return,
    subjects_of,
)
from workflows.store.imported_tables import Account
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Expiry, Movement, Transfer
from workflows.words import deadline_called, registry_called, some, when

Effect = Callable[[], None]


def request_extension(books: Books, book: Book, deadline: str, until: datetime, reason: str) -> Approval:
    expiry = book.expiry
    summary = f"Extend {deadline_called(deadline)} of {expiry.name} to {when(until)}."
    summary += decisions.resuming_told(book)
    return ask(books, Extension(deadline=deadline, until=until, reason=reason), expiry.label, summary)


def request_fallback(
    books: Books,
    book: Book,
    kind: Literal["roll", "cash"],
    price: Decimal | None,
    rate: Decimal | None,
    reason: str,
) -> Approval:
    decisions.check_open(book)
    terms = fallbacks.priced(book, kind, price, rate)
    summary = terms["sentence"]
    if sheets := some(sheet.label for sheet in fallbacks.unkeyed_sheets(book)):
        summary += f" Its sheets ({sheets}) are called off: say first if any was keyed."
    return ask(books, OrderedFallback(terms=terms, reason=reason), book.expiry.label, summary)


def request_refusal_of_fallback(books: Books, book: Book, reason: str) -> Approval:
    summary = (
        f"Decline the fallback of {book.expiry.name}. The cut-off has passed, "
        "so whatever is not delivered then fails, and somebody is at fault."
    )
    return ask(books, FallbackRefusal(reason=reason), book.expiry.label, summary)


def request_account(
    desk: Desk, ledger: Ledger, old: Account | None, new: Account, reason: str, source: dict[str, str]
) -> Approval:
    subject = f"{new.party} in {new.registry_name}"
    summary = account_changes.describe_change(old, new)
    if sheets := account_changes.sheets_in_the_way(Books(desk, ledger), new):
        labels = some(sheet.label for sheet in sheets)
        summary += f" The sheets that name the old one ({labels}) are called off: say first if any was keyed."
    if old and old.account != new.account and new.party != desk.house:
        summary += " Units that it has tendered and not yet sent must be tendered again."
    return ask(
        Books(desk, ledger),
        AccountChange.model_validate(new.facts() | source | {"reason": reason}),
        subject,
        summary,
    )


def request_disposals(books: Books, labels: Sequence[str], asked: Return | Purchase) -> list[Approval]:
    """Make one request for each movement. If any is refused, none is made."""
    requested = []
    for movement in dict.fromkeys(books.ledger.named(Movement, label) for label in labels):
        needs_price = isinstance(asked, Return) and "Price" in profile(movement.registry_name).asks
        if needs_price and not asked.price_cents:
            raise BadInput(
                f"{registry_called(movement.registry_name)} asks for a price on every transfer.",
                advise("Give the price of one unit:", ReturnMovement.step("price", id=movement.label)),
            )
        requested.append(ask(books, asked, movement.label, _disposal_told(books, movement, asked)))
    return requested


def request_dismissals(books: Books, labels: Sequence[str], reason: str) -> list[Approval]:
    """Make one request for each decision to leave movements be. If any is refused, none is made."""
    ledger = books.ledger
    waiting = {
        label: approval
        for approval in ledger.all(Approval, kind=Dismissal.kind, state="requested")
        for label in subjects_of(approval)
    }
    movements = list(dict.fromkeys(ledger.named(Movement, label) for label in labels))
    requested = []
    for together in _decided_together(movements):
        subjects = [movement.label for movement in together]
        for label in subjects:
            if label in waiting and subjects_of(waiting[label]) != subjects:
                raise already_waits(waiting[label])
        asked = Dismissal(price_cents=0, reason=reason, along_with=subjects[1:])
        summary = f"Take no action on {', '.join(map(_with_route, together))}."
        requested.append(ask(books, asked, subjects[0], summary))
    return requested


def _decided_together(movements: Sequence[Movement]) -> list[list[Movement]]:
    """Movements that go both ways between two accounts are one decision. Any other is a decision by itself.

    They may be harmless only because they undo each other. Dismissing just one of them would then hide
    units that are in the wrong account.
    """
    routes = {(movement.registry_name, movement.sender, movement.receiver) for movement in movements}
    groups: dict[object, list[Movement]] = defaultdict(list)
    for movement in movements:
        registry, sender, receiver = movement.registry_name, movement.sender, movement.receiver
        if (registry, receiver, sender) in routes:
            groups[registry, frozenset((sender, receiver))].append(movement)
        else:
            groups[movement.label].append(movement)
    return [sorted(together, key=lambda movement: movement.id) for together in groups.values()]


def _with_route(movement: Movement) -> str:
    return f"{movement.label} ({some(movement.unmatched)} from {movement.sender} to {movement.receiver})"


def _with_units(movement: Movement) -> str:
    return f"{movement.label} ({some(movement.unmatched)})"


def _disposal_told(books: Books, movement: Movement, asked: Return | Purchase) -> str:
    units = _with_units(movement)
    if isinstance(asked, Return):
        return f"Return {units} to {movement.sender}."
    if asked.party:
        return f"Keep {units} as {asked.party}'s own, sent from {movement.sender}."
    shortages = (
        f" {some(blocks)} of them make good the shortage in {book.expiry.name}."
        for book, blocks in shortage.made_good_by(books, movement).items()
    )
    return f"Keep {units} as the desk's own, bought from {movement.sender}.{''.join(shortages)}"


def ask_to_accept(
    books: Books, label: str, party: str, symbol: str, month: Month | None, reason: str
) -> Approval:
    movement = books.ledger.named(Movement, label)
    debt = acceptance.debt_for(books, movement, party, symbol, month)
    summary, asked = acceptance.terms_of(movement, debt, reason)
    return ask(books, asked, movement.label, summary)


def standing(approval: Approval) -> str:
    """Where a request stands, for a receipt's notes. A page shows those too, so no command is named."""
    if approval.state != "requested":
        return f"{approval.label} {approval.state}: {approval.summary}"
    if Asked.by(approval).tentative:
        return f"{approval.label} needs approval, if it is right: {approval.summary}"
    return f"{approval.label} needs approval: {approval.summary}"


def describe(approval: Approval) -> str:
    """Where a request stands, with the step that confirms it if it still waits."""
    # A guess waits on a desk with one operator too.
    lead = (
        "If that is right, have it confirmed"
        if Asked.by(approval).tentative
        else "It needs approval by a second operator"
    )
    told = f"{approval.label} {approval.state}: {approval.summary}"
    return advise(told, f"{lead}:", confirm(approval.label)) if approval.state == "requested" else told


def ask(books: Books, asked: Asked, subject: str, summary: str, maker: str = "") -> Approval:
    """Make a request, unless the same request already waits.

    The request is this operator's. With a `maker` it is a draft from a file that `maker` imported.
    """
    for waiting in books.ledger.all(Approval, state="requested", kind=asked.kind, subject=subject):
        if Asked.by(waiting).is_same_as(asked):
            return waiting
        if not isinstance(asked, Extension):
            raise already_waits(waiting)
    return put(books, asked, subject, summary, maker)


def already_waits(waiting: Approval) -> Refused:
    advice = advise(
        f"Have {waiting.label} approved first.", DeclineRequest.step(id=waiting.label).only("it is wrong")
    )
    return Refused(f"{waiting.label} already waits for approval: {waiting.summary}", advice)


def put(books: Books, asked: Asked, subject: str, summary: str, maker: str = "") -> Approval:
    """Check and store a new request. Where one operator is enough, grant it at once."""
    maker = maker or books.ledger.actor
    summary += f" Reason: {asked.reason.rstrip('.')}." if asked.reason else ""
    approval = Approval(
        state="requested",
        kind=asked.kind,
        subject=subject,
        details=asked.to_json(),
        summary=summary,
        requested_by=maker,
    )
    # Even where one operator is enough, a person must confirm the desk's own guess or a draft from the inbox.
    needs_a_person = asked.tentative or maker == INBOX
    at_once = not is_required(books.desk, books.ledger) and not needs_a_person
    effect = prepare(books, approval, granting=at_once)
    books.ledger.create(approval, f"Requested: {summary}")
    if at_once:
        grant(books, approval, effect)
    return approval


def grant(books: Books, approval: Approval, effect: Effect) -> None:
    """Approve a request, and carry out the `effect` that `prepare` returned for it."""
    ledger, maker = books.ledger, approval.requested_by
    ledger.move(approval, "approve", f"Approved; {maker} asked for it.{waiver(maker, ledger.actor)}")
    effect()
    if approval.kind in OUTCOMES:
        did = "imported the export that shows" if is_draft(approval) else "reported"
        text = f"{maker} {did} that, and {ledger.actor} approved it ({approval.label})."
        transfer = ledger.named(Transfer, approval.subject)
        ledger.note(transfer, "attest", text)
        if not is_draft(approval):
            transfer.reported_seq = asked_at(ledger, approval)
            interventions.take_back_dismissal(ledger, transfer, approval.label)


def standing_alone() -> dict[str, Callable[[Books, Approval], None]]:
    """The work of each kind of request that is rehearsed first, and needs its own unit of work."""
    return corrections.KINDS | money.KINDS | {acceptance.KIND: acceptance.accept}


def is_draft(approval: Approval) -> bool:
    """Whether the import of an export made this request, and no operator typed it."""
    asked = Asked.by(approval)
    return isinstance(asked, Report) and asked.statement is not None


def asked_at(ledger: Ledger, approval: Approval) -> int:
    """The number of the event that made the request."""
    return ledger.latest(approval.label, "create") or ledger.seq


def prepare(books: Books, approval: Approval, granting: bool = True) -> Effect:
    """Check a request against the books as they now stand, and return the function that carries it out.

    A kind in `standing_alone` can still be refused part of the way through, so it has its own unit of work.
    """
    if correction := standing_alone().get(approval.kind):
        return lambda: correction(Books(books.desk, books.ledger), approval)
    match asked := Asked.by(approval):
        case AccountChange():
            return _prepare_account(books, asked, granting)
        case Extension() | OrderedFallback():
            return _prepare_decision(books, approval, asked)
        case FallbackRefusal():
            book = books.of(books.ledger.named(Expiry, approval.subject))
            fallbacks.check_proposed(book)
            return lambda: fallbacks.refuse(book, asked.reason)
        case Report():
            return _prepare_outcome(books, approval, asked)
    return _prepare_disposal(books, approval, Disposal.by(approval))


def _prepare_account(books: Books, asked: AccountChange, granting: bool) -> Effect:
    account = Account(**asked.model_dump(include=set(Account.model_fields)))
    if granting:  # its transfers can end while it waits
        account_changes.check_quiet(books, account)
    return lambda: account_changes.change_during_delivery(Books(books.desk, books.ledger), account)


def _prepare_decision(books: Books, approval: Approval, asked: Extension | OrderedFallback) -> Effect:
    book = books.of(books.ledger.named(Expiry, approval.subject))
    reason = f"{asked.reason} (the exchange's decision, entered by {approval.requested_by})"
    if isinstance(asked, Extension):
        extension = book, asked.deadline, asked.until
        decisions.check_extension(*extension)
        return lambda: decisions.extend(*extension, reason, approval)
    terms = asked.terms
    decisions.check_open(book)
    fallbacks.check_possible(book, terms, but=fallbacks.unkeyed_sheets(book))
    return lambda: fallbacks.decide(book, terms, reason)


def _prepare_outcome(books: Books, approval: Approval, asked: Report) -> Effect:
    transfer = books.ledger.named(Transfer, approval.subject)
    outcome = Outcome.asked_by(approval)
    if outcomes.is_reported_by_hand(books, transfer):
        outcomes.check(books, transfer, outcome)
        return lambda: outcomes.enter(books, transfer, outcome)
    interventions.check_resolvable(transfer, outcome.moved)
    return lambda: interventions.resolve(books, transfer, outcome.reference, asked.reason)


def _prepare_disposal(books: Books, approval: Approval, asked: Disposal) -> Effect:
    ledger = books.ledger
    movements = [ledger.named(Movement, label) for label in subjects_of(approval)]
    for movement in movements:
        interventions.check_disposal(books, movement, approval.kind)
    movement = movements[0]  # only a dismissal can have more
    if isinstance(asked, Return):
        return lambda: interventions.send_back(ledger, movement, asked.price_cents, asked.reason)
    if isinstance(asked, Purchase):
        if asked.party:
            interventions.check_depositor(books, movement, asked.party)
        return lambda: interventions.keep(books, movement, asked.party, asked.reason)
    return lambda: interventions.dismiss(ledger, movements, asked.reason)
