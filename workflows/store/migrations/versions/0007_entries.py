"""Bank entries that were dated back, and those that are parts of a batch."""

from alembic import op
from sqlalchemy import Boolean, Column, String, false

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("bank_entry", Column("back_dated", Boolean, nullable=False, server_default=false()))
    op.add_column("bank_entry", Column("part_of", String, nullable=False, server_default=""))
