"""Writing the zip. Source files pass from the database to the disk a piece at a time."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from delivery.calendar import NEW_YORK
from delivery.errors import Refused
from delivery.month import Month
from workflows.desk import Desk, Seat
from workflows.engine.book import Books
from workflows.engine.payments.details import details_of
from workflows.reports import paperwork, spreadsheets
from workflows.reports.dossiers import dossiers
from workflows.reports.export import opened_month
from workflows.reports.journal import journal
from workflows.reports.obligations import in_full
from workflows.reports.overview import overview
from workflows.reports.pack.contents import Citation, Contents, altered
from workflows.reports.pack.index import index_page
from workflows.reports.paperwork.gathering import gather
from workflows.store import pack_format, source_files
from workflows.store.money_tables import Payment
from workflows.store.pack_format import LoggedEvent, Manifest, Source
from workflows.store.tables import Event, Tender, table_of
from workflows.words import some
from workflows.writing import streamed

# A source file is opened with a click, so it must not end in anything that a computer would run.
_HARMLESS_ENDINGS = "csv tsv txt xlsx xls ods xml zip bai bai2 ofx qfx qbo sta mt940 mt942 dat"
_LONGEST_STEM = 60
_KINDS = {"set_account": "accounts", "set_party": "parties", "correct_positions": "positions"}


class Pack(NamedTuple):
    manifest: Manifest
    fingerprint: str
    month: Month
    expiries: int
    obligations: int
    notes: list[str]


class _Zip:
    """A zip that notes the hash of each member."""

    def __init__(self, archive: ZipFile, now: datetime) -> None:
        self._archive, self._now = archive, now.astimezone(NEW_YORK)
        self._sums: dict[str, str] = {}

    def add(self, name: str, pieces: Iterable[bytes]) -> str:
        member = ZipInfo(name, self._now.timetuple()[:6])
        member.compress_type, member.external_attr = ZIP_DEFLATED, 0o100644 << 16
        digest = sha256()
        with self._archive.open(member, "w") as file:
            for piece in pieces:
                digest.update(piece)
                file.write(piece)
        self._sums[name] = digest.hexdigest()
        return self._sums[name]

    def finish(self) -> str:
        """Add the list of hashes, as `sha256sum` writes one. Returns the pack's fingerprint."""
        sums = "".join(f"{digest}  {name}\n" for name, digest in sorted(self._sums.items())).encode()
        self.add(pack_format.SUMS, [sums])
        members = self._archive.infolist()
        size = sum(member.file_size for member in members)
        if size > pack_format.MOST_BYTES or len(members) > pack_format.MOST_MEMBERS:
            raise Refused(
                f"The month's evidence is {len(members):,} files of {size:,} bytes, which no pack can hold.",
                "Give the auditor a backup instead.",
            )
        return pack_format.fingerprint(sums)


def write_pack(seat: Seat, path: Path, month: Month | None) -> Pack:
    """Write a month's pack. By default, the month is the latest that has opened.

    On SQLite, writers wait for a reader. So the slow work of writing the zip comes after the reading.
    """
    with streamed(path, "evidence") as file:
        with seat.read() as ledger:
            month = opened_month(ledger, month)
            contents = Contents(Books(seat.desk, ledger), month)
            papers = {
                f"{pack_format.PAPERS}{paperwork.name_of(party_papers)}": party_papers
                for party_papers in gather(contents.books, [month], None)
            }
            ours = details_of(ledger, seat.desk.house)
            log = contents.log()
            manifest = _manifest(contents, log)
            index = index_page(contents, manifest, papers)
            view = overview(seat.desk, ledger, month=month)
            obligations = in_full(seat.desk, ledger, view.obligations)
            details = dossiers(seat.desk, ledger, [row["id"] for row in obligations])
            postings = list(journal(contents.books, month))
        with ZipFile(file, "w") as archive:
            pack = _Zip(archive, manifest.made_at)
            # The manifest comes first, since its name near the start is how a file is known to be a pack.
            pack.add(pack_format.MANIFEST, [manifest.model_dump_json(indent=2).encode()])
            pack.add("index.html", [index.encode()])
            pack.add("workbook.xlsx", [spreadsheets.as_workbook(view, obligations, details, contents.money)])
            pack.add("journal.csv", [spreadsheets.csv_of(iter(postings))])
            pack.add("log.csv", [spreadsheets.csv_of(_readable(log))])
            pack.add(pack_format.LOG, (f"{event.model_dump_json()}\n".encode() for event in log))
            for name, party_papers in papers.items():
                pack.add(name, [paperwork.page_of(seat.desk, party_papers, ours, manifest.sandbox)])
            _add_sources(pack, seat.desk, manifest.sources)
            fingerprint = pack.finish()
    notes = list(manifest.absences())
    if contents.unfinished:
        notes.append(
            f"Not closed yet: {some(contents.unfinished)}. Make the pack again when the month is over."
        )
    return Pack(manifest, fingerprint, month, len(contents.expiries), len(contents.obligations), notes)


def _add_sources(pack: _Zip, desk: Desk, sources: Sequence[Source]) -> None:
    """A kept file never changes, so each can be read in a transaction of its own."""
    for source in sources:
        if source.member:
            with desk.read() as ledger:
                digest = pack.add(source.member, source_files.pieces(ledger, source.digest))
            if digest != source.digest:
                raise altered(f"The desk's copy of {source.file} is altered or gone")


def _manifest(contents: Contents, log: Sequence[LoggedEvent]) -> Manifest:
    ledger, sources = contents.ledger, dict[str, Source]()
    for citation in contents.citations:
        if citation.digest not in sources:
            sources[citation.digest] = _source(citation, contents.known.get(citation.digest))
    return Manifest(
        format=pack_format.FORMAT,
        desk=ledger.head.desk,
        sandbox=ledger.head.sandbox,
        month=str(contents.month),
        made_at=ledger.now,
        made_by=ledger.actor,
        first_event=contents.unbroken.start,
        last_event=log[-1].seq,
        head=log[-1].hash,
        sources=list(sources.values()),
    )


def _source(citation: Citation, known: source_files.Known | None) -> Source:
    event, name, digest = citation
    if known is None:
        return Source(
            file=name, digest=digest, kind=_kind_of(event), member=None, absent="before_files_were_kept"
        )
    if not known.is_kept:
        return Source(file=name, digest=digest, kind=known.source.kind, member=None, absent="too_large")
    return Source(
        file=name, digest=digest, kind=known.source.kind, member=member_name(name, digest), absent=None
    )


def _kind_of(event: Event) -> str:
    """A file from before files were kept has no event that says its kind, so one that cites it must tell."""
    if event.action.startswith("import_"):
        return event.action.removeprefix("import_")
    if table_of(event.subject) is Tender:
        return "tenders"
    return "payments" if table_of(event.subject) is Payment else _KINDS.get(event.action, "")


def member_name(name: str, digest: str) -> str:
    """Safe on any system. The digest keeps apart the files of one name, such as a nightly statement."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem, _, ending = plain.rpartition(".")
    if ending.lower() not in _HARMLESS_ENDINGS.split():
        stem, ending = plain, "dat"
    stem = re.sub(r"\W+", "-", stem)[:_LONGEST_STEM].strip("-") or "file"
    return f"{pack_format.SOURCES}{digest[:12]}-{stem}.{ending}"


def _readable(log: Sequence[LoggedEvent]) -> Iterator[Sequence[spreadsheets.Cell]]:
    yield "event", "at_new_york", "actor", "subject", "state", "text"
    for event in log:
        at = f"{event.at.astimezone(NEW_YORK):%Y-%m-%d %H:%M:%S}"
        yield event.seq, at, event.actor, event.subject, event.state, event.text
