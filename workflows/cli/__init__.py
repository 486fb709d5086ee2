"""The `delivery` command. Commands import what they need as they run, so that `--help` starts at once."""

import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from delivery.errors import BadInput, DeliveryError, Refused, Unavailable
from workflows.cli import output

_EXIT_STATUS = {Refused: 1, BadInput: 2, Unavailable: 3}


def command() -> int:
    """The program's entry point."""
    # Imports and ledgers make many objects and few cycles, so the usual collections only cost time.
    gc.set_threshold(200_000, 20, 50)
    for name in "stdin", "stdout", "stderr":
        if getattr(sys, name) is None:  # it was closed; the work must still be done, and its status told
            setattr(sys, name, Path(os.devnull).open("r+", encoding="utf-8"))  # noqa: SIM115
    try:
        return main()
    except KeyboardInterrupt:
        return 130
    finally:
        gc.freeze()


def main(arguments: Sequence[str] | None = None) -> int:
    from workflows.cli.app import tree

    words = list(sys.argv[1:] if arguments is None else arguments)
    output.begin(as_json="--json" in words)
    try:
        tree()([word for word in words if word != "--json"], prog_name="delivery")
    except SystemExit as stop:
        return int(stop.code or 0)
    except DeliveryError as error:
        return _fail(error)
    except OSError as error:
        return _fail(_explained(error))
    return 0


def _fail(error: DeliveryError) -> int:
    output.report_error(error)
    return next(status for kind, status in _EXIT_STATUS.items() if isinstance(error, kind))


def _explained(error: OSError) -> DeliveryError:
    import errno

    where = f": {error.filename}" if error.filename else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return Unavailable(f"The disk is full{where}.", "Free some space and repeat the command.")
    return BadInput(f"{error.strerror or error}{where}.", "Check the path and its permissions.")
