"""`delivery payment layout` and `delivery payment forget-layout`."""

from collections.abc import Iterator

from workflows.actions.bank_layouts import ForgetLayout, LayoutForgotten, LayoutSaved, SaveLayout
from workflows.actions.imports import ImportStatement
from workflows.cli.presenting import describes
from workflows.words import count


@describes(
    SaveLayout,
    "payment layout march.csv --name 'Elm Bank' --set debit=Spent",
    "payment layout march.csv --name 'Elm Bank' --set 'sign=minus is in'",
)
def _saved(request: SaveLayout, saved: LayoutSaved) -> Iterator[str]:
    yield f"Saved the layout {saved.name!r}:"
    yield from (f"  {setting}" for setting in saved.settings)
    yield f"It reads {count(saved.entries, 'row')} of the desk's account in {request.file.name}."
    for total in saved.totals:
        yield f"Booked, in {total.currency}: {total.money_in:,} in and {total.money_out:,} out."
    yield f"If that is right, import the file: {ImportStatement.step(file=request.file.name)}"


@describes(ForgetLayout, "payment forget-layout 'Elm Bank'")
def _forgotten(_: ForgetLayout, forgotten: LayoutForgotten) -> Iterator[str]:
    yield f"The layout {forgotten.name!r} is forgotten. The entries that it imported stay as they are."
