"""What a movement probably is, and so what to do about it.

Sending units back cannot be undone, so every innocent reading is tried first.
"""

from collections.abc import Sequence
from typing import NamedTuple

from delivery.blocks import same_units, share_units
from workflows.actions.action import Step
from workflows.actions.approvals import ListRequests
from workflows.actions.imports import ImportPayments
from workflows.actions.movements import (
    DismissMovements,
    ListMovements,
)
from workflows.actions.tenders import ConfirmTenders, SubmitTenders
from workflows.engine.book import Book, Books
from workflows.engine.book.hold import RUN, Cause, import_export
from workflows.engine.transfers.holds import ways_out
from workflows.engine.transfers.holds.surroundings import Surroundings
from workflows.engine.transfers.owing import Debt, takes_any
from workflows.store.asked import AccountChange
from workflows.store.tables import Movement
from workflows.words import registry_called, some, when


class MovementReading(NamedTuple):
    """What a movement probably is, with the steps that would deal with it."""

    cause: Cause
    story: str
    steps: list[Step]
    evidence_for: Sequence[Book] = ()  # the expiries whose cut-off must wait for it


class Reader:
    """Works out what each movement of one registry probably is."""

    def __init__(self, books: Books, registry: str, movements: Sequence[Movement]) -> None:
        self._books, self._export = books, import_export(registry)
        self._known = Surroundings(books, registry, movements)

    def read(self, movement: Movement) -> MovementReading:
        debts = self._known.owing.could_be(movement.sender, movement.receiver, movement.unmatched)
        if self._known.is_claimed_at_next_run(movement):
            story = f"A confirmed tender now expects {_told(movement)}. The next run matches them."
            return MovementReading(Cause.BEFORE_RUN, story, [RUN])
        if movement.state == "offered":
            return self._of_offer(movement, debts)
        if (
            not debts
            and not self._known.opposites(movement)
            and (objection := self._known.objection(movement))
        ):
            story = f"Not counted as delivered: {_told(movement)}. {objection} Tell the sender."
            steps = [
                ways_out.send_back(movement),
                ways_out.dismiss(movement).only("it was for other business"),
            ]
            return MovementReading(Cause.NOT_DELIVERABLE, story, steps)
        reading = self._of_doubt(movement)
        if reading is None:
            reading = (
                self._of_arrival(movement, debts)
                if movement.incoming
                else self._of_departure(movement, debts)
            )
        return reading._replace(story=f"Set aside: {_told(movement)}. {reading.story}")

    # Pending transfers

    def _of_offer(self, movement: Movement, debts: Sequence[Debt]) -> MovementReading:
        objection = self._known.objection(movement)
        what = _told(movement)
        if not movement.keyed_as:
            story = f"Pending, and not accepted: {what}. {objection}".strip()
            cause = Cause.NOT_DELIVERABLE if objection else Cause.OFFER_NOT_ACCEPTED
            return MovementReading(cause, story, [ListMovements.step()])
        lead = f"Pending as {movement.keyed_as}"
        steps = [self._export, ways_out.dismiss(movement).only("it is gone already")]
        if objection:
            story = f"{lead}, and not deliverable: {what}. {objection} Reject it in the registry."
            return MovementReading(Cause.NOT_DELIVERABLE, story, steps)
        if books := [debt.book for debt in self._known.owed_by_upstream(movement) if debt in debts]:
            story = f"{lead}, and eligible: {what}. Accept it in the registry, then import a new export."
            return MovementReading(Cause.OFFER_TO_ACCEPT, story, steps, books)
        story = (
            f"{lead}, and no transfer explains it: {what}. "
            "Withdraw or reject it in the registry, then import a new export."
        )
        return MovementReading(Cause.OFFER_UNEXPLAINED, story, steps)

    # Completed transfers

    def _of_doubt(self, movement: Movement) -> MovementReading | None:
        """The reading of a movement that nobody can judge until something else is settled, or else None."""
        if movement.ours:
            step = ways_out.send_back(movement) if movement.incoming else ways_out.dismiss(movement)
            return MovementReading(
                Cause.FORGOTTEN_TRANSFER, "It has this desk's reference, so sending is held.", [step]
            )
        if movement.keyed_as and self._known.restored:
            story = f"The database was restored at {when(self._known.restored)}, so it may be explained yet."
            return MovementReading(Cause.BEFORE_RESTORE, story, [self._export])
        theirs = movement.sender if movement.incoming else movement.receiver
        if (request := self._known.requested.get(theirs)) and request.state == "requested":
            party = AccountChange.by(request).party
            story = f"{request.label} would make {theirs} {party}'s account. Decide that first."
            return MovementReading(Cause.ACCOUNT_UNDECIDED, story, [ListRequests.step()])
        if twin := self._known.twin(movement):
            story = (
                f"It is just like {twin}, and no export lists both. "
                "They may be one transfer under two numbers. "
                "Import an export of that whole day."
            )
            return MovementReading(
                Cause.MAY_BE_RENUMBERED,
                story,
                [self._export, ways_out.dismiss(movement).only("the registry has no such transfer")],
            )
        return None

    def _of_arrival(self, movement: Movement, debts: Sequence[Debt]) -> MovementReading:
        if reading := self._of_possible_return(movement):
            return reading
        others = [*self._known.keyed_with_other_units(movement), *self._known.undoing(movement)]
        early = [debt for debt in debts if self._known.is_early(movement, debt)]
        late = [debt for debt in debts if debt.is_overdue and self._known.is_late(movement, debt)]
        if awaited := [debt for debt in late if self._known.was_pending_at_cut_off(movement, debt.book)]:
            return self._of_late(movement, awaited[0], others)._replace(
                evidence_for=[debt.book for debt in awaited]
            )
        if unowned := [debt for debt in debts if self._known.early.needs_an_owner(debt.book, movement)]:
            return self._of_shared_sender(movement, unowned, late, others)
        as_late = [ways_out.accept_late(movement, debt) for debt in late[:1]]
        if debt := next((debt for debt in debts if debt.unarranged and _can_be_tendered(debt)), None):
            return self._of_untendered(movement, debt, [*others, *as_late])
        if early:
            return self._of_early(movement, early, [*others, *as_late])
        if late and late[0].is_upstream:
            return self._of_late(movement, late[0], others)
        if reading := self._of_pair(movement, debts):
            return reading
        if late:
            return self._of_late(movement, late[0], others)
        if upstream := self._known.upstream_sender(movement):
            return self._of_more_than_owed(movement, upstream, others)
        if reading := self._of_stranger(movement):
            return reading
        others += [
            ways_out.accept(movement, debt).only(f"they are {debt.party}'s delivery") for debt in debts[:1]
        ]
        others.append(ways_out.keep(movement).only("the desk bought them"))
        return MovementReading(
            Cause.CAME_UNASKED, "No confirmed tender matches it.", [ways_out.send_back(movement), *others]
        )

    def _of_more_than_owed(self, movement: Movement, upstream: str, others: list[Step]) -> MovementReading:
        """The reading of units that came from upstream when it owed none.

        They are usually other business. But they may undo a delivery, and a dismissal would hide that.
        """
        story = f"{upstream} owes no more such units in any delivery."
        dismiss = ways_out.dismiss(movement)
        send_back = ways_out.send_back(movement)
        if not (sent := self._known.same_units_sent(movement)):
            steps = [dismiss, *others, send_back.only("it sent them in error")]
            return MovementReading(Cause.MORE_THAN_OWED, story, steps)
        story += (
            f" The same units went to {upstream} as {some(sent)}, so this may undo that delivery. "
            f"Ask {upstream}. Dismiss {movement.label} alone only if it was other business."
        )
        steps = [*others, dismiss.only("it was other business")]
        steps.append(send_back.only(f"{upstream} should have these units after all"))
        return MovementReading(Cause.MORE_THAN_OWED, story, steps)

    def _of_stranger(self, movement: Movement) -> MovementReading | None:
        """Units from an account that is no party's may be the desk's purchase, or a client's deposit."""
        if movement.sender in self._known.party_accounts:
            return None
        purpose = self._known.reason_to_buy(movement)
        deposits = self._known.deposits(movement)
        if not (purpose or deposits):
            return None
        bought = f"The desk may have bought them {purpose}".rstrip()
        if not deposits:
            steps = [ways_out.keep(movement), ways_out.send_back(movement).only("the desk did not buy them")]
            return MovementReading(Cause.MAY_BE_BOUGHT, f"No party has that account. {bought}.", steps)
        story = (
            f"No party has that account. {bought}, or a client that shares {movement.receiver} "
            "may have deposited its own units. Find out whose they are."
        )
        keep = ways_out.keep(movement).only("the desk bought them")
        send_back = ways_out.send_back(movement).only("they came in error")
        if purpose:
            story += " Keep them as the desk's own only if the desk bought them."
            return MovementReading(Cause.MAY_BE_BOUGHT, story, [keep, *deposits, send_back])
        return MovementReading(Cause.MAY_BE_A_DEPOSIT, story, [*deposits, keep, send_back])

    def _of_shared_sender(
        self, movement: Movement, early: Sequence[Debt], late: Sequence[Debt], others: list[Step]
    ) -> MovementReading:
        """The units came early for these debts, from an account that several parties share."""
        shared = f"Several parties share {movement.sender}, so no tender claims these units by itself."
        opened = [debt for debt in early if debt.book.expiry.state != "waiting"]
        accepts = [ways_out.accept_as_delivery(movement, debt) for debt in opened]
        if late:
            reading = self._of_late(movement, late[0], [*accepts, *others])
            story, books = f"{reading.story} {shared}", [debt.book for debt in opened]
            return reading._replace(story=story, evidence_for=books)
        steps = [*others, *ways_out.not_for_delivery(movement, early[0])]
        if opened:
            story = (
                f"{shared} Ask the sender whose they are. "
                f"Accept them for {opened[0].party} only if they are its own."
            )
            return MovementReading(
                Cause.EARLY_DELIVERY, story, [*accepts, *steps], [debt.book for debt in opened]
            )
        story = f"{shared} Once a run has opened {early[0].book.expiry.name}, say whose delivery they are."
        return MovementReading(Cause.BEFORE_OPENING, story, [RUN, *steps])

    def _of_pair(self, movement: Movement, debts: Sequence[Debt]) -> MovementReading | None:
        """The same units are set aside going the other way, and are not likely to be a delivery."""
        opposites = self._known.opposites(movement)
        if not opposites or any(map(self._known.is_likely_delivery, opposites)):
            return None
        labels = [one_way.label for one_way in (movement, *opposites)]
        story = (
            f"{some(labels)} move the same units there and back. "
            "If they only undo each other, dismiss them together."
        )
        steps = [DismissMovements.step(ids=labels), *self._known.keyed_with_other_units(movement)]
        steps += [ways_out.accept_as_delivery(movement, debt) for debt in self._known.acceptable(debts)[:1]]
        return MovementReading(Cause.MAY_UNDO_ANOTHER, story, steps)

    def _of_possible_return(self, movement: Movement) -> MovementReading | None:
        """Upstream owes such units, and has also had such units that nothing explains."""
        debts = [
            debt
            for debt in self._known.owed_by_upstream(movement)
            if takes_any(debt.book, movement.unmatched)
        ]
        if not debts:
            return None
        departures = self._known.by_route.get((movement.receiver, movement.sender), [])
        went = [departure for departure in departures if share_units(departure.unmatched, movement.unmatched)]
        if not went:
            return None
        exact = [departure for departure in went if same_units(departure.unmatched, movement.unmatched)]
        likeliest = exact[0] if exact else went[0]
        debt = debts[0]
        story = (
            f"It could be {debt.party}'s delivery in {debt.book.expiry.name}, or the return of "
            f"{likeliest.label}, which went out unexplained. Ask {debt.party} which it is."
        )
        accept = ways_out.accept(movement, debt)
        if exact:
            story += f" If it is the return, dismiss both {movement.label} and {likeliest.label}."
            dismiss_both = DismissMovements.step(ids=[movement.label, likeliest.label])
            steps = [dismiss_both, accept.only("it is the delivery")]
        else:
            story += " If it is the delivery, accept it."
            dismiss = ways_out.dismiss(movement).only(f"it only sends back units of {likeliest.label}")
            steps = [accept, dismiss]
        return MovementReading(Cause.MAY_BE_A_RETURN, story, steps, [debt.book for debt in debts])

    def _of_untendered(self, movement: Movement, debt: Debt, others: list[Step]) -> MovementReading:
        owes = f"{debt.party} still owes such units in {debt.book.expiry.name}"
        others = [*others, *ways_out.not_for_delivery(movement, debt)]
        expiry = debt.book.expiry
        tenders = [tender for tender in debt.book.tenders if tender.party == debt.party and not tender.covers]
        submit = SubmitTenders.step()
        if expiry.state == "waiting":
            story = f"{owes}, which has not opened. Leave the units in the account."
            if debt.is_upstream or any(tender.state == "early" for tender in tenders):
                story += f" A run opens it from {when(debt.book.terms.timetable.positions_final)}."
                return MovementReading(Cause.BEFORE_OPENING, story, [RUN, *others])
            story += " They count once a tender of them is confirmed, and you can submit that tender now."
            return MovementReading(Cause.BEFORE_OPENING, story, [submit, *others])
        story = (
            f"No confirmed tender matches it, but {owes}. It is matched once a tender of them is confirmed."
        )
        accept = ways_out.accept(movement, debt).only("they are its delivery, and no tender will come")
        waiting = tuple(tender.label for tender in tenders if tender.state == "submitted")
        step = ConfirmTenders.step(ids=list(waiting)) if waiting else submit
        return MovementReading(Cause.BEFORE_TENDER, story, [step, accept, *others])

    def _of_early(self, movement: Movement, debts: Sequence[Debt], others: list[Step]) -> MovementReading:
        debt = debts[0]
        story = (
            f"{debt.party} still owes such units in {debt.book.expiry.name}. "
            "They came before its last trading day, so they count only if you accept them, "
            "which needs approval."
        )
        steps = [ways_out.accept(movement, debt), *others, *ways_out.not_for_delivery(movement, debt)]
        return MovementReading(Cause.EARLY_DELIVERY, story, steps, [debt.book for debt in debts])

    def _of_late(self, movement: Movement, debt: Debt, others: list[Step]) -> MovementReading:
        """Late units usually go back, unless the desk has paid upstream for them or waited for them."""
        story = f"{debt.party} owed such units in {debt.book.expiry.name}, but they came after its cut-off."
        if debt.is_upstream or self._known.was_pending_at_cut_off(movement, debt.book):
            steps = [
                ways_out.accept(movement, debt),
                ways_out.send_back(movement).only("you do not accept a late delivery"),
            ]
        else:
            steps = [ways_out.send_back(movement), ways_out.accept_late(movement, debt)]
        return MovementReading(Cause.LATE_DELIVERY, story, [*steps, *others])

    def _of_departure(self, movement: Movement, debts: Sequence[Debt]) -> MovementReading:
        left = f"It went out as {movement.registry_reference}"
        others = self._known.keyed_with_other_units(movement)
        others += self._known.undoing(movement)
        if sent_early := [debt for debt in debts if self._known.was_sent_early(movement, debt)]:
            return self._of_sent_early(movement, sent_early[0], others)
        others += [ways_out.accept_as_delivery(movement, debt) for debt in self._known.acceptable(debts)[:1]]
        if reading := self._of_pair(movement, debts):
            return reading
        opened = (debt for debt in debts if debt.book.expiry.state != "waiting")
        if debt := next(
            (debt for debt in opened if debt.unarranged and not self._known.is_early(movement, debt)), None
        ):
            buyer = debt.obligation
            story = (
                f"{left}, and {debt.party} is yet to be allocated such units in {debt.book.expiry.name}. "
                "It is matched once that is planned. If it was an error, have it sent back."
            )
            unpaid = (buyer.role, buyer.state) == ("client", "invoiced")
            return MovementReading(
                Cause.BEFORE_ALLOCATION,
                story,
                [ImportPayments.step() if unpaid else RUN, *others],
            )
        story = f"{left}, and no transfer explains it. "
        if collecting := self._known.collecting(movement):
            story += (
                f"Finish {collecting} before you ask for the units back. "
                "Otherwise the returned units would count as that transfer."
            )
        else:
            story += "Have it sent back, and import a new export."
        steps = [self._export, *others, ways_out.dismiss(movement).only("it is other business")]
        return MovementReading(Cause.LEFT_UNEXPLAINED, story, steps)

    def _of_sent_early(self, movement: Movement, debt: Debt, others: list[Step]) -> MovementReading:
        expiry = debt.book.expiry
        story = f"It went out early, and may be the delivery to {debt.party} in {expiry.name}."
        steps = [
            *others,
            ways_out.dismiss(movement).only("it is other business, and the delivery is still to be sent"),
        ]
        if expiry.state == "waiting":
            story += (
                f" Do not send the units again. A run opens {expiry.name} from "
                f"{when(debt.book.terms.timetable.positions_final)}, "
                "and you can then accept them as the delivery."
            )
            return MovementReading(Cause.BEFORE_OPENING, story, [RUN, *steps])
        story += " It counts only if you accept it, which needs approval."
        return MovementReading(
            Cause.SENT_EARLY, story, [ways_out.accept(movement, debt), *steps], [debt.book]
        )


def _can_be_tendered(debt: Debt) -> bool:
    """Upstream sends no tender, but what it sends in time is checked once the expiry opens."""
    return not debt.is_upstream or debt.book.expiry.state == "waiting"


def _told(movement: Movement) -> str:
    route = f"from {movement.sender} to {movement.receiver} in {registry_called(movement.registry_name)}"
    return f"{some(movement.unmatched)} {route}"
