"""The state machines: every way in which an expiry, obligation, tender or transfer may change.

The database owns state. Each kind of row shares one transitions `Machine`, which is set to a row's state and
asked for a move, so a move that is not drawn here cannot be stored. The machine's only callbacks are the
guards, which read counts that were made beforehand and do no I/O. Each move names who makes it: the engine
(`run`, as the clock or a registry's answer allows) or an operator's command.
"""

import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from transitions import Machine, MachineError


class Move(NamedTuple):
    trigger: str
    sources: str  # separated by spaces
    target: str
    by: str = "run"
    when: str = ""  # a property of the obligation's standing; the engine makes the move once it is true


class _Cursor:
    """What transitions moves in place of a stored row, which must not change without its event."""

    # The machine gives its model these three.
    state: str
    trigger: Callable[[str, object], bool]
    may_trigger: Callable[[str, object], bool]


def _guard(fact: str) -> Callable[[object], bool]:
    """A condition for transitions. A move that is asked for with no standing never meets it."""
    return lambda standing: standing is not None and bool(getattr(standing, fact))


class Lifecycle:
    def __init__(self, name: str, first: Sequence[str], ends: Sequence[str], moves: Sequence[Move]) -> None:
        self.name = name
        self.first = tuple(first)
        self.ends = frozenset(ends)
        self.moves = tuple(moves)
        named = [state for move in moves for state in (*move.sources.split(), move.target)]
        self.states = tuple(dict.fromkeys([*first, *named]))
        self.unfinished = tuple(state for state in self.states if state not in self.ends)

        self._cursor = _Cursor()
        self._turn = threading.Lock()  # threads share the cursor
        self._machine = Machine(self._cursor, self.states, initial=first[0], auto_transitions=False)
        for move in moves:
            guard = _guard(move.when) if move.when else None
            self._machine.add_transition(move.trigger, [*move.sources.split()], move.target, conditions=guard)

        guarded = {move.trigger for move in moves if move.when}
        self._guarded_triggers = {
            state: [trigger for trigger in self._machine.get_triggers(state) if trigger in guarded]
            for state in self.states
        }
        # With no standing the answer never changes, so thousands of rows in one state ask only once.
        self.after = cache(self._after)

    def next_move(self, state: str, standing: object) -> tuple[str, str] | None:
        """The first guarded move that the facts call for, as its trigger and target."""
        with self._turn:
            self._machine.set_state(state)
            for trigger in self._guarded_triggers[state]:
                if self._cursor.trigger(trigger, standing):
                    return trigger, self._cursor.state
        return None

    def allows(self, state: str, trigger: str) -> bool:
        """Whether `Ledger.move` could make that move from that state."""
        with self._turn:
            self._machine.set_state(state)
            return self._cursor.may_trigger(trigger, None)

    def called_for(self, standing: object) -> str:
        """The state that these facts would lead a new row to."""
        state = self.first[0]
        while move := self.next_move(state, standing):
            state = move[1]
        return state

    def _after(self, state: str, trigger: str) -> str:
        """The state that `trigger` leads to. Raises `MachineError` for a move that is not drawn."""
        with self._turn:
            self._machine.set_state(state)
            if not self._cursor.trigger(trigger, None):
                raise MachineError(f"{trigger} is guarded: only the facts can call for it")
            return self._cursor.state

    def diagram(self) -> str:
        """The machine in Mermaid. Its first states are rounded."""
        sources: dict[tuple[str, str], list[str]] = defaultdict(list)
        for move in self.moves:
            sources[move.trigger, move.target] += move.sources.split()
        lines = [f"{state}([{state}])" for state in self.first]
        lines += [f"{' & '.join(states)} -->|{trigger}| {to}" for (trigger, to), states in sources.items()]
        return "\n    ".join(["flowchart LR", *lines])


EXPIRY = Lifecycle(
    "expiry",
    ["waiting"],
    ["closed"],
    [
        Move("open", "waiting", "open"),
        Move("propose_fallback", "open", "fallback_proposed"),
        Move("drop_fallback", "fallback_proposed", "open"),
        Move("decline_fallback", "fallback_proposed", "open", by="fallback decline"),
        Move("refuse_fallback", "fallback_proposed", "open", by="approval confirm"),
        Move("confirm_fallback", "fallback_proposed", "fallback_confirmed", by="fallback confirm"),
        Move("decide", "open fallback_proposed", "fallback_confirmed", by="approval confirm"),
        Move("drop_fallback", "fallback_confirmed", "open"),
        Move("fall_back", "fallback_confirmed", "closing"),
        Move("cut_off", "open", "closing"),
        Move("close", "open closing", "closed"),
        Move("reopen", "closed", "closing", by="import payments"),
        Move("resume", "closing closed", "open", by="approval confirm"),
    ],
)

ENDINGS = ("settled", "failed", "rolled", "cash_settled", "removed")
_ENDED = " ".join(ENDINGS[:-1])
_TENDERING = "awaiting_tender tendered confirmed at_house"

# A part-delivered obligation is in the state of its least advanced lots.
SELLER = Lifecycle(
    "seller",
    ["awaiting_tender", "awaiting_units"],
    ENDINGS,
    [
        Move("expect", _TENDERING, "awaiting_units", when="is_upstream"),
        Move("expect", "awaiting_payout settled", "awaiting_units", when="must_replace"),
        Move("fail", f"awaiting_units {_TENDERING}", "failed", when="has_failed"),
        Move("reopen", "tendered confirmed at_house", "awaiting_tender", when="owes_tender"),
        Move("tender", "awaiting_tender", "tendered", by="tender submit", when="is_tendered"),
        Move("confirm", "tendered", "confirmed", by="tender confirm", when="is_confirmed"),
        Move("hand_over", "awaiting_units confirmed", "awaiting_payout", when="is_handed_over"),
        Move("collect", "confirmed", "at_house", when="is_delivered"),
        Move("pass_on", "at_house", "awaiting_payout", when="is_passed_on"),
        Move("settle", "awaiting_payout", "settled", by="import payments", when="is_paid"),
        Move("roll", "awaiting_units awaiting_tender tendered confirmed", "rolled"),
        Move("cash_settle", "awaiting_units awaiting_tender tendered confirmed", "cash_settled"),
        Move("recount", "at_house awaiting_payout settled failed", "awaiting_tender", by="approval confirm"),
        Move(
            "remove",
            f"awaiting_units {_TENDERING} awaiting_payout {_ENDED}",
            "removed",
            by="approval confirm",
        ),
        Move("restore", "removed", "awaiting_tender", by="approval confirm"),
    ],
)

BUYER = Lifecycle(
    "buyer",
    ["invoiced"],
    ENDINGS,
    [
        Move("fail", "invoiced paid allocated", "failed", when="has_failed"),
        Move("pay", "invoiced", "paid", by="import payments", when="is_paid"),
        Move("refund", "paid", "invoiced", by="import payments", when="is_unpaid"),
        Move("allocate", "paid", "allocated", when="is_allocated"),
        Move("reallocate", "allocated", "paid", when="awaits_units"),
        Move("settle", "allocated", "settled", when="is_delivered"),
        Move("roll", "invoiced paid", "rolled"),
        Move("cash_settle", "invoiced paid", "cash_settled"),
        Move("recount", "allocated settled failed", "invoiced", by="approval confirm"),
        Move("remove", f"invoiced paid allocated {_ENDED}", "removed", by="approval confirm"),
        Move("restore", "removed", "invoiced", by="approval confirm"),
    ],
)

TENDER = Lifecycle(
    "tender",
    ["submitted", "refused", "early"],
    ["refused", "rejected", "withdrawn", "stopped", "lapsed", "delivered"],
    [
        Move("pass", "early", "submitted"),
        Move("refuse", "early", "refused"),
        Move("confirm", "submitted", "confirmed", by="tender confirm"),
        Move("reject", "submitted", "rejected", by="tender reject"),
        Move("withdraw", "early submitted confirmed", "withdrawn", by="tender withdraw"),
        Move("stop", "submitted confirmed", "stopped"),
        Move("lapse", "submitted confirmed", "lapsed"),
        Move("deliver", "confirmed", "delivered"),
        Move("recount", "delivered", "confirmed", by="approval confirm"),
    ],
)

UNSENT = ("planned", "awaited", "refused")  # certainly not under way, so they can be cancelled
IN_FLIGHT = ("sending", "unknown", "pending", "in_doubt")  # units may have moved, or may yet
GIVEN_UP = ("refused", "cancelled")

TRANSFER = Lifecycle(
    "transfer",
    ["planned", "awaited"],
    ["recorded", "cancelled"],
    [
        Move("send", "planned", "sending"),
        Move("lose", "sending", "unknown"),
        Move("release", "sending unknown", "planned"),
        Move("acknowledge", "planned sending unknown refused", "pending"),
        Move("record", "planned awaited sending unknown pending refused", "recorded"),
        Move("refuse", "sending unknown pending", "refused"),
        Move("doubt", "planned sending unknown pending refused", "in_doubt"),
        Move("find_moved", "in_doubt refused", "recorded", by="correct transfer"),
        Move("find_unmoved", "in_doubt", "refused", by="correct transfer"),
        Move("replace", "refused", "cancelled", by="transfer retry"),
        Move("cancel", " ".join(UNSENT), "cancelled"),
        # In a registry worked by hand
        Move("issue", "planned", "pending"),
        Move("withhold", "planned", "refused"),
        Move("find_moved", "recorded cancelled", "recorded", by="approval confirm"),
        Move("find_unmoved", "planned awaited pending recorded", "refused", by="approval confirm"),
        Move("call_off", "pending recorded", "cancelled", by="approval confirm"),
    ],
)

MOVEMENT = Lifecycle(
    "movement",
    ["offered", "set_aside"],
    ["matched", "returned", "dismissed", "kept", "lapsed"],
    [
        Move("arrive", "offered", "set_aside"),
        Move("lapse", "offered", "lapsed"),
        Move("match", "offered set_aside", "matched"),
        Move("send_back", "set_aside", "returned", by="movement return"),
        Move("dismiss", "offered set_aside", "dismissed", by="movement dismiss"),
        Move("keep", "set_aside", "kept", by="movement keep"),
        Move("send_back", "dismissed kept", "returned", by="movement return"),
        # Of returned movements, only those that the desk netted off by itself are reopened.
        Move("reopen", "dismissed kept returned", "set_aside", by="approval confirm"),
    ],
)
LEFT_BE = ("dismissed", "kept")  # operators have said that these are no part of any delivery
DISPOSALS = ("return", "dismiss", "keep")  # the kinds of request that end a movement

OUTCOMES = ("outcome", "resolve")  # the kinds of request that say what became of a transfer

APPROVAL = Lifecycle(
    "approval",
    ["requested"],
    ["approved", "declined", "lapsed"],
    [
        Move("approve", "requested", "approved", by="approval confirm"),
        Move("decline", "requested", "declined", by="approval decline"),
        Move("lapse", "requested", "lapsed"),
    ],
)

_UNBELIEVED = "doubtful duplicate withdrawn"

BANK_ENTRY = Lifecycle(
    "bank entry",
    ["unmatched", "doubtful"],
    ["matched", "dismissed", "duplicate", "returned", "withdrawn"],
    [
        Move("match", f"unmatched part_matched dismissed {_UNBELIEVED}", "matched", by="import statement"),
        Move(
            "match_part", f"unmatched matched dismissed {_UNBELIEVED}", "part_matched", by="approval confirm"
        ),
        Move(
            "unmatch",
            f"matched part_matched dismissed returned {_UNBELIEVED}",
            "unmatched",
            by="approval confirm",
        ),
        Move("dismiss", f"unmatched matched {_UNBELIEVED}", "dismissed", by="payment dismiss"),
        Move("take_back", "unmatched part_matched matched", "returned", by="approval confirm"),
        Move("doubt", "unmatched part_matched matched withdrawn", "doubtful", by="import statement"),
        Move(
            "repeat",
            "unmatched part_matched matched dismissed returned doubtful",
            "duplicate",
            by="payment dismiss",
        ),
        Move(
            "withdraw",
            "unmatched part_matched matched dismissed returned doubtful",
            "withdrawn",
            by="import statement",
        ),
    ],
)

# An adjustment has the same two states.
PAYMENT = Lifecycle(
    "payment", ["counted"], ["void"], [Move("void", "counted", "void", by="approval confirm")]
)

INSTRUCTION = Lifecycle(
    "instruction",
    ["approved"],
    ["paid", "cancelled"],
    [
        Move("export", "approved", "exported", by="payment export"),
        Move("pay", "approved exported", "paid", by="import statement"),
        Move("reopen", "paid", "exported", by="approval confirm"),
        Move("cancel", "approved exported", "cancelled", by="payment cancel"),
        Move("cancel", "paid", "cancelled", by="approval confirm"),
    ],
)

LIFECYCLES = (EXPIRY, SELLER, BUYER, TENDER, TRANSFER, MOVEMENT, APPROVAL, BANK_ENTRY, PAYMENT, INSTRUCTION)
