"""`delivery transfer`."""

from collections.abc import Iterator, Sequence

from workflows.actions.transfers import (
    Keyed,
    ListTransfers,
    MarkKeyed,
    RecordTransfer,
    ResolveTransfer,
    Retried,
    RetryTransfers,
    Sheet,
    Sheets,
    ShowSheets,
    ShowTransfer,
    Transfers,
    TransferStory,
)
from workflows.cli import output
from workflows.cli.approvals import describe_asked
from workflows.cli.output import usd
from workflows.cli.presenting import describes
from workflows.cli.views import block_table, describe_events
from workflows.words import count, registry_called, some

_PARTICULARS = (
    "party",
    "sender",
    "receiver",
    "reference",
    "registry_reference",
    "registry_status",
    "reason",
    "dispute",
    "held",
)


@describes(
    ShowSheets, "transfer sheet", "transfer sheet X1", "transfer sheet --registry CITSS --output sheets.html"
)
def _sheets(_: ShowSheets, result: Sheets) -> Iterator[str]:
    if not result.file:
        for sheet in result.sheets:
            yield from describe_sheet(sheet)
    for held in result.held:
        yield output.prose(f"{held.id}: do not key. {held.why}", style="red")
    if result.left_out:
        yield f"The filter leaves out {count(result.left_out, 'sheet')}."
    if result.file:
        yield f"Wrote {count(len(result.sheets), 'sheet')} to {result.file}, to print from a browser."
    if result.sheets:
        yield "Key each once. Then say which you keyed, and import the registry's export when it shows them:"
        yield output.command(MarkKeyed.step(ids=[sheet.id for sheet in result.sheets]).command, 2)
    elif not result.left_out:
        yield "There is nothing to key. A run issues each sheet when it is due."


def describe_sheet(sheet: Sheet) -> Iterator[str]:
    by = f" by {sheet.due}" if sheet.due else ""
    yield output.prose(f"{sheet.id}: key into {sheet.title}{by}", style="bold")
    yield output.prose(
        f"{sheet.purpose}: {count(sheet.quantity, 'unit')} in all, worth {usd(sheet.value)}.", 2
    )
    yield from output.fields(sheet.fields.items(), 2)
    yield ""


@describes(MarkKeyed, "transfer keyed X1", "transfer keyed X1 X2 X3")
def _keyed(_: MarkKeyed, keyed: Keyed) -> Iterator[str]:
    ids = some((transfer.id for transfer in keyed.transfers), 10)
    yield from (output.prose(note, style="red") for note in keyed.notes)
    yield f"Keyed, and offered no more: {ids}. When the registry shows the outcome:"
    yield from (output.command(step.command, 2) for step in keyed.next)


describes(
    RecordTransfer,
    "transfer record X1 --reference 204817",
    "transfer record X1 --refused --reason 'account is frozen'",
    "transfer record X1 --not-keyed",
)(describe_asked)


@describes(RetryTransfers, "transfer retry X1", "transfer retry X1 X2")
def _retried(_: RetryTransfers, retried: Retried) -> Iterator[str]:
    yield f"Planned instead: {some((transfer.id for transfer in retried.transfers), 10)}. Next: delivery run"


@describes(ListTransfers, "transfer list --state refused", "transfer list --party ALDER")
def _listed(_: ListTransfers, listed: Transfers) -> Sequence[str]:
    headings = "ID", "EXPIRY", "LEG", "PARTY", "QUANTITY", "REGISTRY", "STATE"
    rows = [
        (
            transfer.id,
            transfer.symbol and f"{transfer.symbol} {transfer.month}",
            transfer.leg,
            transfer.party,
            transfer.quantity,
            registry_called(transfer.registry),
            transfer.state,
        )
        for transfer in listed.transfers
    ]
    return output.table(headings, rows) if rows else ["No transfers."]


@describes(ShowTransfer, "transfer show X1")
def _story(_: ShowTransfer, transfer: TransferStory) -> Iterator[str]:
    yield output.prose(
        f"{transfer.id}  {transfer.leg}  {registry_called(transfer.registry)}  {transfer.state}", style="bold"
    )
    yield from output.fields(
        ((key.replace("_", " ").capitalize(), getattr(transfer, key)) for key in _PARTICULARS), 2
    )
    yield from block_table(transfer.blocks)
    yield ""
    yield from describe_events(transfer.events)


describes(
    ResolveTransfer,
    "transfer resolve X1 --moved 204817 --reason 'seen on the statement'",
    "transfer resolve X1 --not-moved --reason 'help desk ticket 88'",
)(describe_asked)
