"""Where actions are executed, and for whom."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from delivery.errors import Refused
from workflows.actions.action import Action, Permission
from workflows.actions.failure import NotAllowed
from workflows.home import SETTINGS, load_rulebook

if TYPE_CHECKING:
    from delivery.rulebook import Rulebook
    from workflows.desk import Desk


@dataclass(frozen=True)
class Operator:
    """With no name, it is whoever runs this process: the system account, or a sandbox's DELIVERY_OPERATOR."""

    name: str = ""
    permissions: frozenset[Permission] = frozenset(Permission)
    person: str = ""  # the permanent id, of someone who has signed in
    is_remote: bool = False  # the request came to a server, so its files are not on this machine
    how_to_be_allowed: str = "Ask an operator who may."

    def may(self, action: type[Action[Any]]) -> bool:
        return action.permission in self.permissions and not (action.is_local and self.is_remote)

    def check_may(self, action: type[Action[Any]]) -> None:
        if action.is_local and self.is_remote:
            raise only_at_the_machine(action)
        if not self.may(action):
            raise NotAllowed(f"{self.name} may not use `{action.action_name}`.", self.how_to_be_allowed)


def only_at_the_machine(action: type[Action[Any]]) -> NotAllowed:
    return NotAllowed(
        f"`{action.action_name}` is done only at the server's own machine.",
        "Run it there, in the desk's folder.",
    )


def _real_time() -> datetime:
    return datetime.now(UTC)


class Office:
    """A desk's folder. Its desk is opened when an action first needs it, and stays open until `close`.

    Sessions, invitations and challenges expire by `real_time`, since a sandbox's own clock can stand still.
    """

    def __init__(
        self,
        home: Path,
        environment: Mapping[str, str] = os.environ,
        real_time: Callable[[], datetime] = _real_time,
    ) -> None:
        self.home, self.environment, self.real_time = home, environment, real_time
        self._desk: Desk | None = None

    @classmethod
    def around(cls, desk: "Desk") -> "Office":
        """For a desk that is open already."""
        office = cls(desk.home)
        office._desk = desk
        return office

    @property
    def has_desk(self) -> bool:
        return (self.home / SETTINGS).exists()

    @property
    def desk(self) -> "Desk":
        from workflows.desk import open_desk

        if self._desk is None:
            self._desk = open_desk(self.home, self.environment)
        return self._desk

    @cached_property
    def rulebook(self) -> "Rulebook":
        return self._desk.rulebook if self._desk else load_rulebook(self.home)

    def set_clock(self, clock: Callable[[], datetime]) -> None:
        self._check_is_sandbox()
        self.desk.clock = clock

    @contextmanager
    def at(self, moment: datetime) -> Iterator["Office"]:
        """The same sandbox with its clock stopped, for one request. Other requests keep their own time."""
        self._check_is_sandbox()
        office = Office(self.home, self.environment, self.real_time)
        office._desk = self.desk.with_clock(lambda: moment)
        with closing(office._desk.registries):
            yield office

    def _check_is_sandbox(self) -> None:
        if not self.desk.settings.sandbox:
            raise Refused("A live desk uses the real clock.", "Use a sandbox.")

    def close(self) -> None:
        if self._desk:
            self._desk.close()
            self._desk = None
