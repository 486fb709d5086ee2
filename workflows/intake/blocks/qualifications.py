"""What a certificate qualifies as, from the plain `eligibility` column or GATS's columns for each state."""

import re
from functools import partial

from workflows.intake.table.columns import Text, read_code

_STATES = {
    "DC": "District of Columbia",
    "DE": "Delaware",
    "IL": "Illinois",
    "MD": "Maryland",
    "NJ": "New Jersey",
    "OH": "Ohio",
    "PA": "Pennsylvania",
    "TX": "Texas",
    "VA": "Virginia",
}
_CERTIFICATION = re.compile(r"([A-Z]{2})-[0-9]+-[A-Z0-9]+-([A-Z0-9]+)")  # state, number, fuel, class
_CLASSES = {"1": "I", "2": "II", "SREC": "SOLAR"}
_YES, _NO = {"YES", "Y", "TRUE", "X", "1"}, {"NO", "N", "FALSE", "0"}


def _read(text: str, state: str = "") -> set[str]:
    found = set()
    for part in re.split(r"[;,|]", text):
        words = re.findall(r"[^-\s_\u2010-\u2015]+", read_code(part.strip()))
        label = "-".join(word for word in words if word not in ("CLASS", "TIER"))
        label = (
            re.sub(r"(?:^|(?<=^[A-Z]{2}-))(1|2|SREC)$", lambda it: _CLASSES[it[1]], label)
            if words not in (["1"], ["2"])
            else label
        )
        if certification := _CERTIFICATION.fullmatch(label):
            found.add("-".join(certification.groups()))
        elif state and label in _NO:
            found.add(f"not {state}")
        elif label and not (state and label in _YES):  # a bare yes names no class
            found.add(label if not state or label.startswith(f"{state}-") else f"{state}-{label}")
    return found


COLUMNS = {
    "eligibility": Text(_read, "eligibilities|qualified as|qualifications|state certification"),
    "CRS": Text(lambda text: {"CRS"} if text.upper() in _YES else set(), "crs listed|crs listed facility"),
    **{name: Text(partial(_read, state=state)) for state, name in _STATES.items()},
    **{f"{state} State Number": Text(partial(_read, state=state)) for state in _STATES},
}


def combined(found: set[str]) -> tuple[str, ...]:
    """A state's plain no outweighs the generator's certification there."""
    return tuple(
        sorted(label for label in found if not label.startswith("not ") and f"not {label[:2]}" not in found)
    )
