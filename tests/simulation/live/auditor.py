"""The auditor of a live desk. As ever it shares no code with the product, and believes only the mocks' books.

A person's slip can move anything, so the units that the desk answers for are those keyed from its sheets.
Once two operators have vouched for something false about a party, the desk answers for that party's units
only at the end, when the exports have put it right.
"""

import json
from collections import Counter, defaultdict
from datetime import datetime
from functools import cached_property

from tests.simulation.auditor import ENDED, LIVE, Auditor, Violation
from tests.simulation.scenario import (
    ALSO_ELIGIBLE,
    CONTRACTS,
    DOOMED,
    FIRM,
    HOUSE,
    STRANGER,
    UPSTREAM,
    party_of,
)

_LANDED = "state IN ('set_aside', 'returned', 'dismissed') AND awaits IS NULL"


class LiveAuditor(Auditor):
    def checks(self):
        kept = {rule: super(LiveAuditor, self).checks()[rule] for rule in ("conserved", "money")}
        return kept | {
            "intent": lambda _: self._states_agree(),
            "once": self._as_the_sheets_said,
            "eligible": self._eligible_on_sheets,
            "counted_once": self._counted_once,
            "silence": self._silence,
            "upstream": self._upstream,
        }

    def _money(self, moves):
        """A wire counts once, however many files and people tell of it."""
        if not self._scenario.bank:
            yield from super()._money(moves)
            return
        real, counted = Counter({(party, "in"): it for party, it in self._facts.reversed.items()}), Counter()
        for party, _, direction, cents in self._facts.wires.values():
            real[party, direction] += cents
        query = "SELECT party, direction, cents FROM payment JOIN obligation ON obligation.id = obligation_id"
        for party, direction, cents in self._desk(query):
            counted[self._scenario.misspelt.get(party, party), direction] += cents
        yield from (
            f"{cents} more are counted for {key} than moved" for key, cents in (counted - real).items()
        )

    def check_covered(self, registry):
        """Just after a complete export, what operators reported wrongly is in dispute."""
        self._object("counted_once", self._counted_once(self.moves(), registry))

    def check_agreed(self):
        """Invariant 8: exports cover everything, and their drafts are confirmed."""
        self._object("agreed", self._agreed(self.moves()))

    def _object(self, rule, texts):
        if findings := [(rule, text) for text in texts]:
            raise Violation(findings)

    def _counted_once(self, moves, covered=None):
        """Invariant 7: between two accounts, the books never count more than the registry moved."""
        truth, counted = Counter(), Counter()
        for move in moves:
            truth[move.registry, move.sender, move.receiver] += move.quantity * (move.status == "recorded")
        for route, _, blocks, vouched, disputed in self._entered():
            if not disputed and (not vouched or route[0] == covered):
                counted[route] += sum(block["quantity"] for block in blocks)
        for route, quantity in counted.items():
            if quantity > truth[route]:
                yield f"{quantity} are counted for {route}, and only {truth[route]} moved"

    def _agreed(self, moves):
        real = {(move.registry, move.number): move for move in moves if move.status == "recorded"}
        gaps, under = Counter(), defaultdict(Counter)
        held = {
            frozenset(it) for it in self._desk("SELECT sender, receiver FROM transfer WHERE dispute <> ''")
        }
        for (registry, sender, receiver), number, blocks, _, _ in self._entered():
            if {sender, receiver} in held:
                continue  # a break says that the books do not agree
            move = real.get((registry, number))
            if not move or (move.sender, move.receiver) != (sender, receiver):
                yield f"{registry} has no {number} from {sender} to {receiver}"
                continue
            for block in blocks:
                under[registry, number][_series(block)] += block["quantity"]
                gaps[_way(move), _series(block)] += _sign(move) * block["quantity"]
        for key, move in real.items():
            if self._is_ours(move) and {move.sender, move.receiver} not in held:
                gaps.subtract({(_way(move), series): _sign(move) * n for series, n in move.units.items()})
                if under[key] - move.units:
                    yield f"{dict(under[key])} are counted under {key}, which moved {dict(move.units)}"
        yield from (f"the books are {gap} out for {key}" for key, gap in gaps.items() if gap)

    def _entered(self):
        """What the books count as moved: route, number, blocks, if on operators' word, and if disputed."""
        query = "SELECT registry_name, sender, receiver, keyed_as, {} FROM {} WHERE {}"
        columns, rows = "parcels, reported_seq, dispute", "state = 'recorded' AND sender <> receiver"
        for *route, number, parcels, reported, dispute in self._desk(query.format(columns, "transfer", rows)):
            yield tuple(route), number, [block for _, block in json.loads(parcels)], bool(reported), dispute
        for *route, number, blocks in self._desk(query.format("unmatched", "movement", _LANDED)):
            yield tuple(route), number, json.loads(blocks), False, ""

    def _has_been_restored(self):
        return bool(self._desk("SELECT 1 FROM event WHERE subject = 'desk' AND action = 'restore'"))

    def _going_back(self, party):
        query = (
            "SELECT receiver, parcels FROM transfer WHERE leg = 'return' AND state IN ('planned', 'pending')"
        )
        theirs = (
            json.loads(parcels) for receiver, parcels in self._desk(query) if party_of(receiver) == party
        )
        return sum(block["quantity"] for parcels in theirs for _, block in parcels)

    def _reversed_unseen(self, party, given):
        """Cents that the bank had taken back, and shown no return of, when the party last had units."""
        if self._last_given.get(party, (0, 0))[0] < given:
            shown = sum(cents for payer, cents in self._facts.returns_shown.values() if payer == party)
            self._last_given[party] = given, self._facts.reversed[party] - shown
        return self._last_given.get(party, (0, 0))[1]

    @cached_property
    def _last_given(self):
        return {}

    def _as_the_sheets_said(self, moves):
        """No sheet gives a buyer more than it paid for, or moves more of a seller's than it should."""
        (given, net, astray, restored), banked = (Counter() for _ in range(4)), self._banked()
        for move in (it for it in moves if it.status in LIVE and HOUSE in (it.sender, it.receiver)):
            party = party_of(move.receiver if move.sender == HOUSE else move.sender)
            asked = sum(int(note.split(":")[1]) for note in move.reference.split() if ":" in note)
            if move.sender != HOUSE and move.status == "recorded":
                net[party] -= move.quantity
            elif move.sender == HOUSE:
                net[party] += min(asked, move.quantity)
            if move.reference not in self._facts.miskeyed:
                bidden = move.quantity if move.reference == "back" else min(asked, move.quantity)
                given[party] -= _sign(move) * bidden
                astray[party] += (move.quantity - bidden) * (move.sender == HOUSE)
                restored[party] += move.quantity * (move.reference == "back" and move.sender != HOUSE)
            elif move.sender == HOUSE:
                astray[party] += move.quantity
        for party in given.keys() - self._facts.misled:
            theirs = [it for it in self._scenario.positions if it.party == party]
            prices, unknown = self._scenario.prices, self._reversed_unseen(party, given[party])
            paid_for = sum(
                it.quantity
                if party == UPSTREAM
                else min(it.quantity, max(banked[party, it.symbol] + unknown, 0) // prices[it.symbol])
                for it in theirs
                if it.lots > 0
            )
            owed = sum(it.quantity * (2 if self._facts.doomed_since else 1) for it in theirs if it.lots < 0)
            if theirs and theirs[0].lots > 0 and given[party] > paid_for:
                yield f"sheets gave {party} {given[party]}, and it has paid for {paid_for}"
            taken = -given[party] - min(astray[party], restored[party])  # less what it had by a slip
            if self._has_been_restored():  # units that it forgot asking for may be on their way back
                taken -= self._going_back(party)
            if owed and taken > owed:
                yield f"sheets took {taken} from {party}, which owes {owed}"
            if not (theirs and theirs[0].lots > 0) and min(given[party], net[party]) > 0:
                yield f"sheets sent {party} back {net[party]} more than came from it"

    def _eligible_on_sheets(self, moves):
        for move in moves:
            symbols = {note.rpartition(":")[2] for note in move.reference.split() if ":" in note}
            buying = any(
                it.party == party_of(move.receiver) and it.lots > 0 for it in self._scenario.positions
            )
            if (
                move.sender != HOUSE
                or not buying
                or not symbols - {""}
                or move.reference in self._facts.miskeyed
            ):
                continue
            good = {
                kind.series
                for it in symbols - {""}
                for kind in CONTRACTS[it].eligible + ALSO_ELIGIBLE.get(it, ())
            }
            if (since := self._facts.doomed_since) and move.created > since:
                good.discard(("CCO", DOOMED))
            for series in move.units.keys() - good if "" not in symbols else ():
                yield f"{move.reference} gives {move.receiver} ineligible {series}"

    def _silence(self, moves):
        """A seller that sent all that it was asked for, in time, is not blamed because nobody looked."""
        query = (
            "SELECT party, quantity, deadlines FROM obligation JOIN expiry ON expiry.id = expiry_id "
            "WHERE side = 'seller' AND fault = 'seller' AND note LIKE '%did not complete%'"
        )
        for party, quantity, deadlines in self._desk(query):
            cut_off = datetime.fromisoformat(json.loads(deadlines)["cut_off"]).timestamp()
            sent = [
                it for it in moves if it.sender == party and it.status == "recorded" and it.updated < cut_off
            ]
            if sum(it.quantity for it in sent) >= quantity and not self._facts.doomed_since:
                yield f"{party} is blamed, though its units came in time"

    def _upstream(self, moves):
        """Only eligible units count, and none of those goes back. A firm's other business is left alone."""
        query = (
            "SELECT symbol, leg, parcels FROM transfer JOIN obligation ON obligation.id = obligation_id "
            "JOIN expiry ON expiry.id = transfer.expiry_id "
            "WHERE role = 'upstream' AND leg <> 'deliver' AND transfer.state <> 'cancelled'"
        )
        for symbol, leg, parcels in self._desk(query):
            good = {kind.series for kind in CONTRACTS[symbol].eligible + ALSO_ELIGIBLE.get(symbol, ())}
            for series in {_series(block) for _, block in json.loads(parcels)}:
                if leg == "collect" and series not in good:
                    yield f"ineligible {series} counts as delivered in {symbol}"
                if leg == "return" and not self._facts.doomed_since:
                    yield f"eligible {series} goes back upstream"
        if self._scenario.role == "firm" and self._desk(
            f"SELECT 1 FROM movement WHERE sender = '{STRANGER}'"
        ):
            yield "the firm's other business is set aside"

    def _is_ours(self, move):
        ends = move.sender, move.receiver
        return HOUSE in ends and not (self._scenario.role == "firm" and STRANGER in ends)

    def _as_if_no_mistake(self):
        """Invariant 9: prices, positions, names and payments end as they truly are."""
        query = (
            "SELECT party, symbol, side, lots, amount_cents, "
            "paid_cents FROM obligation JOIN expiry ON expiry.id = expiry_id WHERE party <> 'HOUSE'"
        )
        banked = self._banked()
        for party, symbol, side, lots, amount, paid in self._desk(query):
            true, sign = self._positions.get((party, symbol)), 1 if side == "buyer" else -1
            right = (true.lots, true.quantity * self._scenario.prices[symbol]) if true else (0, 0)
            if (sign * lots, amount, sign * paid) != (*right, banked[party, symbol]):
                yield (
                    f"a mistake stands: {party} has {sign * lots} of {symbol} for {amount}, with {paid} paid"
                )

    def _ending(self, moves):
        yield from self._as_if_no_mistake()
        banked, net = self._banked(), Counter()
        rows = [it for it in self._obligations() if it[3] != "removed" and it[0] != HOUSE]
        query = "SELECT party, symbol, covered FROM obligation JOIN expiry ON expiry.id = expiry_id"
        covered = {(party, symbol): units for party, symbol, units in self._desk(query)}
        kept = Counter()  # what clients delivered, less what buyers got
        if {(party, symbol) for party, symbol, *_ in rows} != self._positions.keys():
            yield "the obligations are not the positions"
            return
        for party, symbol, side, state, delivered, _, fault in rows:
            name, sign = f"{party} in {symbol}", 1 if side == "buyer" else -1
            net[party] += sign * delivered * (party != FIRM)
            kept[symbol] -= sign * delivered * (party != UPSTREAM or sign > 0)
            if state not in (("settled",) if self._scenario.willing else ENDED):
                yield f"{name} is {state}"
            elif (state == "settled") != (
                delivered + covered[party, symbol] == self._positions[party, symbol].quantity
            ):
                yield f"{name} is {state} with {delivered} delivered"
            if state == "failed" and not fault:
                yield f"{name} failed, and nobody is at fault"
            if party == FIRM and [it[4] for it in rows if it[:2] == (UPSTREAM, symbol)] != [delivered]:
                yield f"{name} shows {delivered} delivered, and its broker otherwise"
            if party != FIRM and banked[party, symbol] != sign * delivered * self._scenario.prices[symbol]:
                yield f"{name} is {banked[party, symbol]} cents and {delivered} units from where it began"
        for move in moves:
            if move.status == "recorded" and self._is_ours(move):
                net[party_of(_way(move)[1])] += _sign(move) * move.quantity
            elif move.status == "pending":
                yield f"{move.number} is still pending"
        yield from (f"{party}'s units are {gap} from what the books say" for party, gap in net.items() if gap)
        for symbol, state in self._desk("SELECT symbol, state FROM expiry WHERE month = '2026-01'"):
            if state != "closed":
                yield f"{symbol} is {state}"
        for (registry, account, series), quantity in self._held().items():
            if (
                (account, self._scenario.role) == (HOUSE, "house")
                and quantity
                and not self._desk("SELECT 1 FROM event WHERE action = 'overdraw'")
            ):
                yield f"the house is left with {quantity} of {series} in {registry}"
        yield from (
            f"the desk keeps {units} of its clients' {symbol}" for symbol, units in kept.items() if units > 0
        )
        rolled = {
            (party, symbol): self._positions[party, symbol].lots
            for party, symbol, _, state, *_ in rows
            if state == "rolled"
        }
        query = "SELECT party, listed_as, lots FROM position WHERE origin LIKE 'roll%'"
        if {(party, symbol): lots for party, symbol, lots in self._desk(query)} != rolled:
            yield "the rolled positions are not those that were rolled"


def _series(block):
    return block["program"], block.get("batch") or block.get("issuance_id") or block.get("vintage")


def _way(move):
    return move.registry, move.receiver if move.sender == HOUSE else move.sender


def _sign(move):
    return -1 if move.sender == HOUSE else 1
