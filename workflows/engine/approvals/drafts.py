"""Following a registry's exports: what they plainly show is drafted for a second operator.

`review` can run any number of times. It runs after each import, after each request that it bears on, and
before any sheet is issued, so the drafts, disputes and movements are always those that the facts call for.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from delivery.matching import Share
from delivery.statements import Row
from registries.profiles import day_of
from workflows.desk import Desk
from workflows.engine.approvals import requests
from workflows.engine.approvals.requests import is_draft
from workflows.engine.book import Books, matches
from workflows.engine.book.commitments import Commitments
from workflows.engine.book.coverage import Coverage
from workflows.engine.book.hold import Cause
from workflows.engine.book.rounds import rounds
from workflows.engine.transfers import forwards, netting, outcomes, recount, strays, upstream
from workflows.engine.transfers.outcomes import OPEN, Disagreement, Outcome
from workflows.engine.transfers.sheets import withdraw_offer
from workflows.engine.transfers.statements import Comparison
from workflows.engine.transfers.verdicts import Verdict, verdict_on
from workflows.machines import GIVEN_UP, MOVEMENT, OUTCOMES
from workflows.store.asked import Report, subjects_of
from workflows.store.ledger import Ledger
from workflows.store.queries import Not
from workflows.store.tables import Approval, Movement, Transfer
from workflows.words import registry_called, some


@dataclass
class Review:
    """What a review did, and what it left for people to do."""

    since: date = date.min  # earlier rows are not this desk's business
    # The transfers that were entered just now, needing nobody's word, each with the units that came for it.
    arrived: dict[Transfer, int] = field(default_factory=dict)
    lapsed: list[str] = field(default_factory=list)  # what became of reports that an export overtook
    approved: list[Approval] = field(default_factory=list)  # at once, on a desk with one operator
    drafts: list[Approval] = field(default_factory=list)
    disputed: list[Transfer] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)


def review(desk: Desk, ledger: Ledger, registry: str) -> Review:
    """Compare a registry's exports with the books, and act on what they show, until nothing changes."""
    result = Review()
    coverage = Coverage(ledger, registry)
    if coverage.statements:
        netting.reopen_possible_deliveries(Books(desk, ledger), registry)
        for _ in rounds(f"comparing {registry_called(registry)}'s exports"):
            if not _Round(desk, ledger, coverage, registry, result).enters_something():
                break
    return result


def waiting_outcomes(ledger: Ledger) -> dict[str, Approval]:
    """The requests that say what became of a transfer and await approval, by the transfer's label."""
    waiting = ledger.all(Approval, kind=OUTCOMES, state="requested")
    return {approval.subject: approval for approval in waiting}


def reported_numbers(waiting: dict[str, Approval]) -> dict[str, str]:
    """The registry numbers that operators have typed in those requests, by the transfer's label."""
    typed = {
        label: Outcome.asked_by(approval) for label, approval in waiting.items() if not is_draft(approval)
    }
    return {label: outcome.reference for label, outcome in typed.items() if outcome.moved}


class _Round:
    """One comparison of the exports with the books, and the acts that follow from it."""

    def __init__(self, desk: Desk, ledger: Ledger, coverage: Coverage, registry: str, result: Review) -> None:
        self._ledger = ledger
        self._books = Books(desk, ledger)
        self._result = result
        self._waiting = waiting_outcomes(ledger)
        self._latest = coverage.statements[-1]
        self._importers = {statement.id: statement.imported_by for statement in coverage.statements}
        # A draft that was declined is not made again until there is a newer export.
        self._declined: dict[str, list[Outcome]] = defaultdict(list)
        for approval in ledger.all(Approval, state="declined", kind="outcome"):
            if Report.by(approval).statement == self._latest.id:
                self._declined[approval.subject].append(Outcome.asked_by(approval))
        self._denied = {
            label for label, told in self._declined.items() if any(outcome.moved for outcome in told)
        }
        self._comparison = Comparison(
            self._books, coverage, registry, reported_numbers(self._waiting), self._denied
        )
        self._unsettled: set[tuple[str, str]] = set()
        upstreams = desk.settings.upstreams
        accounts = self._comparison.accounts.every() if upstreams else []
        self._routes_from_upstream = {
            (account.account, self._latest.account) for account in accounts if account.party in upstreams
        }

    @cached_property
    def _commitments(self) -> Commitments:
        """The commitments as they stand without the rows that this round compares."""
        return Commitments(self._ledger, but=self._comparison.transactions)

    def enters_something(self) -> bool:
        """Act on the comparison. Returns True if the books changed, so that they must be compared again."""
        comparison, result = self._comparison, self._result
        if forwards.set_apart(comparison, self._denied):
            return True
        result.since = comparison.first_day
        result.drafts = []
        result.disputed = []
        verdicts = [(transfer, verdict_on(comparison, transfer)) for transfer in comparison.transfers]
        for transfer, verdict in verdicts:
            self._mark(transfer, verdict)
        entered = [self._follow(transfer, verdict) for transfer, verdict in verdicts]
        if any(entered) or self._take_in():
            recount.follow(self._books)
            return True
        self._set_aside_strays()
        self._store_agreements(verdicts)
        return False

    def _set_aside_strays(self) -> None:
        """Make a movement of each row that no transfer explains."""
        comparison, result = self._comparison, self._result
        changed = {movement.label for movement in strays.set_aside(comparison)}
        for approval in self._ledger.all(Approval, state="requested") if changed else ():
            if overtaken := [label for label in subjects_of(approval) if label in changed]:
                self._ledger.move(approval, "lapse", f"{overtaken[0]} is no longer what this was asked of.")
        result.movements = self._ledger.all(
            Movement, registry_name=comparison.registry, keyed_as=Not(""), state=MOVEMENT.unfinished
        )

    def _store_agreements(self, verdicts: Sequence[tuple[Transfer, Verdict]]) -> None:
        """Store each agreed match, and mark the rows that have nothing left to explain as settled."""
        for transfer, verdict in verdicts:
            if self._is_agreed(transfer, verdict):
                matches.remember(transfer)
            else:
                self._unsettled.update(row.key for row in verdict.rows if row.status != "failed")
        # A row that could be any of several transfers is none's yet. If it were settled, it would be left out
        # of the comparison once no delivery is under way, and their sheets would be offered again.
        findings = self._comparison.matching.findings.values()
        undecided = (row for finding in findings for row in finding.candidates)
        self._unsettled.update(row.key for row in undecided if row.status != "failed")
        self._unsettled.update(map(matches.row_key, self._result.movements))
        for key, transaction in self._comparison.transactions.items():
            is_settled = key not in self._unsettled
            if transaction.settled != is_settled:
                transaction.settled = is_settled

    def _is_agreed(self, transfer: Transfer, verdict: Verdict) -> bool:
        """Whether the exports show the whole transfer, just as the books have it."""
        if (
            transfer.state != "recorded"
            or transfer.label in self._waiting
            or verdict.outcome
            or verdict.dispute
        ):
            return False
        return not self._comparison.matching.findings[transfer.label].unmoved

    def _take_in(self) -> bool:
        """Enter what upstream has delivered, and return whether there was anything to enter."""
        if not (arrivals := self._arrivals(self._comparison.matching.unexplained)):
            return False
        expected = self._expected(arrivals)
        taken = (
            [transfer for transfers in expected.take_in(arrivals) for transfer in transfers]
            if expected
            else []
        )
        self._result.arrived |= {transfer: transfer.quantity for transfer in taken}
        return bool(taken)

    def _arrivals(self, shares: Sequence[Share]) -> list[upstream.Arrival]:
        """The shares that could count as upstream's delivery without any operator's approval."""
        comparison = self._comparison
        return [
            upstream.Arrival(comparison.registry, row.sender, row.day, blocks, keyed_as=row.number)
            for row, blocks in shares
            if row.status == "completed" and (row.sender, row.receiver) in self._routes_from_upstream
            if not comparison.may_be_a_return(Share(row, blocks))
        ]

    def _expected(self, arrivals: Sequence[upstream.Arrival]) -> upstream.Expected:
        return upstream.expected_since(self._books, min(arrival.day for arrival in arrivals))

    def _may_have_been_undone(self, transfer: Transfer) -> bool:
        """Whether units went the other way too, other than as upstream's delivery."""
        back = self._comparison.unexplained_by_route.get((transfer.receiver, transfer.sender), [])
        arrivals = self._arrivals(back)
        if len(arrivals) < len(back):
            return True
        return bool(arrivals) and not self._expected(arrivals).fits(*arrivals)

    def _is_after_the_cut_off(self, transfer: Transfer, rows: tuple[Row, ...]) -> bool:
        if transfer.leg != "collect" or transfer.state == "recorded":
            return False
        cut_off = self._books[transfer.expiry_id or 0].terms.timetable.cut_off
        return any(row.day > day_of(cut_off) for row in rows)

    def _mark(self, transfer: Transfer, verdict: Verdict) -> None:
        """Stop offering a sheet that an export shows, and copy the registry's status to the transfer."""
        if transfer.state in OPEN and verdict.rows:
            numbers = some(row.number for row in verdict.rows)
            withdraw_offer(self._ledger, transfer, f"An export shows it as {numbers}.")
        if transfer.state in OPEN and transfer.registry_status != verdict.registry_status:
            transfer.registry_status = verdict.registry_status

    def _follow(self, transfer: Transfer, verdict: Verdict) -> bool:
        """Enter, draft or dispute what the verdict shows. Returns whether the books changed."""
        outcome, dispute = verdict.outcome, verdict.dispute
        waiting = self._waiting.get(transfer.label)
        if waiting and (why := self._overtaken(waiting, transfer, verdict)):
            self._ledger.move(waiting, "lapse", why)
            self._result.lapsed.append(f"{waiting.label}, on {transfer.label}, has lapsed. {why}")
            return True
        if outcome and not waiting:
            if any(outcome.agrees_with(declined) for declined in self._declined[transfer.label]):
                told = f"as {outcome.reference}" if outcome.moved else "as not moved"
                text = f"An export shows it {told}, and the draft of that was declined."
                dispute = dispute or Disagreement(Cause.DRAFT_DECLINED, text)
            elif outcome.moved and transfer.state == "awaited":  # its seller sent it, and no operator
                outcomes.enter(self._books, transfer, outcome)
                self._result.arrived[transfer] = outcome.quantity(transfer)
                return True
            elif verdict.is_late:  # nothing is counted or failed until operators decide on the movement
                outcomes.enter(self._books, transfer, outcome)
                return True
            elif transfer.state in GIVEN_UP and not recount.has_room(self._books, transfer):
                return True  # it had room until this round showed its replacement to be keyed
            else:
                waiting = self._draft(transfer, outcome, verdict.rows)
                if waiting.state == "approved":  # on a desk with one operator
                    self._result.approved.append(waiting)
                    return True
        self._dispute(transfer, dispute)
        if waiting and is_draft(waiting):
            self._result.drafts.append(waiting)
        if waiting or dispute:
            self._unsettled.update(row.key for row in verdict.rows)
        return False

    def _overtaken(self, waiting: Approval, transfer: Transfer, verdict: Verdict) -> str:
        """Why nobody should confirm this request any more, or "" if the request still stands."""
        asked = Outcome.asked_by(waiting)
        if verdict.outcome and verdict.outcome.agrees_with(asked):
            return ""
        if is_draft(waiting):
            return "The exports no longer show that."
        if self._latest.seq < requests.asked_at(self._ledger, waiting):
            return ""  # whoever reported it had these exports already
        if asked.moved:
            is_denied = verdict.dispute and verdict.dispute.cause is not Cause.ROW_FITS_SEVERAL
            contradicted = bool(verdict.outcome or is_denied)
        else:
            contradicted = verdict.registry_status in ("recorded", "pending")
        if not contradicted:
            return ""
        if verdict.dispute:
            return f"An export says otherwise. {verdict.dispute.text}"
        return "An export says otherwise."

    def _draft(self, transfer: Transfer, outcome: Outcome, rows: tuple[Row, ...]) -> Approval:
        """Make the request to enter this outcome, in the name of whoever imported the export."""
        comparison = self._comparison
        summary = outcome.sentence(transfer)
        source = max((comparison.transactions[row.key].statement_id for row in rows), default=self._latest.id)
        keyed_by = comparison.reported_at(transfer) or transfer.claimed_at or self._ledger.now
        leaves_units_to_key = (
            outcome.quantity(transfer) < transfer.quantity and transfer.state not in GIVEN_UP
        )
        may_be_an_earlier_failure = not outcome.moved and comparison.is_a_second_try(transfer)
        issued = day_of(transfer.claimed_at or keyed_by)
        cause = ""
        rest_may_have_moved = leaves_units_to_key and not comparison.coverage.covers(
            issued, keyed_by, transfer.blocks
        )
        if may_be_an_earlier_failure or rest_may_have_moved:
            cause = "export_may_lack_rows"
            summary += " The export may not show everything: look in the registry first."
        if outcome.moved and self._may_have_been_undone(transfer):
            summary += (
                f" The export also shows unexplained units from {transfer.receiver} to {transfer.sender}. "
                f"Check that they are not {transfer.label}'s units coming back."
            )
        if outcome.moved and self._is_after_the_cut_off(transfer, rows):
            summary += " It moved after the cut-off, so its units go back unless the cut-off is extended."
        if outcome.moved and transfer.state != "recorded":
            summary += forwards.doubt_told(self._commitments, comparison.registry, rows)
        reason = outcome.reason or "an export shows it"
        asked = Report(**outcome.to_json(), statement=self._latest.id, reason=reason, cause=cause)
        return requests.put(self._books, asked, transfer.label, summary, maker=self._importers[source])

    def _dispute(self, transfer: Transfer, dispute: Disagreement | None) -> None:
        """Store the transfer's dispute. Any change in what operators are told of it is an event."""
        was = transfer.dispute
        outcomes.set_dispute(transfer, dispute)
        if dispute:
            self._result.disputed.append(transfer)
        if transfer.dispute != was:
            action, text = ("dispute", dispute.text) if dispute else ("agree", "No export contradicts it.")
            self._ledger.note(transfer, action, text)
