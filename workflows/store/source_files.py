"""The files that were imported, byte for byte, in the database and so in every backup.

A file is kept once, under the SHA-256 of its bytes. It is cut into pieces, each compressed alone, so that
keeping, checking and copying it take little memory. Its name, kind and size are in the event that kept it.
So the event chain says which files there must be, and what each must hash to.
"""

import json
import zlib
from collections.abc import Iterator
from hashlib import sha256
from typing import BinaryIO, NamedTuple

from sqlalchemy import LargeBinary, delete, insert
from sqlmodel import Field, col

from delivery.errors import BadInput
from workflows.store.ledger import Ledger
from workflows.store.stored import Stored
from workflows.store.tables import Event

SUBJECT = "files"
KEPT = "keep_file"  # the action of the event that says so
MOST_BYTES = 100_000_000  # EPA's holdings of every account, the largest real file, are 62 MB

_PIECE_BYTES = 1 << 20
_LEVEL = 3  # other writers wait meanwhile, and higher levels take much longer to save little more


class SourcePiece(Stored, table=True):
    __tablename__ = "source_piece"

    digest: str = Field(primary_key=True)
    number: int = Field(primary_key=True)  # from 0
    content: bytes = Field(sa_type=LargeBinary)  # compressed with zlib


class SourceFile(NamedTuple):
    """The evidence of the event that a file's first import writes."""

    file: str  # its name then
    digest: str
    kind: str  # as in `import KIND`, or "tenders"
    size: int

    @property
    def is_too_large(self) -> bool:
        return self.size > MOST_BYTES


class Known(NamedTuple):
    source: SourceFile
    seq: int  # of its event
    is_kept: bool  # or only its digest is


def keep(ledger: Ledger, source: SourceFile, content: BinaryIO) -> None:
    """Store the file, unless the desk has it already. A copy that was damaged is replaced."""
    if source.is_too_large:
        if not ledger.first_citing(source.digest, SUBJECT):
            text = f"{source.file} is too large to keep, at {source.size:,} bytes. Its digest is recorded."
            ledger.note(SUBJECT, "list_file", text, **source._asdict())
    elif not is_intact(ledger, source.digest):
        _store(ledger, source, content)
        ledger.note(SUBJECT, KEPT, f"Kept {source.file}, {source.size:,} bytes.", **source._asdict())


def _store(ledger: Ledger, source: SourceFile, content: BinaryIO) -> None:
    """Past the session, which would hold every piece in memory until the commit."""
    ledger.connection.execute(delete(SourcePiece).where(col(SourcePiece.digest) == source.digest))
    stored = sha256()
    for number, _ in enumerate(range(0, source.size, _PIECE_BYTES)):
        piece = content.read(_PIECE_BYTES)
        stored.update(piece)
        row = {"digest": source.digest, "number": number, "content": zlib.compress(piece, _LEVEL)}
        ledger.connection.execute(insert(SourcePiece.__table__), row)
    if stored.hexdigest() != source.digest:
        raise BadInput(
            f"{source.file} changed while it was being imported, so nothing was stored.",
            "Import it again once it has been saved.",
        )


def known(ledger: Ledger) -> dict[str, Known]:
    """By digest. A file that was imported before desks kept files is not among them."""
    files = {}
    for seq, action, evidence in sorted(ledger.cells(Event, "seq", "action", "evidence", subject=SUBJECT)):
        source = SourceFile(**json.loads(evidence))
        files[source.digest] = Known(source, seq, is_kept=action == KEPT)
    return files


def pieces(ledger: Ledger, digest: str) -> Iterator[bytes]:
    """The file's bytes. A piece may be gone or damaged, so the caller must check their hash."""
    for (number,) in ledger.cells(SourcePiece, "number", digest=digest):
        ((packed,),) = ledger.cells(SourcePiece, "content", digest=digest, number=number)
        try:
            yield zlib.decompressobj().decompress(packed, _PIECE_BYTES)
        except (zlib.error, TypeError):  # SQLite lets a cell hold text
            return


def is_intact(ledger: Ledger, digest: str) -> bool:
    stored = sha256()
    for piece in pieces(ledger, digest):
        stored.update(piece)
    return stored.hexdigest() == digest


def is_stored(ledger: Ledger, digest: str) -> bool:
    return bool(ledger.cells(SourcePiece, "number", digest=digest))


def cited(evidence: object) -> dict[str, str]:
    """The files that an event's evidence names, at any depth: each one's name, by its digest."""
    if not isinstance(evidence, dict):
        return {}
    files = {digest: name for part in evidence.values() for digest, name in cited(part).items()}
    name = evidence.get("file")
    digest = evidence.get("digest")
    if isinstance(name, str) and isinstance(digest, str) and digest:
        files[digest] = name
    return files
