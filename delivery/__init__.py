"""The delivery rules. Pure: no database, network or clock.

The names in `__all__` are the public API; all else is private. They load on first use, to keep the
command line's start quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_MODULES = {
    "blocks": ("Block", "Kind"),
    "calendar": ("Dates", "Timetable"),
    "eligibility": ("Verdict", "check"),
    "errors": ("BadInput", "DeliveryError", "Refused", "Unavailable"),
    "fallback": ("Quote", "quote"),
    "month": ("Month",),
    "offsets": ("Issuance", "OffsetTable"),
    "rulebook": ("Contract", "Rulebook"),
    "selection": ("Demand", "Pick", "plan", "select"),
}

if TYPE_CHECKING:
    from delivery.blocks import Block, Kind
    from delivery.calendar import Dates, Timetable
    from delivery.eligibility import Verdict, check
    from delivery.errors import BadInput, DeliveryError, Refused, Unavailable
    from delivery.fallback import Quote, quote
    from delivery.month import Month
    from delivery.offsets import Issuance, OffsetTable
    from delivery.rulebook import Contract, Rulebook
    from delivery.selection import Demand, Pick, plan, select
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"delivery.{module}"), name)
        raise AttributeError(f"module 'delivery' has no attribute {name!r}")


__all__ = [
    "BadInput",
    "Block",
    "Contract",
    "Dates",
    "DeliveryError",
    "Demand",
    "Issuance",
    "Kind",
    "Month",
    "OffsetTable",
    "Pick",
    "Quote",
    "Refused",
    "Rulebook",
    "Timetable",
    "Unavailable",
    "Verdict",
    "check",
    "plan",
    "quote",
    "select",
]
