"""Payment instructions: approved by two operators, exported once, and paid only when a payment shows it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from hashlib import sha256
from typing import Any

from delivery.errors import Refused
from delivery.money import dollars
from delivery.month import Month
from workflows.engine.book import Books
from workflows.engine.payments import details
from workflows.engine.payments.booked import RECENT, Booked, recent_wires
from workflows.engine.payments.dues import Amount, Balances
from workflows.store.bank_tables import BankEntry, Instruction
from workflows.store.queries import AtLeast
from workflows.store.tables import Approval
from workflows.words import some


def obstacle(books: Books, party: str) -> str:
    """Why no wire can be made out to it."""
    for name in books.desk.house, party:
        if label := details.changing(books.ledger).get(name):
            return f"{name}'s bank details await a second operator, as {label}."
        if not details.has_bank(details.details_of(books.ledger, name)):
            return f"{name} has no bank details: delivery import parties FILE"
    return ""


def lines(books: Books) -> tuple[list[dict[str, Any]], list[str]]:
    """What can be instructed now, and why not the rest."""
    found, notes = [], []
    for amount in (each for each in Balances(books).amounts() if each.direction == "out"):
        held = next((due.held for due in amount.dues if due.held), "")
        if why := (obstacle(books, amount.party) if amount.to_instruct > 0 else "") or held:
            notes.append(f"Held for {amount.party}: {why}")
        if amount.to_instruct > 0 and why == held:
            payee = details.masked(details.details_of(books.ledger, amount.party))
            found.append(
                {"party": amount.party, "month": str(amount.month), "cents": amount.to_instruct, "to": payee}
            )
    return found, list(dict.fromkeys(notes))


def approve(books: Books, approval: Approval) -> None:
    ledger, current = books.ledger, {(it["party"], it["month"]): it for it in lines(books)[0]}
    accounts, earlier = Balances(books), _by_party(recent_wires(books))
    for line in approval.details["lines"]:
        party, month, now = (
            line["party"],
            Month.parse(line["month"]),
            current.get((line["party"], line["month"])),
        )
        if not now or now["cents"] < line["cents"] or now["to"] != line["to"]:
            raise Refused(
                f"What may be paid to {party}, or its account, has changed since this was asked for.",
                f"Ask afresh, after: delivery approval decline {approval.label} --reason REASON",
            )
        instruction = Instruction(
            state="approved",
            party=party,
            month=month,
            cents=line["cents"],
            reference=accounts.reference(party, month, "out"),
            payee=details.details_of(ledger, party),
            payer=details.details_of(ledger, books.desk.house),
            paid_before=[wire.reference for wire in earlier[party, month]],
        )
        text = (
            f"Pay {instruction.payee['name']} ({party}) {dollars(line['cents'])} for {month}, "
            f"to {line['to']}."
        )
        ledger.create(instruction, text, approval=approval.label)


def to_export(books: Books, label: str | None) -> tuple[list[Instruction], bool]:
    """Those not yet in a file, which are marked as exported; or else one file's again. Also says which."""
    ledger = books.ledger
    live = ledger.all(Instruction, state=Instruction.machine.unfinished)
    named = ledger.named(Instruction, label) if label else None
    if named and named.state not in Instruction.machine.unfinished:
        raise Refused(f"{named.label} is {named.state}.", "See the instructions: delivery payment list")
    if not live:
        waiting = ledger.all(Approval, state="requested", kind="instruct")
        advice = (
            f"A second operator must first run: delivery approval confirm {waiting[0].label}"
            if waiting
            else "Ask for what is due: delivery payment instruct"
        )
        raise Refused("No approved instruction is unpaid.", advice)
    message = (named or next((each for each in live if not each.message), live[-1])).message
    chosen = [each for each in live if each.message == message]
    for each, why in stopped(books):
        if each in chosen:
            raise Refused(
                f"{each.label} must not go to the bank. {why}",
                f"Cancel it: delivery payment cancel {each.label} --reason REASON",
            )
    if not message:
        # Numbers are used again after a restore, so an id needs more than that.
        salt = sha256(f"{ledger.head.hash}{ledger.now}".encode()).hexdigest()[:8].upper()
        id_ = f"{ledger.head.desk}M{chosen[0].id}X{salt}"
        for each in chosen:
            each.message, each.exported_at = id_, ledger.now
            ledger.move(each, "export", f"It is in the file {id_}.", facts=each.facts())
    return chosen, bool(message)


def stopped(books: Books, amounts: Sequence[Amount] | None = None) -> Iterator[tuple[Instruction, str]]:
    """Unpaid ones that the facts no longer bear out."""
    for amount in Balances(books).amounts() if amounts is None else amounts:
        for each in amount.instructions:
            now = (details.details_of(books.ledger, name) for name in (each.party, books.desk.house))
            if why := obstacle(books, each.party):
                yield each, why
            elif (each.payee, each.payer) != tuple(now):
                yield each, "Bank details have changed since it was approved."
            elif amount.to_instruct < 0 or each.paid_by:
                payable = sum(due.payable_cents for due in amount.dues)
                yield (
                    each,
                    f"It is for {dollars(each.cents)}, "
                    f"and only {dollars(payable)} may now be paid to {each.party}.",
                )


def cancel(books: Books, instruction: Instruction, reason: str) -> None:
    if instruction.state not in instruction.machine.unfinished:
        raise Refused(
            f"{instruction.label} is {instruction.state}.", "See the instructions: delivery payment list"
        )
    books.ledger.move(instruction, "cancel", f"Cancelled: {reason}")


def follow(books: Books) -> None:
    """Find the payouts that instructions have become. Voiding one leaves its instruction unpaid."""
    ledger = books.ledger
    recent = ledger.all(Instruction, state="paid", exported_at=AtLeast(ledger.now - RECENT))
    if not (instructions := recent + ledger.all(Instruction, state=Instruction.machine.unfinished)):
        return
    wires = _by_party(recent_wires(books))
    returned = {undone for (undone,) in ledger.cells(BankEntry, "undoes", state="returned")}
    spare = {(*key, it.reference): it.cents for key, its in wires.items() for it in its}
    for each in instructions:
        kept = {
            ref: cents
            for ref, cents in each.paid_by.items()
            if (each.party, each.month, ref) in spare or ref in returned
        }
        if kept != each.paid_by:
            each.paid_by = kept
        for reference, cents in kept.items():
            spare[each.party, each.month, reference] = (
                spare.get((each.party, each.month, reference), 0) - cents
            )
    for exact in True, False:
        for each in instructions:
            for wire in wires[each.party, each.month]:
                cents = min(spare[key := (each.party, each.month, wire.reference)], each.unpaid_cents)
                if (
                    cents > 0
                    and wire.reference not in each.paid_before
                    and (not exact or spare[key] == each.unpaid_cents)
                ):
                    each.paid_by = each.paid_by | {
                        wire.reference: each.paid_by.get(wire.reference, 0) + cents
                    }
                    spare[key] -= cents
    for each in instructions:
        if each.state != "paid" and not each.unpaid_cents:
            each.exported_at = each.exported_at or ledger.now
            ledger.move(each, "pay", f"It is paid, as {some(each.paid_by)}.")
        elif each.state == "paid" and each.unpaid_cents:
            ledger.move(each, "reopen" if each.message else "cancel", "Its payment was voided or moved.")


def _by_party(wires: Sequence[Booked]) -> dict[tuple[str, Month], list[Booked]]:
    found = defaultdict(list)
    for wire in (each for each in wires if each.direction == "out"):
        for party in wire.parties:
            found[party, wire.month].append(wire)
    return found
