"""Reads the source to find the triggers that are passed to `Ledger.move`, for each kind of row."""

import ast
from collections import defaultdict
from functools import cache

from tests.workflows.terminal import ROOT

# The kind of row is told from the name by which the caller knows it.
LIFECYCLES_BY_NAME = {
    "expiry": ["expiry"],
    **dict.fromkeys(["obligation", "row", "own"], ("seller", "buyer")),
    "tender": ["tender"],
    **dict.fromkeys(["transfer", "sheet", "old"], ("transfer",)),
    **dict.fromkeys(["movement", "netted", "dismissed"], ("movement",)),
    **dict.fromkeys(["approval", "waiting"], ("approval",)),
    "entry": ["bank entry"],
    **dict.fromkeys(["payment", "adjustment"], ("payment",)),
    "wire": ["instruction"],
}


@cache
def triggers_passed():
    """The triggers, by the name of the lifecycle that they are passed for."""
    paths = [path for folder in ("engine", "imports") for path in (ROOT / "workflows" / folder).rglob("*.py")]
    calls = [call for path in paths for call in _calls_in(ast.parse(path.read_text("utf-8")))]
    triggers = defaultdict(set)
    for call, scopes in calls:
        if not ast.unparse(call.func).endswith("ledger.move"):
            continue
        row, trigger = call.args[:2]
        name = ast.unparse(row).rpartition(".")[2]
        assert name in LIFECYCLES_BY_NAME, f"Say what kind of row `{name}` is, in {ast.unparse(call)}"
        for lifecycle in LIFECYCLES_BY_NAME[name]:
            triggers[lifecycle].update(_values(trigger, scopes, calls))
    return triggers


def _calls_in(module):
    """Every call, with the function and the module that it is in."""
    for function in ast.walk(module):
        if isinstance(function, ast.FunctionDef):
            yield from (
                (node, (function, module)) for node in ast.walk(function) if isinstance(node, ast.Call)
            )


def _values(expression, scopes, calls):
    """The strings that an expression can be."""
    match expression:
        case ast.Constant(value):
            yield value
        case ast.IfExp(_, if_true, if_false):
            yield from _values(if_true, scopes, calls)
            yield from _values(if_false, scopes, calls)
        case ast.Subscript(table):
            yield from _values(table, scopes, calls)
        case ast.Dict(_, values):
            for value in values:
                yield from _values(value, scopes, calls)
        case ast.Name(name):
            for source, its_scopes in _sources(name, scopes, calls):
                yield from _values(source, its_scopes, calls)
        case _:
            raise AssertionError(f"Cannot tell which triggers `{ast.unparse(expression)}` can be")


def _sources(name, scopes, calls):
    """The expressions that give a name its value: assignments, or else a parameter's arguments."""
    function, module = scopes
    for node in *ast.walk(function), *module.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            yield node.value, scopes
    parameters = [parameter.arg for parameter in function.args.args]
    if name not in parameters:
        return
    defaults = dict(zip(reversed(parameters), reversed(function.args.defaults), strict=False))
    for call, callers_scopes in calls:
        if ast.unparse(call.func).rpartition(".")[2] == function.name:
            given = dict(zip(parameters, call.args, strict=False))
            given |= {keyword.arg: keyword.value for keyword in call.keywords}
            yield (defaults | given)[name], callers_scopes
