"""Parties' accounts, the bank's entries, and wires."""

from decimal import Decimal

from delivery.money import to_cents
from workflows.actions.parts import Rehearsed, Standing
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
    Wire,
    WiresExported,
)
from workflows.app.asking import asked, rehearsed
from workflows.app.work import Work, perform
from workflows.engine.approvals import money_requests
from workflows.engine.book import Books
from workflows.engine.book.parties import check_pays
from workflows.engine.payments import exports, instructions
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.dues import amounts
from workflows.engine.payments.restored import RestoreDoubts
from workflows.reports import money
from workflows.reports.money_account import account_json
from workflows.reports.pain import pain_001
from workflows.reports.spreadsheets import csv_of
from workflows.writing import drafted, write_whole


@perform.register
def _expected(request: ListExpected, work: Work) -> ExpectedPayments:
    with work.reading() as books:
        accounts = MoneyAccounts(books)
        party = (request.party or "").casefold()
        wanted = [amount for amount in amounts(accounts) if party in ("", amount.party.casefold())]
        if request.output:
            write_whole(
                work.path_for(request.output), csv_of(money.as_payments(accounts, wanted)), "payments"
            )
        return ExpectedPayments.model_validate({"payments": money.expected(wanted)})


@perform.register
def _account(request: ShowAccount, work: Work) -> MoneyAccount:
    with work.reading() as books:
        check_pays(work.desk, books.ledger, request.party)
        return MoneyAccount.model_validate(account_json(MoneyAccounts(books), request.party))


@perform.register
def _adjust(request: AdjustAccount, work: Work) -> Rehearsed:
    cents = cents_of(request.amount)
    return rehearsed(
        work,
        lambda books: money_requests.ask_to_adjust(
            books, request.party, request.kind, cents, request.month, request.reason
        ),
    )


@perform.register
def _list(request: ListPayments, work: Work) -> EntriesAndWires:
    with work.reading() as books:
        return EntriesAndWires.model_validate(money.listing(books, request.everything))


@perform.register
def _match(request: MatchEntry, work: Work) -> Rehearsed:
    cents = cents_of(request.amount)
    return rehearsed(
        work,
        lambda books: money_requests.ask_to_match(
            books, request.id, request.party, request.month, cents, request.another, request.reason or ""
        ),
    )


@perform.register
def _dismiss(request: DismissEntries, work: Work) -> EntriesDismissed:
    with work.changing() as books:
        entries, approvals = money_requests.dismiss(books, request.ids, request.reason)
    dismissed = (entry for entry in entries if entry.state not in entry.machine.unfinished)
    return EntriesDismissed(
        entries=[Standing(id=entry.label, state=entry.state) for entry in entries],
        left_out=[f"the rest of {entry.label}" if entry.booked_as else entry.label for entry in dismissed],
        requests=[approval.label for approval in approvals],
        approvals=list(map(asked, approvals)),
    )


@perform.register
def _instruct(request: InstructWires, work: Work) -> Rehearsed:
    with work.reading() as books:
        _, notes = instructions.payable(books, request.party)
    return rehearsed(
        work,
        lambda books: money_requests.ask_to_instruct(books, request.party, request.day, request.bank_asked),
        notes,
    )


@perform.register
def _export(request: ExportWires, work: Work) -> WiresExported:
    # The file is written under a temporary name, then the wires' ids are committed, and then the file is
    # renamed. So a file that cannot be written marks no wire as exported, and no file has ids that the desk
    # does not know. No consequences are drawn here, because the file must hold exactly what is committed.
    seat = work.seat
    with drafted(work.path_for(request.output), "wires") as write, seat.write() as ledger:
        books = Books(work.desk, ledger)
        wires, was_exported_before = exports.to_export(books, request.id)
        predates_a_restore = any(map(RestoreDoubts(books).has_outlived, wires))
        write(pain_001(wires, request.version))
    if was_exported_before:
        advice = "These were exported before. Give the bank this file only if it did not take the first."
    elif predates_a_restore:
        advice = instructions.MAY_BE_HELD
    else:
        advice = "Give it to the bank once. They count as paid when its statement shows them."
    days = sorted({wire.execution_day for wire in wires if wire.execution_day})
    warnings = [
        f"Warning: its execution date, {day}, has passed, and the bank may reject it. If the bank confirms "
        "that it will not pay it, cancel the wire and instruct it again."
        for day in days
        if day < work.desk.today
    ]
    return WiresExported(
        file=request.output.name,
        message=wires[0].message,
        again=was_exported_before,
        advice=advice,
        warnings=warnings,
        instructions=[Wire.model_validate(money.instruction_json(wire)) for wire in wires],
    )


@perform.register
def _cancel(request: CancelWire, work: Work) -> Cancellation:
    with work.changing() as books:
        approval = money_requests.cancel(books, request.id, request.reason)
    if approval:
        return Cancellation(**dict(asked(approval)))
    return Cancellation(state="cancelled", told="It is cancelled. What it was for can be instructed again.")


def cents_of(amount: Decimal | None) -> int | None:
    return None if amount is None else to_cents(amount)
