"""What a correction would do: the events of a rehearsal of it, which is rolled back."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from delivery.errors import BadInput, Refused
from workflows.desk import Desk, Seat
from workflows.engine.approvals import money, requests
from workflows.engine.book import Books
from workflows.engine.payments import details, settling
from workflows.engine.payments.matching import Matcher
from workflows.engine.transfers import recount
from workflows.store.asked import Match
from workflows.store.chain import EventContent
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Adjustment
from workflows.store.tables import Approval, Obligation, Transfer, table_of

Ask = Callable[[Books], Approval]


def of_request(seat: Seat, approval: Approval) -> list[str]:
    """A request's effects as things stand now, which may not be as they stood when it was made."""
    if approval.kind == details.KIND:
        with seat.read() as ledger:
            return details.side_by_side(ledger, approval)
    return rehearse(seat, lambda books: books.ledger.named(Approval, approval.label))


def of_matches(seat: Seat, matches: Sequence[Approval]) -> tuple[dict[str, list[str]], dict[str, Refused]]:
    """The effects of each match, from one rehearsal of them all, and the refusal of any impossible match."""
    desk = seat.desk
    effects, refusals = {}, {}
    with seat.write(rehearsal=True) as ledger:
        matcher = Matcher(Books(desk, ledger))
        for approval in matches:
            start = len(ledger.events)
            try:
                money.prepare_match(matcher, approval)()
            except (Refused, BadInput) as error:
                refusals[approval.label] = Refused(error.message, error.advice)
            effects[approval.label] = _lines(desk, ledger, ledger.events[start:])
        start = len(ledger.events)
        by_party = defaultdict(list)
        settling.settle(matcher.books)
        for event in ledger.events[start:]:
            if event.obligation_id and (row := ledger.get(Obligation, event.obligation_id)):
                by_party[row.party].append(event)
        for approval in reversed(matches):  # a party's last match tells where they all leave it
            effects[approval.label] += _lines(desk, ledger, by_party.pop(Match.by(approval).party, []))
    return effects, refusals


def rehearse(seat: Seat, ask: Ask) -> list[str]:
    """Make a request and carry it out in a transaction that is rolled back. Returns the events, in words."""
    desk = seat.desk
    with seat.write(rehearsal=True) as ledger:
        books = Books(desk, ledger)
        approval = ask(books)
        if approval.state == "requested":
            books = Books(desk, ledger)
            requests.prepare(books, approval)()
        recount.follow(books)
        settling.settle(Books(desk, ledger))
        events = [event for event in ledger.events if event.subject != approval.label]
        return _lines(desk, ledger, events)


def _lines(desk: Desk, ledger: Ledger, events: Iterable[EventContent]) -> list[str]:
    told = (_line(desk, ledger, event) for event in events if event.action not in _ROUTINE)
    return [line for line in told if line]


def _line(desk: Desk, ledger: Ledger, event: EventContent) -> str:
    subject = f"{event.subject} {event.state.replace('_', ' ')}" if event.state else event.subject
    if table_of(event.subject) is Adjustment and event.action == "create":
        return f"{subject}."  # its words are the request's summary, which is shown just above
    line = f"{subject}: {event.text}"
    if table_of(event.subject) is Transfer and ledger.named(Transfer, event.subject).is_book_entry:
        return "" if desk.settings.is_firm else line
    if event.action == "call_off":
        return f"{line} Its sheet is out. If someone has keyed it, report that before anyone approves this."
    return line


_ROUTINE = ("report", "keyed", "attest", "restate", "instruct")
