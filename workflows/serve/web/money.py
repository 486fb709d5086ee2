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
    found = [each for each in expected if wanted in each.party.casefold()] if wanted else expected
    entries = [each for each in reversed(bank.entries) if wanted in f"{each.id} {each.text}".casefold()]
    return visit.page(
        "money.html",
        find=find,
        to_come=sum(each.amount for each in expected if each.direction == "in"),
        to_pay=sum(each.amount for each in expected if each.direction == "out"),
        can_instruct=any(each.payable and not each.instructions for each in expected),
        expected=paged(request, found, "expected", _ROWS, at="expected"),
        unmatched=paged(
            request, [each for each in entries if each.unmatched], "unmatched", _ROWS, at="unmatched"
        ),
        settled=paged(
            request, [each for each in entries if not each.unmatched], "entries", _ROWS, at="entries"
        ),
        wires=paged(request, bank.instructions[::-1], "wires", _ROWS, at="wires"),
        to_export=[wire for wire in bank.instructions if wire.state == "approved"],
    )
