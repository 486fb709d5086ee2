"""`delivery forecast`."""

from collections.abc import Iterator, Sequence

from workflows.actions.views import Commitment, Forecast, PositionForecast, ShowForecast
from workflows.cli import output
from workflows.cli.output import usd
from workflows.cli.presenting import describes
from workflows.words import count, held_at, some, when


@describes(ShowForecast, "forecast", "forecast --month 2026-12 --party ALDER")
def _forecast(_: ShowForecast, forecast: Forecast) -> Iterator[str]:
    if not forecast.month:
        yield "No positions are still to deliver. They come from: delivery import files FILE"
        yield from _commitments(forecast.commitments)
        return
    yield output.prose(f"Delivery of {forecast.month}", style="bold")
    for contract in forecast.contracts:
        price = usd(contract.price) or "no price"
        if contract.price and contract.indicative:
            price += f", indicative, of {contract.price_date}"
        last_day = f"{contract.last_trading_day:%a %Y-%m-%d}"
        yield output.prose(f"{contract.symbol}: {price}. Last day to trade out: {last_day}.", 2)
    for party in forecast.parties:
        yield ""
        totals = f"to pay {usd(party.to_pay)}, to receive {usd(party.to_receive)}"
        yield output.prose(f"{party.party}: {totals}", style="bold")
        for position in forecast.positions:
            if position.party == party.party:
                yield from _position(position)
    yield from _commitments(forecast.commitments)
    if forecast.notes:
        yield ""
        yield from (output.prose(note, style="yellow", hang=2) for note in forecast.notes)


def _commitments(commitments: Sequence[Commitment]) -> Iterator[str]:
    if commitments:
        yield ""
        yield output.prose("Committed outside the exchange, and reserved", style="bold")
    for commitment in commitments:
        units = some(f"{block.quantity:,} x {block.units}" for block in commitment.outstanding)
        yield output.prose(
            f"{commitment.party} owes {units} to {commitment.counterparty}, by {commitment.due:%a %Y-%m-%d}.",
            2,
            hang=2,
        )


def _position(position: PositionForecast) -> Iterator[str]:
    moves_units, moves_cash = ("Delivers", "receives") if position.side == "seller" else ("Takes", "pays")
    units = (
        f"{moves_units} {count(position.lots, 'lot')} ({position.quantity:,}) by {when(position.units_due)}"
    )
    cash = (
        f", and {moves_cash} {usd(position.amount)} by {when(position.cash_due)}" if position.amount else ""
    )
    yield output.prose(f"{held_at(position.symbol, position.broker)}: {units}{cash}.", 2, hang=2)
    if position.eligible_lots is not None:
        short = f", and is {position.short_lots:,} short" if position.short_lots else ""
        yield output.prose(f"Holds {count(position.eligible_lots, 'eligible lot')}{short}.", 4)
        for block in position.tender:
            yield output.prose(f"Would tender {block.quantity:,} x {block.units}", 4)
    elif position.lots_to_tender:
        yield output.prose("The desk cannot see its holdings.", 4)
