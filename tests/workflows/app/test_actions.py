"""The application as a front end other than the command line would use it."""

import shlex
from contextlib import closing
from unittest import mock

import pytest
from pydantic import ValidationError

from delivery.errors import BadInput, Refused, Unavailable
from tests.workflows.scenes import NOTICE_DAY, give_rggi, open_expiry, pay, rows
from workflows.actions import approvals, corrections, imports, payments, tenders, views
from workflows.actions.action import CATALOGUE, Permission, as_json
from workflows.actions.files import Destination, File
from workflows.app import Changed, Office, Operator, execute
from workflows.cli import output
from workflows.cli.presenting import PRESENTATIONS
from workflows.engine.approvals import checker
from workflows.store import database


@pytest.fixture
def do(desk):
    """Executes a request at the desk's present time."""

    def do(request, operator="maker", permissions=frozenset(Permission)):
        with closing(Office(desk.home, desk.environment("nobody"))) as office:
            return execute(office, request, Operator(operator, permissions))

    return do


@pytest.fixture
def tendered(desk):
    open_expiry(desk, {"ALDER": -2, "CEDAR": -1, "BIRCH": 3})
    give_rggi(desk, ALDER=2, CEDAR=1)
    desk.at(NOTICE_DAY)("tender propose ALDER")
    return desk


def test_the_operator_belongs_to_the_request(tendered, do):
    shown = do(tenders.ReviewTenders(ids=["T1"]), "checker")
    do(tenders.ConfirmTenders(ids=["T1"], digest=shown.digest), "checker")
    events = do(tenders.ShowTender(id="T1")).events
    assert [(event.action, event.actor) for event in events[:2]] == [
        ("create", "maker"),
        ("confirm", "checker"),
    ]


def test_an_operator_without_the_permission_changes_nothing(tendered, do):
    reader = frozenset({Permission.READ})
    with pytest.raises(Refused, match="may not use `tender withdraw`"):
        do(tenders.WithdrawTender(id="T1"), "viewer", reader)
    assert do(tenders.ShowTender(id="T1"), "viewer", reader).state == "submitted"


def test_one_permission_does_not_let_other_kinds_of_file_in(desk, do):
    accounts = File(name="a.csv", content=b"party,registry,account\nHOUSE,coats,H1\n")
    with pytest.raises(Refused, match="may not use `import accounts`"):
        do(imports.ImportFiles(files=[accounts]), "feed", frozenset({Permission.RECEIVE}))


def test_a_tender_that_came_after_the_review_is_not_confirmed_unseen(tendered, do):
    shown = do(tenders.ReviewTenders(everything=True), "checker")
    tendered("tender propose CEDAR")
    with pytest.raises(Changed):
        do(tenders.ConfirmTenders(everything=True, digest=shown.digest), "checker")
    assert {tender["state"] for tender in tendered("tender list")["tenders"]} == {"submitted"}


def test_a_correction_whose_effects_have_changed_is_refused_and_shown_again(tendered):
    tendered("correct price RJ6 2026-01 --price 21.00 --reason 'a slip'")
    questions = []

    def birch_pays_while_the_checker_thinks(question):
        questions.append(question)
        if len(questions) == 1:
            pay(tendered, "BIRCH", "60000.00")
            output.begin(as_json=False)

    with mock.patch.object(output, "ask", birch_pays_while_the_checker_thinks):
        said = tendered.says("approval confirm A1", by="checker")
    assert questions == ["Approve A1?"] * 2
    assert "This has changed since it was shown" in said and "A1 is approved" in said


def test_nobody_can_write_between_the_digests_check_and_the_confirmation(tendered, monkeypatch):
    tendered("correct price RJ6 2026-01 --price 21.00 --reason 'a slip'")
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.2)
    confirm, tried = checker.confirm, []

    def try_to_write_first(seat, labels):
        with tendered.opened() as other, pytest.raises(Unavailable), other.write():
            pass
        tried.append(labels)
        return confirm(seat, labels)

    monkeypatch.setattr(checker, "confirm", try_to_write_first)
    assert tendered("approval confirm A1 --yes", by="checker")["state"] == "approved"
    assert tried == [["A1"]]


def test_an_empty_month_is_no_filter(tendered):
    assert tendered("status --month ''") == tendered("status")


def test_a_confirmation_without_a_digest_is_refused(tendered, do):
    do(corrections.CorrectPrice(symbol="RJ6", month="2026-01", price="21.00", reason="a slip"))
    with pytest.raises(Changed):
        do(approvals.ConfirmRequests(ids=["A1"]), "checker")
    assert do(approvals.ListRequests()).approvals[0].state == "requested"


def test_approval_list_tells_of_a_tender_and_confirm_all_leaves_it_alone(tendered):
    (waiting,) = tendered("approval list")["tenders"]
    assert (waiting["id"], waiting["value"]) == ("T1", "40000.00")
    assert "Nothing waits" not in tendered.says("approval list")
    tendered("approval confirm --all --yes", by="checker")
    assert tendered("tender show T1")["state"] == "submitted"
    tendered(f"{waiting['next']['command'].removeprefix('delivery ')} --yes", by="checker")
    assert tendered("approval list")["tenders"] == []


def test_approval_list_tells_of_a_proposed_fallback(desk):
    desk("mock outage CITSS --on")
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2}, "CAL", "mts", "14.50", "2012-12", at="2012-12-26 19:00")
    (waiting,) = desk("approval list")["fallbacks"]
    assert (waiting["value"], waiting["next"]["action"]) == ("29000.00", "fallback confirm")


def test_files_go_in_and_out_as_a_name_and_bytes(tendered, do):
    content = rows(
        "reference,party,symbol,month,direction,amount", ("W1", "BIRCH", "RJ6", "2026-01", "in", 25)
    )
    request = imports.ImportPayments(file=File(name="../../wires.csv", content=content.encode()))
    imported = do(imports.ImportPayments.model_validate_json(request.model_dump_json()))
    assert (imported.file, imported.stored) == ("wires.csv", 1)

    before = set(tendered.home.rglob("*"))
    (saved,) = do(payments.ListExpected(output=Destination(name="due.csv"))).attachments
    assert saved.name == "due.csv" and b"59975.00" in saved.content
    assert set(tendered.home.rglob("*")) == before


def test_a_request_in_json_cannot_name_a_file_on_the_desks_machine(desk, do):
    path = desk.save("party,registry,account\nHOUSE,coats,H1")
    with pytest.raises(ValidationError):
        imports.ImportAccounts.model_validate({"file": {"name": "a.csv", "_path": str(path)}})
    with pytest.raises(BadInput, match="is empty"):
        do(imports.ImportAccounts.model_validate({"file": {"name": str(path)}}))


def test_a_result_survives_json(tendered, do):
    status = do(views.ShowStatus())
    assert status.needs and as_json(views.Status.model_validate(as_json(status))) == as_json(status)


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_action_has_a_schema_and_is_a_command_or_a_review(name):
    action = CATALOGUE[name]
    assert set(action.model_json_schema().get("properties", ())) == set(action.model_fields)
    assert (action in PRESENTATIONS) != name.endswith(" review")


@pytest.mark.parametrize("reference", ["-W77", "FED 1 (a)", "it's; $(true)", "--void", "--json"])
def test_a_step_can_be_pasted_into_a_shell_whatever_its_values(tendered, reference):
    pay(tendered, "BIRCH", "25.00", reference=reference)
    step = corrections.CorrectPayment.step(reference=reference, void=True, reason="-1 wire")
    program, *words = shlex.split(step.command)
    said = tendered.says(shlex.join(words))
    assert program == "delivery" and f"from BIRCH ({reference})" in said and "Reason: -1 wire." in said


def test_a_step_with_a_field_that_its_action_lacks_is_a_bug():
    with pytest.raises(TypeError, match="tender withdraw has no party"):
        tenders.WithdrawTender.step(id="T1", party="ALDER")


def test_a_registrys_everyday_name_works_in_every_argument(office):
    desk = office.open().tender().desk
    assert desk("transfer sheet --registry CITSS")["sheets"]
    desk("import transactions 'CARB CITSS' --as-of now", office.file())
    holdings = rows("account,program,vintage,quantity", ("S", "CCA", 2025, 9000))
    desk("import holdings citss --as-of now", holdings)
    assert desk("reconcile CITSS", holdings)["registries"][0]["registry"] == "mts"


def test_help_has_the_daily_commands_first(terminal):
    said = terminal.says("--help")
    assert (
        said.index("Every day:")
        < said.index("  status")
        < said.index("Before expiry:")
        < said.index("  init")
    )
