"""The hash that ties each event to all those before it. Stored data depends on it: never change it."""

from collections.abc import Mapping
from datetime import UTC
from hashlib import sha256
from typing import Any

from workflows.store.columns import encode

_FIELDS = ("seq", "actor", "subject", "obligation_id", "action", "state", "text", "evidence")


def link(previous: str, event: Mapping[Any, Any]) -> str:
    at = event["at"].astimezone(UTC).isoformat()
    return sha256(encode([previous, at, *[event[field] for field in _FIELDS]]).encode()).hexdigest()
