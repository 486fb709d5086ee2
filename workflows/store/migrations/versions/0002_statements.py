"""Statements take the place of the notebook that stood in for a registry worked by hand.

A sheet's facts were already in its transfer. What only the notebook knew, the arrivals read from exports,
becomes a statement that covers no time. No row's state or audited facts change, so no event is needed.
"""

import json
from collections import defaultdict
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from alembic import op
from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Date,
    DateTime,
    ForeignKey,
    Integer,
    MetaData,
    String,
    Table,
    Text,
)

revision = "0002"
down_revision = "0001"

TIME = DateTime(timezone=True)


def upgrade() -> None:
    for table, name in ("transfer", "dispute"), ("movement", "keyed_as"):
        op.add_column(table, Column(name, String, nullable=False, server_default=""))
    op.add_column("transfer", Column("reported_seq", BigInteger))
    with op.batch_alter_table("approval") as approval:
        approval.drop_constraint("known_state", type_="check")
        approval.create_check_constraint(
            "known_state", "state IN ('requested', 'approved', 'declined', 'lapsed')"
        )
    _split_holdings_by_program()
    _create_statements()
    _carry_over_reports()
    _carry_over_arrivals()
    op.drop_table("sheet")


def _required(name: str, type_: Any, **options: Any) -> Column[Any]:
    return Column(name, type_, nullable=False, **options)


def _table(name: str) -> Table:
    return Table(name, MetaData(), autoload_with=op.get_bind(), resolve_fks=False)


def _rows(name: str, **wanted: Any) -> list[Any]:
    table = _table(name)
    query = table.select().where(*(table.c[key] == value for key, value in wanted.items()))
    return list(op.get_bind().execute(query.order_by(*table.primary_key)))


def _update(table: Table, id_: int, **values: Any) -> None:
    op.get_bind().execute(table.update().where(table.c.id == id_).values(**values))


def _encoded(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), sort_keys=True)


def _by_program(blocks: str) -> dict[str, list[Any]]:
    found = defaultdict(list)
    for block in json.loads(blocks):
        found[block["program"]].append(block)
    return found


def _split_holdings_by_program() -> None:
    old = _rows("snapshot")
    op.drop_table("snapshot")
    keys = (_required(name, String, primary_key=True) for name in ("registry_name", "account", "program"))
    table = op.create_table(
        "snapshot", *keys, _required("as_of", TIME, primary_key=True), _required("blocks", Text)
    )
    op.bulk_insert(
        table,
        [
            {**row._asdict(), "program": program, "blocks": _encoded(blocks)}
            for row in old
            for program, blocks in _by_program(row.blocks).items()
        ],
    )


def _create_statements() -> None:
    op.create_table(
        "statement",
        Column("id", Integer, primary_key=True, autoincrement=False),
        _required("registry_name", String, index=True),
        *(_required(name, String) for name in ("account", "program", "file", "digest")),
        _required("made_at", TIME),
        Column("complete_until", TIME),
        Column("first_day", Date),
        _required("of_house", Boolean),
        _required("imported_by", String),
        _required("seq", BigInteger),
        _required("rows", Text),
    )
    source = ForeignKey("statement.id", deferrable=True, initially="DEFERRED")
    op.create_table(
        "registry_transaction",
        *(_required(name, String, primary_key=True) for name in ("registry_name", "program", "plain_number")),
        _required("number", String),
        _required("day", Date, index=True),
        _required("sender", String),
        _required("receiver", String),
        _required("blocks", Text),
        _required("status", String),
        _required("said", String),
        Column("statement_id", Integer, source, nullable=False, index=True),
        _required("first_shown", TIME),
        _required("last_shown", TIME),
        _required("settled", Boolean, index=True),
        CheckConstraint("status IN ('completed', 'pending', 'failed')", name="known_status"),
    )


def _carry_over_reports() -> None:
    """A sheet that anyone ever reported on is offered no more, though the report was declined."""
    transfers, events = _table("transfer"), _table("event")
    made = events.select().where(events.c.action == "create", events.c.subject.like("A%"))
    asked_at = {event.subject: event.seq for event in op.get_bind().execute(made)}
    reports = {
        row.subject: asked_at[f"A{row.id}"]
        for row in _rows("approval")
        if row.kind in ("outcome", "resolve") and f"A{row.id}" in asked_at
    }
    sheets = {row.reference for row in _rows("sheet") if row.reference}
    for row in _rows("transfer"):
        changes: dict[str, Any] = {}
        seq = reports.get(f"X{row.id}") or (row.recorded_seq if row.keyed_as else None)
        if seq:
            changes["reported_seq"] = seq
        if row.reference in sheets:  # the notebook's id and status were never the registry's
            changes["registry_id"] = ""
            if row.state in ("sending", "unknown", "pending"):
                changes |= {"awaits": "registry" if seq else "operator", "registry_status": "", "reason": ""}
        if changes:
            _update(transfers, row.id, **changes)


def _carry_over_arrivals() -> None:
    movements = _table("movement")
    noticed = {(row.registry_name, row.registry_id): row for row in _rows("movement")}
    imports = {(row.subject, row.text): row for row in _rows("event", action="import_transactions")}
    statements: dict[object, dict[str, Any]] = {}
    transactions: dict[object, dict[str, Any]] = {}
    for sheet in (row for row in _rows("sheet") if not row.reference):
        registry, number = sheet.registry_name, sheet.keyed_as
        event = imports.get((registry, f"{number} came from {sheet.sender}."))
        if movement := noticed.get((registry, f"S{sheet.id}")):
            _update(movements, movement.id, keyed_as=number)
        if not event and not (movement and movement.state != "matched"):
            continue  # only operators vouched for it, and its transfer says so
        source = json.loads(event.evidence) if event else {"file": "typed by operators", "digest": ""}
        statement = statements.setdefault(
            (registry, source["digest"]),
            {
                "id": len(statements) + 1,
                "registry_name": registry,
                "account": sheet.receiver,
                "program": "",
                "file": source["file"],
                "digest": source["digest"],
                "made_at": sheet.updated_at,
                "complete_until": None,
                "first_day": None,
                "of_house": True,
                "imported_by": event.actor if event else "",
                "seq": event.seq if event else 0,
                "rows": [],
            },
        )
        day = _day(sheet.updated_at)  # the row's own was not kept, and was no later than this
        plain = (number.lstrip("0") or "0") if number.isdecimal() else number.casefold()
        for program, blocks in _by_program(sheet.blocks).items():
            statement["rows"].append(
                [number, str(day), sheet.sender, sheet.receiver, "completed", "", blocks]
            )
            transactions[registry, program, plain] = {
                "registry_name": registry,
                "program": program,
                "plain_number": plain,
                "number": number,
                "day": day,
                "sender": sheet.sender,
                "receiver": sheet.receiver,
                "blocks": _encoded(blocks),
                "status": "completed",
                "said": "",
                "statement_id": statement["id"],
                "first_shown": sheet.updated_at,
                "last_shown": sheet.updated_at,
                "settled": bool(movement and movement.state != "set_aside"),
            }
    op.bulk_insert(
        _table("statement"), [row | {"rows": _encoded(row["rows"])} for row in statements.values()]
    )
    op.bulk_insert(_table("registry_transaction"), list(transactions.values()))


def _day(at: datetime) -> Any:
    """SQLite keeps UTC, and gives it back with no zone."""
    return at.replace(tzinfo=at.tzinfo or UTC).astimezone(ZoneInfo("America/New_York")).date()
