"""Instruction sheets: what a person keys into a registry, in the fields that its screen asks for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from delivery.errors import BadInput, Refused
from delivery.money import from_cents
from registries.profiles import profile
from workflows.actions.advice import advise
from workflows.actions.transfers import ShowTransfer
from workflows.actions.views import ShowStatus
from workflows.desk import Desk
from workflows.engine.book import Books
from workflows.engine.payments.details import details_of
from workflows.engine.transfers.courier import instruction_for
from workflows.engine.transfers.gate import Gate
from workflows.engine.transfers.holds import Holds
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Transfer
from workflows.words import when
from workflows.writing import write_whole

Json = dict[str, Any]

_PURPOSES = {
    "collect": "From {party} to {us}, for {expiry}",
    "deliver": "From {us} to {party}, for {expiry}",
    "return": "From {us} back to {party}, for {expiry}",
}


def sheets(
    desk: Desk, ledger: Ledger, label: str | None = None, registry: str | None = None
) -> dict[str, list[Json]]:
    """The sheets that may be keyed now, and the sheets that are held.

    Each sheet is checked again as it is shown. A held sheet is listed without its fields.
    """
    transfers = [
        transfer
        for transfer in ledger.all(Transfer, state=("planned", "pending"))
        if desk.registries.is_manual(transfer.registry_name) and registry in (None, transfer.registry_name)
    ]
    if label:
        named = ledger.named(Transfer, label)
        if not (transfers := [transfer for transfer in transfers if transfer.id == named.id]):
            advice = advise("See where it stands:", ShowTransfer.step(id=named.label))
            raise Refused(f"{named.label} is {named.state}, and has no sheet to key.", advice)
    listing = sheets_of(desk, ledger, transfers)
    if label and not (listing["sheets"] or listing["held"]):
        why = Gate(desk, ledger, transfers).signal(transfers[0]).why or "The next run issues it."
        raise Refused(
            f"{transfers[0].label} has no sheet yet. {why}", advise("See what is due:", ShowStatus.step())
        )
    return listing


def ids_to_list(desk: Desk, ledger: Ledger) -> list[int]:
    """The ids of all the transfers that `sheets` lists, without loading them. Those to key come first."""
    by_hand = list(filter(desk.registries.is_manual, desk.rulebook.registries))
    rows = ledger.cells(
        Transfer, "id", "state", "awaits", state=("planned", "pending"), registry_name=by_hand
    )
    held = Holds(Books(desk, ledger)).held_transfers() if rows else set()
    reported = {subject for (subject,) in ledger.cells(Approval, "subject", state="requested")}
    to_key, not_to_key = [], []
    for id_, state, awaits in rows:
        label = f"{Transfer.prefix}{id_}"
        if (state, awaits) == ("pending", "operator") and label not in held and label not in reported:
            to_key.append(id_)
        elif state == "pending" or label in held:
            not_to_key.append(id_)
    return to_key + not_to_key


def sheets_of(desk: Desk, ledger: Ledger, transfers: Sequence[Transfer]) -> dict[str, list[Json]]:
    """The sheets of those planned or pending transfers. A planned transfer is listed only if it is held."""
    gate = Gate(desk, ledger, transfers)
    waiting = {row.subject: row.label for row in ledger.all(Approval, state="requested")}
    ready, held = [], []
    for transfer in transfers:
        heading = _heading(gate, transfer)
        if transfer.state == "planned":
            if hold := gate.holds.on_transfer(transfer):
                held.append(heading | {"why": hold.why})
        elif request := waiting.get(transfer.label):
            held.append(heading | {"why": f"Its outcome is reported, and needs approval ({request})."})
        elif not transfer.is_to_key:
            held.append(heading | {"why": _keyed_already(transfer)})
        elif why := gate.signal(transfer).why:
            held.append(heading | {"why": why})
        else:
            rules = profile(transfer.registry_name)
            due = gate.due(transfer)
            sheet = {
                "title": rules.title,
                "warning": None,  # a sheet that needs one is held instead
                "due": due and when(due),
                "quantity": transfer.quantity,
                "value": str(from_cents(transfer.quantity * transfer.price_cents)),
                "fields": dict(rules.sheet(instruction_for(gate, transfer, ledger.now))),
            }
            ready.append(heading | sheet)
    return {"sheets": ready, "held": held}


def _keyed_already(transfer: Transfer) -> str:
    if transfer.registry_status == "pending":
        return "It has been keyed already, and an export shows it as pending."
    if transfer.registry_status:
        return "It has been keyed already: an export shows it. Do not key it again."
    return "An operator has reported on it, so it may have been keyed already. Import an export to see."


def write_sheets(ledger: Ledger, ready: list[Json], path: Path) -> None:
    from workflows.reports import pages

    if path.suffix.lower() not in (".html", ".htm"):
        raise BadInput(
            f"Sheets are saved as HTML, and {path.name} does not end in .html.", "Name it sheets.html."
        )
    page = pages.render(
        "sheets.html", sheets=ready, now=ledger.now, desk=ledger.head.desk, sandbox=ledger.head.sandbox
    )
    write_whole(path, page.encode())


def _own_name(desk: Desk, ledger: Ledger) -> str:
    """What a sheet calls this desk. To a member or a firm, "the house" would mean the clearing house."""
    if not (desk.settings.is_member or desk.settings.is_firm):
        return "the house"
    return desk.settings.name or details_of(ledger, desk.house).get("name") or "our own account"


def _heading(gate: Gate, transfer: Transfer) -> Json:
    heading: Json = {"id": transfer.label, "registry": transfer.registry_name, "leg": transfer.leg}
    us = _own_name(gate.books.desk, gate.books.ledger)
    if not transfer.expiry_id:
        purpose = f"From {us} back to account {transfer.receiver}, which sent them unasked"
        return heading | {"party": None, "symbol": None, "month": None, "purpose": purpose}
    book = gate.books[transfer.expiry_id]
    party, broker = gate.owner(transfer).holder
    expiry = book.expiry
    purpose = _PURPOSES[transfer.leg].format(us=us, party=party, expiry=expiry.name)
    if party == book.desk.house:
        purpose = f"Between {us}'s own accounts, for {book.name_at(broker)}"
    return heading | {"party": party, "symbol": expiry.symbol, "month": str(expiry.month), "purpose": purpose}
