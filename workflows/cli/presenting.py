"""How an action is presented on the command line. Its arguments and its help come from the action itself."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

from workflows.actions.action import Action, ResultType
from workflows.actions.controls import VerifyAudit
from workflows.actions.desk import MakeDesk
from workflows.app import Office, Operator, execute
from workflows.app.office import only_at_the_machine
from workflows.cli import output
from workflows.home import SETTINGS, find_home, find_server

Request = TypeVar("Request", bound=Action[Any])
Describer = TypeVar("Describer", bound=Callable[[Any, Any], Iterable[str]])


class Executor(Protocol):
    def execute(self, request: Action[ResultType]) -> ResultType: ...


@dataclass(frozen=True)
class Clerk:
    """The person who typed the command."""

    desk: Executor  # in a folder, or behind a server
    agrees: bool  # the command had --yes

    def execute(self, request: Action[ResultType]) -> ResultType:
        return self.desk.execute(request)

    def ask(self, question: str) -> None:
        if not self.agrees:
            output.ask(question)


@dataclass(frozen=True)
class _LocalDesk:
    office: Office

    def execute(self, request: Action[ResultType]) -> ResultType:
        with output.progress("Working"):
            return execute(self.office, request, Operator())


@contextmanager
def clerk_for(request: Action[Any], agrees: bool) -> Iterator[Clerk]:
    """An auditor checks a pack on their own machine, since they need not trust the server."""
    is_pack = isinstance(request, VerifyAudit) and request.pack
    if (address := find_server()) and not (request.is_local or is_pack):
        from workflows.cli.client import Client

        with closing(Client(address)) as client:
            yield Clerk(client, agrees)
    elif address and _needs_the_servers_folder(request):
        raise only_at_the_machine(type(request))
    else:
        with closing(Office(find_home())) as office:
            yield Clerk(_LocalDesk(office), agrees)


def _needs_the_servers_folder(request: Action[Any]) -> bool:
    """A shell at the server's machine may have DELIVERY_SERVER set too, so a desk in this folder is used."""
    needs_a_desk = request.is_local and not isinstance(request, MakeDesk)
    return needs_a_desk and not (find_home() / SETTINGS).is_file()


class Presentation(NamedTuple):
    describe: Callable[[Any, Any], Iterable[str]]
    examples: tuple[str, ...]


PRESENTATIONS: dict[type[Action[Any]], Presentation] = {}
PREPARATIONS: dict[type[Action[Any]], Callable[[Any, Clerk], Any]] = {}


def describes(action: type[Action[Any]], *examples: str) -> Callable[[Describer], Describer]:
    """Make the action a command. The function is given the request and its result, and yields lines."""

    def register(describe: Describer) -> Describer:
        PRESENTATIONS[action] = Presentation(describe, examples)
        return describe

    return register


def prepares(action: type[Request]) -> Callable[[Callable[[Request, Clerk], Request]], None]:
    """The function completes the request before it is executed, as by showing something and asking."""

    def register(prepare: Callable[[Request, Clerk], Request]) -> None:
        PREPARATIONS[action] = prepare

    return register
