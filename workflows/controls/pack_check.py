"""`audit verify --pack`: a month's pack agrees with itself. It needs no desk, and unpacks nothing to disk.

1. The zip's members are exactly those that `SHA256SUMS` lists, with those hashes.
2. Each event matches its hash and follows the one before, and the log ends where the manifest says.
3. Each source file has a digest that the log cites, and no file that the desk kept is listed without a copy.
4. Each signature is of an enrolled passkey, and each approval since sign-in was turned on has one.

The last three catch someone who changes an event or a source file, and writes `SHA256SUMS` again. Any other
change with new hashes shows only against a fingerprint or a head hash that was kept elsewhere.
"""

import json
import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import islice
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from pydantic import ValidationError

from delivery.errors import BadInput, Refused
from workflows.actions.controls import PackChecked, Verified
from workflows.controls.signature_check import SignatureCheck
from workflows.store import chain, pack_format, source_files
from workflows.store.pack_format import LOG, MANIFEST, SOURCES, SUMS, LoggedEvent, Manifest, Versioned
from workflows.words import some

_MOST_BREAKS = 100
_MOST_AT_ONCE = 50_000_000  # bytes of what is read whole: the sums, the manifest, or one event
_PIECE_BYTES = 1 << 20
_SUM = re.compile(r"([0-9a-f]{64}) [ *](.+)")
_DAMAGE = BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, NotImplementedError
_ENCRYPTED = 0x1
_ASK_AGAIN = "Ask the desk for the pack again."


@dataclass
class _Log:
    """What the events that have been read so far say."""

    signed: SignatureCheck
    hashes: dict[int, str] = field(default_factory=dict)  # by event
    events: int = 0
    seq: int = 0
    hash: str = ""
    cited: set[str] = field(default_factory=set)
    kept: dict[str, str] = field(default_factory=dict)  # each file's name, by its digest
    seq_of_kept_head: int = 0


def verify(path: Path, kept_head: str | None = None) -> Verified:
    with _opened(path) as archive:
        members = [member for member in archive.infolist() if member.file_size or not _is_folder(member)]
        _check_can_be_unpacked(path.name, members)
        digests = {member.orig_filename: _digest(archive, member) for member in members}
        if breaks := _first(_against_sums(archive, members, digests)):
            return Verified(ok=False, events=0, head="", breaks=breaks)
        manifest = _manifest(path.name, archive)
        log = _Log(SignatureCheck(manifest.desk))
        breaks = _first(_events(archive, manifest, log, kept_head and kept_head.strip().lower()))
        if breaks := breaks or _first(_sources(manifest, log, digests)):
            return Verified(ok=False, events=log.events, head=log.hash, breaks=breaks)
        fingerprint = pack_format.fingerprint(archive.read(SUMS))
    notes = list(manifest.absences())
    listed = {source.digest for source in manifest.sources}
    if others := [name for digest, name in log.kept.items() if digest not in listed]:
        notes.append(f"In the log, and left out as not of this month: {some(others, _MOST_BREAKS)}.")
    if log.seq_of_kept_head:
        notes.append(f"Your head hash vouches for events {manifest.first_event} to {log.seq_of_kept_head}.")
    pack = PackChecked(
        **manifest.model_dump(include={"desk", "sandbox", "month", "first_event", "last_event"}),
        files=len(members),
        fingerprint=fingerprint,
        notes=notes,
        proves=list(pack_format.PROVES),
        does_not_prove=list(pack_format.DOES_NOT_PROVE),
    )
    return Verified(
        ok=True,
        events=log.events,
        head=log.hash,
        breaks=[],
        signatures=log.signed.signatures,
        unsigned=log.signed.unsigned,
        pack=pack,
    )


def _first(breaks: Iterator[str]) -> list[str]:
    found = list(islice(breaks, _MOST_BREAKS + 1))
    return [*found[:_MOST_BREAKS], "And more."] if len(found) > _MOST_BREAKS else found


# The zip


def _opened(path: Path) -> ZipFile:
    if not path.is_file():
        raise BadInput(f"There is no file {path}.", "Name the zip that `delivery report` wrote.")
    _check_size(path.name, path.stat().st_size, pack_format.MOST_BYTES, "bytes")
    try:
        return ZipFile(path)
    except PermissionError:
        raise
    except _DAMAGE:
        raise Refused(f"{path.name} is not a zip, or is cut off or damaged.", _ASK_AGAIN) from None


def _is_folder(member: ZipInfo) -> bool:
    """Zipping an unpacked pack again adds a member for each of its folders."""
    return member.orig_filename in (SOURCES, pack_format.PAPERS)


def _check_can_be_unpacked(name: str, members: list[ZipInfo]) -> None:
    """Python unpacks no more than the size that a member states, but only for these two methods."""
    _check_size(name, len(members), pack_format.MOST_MEMBERS, "files")
    _check_size(
        name, sum(member.file_size for member in members), pack_format.MOST_BYTES, "bytes once unpacked"
    )
    for member in members:
        if member.flag_bits & _ENCRYPTED:
            raise Refused(f"{name} is locked with a password, which no desk does.", _ASK_AGAIN)
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise Refused(f"{name} is packed by a method other than Deflate, which no desk uses.", _ASK_AGAIN)
        if member.filename in (SUMS, MANIFEST):
            _check_size(name, member.file_size, _MOST_AT_ONCE, f"bytes in {member.filename}")


def _check_size(name: str, found: int, most: int, unit: str) -> None:
    if found > most:
        raise Refused(f"{name} is too large to be a pack: it has more than {most:,} {unit}.", _ASK_AGAIN)


def _digest(archive: ZipFile, member: ZipInfo) -> str | None:
    """None if it is damaged."""
    digest = sha256()
    try:
        with archive.open(member) as content:
            while piece := content.read(_PIECE_BYTES):
                digest.update(piece)
    except _DAMAGE:
        return None
    return digest.hexdigest()


def _against_sums(
    archive: ZipFile, members: list[ZipInfo], digests: Mapping[str, str | None]
) -> Iterator[str]:
    for name, copies in Counter(member.orig_filename for member in members).items():
        if copies > 1:
            yield f"{name} is in the zip {copies} times."
    yield from (
        f"{name} is damaged, and cannot be unpacked." for name, digest in digests.items() if digest is None
    )
    if SUMS not in digests:
        yield f"The zip has no {SUMS}, so it is cut off, altered, or not a pack."
    if not digests.get(SUMS):
        return
    listed = dict[str, str]()
    for number, line in enumerate(archive.read(SUMS).decode(errors="replace").splitlines(), 1):
        if not (match := _SUM.fullmatch(line)):
            yield f"Line {number} of {SUMS} is not a hash and a name."
        elif match[2] in listed:
            yield f"{SUMS} lists {match[2]} twice."
        else:
            listed[match[2]] = match[1]
    for name in sorted(
        (listed.keys() | digests.keys() | {MANIFEST, LOG, *pack_format.MADE_BY_THE_DESK}) - {SUMS}
    ):
        if name not in digests:
            yield f"{name} is missing."
        elif name not in listed:
            yield f"{name} was added: {SUMS} does not list it."
        elif digests[name] not in (listed[name], None):
            yield f"{name} was altered: it does not match its hash in {SUMS}."


# What is in it


def _manifest(name: str, archive: ZipFile) -> Manifest:
    text = archive.read(MANIFEST)
    try:
        if (version := Versioned.model_validate_json(text).format) > pack_format.FORMAT:
            raise BadInput(
                f"{name} has format {version}, from a newer release; "
                f"this release knows up to {pack_format.FORMAT}.",
                "Upgrade allowance-delivery, and check it again.",
            )
        return Manifest.model_validate_json(text)
    except ValidationError:
        raise Refused(f"{MANIFEST} in {name} is not as a desk writes it.", _ASK_AGAIN) from None


def _events(archive: ZipFile, manifest: Manifest, log: _Log, kept_head: str | None) -> Iterator[str]:
    with archive.open(LOG) as lines:
        while line := lines.readline(_MOST_AT_ONCE):
            log.events += 1
            try:
                event = LoggedEvent.model_validate_json(line)
                cited = source_files.cited(json.loads(event.evidence))
                is_sound = chain.link(event.previous, dict(event)) == event.hash
                unsigned = list(log.signed.take(dict(event), follows_on=event.seq >= manifest.first_event))
            except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
                yield f"Line {log.events} of {LOG} is not an event."
                return
            if not is_sound:
                yield f"Event {event.seq} ({event.subject}) does not match its hash: it was edited."
            yield from _out_of_place(event, log, manifest.first_event)
            yield from unsigned
            log.seq, log.hash = event.seq, event.hash
            log.hashes[event.seq] = event.hash
            log.cited.update(cited)
            log.kept.update(cited if event.action == source_files.KEPT else {})
            if event.hash == kept_head and event.seq >= manifest.first_event:
                log.seq_of_kept_head = event.seq
    yield from log.signed.against_the_log(log.hashes.get)
    if (log.seq, log.hash) != (manifest.last_event, manifest.head) or log.seq < manifest.first_event:
        yield f"The log should end at event {manifest.last_event} with {manifest.head}, and does not."
    if kept_head is not None and not log.seq_of_kept_head:
        yield (
            f"None of events {manifest.first_event} to {manifest.last_event} has the hash {kept_head}. "
            "Either the log was rewritten, or that hash was kept before or after these events."
        )


def _out_of_place(event: LoggedEvent, log: _Log, first_event: int) -> Iterator[str]:
    expected = max(log.seq + 1, first_event)
    if event.seq <= log.seq:
        yield f"Event {event.seq} is out of order, or is there twice."
    elif event.seq == expected + 1:
        yield f"Event {expected} is missing."
    elif event.seq > expected:
        yield f"Events {expected} to {event.seq - 1} are missing."
    elif event.seq == log.seq + 1 and event.previous != log.hash:
        yield f"Event {event.seq} does not follow from event {log.seq}: one of them was rewritten."


def _sources(manifest: Manifest, log: _Log, digests: Mapping[str, str | None]) -> Iterator[str]:
    for source in manifest.sources:
        if source.digest not in log.cited:
            yield f"No event in the log cites {source.file} with the digest {source.digest}."
        elif source.member is None:
            if source.digest in log.kept:
                yield f"{source.file} is listed by digest only, but the log says that the desk kept it."
        elif source.member not in digests:
            yield f"{source.member} is missing."
        elif digests[source.member] != source.digest:
            yield f"{source.member} was altered: it is not the {source.file} that the log says was imported."
    listed = {source.member for source in manifest.sources}
    for name in digests:
        if name.startswith(SOURCES) and name not in listed:
            yield f"{name} was added: {MANIFEST} does not list it."
