"""One page of a long list."""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar
from urllib.parse import urlencode

from fastapi import Request

Row = TypeVar("Row")
Shown = TypeVar("Shown")

PAGE_SIZE = 50


class Page(NamedTuple, Generic[Row]):
    rows: Sequence[Row]
    total: int
    number: int
    pages: int
    previous: str  # the address of that page, or empty
    next: str

    def showing(self, rows: Sequence[Shown]) -> "Page[Shown]":
        """The same page with other rows, for a list that is paged in brief and then shown in full."""
        return Page(rows, *self[1:])


def paged(
    request: Request, rows: Sequence[Row], name: str = "page", size: int = PAGE_SIZE, at: str = ""
) -> Page[Row]:
    """A page number that is out of range gives the nearest page, since lists shrink while they are open."""
    asked = request.query_params.get(name, "")[:9]
    pages = max(1, -(-len(rows) // size))
    number = min(max(int(asked) if asked.isdecimal() else 1, 1), pages)

    def link(to: int) -> str:
        query = {key: value for key, value in request.query_params.items() if value} | {name: str(to)}
        return f"{request.url.path}?{urlencode(query)}{f'#{at}' if at else ''}" if 1 <= to <= pages else ""

    shown = rows[(number - 1) * size : number * size]
    return Page(shown, len(rows), number, pages, link(number - 1), link(number + 1))
