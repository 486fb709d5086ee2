"""Money: what is to be paid, the bank's entries that wait for a person, and wires."""

from fastapi import APIRouter, Response

from workflows.actions.payments import ListExpected, ListPayments
from workflows.serve.web.paging import paged
from workflows.serve.web.visit import Visiting

router = APIRouter()

_ROWS = 20


@router.get("/money")
def money(visit: Visiting, find: str = "") -> Response:
    request, wanted = visit.request, find.strip().casefold()
    expected = visit.read_shared(ListExpected()).payments
    bank = visit.read_shared(ListPayments())
    found = [due for due in expected if wanted in due.party.casefold()] if wanted else expected
    entries = [entry for entry in reversed(bank.entries) if wanted in f"{entry.id} {entry.text}".casefold()]
    return visit.page(
        "money.html",
        find=find,
        to_come=sum(due.amount for due in expected if due.direction == "in"),
        to_pay=sum(due.amount for due in expected if due.direction == "out"),
        can_instruct=any(due.payable and not due.instructions for due in expected),
        expected=paged(request, found, "expected", _ROWS, at="expected"),
        unmatched=paged(
            request, [entry for entry in entries if entry.unmatched], "unmatched", _ROWS, at="unmatched"
        ),
        settled=paged(
            request, [entry for entry in entries if not entry.unmatched], "entries", _ROWS, at="entries"
        ),
        wires=paged(request, bank.instructions[::-1], "wires", _ROWS, at="wires"),
        to_export=[wire for wire in bank.instructions if wire.state == "approved"],
    )
