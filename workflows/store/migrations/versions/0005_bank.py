"""The bank's statements, entries and instructions; parties' details; and a contract month's vintage."""

from typing import Any

from alembic import op
from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Date,
    DateTime,
    Integer,
    String,
    Text,
    false,
)

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("price", Column("vintage", Integer))
    op.add_column("price", Column("vintage_from", String))
    op.add_column("price", Column("exchange_last_day", Date))
    op.add_column("payment", Column("dispute", String, nullable=False, server_default=""))
    op.add_column("payment", Column("elsewhere", Boolean, nullable=False, server_default=false()))
    op.create_index("ix_payment_dispute", "payment", ["dispute"])
    op.create_table("party", Column("party", String, primary_key=True), *_required(Text, "details"))
    op.create_table(
        "bank_statement",
        Column("id", Integer, primary_key=True, autoincrement=False),
        Column("digest", String, nullable=False, index=True),
        *_required(String, "file", "account"),
        *_required(Text, "whole_days", "replaces", "entries"),
        *_required(DateTime(timezone=True), "imported_at"),
    )
    op.create_table(
        "bank_entry",
        *_tracked("unmatched doubtful dismissed duplicate matched withdrawn returned"),
        Column("day", Date, nullable=False, index=True),
        Column("booked_as", String, nullable=False, index=True),
        *_required(
            String, "direction", "bank_reference", "imported_by", "month", "typed_as", "undoes", "why"
        ),
        *_required(BigInteger, "cents"),
        *_required(Text, "text"),
        *_required(Boolean, "final", "reversal"),
    )
    op.create_table(
        "payment_instruction",
        *_tracked("approved exported paid cancelled"),
        *_required(String, "party", "month", "reference", "message", "key"),
        *_required(DateTime(timezone=True), "approved_at"),
        *_required(BigInteger, "cents"),
        *_required(Text, "payee", "payer", "paid_before", "paid_by"),
        Column("exported_at", DateTime(timezone=True)),
    )


def _required(kind: Any, *names: str) -> list[Any]:
    return [Column(name, kind, nullable=False) for name in names]


def _tracked(states: str) -> list[Any]:
    return [
        Column("id", Integer, primary_key=True, autoincrement=False),
        Column("state", String, nullable=False, index=True),
        CheckConstraint(f"state IN ({', '.join(map(repr, states.split()))})", name="known_state"),
    ]
