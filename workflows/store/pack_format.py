"""What is in a month's pack of evidence, for the code that writes one and the code that checks one.

Auditors keep packs for years, so every later release must check every earlier format. A change that an
earlier release would misread needs a new `FORMAT`.
"""

from collections.abc import Iterator
from hashlib import sha256
from typing import Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict

from workflows.words import count, some

FORMAT = 1
MANIFEST = "pack.json"
LOG = "log.jsonl"
SUMS = "SHA256SUMS"
MADE_BY_THE_DESK = "index.html", "workbook.xlsx", "journal.csv", "log.csv"
SOURCES = "sources/"
PAPERS = "papers/"

MOST_BYTES = 10_000_000_000  # once unpacked
MOST_MEMBERS = 100_000

PROVES = (
    "No file in the pack was changed, added or removed since SHA256SUMS was written.",
    "Each source file is, byte for byte, a file that the log says was imported.",
    "Each event in the log matches its hash, and none is missing from the log's unbroken run.",
    "Each approval that was made while sign-in was on has the signature of an enrolled checker's passkey.",
)
DOES_NOT_PROVE = (
    "Who made the pack. The pack as a whole is not signed, so anyone could rewrite it, hashes included. "
    "To rule that out, compare its fingerprint with one that was kept elsewhere when the pack was made.",
    "What a signer's screen showed, or when they signed.",
    "That the first passkeys, which were enrolled from the server's machine, belong to the people named. "
    "Ask those people for their passkeys' codes.",
    "That a source file is what the registry, the bank or the broker issued. Ask them for their own copy.",
    "That the desk was given every file, or that nothing was corrected after the pack was made.",
    "That no source file was left out. The check names each file that the log mentions and the pack lacks.",
    "That the index, papers, workbook, journal, log.csv and pack.json follow from the source files and "
    "log.jsonl. Compare them yourself.",
)


class _Part(BaseModel):
    model_config = ConfigDict(defer_build=True, frozen=True)


class Versioned(_Part):
    """All that the manifests of every format have in common."""

    format: int


class Source(_Part):
    """An imported file that the month rests on."""

    file: str
    digest: str
    kind: str
    member: str | None  # its name in the pack
    absent: Literal["too_large", "before_files_were_kept"] | None


class Manifest(Versioned):
    desk: str
    sandbox: bool
    month: str
    made_at: AwareDatetime
    made_by: str
    # The log has every event from the first of these to the last, and before them only some.
    first_event: int
    last_event: int
    head: str  # the last event's hash
    sources: list[Source]

    def absences(self) -> Iterator[str]:
        reasons = {
            "too_large": "too large to keep",
            "before_files_were_kept": "imported before the desk kept files",
        }
        for absent, reason in reasons.items():
            if names := [source.file for source in self.sources if source.absent == absent]:
                yield f"Listed by digest only, as {reason}: {count(len(names), 'file')} ({some(names)})."


class LoggedEvent(_Part):
    """One line of the log: an event exactly as it was hashed, and the hash of the event before it."""

    seq: int
    at: AwareDatetime
    actor: str
    subject: str
    obligation_id: int | None
    action: str
    state: str | None
    text: str
    evidence: str
    previous: str
    hash: str


def fingerprint(sums: bytes) -> str:
    """Of the list of hashes and not of the zip, so that it survives being unpacked and zipped again."""
    return sha256(sums).hexdigest()
