"""What a certificate qualifies as, from the plain `eligibility` column or GATS's columns for each state."""

import re
from functools import partial

from workflows.intake.table.columns import Text, read_code

_STATES = {
    "CT": "Connecticut",
    "DC": "District of Columbia",
    "DE": "Delaware",
    "IL": "Illinois",
    "MA": "Massachusetts",
    "MD": "Maryland",
    "NJ": "New Jersey",
    "OH": "Ohio",
    "PA": "Pennsylvania",
    "TX": "Texas",
    "VA": "Virginia",
}
_CERTIFICATION = re.compile(r"([A-Z]{2})-[0-9]+-[A-Z0-9]+-([A-Z0-9]+)")  # state, number, fuel, class
_CLASSES = {"1": "I", "01": "I", "2": "II", "02": "II", "SREC": "SOLAR"}
_YES = {"YES", "Y", "TRUE", "X", "1"}
_NO = re.compile(
    "N|FALSE|0|NO[NT]?(-.*)?|(IN|UN)(ELIG|CERT|QUAL).*|.*(PENDING|EXPIRED|DENIED|REVOKED|SUSPENDED).*"
)


def _read(text: str, state: str = "") -> set[str]:
    found, named = set(), set()
    for part in re.split(r"[;,|]", text):
        words = re.findall(r"[^-\s_\u2010-\u2015]+", read_code(part.strip()))
        label = "-".join(word for word in words if word not in ("CLASS", "TIER"))
        if certification := _CERTIFICATION.fullmatch(label):
            found.add(f"{certification[1]}-{_CLASSES.get(certification[2], certification[2])}")
        elif state and _NO.fullmatch(label):
            found.add(f"not {state}")
        elif label and not (state and len(words) == 1 and label in _YES):  # a bare yes names no class
            named |= _classes(label, state)
    # A state that names one class denies the other, whatever the generator's certification.
    numbered = {f"{state}-I", f"{state}-II"}
    return found | named | {f"not {qualification}" for qualification in numbered - named if numbered & named}


def _classes(label: str, state: str) -> set[str]:
    label = label if not state or label.startswith(f"{state}-") else f"{state}-{label}"
    if found := re.fullmatch("([A-Z]{2})-(0?[12]|II?|SREC)(-SOLAR)?", label):
        return {
            f"{found[1]}-{_CLASSES.get(found[2], found[2])}",
            *([f"{found[1]}-SOLAR"] if found[3] else ()),
        }
    return {label}


COLUMNS = {
    "eligibility": Text(_read, "eligibilities|qualified as|qualifications|state certification"),
    "CRS": Text(lambda text: {"CRS"} if text.upper() in _YES else set(), "crs listed|crs listed facility"),
    **{name: Text(partial(_read, state=state)) for state, name in _STATES.items()},
    **{f"{state} State Number": Text(partial(_read, state=state)) for state in _STATES},
}


def combined(found: set[str]) -> tuple[str, ...]:
    """A state's plain no outweighs the generator's certification there."""
    denied = {label.removeprefix("not ") for label in found if label.startswith("not ")}
    return tuple(
        sorted(
            qualification
            for qualification in found
            if not qualification.startswith("not ") and denied.isdisjoint((qualification, qualification[:2]))
        )
    )
