"""What can be changed about a mock: the rules that are not published, and the faults to suffer.

No default blocks a transfer.
"""

import random
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from delivery.errors import BadInput
from registries.profiles import Freeze, Profile

Fault = Literal["rate_limits", "errors", "late_arrivals", "lost_replies", "malformed"]
_FAULTS: tuple[Fault, ...] = ("rate_limits", "errors", "late_arrivals", "lost_replies", "malformed")

_Share = Annotated[float, Field(ge=0, le=1)]
_Seconds = Annotated[float, Field(ge=0, le=366 * 86_400)]
_Day = Annotated[date, Field(ge=date(1990, 1, 1), le=date(2999, 12, 31))]
_CHECKED = ConfigDict(frozen=True, extra="forbid", defer_build=True)
Model = TypeVar("Model", bound=BaseModel)

_EVERYWHERE = ("recording_seconds", "vintages", "page_size")
_FREEZES = ("freeze_deadline", "freeze_until", "frozen_transfers")
_ONLY_IN = {
    "coats": _FREEZES,
    "camd": _FREEZES,
    "mts": ("holding_limit", "clearing_skips_approval"),
    "mts-wa": ("clearing_skips_approval",),
    "gats": ("receiver_confirms",),
    "car": ("receiver_confirms",),
}


class Settings(BaseModel):
    model_config = _CHECKED

    recording_seconds: _Seconds = 0
    vintages: dict[str, list[Annotated[int, Field(ge=1900, le=2999)]]] | None = None
    page_size: Annotated[int, Field(ge=1, le=100_000)] = 1000
    freeze_deadline: _Day | None = None
    freeze_until: _Day | None = None
    frozen_transfers: Literal["refuse", "wait"] = "refuse"
    holding_limit: Annotated[int, Field(ge=0)] | None = None
    clearing_skips_approval: bool = False
    receiver_confirms: bool = False

    def shown(self, profile: Profile) -> dict[str, Any]:
        """The settings that mean something in this registry."""
        return self.model_dump(mode="json", include={*_EVERYWHERE, *_ONLY_IN.get(profile.name, ())})

    def changed(self, profile: Profile, changes: Mapping[str, Any]) -> "Settings":
        values = self.shown(profile)
        for key, value in changes.items():
            if key not in values:
                raise BadInput(f"{profile.name} has no setting {key}.", f"Choose from {', '.join(values)}.")
            unset = isinstance(value, str) and value.strip().lower() in ("", "none")
            values[key] = None if unset else value
        values["vintages"] = _by_program(values["vintages"], profile)
        settings = validated(Settings, values)
        deadline, until = settings.freeze_deadline, settings.freeze_until
        if until and not deadline and not profile.freezes:
            raise BadInput(f"freeze_until: {profile.name} has no known deadline.", "Set freeze_deadline too.")
        if deadline and not (until and until > deadline):
            raise BadInput(
                "freeze_deadline needs a freeze_until that is later.", "Set or clear both at once."
            )
        return settings

    def applied_to(self, profile: Profile) -> Profile:
        """The published facts, with the gaps filled."""
        freezes = (
            (Freeze(profile.programs, self.freeze_deadline),) if self.freeze_deadline else profile.freezes
        )
        return replace(
            profile,
            freezes=tuple(freeze._replace(until=self.freeze_until) for freeze in freezes),
            unpublished_holding_limit=self.holding_limit,
            steps=("receiver",) if self.receiver_confirms else profile.steps,
        )


def _by_program(vintages: object, profile: Profile) -> object:
    """Spell out `2015,2016` (for every program here) and `CCA:2015,2016;CCO:2014`."""
    if isinstance(vintages, str):
        if ":" not in vintages:
            return _by_program(vintages.split(","), profile)
        parts = (part.partition(":") for part in vintages.split(";"))
        return {program.strip(): years.split(",") for program, _, years in parts}
    return dict.fromkeys(sorted(profile.programs), vintages) if isinstance(vintages, list) else vintages


class Faults(BaseModel):
    model_config = _CHECKED

    errors: _Share = 0
    lost_replies: _Share = 0
    late_arrivals: _Share = 0
    rate_limits: _Share = 0
    malformed: _Share = 0
    delay: Annotated[float, Field(ge=0, le=3600)] = 0
    late_seconds: _Seconds = 60
    seed: int = 0

    @property
    def strike(self) -> bool:
        return any(getattr(self, fault) for fault in _FAULTS)

    def draw(self, registry: str, call: int) -> Fault | None:
        """The fault for the registry's nth call. Each is drawn in turn, and the first that comes up wins."""
        dice = random.Random(f"{self.seed} {registry} {call}")
        return next((fault for fault in _FAULTS if dice.random() < getattr(self, fault)), None)


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        raise BadInput(
            f"{first['loc'][0]} cannot be {first['input']!r}: {first['msg']}.",
            "Correct the value; nothing was changed.",
        ) from None
