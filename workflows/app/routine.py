"""What `serve` does by itself, in parts that its scheduler can run side by side, and what its board shows."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from workflows.app import alarms, gate, inbox
from workflows.app.office import Office
from workflows.desk import Seat, local_operator
from workflows.desk.credentials import TOKENS, variable
from workflows.engine.run import Lane, start
from workflows.home import RULEBOOK, SETTINGS
from workflows.people.authority import SERVER
from workflows.reports.story import changes_since

__all__ = ["BOARD_TOKEN_PLACES", "Lane", "Routine"]

BOARD_TOKEN_PLACES = f"{variable('board')}, or `board` in {TOKENS}"


class Routine:
    """The work that a server does at intervals.

    The desk's files are read as soon as a routine is made, so that a fault in a file shows at once.
    """

    def __init__(self, office: Office) -> None:
        self.office, desk = office, office.desk
        self._seat = Seat(desk, local_operator(desk, office.environment))
        self._alarms_checked: object = None
        self.settings, self.rulebook = desk.settings, desk.rulebook
        self.board_token = desk.registries.credentials.get("board")
        self.files_read = [desk.home / name for name in (SETTINGS, RULEBOOK, TOKENS)]
        if desk.settings.alarms.webhook:
            alarms.check_webhook(desk.settings.alarms.webhook)

    @property
    def address(self) -> str:
        """Where operators sign in. Empty while sign-in is off."""
        return gate.address_of(self.office)

    def start(self) -> list[str]:
        """Open what is due, and name the registries that have work."""
        if self.address:  # the server's system account may be linked to a person
            self._seat = Seat(self.office.desk, SERVER)
        return start(self._seat)

    def lane(self, registry: str, backs_off: bool, stopping: Callable[[], bool]) -> Lane:
        return Lane(self._seat, registry, scheduled=backs_off, stopping=stopping)

    def receive(self, paths: Sequence[Path]) -> Iterator[str]:
        return inbox.receive(self.office, paths)

    def latest_event(self) -> int:
        with self._seat.read() as ledger:
            return ledger.seq

    def news_since(self, event: int) -> tuple[list[str], int]:
        """The changes after that event and any new alarms; and the number of the latest event."""
        with self._seat.read() as ledger:
            news, latest, moment = changes_since(self._seat.desk, ledger, event), ledger.seq, ledger.moment
        if moment != self._alarms_checked:
            news += [f"Alarm: {text}" for text in alarms.log_alarms(self._seat)]
            self._alarms_checked = moment
        return news, latest

    def post_alarms(self, stopping: Callable[[], bool]) -> str:
        """Returns what went wrong, if anything did."""
        return alarms.post_alarms(self._seat, stopping)

    def retire(self) -> None:
        """Close only the idle connections: a lane may be using the desk still."""
        self._seat.desk.store.close()
