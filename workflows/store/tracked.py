"""What the tables share. A `Tracked` row changes state only through `Ledger.move`, which writes its event."""

from typing import Any, ClassVar

from sqlalchemy import CheckConstraint, Column, ForeignKey, Integer
from sqlmodel import Field

from workflows import machines
from workflows.store.stored import Stored


def link(table: str, *, nullable: bool = False) -> Any:
    # Deferred, because a unit of work writes its tables in no particular order.
    key = ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")
    return Field(default=None, sa_column=Column(Integer, key, nullable=nullable, index=True))


def numbered() -> Any:
    # The ledger numbers rows under its lock, so that an event can name a row before it is written.
    return Field(default=0, primary_key=True, sa_column_kwargs={"autoincrement": False})


def filled_later(**options: Any) -> Any:
    # A row may be made without it, and the database refuses a row that is stored without it.
    return Field(default=None, nullable=False, **options)


def known_states(*lifecycles: machines.Lifecycle) -> CheckConstraint:
    states = dict.fromkeys(state for lifecycle in lifecycles for state in lifecycle.states)
    return CheckConstraint(f"state IN ({', '.join(map(repr, states))})", name="known_state")


def stated(**facts: Any) -> dict[str, Any]:
    """The facts that are not empty. Newer facts go through this, because earlier events lack them."""
    return {name: value for name, value in facts.items() if value}


class Tracked(Stored):
    prefix: ClassVar[str]
    machine: ClassVar[machines.Lifecycle]

    id: int = numbered()
    state: str = Field(index=True)

    @property
    def label(self) -> str:
        return f"{self.prefix}{self.id}"

    @classmethod
    def id_of(cls, label: str) -> int:
        """The id in a label that the desk made itself. For text that an operator typed, use `id_in`."""
        return int(label.removeprefix(cls.prefix))

    @classmethod
    def id_in(cls, label: str) -> int | None:
        """The id that an operator means by `T7`, `t7` or `7`. None if the text could be no row's id."""
        number = label.strip().upper().removeprefix(cls.prefix)
        return int(number) if number.isdecimal() and len(number) < 10 else None

    @property
    def lifecycle(self) -> machines.Lifecycle:
        return self.machine

    @property
    def story(self) -> int | None:
        """The obligation whose log tells of this row."""
        return getattr(self, "obligation_id", None)

    def facts(self) -> dict[str, Any]:
        """The values that must not change unnoticed. Events state them, and the audit compares the row."""
        raise NotImplementedError
