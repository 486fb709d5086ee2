"""`delivery forecast`."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Annotated

import typer

from workflows.cli import arguments, output
from workflows.cli.arguments import OnlyParty, examples
from workflows.cli.output import Json, usd
from workflows.cli.views import narrowed
from workflows.words import count, when

app = typer.Typer()


@app.command(epilog=examples("forecast", "forecast --month 2026-12 --party ALDER"))
def forecast(
    party: OnlyParty = None,
    month: Annotated[str | None, typer.Option(help="By default, the next delivery month.")] = None,
) -> None:
    """Before expiry: the cash and units that it will take."""
    from workflows.reports.forecast import forecast

    with arguments.desk() as desk, output.progress("Forecasting"):
        found = forecast(desk, arguments.month_of(month) if month else None)
    output.emit(found | {key: narrowed(found[key], party) for key in ("parties", "positions")}, _describe)


def _describe(found: Json) -> Iterator[str]:
    if not found["month"]:
        yield "No positions are still to deliver. They come from: delivery import positions FILE"
        return
    yield output.prose(f"Delivery of {found['month']}", style="bold")
    for each in found["contracts"]:
        price = f"{usd(each['price'])}{f''', indicative, of {each['price_date']}''' * each['indicative']}"
        last = f"{date.fromisoformat(each['last_trading_day']):%a %Y-%m-%d}"
        yield output.prose(
            f"{each['symbol']}: {price if each['price'] else 'no price'}. Last day to trade out: {last}.", 2
        )
    for party in found["parties"]:
        yield ""
        totals = f"to pay {usd(party['to_pay'])}, to receive {usd(party['to_receive'])}"
        yield output.prose(f"{party['party']}: {totals}", style="bold")
        for line in narrowed(found["positions"], party["party"]):
            yield from _describe_position(line)
    if found["notes"]:
        yield ""
        yield from (output.prose(note, style="yellow", hang=2) for note in found["notes"])


def _describe_position(line: Json) -> Iterator[str]:
    cash, units = (when(datetime.fromisoformat(line[key])) for key in ("cash_due", "units_due"))
    does = ("Delivers", "receives") if line["side"] == "seller" else ("Takes", "pays")
    amount = f", and {does[1]} {usd(line['amount'])} by {cash}" if line["amount"] else ""
    size = f"{count(line['lots'], 'lot')} ({line['quantity']:,})"
    yield output.prose(f"{line['symbol']}: {does[0]} {size} by {units}{amount}.", 2, hang=2)
    if line["eligible_lots"] is not None:
        short = f", and is {line['short_lots']:,} short" if line["short_lots"] else ""
        yield output.prose(f"Holds {count(line['eligible_lots'], 'eligible lot')}{short}.", 4)
        yield from (output.prose(f"Would tender {b['quantity']:,} x {b['units']}", 4) for b in line["tender"])
    elif line["lots_to_tender"]:
        yield output.prose("The desk cannot see its holdings.", 4)
