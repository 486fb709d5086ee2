"""`delivery payment`."""

from collections.abc import Iterator
from decimal import Decimal

from workflows.actions.imports import ImportPayments
from workflows.actions.payments import (
    AdjustAccount,
    Cancellation,
    CancelWire,
    DismissEntries,
    EntriesAndWires,
    EntriesDismissed,
    ExpectedPayments,
    ExportWires,
    InstructWires,
    ListExpected,
    ListPayments,
    MatchEntry,
    MoneyAccount,
    ShowAccount,
    WiresExported,
)
from workflows.actions.rules import ReadStatement, StatementRead
from workflows.cli import output
from workflows.cli.approvals import describe_rehearsed
from workflows.cli.output import usd
from workflows.cli.presenting import describes
from workflows.words import count, some


@describes(ListExpected, "payment expected", "payment expected --output payments.csv")
def _expected(request: ListExpected, expected: ExpectedPayments) -> Iterator[str]:
    headings = "PARTY", "MONTH", "WAY", "AMOUNT", "PAYABLE NOW", "INSTRUCTED", "REFERENCE"
    rows = [
        (
            due.party,
            due.month,
            due.direction,
            usd(due.amount),
            usd(due.payable),
            some(due.instructions),
            due.reference,
        )
        for due in expected.payments
    ]
    yield from output.table(headings, rows) if rows else ["Nothing is outstanding."]
    for due in expected.payments:
        if due.withheld:
            yield f"{usd(due.withheld)} is withheld from {due.party}, because it owes the desk that much."
        if due.held:
            yield f"Do not pay {due.party} {usd(due.held)} yet. {due.held_because}"
    if request.output:
        file = request.output.name
        step = ImportPayments.step(file=file)
        yield f"Wrote {file}. Delete each row that the bank has not yet shown, then: {step}"


@describes(ShowAccount, "payment account BIRCH")
def _account(_: ShowAccount, account: MoneyAccount) -> Iterator[str]:
    balance, rows = Decimal(), []
    for line in account.lines:
        balance += line.amount
        rows.append((line.date, line.id, line.kind, usd(line.amount), usd(balance), line.text))
    if rows:
        yield from output.table(("DATE", "ID", "KIND", "AMOUNT", "BALANCE", "TEXT"), rows)
    if balance > 0:
        yield f"{account.party} owes the desk {usd(balance)}."
    elif balance < 0:
        yield f"The desk owes {account.party} {usd(-balance)}."
    else:
        yield f"On balance, {account.party} and the desk owe each other nothing."


@describes(ListPayments, "payment list")
def _entries_and_wires(_: ListPayments, listed: EntriesAndWires) -> Iterator[str]:
    headings = "ID", "DATE", "WAY", "AMOUNT", "STATE", "MAY BE", "TEXT"
    entries = [
        (
            entry.id,
            entry.date,
            entry.direction,
            usd(entry.amount),
            entry.state,
            some(entry.likely),
            _on_one_line(entry.text),
        )
        for entry in listed.entries
    ]
    wires = [
        (wire.id, wire.party, wire.month, usd(wire.amount), wire.state, wire.message)
        for wire in listed.instructions
    ]
    yield from output.table(headings, entries) if entries else ["No bank entries."]
    if wires:
        yield ""
        yield from output.table(("ID", "TO", "MONTH", "AMOUNT", "STATE", "FILE"), wires)


describes(MatchEntry, "payment match BK2 --party CEDAR", "payment match BK3 --party BIRCH --amount 62000")(
    describe_rehearsed
)
describes(
    AdjustAccount,
    "payment adjust BIRCH --as write-off --amount 25 --reason 'its bank took a fee'",
    "payment adjust CEDAR --as set-off --reason 'it paid net'",
)(describe_rehearsed)
describes(InstructWires, "payment instruct", "payment instruct --party ALDER --date 2026-02-02")(
    describe_rehearsed
)


@describes(
    ExportWires, "payment export --output wires.xml", "payment export I1 --output again.xml --version 03"
)
def _exported(_: ExportWires, exported: WiresExported) -> Iterator[str]:
    wires = exported.instructions
    total = sum((wire.amount for wire in wires), Decimal())
    days = sorted({wire.date for wire in wires if wire.date})
    yield (
        f"Wrote {count(len(wires), 'wire')}, of {usd(total)} in all, to {exported.file} "
        f"as {exported.message}. The bank is to pay on {some(days)}."
    )
    yield exported.advice
    yield from exported.warnings


@describes(CancelWire, "payment cancel I1 --reason 'the bank refused it'")
def _cancelled(_: CancelWire, cancellation: Cancellation) -> Iterator[str]:
    yield cancellation.told


@describes(DismissEntries, "payment dismiss BK3 BK4 --reason 'bank charges'")
def _dismissed(_: DismissEntries, dismissed: EntriesDismissed) -> Iterator[str]:
    if dismissed.left_out:
        yield f"Left out of the books: {some(dismissed.left_out, 10)}."
    yield from (request.told for request in dismissed.approvals)


@describes(ReadStatement, "payment read statement.bai")
def _statement(_: ReadStatement, statement: StatementRead) -> Iterator[str]:
    headings = "ACCOUNT", "DATE", "WAY", "CCY", "AMOUNT", "STATUS", "TEXT"
    rows = [
        (
            line.account,
            line.date,
            line.direction,
            line.currency,
            line.amount,
            "booked" if line.booked else "",
            _on_one_line(line.text),
        )
        for line in statement.entries
    ]
    yield from output.table(headings, rows) if rows else ["It has no entries."]
    yield from statement.notes


def _on_one_line(text: str) -> str:
    return " ".join(text.split())
