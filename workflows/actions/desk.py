"""Making a desk, running it, and keeping its data."""

from typing import Annotated, Literal

from workflows.actions.action import Action, Argument, Ending, Option, Permission, Result
from workflows.actions.files import Destination, File
from workflows.actions.parts import Saved
from workflows.actions.values import Name

Role = Literal["house", "member", "firm"]


class Made(Result):
    home: str
    sandbox: bool
    manual: bool
    role: Role
    through: str | None  # the first, if there are several
    brokers: list[str]
    second_operator: bool
    joined: bool  # the database had a desk already
    database: str
    templates: list[str]
    next: list[str]  # the commands of a first month
    purposes: list[str]  # what each is for


class MakeDesk(Action[Made], name="init", permission=Permission.ADMINISTER, is_local=True):
    """Make a desk in this folder, or in DELIVERY_HOME."""

    role: Annotated[Role | None, Option("What this desk is; by default, a clearing house.", flag="--as")] = (
        None
    )
    name: Annotated[Name, Option("Your own, for paperwork. A firm must give it.")] = ""
    through: Annotated[
        list[Name], Option("Your clearing house or broker. A firm repeats it for each broker.", "PARTY")
    ] = []
    sandbox: Annotated[bool, Option("Use mock registries and a settable clock.")] = False
    manual: Annotated[bool, Option("With --sandbox: rehearse a live desk, with no mocks.")] = False


class Ran(Result):
    changes: list[str]
    waiting: dict[str, str]  # why due work had to wait, by registry
    notes: list[str]
    alarms: list[str]

    @property
    def ending(self) -> Ending:
        return Ending.WAITING if self.waiting else Ending.DONE


class Run(Action[Ran], name="run", permission=Permission.RUN):
    """Do everything that is due now. Safe to repeat."""


class BackedUp(Saved):
    file: str
    breaks: list[str]
    warnings: list[str]

    @property
    def ending(self) -> Ending:
        return Ending.REFUSED if self.breaks else Ending.DONE


class BackUp(Action[BackedUp], name="backup", permission=Permission.ADMINISTER, is_local=True):
    """Copy the database, consistently, while work goes on."""

    file: Annotated[Destination | None, Argument("By default, a new one in backups/.")] = None


class Restored(Result):
    restored: str
    settings_differ: list[str]
    breaks: list[str]
    address: str | None  # where operators sign in; none if sign-in is off, or if the backup has breaks


class Restore(Action[Restored], name="restore", permission=Permission.ADMINISTER, is_local=True):
    """Fill an empty database from a backup."""

    file: Annotated[File, Argument("A file that `backup` wrote.")]
