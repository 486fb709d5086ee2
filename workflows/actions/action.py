"""An action is a request and its result. A step is a request that is only partly filled in."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import Enum, StrEnum
from functools import cache
from typing import Any, ClassVar, Generic, Self, TypeVar
from urllib.parse import urlencode

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler, RootModel, ValidationError

from delivery.errors import BadInput
from workflows.flags import Flag, Sentence

Row = TypeVar("Row")


class Permission(StrEnum):
    """What an operator must be allowed, to execute an action."""

    READ = "read"
    RUN = "run"  # do what is due
    RECEIVE = "receive"  # import what a bank, a registry, a broker or an exchange has sent
    MAKE = "make"  # enter, ask for and report things on the desk's own word
    CHECK = "check"  # confirm what another operator has made
    DECLINE = "decline"  # take back one's own request; with CHECK, turn down another's
    ADMINISTER = "administer"
    HOLD_TOKENS = "hold_tokens"


class Ending(Enum):
    """How an action that gave a result ended."""

    DONE = "done"
    REFUSED = "refused"  # in whole or part; or it found a break
    WAITING = "waiting"  # for a registry


@dataclass(frozen=True)
class _Parameter:
    help: str
    placeholder: str = ""  # stands for the value in help and in advice

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), "description": self.help}


@dataclass(frozen=True)
class Argument(_Parameter):
    """A field that the command line takes by position."""


@dataclass(frozen=True)
class Option(_Parameter):
    """A field that the command line takes by name. By default its flag is the field's name."""

    flag: str = ""
    short: str = ""


class Misread(ValueError):
    """A value cannot be read. The complaint follows the field's name in a sentence."""

    def __init__(self, complaint: str, advice: str) -> None:
        super().__init__(complaint)
        self.advice = advice


class BadField(BadInput):
    """One field of a request cannot be read. A form shows the complaint beside that field."""

    def __init__(self, action: type["Action[Any]"], field: str, misread: Misread) -> None:
        advice = misread.advice or f"See: delivery {action.action_name} --help"
        named = Flag(field, name_on_command_line(action, field), action=action.action_name)
        super().__init__(Sentence(named, f" {misread}."), advice)
        self.field, self.misread = field, misread


class Part(BaseModel):
    """A part of a result."""

    model_config = ConfigDict(defer_build=True, extra="forbid")


class Result(Part):
    is_secret: ClassVar[bool] = False  # it is told once, and never stored

    @property
    def ending(self) -> Ending:
        return Ending.DONE


class Rows(RootModel[list[Row]], Generic[Row]):
    """A result that is a bare list, as some were released."""

    model_config = ConfigDict(defer_build=True)

    is_secret: ClassVar[bool] = False

    @property
    def ending(self) -> Ending:
        return Ending.DONE


def as_json(result: BaseModel, context: object = None) -> Any:
    """A key that does not apply is left out."""
    return result.model_dump(mode="json", exclude_unset=True, context=context)


ResultType = TypeVar("ResultType", bound=Result | Rows[Any])

CATALOGUE: dict[str, type["Action[Any]"]] = {}  # by name; each action enters itself as it is defined


class Action(BaseModel, Generic[ResultType]):
    """A subclass gives its `name`, which is its command, and its `permission`. Its docstring is its help."""

    model_config = ConfigDict(defer_build=True, extra="forbid", frozen=True)

    action_name: ClassVar[str]
    permission: ClassVar[Permission]
    is_local: ClassVar[bool]  # it is done only at the desk's own machine, and never through a server

    def __init_subclass__(
        cls, name: str = "", permission: Permission = Permission.MAKE, is_local: bool = False, **rest: Any
    ) -> None:
        super().__init_subclass__(**rest)
        if name:
            cls.action_name, cls.permission, cls.is_local = name, permission, is_local
            CATALOGUE[name] = cls

    @classmethod
    def result_type(cls) -> type[ResultType]:
        generic = (getattr(base, "__pydantic_generic_metadata__", {}).get("args") for base in cls.__mro__)
        result: type[ResultType] = next(filter(None, generic))[0]
        return result

    @classmethod
    def is_a_review(cls) -> bool:
        """A review stores nothing. It shows a second person what a confirmation would do."""
        return cls.action_name.endswith(" review")

    @classmethod
    def path(cls) -> str:
        """Its name as part of a web address."""
        return cls.action_name.replace(" ", "/")

    @classmethod
    def of(cls, **typed: object) -> Self:
        """The request that these values make, read as an operator would type them."""
        with cls._explaining():
            return cls.model_validate(typed)

    @classmethod
    def of_json(cls, document: str | bytes) -> Self:
        with cls._explaining():
            return cls.model_validate_json(document)

    @classmethod
    @contextmanager
    def _explaining(cls) -> Iterator[None]:
        try:
            yield
        except ValidationError as invalid:
            error = invalid.errors()[0]
            name = str(next(iter(error["loc"]), "The request"))
            if not isinstance(misread := error.get("ctx", {}).get("error"), Misread):
                cause = f"{error['msg'][0].lower()}{error['msg'][1:]}"
                misread = Misread("is needed" if error["type"] == "missing" else f"is not valid: {cause}", "")
            raise BadField(cls, name, misread) from None

    @classmethod
    def step(cls, *to_fill: str, **values: object) -> "Step":
        """This action with these values. The operator fills in what it requires, and the fields named."""
        if unknown := {*to_fill, *values} - cls.model_fields.keys():
            raise TypeError(f"{cls.action_name} has no {', '.join(sorted(unknown))}")
        required = (name for name, field_info in cls.model_fields.items() if field_info.is_required())
        blanks = tuple(name for name in (*required, *to_fill) if name not in values)
        return Step(cls, {name: _as_typed(value) for name, value in values.items()}, blanks)


@cache
def parameters(action: type[Action[Any]]) -> dict[str, Argument | Option]:
    """The fields that a person gives, each with its flag and placeholder filled in."""
    found: dict[str, Argument | Option] = {}
    for name, field_info in action.model_fields.items():
        for marker in (note for note in field_info.metadata if isinstance(note, Argument | Option)):
            marker = replace(marker, placeholder=marker.placeholder or name.upper())
            if isinstance(marker, Option):
                marker = replace(marker, flag=marker.flag or f"--{name.replace('_', '-')}")
            found[name] = marker
    return found


def name_on_command_line(action: type[Action[Any]], name: str) -> str:
    parameter = parameters(action).get(name)
    if parameter is None:
        return name
    return parameter.flag if isinstance(parameter, Option) else parameter.placeholder


Typed = str | bool | list[str]


def _as_typed(value: object) -> Typed:
    if isinstance(value, bool):
        return value
    if isinstance(value, list):
        return list(map(str, value))
    return value.isoformat(timespec="minutes") if isinstance(value, datetime) else str(value)


@dataclass(frozen=True)
class Step:
    """A next step. The command line shows it as a command, and the browser as a button."""

    action: type[Action[Any]]
    values: Mapping[str, Typed] = field(default_factory=dict)
    to_fill: Sequence[str] = ()
    when: str = ""  # the case in which it is the right step, if it is not always

    @classmethod
    def of(cls, told: "NextStep") -> Self:
        return cls(CATALOGUE[told.action], told.values, told.to_fill, told.when or "")

    def only(self, when: str) -> "Step":
        return replace(self, when=when)

    @property
    def command(self) -> str:
        """Quoted for a POSIX shell. What the operator must fill in is in capitals."""
        return shlex.join(["delivery", *self.action.action_name.split(), *self.arguments])

    @property
    def arguments(self) -> list[str]:
        positional, named = list[str](), list[str]()
        for name, parameter in parameters(self.action).items():
            value = parameter.placeholder if name in self.to_fill else self.values.get(name, False)
            if isinstance(parameter, Option):
                named += _option(parameter.flag, value)
            elif not isinstance(value, bool):
                positional += value if isinstance(value, list) else [value]
        if any(word.startswith("-") for word in positional):  # it would be taken for an option
            return [*named, "--", *positional]
        return [*positional, *named]

    @property
    def page(self) -> str:
        """The path at which a served desk offers this step."""
        given = {name: "yes" if value is True else value for name, value in self.values.items() if value}
        return f"/do/{self.action.path()}{'?' if given else ''}{urlencode(given, doseq=True)}"

    def __str__(self) -> str:
        return self.command

    def to_json(self) -> dict[str, Any]:
        return {
            "action": self.action.action_name,
            "values": dict(self.values),
            "to_fill": list(self.to_fill),
            "arguments": self.arguments,
            "when": self.when or None,
            "command": self.command,
        }


class NextStep(Part):
    """A `Step`, in a result."""

    action: str
    values: dict[str, Typed]
    to_fill: list[str]
    arguments: list[str]
    when: str | None
    command: str


def _option(flag: str, value: Typed) -> Iterator[str]:
    if isinstance(value, bool):
        yield from [flag] if value else []
        return
    for text in value if isinstance(value, list) else [value]:
        yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]
