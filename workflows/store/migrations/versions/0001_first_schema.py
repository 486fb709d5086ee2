"""The first schema. A released migration never changes, so it imports nothing from the project."""

from typing import Any

from alembic import op
from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    ForeignKey,
    Integer,
    String,
    Text,
    UniqueConstraint,
)

revision = "0001"
down_revision = None

TIME = DateTime(timezone=True)


def _key(name: str, type_: Any) -> Column[Any]:
    return Column(name, type_, primary_key=True, autoincrement=False)


def _required(name: str, type_: Any, index: bool = False) -> Column[Any]:
    return Column(name, type_, nullable=False, index=index)


def _link(table: str, nullable: bool = False) -> Column[int]:
    key = ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")
    return Column(f"{table}_id", Integer, key, nullable=nullable, index=True)


def _states(names: str) -> CheckConstraint:
    return CheckConstraint(f"state IN ({', '.join(map(repr, names.split()))})", name="known_state")


def upgrade() -> None:
    op.create_table(
        "head",
        _key("id", Integer),
        _required("desk", String),
        _required("sandbox", Boolean),
        _required("seq", BigInteger),
        _required("hash", String),
    )
    op.create_table(
        "event",
        _key("seq", BigInteger),
        _required("at", TIME),
        _required("actor", String),
        _required("subject", String, index=True),
        Column("obligation_id", Integer, index=True),
        _required("action", String),
        Column("state", String),
        _required("text", Text),
        _required("evidence", Text),
        _required("hash", String),
    )
    op.create_table(
        "expiry",
        _key("id", Integer),
        _required("state", String, index=True),
        _required("symbol", String),
        _required("month", String),
        _required("position_files", Text),
        _required("lot_size", Integer),
        _required("price_cents", BigInteger),
        _required("deadlines", Text),
        Column("registry_vintages", Text),
        Column("fallback", Text),
        UniqueConstraint("symbol", "month"),
        _states("waiting open fallback_proposed fallback_confirmed closing closed"),
    )
    op.create_table(
        "obligation",
        _key("id", Integer),
        _required("state", String, index=True),
        _link("expiry"),
        _required("party", String),
        _required("side", String),
        _required("lots", Integer),
        _required("quantity", BigInteger),
        _required("amount_cents", BigInteger),
        _required("delivered", BigInteger),
        _required("paid_cents", BigInteger),
        Column("paid_at", TIME),
        Column("fault", String),
        _required("note", String),
        UniqueConstraint("expiry_id", "party"),
        CheckConstraint("side IN ('seller', 'buyer')", name="known_side"),
        _states(
            "awaiting_tender tendered confirmed at_house failed awaiting_payout settled rolled "
            "cash_settled invoiced paid allocated"
        ),
        CheckConstraint("lots > 0 AND delivered BETWEEN 0 AND quantity", name="within_quantity"),
    )
    op.create_table(
        "tender",
        _key("id", Integer),
        _required("state", String, index=True),
        _link("expiry", nullable=True),
        _link("obligation", nullable=True),
        _required("party", String),
        _required("symbol", String),
        _required("month", String),
        _required("blocks", Text),
        _required("accounts", Text),
        _required("objections", Text),
        _required("warnings", Text),
        _required("submitted_by", String),
        _states("submitted refused confirmed rejected withdrawn stopped lapsed delivered"),
    )
    op.create_table(
        "transfer",
        _key("id", Integer),
        _required("state", String, index=True),
        _link("expiry", nullable=True),
        _link("obligation", nullable=True),
        _link("tender", nullable=True),
        _required("leg", String),
        _required("registry_name", String),
        _required("sender", String),
        _required("receiver", String),
        _required("parcels", Text),
        _required("price_cents", BigInteger),
        Column("reference", String, unique=True),
        _required("attempt", Integer),
        Column("claimed_at", TIME),
        _required("registry_id", String),
        _required("registry_status", String),
        Column("awaits", String),
        _required("reason", String),
        _required("keyed_as", String),
        Column("recorded_seq", BigInteger, index=True),
        CheckConstraint("leg IN ('collect', 'deliver', 'return')", name="known_leg"),
        _states("planned awaited sending unknown refused pending recorded in_doubt cancelled"),
    )
    op.create_table(
        "movement",
        _key("id", Integer),
        _required("state", String, index=True),
        _required("registry_name", String),
        _required("registry_id", String),
        _required("reference", String),
        _required("ours", Boolean),
        _required("incoming", Boolean),
        _required("sender", String),
        _required("receiver", String),
        _required("blocks", Text),
        _required("unmatched", Text),
        Column("awaits", String),
        UniqueConstraint("registry_name", "registry_id"),
        _states("offered set_aside lapsed matched returned dismissed"),
    )
    op.create_table(
        "approval",
        _key("id", Integer),
        _required("state", String, index=True),
        _required("kind", String),
        _required("subject", String),
        _required("details", Text),
        _required("summary", String),
        _required("requested_by", String),
        _states("requested approved declined"),
    )
    op.create_table(
        "account",
        _key("party", String),
        _key("registry_name", String),
        _required("account", String),
        _required("operated", Boolean),
    )
    op.create_table(
        "position",
        _key("id", Integer),
        _link("expiry"),
        _required("listed_as", String),
        _required("party", String),
        _required("lots", Integer),
        _required("origin", String),
        Column("option", String),
        Column("price_cents", BigInteger),
        CheckConstraint("lots <> 0", name="not_flat"),
    )
    op.create_table(
        "option_instruction",
        _key("expiry_id", Integer),
        _key("listed_as", String),
        _key("party", String),
        _key("option", String),
        _key("strike_cents", BigInteger),
        _required("action", String),
        _required("lots", Integer),
    )
    op.create_table(
        "price",
        _key("symbol", String),
        _key("month", String),
        Column("settlement_cents", BigInteger),
        Column("reserve_cents", BigInteger),
        Column("option_settlement_cents", BigInteger),
        Column("treasury_rate_percent", String),
    )
    op.create_table(
        "payment",
        _key("obligation_id", Integer),
        _key("reference", String),
        _key("direction", String),
        _required("cents", BigInteger),
        _required("at", TIME),
        CheckConstraint("cents > 0 AND direction IN ('in', 'out')", name="well_formed"),
    )
    op.create_table(
        "edition",
        _key("id", Integer),
        _required("label", String),
        Column("dated", String),
        _required("digest", String),
        _required("issuances", Text),
        _required("imported_at", TIME),
    )
    op.create_table(
        "contact",
        _key("registry_name", String),
        _required("outage", String),
        _required("trouble", String),
        _required("breaks", Text),
        _required("failures", Integer),
        Column("back_off_until", TIME),
        Column("retry_after", TIME),
        Column("read_until", TIME),
    )
    op.create_table(
        "snapshot",
        _key("registry_name", String),
        _key("account", String),
        _required("as_of", TIME),
        _required("blocks", Text),
    )
    op.create_table(
        "sheet",
        _key("id", Integer),
        _required("registry_name", String),
        _required("reference", String, index=True),
        _required("sender", String),
        _required("receiver", String),
        _required("blocks", Text),
        _required("status", String),
        _required("updated_at", TIME, index=True),
        _required("reason", String),
        _required("keyed_as", String),
    )
    op.create_table(
        "alarm",
        _key("key", String),
        _required("kind", String),
        _required("text", String),
        _required("command", String),
        _required("raised_at", TIME),
        Column("post_after", TIME, index=True),
    )
    _make_events_append_only()


def _make_events_append_only() -> None:
    """This stops a slip. Whoever can drop the trigger is caught by the hash chain instead."""
    if op.get_bind().dialect.name == "sqlite":
        for change in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER event_no_{change} BEFORE {change} ON event "
                "BEGIN SELECT RAISE(ABORT, 'events are append-only'); END"
            )
    else:
        op.execute(
            "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN RAISE EXCEPTION 'events are append-only'; END $$"
        )
        op.execute(
            "CREATE TRIGGER event_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON event "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
