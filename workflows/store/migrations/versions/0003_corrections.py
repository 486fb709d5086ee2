"""Corrections: voided payments, removed obligations, prices' trade dates, and an expiry's own terms."""

import re
from datetime import UTC
from zoneinfo import ZoneInfo

from alembic import op
from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    DateTime,
    Integer,
    MetaData,
    String,
    Table,
    Text,
    false,
)

revision = "0003"
down_revision = "0002"

_STATES = (
    "awaiting_tender tendered confirmed at_house failed awaiting_payout settled rolled cash_settled removed "
    "invoiced paid allocated"
)


def upgrade() -> None:
    op.add_column("expiry", Column("terms", Text))
    with op.batch_alter_table("obligation") as table:
        for name in "known_state", "within_quantity":
            table.drop_constraint(name, type_="check")
        table.create_check_constraint("known_state", f"state IN ({', '.join(map(repr, _STATES.split()))})")
        table.create_check_constraint("within_quantity", "lots >= 0 AND delivered BETWEEN 0 AND quantity")
    op.create_index("ix_payment_reference", "payment", ["reference"])
    op.create_table(
        "voided_payment",
        Column("id", Integer, primary_key=True, autoincrement=False),
        Column("obligation_id", Integer, nullable=False),
        Column("reference", String, nullable=False, index=True),
        Column("direction", String, nullable=False),
        Column("cents", BigInteger, nullable=False),
        Column("at", DateTime(timezone=True), nullable=False),
        Column("approval", String, nullable=False),
        Column("moved_to", Integer),
    )
    for price in "settlement", "option":
        op.add_column("price", Column(f"{price}_day", Date))
        op.add_column("price", Column(f"{price}_dated", Boolean, nullable=False, server_default=false()))
    _date_prices_by_their_import()


def _date_prices_by_their_import() -> None:
    connection = op.get_bind()
    prices, events = (Table(name, MetaData(), autoload_with=connection) for name in ("price", "event"))
    days = {}
    for event in connection.execute(
        events.select().where(events.c.action == "import_prices").order_by(events.c.seq)
    ):
        day = event.at.replace(tzinfo=event.at.tzinfo or UTC).astimezone(ZoneInfo("America/New_York")).date()
        contract, _, given = event.text.partition(": ")
        for price, column in ("settlement", "settlement_price"), ("option", "option_settlement_price"):
            if re.search(rf"\b{column} ", given):
                days[(*contract.rsplit(" ", 1), f"{price}_day")] = day
    for (symbol, month, column), day in days.items():
        row = prices.update().where(prices.c.symbol == symbol, prices.c.month == month)
        connection.execute(row.values({column: day}))
