"""From an action to a command: its fields become arguments and options, and its result is printed."""

from collections.abc import Callable
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any, Literal, get_origin

import typer

from workflows.actions import fields
from workflows.actions.action import Action, Argument, Ending, Option, as_json, parameters
from workflows.app import Changed
from workflows.cli import output
from workflows.cli.presenting import PREPARATIONS, PRESENTATIONS, Clerk, clerk_for
from workflows.home import find_home, load_rulebook

_EXIT_STATUS = {Ending.DONE: 0, Ending.REFUSED: 1, Ending.WAITING: 3}
_MOST_SHOWINGS = 5  # of a confirmation that keeps changing
_YES = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")]


def examples(*commands: str) -> str:
    """A command's epilog. `\\b` keeps the lines from being joined."""
    lines = "\n".join(f"  delivery {command}" for command in commands)
    return f"\b\nExample{'s' if len(commands) > 1 else ''} (add --json for JSON):\n{lines}"


def command_for(action: type[Action[Any]]) -> Callable[..., None]:
    """A function with the signature that typer needs to make the action's command."""

    def command(yes: bool = False, **typed: Any) -> None:
        given = {name: _as_field(action, name, value) for name, value in typed.items() if value is not None}
        _carry_out(action.of(**given), yes)

    listed = [_parameter(action, name, parameter) for name, parameter in parameters(action).items()]
    if "digest" in action.model_fields:
        listed.append(Parameter("yes", Parameter.KEYWORD_ONLY, default=False, annotation=_YES))
    command.__signature__ = Signature(listed)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in listed}
    command.__doc__ = action.__doc__
    return command


def _carry_out(request: Action[Any], yes: bool) -> None:
    with clerk_for(request, agrees=yes) as clerk:
        result = _result_of(request, clerk)
    if output.wants_json():
        output.write_json(as_json(result))
    else:
        output.say(PRESENTATIONS[type(request)].describe(request, result))
    raise typer.Exit(_EXIT_STATUS[result.ending])


def _result_of(request: Action[Any], clerk: Clerk) -> Any:
    """If what was shown has changed by the time the operator agrees to it, show it again."""
    prepare: Callable[[Any, Clerk], Action[Any]] = PREPARATIONS.get(type(request), _as_it_is)
    for _ in range(_MOST_SHOWINGS - 1):
        try:
            return clerk.execute(prepare(request, clerk))
        except Changed as changed:
            output.warn(f"{changed.message} This is how it stands now.")
    return clerk.execute(prepare(request, clerk))


def _as_it_is(request: Action[Any], _: Clerk) -> Action[Any]:
    return request


def _parameter(action: type[Action[Any]], name: str, parameter: Argument | Option) -> Parameter:
    field = action.model_fields[name]
    kind = _typed_as(field.annotation)
    complete = _COMPLETIONS.get(name)
    if isinstance(parameter, Option):
        flags = filter(None, (parameter.flag, parameter.short))
        shown = None if kind is bool or get_origin(kind) is Literal else parameter.placeholder
        usual = field.default if kind is not bool and not field.is_required() else None
        how = typer.Option(*flags, metavar=shown, help=parameter.help, show_default=str(usual or "") or False)
    else:
        shown = parameter.placeholder if field.is_required() else f"[{parameter.placeholder}]"
        how = typer.Argument(metavar=shown, help=parameter.help, autocompletion=complete)
    if field.is_required():
        return Parameter(name, Parameter.KEYWORD_ONLY, annotation=Annotated[kind, how])
    default = False if kind is bool else None
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, how])


def _typed_as(annotation: Any) -> Any:
    """What typer is to make of a field's words. Most stay text, which the action reads for itself."""
    kind = fields.plain(annotation)
    if fields.is_list(kind):
        return list[Path] if fields.file_class(kind) else list[str]
    if fields.file_class(kind):
        return Path
    return kind if kind is bool or fields.choices(kind) else str


def _as_field(action: type[Action[Any]], name: str, value: Any) -> Any:
    file = fields.file_class(action.model_fields[name].annotation)
    if file is None:
        return value
    return list(map(file.at, value)) if isinstance(value, list) else file.at(value)


def _symbols(incomplete: str) -> list[str]:
    listings = load_rulebook(find_home()).listings()
    return [listing.symbol for listing in listings if listing.symbol.startswith(incomplete.upper())]


def _registries(incomplete: str) -> list[str]:
    return [name for name in load_rulebook(find_home()).registries if name.startswith(incomplete)]


_COMPLETIONS = {"symbol": _symbols, "registry": _registries}
