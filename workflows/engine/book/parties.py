"""The names of a desk's parties, and the slips by which one party becomes two."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from sqlmodel import func, select

from delivery.errors import BadInput
from workflows.actions.advice import advise
from workflows.actions.payments import ListExpected
from workflows.desk import Desk
from workflows.engine.book.registry_accounts import load_accounts
from workflows.store.asked import AccountChange, Renaming
from workflows.store.imported_tables import Account, Position
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Event, Obligation
from workflows.words import some

_SHORTEST_SLIP = 4  # letters; shorter names differ by one as a matter of course


def known_parties(ledger: Ledger) -> set[str]:
    return {name for table in (Account, Position) for (name,) in ledger.ask(select(table.party).distinct())}


def check_pays(desk: Desk, ledger: Ledger, party: str) -> None:
    """Refuses a name that can have no money account with this desk."""
    if party == desk.house:
        upstream = " or ".join(desk.settings.upstreams)
        other = f"Is it a payment with {upstream}?" if upstream else "Name a party."
        raise BadInput(f"{party} is this desk, which does not pay itself.", other)
    is_known = any(ledger.cells(table, "party", party=party) for table in (Account, Obligation, Position))
    if not is_known and party not in desk.settings.upstreams:
        raise BadInput(
            f"This desk has no party {party}.{did_you_mean(party, known_parties(ledger) - {desk.house})}",
            advise("See who pays and is paid:", ListExpected.step()),
        )


def former_names(ledger: Ledger) -> dict[str, Approval]:
    """Each name that a correction did away with, and that has had no account since."""
    renamings = ledger.all(Approval, state="approved", kind="correct_party")
    former = {Renaming.by(approval).old: approval for approval in renamings}
    back = {account.party for account in ledger.all(Account, party=former)}
    return {old: approval for old, approval in former.items() if old not in back}


def former_accounts(ledger: Ledger, registry: str) -> dict[str, str]:
    """The party that last had each account, for the accounts that now belong to no party."""
    settings = {"subject": "accounts", "action": "set_account"}
    just_set = [event.evidence for event in ledger.events if event.action == "set_account"]  # not yet stored
    times_set = ledger.ask(select(func.count()).select_from(Event).filter_by(**settings)).scalar_one()
    if times_set + len(just_set) <= ledger.ask(select(func.count()).select_from(Account)).scalar_one():
        return {}  # no account was set twice, so there is no need to read every event
    stored = (evidence for (evidence,) in ledger.cells(Event, "evidence", **settings))
    every = (json.loads(evidence)["account"] for evidence in (*stored, *just_set))
    now = {account.account for account in load_accounts(ledger, [registry]).every()}
    return {
        account.account: account.party
        for facts in every
        for account in Account(**facts).every
        if account.registry_name == registry and account.account not in now
    }


def requested_accounts(ledger: Ledger, registry: str) -> dict[str, Approval]:
    """The last request for each account that is nobody's, declined or not."""
    changes = ((AccountChange.by(request), request) for request in ledger.all(Approval, kind="account"))
    asked = {
        account: request
        for change, request in changes
        if change.registry_name == registry
        for account in (change.account, *(name for name, *_ in change.further))
    }
    taken = {account.account for account in load_accounts(ledger, [registry]).every()} if asked else set()
    return {account: request for account, request in asked.items() if account not in taken}


def renaming_told(renaming: Approval) -> str:
    asked = Renaming.by(renaming)
    return f"{asked.old} was renamed {asked.new} by {renaming.label}"


class Spellings:
    def __init__(self, names: Iterable[str]) -> None:
        self._same: dict[str, list[str]] = defaultdict(list)
        self._near: dict[str, list[str]] = defaultdict(list)
        for name in sorted(names):
            self._same[_plain(name)].append(name)
            for shortened in _less_a_letter(name):
                self._near[shortened].append(name)

    def same_as(self, name: str) -> list[str]:
        """The known names that differ from this name only in case or spacing."""
        return [spelling for spelling in self._same.get(_plain(name), ()) if spelling != name]

    def like(self, name: str) -> list[str]:
        """The known names within one slip of this name. FUND-A and FUND-B are numbered, and not misspelt."""
        similar = (other for shortened in _less_a_letter(name) for other in self._near.get(shortened, ()))
        return self.same_as(name) or sorted({other for other in similar if _stem(other) != _stem(name)})


def did_you_mean(name: str, names: Iterable[str]) -> str:
    """A sentence to add to another, or nothing."""
    like = Spellings(names).like(name)
    return f" Did you mean {some(like)}?" if like else ""


def _plain(name: str) -> str:
    return "".join(name.casefold().split())


def _stem(name: str) -> str:
    return re.sub(r"[\W_]*[0-9]+|[\W_]+[a-z]$", "", name.casefold())


def _less_a_letter(name: str) -> Iterator[str]:
    """The plain name, and each spelling of the name with one letter left out.

    Two names share such a spelling if a letter is added, dropped, changed or swapped between them.
    """
    plain = _plain(name)
    if sum(map(str.isalpha, plain)) >= _SHORTEST_SLIP:
        yield plain
        yield from (plain[:at] + plain[at + 1 :] for at, letter in enumerate(plain) if not letter.isdigit())
