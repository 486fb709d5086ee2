"""What a seed stands for on a live desk: the same books, and how careful the people are."""

from random import Random

from tests.simulation import scenario as mocked

# Slips that leave the registry exactly as the sheets asked, and the desk with nothing false but a number.
HARMLESS = ("late", "pieces", "together", "wrong_number", "decline", "stale", "cut_short", "no_pending")
HARMFUL = ("short", "over", "twice", "other_units", "false_moved", "false_not_keyed")
_SELDOM_POSSIBLE = ("together", "wrong_number")
WITH_OPTIONS = ("RJ6", "CB6")
_KEPT = ("bad_tender", "rejection", "withdrawal", "turn_down", "new_edition", "restore", "decision")
_KEPT += ("extension", "stray", "late_withdrawal")


def generate(seed):
    scenario, dice = mocked.generate(seed), Random(f"live {seed}")
    scenario.live, scenario.faults, scenario.pauses, scenario.spoilt_changes = True, {}, 0, 0
    scenario.mishaps = [name for name in scenario.mishaps if name in _KEPT]
    scenario.mishaps += [name for name in ("account_change", "holdings") if dice.random() < 0.25]
    scenario.mishaps += ["roll"] * (not scenario.willing and dice.random() < 0.15)
    for name in HARMLESS + HARMFUL * (dice.random() < 0.6):
        if dice.random() < 0.5:
            scenario.slips[name] = dice.choice([0.5, 0.9] if name in _SELDOM_POSSIBLE else [0.15, 0.4])
    for symbol in scenario.prices:
        if symbol in WITH_OPTIONS and dice.random() < 0.5:
            sides = [
                [it for it in scenario.positions if it.symbol == symbol and it.lots * n > 0] for n in (1, -1)
            ]
            scenario.exercised.append((symbol, *(dice.choice(side).party for side in sides)))
    return scenario
