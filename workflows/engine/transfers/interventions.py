"""What an operator can do about a transfer or movement that the engine cannot finish by itself."""

from collections.abc import Sequence

from delivery.errors import Refused
from delivery.statements import plain_number
from workflows.desk import Desk
from workflows.engine.book import Books, give_reference, unexplained_movements, unread_since_restore
from workflows.engine.book.coverage import Coverage, import_command
from workflows.engine.transfers.answers import mark_recorded
from workflows.engine.transfers.gate import Gate
from workflows.store.columns import Parcel
from workflows.store.ledger import Ledger
from workflows.store.tables import Movement, Transfer


def retry(desk: Desk, *labels: str) -> list[Transfer]:
    """All of them, or none. Returns what takes the place of each."""
    with desk.write() as ledger:
        refused = list(
            {each.id: each for each in (ledger.named(Transfer, label) for label in labels)}.values()
        )
        gate = Gate(desk, ledger, refused)
        return [_retry(gate, old) for old in refused]


def _retry(gate: Gate, old: Transfer) -> Transfer:
    if old.state != "refused":
        advice = f"See where it stands: delivery transfer show {old.label}"
        raise Refused(f"{old.label} is {old.state}; only a refused transfer can be tried again.", advice)
    if why := gate.holds.in_question(old):
        raise Refused(f"{old.label} may have moved. {why}", "See what to do: delivery status")
    if (signal := gate.signal(old)).aspect == "stop":
        raise Refused(
            f"{old.label} cannot be tried again. {signal.why}", "Then see: delivery run; delivery status"
        )
    gate.books.ledger.move(old, "replace", "An operator asked for it to be tried again.")
    return plan_like(gate.books, old, old.parcels, f"In place of {old.label}")


def plan_like(books: Books, old: Transfer, parcels: Sequence[Parcel], why: str) -> Transfer:
    """Another transfer for the same party and purpose."""
    if old.expiry_id:
        book = books[old.expiry_id]
        return book.plan(old.leg, book.owner(old), parcels, why, tender_id=old.tender_id)
    route = old.registry_name, old.sender, old.receiver
    return _plan_stray_return(books.ledger, *route, tuple(parcels), old.price_cents, why)


def check_resolvable(transfer: Transfer, moved: bool) -> None:
    if transfer.state != "in_doubt" and not (moved and transfer.state == "refused"):
        advice = f"See where it stands: delivery transfer show {transfer.label}"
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


def check_set_aside(desk: Desk, ledger: Ledger, movement: Movement, returning: bool) -> None:
    listing, registry = "See the movements with: delivery movement list", movement.registry_name
    by_hand = desk.registries.is_manual(registry)  # where an offer can lapse and no export say so
    landed = movement.state == "set_aside" or (movement.state == "dismissed" and not movement.awaits)
    if not (
        landed if returning else movement.state == "set_aside" or (movement.state == "offered" and by_hand)
    ):
        raise Refused(f"{movement.label} is {movement.state}.", listing)
    if not returning:
        return
    if not movement.incoming:
        raise Refused(f"{movement.label} went out, so cannot be returned.", listing)
    # After a restore the return may have been made already, and a second would take sellers' units.
    if by_hand and Coverage(ledger, registry).restored:
        raise Refused(
            f"No {registry} export is newer than the restore.", f"First: {import_command(registry)}"
        )
    if not by_hand and unread_since_restore(ledger, [registry]):
        raise Refused(f"{registry} has not been read since the backup was restored.", "First: delivery run")
    for other in unexplained_movements(ledger):
        if other.registry_name == registry and not other.incoming:
            raise Refused(f"{other.label} went out unexplained, and may be this very return.", listing)


def take_back_dismissal(ledger: Ledger, transfer: Transfer, approval: str) -> None:
    """Operators have said that a row is this transfer's, so it was not other business after all."""
    route = {key: getattr(transfer, key) for key in ("registry_name", "sender", "receiver")}
    for movement in ledger.all(Movement, state="dismissed", **route) if transfer.state == "recorded" else ():
        if plain_number(movement.keyed_as) == plain_number(transfer.keyed_as):
            movement.awaits = None
            ledger.move(movement, "reopen", f"{approval} names it as {transfer.label}.")


def send_back(ledger: Ledger, movement: Movement, price_cents: int, reason: str) -> None:
    parcels = tuple(Parcel(None, block) for block in movement.unmatched)
    why = f"Return {movement.label}"
    transfer = _plan_stray_return(
        ledger, movement.registry_name, movement.receiver, movement.sender, parcels, price_cents, why
    )
    ledger.move(movement, "send_back", f"It goes back as {transfer.label}: {reason}")


def _plan_stray_return(
    ledger: Ledger,
    registry: str,
    house: str,
    receiver: str,
    parcels: tuple[Parcel, ...],
    price_cents: int,
    why: str,
) -> Transfer:
    transfer = Transfer(
        state="planned",
        leg="return",
        registry_name=registry,
        sender=house,
        receiver=receiver,
        parcels=parcels,
        price_cents=price_cents,
    )
    give_reference(ledger, transfer, None)
    return ledger.create(transfer, f"{why}: {transfer.quantity:,} from {house} to {receiver} in {registry}.")
