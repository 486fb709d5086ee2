"""Looking at the desk: `positions` and `log`."""

from collections.abc import Iterator, Sequence

from workflows.actions.action import Rows
from workflows.actions.parts import Event, NamedBlock
from workflows.actions.views import ListPositions, Position, ShowLog
from workflows.cli import output
from workflows.cli.evidence import told
from workflows.cli.output import usd
from workflows.cli.presenting import Clerk, describes, prepares
from workflows.words import when

_LATEST_EVENTS = 30


@describes(ListPositions, "positions", "positions --month 2026-12")
def _positions(_: ListPositions, positions: Rows[Position]) -> Sequence[str]:
    named = zip(output.parties(positions.root), positions.root, strict=True)
    rows = [(party, row.symbol, row.month, f"{row.lots:+,}", _note(row)) for party, row in named]
    return (
        output.table(("PARTY", "SYMBOL", "MONTH", "LOTS", "NOTE"), rows) if rows else ["No open positions."]
    )


def _note(position: Position) -> str:
    notes = [f"{part.lots:+,} by {part.origin} at {usd(part.price)}" for part in position.carried]
    if position.over_limit:
        notes.append("above the spot-month limit")
    return "; ".join(notes)


@prepares(ShowLog)
def _a_screenful(request: ShowLog, _: Clerk) -> ShowLog:
    if request.id or request.last or output.wants_json():
        return request
    return request.model_copy(update={"last": _LATEST_EVENTS})


@describes(ShowLog, "log O1", "log X4 --evidence", "log --last 100")
def _log(request: ShowLog, log: Rows[Event]) -> Iterator[str]:
    events = log.root
    yield from describe_events(events, request.evidence)
    if not (request.id or request.last) and events[0].seq > 1:
        yield f"These are the latest {len(events)} of {events[-1].seq:,}. For more: {ShowLog.step('last')}"


def block_table(blocks: Sequence[NamedBlock]) -> list[output.Printable]:
    return output.table(("QUANTITY", "UNITS"), [(block.quantity, block.units) for block in blocks], 2)


def describe_events(events: Sequence[Event], evidence: bool = False) -> Iterator[str]:
    last_heading = ""
    for event in events:
        heading = f"{when(event.at)}, {event.actor}"
        if heading != last_heading:
            yield output.prose(heading, style="bold")
            last_heading = heading
        state = f" {event.state}:" if event.state else ""
        yield output.prose(f"{event.subject}{state} {event.text}", 2, hang=2)
        if evidence:
            yield from (
                output.prose(text, 6 + 2 * depth, "dim", hang=2) for depth, text in told(event.evidence)
            )
