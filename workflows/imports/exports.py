"""What holds for any export from a registry."""

from datetime import datetime

from delivery.errors import BadInput, Refused
from workflows.actions.advice import advise
from workflows.actions.mocks import LoadMock
from workflows.desk import Desk
from workflows.flags import Flag, Sentence
from workflows.store.ledger import Ledger
from workflows.words import registry_called, when


def check_export(desk: Desk, ledger: Ledger, registry: str, as_of: datetime | None) -> None:
    if not desk.registries.is_manual(registry):
        advice = advise("In a sandbox, give a mock its holdings with:", LoadMock.step(registry=registry))
        raise Refused(
            f"{registry_called(registry)} needs no export: this desk is connected to it, "
            "and asks it directly.",
            advice,
        )
    if as_of and as_of > ledger.now:
        raise BadInput(
            f"The time of the export, {when(as_of)}, is in the future.",
            Sentence("Give ", Flag("as_of"), " the time at which the export was made."),
        )
