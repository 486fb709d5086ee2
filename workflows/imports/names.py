"""A party that is new to the desk may be an old one, misspelt."""

import shlex
from collections.abc import Iterable

from workflows.engine.book.parties import Spellings, known_parties
from workflows.imports.receipt import Receipt
from workflows.store.ledger import Ledger
from workflows.words import some


def check_names(ledger: Ledger, rows: Iterable[tuple[int, str]], receipt: Receipt) -> None:
    """Each row's number and party."""
    known = known_parties(ledger)
    if not known or not (new := {party: row for row, party in reversed(list(rows)) if party not in known}):
        return
    spellings = Spellings(known)
    for party, row in sorted(new.items()):
        if same := spellings.same_as(party):
            cause = f"did you mean {some(same)}? {party} differs from it only in case or spacing"
            receipt.bad(
                row, "party", f"{cause}. To respell it: delivery correct party OLD NEW --reason REASON"
            )
        elif like := spellings.like(party):
            receipt.notes.append(
                f"{party} is new to this desk: did you mean {some(like)}? "
                f"If so: delivery correct party {shlex.quote(party)} {shlex.quote(like[0])} --reason REASON"
            )
