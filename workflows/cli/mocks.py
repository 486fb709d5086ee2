"""`delivery mock`: setting the scene in a sandbox's registries, and playing their other users."""

import json
from collections.abc import Iterator, Sequence

from workflows.actions import mocks
from workflows.actions.action import Rows
from workflows.cli import output
from workflows.cli.presenting import describes
from workflows.words import count


@describes(mocks.LoadMock, "mock load coats holdings.csv")
def _loaded(request: mocks.LoadMock, loaded: mocks.Loaded) -> list[str]:
    return [f"Loaded {count(loaded.blocks, 'block')} into {request.registry}.", *loaded.notes]


@describes(mocks.ListMockHoldings, "mock holdings coats")
def _holdings(_: mocks.ListMockHoldings, holdings: Rows[mocks.Holding]) -> Sequence[str]:
    rows = [(holding.account, holding.quantity, holding.units) for holding in holdings.root]
    return output.table(("ACCOUNT", "QUANTITY", "UNITS"), rows) if rows else ["No holdings."]


@describes(mocks.ListMockTransfers, "mock transfers mts")
def _transfers(_: mocks.ListMockTransfers, transfers: Rows[mocks.MockTransfer]) -> Sequence[str]:
    rows = [
        (transfer.id, transfer.sender, transfer.receiver, transfer.quantity, transfer.status)
        for transfer in transfers.root
    ]
    return output.table(("ID", "FROM", "TO", "QUANTITY", "STATUS"), rows) if rows else ["No transfers."]


@describes(mocks.SetOutage, "mock outage mts --on")
def _outage(_: mocks.SetOutage, result: mocks.Outage) -> Iterator[str]:
    yield f"{result.registry} {'cannot' if result.outage else 'can'} transfer."


@describes(mocks.SetFaults, "mock faults camd --errors 0.2 --lost-replies 0.2 --seed 7", "mock faults camd")
def _faults(_: mocks.SetFaults, faults: mocks.Faults) -> Iterator[str]:
    shares = faults.model_dump(exclude={"registry", "seed"})
    active = ", ".join(f"{name} {share:g}" for name, share in shares.items() if share)
    yield f"Faults in {faults.registry}: {active or 'none'}."


@describes(mocks.ConfigureMock, "mock set camd recording_seconds=600", "mock set mts")
def _settings(_: mocks.ConfigureMock, settings: mocks.MockSettings) -> Sequence[str]:
    return output.fields((key, json.dumps(value)) for key, value in settings.model_dump().items())


@describes(mocks.SendInMock, "mock send coats blocks.csv --sender R-ALDER --receiver R-HOUSE")
def _sent(request: mocks.SendInMock, sent: mocks.MockSent) -> Iterator[str]:
    yield f"{request.registry} says {sent.id} is {sent.status}. {sent.reason}".strip()


@describes(mocks.AcceptInMock, "mock accept gis G-BIRCH")
def _accepted(request: mocks.AcceptInMock, result: mocks.MockAccepted) -> Iterator[str]:
    yield f"{request.account} accepted {count(len(result.accepted), 'transfer')}."


@describes(mocks.RejectInMock, "mock reject gis GIS-3 --reason 'not expected'")
def _rejected(_: mocks.RejectInMock, answer: mocks.MockAnswer) -> Iterator[str]:
    yield f"{answer.id} is {answer.status}."


@describes(mocks.ShowMockToken, "mock token coats R-HOUSE")
def _token(_: mocks.ShowMockToken, result: mocks.Token) -> Iterator[str]:
    yield output.Printable(result.token)
