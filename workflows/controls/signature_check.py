"""Checks every signature in a log, and that every approval has one. It needs no desk and no network.

It is given the events in order. It replays the roster as it goes, so each signature is held to the keys,
roles and limits that stood when it was made. While sign-in is on, these need a signature:

- a request that is approved or vouched for, a tender or a fallback that is confirmed, and a change to people;
- a wire that is made or altered, which must have the amount and the destination of a wire in the statement.

Whoever can write the log can also word a statement. So what a statement says is held to the log's own facts.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from delivery.errors import Refused
from delivery.money import to_cents
from workflows.people import authority
from workflows.people.roster import HAPPENINGS, PEOPLE, Happened, PeopleEvent, Person, Roster
from workflows.people.signatures import SIGN, SIGNATURES, ApprovalStatement, Item, Signature, digest_of_facts
from workflows.store.money_tables import Instruction
from workflows.store.tables import Approval, Expiry, Tender, table_of
from workflows.words import when

Event = Mapping[Any, Any]

_RELEASED = "confirmed", "delivered"  # the states of a tender whose units may move


class SignatureCheck:
    def __init__(self, desk: str) -> None:
        self.signatures = 0
        self._desk, self._roster = desk, Roster()
        self._facts: dict[str, dict[str, Any]] = {}
        self._tender_states: dict[str, str] = {}
        self._nonces: set[str] = set()
        self._heads: dict[int, ApprovalStatement] = {}  # by the event that keeps each signature
        # What the latest signature covers, and no event has used yet.
        self._signer = ""
        self._items: dict[str, Item] = {}
        self._wires = Counter[tuple[int, str, str]]()
        self._last_approved = ""

    @property
    def unsigned(self) -> list[str]:
        """What was done from the server's machine. Every signature rests on these."""
        return [
            f"Event {event.seq}, {when(event.at)}: {event.text}" for event in self._roster.from_the_machine
        ]

    def take(self, event: Event, follows_on: bool = True) -> Iterator[str]:
        """An event that does not `follow_on` from the log's whole run may give facts that are out of date."""
        subject = event["subject"]
        if subject == SIGNATURES and event["action"] == SIGN:
            yield from self._signature(event)
        elif subject == PEOPLE and event["action"] in HAPPENINGS:
            yield from self._of_people(event)
        elif (table := table_of(subject)) in (Approval, Tender, Expiry, Instruction) and follows_on:
            facts = self._facts_after(event)
            if self._roster.sign_in_is_on and table is Instruction:
                yield from self._wire(event, facts)
            elif self._roster.sign_in_is_on and self._is_an_approval(table, event):
                yield from self._use_signature(event, subject)
            if facts is not None:
                self._facts[subject] = facts
            if table is Tender and event["state"]:
                self._tender_states[subject] = event["state"]

    def against_the_log(self, hash_of: Callable[[int], str | None]) -> Iterator[str]:
        """Each statement names the log's head at the time. `hash_of` gives None for an event not at hand."""
        for seq, statement in self._heads.items():
            if statement.log_events >= seq or hash_of(statement.log_events) not in (None, statement.log_head):
                yield (
                    f"The log up to event {statement.log_events} is not what {statement.signer_name} "
                    f"signed over in event {seq}: it was rewritten."
                )

    def _is_an_approval(self, table: object, event: Event) -> bool:
        action, state = event["action"], event["state"]
        if table is Approval:
            return bool(state == "approved" or action == "vouch")
        if table is Tender:
            before = self._tender_states.get(event["subject"], _RELEASED[0])
            return state in _RELEASED and (action in ("create", "confirm") or before not in _RELEASED)
        return bool(state == "fallback_confirmed" and not self._was_ordered(event))

    def _was_ordered(self, event: Event) -> bool:
        """Whether the request that was just approved ordered this fallback. A pack may lack its facts."""
        if event["action"] != "decide" or table_of(self._last_approved) is not Approval:
            return False
        facts = self._facts.get(self._last_approved)
        return not facts or (facts["kind"], facts["subject"]) == ("fallback", event["subject"])

    def _facts_after(self, event: Event) -> dict[str, Any] | None:
        """None for a row that was made before a pack's events begin."""
        told = json.loads(event["evidence"])
        facts = told.get("facts", self._facts.get(event["subject"]))
        return None if facts is None else {**facts, **told.get("more_facts", {})}

    def _use_signature(self, event: Event, approved: str) -> Iterator[str]:
        actor = self._roster.person_called(event["actor"])
        item = self._items.pop(approved, None)
        if item and self._is_as_logged(item) and actor and actor.id == self._signer:
            self._last_approved = approved
        else:
            yield f"Event {event['seq']} approves {approved} as {event['actor']}, with no signature."

    def _wire(self, event: Event, facts: dict[str, Any] | None) -> Iterator[str]:
        is_new, before = event["action"] == "create", self._facts.get(event["subject"])
        if facts and (is_new or (before and _payment_in(before) != _payment_in(facts))):
            self._wires[_payment_in(facts)] -= 1
            if self._wires[_payment_in(facts)] < 0:
                did = "makes" if is_new else "alters"
                yield f"Event {event['seq']} {did} the wire {event['subject']}, which nobody signed for."

    def _of_people(self, event: Event) -> Iterator[str]:
        if event["action"] == Happened.AGREE:
            yield from self._use_signature(event, json.loads(event["evidence"])["change_id"])
        self._roster = self._roster.after(PeopleEvent(*(event[name] for name in PeopleEvent._fields)))

    def _signature(self, event: Event) -> Iterator[str]:
        from workflows.people import passkeys  # slow to load, and a local desk has no signature

        self._signer, self._items, self._wires, self._last_approved = "", {}, Counter(), ""
        fault = f"The signature in event {event['seq']} does not hold."
        try:
            signature = Signature.model_validate_json(event["evidence"])
            statement = ApprovalStatement.model_validate_json(signature.statement)
            signer = self._roster.people[statement.signer]
            passkeys.verify(self._roster.address, signature.statement, signature.assertion, signer)
        except (ValidationError, KeyError, Refused):
            yield f"{fault} No passkey that was enrolled at the time signed that statement."
            return
        if (statement.desk, statement.address) != (self._desk, self._roster.address):
            yield f"{fault} It was made for another desk."
        if statement.nonce in self._nonces:
            yield f"{fault} It was used before."
        yield from (
            f"{fault} {item.id}: {why}" for item in statement.items if (why := self._objection(signer, item))
        )
        self.signatures += 1
        self._nonces.add(statement.nonce)
        self._heads[event["seq"]] = statement.model_copy(update={"items": []})
        self._signer, self._items = signer.id, {item.id: item for item in statement.items}
        wires = (wire for item in statement.items for wire in item.wires)
        self._wires.update((to_cents(wire.amount), wire.routing, wire.bank_account) for wire in wires)

    def _objection(self, signer: Person, item: Item) -> str:
        if not self._is_as_logged(item):
            return "It is not what was signed for."
        if asked := self._roster.waiting.get(item.id):
            return authority.objection_to_administrator(self._roster, signer, asked)
        if table_of(item.id) not in (Approval, Tender, Expiry):
            return "No such change was waiting."
        cents = max(item.value_cents, sum(to_cents(wire.amount) for wire in item.wires))
        return authority.objection_to_checker(self._roster, signer, item.asked_by, cents)

    def _is_as_logged(self, item: Item) -> bool:
        if asked := self._roster.waiting.get(item.id):
            return digest_of_facts(asked.to_json()) == item.facts
        facts = self._facts.get(item.id)
        return facts is None or (digest_of_facts(facts), facts.get("by", "")) == (item.facts, item.asked_by)


def _payment_in(wire: Mapping[str, Any]) -> tuple[int, str, str]:
    return wire["cents"], wire["payee"].get("routing", ""), wire["payee"].get("bank_account", "")
