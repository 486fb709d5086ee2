"""How far a tender or a transfer has really got, in a clerk's words, where its stored state would mislead."""

from collections.abc import Sequence

from delivery.blocks import Pool
from workflows.desk import Desk
from workflows.machines import TRANSFER
from workflows.store.ledger import Ledger
from workflows.store.tables import Obligation, Tender, Transfer

TO_BE_KEYED = "waiting to be keyed"
_ON_ITS_WAY = "on its way"
UNFINISHED = "early", "submitted", "confirmed", TO_BE_KEYED, _ON_ITS_WAY  # of a tender


def of_transfer(transfer: Transfer) -> str:
    if transfer.is_to_key:
        return TO_BE_KEYED
    return "keyed" if transfer.state == "pending" and transfer.reported_seq else transfer.state


def of_tenders(desk: Desk, ledger: Ledger, tenders: Sequence[Tender]) -> dict[str, str]:
    """How far each tender has got, by the tender's id.

    A firm's tender is stored as delivered once its units are set aside, before any unit has left.
    """
    told = {tender.label: tender.state for tender in tenders}
    confirmed = [tender for tender in tenders if tender.state == "confirmed"]
    collections = ledger.all(Transfer, tender_id=[tender.id for tender in confirmed], state="pending")
    told |= {
        f"{Tender.prefix}{transfer.tender_id}": TO_BE_KEYED for transfer in collections if transfer.is_to_key
    }
    if desk.settings.is_firm:
        told |= {
            tender.label: _of_a_firms(ledger, tender) for tender in tenders if tender.state == "delivered"
        }
    return told


def _of_a_firms(ledger: Ledger, tender: Tender) -> str:
    onward = ledger.all(Transfer, expiry_id=tender.expiry_id, leg="deliver")
    ours = [
        transfer
        for transfer in onward
        if any(seller == tender.obligation_id for seller, _ in transfer.parcels)
    ]
    gone = Pool(block for transfer in ours if transfer.state == "recorded" for block in transfer.blocks)
    if not gone.take_all(tender.blocks)[1]:
        return "delivered"
    if any(transfer.is_to_key for transfer in ours):
        return TO_BE_KEYED
    if any(transfer.state in TRANSFER.unfinished and transfer.state != "planned" for transfer in ours):
        return _ON_ITS_WAY
    seller = ledger.get(Obligation, tender.obligation_id)
    return "not delivered" if seller and seller.state == "failed" else "confirmed"
