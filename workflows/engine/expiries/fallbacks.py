"""When a registry cannot transfer: `run` proposes the fallback, a person confirms it, `run` applies it."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any, Literal

from delivery.errors import BadInput, Refused
from delivery.fallback import quote
from delivery.money import dollars, from_cents, to_cents
from delivery.month import Month
from delivery.rulebook import Contract, Fallback
from registries.adapter import Condition
from workflows.actions.advice import advise
from workflows.actions.decisions import RollPositions, SettleInCash
from workflows.actions.imports import ImportPrices
from workflows.actions.transfers import ListTransfers
from workflows.engine.book import Book, entries
from workflows.engine.book.restore import is_catching_up
from workflows.engine.book.terms import expiry_for, find_expiry
from workflows.engine.expiries import cover
from workflows.machines import IN_FLIGHT, UNSENT
from workflows.store.asked import FallbackRefusal
from workflows.store.imported_tables import Position, Price
from workflows.store.tables import Approval, Expiry, Movement, Obligation, Transfer
from workflows.words import registry_called, some, when


def learn_vintages(book: Book, registry: str, condition: Condition) -> None:
    """Keep the first thing that a registry says about its vintages once the expiry is open."""
    expiry, contract = book.expiry, book.terms.contract
    if (
        expiry.state == "waiting"
        or not contract.uses_registry_vintages
        or registry not in contract.registries
    ):
        return
    if expiry.registry_vintages is None:
        expiry.registry_vintages = stated_vintages(contract, condition)
        for program, years in expiry.registry_vintages.items():
            book.ledger.note(
                expiry,
                "learn_vintages",
                f"{registry_called(registry)} has {program} vintages {some(years, 30)}.",
            )


def stated_vintages(contract: Contract, condition: Condition) -> dict[str, list[int]]:
    return {
        name: sorted(years) for name, years in (condition.vintages or {}).items() if name in contract.programs
    }


def consider(book: Book, registry: str, condition: Condition) -> None:
    """React to what a registry says of itself. This is never called for a registry that does not answer."""
    expiry, ledger, term = book.expiry, book.ledger, book.terms.contract.fallback
    if term is None or term.registry != registry:
        return
    if not condition.can_transfer:
        if expiry.state == "open" and not (book.moved() or is_put_off(book) or _is_refused(book)):
            _propose(book, term, f"since {registry_called(registry)} cannot transfer: {condition.reason}")
    elif not is_too_late_to_wait(book):
        why = f"{registry_called(registry)} can transfer again, so delivery goes on."
        if expiry.state == "fallback_proposed":
            _drop(book, why)
        elif is_put_off(book):
            ledger.note(expiry, "drop_declined_fallback", why)


def _propose(book: Book, term: Fallback, why: str) -> None:
    expiry = book.expiry
    expiry.fallback = {"kind": term.kind, "price": None, "month": None}
    text = f"The contract's fallback is proposed, {why}"
    book.ledger.move(expiry, "propose_fallback", text, facts=expiry.facts(), rule=book.terms.contract.source)


def is_too_late_to_wait(book: Book) -> bool:
    """Whether the cut-off has passed. Until then, one checker can put a fallback off."""
    return book.ledger.now >= book.terms.timetable.cut_off


def put_off(book: Book, reason: str) -> str:
    """Go back to waiting for the registry. Returns what happens next, in words."""
    expiry = book.expiry
    told = (
        f"The fallback of {expiry.name} is declined, and delivery waits for the registry. "
        f"If the registry is not back by the cut-off, {when(book.terms.timetable.cut_off)}, "
        "the desk proposes the fallback again."
    )
    expiry.fallback = None
    book.ledger.move(expiry, "decline_fallback", f"{told} Reason: {reason}", facts=expiry.facts())
    return told


def refuse(book: Book, reason: str) -> None:
    """Two operators agree that the fallback does not apply, so the next run applies the cut-off."""
    book.expiry.fallback = None
    text = f"The fallback is declined after the cut-off. Reason: {reason}"
    book.ledger.move(book.expiry, "refuse_fallback", text, facts=book.expiry.facts())


def waiting_refusal(book: Book) -> Approval | None:
    """The request to decline this fallback after the cut-off, if one waits for approval."""
    waiting = book.ledger.all(
        Approval, state="requested", kind=FallbackRefusal.kind, subject=book.expiry.label
    )
    return waiting[0] if waiting else None


def lapse_refusal(book: Book, why: str) -> None:
    """Lapse any request to decline the fallback.

    The request was about one proposal at one cut-off. If it were approved later, it could fail the delivery.
    """
    if approval := waiting_refusal(book):
        book.ledger.move(approval, "lapse", why)


def _is_refused(book: Book) -> bool:
    """A refusal stands until a deadline is extended."""
    label, latest = book.expiry.label, book.ledger.latest
    return latest(label, "refuse_fallback") > latest(label, "extend")


def is_put_off(book: Book) -> bool:
    """Whether a checker has declined the fallback, and the registry has not been able to transfer since."""
    if book.expiry.state != "open" or book.terms.contract.fallback is None:
        return False
    label, latest = book.expiry.label, book.ledger.latest
    declined = latest(label, "decline_fallback")
    overtaken = latest(label, "drop_declined_fallback", "propose_fallback")
    return declined > overtaken and not book.moved()


def priced(
    book: Book,
    kind: Literal["roll", "cash"] | None = None,
    price: Decimal | None = None,
    rate: Decimal | None = None,
) -> dict[str, Any]:
    """The fallback's terms on the prices now known. Raises BadInput naming a price that is missing."""
    expiry = book.expiry
    known = book.ledger.get(Price, (expiry.symbol, expiry.month))
    assert known is not None  # the expiry opened on it
    if rate is None and known.treasury_rate_percent is not None:
        rate = Decimal(known.treasury_rate_percent)
    reserve = price or (from_cents(known.reserve_cents) if known.reserve_cents else None)
    try:
        settlement, contract = from_cents(expiry.price_cents), book.terms.contract
        quoted = quote(
            book.desk.rulebook, contract, settlement, rate_percent=rate, reserve_price=reserve, kind=kind
        )
    except BadInput as error:
        advice = advise(
            "Give it in a prices file, in the column treasury_rate_percent or reserve_price:",
            ImportPrices.step(),
        )
        raise BadInput(error.message, advice) from None
    month = str(quoted.month) if quoted.month else None
    terms = {"kind": quoted.kind, "price": str(quoted.price), "month": month}
    if quoted.kind == "roll":
        terms["rate_percent"] = str(rate)
    return {**terms, "sentence": quoted.sentence, "assumed": list(quoted.assumed)}


def proposal(book: Book) -> dict[str, Any]:
    """The terms that an operator is asked to confirm."""
    check_proposed(book)
    terms = priced(book)
    check_possible(book, terms)
    return terms


def check_proposed(book: Book) -> None:
    if book.expiry.state != "fallback_proposed":
        which = {"symbol": book.expiry.symbol, "month": book.expiry.month}
        advice = advise(
            "A run proposes a fallback when the registry says that it cannot transfer.",
            RollPositions.step(**which).only("the exchange has decided to roll the positions"),
            SettleInCash.step(**which).only("the exchange has decided to settle in cash"),
        )
        raise Refused(f"No fallback is proposed for {book.expiry.name}: it is {book.expiry.state}.", advice)


def confirm(book: Book, terms: dict[str, Any], reason: str) -> None:
    _accept(book, "confirm_fallback", terms, reason)


def _accept(book: Book, trigger: str, terms: dict[str, Any], reason: str) -> None:
    book.expiry.fallback = {**terms, "reason": reason}
    book.ledger.move(book.expiry, trigger, f"{terms['sentence']} Reason: {reason}", facts=book.expiry.facts())
    lapse_refusal(book, f"A fallback has been approved for {book.expiry.name}.")


def unkeyed_sheets(book: Book) -> list[Transfer]:
    return [transfer for transfer in book.transfers("pending") if transfer.is_to_key]


def decide(book: Book, terms: dict[str, Any], reason: str) -> None:
    """Two operators vouch that no sheet which is out has been keyed."""
    for sheet in unkeyed_sheets(book):
        book.ledger.move(sheet, "find_unmoved", "The exchange has decided on a fallback.")
        sheet.awaits, sheet.reason = None, "it was called off for a fallback"
    _accept(book, "decide", terms, reason)


def check_possible(book: Book, terms: dict[str, Any], but: Collection[Transfer] = ()) -> None:
    if obstacle := _obstacle(book, terms, {transfer.id for transfer in but}):
        raise Refused(
            f"{book.expiry.name} cannot fall back: {obstacle}",
            advise("See what is under way:", ListTransfers.step()),
        )


def advance(book: Book) -> None:
    expiry, term = book.expiry, book.terms.contract.fallback
    if term and is_too_late_to_wait(book) and is_put_off(book):
        _propose(book, term, f"since no run found {registry_called(term.registry)} back by the cut-off.")
    elif expiry.state == "fallback_proposed" and book.moved():
        _drop(book, "Units have moved, so delivery goes on.")
    elif expiry.state == "fallback_confirmed" and expiry.fallback:
        if obstacle := _obstacle(book, expiry.fallback):
            _drop(book, f"The fallback was not applied: {obstacle}")
        else:
            _apply(book, expiry.fallback)


def _obstacle(book: Book, terms: dict[str, Any], but: Collection[int] = ()) -> str:
    if moved := book.moved():
        return f"units have moved ({some(transfer.label for transfer in moved)})."
    if flying := [transfer for transfer in book.transfers(*IN_FLIGHT) if transfer.id not in but]:
        return f"the outcome of {some(transfer.label for transfer in flying)} is not known yet."
    if disputed := book.disputed():
        return f"the registry's exports leave {some(transfer.label for transfer in disputed)} in question."
    if is_catching_up(book):
        return "the database was restored, and a registry may have transfers that it does not account for."
    awaited = {(transfer.registry_name, transfer.sender) for transfer in book.transfers("awaited")}
    selling = {row.party for row in book.upstreams if row.side == "seller"}
    awaited |= {
        (account.registry_name, account.account)
        for account in book.accounts.every()
        if account.party in selling
    }
    for sent in book.ledger.all(Movement, state="offered", awaits="registry"):
        if (sent.registry_name, sent.sender) in awaited:
            return f"a seller's own transfer, {sent.label}, is with the registry and cannot be recalled."
    if terms["month"]:
        later = find_expiry(book.ledger, book.expiry.symbol, Month.parse(terms["month"]))
        if later and later.state != "waiting":
            return f"{later.name}, where it would roll to, has opened already."
    return ""


def _drop(book: Book, why: str) -> None:
    book.expiry.fallback = None
    book.ledger.move(book.expiry, "drop_fallback", why, facts=book.expiry.facts())
    lapse_refusal(book, f"No fallback is proposed for {book.expiry.name} any more.")


def _apply(book: Book, terms: dict[str, Any]) -> None:
    book.ledger.move(book.expiry, "fall_back", _outcome(terms))
    for transfer in book.transfers(*UNSENT):
        book.ledger.move(transfer, "cancel", _outcome(terms))
    for entry in entries.made(book):
        entries.undo(book, entry, _outcome(terms))
    for client in [row for row in book.obligations.values() if row.covered]:
        cover.shift(book, client, -client.covered, _outcome(terms))
    for row in book.obligations.values():
        if row.lifecycle.allows(row.state, "recount"):
            book.ledger.move(row, "recount", "No units moved for it.")
    restate(book)


def is_applied(expiry: Expiry) -> bool:
    return bool(expiry.fallback) and expiry.state in ("closing", "closed")


def was_ordered(book: Book) -> bool:
    """Whether the fallback is the exchange's decision, and not the contract's answer to an outage."""
    label, latest = book.expiry.label, book.ledger.latest
    return latest(label, "decide") > latest(label, "confirm_fallback")


def restate(book: Book) -> None:
    """End each obligation by the fallback, and carry what is rolled. It is repeated after a correction."""
    expiry, ledger = book.expiry, book.ledger
    if not (is_applied(expiry) and (terms := expiry.fallback)):
        return
    for row in book.obligations.values():
        if not row.ended:
            text = f"{_outcome(terms)} {difference_told(expiry, row)}".strip()
            ledger.move(row, "roll" if terms["month"] else "cash_settle", text, rule=terms["sentence"])
    if terms["month"]:
        _carry(
            book,
            expiry_for(ledger, expiry.symbol, Month.parse(terms["month"])),
            to_cents(Decimal(terms["price"])),
        )


def reprice(book: Book) -> None:
    """A roll's price follows from the settlement price. A cash price does not."""
    terms = book.expiry.fallback
    if terms and terms["kind"] == "roll" and terms["price"]:
        rate = Decimal(terms["rate_percent"]) if terms.get("rate_percent") else None
        book.expiry.fallback = terms | priced(book, "roll", None, rate)
        restate(book)


def difference_cents(expiry: Expiry, row: Obligation) -> int | None:
    """What a cash settlement gains a party, against the settlement price. Margining pays it."""
    if not (is_applied(expiry) and expiry.fallback and expiry.fallback["kind"] == "cash" and row.lots):
        return None
    return gain_cents(expiry, row, to_cents(Decimal(expiry.fallback["price"])))


def gain_cents(expiry: Expiry, row: Obligation, cash_price_cents: int) -> int:
    return (cash_price_cents - expiry.price_cents) * row.net_lots * expiry.lot_size


def difference_told(expiry: Expiry, row: Obligation) -> str:
    if (cents := difference_cents(expiry, row)) is None:
        return ""
    change = "gains" if cents >= 0 else "loses"
    return (
        f"Against the settlement price of {dollars(expiry.price_cents)}, "
        f"{row.party} {change} {dollars(abs(cents))}."
    )


def _outcome(terms: dict[str, Any]) -> str:
    price = dollars(to_cents(Decimal(terms["price"])))
    return f"Rolled to {terms['month']} at {price}." if terms["month"] else f"Settled in cash at {price}."


def _carry(book: Book, later: Expiry, cents: int) -> None:
    """Carrying again, as after a correction, leaves alone each broker whose own file has come since."""
    expiry, ledger, origin = book.expiry, book.ledger, f"roll from {book.expiry.month}"
    carried = ledger.all(Position, expiry_id=later.id, origin=origin)
    brokers = set(book.brokers)
    if ledger.latest(later.label, "roll_in"):
        brokers = {position.broker for position in carried} if later.state == "waiting" else set()
    for broker in sorted(set(book.brokers) - brokers):
        name = f"{later.name}{book.desk.settings.at(broker)}"
        ledger.note(expiry, "roll_stands", f"{name} has its own positions by now, and is not changed.")
    if not brokers:
        return
    for position in carried:
        ledger.remove(position)
    for row in (row for row in book.obligations.values() if row.lots and row.broker in brokers):
        terms: dict[str, Any] = {
            "party": row.party,
            "broker": row.broker,
            "lots": row.net_lots,
            "origin": origin,
            "price_cents": cents,
        }
        ledger.put(Position(id=ledger.number(Position), expiry_id=later.id, listed_as=expiry.symbol, **terms))
    ledger.note(later, "roll_in", f"The positions of {expiry.name} were rolled in at {dollars(cents)}.")
