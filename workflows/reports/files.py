"""Writing a file whole or not at all."""

import os
from pathlib import Path

from delivery.errors import BadInput


def write_whole(path: Path, content: bytes) -> None:
    """An earlier file of that name stays as it is until the new one is complete."""
    if path.is_dir():
        raise BadInput(f"{path} is a folder.", "Name a file.")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)
