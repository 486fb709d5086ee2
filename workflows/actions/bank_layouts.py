"""Teaching the desk how one bank lays out its download, and forgetting that again."""

from typing import Annotated

from pydantic import AfterValidator

from workflows.actions.action import Action, Argument, Misread, Option, Part, Result
from workflows.actions.files import File
from workflows.actions.values import Money, Name

MOST_CHARACTERS = 60


def _layout_name(name: str) -> str:
    if not name:
        raise Misread("is empty", "Give the bank's name.")
    if len(name) > MOST_CHARACTERS:
        raise Misread(f"has more than {MOST_CHARACTERS} characters", "Give the bank's name.")
    return name


class BookedTotal(Part):
    currency: str
    money_in: Money
    money_out: Money


class LayoutSaved(Result):
    name: str
    settings: list[str]  # as KEY=VALUE, with those that the desk worked out
    entries: int  # of the desk's account, in the file that was given
    totals: list[BookedTotal]


class SaveLayout(Action[LayoutSaved], name="payment layout"):
    """Say what the columns of a bank's download mean, and remember it.

    The desk works out what you leave out. Saving again under the same name replaces the layout.
    Nothing is imported.
    """

    file: Annotated[File, Argument("A download from that bank, as CSV or Excel.", "FILE")]
    name: Annotated[
        Name, AfterValidator(_layout_name), Option("What to call the layout, such as the bank's name.")
    ]
    settings: Annotated[
        list[str] | None,
        Option("A key of a layout, as in docs/files.md. Repeat it for each.", "KEY=VALUE", flag="--set"),
    ] = None


class LayoutForgotten(Result):
    name: str


class ForgetLayout(Action[LayoutForgotten], name="payment forget-layout"):
    """Stop reading a bank's downloads by a layout that was saved.

    The entries that were imported by it stay as they are.
    """

    name: Annotated[Name, Argument("The name under which the layout was saved.", "NAME")]
