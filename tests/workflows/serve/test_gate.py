"""Who may do what. A new action or route fails here until someone has decided who may use it."""

import re

import pytest

from tests.workflows.serve.support import served, words
from workflows.actions.catalogue import every_action
from workflows.serve import api, metrics, web

BOARD_TOKEN = "the-board's-token"
ROLES = {"viewer", "maker", "checker", "administrator"}
TOKENS = {"read token", "receive token", "make token"}  # each of someone who has every role

WHO_MAY = [
    (
        {*ROLES, *TOKENS, "board"},
        """approval list, audit verify, calendar, check, contracts, fallback quote, forecast, log,
        mock holdings, mock transfers, movement list, note list, paperwork, payment account,
        payment expected, payment list, payment read, people list, positions, readiness, report, status,
        tender list, tender show, transfer list, transfer sheet, transfer show, whoami""",
    ),
    (ROLES, "token create, token list, token revoke"),
    ({"maker", "checker", "receive token", "make token"}, "run"),
    (
        {"maker", "receive token", "make token"},
        """import files, import holdings, import offsets, import positions, import prices, import statement,
        import transactions""",
    ),
    (
        {"maker", "make token"},
        """correct closed-out, correct party, correct payment, correct positions, correct price,
        correct transfer, correct vintage, decision cash, decision extend, decision roll, import accounts,
        import instructions, import kept, import owners, import parties, import payments, inbox dismiss,
        movement accept, movement dismiss, movement keep, movement return, note add, payment adjust,
        payment cancel, payment dismiss, payment export, payment instruct, payment layout, payment match,
        payment forget-layout,
        reconcile, tender propose, tender submit, tender withdraw, transfer claim, transfer keyed,
        transfer record, transfer release, transfer resolve, transfer retry""",
    ),
    ({"maker", "checker"}, "approval decline"),
    (
        {"checker"},
        """approval confirm, approval review, fallback confirm, fallback decline, fallback review,
        tender confirm, tender reject, tender review""",
    ),
    (
        {"administrator"},
        """mock accept, mock faults, mock load, mock outage, mock reject, mock send, mock set, mock token,
        people change, people confirm, people decline, people disable, people enable, people invite,
        people uninvite,
        people passkey, people review, signin acknowledge, signin off""",
    ),
    (set(), "backup, init, restore, signin on, signin recover"),
]
ALLOWED = {name.strip(): callers for callers, names in WHO_MAY for name in names.split(",")}
# In a browser, the page of its confirmation is each review.
WITH_NO_PAGE = {"approval review", "fallback review", "people review", "tender review"}
OPEN_ROUTES = {
    "GET /sign-in",
    "POST /sign-in",
    "POST /sign-in/challenge",
    "GET /enrol/{secret}",
    "POST /enrol/{secret}",
    "POST /enrol/{secret}/challenge",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory, new_desk):
    with served(new_desk(tmp_path_factory.mktemp("gate"), "init --sandbox", None), BOARD_TOKEN) as server:
        ann, bob = server.turn_sign_in_on()
        server.people = {role: server.add(f"a {role}", [role], ann, bob) for role in sorted(ROLES)}
        server.tokens = {
            name: ann.does("token create", name=name, scope=name.split()[0])["token"] for name in TOKENS
        }
        yield server


def bearing(server, secret):
    return server.http(headers={"Authorization": f"Bearer {secret}"})


def let_through(client, prefix, actions, refused_with, **body):
    """The actions for which the gate passes this caller. The body is one that none of them can act on."""
    statuses = {it.action_name: client.post(f"{prefix}/{it.path()}", **body).status_code for it in actions}
    assert set(statuses.values()) <= {200, 303, 400, 409, refused_with}
    return {name for name, status in statuses.items() if status != refused_with}


def test_the_table_has_every_action():
    assert sorted(ALLOWED) == [action.action_name for action in every_action()]


@pytest.mark.parametrize("caller", [*sorted(ROLES | TOKENS), "board", "stranger"])
def test_the_api_lets_each_caller_use_only_what_the_table_says(server, caller):
    secrets = {role: person.secret for role, person in server.people.items()} | server.tokens
    client = bearing(server, (secrets | {"board": BOARD_TOKEN, "stranger": "guess"})[caller])
    passed = let_through(client, "/api", every_action(), 401 if caller == "stranger" else 403, json=[])
    assert passed == {name for name, callers in ALLOWED.items() if caller in callers}


@pytest.mark.parametrize("caller", [*sorted(ROLES), "board", "stranger"])
def test_the_pages_let_each_caller_use_only_what_the_table_says(server, caller):
    others = {"board": server.http(auth=("anyone", BOARD_TOKEN)), "stranger": server.http()}
    browser = ({role: person.browser for role, person in server.people.items()} | others)[caller]
    actions = [action for action in every_action() if action.action_name not in WITH_NO_PAGE]
    passed = let_through(browser, "/do", actions, 401 if caller == "stranger" else 403)  # a form with no key
    assert passed == {name for name, callers in ALLOWED.items() if caller in callers} - WITH_NO_PAGE
    assert all(browser.post(f"/do/{name.replace(' ', '/')}").is_client_error for name in WITH_NO_PAGE)


def test_an_api_token_opens_no_page_and_so_cannot_sign_a_terminal_in(server):
    for secret in server.tokens["read token"], server.people["checker"].secret:
        browser = server.http(cookies={"delivery": secret})
        assert browser.get("/").status_code == 303
        assert browser.post("/terminal").status_code == 401


def test_every_route_but_those_for_signing_in_refuses_a_caller_with_no_session(server):
    routes = [route for router in (metrics.router, api.router(), *web.ROUTERS) for route in router.routes]
    stranger, answered = server.http(), set()
    for route in routes:
        for method in route.methods:
            reply = stranger.request(method, re.sub(r"{[^}]*}", "status", route.path))
            if reply.status_code != 401 and not reply.headers.get("Location", "").startswith("/sign-in?"):
                answered.add(f"{method} {route.path}")
    assert answered == OPEN_ROUTES
    for path in "/docs", "/redoc", "/openapi.json":
        assert stranger.get(path).status_code == 404


def test_a_viewer_is_refused_by_every_other_form_that_changes_the_desk(server):
    harmless = "/sign-", "/enrol/", "/terminal", "/do/", "/sign/", "/sandbox/operator"
    forms = [route.path for router in web.ROUTERS for route in router.routes if "POST" in route.methods]
    before = server.desk("audit verify")["head"]
    for path in (path for path in forms if not path.startswith(harmless)):
        reply = server.people["viewer"].browser.post(path.replace("{label}", "X1"), data={"key": "k"})
        assert reply.is_client_error, f"{path}: {words(reply)}"
    assert server.desk("audit verify")["head"] == before


def test_the_boards_token_reads_the_metrics_and_is_given_no_pack(server):
    board = bearing(server, BOARD_TOKEN)
    assert "delivery_desk_readable 1.0" in board.get("/metrics").text
    assert board.post("/api/report", json={"output": {"name": "pack.zip"}}).status_code == 403
