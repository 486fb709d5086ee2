"""Firms and members: each obligation's role, cover, accounts' particulars, and units kept back."""

from alembic import op
from sqlalchemy import BigInteger, Column, Integer, String, Text

revision = "0004"
down_revision = "0003"

_STATES = (
    "awaiting_tender awaiting_units tendered confirmed at_house awaiting_payout settled failed rolled "
    "cash_settled removed invoiced paid allocated"
)


def upgrade() -> None:
    with op.batch_alter_table("obligation") as table:
        table.add_column(Column("role", String, nullable=False, server_default="client"))
        table.add_column(Column("covered", BigInteger, nullable=False, server_default="0"))
        table.drop_constraint("known_state", type_="check")
        table.create_check_constraint("known_state", f"state IN ({', '.join(map(repr, _STATES.split()))})")
    op.add_column("tender", Column("covers", Integer))
    for name in "account_name", "entity_code", "representative":
        op.add_column("account", Column(name, String, nullable=False, server_default=""))
    op.create_table(
        "kept",
        Column("party", String, primary_key=True),
        Column("blocks", Text, nullable=False),
    )
