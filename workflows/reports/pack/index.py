"""The pack's first page, which traces each obligation from position to registry row to bank entry."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from delivery.blocks import joined, total
from registries.profiles import profile
from workflows.engine.expiries.positions import files_of
from workflows.engine.payments import adjustments
from workflows.reports import pages
from workflows.reports.listings import worth_listing
from workflows.reports.money_lines import MoneyLine
from workflows.reports.pack.contents import Contents
from workflows.reports.paperwork.papers import Papers
from workflows.store import pack_format
from workflows.store.export_tables import Transaction
from workflows.store.imported_tables import Position
from workflows.store.pack_format import Manifest, Source
from workflows.store.tables import Event, Expiry, Obligation, Tender, Transfer
from workflows.words import some


class Tendered(NamedTuple):
    tender: Tender
    quantity: int
    source: Source | None  # none if the desk proposed it


class Moved(NamedTuple):
    transfer: Transfer
    registry: str
    units: str
    row: Transaction | None
    source: Source | None


class Paid(NamedTuple):
    line: MoneyLine
    source: Source | None  # the bank's file, or else the file in which it was typed


class Trace(NamedTuple):
    obligation: Obligation
    expiry: Expiry
    position_files: list[Source]
    price_files: list[Source]
    corrections: list[Event]
    carried: list[Position]  # the parts of its position that come from a roll or an exercise
    tenders: list[Tendered]
    transfers: list[Moved]
    money: list[Paid]
    papers: str | None


class _Tracer:
    def __init__(self, contents: Contents, manifest: Manifest) -> None:
        self._contents = contents
        self._sources = {source.digest: source for source in manifest.sources}
        self._made_from = {  # by the id of a tender or a typed payment
            citation.event.subject: self._sources[citation.digest]
            for citation in contents.citations
            if citation.event.action == "create"
        }
        self._tenders: dict[int | None, list[Tendered]] = defaultdict(list)
        self._transfers: dict[int | None, list[Moved]] = defaultdict(list)
        self.money: dict[Obligation | None, list[Paid]] = defaultdict(list)
        for tender in contents.tenders:
            source = self._made_from.get(tender.label)
            self._tenders[tender.obligation_id].append(Tendered(tender, total(tender.blocks), source))
        for transfer in worth_listing(contents.books.desk, contents.transfers):
            self._transfers[transfer.obligation_id].append(self._moved(transfer))
        for line in contents.money:
            self.money[line.obligation].append(self._paid(line))

    def traces(self, expiry: Expiry, papers: Mapping[str, str]) -> Iterator[Trace]:
        events, corrections = self._contents.events, defaultdict(list)
        for event in (event for event in events if event.action == "correct"):
            corrections[event.obligation_id].append(event)
        pricing = (expiry.label, "import_prices"), (expiry.label, "correct_price")
        cited = (
            citation
            for citation in self._contents.citations
            if (citation.event.subject, citation.event.action) in pricing
        )
        prices = [self._sources[citation.digest] for citation in cited][-1:]
        carried = defaultdict(list)
        for position in self._contents.ledger.all(Position, expiry_id=expiry.id):
            if position.origin != "file":
                carried[position.holder].append(position)
        for row in self._contents.obligations:
            if row.expiry_id == expiry.id:
                moves = self._tenders[row.id], self._transfers[row.id], self.money[row]
                files = self._position_files(expiry, row.broker)
                yield Trace(
                    row,
                    expiry,
                    files,
                    prices,
                    corrections[row.id],
                    carried[row.holder],
                    *moves,
                    papers.get(row.label),
                )

    def _position_files(self, expiry: Expiry, broker: str) -> list[Source]:
        digests = dict.fromkeys(files_of(self._contents.books.of(expiry), broker))
        return [self._sources[digest] for digest in digests if digest in self._sources]

    def _moved(self, transfer: Transfer) -> Moved:
        row = self._contents.registry_rows.get(transfer)
        source = self._sources.get(self._contents.exports[row.statement_id]) if row else None
        return Moved(
            transfer, profile(transfer.registry_name).title, some(joined(transfer.blocks)), row, source
        )

    def _paid(self, line: MoneyLine) -> Paid:
        if line.entry:
            return Paid(line, self._sources.get(self._contents.statement_of.get(line.entry, "")))
        return Paid(line, self._made_from.get(line.id))


def index_page(contents: Contents, manifest: Manifest, papers: Mapping[str, Papers]) -> str:
    """`papers` has each party's papers, by their name in the pack."""
    tracer = _Tracer(contents, manifest)
    names = {
        part.obligation.label: name for name, party_papers in papers.items() for part in party_papers.parts
    }
    return pages.render(
        "pack.html",
        pack=manifest,
        name=contents.books.desk.settings.name,
        is_firm=contents.books.desk.settings.is_firm,
        unfinished=contents.unfinished,
        traces=[trace for expiry in contents.expiries for trace in tracer.traces(expiry, names)],
        papers=papers,
        movements=contents.movements,
        loose=tracer.money[None],
        adjustment_names=adjustments.NAMES,
        proves=pack_format.PROVES,
        does_not_prove=pack_format.DOES_NOT_PROVE,
    )
