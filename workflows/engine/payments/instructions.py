"""Payment instructions: approved by two operators, exported once, and paid only when a payment shows it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from hashlib import sha256
from itertools import count
from typing import Any

from delivery.errors import Refused
from delivery.money import dollars
from delivery.month import Month
from delivery.wires import plain
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.payments import details
from workflows.engine.payments.booked import FEE_CENTS, RECENT, Booked, recent_wires
from workflows.engine.payments.dues import Amount, Balances
from workflows.engine.payments.matching import Matcher
from workflows.engine.payments.owners import Owners
from workflows.engine.payments.restored import Restored
from workflows.store.bank_tables import BankEntry, Instruction
from workflows.store.columns import encode
from workflows.store.ledger import Ledger
from workflows.store.queries import AtLeast
from workflows.store.tables import Approval, Obligation
from workflows.words import some

MAY_BE_HELD = "The database was restored: ask the bank whether it holds any of these already."


class Obstacles:
    """Why no wire can be made out to a party."""

    def __init__(self, books: Books) -> None:
        self._books, self._changing = books, details.changing(books.ledger)

    def of(self, party: str) -> str:
        for name in self._books.desk.house, party:
            if label := self._changing.get(name):
                return f"{name}'s bank details await a second operator, as {label}."
            if not details.has_bank(details.details_of(self._books.ledger, name)):
                return f"{name} has no bank details: delivery import parties FILE"
        if label := self._typed.get(party):
            return f"A typed payment to {party} awaits a second operator, as {label}."
        if label := self._perhaps_paid.get(party):
            return (
                f"{label}, on the bank's statement, may be a payment to {party}: match or dismiss it first."
            )
        if reference := self._misplaced.get(party):
            return f"{reference} has the reference of {party}, and its correction waits."
        return ""

    @cached_property
    def _typed(self) -> dict[str, str]:
        ledger = self._books.ledger
        return {
            ledger.named(Obligation, str(row)).party: approval.label
            for approval in ledger.all(Approval, state="requested", kind="payments")
            for row, _, direction, _ in approval.details["lines"]
            if direction == "out"
        }

    @cached_property
    def _misplaced(self) -> dict[str, str]:
        if not self._books.ledger.cells(Approval, "id", state="requested", kind="correct_payment"):
            return {}
        matcher = Matcher(self._books)
        debits = [it for it, _ in matcher.misplaced() if it.direction == "out"]
        return {party: it.reference for it in debits for party in matcher.quoted_instead(it)}

    @cached_property
    def _perhaps_paid(self) -> dict[str, str]:
        ledger = self._books.ledger
        since = AtLeast(day_of(ledger.now - RECENT))
        debits = ledger.all(
            BankEntry, state=BankEntry.machine.unfinished, direction="out", undoes="", day=since
        )
        owners = Owners(self._books) if debits else None
        return {
            party: it.label for it in debits if owners and it.cents > FEE_CENTS for party in owners.of(it)
        }


def after_restore(books: Books, lines: Sequence[Mapping[str, Any]], bank_asked: bool) -> str:
    """Refuses while the bank may have made these wires already. Otherwise returns any warning."""
    restored, owners = Restored(books), [(it["party"], Month.parse(it["month"])) for it in lines]
    if not (touched := [owner for owner in owners if restored.touching(*owner)]):
        return ""
    if bank_asked:
        return (
            "The database was restored. "
            "Confirm only if the bank says that it has made and holds none of these."
        )
    if doubt := next(filter(None, (restored.doubt(*owner) for owner in touched)), ""):
        raise Refused(
            doubt,
            "First: delivery import statement FILE. If there is none yet, ask the bank whether it has made "
            "or holds any of these wires, and then: delivery payment instruct --bank-asked",
        )
    return MAY_BE_HELD


def lines(books: Books) -> tuple[list[dict[str, Any]], list[str]]:
    """What can be instructed now, and why not the rest."""
    found, notes, obstacles = [], [], Obstacles(books)
    for amount in (each for each in Balances(books).amounts() if each.direction == "out"):
        held = next((due.held for due in amount.dues if due.held), "")
        obstacle = obstacles.of(amount.party) if amount.to_instruct > 0 else ""
        if obstacle or held:
            notes.append(f"Held for {amount.party}: {obstacle or held}")
        if amount.to_instruct > 0 and not obstacle:
            payee = details.masked(details.details_of(books.ledger, amount.party))
            found.append(
                {"party": amount.party, "month": str(amount.month), "cents": amount.to_instruct, "to": payee}
            )
    return found, list(dict.fromkeys(notes))


def outdated(books: Books, approval: Approval) -> str:
    """Why a request to instruct no longer holds, or nothing."""
    ledger = books.ledger
    if 0 < ledger.latest(approval.label, "create") < ledger.latest("desk", "restore"):
        return "The database has been restored since this was asked for."
    current = {(it["party"], it["month"], it["to"]): it["cents"] for it in lines(books)[0]}
    changed = some(
        it["party"]
        for it in approval.details["lines"]
        if current.get((it["party"], it["month"], it["to"]), 0) < it["cents"]
    )
    return changed and f"What may be paid to {changed}, or the account, has changed since this was asked for."


def approve(books: Books, approval: Approval) -> None:
    ledger, accounts, earlier = books.ledger, Balances(books), _by_party(recent_wires(books))
    if why := outdated(books, approval):
        raise Refused(why, f"Ask afresh, after: delivery approval decline {approval.label} --reason REASON")
    months = {Month.parse(line["month"]) for line in approval.details["lines"]}
    used = {it.key for it in ledger.all(Instruction, month=months) if it.message or it.state != "cancelled"}
    returned = ledger.cells(BankEntry, "text", state="returned", direction="out", month=map(str, months))
    just_now = {it.reference: 0 for its in earlier.values() for it in its if it.payments[0].at >= ledger.now}
    unpaid = Counter(
        (it.party, it.month) for it in ledger.all(Instruction, state=Instruction.machine.unfinished)
    )
    for line in approval.details["lines"]:
        party, month = line["party"], Month.parse(line["month"])
        reference = accounts.reference(party, month, "out")
        made = len(earlier[party, month]) + unpaid[party, month]
        made += sum(reference in plain(text) for (text,) in returned)
        facts = reference, line["cents"], line["to"], made
        instruction = Instruction(
            state="approved",
            party=party,
            month=month,
            cents=line["cents"],
            reference=reference,
            payee=details.details_of(ledger, party),
            payer=details.details_of(ledger, books.desk.house),
            key=next(key for n in count() if (key := _id(ledger, "W", [*facts, n])) not in used),
            approved_at=ledger.now,
            paid_before=just_now | {wire.reference: wire.cents for wire in earlier[party, month]},
        )
        text = (
            f"Pay {instruction.payee['name']} ({party}) {dollars(line['cents'])} for {month}, "
            f"to {line['to']}."
        )
        ledger.create(instruction, text, approval=approval.label)


def _id(ledger: Ledger, letter: str, facts: Sequence[object]) -> str:
    """From the facts alone, so that a wire which a restore forgot has the same id when it is made again."""
    return f"{ledger.head.desk}{letter}{sha256(encode(facts).encode()).hexdigest()[:16].upper()}"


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
                f"If that stays so: delivery payment cancel {each.label} --reason REASON",
            )
    if not message:
        id_ = _id(ledger, "M", [each.key for each in chosen])
        for each in chosen:
            each.message, each.exported_at = id_, ledger.now
            ledger.move(each, "export", f"It is in the file {id_}.", facts=each.facts())
    return chosen, bool(message)


def stopped(books: Books, amounts: Sequence[Amount] | None = None) -> Iterator[tuple[Instruction, str]]:
    """Unpaid ones that the facts no longer bear out."""
    obstacles, restored = Obstacles(books), Restored(books)
    for amount in Balances(books).amounts() if amounts is None else amounts:
        for each in amount.instructions:
            now = (details.details_of(books.ledger, name) for name in (each.party, books.desk.house))
            if why := obstacles.of(each.party):
                yield each, why
            elif (
                not each.message
                and restored.has_outlived(each)
                and (why := restored.doubt(each.party, each.month))
            ):
                yield each, f"{why} It may have been exported."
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
    for approval in ledger.all(Approval, state="requested", kind="instruct"):
        if why := outdated(books, approval):
            ledger.move(approval, "lapse", why)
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
        _follow_retyping(each, wires[each.party, each.month], spare, returned)
    for exact in True, False:
        for each in instructions:
            for wire in wires[each.party, each.month]:
                cents = min(spare[key := (each.party, each.month, wire.reference)], each.unpaid_cents)
                if (
                    cents > 0
                    and wire.reference not in each.paid_before
                    and wire.payments[0].at >= each.approved_at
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


def _follow_retyping(
    each: Instruction,
    wires: Sequence[Booked],
    spare: Mapping[tuple[str, Month, str], int],
    returned: Collection[str],
) -> None:
    """An earlier payout that is voided and typed again is still the earlier payout."""
    for old, cents in each.paid_before.items():
        if cents and (each.party, each.month, old) not in spare and old not in returned:
            typed = (
                it for it in wires if not it.entry and it.reference not in {*each.paid_before, *each.paid_by}
            )
            if again := next(typed, None):
                left = {old: max(cents - again.cents, 0), again.reference: again.cents}
                each.paid_before = each.paid_before | left


def _by_party(wires: Sequence[Booked]) -> dict[tuple[str, Month], list[Booked]]:
    found = defaultdict(list)
    for wire in (each for each in wires if each.direction == "out"):
        for party in wire.parties:
            found[party, wire.month].append(wire)
    return found
