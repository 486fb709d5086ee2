"""`delivery payment`. The desk sends nothing to any bank."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from workflows.cli import arguments, output
from workflows.cli.approvals import requested
from workflows.cli.arguments import BankFile, Id, OnlyParty, OptionalReason, Reason, examples
from workflows.cli.corrections import ask
from workflows.cli.output import Json, usd
from workflows.words import count, some

app = arguments.group("Ask for money, match the bank's entries, and instruct wires.")


@app.command(epilog=examples("payment expected", "payment expected --output payments.csv"))
def expected(
    party: OnlyParty = None,
    file: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save them as a payments file.")
    ] = None,
) -> None:
    """List what each party is to pay and receive, with its reference."""
    from workflows.engine.book import Books
    from workflows.engine.payments.dues import Balances
    from workflows.reports import money
    from workflows.reports.files import write_whole
    from workflows.reports.spreadsheets import csv_of

    with arguments.desk() as desk, desk.read() as ledger:
        amounts = Balances(books := Books(desk, ledger)).amounts()
        amounts = [each for each in amounts if each.party.casefold() == (party or each.party).casefold()]
        found = money.expected(amounts)
        if file:
            write_whole(
                arguments.in_existing_folder(file), csv_of(money.as_payments(books, amounts)), "payments"
            )

    def describe(_: Json) -> Iterator[str]:
        rows = [
            (
                it["party"],
                it["month"],
                it["direction"],
                usd(it["amount"]),
                usd(it["payable"]),
                some(it["instructions"]),
                it["reference"],
            )
            for it in found
        ]
        yield from (
            output.table(("PARTY", "MONTH", "WAY", "AMOUNT", "PAYABLE NOW", "INSTRUCTED", "REFERENCE"), rows)
            if rows
            else ["Nothing is outstanding."]
        )
        if file:
            yield (
                f"Wrote {file}. Delete each row that the bank has not yet shown, then: "
                f"delivery import payments {file}"
            )

    output.emit({"payments": found}, describe)


@app.command(epilog=examples("payment read statement.bai"))
def read(file: BankFile) -> None:
    """Show a bank statement's entries. It needs no desk."""
    from workflows.intake.bank import read_statement

    parsed = read_statement(file)
    entries: list[Json] = [
        {
            "account": report.account or None,
            "date": it.day and str(it.day),
            "amount": f"{it.amount:.{max(2, -int(it.amount.normalize().as_tuple().exponent))}f}",
            **{
                key: getattr(it, key)
                for key in ("currency", "direction", "booked", "reference", "text", "reversal")
            },
        }
        for report in parsed.rows
        for it in report.entries
    ]
    rows = [
        (
            it["account"],
            it["date"],
            it["direction"],
            it["currency"],
            it["amount"],
            "booked" * it["booked"],
            " ".join(it["text"].split()),
        )
        for it in entries
    ]
    table = (
        output.table(("ACCOUNT", "DATE", "WAY", "CCY", "AMOUNT", "STATUS", "TEXT"), rows)
        if rows
        else ["It has no entries."]
    )
    output.emit({"entries": entries, "notes": parsed.notes}, lambda _: [*table, *parsed.notes])


@app.command("list", epilog=examples("payment list"))
def list_(
    everything: Annotated[bool, typer.Option("--all", help="Not only the last 90 days'.")] = False,
) -> None:
    """List the bank's entries, and the wires instructed."""
    from workflows.engine.book import Books
    from workflows.reports import money

    with arguments.desk() as desk, desk.read() as ledger:
        found = money.listing(Books(desk, ledger), everything)

    def describe(_: Json) -> Iterator[str]:
        rows = [
            (
                it["id"],
                it["date"],
                it["direction"],
                usd(it["amount"]),
                it["state"],
                some(it["likely"]),
                " ".join(it["text"].split()),
            )
            for it in found["entries"]
        ]
        yield from (
            output.table(("ID", "DATE", "WAY", "AMOUNT", "STATE", "MAY BE", "TEXT"), rows)
            if rows
            else ["No bank entries."]
        )
        if wires := [
            (it["id"], it["party"], it["month"], usd(it["amount"]), it["state"], it["message"])
            for it in found["instructions"]
        ]:
            yield from ("", *output.table(("ID", "TO", "MONTH", "AMOUNT", "STATE", "FILE"), wires))

    output.emit(found, describe)


@app.command(epilog=examples("payment match BK2 --party CEDAR"))
def match(
    label: Id,
    party: Annotated[str, typer.Option(help="Whose it is.")],
    month: Annotated[str | None, typer.Option(help="If it has money outstanding in several.")] = None,
    another: Annotated[
        bool, typer.Option("--another", help="It is not the party's typed payment of that amount.")
    ] = False,
    reason: OptionalReason = None,
) -> None:
    """Say whose a bank entry is, for a second operator."""
    from workflows.engine.approvals import bank

    whose = {"party": arguments.name(party, "--party"), "month": arguments.month_of(month) if month else None}
    with arguments.desk() as desk:
        ask(desk, partial(bank.ask_to_match, label=label, another=another, reason=reason or "", **whose))  # type: ignore[arg-type]


@app.command(epilog=examples("payment dismiss BK3 BK4 --reason 'bank charges'"))
def dismiss(
    labels: Annotated[list[str], typer.Argument(metavar="ID...", help="As BK1.")], reason: Reason
) -> None:
    """Mark bank entries as none of the desk's business, or as repeats."""
    from workflows.engine.approvals import bank
    from workflows.engine.approvals.requests import describe

    with arguments.desk() as desk:
        named, asked = bank.dismiss(desk, labels, reason)
    entries, out = (
        [{"id": each.label, "state": each.state} for each in named],
        [it.label for it in named if it.state not in it.machine.unfinished],
    )
    told = [f"Left out of the books: {some(out, 10)}."] * bool(out)
    output.done(
        {"entries": entries, "requests": [each.label for each in asked]}, *told, *map(describe, asked)
    )


@app.command(epilog=examples("payment instruct"))
def instruct(
    bank_asked: Annotated[
        bool,
        typer.Option(
            "--bank-asked", help="After a restore: the bank has made and holds none of these wires."
        ),
    ] = False,
) -> None:
    """Ask a second operator to approve all that is due to be paid."""
    from workflows.engine.approvals import bank
    from workflows.engine.book import Books
    from workflows.engine.payments import instructions

    with arguments.desk() as desk:
        with desk.read() as ledger:
            _, notes = instructions.lines(Books(desk, ledger))
        ask(desk, partial(bank.ask_to_instruct, bank_asked=bank_asked), notes)


@app.command(
    epilog=examples("payment export --output wires.xml", "payment export I1 --output again.xml --version 03")
)
def export(
    file: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="For you to give the bank.")],
    label: Annotated[
        str | None, typer.Argument(metavar="[ID]", help="Write this instruction's file again.")
    ] = None,
    version: Annotated[Literal["09", "03"], typer.Option(help="Of pain.001; 03 for an older bank.")] = "09",
) -> None:
    """Write approved wires as a pain.001 file.

    With none that is new, it writes the last file again, with the same ids.
    """
    from delivery.money import dollars
    from workflows.engine.book import Books
    from workflows.engine.payments import instructions
    from workflows.engine.payments.restored import Restored
    from workflows.reports.files import check_target, write_whole
    from workflows.reports.money import instruction_json
    from workflows.reports.pain import pain_001

    with arguments.desk() as desk:
        check_target(arguments.in_existing_folder(file), "wires")
        with desk.write() as ledger:  # its ids are stored before any file has them
            wires, again = instructions.to_export(books := Books(desk, ledger), label)
            unsure = any(map(Restored(books).has_outlived, wires))
    write_whole(file, pain_001(wires, version))
    total = dollars(sum(each.cents for each in wires))
    if again:
        advice = "These were exported before. Give the bank this file only if it did not take the first."
    elif unsure:
        advice = instructions.MAY_BE_HELD
    else:
        advice = "Give it to the bank once. They count as paid when its statement shows them."
    output.done(
        {
            "file": str(file),
            "message": wires[0].message,
            "again": again,
            "instructions": list(map(instruction_json, wires)),
        },
        f"Wrote {count(len(wires), 'wire')}, of {total} in all, to {file} as {wires[0].message}.",
        advice,
    )


@app.command(epilog=examples("payment cancel I1 --reason 'the bank refused it'"))
def cancel(label: Id, reason: Reason) -> None:
    """Cancel an instruction; once exported, with a second operator."""
    from workflows.engine.approvals import bank
    from workflows.engine.book import Books

    with arguments.desk() as desk, desk.write() as ledger:
        approval = bank.cancel(Books(desk, ledger), label, reason)
    if approval:
        requested(approval)
    else:
        output.done({"state": "cancelled"}, "It is cancelled. What it was for can be instructed again.")
