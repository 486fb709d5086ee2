"""A payment that never was, was taken back, or was booked to the wrong party or contract."""

from collections.abc import Sequence
from typing import NamedTuple

from delivery.errors import BadInput, Refused
from delivery.money import dollars
from delivery.month import Month
from workflows.actions.advice import advise
from workflows.actions.approvals import DeclineRequest
from workflows.actions.corrections import CorrectPayment
from workflows.actions.payments import ListPayments, ShowAccount
from workflows.actions.views import ShowStatus
from workflows.engine.approvals.corrections.restating import correcting_all, tell
from workflows.engine.book import Books
from workflows.engine.book.parties import check_pays, did_you_mean
from workflows.engine.payments import adjustments, booking, entries
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.flags import Flag, Sentence
from workflows.store.asked import PaymentCorrection
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Adjustment, Application, BankEntry, Payment
from workflows.store.tables import Approval, Obligation, table_of
from workflows.words import some


class Part(NamedTuple):
    """A payment, or as much of it as shows on the obligation that `--only` names."""

    payment: Payment
    cents: int

    @property
    def told(self) -> str:
        whole = booking.told(self.payment)
        return whole if self.cents == self.payment.cents else f"{dollars(self.cents)} of {whole}"


def correct(books: Books, approval: Approval) -> None:
    ledger, asked = books.ledger, PaymentCorrection.by(approval)
    asked_parts = _as_asked(books, approval)
    first = asked_parts[0].payment
    if not asked.to and first.state == "void":
        raise Refused(
            f"{first.reference} is void already.",
            advise(
                "To count it after all, name its party:",
                CorrectPayment.step("party", reference=first.reference),
            ),
        )
    if asked.elsewhere:
        for payment, _ in asked_parts:
            payment.elsewhere = True
            text = f"{booking.told(payment)} went through an account with no statement here."
            ledger.note(payment, "vouch", text, approval=approval.label, facts=payment.facts())
        return
    moves = [(part, _in_its_place(books, part, **asked.to) if asked.to else None) for part in asked_parts]
    if asked.to:
        moves = [(part, new) for part, new in moves if new and not _is_there(part.payment, new)]
        _check_moves(books, first, [new for _, new in moves if new])
    ids = (
        payment.obligation_id
        for part, new in moves
        for payment in (part.payment, new)
        if payment and payment.obligation_id
    )
    rows = ledger.all(Obligation, id=ids)
    with correcting_all(books, rows, approval):
        for part, new in moves:
            _replace(books, part, new, approval)
        if not asked.to:
            entries.after_void(ledger, [part.payment for part in asked_parts], is_draft=bool(asked.cause))
        elif first.entry_id and (entry := ledger.get(BankEntry, first.entry_id)) and entry.is_believed:
            entries.set_cause(entry, None)
            entries.recount(ledger, entry, f"Its payment was moved by {approval.label}.")


def void_adjustment(books: Books, approval: Approval) -> None:
    ledger = books.ledger
    adjustment = ledger.named(Adjustment, approval.subject)
    if adjustment.state == "void":
        raise Refused(
            f"{adjustment.label} is void already.", advise("See:", ShowAccount.step(party=adjustment.party))
        )
    text = f"{approval.label} voids {adjustments.told(adjustment)}."
    ledger.move(adjustment, "void", text, corrects=ledger.latest(adjustment.label, "create"))
    booking.touch(ledger, adjustment.party)
    undone = [share[:2] for share in adjustment.set_offs]
    for application in ledger.all(Application, party=adjustment.party):
        application.shares = [share for share in application.shares if share[:2] not in undone]


def _as_asked(books: Books, approval: Approval) -> list[Part]:
    """A request does nothing to what was booked after it."""
    asked = PaymentCorrection.by(approval)
    if asked.cause:
        counted = books.ledger.all(Payment, id=asked.payments, state="counted")
        asked_parts = [Part(payment, payment.cents) for payment in counted]
    else:
        asked_parts = named(books, asked.reference, asked.only, asked.whole)
        asked_parts = so_much_of(asked_parts, asked.cents)
    if parts(asked_parts) != asked.parts:
        raise Refused(
            f"{asked.reference} is not booked as it was when this was asked for.",
            advise("Decline this request, and then ask again:", DeclineRequest.step(id=approval.label)),
        )
    return asked_parts


def parts(payment_parts: Sequence[Part]) -> list[list[object]]:
    """What a request is about."""
    return sorted(
        [f"O{payment.obligation_id or 0}", payment.direction, cents, payment.state == "counted"]
        for payment, cents in payment_parts
    )


def named(books: Books, reference: str, only: str = "", every_party: bool = False) -> list[Part]:
    """What an operator means: all that is booked under a reference, or else what was last voided under it."""
    ledger = books.ledger
    every = ledger.all(Payment, reference=reference)
    counted = _narrowed(books, [payment for payment in every if payment.state == "counted"], only)
    voided = _narrowed(
        books, [payment for payment in every if payment.state == "void" and not payment.moved_to], only
    )
    named_parts = counted or [
        part for part in voided if part.payment.voided_by == voided[-1].payment.voided_by
    ]
    if not named_parts:
        raise BadInput(
            f"There is no payment {reference}{f' of {only}' if only else ''}.",
            advise("See a party's payments:", ShowAccount.step()),
        )
    if not every_party and len({part.payment.party for part in named_parts}) > 1:
        choices = some((f"{_id_for_only(part.payment)} ({part.payment.party})" for part in named_parts), 10)
        raise BadInput(f"{reference} is shared by {choices}.", Sentence("Say which with ", Flag("only"), "."))
    return named_parts


def so_much_of(payment_parts: list[Part], cents: int | None) -> list[Part]:
    """The part of the payment that is `cents`, or every part if no amount is given.

    The rest of the payment stays where it is.
    """
    if cents is None:
        return payment_parts
    (payment, whole), *others = payment_parts
    if others or payment.state == "void":
        raise BadInput(
            f"{payment.reference} is void or has several parts, so an amount cannot be given for it.",
            advise(
                Sentence("Name the payment with ", Flag("only"), ". See the ids with:"), ShowAccount.step()
            ),
        )
    if not 0 < cents <= whole:
        raise BadInput(
            f"{payment.reference} is for {dollars(whole)}, so {dollars(cents)} cannot be part of it.",
            Sentence("Give a positive ", Flag("amount"), " that is no more than the payment."),
        )
    return [Part(payment, cents)]


def _id_for_only(payment: Payment) -> str:
    return f"O{payment.obligation_id}" if payment.obligation_id else payment.label


def _narrowed(books: Books, payments: Sequence[Payment], only: str) -> list[Part]:
    """`only` is a payment's own id, or an obligation's."""
    if not only or table_of(only) is Payment:
        wanted = books.ledger.named(Payment, only) if only else None
        return [Part(payment, payment.cents) for payment in payments if wanted in (None, payment)]
    row = books.ledger.named(Obligation, only)
    account, placed_parts = MoneyAccounts(books).of(row.party), []
    for payment in (payment for payment in payments if payment.party == row.party):
        shown = sum(abs(part.cents) for part in account.placed_on(row) if part.line == payment.label)
        if shown and not payment.symbol:
            placed_parts.append(Part(payment, shown))
        elif payment.obligation_id == row.id:
            placed_parts.append(Part(payment, payment.cents))
    return placed_parts


def _in_its_place(books: Books, part: Part, party: str = "", symbol: str = "", month: str = "") -> Payment:
    old = part.payment
    party = party or old.party
    symbol = symbol or old.symbol
    to_month = Month.parse(month) if month else old.month
    expiry = books.named(symbol, to_month) if symbol else None
    if symbol and not expiry and (symbol, to_month) != (old.symbol, old.month):
        raise BadInput(
            f"{symbol} {to_month} has not opened on this desk.",
            advise("See the expiries:", ShowStatus.step()),
        )
    if expiry and expiry.state != "waiting" and party not in (parties := books.of(expiry).parties):
        advice = advise(
            Sentence("If it is for another contract, add ", Flag("symbol"), ". See the parties:"),
            ShowStatus.step(),
        )
        raise BadInput(f"{party} has no obligation in {expiry.name}.{did_you_mean(party, parties)}", advice)
    check_pays(books.desk, books.ledger, party)
    row = booking.obligation_named(books, party, symbol, to_month, old.direction)
    place = {"party": party, "symbol": symbol, "month": to_month, "obligation_id": row.id if row else None}
    return _again(old, part.cents).but(**place)


def _again(old: Payment, cents: int) -> Payment:
    return old.but(
        id=0, state="counted", cents=cents, voided_by="", moved_to=None, dispute="", dispute_ids=[]
    )


def _is_there(old: Payment, new: Payment) -> bool:
    return old.state == "counted" and (old.party, old.symbol, old.month) == (new.party, new.symbol, new.month)


def _check_moves(books: Books, old: Payment, moved: Sequence[Payment]) -> None:
    if not moved:
        raise Refused(
            f"{old.reference} is booked there already.", advise("See:", ShowAccount.step(party=old.party))
        )
    ledger, new, cents = books.ledger, moved[0], sum(payment.cents for payment in moved)
    if old.state == "void" and old.entry_id:
        _check_entry_has_room(ledger, ledger.named(BankEntry, str(old.entry_id)), moved)
    if old.state == "counted" and new.party == old.party:
        return
    if cents <= MoneyAccounts(books).of(new.party).owed(new.direction):
        return
    row = ledger.get(Obligation, new.obligation_id) if new.obligation_id else None
    if row and (row.side, new.direction) == ("seller", "in") and cents > row.paid_cents:
        raise Refused(
            f"{row.party} is a seller, and has been paid only {dollars(row.paid_cents)} that it "
            "could send back.",
            advise("Name the buyer that sent it. See the parties:", ShowStatus.step()),
        )
    # One wire, typed for one party and matched to another, must not end as two payments of either.
    for wire in booking.recent_wires(ledger, party=new.party, direction=new.direction, month=new.month):
        if wire.cents == cents and bool(wire.entry) != bool(new.entry_id):
            typed = new.reference if wire.entry else wire.reference
            raise Refused(
                f"{new.reference} may be the wire that {new.party} has as {wire.reference}: "
                "it does not owe both.",
                advise(
                    "Void the typed one:",
                    CorrectPayment.step(reference=typed, void=True),
                    Sentence("If they are two wires, enter it again afterwards, with ", Flag("another"), "."),
                ),
            )


def _check_entry_has_room(ledger: Ledger, entry: BankEntry, revived: Sequence[Payment]) -> None:
    """A void payment that is counted after all must not count its bank entry twice."""
    free = entries.unmatched_cents(ledger, [entry])[entry]
    if entry.is_believed and entry.state != "returned" and sum(payment.cents for payment in revived) <= free:
        return
    if revived[0].reference == entry.label:
        raise Refused(
            f"{entry.label} is {entry.state}, so its void payment cannot be counted again.",
            advise("See:", ListPayments.step()),
        )
    for payment in revived:  # it stands as it was typed, and waits for a statement
        payment.entry_id = None


def _replace(books: Books, part: Part, new: Payment | None, approval: Approval) -> None:
    ledger, old = books.ledger, part.payment
    corrects = ledger.latest(old.label, "create")
    if old.state == "counted":
        outcome = "belongs elsewhere" if new else "is void"
        booking.void(ledger, old, approval.label, outcome)
        _tell(books, old, approval, f"The payment of {part.told} {outcome}.", corrects)
        if part.cents < old.cents:
            rest = _again(old, old.cents - part.cents)
            booking.record(ledger, rest, f"It is the rest of {old.label}.", approval=approval.label)
            booking.relabel(ledger, old.party, old.label, rest.label)
    if new:
        old.moved_to = booking.record(
            ledger, new, f"It takes the place of {old.label}.", approval=approval.label
        ).id
        if new.party == old.party:  # it is still behind the same keyed units, or the same instructed refund
            booking.relabel(ledger, old.party, old.label, new.label)
        named = f"{new.symbol} {new.month}".strip()
        _tell(books, new, approval, f"The payment of {booking.told(new)} is booked to {named}.", corrects)


def _tell(books: Books, payment: Payment, approval: Approval, text: str, corrects: int) -> None:
    if payment.obligation_id and (row := books.ledger.get(Obligation, payment.obligation_id)):
        tell(books[row.expiry_id], row, approval, text, corrects)
