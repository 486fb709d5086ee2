"""Writing a file whole or not at all."""

import os
import re
from pathlib import Path

from delivery.errors import BadInput

# How an earlier file of each kind starts, for the kinds whose names can end in anything.
_STARTS = {"wires": rb".*pain\.001", "payments": rb"(?=[^\n]*\bparty\b)[^\n]*\bdirection\b"}


def check_target(path: Path, kind: str = "") -> None:
    """A slip in a name must not replace a device, the database, or the bank's statement."""
    if path.is_dir():
        raise BadInput(f"{path} is a folder.", "Name a file.")
    if path.exists() and not path.is_file():
        raise BadInput(f"{path} is a device or a pipe.", "Name a file.")
    if kind and path.exists():
        with path.open("rb") as file:
            if (start := file.read(500)) and not re.match(_STARTS[kind], start, re.IGNORECASE | re.DOTALL):
                raise BadInput(f"{path} exists, and is no file of {kind}.", "Choose another name.")


def write_whole(path: Path, content: bytes, kind: str = "") -> None:
    """An earlier file of that name stays as it is until the new one is complete."""
    check_target(path, kind)
    path.parent.mkdir(parents=True, exist_ok=True)
    target = Path(os.path.realpath(path))  # a link stays a link
    partial = target.with_name(f".{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)
