"""What needs a person, and by when. `status`, the board and the alarms all say it from here."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from delivery.blocks import total
from delivery.errors import DeliveryError
from registries.profiles import day_of
from workflows.actions.action import CATALOGUE, Step
from workflows.actions.advice import advise, steps_in
from workflows.actions.approvals import ConfirmRequests
from workflows.actions.controls import Reconcile
from workflows.actions.decisions import ConfirmFallback
from workflows.actions.movements import KeepMovements
from workflows.actions.tenders import ConfirmTenders
from workflows.actions.transfers import ListTransfers
from workflows.actions.views import ListPositions, ShowLog
from workflows.desk import Desk, second_operator
from workflows.desk.second_operator import INBOX
from workflows.engine.approvals import limits, requests
from workflows.engine.book import Book, Books
from workflows.engine.book.coverage import TRANSFERS
from workflows.engine.book.hold import RUN, import_export, import_holdings
from workflows.engine.expiries import fallbacks
from workflows.engine.expiries.opening import Opening
from workflows.engine.expiries.position_limits import over_limit
from workflows.engine.expiries.shortage import not_made_good
from workflows.engine.transfers.gate import Gate
from workflows.engine.transfers.holds import Holds
from workflows.machines import EXPIRY, OUTCOMES, TRANSFER
from workflows.reports.attention.commitments import of_commitments
from workflows.reports.attention.concerns import about_transfers, obligation_ids, undelivered_ids
from workflows.reports.attention.deadlines import client_deadline, exchange_deadline
from workflows.reports.attention.holds import of_breaks, of_cut_off, of_restore
from workflows.reports.attention.inbox import of_inbox
from workflows.reports.attention.market import of_market
from workflows.reports.attention.money import of_money
from workflows.reports.attention.need import Need
from workflows.reports.attention.outlook import of_outlook
from workflows.reports.attention.people import of_people
from workflows.reports.attention.positions import of_positions
from workflows.reports.attention.scope import EVERYTHING, Scope
from workflows.reports.attention.steps import extend_cut_off, how_to_collect, how_to_tender
from workflows.reports.attention.transfers import of_transfers
from workflows.reports.attention.upstream import of_cover, of_upstream
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Contact, Expiry, Obligation, Tender, Transfer
from workflows.words import count, registry_called, some

__all__ = ["EVERYTHING", "Need", "Scope", "needs"]

_MOST_REQUESTS = 5  # more are one need, as they are one command


def needs(
    desk: Desk, ledger: Ledger, books: Books, scope: Scope = EVERYTHING, holds: Holds | None = None
) -> list[Need]:
    """What is late first, then what is urgent, then by deadline, then what has none."""
    expiries = ledger.all(Expiry, state=EXPIRY.unfinished)
    holds = holds or Holds(books)
    found = [
        *_of_requests(books, holds, scope),
        *_of_desk(books, scope),
        *of_inbox(books),
        *of_people(books),
        *of_breaks(books, holds, scope),
        *of_market(books, scope),
    ]
    for book in filter(scope.has_book, map(books.of, expiries)):
        found += _of_waiting(book) if book.expiry.state == "waiting" else _of_delivery(book, holds, scope)
        found += of_positions(book)
    found += [
        *of_money(books, scope),
        *of_cover(books, holds, scope),
        *of_outlook(books, scope),
        *of_commitments(books, scope),
        *of_transfers(books, holds, scope),
    ]
    for breach in over_limit(desk.rulebook, ledger, {expiry.month for expiry in expiries}):
        if not scope.has_party(breach.party) or scope.month not in (None, breach.month):
            continue
        if scope.symbol and not any(
            b.terms.contract.limit_group == breach.group for b in filter(scope.has_book, books.values())
        ):
            continue
        found.append(
            Need("position_limit", f"{breach.group} {breach.month}", breach.sentence, ListPositions.step())
        )
    return sorted(found, key=lambda need: (not (need.due or need.urgent), _when_to_act(need, ledger.now)))


def _when_to_act(need: Need, now: datetime) -> datetime:
    """What is urgent does not wait for its deadline."""
    due = need.due or now
    return min(due, now) if need.urgent else due


def _of_requests(books: Books, holds: Holds, scope: Scope) -> Iterator[Need]:
    desk, ledger = books.desk, books.ledger
    waiting = [
        approval for approval in ledger.all(Approval, state="requested") if scope.has_request(books, approval)
    ]
    wanted = "approval" if second_operator.is_required(desk, ledger) else "a decision"
    if len(waiting) > _MOST_REQUESTS:
        text = f"{len(waiting):,} requests from {some(a.requested_by for a in waiting)} need {wanted}."
        text = advise(text, *limits.exceeded_by(books, waiting))
        step = ConfirmRequests.step(everything=True)
        need = Need("approval", some(a.label for a in waiting), text, step, urgent=True)
        yield _with_outcomes(need, books, holds, waiting)
        return
    for approval in waiting:
        text = f"A request from {approval.requested_by} needs {wanted}: {approval.summary}"
        if approval.requested_by == INBOX and second_operator.is_required(desk, ledger):
            text = f"A draft from the inbox needs two operators, one after the other: {approval.summary}"
        text = advise(text, *limits.exceeded_by(books, [approval]))
        step = ConfirmRequests.step(ids=[approval.label])
        if approval.kind == "account":
            try:
                requests.prepare(books, approval)
            except DeliveryError as error:
                text = advise(text, error.message, error.advice)
                step = ListTransfers.step()
        need = Need("approval", approval.label, text, step, urgent=True)
        yield _with_outcomes(need, books, holds, [approval])


def _with_outcomes(need: Need, books: Books, holds: Holds, waiting: Sequence[Approval]) -> Need:
    """While a sheet's outcome waits for approval, the request is the only need that tells of the sheet."""
    labels = dict.fromkeys(approval.subject.split()[0] for approval in waiting if approval.kind in OUTCOMES)
    books.ledger.load_named(Transfer, labels)
    if not (transfers := [books.ledger.named(Transfer, label) for label in labels]):
        return need
    return about_transfers(need, Gate(books.desk, books.ledger, transfers, books, holds), transfers)


def _of_desk(books: Books, scope: Scope) -> Iterator[Need]:
    desk, ledger = books.desk, books.ledger
    for text in desk.worker.disagreements(ledger):
        yield Need("workers", "settings", text, RUN, alarm="they differ", urgent=True)
    for contact in ledger.all(Contact):
        if not scope.has_registry(books, name := contact.registry_name):
            continue
        for compared, found in contact.breaks.items():
            step = Reconcile.step(*["file"] if desk.registries.is_manual(name) else [], registry=name)
            text = advise(found, _what_clears_a_break(desk, name, compared))
            yield Need("break", name, text, step, alarm=found, urgent=True, is_of_a_registry=True)
        outage = ""
        if contact.outage and _has_units_to_move(books, name):
            outage = f"{registry_called(name)} cannot transfer: {contact.outage}"
        if trouble := contact.trouble or outage:
            yield Need("registry", contact.registry_name, trouble, RUN, urgent=True, is_of_a_registry=True)


def _what_clears_a_break(desk: Desk, registry: str, compared: str) -> str:
    if not desk.registries.is_manual(registry):
        return "This clears when you reconcile again, and the registry agrees."
    if compared == TRANSFERS:
        return advise(
            "This clears when you reconcile with an export of transactions that agrees. "
            "It also clears when you import an export of transactions, and give its time.",
            import_export(registry).only("you have a new export"),
        )
    return advise(
        "This clears when you reconcile with an export of holdings that agrees. "
        "If the account's holdings have changed outside the desk, import the new holdings first.",
        import_holdings(registry).only("they have changed"),
    )


def _has_units_to_move(books: Books, registry: str) -> bool:
    delivering = (book for book in books.under_way() if not book.units_are_over)
    unfinished = books.ledger.cells(Transfer, "id", registry_name=registry, state=TRANSFER.unfinished)
    return bool(unfinished) or any(registry in book.terms.contract.registries for book in delivering)


def _of_waiting(book: Book) -> Iterator[Need]:
    opening, name = Opening(book), book.expiry.name
    if opening.is_flat():
        return
    gaps = opening.gaps()
    deadline = exchange_deadline(book, "positions_final")
    for gap in (gap for gap in gaps if gap.not_before <= day_of(book.ledger.now)):
        step = CATALOGUE[f"import {gap.file}"].step()
        yield Need(f"missing_{gap.file}", name, f"{name} cannot open: {gap.text}.", step).due_by(deadline)
    if not gaps and book.ledger.now >= deadline.due:
        yield Need("open", name, f"{name} is ready to open. The next run opens it.", RUN).due_by(deadline)


def _of_delivery(book: Book, holds: Holds, scope: Scope) -> Iterator[Need]:
    state, name = book.expiry.state, book.expiry.name
    if book.expiry.terms is None and (upstream := book.desk.settings.other_side("")) in book.parties:
        text = f"{name} opened before the desk was upgraded. The next run gives {upstream} its deadlines."
        yield Need("upgrade", name, text, RUN, urgent=True)
        return
    yield from of_restore(book, holds)
    if edits := book.terms.edits():
        text = (
            f"The rulebook's {some(edits)} changed after {name} opened. "
            f"{name} keeps the terms that it opened with."
        )
        yield Need("rulebook", name, text, ShowLog.step(id=book.expiry.label, evidence=True), alarm=text)
    if units := not_made_good(book):
        text = advise(
            f"Buyers have received {count(units, 'unit')} that the desk never collected from the sellers. "
            "Look through the transfers to see which seller still has them.",
            KeepMovements.step().only("the desk has bought units to make up the shortage"),
        )
        value = units * book.expiry.price_cents
        yield Need(
            "uncollected",
            name,
            text,
            ListTransfers.step(finished=True),
            value_cents=value,
            alarm=name,
            urgent=True,
        )
    if state == "fallback_proposed":
        yield _fallback(book)
    elif state == "fallback_confirmed":
        text = "The fallback is approved. The next run applies it."
        yield Need("apply_fallback", name, text, RUN, urgent=True).about(obligation_ids(book, book.listed()))
    elif state == "open" and (waits := list(of_cut_off(book, holds))):
        yield from waits
    elif state == "open" and book.ledger.now >= book.terms.timetable.cut_off:
        yield from _of_passed_cut_off(book)
    elif state == "open":
        yield from _of_sellers(book, scope)
        yield from _of_buyers(book, scope)
    if state == "open":
        yield from of_upstream(book, scope)


def _outstanding(book: Book, scope: Scope, state: str) -> list[tuple[Obligation, int]]:
    """The obligations in one state, with the units that each has yet to tender or be allocated."""
    rows = [row for row in scope.rows(book) if row.state == state and row.role != "upstream"]
    rows = [row for row in rows if book.has_account(row.party)]  # having none is a need of its own
    standings = book.standings() if rows else {}
    return [(row, units) for row in rows if (units := standings[row.id].outstanding) > 0]


def _of_sellers(book: Book, scope: Scope) -> Iterator[Need]:
    owing = _outstanding(book, scope, "awaiting_tender")
    submit = how_to_tender(book) if owing else RUN
    for row, units in owing:
        if row.note:
            text = f"{row.party} must tender {count(units, 'unit')} again for {book.name_at(row.broker)}."
            need = Need("replacement", row.label, f"{text} {row.note}", submit)
            need = need._replace(value_cents=units * book.expiry.price_cents, alarm=f"{row.label} {row.note}")
            # A replacement is accepted after the deadline to tender, up to the cut-off.
            yield need.due_by(exchange_deadline(book, "cut_off")).about(obligation_ids(book, [row]))
    if untendered := [(row, units) for row, units in owing if not row.note]:
        yield _of_untendered(book, untendered, submit)
    submitted = (
        tender
        for tender in book.tenders
        if tender.state == "submitted" and book.owner(tender).role != "upstream"
    )
    if waiting := [tender for tender in submitted if scope.has_party(tender.party)]:
        yield _of_unconfirmed(book, waiting)


def _of_untendered(book: Book, owing: Sequence[tuple[Obligation, int]], submit: Step) -> Need:
    expiry, units = book.expiry, sum(units for _, units in owing)
    amount = count(units, "unit") if units % expiry.lot_size else count(units // expiry.lot_size, "lot")
    sellers = some(f"{row.party}{book.desk.settings.at(row.broker)}" for row, _ in owing)
    text = f"{sellers} must still tender {amount}{' in all' if len(owing) > 1 else ''}."
    need = Need("tender", expiry.name, text, submit, value_cents=units * expiry.price_cents)
    rows = [row for row, _ in owing]
    return need.due_by(client_deadline(book, "tenders_due")).about(obligation_ids(book, rows))


def _of_unconfirmed(book: Book, tenders: Sequence[Tender]) -> Need:
    ids = [tender.label for tender in tenders]
    units = sum(total(tender.blocks) for tender in tenders)
    makers = some(tender.submitted_by for tender in tenders)
    parties = some(f"{tender.party}{book.desk.settings.at(tender.broker)}" for tender in tenders)
    text = (
        f"Approve {count(len(ids), 'tender')} ({some(ids)}) that {makers} submitted: "
        f"{count(units, 'unit')}{' in all' if len(ids) > 1 else ''} from {parties}."
    )
    text = advise(text, *limits.exceeded_by(Books(book.desk, book.ledger), tenders))
    step = (
        ConfirmTenders.step(ids=ids) if len(ids) <= _MOST_REQUESTS else ConfirmTenders.step(everything=True)
    )
    need = Need("confirm", book.expiry.name, text, step, value_cents=units * book.expiry.price_cents)
    sellers = obligation_ids(book, map(book.owner, tenders))
    return need.due_by(client_deadline(book, "collection_opens")).about(sellers)


def _of_buyers(book: Book, scope: Scope) -> Iterator[Need]:
    expiry, timetable, now = book.expiry, book.deadlines(), book.ledger.now
    undelivered = {row.side for row in book.obligations.values() if row.delivered < row.due}
    if now >= timetable.delivery_opens and (
        short := [(row, units) for row, units in _outstanding(book, scope, "paid") if row.role == "client"]
    ):
        buyers = [row for row, _ in short]
        units = sum(units for _, units in short)
        step = RUN
        text = f"{some(row.party for row in buyers)} paid for {count(units, 'unit')} not yet allocated."
        if "seller" in undelivered:
            text += " Not all sellers have delivered."
            step = how_to_collect(book)
        need = Need("allocation", expiry.name, text, step, value_cents=units * expiry.price_cents)
        yield need.due_by(client_deadline(book, "delivery_closes")).about(obligation_ids(book, buyers))
    if undelivered and now >= timetable.delivery_closes:
        text = (
            f"Whatever is not delivered by the cut-off will fail.{_if_unpaid(book)} "
            "If the exchange has given more time, extend the cut-off."
        )
        need = Need("cut_off", expiry.name, text, extend_cut_off(book))
        yield need.due_by(exchange_deadline(book, "cut_off")).about(undelivered_ids(book))


def _of_passed_cut_off(book: Book) -> Iterator[Need]:
    """Nothing holds the cut-off, and it is too late to tender or to allocate."""
    if any(row.delivered < row.due for row in book.obligations.values()):
        text = f"The cut-off has passed, so the next run fails what is undelivered.{_if_unpaid(book)}"
        if fallbacks.is_put_off(book):
            text = "The cut-off has passed, so the next run proposes the fallback again."
        steps = [RUN, extend_cut_off(book).only("the exchange has given more time")]
        need = Need.with_steps("cut_off", book.expiry.name, text, steps)
        yield need.due_by(exchange_deadline(book, "cut_off")).about(undelivered_ids(book))


def _if_unpaid(book: Book) -> str:
    if any(row.side == "buyer" and row.balance_cents < 0 for row in book.obligations.values()):
        return " Import any money that has come: the cut-off does not wait for a bank statement."
    return ""


def _fallback(book: Book) -> Need:
    name = book.expiry.name
    try:
        text = fallbacks.proposal(book)["sentence"]
        step = ConfirmFallback.step(symbol=book.expiry.symbol, month=book.expiry.month)
    except DeliveryError as error:
        text, step = error.message, next(iter(steps_in(error.advice)), ListTransfers.step())
    text = f"The registry cannot transfer, so a fallback is proposed. {text}"
    if refusal := fallbacks.waiting_refusal(book):
        text += f" {refusal.requested_by} has asked to decline it instead ({refusal.label})."
    value = sum(row.amount_cents for row in book.obligations.values() if row.side == "buyer")
    need = Need("fallback", name, text, step, value_cents=value, alarm=name)
    return need.due_by(exchange_deadline(book, "delivery_closes")).about(obligation_ids(book, book.listed()))
