"""Banks' files, told apart by their content. One that its own totals contradict is refused whole."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from io import BytesIO
from pathlib import Path

from delivery.errors import BadInput
from workflows.encoding import decode
from workflows.intake.bank import bai2, camt, download, mt, wire_statuses
from workflows.intake.bank.download.layout import BankLayout, DeskKnowledge, NeedsLayout
from workflows.intake.bank.entries import (
    MOST_BYTES,
    MOST_ENTRIES,
    EntryCounter,
    Faulty,
    NoEntries,
    Report,
    TooManyEntries,
)
from workflows.intake.bank.wire_statuses import WireStatus
from workflows.intake.formats import size_limits
from workflows.intake.formats.archive import is_archive, unpack
from workflows.intake.formats.markup import BadXml, is_ofx, is_xml, parse_xml
from workflows.intake.formats.source import Source, file_name, opened, source_of
from workflows.intake.table.parsed import Parsed

_CONTROL = re.compile("[\0-\x09\x0b-\x1f\x7f]")  # PostgreSQL cannot even store the first
_NOT_TEXT = (b"PK", b"\xd0\xcf\x11\xe0", b"%PDF")


@dataclass(frozen=True)
class BankFile(Parsed[Report]):
    statuses: list[list[WireStatus]] = field(default_factory=list)  # from each pain.002 report


def read_statement(path: Path, layouts: Iterable[BankLayout] = (), account: str = "") -> BankFile:
    """`layouts` are the desk's own, and `account` is its bank account."""
    name, data = _load(path)
    read = _read_zip if is_archive(BytesIO(data)) else _read_file
    return read(name, data, DeskKnowledge(list(layouts), account))


def open_download(path: Path) -> Source:
    """Refuses a bank's other formats, which have no columns."""
    name, data = _load(path)
    if _format_of(_text_of(data)) != "download":
        raise BadInput(
            f"{name} is not a CSV or Excel download, so it has no columns to map.", "Import it as it is."
        )
    return source_of(name, BytesIO(data))


def _load(path: Path) -> tuple[str, bytes]:
    with opened(path) as file:
        data = file.read(MOST_BYTES + 1)
        name = file_name(path)
    size_limits.check(name, len(data), MOST_BYTES, "bytes")
    return name, data


def _read_zip(name: str, data: bytes, desk: DeskKnowledge) -> BankFile:
    whole = BankFile(name, sha256(data).hexdigest(), [], [])
    digests = set()
    for member, content in unpack(name, BytesIO(data), MOST_BYTES):
        if content.startswith(b"%PDF"):
            whole.notes.append(f"Skipped {member!r}, which is a PDF.")
            continue
        if is_archive(BytesIO(content)):
            raise BadInput(f"{name} has another zip in it, {member!r}.", "Unpack it, and give that zip.")
        ofx_entries = sum(len(report.entries) for report in whole.rows if report.format == "ofx")
        try:
            part = _read_file(f"{member!r} in {name}", content, desk, ofx_entries)
        except NoEntries:
            whole.notes.append(f"Skipped {member!r}, in which no row has a date and an amount.")
            continue
        except BadInput as error:
            advice = f"If the desk does not need {member!r}, take it out of the zip.\n{error.advice}"
            refusal = NeedsLayout if isinstance(error, NeedsLayout) else BadInput
            raise refusal(error.message, advice, error.problems) from None
        if part.digest in digests:
            whole.notes.append(f"Skipped {member!r}, which is a copy of another file in the zip.")
            continue
        digests.add(part.digest)
        whole.rows.extend(part.rows)
        whole.statuses.extend(part.statuses)
        whole.notes.extend(f"{member!r}: {note}" for note in part.notes)
        _check_entries(whole)
    if not digests:
        raise BadInput(f"{name} is a zip with no statement in it.", "Download it from the bank again.")
    return whole


def _read_file(name: str, data: bytes, desk: DeskKnowledge, ofx_entries: int = 0) -> BankFile:
    file = BankFile(name, sha256(data).hexdigest(), [], [])
    try:
        format_, reports = _reports(file, data, desk, ofx_entries)
    except (Faulty, BadXml) as fault:
        raise BadInput(
            f"{name} {fault}.", "Nothing of it was used. Download it from the bank again."
        ) from None
    except TooManyEntries:
        raise size_limits.too_large(name, MOST_ENTRIES, "entries") from None
    for report in reports:
        report.format, report.file = format_, file.digest
        report.entries = [
            entry._replace(text=_CONTROL.sub(" ", entry.text), reference=_CONTROL.sub("", entry.reference))
            for entry in report.entries
        ]
    file.rows.extend(reports)
    _check_entries(file)
    return file


def _check_entries(file: BankFile) -> None:
    """The readers count what a file lists. A batch that was split has become several entries since."""
    size_limits.check(file.name, sum(len(report.entries) for report in file.rows), MOST_ENTRIES, "entries")


def _text_of(data: bytes) -> str:
    # Amounts and references are ASCII, so a bank's odd code page can spoil only a name.
    text = "" if data.startswith(_NOT_TEXT) else decode(data.lstrip(b"\0"), "replace").text
    return text.strip("\x1a\x01\x03\0 \t\r\n")


def _format_of(text: str) -> str:
    if is_ofx(text):
        return "ofx"
    if is_xml(text):
        return "camt"
    if re.match(r"01,[^,\n]*,[^,\n]*,[0-9]{6},", text):
        return "bai2"
    if re.search(r"(^|[\r\n]|\{4:):20:", text[:2000]):
        return "mt"
    return "download"


def _reports(file: BankFile, data: bytes, desk: DeskKnowledge, ofx_entries: int) -> tuple[str, list[Report]]:
    """The name of the format, and its reports. Notes and wires' statuses are added to `file`."""
    text = _text_of(data)
    match _format_of(text):
        case "ofx":
            from workflows.intake.bank import ofx  # Its library is slow to load.

            return "ofx", ofx.read(file.name, text, file.notes, ofx_entries)
        case "camt":
            return "camt", _read_xml(file, text)
        case "bai2":
            return "bai2", bai2.read(text)
        case "mt":
            return "mt", mt.read(text)
    parsed = download.read(source_of(file.name, BytesIO(data)), desk)
    file.notes.extend(parsed.notes)
    return "download", parsed.rows


def _read_xml(file: BankFile, text: str) -> list[Report]:
    counter = EntryCounter()

    def count_entries(element: str) -> None:
        if element in ("Ntry", "TxInfAndSts"):
            counter.add_one()

    root = parse_xml(text, count_entries)
    reports = camt.read(root)
    file.statuses.extend(wire_statuses.read(root))
    for status in (status for report in file.statuses for status in report if status.is_rejection):
        reason = " ".join([*status.codes, status.words]).strip() or "no reason"
        file.notes.append(f"The bank rejected {status.subject}, and gave {reason!r}.")
    if reports or file.statuses:
        return reports
    if root.find(".//CstmrCdtTrfInitn") is not None:
        raise BadInput(f"{file.name} is a file of wires (pain.001), not a statement.", "Give it to the bank.")
    if root.find("FlexQueryResponse") is not None:
        raise BadInput(
            f"{file.name} is a broker's Flex report, not a bank's statement.",
            "Import it as a positions file.",
        )
    raise Faulty("is XML, but holds no camt.052, 053 or 054 report, and no pain.002 status")
