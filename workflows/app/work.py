"""What the work of an action has to hand: the desk, its transactions, and files on disk."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from functools import cached_property, singledispatch
from hashlib import sha256
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel

from delivery.errors import BadInput
from delivery.month import Month
from workflows.actions.action import Action, Permission
from workflows.actions.failure import Changed
from workflows.actions.files import Destination, File, Named
from workflows.actions.parts import Saved
from workflows.app.office import Office, Operator
from workflows.flags import Flag, Sentence
from workflows.writing import check_has_folder

if TYPE_CHECKING:
    from delivery.rulebook import Contract
    from workflows.app.second_person import Answer
    from workflows.desk import Desk, Seat
    from workflows.engine.book import Books
    from workflows.store.ledger import Ledger

_MOST_NAME_BYTES = 255  # what file systems take


@singledispatch
def perform(request: Action[Any], work: "Work") -> Any:
    """The work of each action is registered here, under its request's type."""
    raise NotImplementedError(f"nothing performs {request.action_name}")


def digest_of(*shown: BaseModel, only: set[str] | None = None) -> str:
    """A hash of what an operator was shown, or of only some of its fields."""
    return sha256("\n".join(item.model_dump_json(include=only) for item in shown).encode()).hexdigest()


def check_unchanged(digest: str, *shown: BaseModel) -> None:
    if digest != digest_of(*shown):
        raise changed_since_shown()


def changed_since_shown() -> Changed:
    return Changed("This has changed since it was shown, so nothing was approved.", "Look at it again.")


class Work(ExitStack):
    """What an action is carried out with: the desk, the operator, and the files that it was given."""

    def __init__(
        self,
        office: Office,
        operator: Operator,
        claim: Callable[["Ledger"], None] | None = None,
        answer: "Answer | None" = None,
    ) -> None:
        """`claim` takes the request's idempotency key in each write. `answer` is a passkey's signature."""
        super().__init__()
        self.office, self.operator, self.answer = office, operator, answer
        self._claim = claim
        self._action: type[Action[Any]] | None = None
        self._incoming: dict[int, Path] = {}
        self._outgoing: list[Path] = []

    def begin(self, action: type[Action[Any]]) -> None:
        """Refuse an operator who may not do this. Each write asks again, in its own transaction."""
        self._action = action
        self.operator.check_may(action)
        if action.permission is not Permission.READ and not action.is_local:
            with self.seat.read() as ledger:
                self._admit(ledger)

    def _admit(self, ledger: "Ledger") -> None:
        from workflows.app.gate import check_may_write

        if self._action and not self._action.is_local:
            check_may_write(ledger, self.operator, self._action)

    def _guard(self, ledger: "Ledger") -> None:
        self._admit(ledger)
        if self._claim:
            self._claim(ledger)

    def claim_now(self) -> None:
        """For work whose effect lies outside the desk's database, and that a retry must not repeat."""
        if self._claim:
            with self.seat.write():
                pass

    # The desk

    @property
    def desk(self) -> "Desk":
        return self.office.desk

    @cached_property
    def seat(self) -> "Seat":
        """For work that calls registries, and so opens several transactions of its own."""
        from workflows.desk import Seat, local_operator

        name = self.operator.name or local_operator(self.desk, self.office.environment)
        return Seat(self.desk, name, guard=self._guard)

    @contextmanager
    def reading(self) -> Iterator["Books"]:
        from workflows.engine.book import Books

        with self.seat.read() as ledger:
            yield Books(self.desk, ledger)

    @contextmanager
    def changing(self) -> Iterator["Books"]:
        """One transaction: the block's work, then whatever follows from it, then the commit."""
        from workflows.engine.approvals import consequences
        from workflows.engine.book import Books

        with self.seat.write() as ledger:
            books = Books(self.desk, ledger)
            yield books
            consequences.draw(books)

    # Values that only the rulebook or the desk can read

    def contract(self, symbol: str, month: Month) -> "Contract":
        rulebook = self.office.rulebook
        return rulebook.contract(symbol if rulebook.future_of(symbol) else symbol.strip().upper(), month)

    def registry(self, name: str) -> str:
        """The id of a registry, given either its id or its everyday name."""
        from workflows.intake.registry_names import registry_names
        from workflows.intake.table.columns import squeezed

        known = self.office.rulebook.registries
        if not (found := registry_names(self.office.rulebook).get(squeezed(name))):
            raise BadInput(f"There is no registry {name!r}.", f"The registries are {', '.join(known)}.")
        return found

    def program(self, registry: str, name: str | None) -> str | None:
        """The value of a --program option for that registry's export, as the rulebook spells it."""
        from workflows.intake.table.columns import squeezed
        from workflows.words import registry_called

        if not name:
            return None
        held = sorted(self.office.rulebook.programs_in(registry))
        if not (found := next((program for program in held if squeezed(program) == squeezed(name)), None)):
            raise BadInput(
                f"{registry_called(registry)} does not hold a program called {name}.",
                Sentence("Give ", Flag("program"), f" one that it holds: {', '.join(held)}."),
            )
        return found

    def broker(self, name: str) -> str:
        """The value of a --broker option, as delivery.toml spells it. It may be empty."""
        brokers = self.desk.settings.brokers
        known = next((broker for broker in brokers if broker.casefold() == name.casefold()), "")
        if name and not brokers:
            raise BadInput("Only a firm's desk has brokers.", Sentence("Leave out ", Flag("broker"), "."))
        if name and not known:
            raise BadInput(
                f"The broker {name} is not {' or '.join(brokers)}.",
                "A new broker is first added to `through` in delivery.toml.",
            )
        return known

    def moment(self, moment: datetime | Literal["now"]) -> datetime:
        return self.desk.now() if moment == "now" else moment

    # Files

    def path_of(self, file: File) -> Path:
        if file.path:
            return file.path
        if id(file) not in self._incoming:
            self._incoming[id(file)] = self._scratch(file)
            self._incoming[id(file)].write_bytes(file.content)
        return self._incoming[id(file)]

    def path_for(self, destination: Destination, *, in_existing_folder: bool = True) -> Path:
        if destination.path is None:
            self._outgoing.append(self._scratch(destination))
            return self._outgoing[-1]
        if in_existing_folder:
            check_has_folder(destination.path)
        return destination.path

    def with_attachments(self, result: BaseModel) -> BaseModel:
        """The result, with the files that were saved for a caller which gave no path."""
        if self._outgoing and isinstance(result, Saved):
            saved = (
                attachment
                for path in self._outgoing
                for attachment in sorted(path.parent.rglob("*"))
                if attachment.is_file()
            )
            result.attachments = [File(name=path.name, content=path.read_bytes()) for path in saved]
        return result

    def _scratch(self, named: Named) -> Path:
        """Only the last part of a name is kept, so that no name leads out of the scratch folder."""
        name = PureWindowsPath(named.name).name.replace("\0", "").strip(". ") or "file"
        if len(name.encode(errors="replace")) > _MOST_NAME_BYTES:
            raise BadInput(f"The file's name, {name[:40]}..., is too long.", "Give the file a shorter name.")
        return Path(self.enter_context(TemporaryDirectory())) / name


def usual_program(registry: str) -> str | None:
    """The program of a registry that has only one, whose exports therefore leave it out."""
    from registries.profiles import profile

    programs = profile(registry).programs
    return next(iter(programs)) if len(programs) == 1 else None
