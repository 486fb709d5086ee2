"""What a seed stands for on a live desk: the same books, and how careful the people are."""

from random import Random

from tests.simulation import scenario as mocked
from tests.simulation.live import bank
from tests.simulation.scenario import FIRM, UPSTREAM

# Slips that leave the registry exactly as the sheets asked, and the desk with nothing false but a number.
HARMLESS = ("late", "pieces", "together", "wrong_number", "decline", "stale", "cut_short", "no_pending")
HARMLESS += ("wrong_file",)
HARMFUL = ("short", "over", "twice", "other_units", "false_moved", "false_not_keyed")
_SELDOM_POSSIBLE = ("together", "wrong_number")
WITH_OPTIONS = ("RJ6", "CB6")
_KEPT = ("bad_tender", "rejection", "withdrawal", "turn_down", "new_edition", "restore", "decision")
_KEPT += ("extension", "stray", "late_withdrawal")


def generate(seed, role="house"):
    scenario, dice = mocked.generate(seed), Random(f"live {seed}")
    scenario.live, scenario.faults, scenario.pauses, scenario.spoilt_changes = True, {}, 0, 0
    scenario.mishaps = [name for name in scenario.mishaps if name in _KEPT]
    scenario.mishaps += [name for name in ("account_change", "holdings") if dice.random() < 0.25]
    scenario.mishaps += ["roll"] * (not scenario.willing and dice.random() < 0.15)
    for name in HARMLESS + HARMFUL * (dice.random() < 0.6):
        if dice.random() < 0.5:
            scenario.slips[name] = dice.choice([0.5, 0.9] if name in _SELDOM_POSSIBLE else [0.15, 0.4])
    if role != "house":
        _put_under_upstream(Random(f"role {seed}"), scenario, role)
    for symbol in scenario.prices:
        if symbol in WITH_OPTIONS and dice.random() < 0.5:
            sides = [
                [it for it in scenario.positions if it.symbol == symbol and it.lots * n > 0] for n in (1, -1)
            ]
            scenario.exercised.append((symbol, *(dice.choice(side).party for side in sides)))
    _draw_mistakes(Random(f"mistakes {seed}"), scenario)
    _give_a_bank(Random(f"bank {seed}"), scenario)
    return scenario


def _give_a_bank(dice, scenario):
    """The auditor follows money by contract, so only where there is one."""
    if len(scenario.prices) == 1 and dice.random() < 0.6:
        scenario.bank, scenario.mishaps = True, [name for name in scenario.mishaps if name != "misbooking"]
        scenario.slips |= {name: dice.choice([0, 0.3, 0.7]) for name in bank.SLIPS}


def _put_under_upstream(dice, scenario, role):
    """In each contract one party becomes upstream. A firm stands for all those on the other side."""
    scenario.role, sign = role, dice.choice([1, -1])
    scenario.independent.add(UPSTREAM)
    scenario.slips["ineligible"] = dice.choice([0, 0.5])
    for at, symbol in enumerate(scenario.prices):
        theirs, ours = (
            [it for it in scenario.positions if it.symbol == symbol and it.lots * n > 0]
            for n in (sign, -sign)
        )
        for name, side in (
            (UPSTREAM, theirs if role == "firm" else theirs[-1:]),
            (FIRM, ours * (role == "firm")),
        ):
            for other in side[1:]:
                side[0].lots, side[0].stock = side[0].lots + other.lots, side[0].stock + other.stock
                scenario.positions.remove(other)
            for position in side[:1]:
                position.party = name
        if role == "member" and dice.random() < 0.7:
            contract = mocked.CONTRACTS[symbol]
            scenario.own_stock.append(
                mocked.units_of(contract.eligible[-1], 2 * contract.lot, (20 + at) * 10**7)
            )
    scenario.proposed_for |= {FIRM} if dice.random() < 0.5 else set()
    scenario.mishaps += ["stray"] * (role == "firm" and "stray" not in scenario.mishaps)


def _draw_mistakes(dice, scenario):
    symbol = dice.choice(list(scenario.prices))
    if dice.random() < 0.25:
        scenario.wrong_prices[symbol] = scenario.prices[symbol] + dice.choice([-50, -1, 1, 150])
    scenario.mishaps += ["misbooking"] * (dice.random() < 0.25)
    seller, buyer = (
        dice.choice([it for it in scenario.positions if it.symbol == symbol and it.lots * n > 0])
        for n in (-1, 1)
    )
    misspelt = dice.choice([seller, buyer])
    one = 1 if misspelt is buyer else -1
    wrong = {
        "a lot too few": {seller.party: 1, buyer.party: -1},
        "a lot too many": {seller.party: -1, buyer.party: 1},
        "a buyer that is not one": {buyer.party: -1, "GHOST": 1},
        "a buyer as a seller": {buyer.party: -2 * buyer.lots, "GHOST": 2 * buyer.lots},
        "a second spelling": {misspelt.party: -one, f"{misspelt.party}x": one},
    }
    if sum(abs(it.lots) for it in scenario.positions if it.symbol == symbol) == 2:
        del wrong["a lot too few"]  # nothing would open, so there would be nothing to correct
    if scenario.role == "firm":
        wrong = {name: lots for name, lots in wrong.items() if name.startswith("a lot")}
    elif misspelt.party == UPSTREAM:
        del wrong["a second spelling"]
    if dice.random() < 0.35 and not scenario.exercised:
        name = dice.choice(list(wrong))
        scenario.wrong_lots = {(party, symbol): lots for party, lots in wrong[name].items()}
        scenario.misspelt = {f"{misspelt.party}x": misspelt.party} if "spelling" in name else {}
        # Too many lots must be found before they move, and a party must be on the desk to pay.
        harmless = name in ("a lot too few", "a buyer that is not one", "a second spelling")
        scenario.found_early = not (harmless and min(buyer.lots, -seller.lots) > 1 and dice.random() < 0.8)
