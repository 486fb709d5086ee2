"""A read-only client for EPA's public allowance holdings. It has never met the live service.

EPA reads from a warehouse that lags its ledger: good for next-day reconciliation, never proof of a
transfer made today.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Annotated

from pydantic import BeforeValidator, TypeAdapter, ValidationError

from delivery.blocks import Block, Kind
from delivery.errors import BadInput
from registries.adapter import OutcomeUnknown
from registries.connection import Connection
from registries.wire import Garbled

URL = "https://api.epa.gov/easey/account-mgmt/allowance-holdings"

_TITLE = "EPA's holdings API"
_PER_PAGE = 500  # the most that EPA allows
_ACCOUNTS_A_QUERY = 100  # a key has 1,000 requests an hour, and a URL has a limit too


@dataclass(frozen=True, slots=True)
class _Row:
    accountNumber: str
    programCodeInfo: str
    vintageYear: int
    totalBlock: int
    startBlock: int
    endBlock: int


def _unwrapped(body: object) -> object:
    """The body was a bare array, and is now an object around one."""
    return body.get("items") if isinstance(body, dict) else body


_PAGE: TypeAdapter[list[_Row]] = TypeAdapter(Annotated[list[_Row], BeforeValidator(_unwrapped)])


def is_account_number(text: str) -> bool:
    """EPA refuses a whole query for one that is not."""
    return len(text) == 12 and text.isascii() and text.isalnum()


class EpaHoldings:
    def __init__(self, api_key: str, url: str = URL, *, timeout: float = 30) -> None:
        if not api_key or not all("!" <= character <= "~" for character in api_key):
            raise BadInput("The EPA API key is empty or has stray characters.", "Copy it again, on one line.")
        self._key = api_key
        self._connection = Connection(_TITLE, url, timeout=timeout, headers={"X-Api-Key": api_key})

    def holdings(self, accounts: Sequence[str]) -> Mapping[str, Sequence[Block]]:
        """Each account's blocks. EPA answers alike for an empty account and an unknown one: no blocks."""
        held: dict[str, list[Block]] = {account: [] for account in accounts}
        names = list(held)
        for name in names:
            if not is_account_number(name):
                raise BadInput(
                    f"{name!r} is not an EPA account number.",
                    "Write it like 000003FACLTY, and import the accounts again.",
                )
        for start in range(0, len(names), _ACCOUNTS_A_QUERY):
            for row in self._rows(names[start : start + _ACCOUNTS_A_QUERY]):
                kind = Kind(row.programCodeInfo, row.vintageYear)
                held[row.accountNumber].append(Block(kind, row.totalBlock, row.startBlock))
        return held

    def _rows(self, accounts: Sequence[str]) -> Iterator[_Row]:
        seen: set[_Row] = set()
        for page in count(1):
            query = {"accountNumber": "|".join(accounts), "page": str(page), "perPage": str(_PER_PAGE)}
            rows = self._connection.get("", lambda body: _parse(body, accounts), [self._key], **query)
            for row in rows:
                if row in seen:  # so another row may have slipped between two pages
                    raise OutcomeUnknown(f"{_TITLE} repeated a block: its data changed while being read.")
                seen.add(row)
                yield row
            if len(rows) < _PER_PAGE:  # its `next` link can point past the end, so only this tells
                return

    def close(self) -> None:
        self._connection.close()


def _parse(body: bytes, accounts: Sequence[str]) -> list[_Row]:
    try:
        rows = _PAGE.validate_json(body)
    except ValidationError as error:
        raise Garbled.of(error) from None
    for row in rows:
        if row.accountNumber not in accounts:
            raise Garbled(f"account {row.accountNumber} was not asked for")
        if not 0 < row.totalBlock == row.endBlock - row.startBlock + 1:
            raise Garbled(f"serials {row.startBlock} to {row.endBlock} are not {row.totalBlock} allowances")
    return rows
