"""What an operator can do about a transfer or movement that the engine cannot finish by itself."""

from collections.abc import Sequence

from delivery.errors import Refused
from delivery.statements import plain_number
from workflows.actions.advice import advise
from workflows.actions.desk import Run
from workflows.actions.movements import ListMovements
from workflows.actions.transfers import ShowTransfer
from workflows.actions.views import ShowStatus
from workflows.engine.book import Books, matches
from workflows.engine.book.omnibus import omnibus_accounts
from workflows.engine.book.parties import did_you_mean
from workflows.engine.expiries import shortage
from workflows.engine.transfers import netting
from workflows.engine.transfers.answers import mark_recorded
from workflows.engine.transfers.gate import Gate
from workflows.engine.transfers.holds import Holds
from workflows.engine.transfers.replanning import plan_like, plan_stray_return
from workflows.engine.transfers.statements import is_left_be
from workflows.machines import LEFT_BE
from workflows.store.asked import Dismissal, subjects_of
from workflows.store.columns import Parcel
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Movement, Transfer
from workflows.words import some


def retry(books: Books, labels: Sequence[str]) -> list[Transfer]:
    """Plan each refused transfer again, or none if any cannot be. Returns the new transfers."""
    refused = list(dict.fromkeys(books.ledger.named(Transfer, label) for label in labels))
    gate = Gate(books.desk, books.ledger, refused, books)
    return [_retry(gate, old) for old in refused]


def _retry(gate: Gate, old: Transfer) -> Transfer:
    if old.state != "refused":
        advice = advise("See where it stands:", ShowTransfer.step(id=old.label))
        raise Refused(f"{old.label} is {old.state}; only a refused transfer can be tried again.", advice)
    if hold := gate.holds.on_retry(old):
        raise Refused(f"{old.label} may have moved. {hold.why}", advise("See what to do:", ShowStatus.step()))
    if (signal := gate.signal(old)).aspect == "stop":
        raise Refused(
            f"{old.label} cannot be tried again. {signal.why}",
            advise("Do what is due, and look again:", Run.step()),
        )
    gate.books.ledger.move(old, "replace", "An operator asked for it to be tried again.")
    return plan_like(gate.books, old, old.parcels, f"In place of {old.label}")


def check_resolvable(transfer: Transfer, moved: bool) -> None:
    if transfer.state != "in_doubt" and not (moved and transfer.state == "refused"):
        advice = advise("See where it stands:", ShowTransfer.step(id=transfer.label))
        raise Refused(f"{transfer.label} is {transfer.state}, and is not in doubt.", advice)


def resolve(books: Books, transfer: Transfer, reference: str, reason: str) -> None:
    ledger = books.ledger
    if reference:
        transfer.keyed_as = reference
        mark_recorded(ledger, transfer, f"Found to have moved, as {reference}: {reason}", "find_moved")
    else:
        transfer.reason = f"Found not to have moved: {reason}"
        ledger.move(transfer, "find_unmoved", transfer.reason)
    if transfer.expiry_id:
        books[transfer.expiry_id].follow()


def is_open_to(books: Books, movement: Movement, kind: str) -> bool:
    """Whether the movement's state allows a request of this kind, which is return, keep or dismiss."""
    if movement.state == "set_aside":
        return True
    if kind == "return":
        return movement.state in LEFT_BE and not movement.awaits
    # An offer can lapse, and no export say so.
    by_hand = books.desk.registries.is_manual(movement.registry_name)
    return kind == "dismiss" and movement.state == "offered" and by_hand


def check_disposal(books: Books, movement: Movement, kind: str) -> None:
    listing = advise("See the movements with:", ListMovements.step())
    if not is_open_to(books, movement, kind):
        raise Refused(f"{movement.label} is {movement.state}.", listing)
    if kind != "dismiss" and not movement.incoming:
        raise Refused(
            f"{movement.label} went out, so cannot be {'kept' if kind == 'keep' else 'returned'}.", listing
        )
    if kind == "return" and (hold := Holds(books, ()).on_returns(movement.registry_name)):
        raise Refused(
            f"{movement.label} may have gone back already. {hold.why}", advise("First:", hold.steps[0])
        )


def dismiss(ledger: Ledger, movements: Sequence[Movement], reason: str) -> None:
    for movement in movements:
        ledger.move(movement, "dismiss", f"Dismissed: {reason}")


def keep(books: Books, movement: Movement, party: str, reason: str) -> None:
    """The units are that party's. With no party they are the desk's, and make its shortages good first."""
    ledger = books.ledger
    whose = f"{party}'s" if party else "the desk's"
    made_good = {} if party else shortage.made_good_by(books, movement)
    ledger.move(movement, "keep", f"Kept as {whose} own: {reason}")
    movement.kept_for = party
    movement.makes_good = {
        book.expiry.label: [block.to_json() for block in blocks] for book, blocks in made_good.items()
    }
    for book, blocks in made_good.items():
        text = f"{movement.label} makes good {some(blocks)} that were never collected."
        ledger.note(book.expiry, "make_good", text)


def check_depositor(books: Books, movement: Movement, party: str) -> None:
    """Units can be kept only for the desk, or for a party that shares the account which they are in."""
    sharers = omnibus_accounts(books.ledger).get((movement.registry_name, movement.receiver), set())
    if party != books.desk.house and party not in sharers:
        raise Refused(
            f"{party} does not share the account {movement.receiver}.{did_you_mean(party, sharers)}",
            advise("See what to do:", ShowStatus.step()),
        )


def reopen(ledger: Ledger, movement: Movement, why: str) -> None:
    """Set a movement that was dismissed, kept or netted aside again."""
    if movement.netted_at:
        netting.reopen(ledger, movement, why)
    else:
        _reopen_movements_dismissed_with(ledger, movement)
        movement.awaits = None
        ledger.move(movement, "reopen", why)


def _reopen_movements_dismissed_with(ledger: Ledger, movement: Movement) -> None:
    """Set aside again the movements that were dismissed together with this movement.

    They were dismissed because they undid each other. Without this movement, the rest no longer do.
    """
    if movement.state != "dismissed":
        return
    others = [
        other
        for other in _last_dismissed_together(ledger, movement)
        if other is not movement and other.state == "dismissed" and not other.awaits
    ]
    why = f"It was dismissed together with {movement.label}, which is no longer dismissed."
    for dismissed in others:
        ledger.move(dismissed, "reopen", why)
    for row in matches.rows_of(ledger, movement.registry_name, others).values():
        row.settled = False


def _last_dismissed_together(ledger: Ledger, movement: Movement) -> list[Movement]:
    """Every movement in the latest approved dismissal that names this movement."""
    for dismissal in reversed(ledger.all(Approval, kind=Dismissal.kind, state="approved")):
        labels = subjects_of(dismissal)
        if movement.label in labels:
            return [ledger.named(Movement, label) for label in labels]
    return []


def take_back_dismissal(ledger: Ledger, transfer: Transfer, approval: str) -> None:
    """Operators have said that a row is this transfer's, so it was not other business after all."""
    route = {key: getattr(transfer, key) for key in ("registry_name", "sender", "receiver")}
    for movement in ledger.all(Movement, **route) if transfer.state == "recorded" else ():
        if is_left_be(movement) and plain_number(movement.keyed_as) == plain_number(transfer.keyed_as):
            reopen(ledger, movement, f"{approval} names {movement.label} as {transfer.label}.")


def send_back(ledger: Ledger, movement: Movement, price_cents: int, reason: str) -> None:
    parcels = tuple(Parcel(None, block) for block in movement.unmatched)
    why = f"Return {movement.label}"
    transfer = plan_stray_return(
        ledger, movement.registry_name, movement.receiver, movement.sender, parcels, price_cents, why
    )
    _reopen_movements_dismissed_with(ledger, movement)
    ledger.move(movement, "send_back", f"It goes back as {transfer.label}: {reason}")
