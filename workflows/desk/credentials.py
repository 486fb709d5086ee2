"""Secrets: from the environment, or from a file that only its owner can read. Never from the database."""

import os
import re
import secrets
import tomllib
from functools import cached_property
from pathlib import Path
from typing import Any

from delivery.errors import BadInput
from workflows.home import read_text

TOKENS = "tokens.toml"


class Credentials:
    def __init__(self, home: Path) -> None:
        self._path = home / TOKENS

    def get(self, *key: str) -> str | None:
        """`get("mts", "CA1-2")` is DELIVERY_TOKEN_MTS_CA1_2, or else "CA1-2" under [mts] in the file."""
        found: Any = os.environ.get(variable(*key))
        if not found:
            found = self._file
            for part in key:
                found = found.get(part) if isinstance(found, dict) else None
        token = found.strip() if isinstance(found, str) else ""
        if not (token.isascii() and token.isprintable()):  # an HTTP library's complaint would quote it
            raise BadInput(f"The token for {' '.join(key)} is not plain ASCII text.", "Copy it afresh.")
        return token or None

    def need(self, *key: str) -> str:
        if token := self.get(*key):
            return token
        other = f": {TOKENS} is another account's" if self._is_anothers() else f", or add it to {TOKENS}"
        raise BadInput(f"There is no token for {' '.join(key)}.", f"Set {variable(*key)}{other}.")

    def check(self) -> None:
        """Refuse a bad file now: an adapter would take its error to mean that one token is missing."""
        _ = self._file

    def make_mock_secret(self) -> None:
        """Give a new sandbox the secret from which its mock account holders' tokens derive."""
        if not self.get("mock"):
            rest = read_text(self._path) if self._path.exists() else ""
            self._path.touch(0o600)
            self._path.write_text(f'mock = "{secrets.token_hex(16)}"\n{rest}', encoding="utf-8")
            del self._file

    def _is_anothers(self) -> bool:
        return self._path.exists() and not os.access(self._path, os.R_OK)

    @cached_property
    def _file(self) -> dict[str, Any]:
        if not self._path.exists() or self._is_anothers():
            return {}
        if os.name == "posix" and self._path.stat().st_mode & 0o077:
            raise BadInput(
                f"{self._path} can be read by other users.", f"Make it private: chmod 600 {self._path}"
            )
        try:
            return tomllib.loads(read_text(self._path))
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"\(at .*\)", str(error))  # the rest of the message could quote a secret
            raise BadInput(
                f"{self._path} is not valid TOML {place[0] if place else ''}.", "Mend it."
            ) from None


def variable(*key: str) -> str:
    return "DELIVERY_TOKEN_" + re.sub(r"[^A-Z0-9]", "_", "_".join(key).upper())
