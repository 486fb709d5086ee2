"""Setting the scene in a sandbox's registries, and playing their other users."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime

from delivery.blocks import total
from delivery.errors import BadInput, Problem, Refused
from registries import Instruction
from registries.mock import Mocks, token
from workflows.actions import mocks as actions
from workflows.actions.action import Rows
from workflows.actions.advice import advise
from workflows.app.office import Office
from workflows.app.work import Work, perform, usual_program
from workflows.desk import settings_of
from workflows.desk.credentials import Credentials
from workflows.flags import Flag, Sentence
from workflows.intake.block_files import read_blocks
from workflows.words import block_json


@perform.register
def _load(request: actions.LoadMock, work: Work) -> actions.Loaded:
    registry = work.registry(request.registry)
    admin = work.desk.registries.admin(registry)
    program = request.program or usual_program(registry)
    parsed = read_blocks(work.path_of(request.file), work.desk.rulebook, program, request.account)
    if row := next((row for row in parsed.rows if not row.account), None):
        problem = Problem(parsed.name, row.row, "account", "no account is given")
        raise BadInput(
            "Nothing was loaded.", Sentence("Add the column, or give ", Flag("account"), "."), [problem]
        )
    work.claim_now()
    loaded = admin.load((row.account or "", row.block) for row in parsed.rows)
    return actions.Loaded(blocks=loaded, notes=parsed.notes)


@perform.register
def _holdings(request: actions.ListMockHoldings, work: Work) -> Rows[actions.Holding]:
    held = work.desk.registries.admin(work.registry(request.registry)).holdings()
    found = [
        {"account": holder, **block_json(block)}
        for holder, block in held
        if request.account in (None, holder)
    ]
    return Rows[actions.Holding].model_validate(found)


@perform.register
def _transfers(request: actions.ListMockTransfers, work: Work) -> Rows[actions.MockTransfer]:
    records = work.desk.registries.admin(work.registry(request.registry)).transfers()
    keys = "id", "sender", "receiver", "status", "reference", "reason"
    found = [
        {key: getattr(record, key) for key in keys} | {"quantity": total(record.blocks)} for record in records
    ]
    return Rows[actions.MockTransfer].model_validate(found)


@perform.register
def _outage(request: actions.SetOutage, work: Work) -> actions.Outage:
    registry = work.registry(request.registry)
    work.desk.registries.admin(registry).outage(request.on)
    return actions.Outage(registry=registry, outage=request.on)


@perform.register
def _faults(request: actions.SetFaults, work: Work) -> actions.Faults:
    registry = work.registry(request.registry)
    work.desk.registries.admin(registry).faults(**request.model_dump(exclude={"registry"}))
    return actions.Faults(registry=registry, **request.model_dump(exclude={"registry", "late_seconds"}))


@perform.register
def _configure(request: actions.ConfigureMock, work: Work) -> actions.MockSettings:
    registry = work.registry(request.registry)
    if odd := next((change for change in request.changes if "=" not in change), None):
        raise BadInput(f"{odd!r} is not KEY=VALUE.", advise("See the keys:", request.step(registry=registry)))
    changes = dict(change.split("=", 1) for change in request.changes)
    return actions.MockSettings(**work.desk.registries.admin(registry).configure(**changes))


@perform.register
def _send(request: actions.SendInMock, work: Work) -> actions.MockSent:
    desk, registry = work.desk, work.registry(request.registry)
    adapter = desk.registries.mock_adapter(registry)
    rows = read_blocks(work.path_of(request.file), desk.rulebook, usual_program(registry)).rows
    route = request.sender, request.receiver, tuple(row.block for row in rows)
    work.claim_now()
    (record,) = adapter.send([Instruction("", *route, request.price, desk.now().date(), "OTC")])
    if record.awaits == "sender":
        (record,) = adapter.advance([record])
    return actions.MockSent(id=record.id, status=record.status, reason=record.reason)


@perform.register
def _accept(request: actions.AcceptInMock, work: Work) -> actions.MockAccepted:
    adapter, account = work.desk.registries.mock_adapter(work.registry(request.registry)), request.account
    offered = [
        record
        for record in adapter.history(account, None)
        if (record.awaits, record.receiver) == ("receiver", account)
    ]
    advanced = adapter.advance(offered) if offered else ()
    return actions.MockAccepted(accepted=[record.id for record in advanced if record.awaits != "receiver"])


@perform.register
def _reject(request: actions.RejectInMock, work: Work) -> actions.MockAnswer:
    record = work.desk.registries.admin(work.registry(request.registry)).reject(request.id, request.reason)
    return actions.MockAnswer(id=record.id, status=record.status)


@perform.register
def _token(request: actions.ShowMockToken, work: Work) -> actions.Token:
    secret = Credentials(work.office.home).need("mock")
    return actions.Token(token=token(secret, work.registry(request.registry), request.account))


@contextmanager
def mocks_in(office: Office) -> Iterator[Mocks]:
    """This folder's mock registries, to be served."""
    if office.has_desk and not settings_of(office.home).sandbox:
        raise Refused("A live desk has no mock registries.", "Serve them from another folder.")
    credentials = Credentials(office.home)
    credentials.make_mock_secret()
    with closing(Mocks(office.home / "mocks", credentials.need("mock"), lambda: datetime.now(UTC))) as mocks:
        yield mocks
