"""The units that a proposal leaves in a seller's accounts, each with the reason."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from delivery.blocks import Block, Pool, joined
from workflows.desk import Desk
from workflows.engine.book import Books
from workflows.engine.tenders.availability import Availability, take_survey
from workflows.engine.tenders.choosing import Owed
from workflows.engine.tenders.proposals import still_owed
from workflows.store.tables import Tender


class Left(NamedTuple):
    owed: Owed
    block: Block
    reason: str  # a code: why it is not eligible, or else kept_back or not_needed
    sentence: str


def passed_over(desk: Desk, parties: Sequence[str], proposed: Sequence[Tender], cover: bool) -> list[Left]:
    """The units that a proposal left with its sellers. The `proposed` tenders are not stored yet."""
    with desk.read() as ledger:
        owing = still_owed(Books(desk, ledger).under_way(), parties)
        seq = ledger.seq
        accounts = [account for owed in owing for account in owed._replace(cover=cover).accounts]
    survey = take_survey(desk, seq, accounts)
    with desk.read() as ledger:
        books = Books(desk, ledger)
        availability = Availability(books, survey)
        picked: dict[str, list[Block]] = {}
        for tender in proposed:
            picked.setdefault(desk.house if cover else tender.party, []).extend(tender.blocks)
        owing = [owed._replace(cover=cover) for owed in still_owed(books.under_way(), parties)]
        return [left for owed in owing for left in _left(owed, availability, picked.get(owed.giver, []))]


def _left(owed: Owed, availability: Availability, picked: Sequence[Block]) -> Iterator[Left]:
    spare = Pool(block for account in owed.accounts for block in availability.spare(account))
    spare.take_all(picked)
    for block in joined(spare):
        verdict = owed.book.terms.judge(block.kind)
        if verdict.eligible:
            yield Left(owed, block, "not_needed", "Eligible, but not picked.")
        else:
            yield Left(owed, block, verdict.reason or "", verdict.sentence)
    for block in joined(block for account in owed.accounts for block in availability.kept(account)):
        yield Left(owed, block, "kept_back", "Kept back, or committed outside the exchange.")
