"""The OpenAPI document. Its schemas are those of the actions' own pydantic models."""

from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from inspect import cleandoc
from typing import Any

from fastapi import APIRouter, Response
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaMode, models_json_schema

from workflows.actions import protocol
from workflows.actions.action import Action, Permission
from workflows.actions.catalogue import every_action
from workflows.actions.failure import Failure

_ABOUT = """\
Each action of the `delivery` command is a POST of its request. A result has status 200 even where the command
would exit 1, as when one tender of several is refused. A file is its `name` and its `content` in base64.

Send an API token, or the board's token, as `Authorization: Bearer TOKEN`. No token can approve.
"""
_FAILURES = {
    400: "The request, or a file in it, cannot be understood.",
    401: "The caller is not signed in.",
    403: "The caller may not do this.",
    409: "A rule refuses it.",
    413: "The request is too large.",
    503: "The database or a registry did not answer.",
}
_KEY = {
    "name": protocol.IDEMPOTENCY_KEY,
    "in": "header",
    "required": True,
    "description": "New for each request. For a day, a retry with the same key does nothing again.",
    "schema": {"type": "string", "minLength": 1, "maxLength": 200},
}

OF_SIGNING: dict[str, Any] = {
    "operation_id": "signing",
    "summary": "Wait for a confirmation to be signed in a browser.",
    "tags": ["signin"],
    "response_class": Response,
}
OF_SIGNING_OUT: dict[str, Any] = {
    "operation_id": "sign_out",
    "summary": "End the session or the token that this request shows.",
    "tags": ["signin"],
    "status_code": 204,
}


def of_action(action: type[Action[Any]]) -> dict[str, Any]:
    """The options of its route. Its schemas are slow to make, so `document` adds them later."""
    summary, _, rest = cleandoc(action.__doc__ or "").partition("\n")
    who = "Only at the server's machine." if action.is_local else f"Permission: {action.permission}."
    return {
        "operation_id": _operation_id(action),
        "summary": summary,
        "description": f"{rest.strip()}\n\n{who}".strip(),
        "tags": [action.action_name.split()[0]],
        "response_class": Response,
    }


@cache
def document(router: Callable[[], APIRouter]) -> dict[str, Any]:
    found = get_openapi(
        title="allowance-delivery",
        version=version("allowance-delivery"),
        description=_ABOUT,
        routes=router().routes,
    )
    results: tuple[type[BaseModel], ...] = (
        Failure,
        protocol.AwaitingSignature,
        *(action.result_type() for action in every_action()),
    )
    models: list[tuple[type[BaseModel], JsonSchemaMode]] = [
        (action, "validation") for action in every_action()
    ]
    models += [(result, "serialization") for result in dict.fromkeys(results)]
    references, schemas = models_json_schema(models, ref_template="#/components/schemas/{model}")

    def content(model: type[BaseModel], mode: JsonSchemaMode = "serialization") -> dict[str, Any]:
        return {"content": {"application/json": {"schema": references[model, mode]}}}

    operations = {
        operation["operationId"]: operation for path in found["paths"].values() for operation in path.values()
    }
    for operation in operations.values():
        operation["responses"].pop("422", None)
        for status, meaning in _FAILURES.items():
            operation["responses"][str(status)] = {"description": meaning, **content(Failure)}
    unsigned = {"description": "It waits to be signed at `url`.", **content(protocol.AwaitingSignature)}
    signed = {"description": "The confirmation's result.", "content": {"application/json": {"schema": {}}}}
    operations["signing"]["responses"] |= {"200": signed, "202": unsigned}
    for action in every_action():
        operation = operations[_operation_id(action)]
        operation["requestBody"] = content(action, "validation")
        operation["responses"]["200"] = {"description": "Its result.", **content(action.result_type())}
        if "digest" in action.model_fields:
            operation["responses"]["202"] = unsigned
        if action.permission is not Permission.READ and not action.is_a_review():
            operation["parameters"] = [_KEY]
    schemes = {"token": {"type": "http", "scheme": "bearer"}}
    return found | {
        "components": {"schemas": schemas["$defs"], "securitySchemes": schemes},
        "security": [{"token": []}, {}],
    }


def _operation_id(action: type[Action[Any]]) -> str:
    return action.action_name.replace(" ", "_").replace("-", "_")
