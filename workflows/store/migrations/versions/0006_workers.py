"""The folders that share a database, with digests of their settings."""

from alembic import op
from sqlalchemy import Column, DateTime, String, Text

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "worker",
        Column("name", String, primary_key=True),
        Column("digests", Text, nullable=False),
        Column("seen_at", DateTime(timezone=True), nullable=False),
    )
