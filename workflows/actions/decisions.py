"""Ending a delivery otherwise, or later: a contract's own fallback, and the exchange's decisions."""

from typing import Annotated, Literal

from workflows.actions.action import Action, Argument, Option, Permission
from workflows.actions.parts import Asked, Standing
from workflows.actions.rules import Fallback, Rate
from workflows.actions.values import DeliveryMonth, Moment, MonthArgument, Price, Reason, SymbolArgument

Deadline = Literal["tenders_due", "collection_closes", "payments_due", "delivery_closes", "cut_off"]


class FallbackShown(Fallback):
    expiry: str
    digest: str


class ReviewFallback(Action[FallbackShown], name="fallback review", permission=Permission.CHECK):
    """Show the fallback that `run` proposed."""

    symbol: str
    month: DeliveryMonth


class ConfirmFallback(Action[Fallback], name="fallback confirm", permission=Permission.CHECK):
    """Accept the fallback that `run` proposed."""

    symbol: SymbolArgument
    month: MonthArgument
    reason: Reason
    digest: str = ""  # from `fallback review`


class FallbackDeclined(Standing):
    """The expiry as it now stands. After the cut-off, it is the request that waits instead."""

    told: str


class DeclineFallback(Action[FallbackDeclined], name="fallback decline", permission=Permission.CHECK):
    """Turn down the fallback that `run` proposed, and wait for the registry.

    If the registry is not back by the cut-off, the desk proposes the fallback again. Declining it after the
    cut-off fails the delivery, and so needs a second operator's approval.
    """

    symbol: SymbolArgument
    month: MonthArgument
    reason: Reason


class ExtendDeadline(Action[Asked], name="decision extend"):
    """Move a deadline later."""

    symbol: SymbolArgument
    month: MonthArgument
    deadline: Annotated[
        Deadline,
        Argument(
            "tenders_due, collection_closes (sellers' units due), payments_due, "
            "delivery_closes (buyers' units due) or cut_off."
        ),
    ]
    time: Annotated[Moment, Argument("The new time, with an offset.")]
    reason: Reason


class RollPositions(Action[Asked], name="decision roll"):
    """Roll every position one year forward."""

    symbol: SymbolArgument
    month: MonthArgument
    rate_percent: Rate = None
    reason: Reason


class SettleInCash(Action[Asked], name="decision cash"):
    """Settle every position in cash."""

    symbol: SymbolArgument
    month: MonthArgument
    price: Annotated[Price, Option("The price that the exchange has set.")]
    reason: Reason
