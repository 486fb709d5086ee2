"""Transfers and payments that a statement or an operator has put in question."""

from collections import defaultdict
from collections.abc import Iterator

from registries.profiles import day_of
from workflows.actions.action import Step
from workflows.actions.corrections import CorrectTransfer
from workflows.actions.views import ShowStatus
from workflows.engine.book import Books
from workflows.engine.book.causes import dispute_told
from workflows.engine.book.hold import Blocked, Cause, Hold, Target, confirm, import_export
from workflows.engine.transfers.holds.open_transfers import OpenTransfers, stopping
from workflows.engine.transfers.outcomes import spelt
from workflows.machines import GIVEN_UP, OUTCOMES
from workflows.store.money_tables import Payment
from workflows.store.queries import Not
from workflows.store.tables import Approval, Expiry, Obligation, Transfer


def of_transfers(books: Books, open_transfers: OpenTransfers) -> Iterator[Hold]:
    ledger = books.ledger
    asked = {
        approval.subject: approval.label
        for approval in ledger.all(Approval, state="requested", kind=OUTCOMES)
    }
    ids = map(Transfer.id_of, asked)
    corrected = ledger.all(Transfer, id=ids, state=("recorded", *GIVEN_UP), dispute="")
    in_question = [*ledger.all(Transfer, dispute=Not("")), *corrected]
    dependents = _Dependents(open_transfers) if in_question else None
    for transfer in in_question:
        assert dependents
        request = asked.get(transfer.label)
        detail = transfer.dispute or f"A correction of its outcome needs approval ({request})."
        yield Hold(
            Cause(transfer.dispute_cause) if transfer.dispute else Cause.CORRECTION_WAITS,
            transfer.label,
            f"{transfer.label} is in question. {detail}",
            [confirm(request)] if request else _ways_to_settle(transfer),
            dependents.resting_on(transfer),
            f"{spelt(transfer)}: {detail} Transfers and payouts that depend on it are held.",
        )


def _ways_to_settle(transfer: Transfer) -> list[Step]:
    label, registry = transfer.label, transfer.registry_name
    export = import_export(registry)
    if transfer.dispute_cause == Cause.NOT_IN_EXPORT and transfer.claimed_at:
        export = import_export(registry, from_day=day_of(transfer.claimed_at))
    moved = CorrectTransfer.step("reference", id=label)
    not_moved = CorrectTransfer.step(id=label, not_moved=True)
    if transfer.dispute_cause == Cause.ROW_FITS_SEVERAL:  # only a person can say whose the row is
        return [
            moved,
            not_moved.only(f"{label} did not move, and never will"),
            export.only("each of those transfers has moved since"),
        ]
    return [
        export,
        moved.only("the registry shows that it moved"),
        not_moved.only("the registry shows that it did not"),
    ]


class _Dependents:
    def __init__(self, open_transfers: OpenTransfers) -> None:
        self._of_obligation: dict[int | None, list[Transfer]] = defaultdict(list)
        self._drawing_on: dict[tuple[str, int | None], list[Transfer]] = defaultdict(list)
        for transfer in open_transfers.committing:
            self._of_obligation[transfer.obligation_id].append(transfer)
            for seller in {seller for seller, _ in transfer.parcels}:
                self._drawing_on[transfer.leg, seller].append(transfer)

    def resting_on(self, transfer: Transfer) -> list[Target]:
        itself = Blocked.TRANSFER, Blocked.RETRY, Blocked.CANCELLING
        targets = [Target(kind, transfer.label) for kind in itself]
        if not transfer.expiry_id:
            return targets
        targets.append(Target(Blocked.CUT_OFF, f"{Expiry.prefix}{transfer.expiry_id}"))
        targets += [_value_of(transfer.obligation_id), *stopping(self._of_obligation[transfer.obligation_id])]
        for seller in dict.fromkeys(seller for seller, _ in transfer.parcels):
            # Nobody can say how many of this seller's units are left to go back.
            targets += stopping(self._drawing_on["return", seller])
            if transfer.leg == "collect" or transfer.state in GIVEN_UP:  # nor how many the house has at all
                targets += [_value_of(seller), *stopping(self._drawing_on["deliver", seller])]
        return targets


def _value_of(obligation_id: int | None) -> Target:
    return Target(Blocked.VALUE, f"{Obligation.prefix}{obligation_id}")


def of_payments(books: Books, open_transfers: OpenTransfers) -> Iterator[Hold]:
    """A buyer's money that is in question releases no units, and no wire goes to its party meanwhile."""
    unsure: dict[str, list[Transfer]] = defaultdict(list)
    for transfer in open_transfers.all:
        if transfer.leg == "deliver" and _rests_on_doubted_money(
            owner := open_transfers.owners[transfer.obligation_id]
        ):
            unsure[owner.party].append(transfer)
    disputed = books.ledger.all(Payment, state="counted", dispute=Not(""))
    for payment in disputed:
        targets = [Target(Blocked.WIRES, payment.party)]
        if payment.direction == "out":
            targets.append(Target(Blocked.ADVANCES, payment.party))
        else:
            targets += stopping(unsure[payment.party])
        why = (
            f"It depends on the payment {payment.reference}. "
            f"{dispute_told(payment.dispute, payment.dispute_ids)}"
        )
        yield Hold(Cause.PAYMENT_DISPUTED, payment.reference, why, [_look_into(payment.party)], targets)
    for party in sorted(unsure.keys() - {payment.party for payment in disputed if payment.direction == "in"}):
        why = "It depends on a set-off against a sale whose payment or units are in question."
        yield Hold(Cause.SET_OFF_UNSURE, party, why, [_look_into(party)], stopping(unsure[party]))


def _rests_on_doubted_money(buyer: Obligation) -> bool:
    is_short = buyer.paid_cents - buyer.doubted_cents < buyer.amount_cents
    return buyer.role == "client" and bool(buyer.doubted_cents) and is_short


def _look_into(party: str) -> Step:
    """`status` has a need for each payment in question, with the ways to settle it."""
    return ShowStatus.step(party=party)
