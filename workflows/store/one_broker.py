"""Names the broker in the rows of a firm's desk from before schema 0011, when a firm had only one.

Nothing else is taken on trust. An obligation's event adds the broker to its earlier facts, and positions get
a new digest only if they still fit their old one. So a row that was altered before the upgrade stays a break.
"""

import json

from sqlalchemy import update

from workflows.store import seals
from workflows.store.imported_tables import OptionInstruction, Position
from workflows.store.ledger import Ledger
from workflows.store.tables import Event, Expiry, Obligation

SCHEMA = "0011"


def name_broker(ledger: Ledger, broker: str) -> None:
    """An expiry that has opened keeps the broker that it opened with."""
    upstreams = sorted(ledger.cells(Obligation, "lots", "expiry_id", "party", role="upstream"))
    brokers = {id_: broker for (id_,) in ledger.cells(Expiry, "id")}
    brokers |= {expiry_id: party for _, expiry_id, party in upstreams}
    for row in ledger.all(Obligation, broker=""):
        row.broker = brokers[row.expiry_id]
        ledger.note(row, "name_broker", f"Its broker is {row.broker}.", more_facts={"broker": row.broker})

    touched = seals.Touched()
    seals.touch(touched, [*ledger.all(Position, broker=""), *ledger.all(OptionInstruction, broker="")])
    if not touched:
        return
    sealed = _sealed(ledger)
    before = seals.digests(ledger.connection, touched)
    for model in touched:
        columns = model.__table__.c
        for expiry_id in touched[model].values():
            unnamed = update(model.__table__).where(columns.expiry_id == expiry_id, columns.broker == "")
            ledger.ask(unnamed.values(broker=brokers[expiry_id]))
    after = seals.digests(ledger.connection, touched)
    intact = {name: digest for name, digest in after.items() if sealed.get(name) == before[name]}
    ledger.note(
        "desk", "name_broker", "The upgrade named the broker of each position.", digests=intact or None
    )


def _sealed(ledger: Ledger) -> dict[str, str]:
    sealed: dict[str, str] = {}
    for _, evidence in sorted(ledger.cells(Event, "seq", "evidence", subject="desk", action="digest")):
        sealed |= json.loads(evidence)["digests"]
    return sealed
