"""Parties' bank details. Account numbers are shown whole only to the operator who must check them."""

from collections.abc import Mapping

from workflows.store.bank_tables import Party
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval

KIND = "bank_details"


def details_of(ledger: Ledger, party: str) -> dict[str, str]:
    known = ledger.get(Party, party)
    return known.details if known else {}


def has_bank(details: Mapping[str, str]) -> bool:
    return bool(details.get("bank_account"))


def masked(details: Mapping[str, str]) -> str:
    account = details.get("bank_account", "")
    return (
        f"account ****{account[-4:] if len(account) > 6 else ''} at {details['routing']}"
        if account
        else "no account"
    )


def changing(ledger: Ledger) -> dict[str, str]:
    """The requests that wait, by party."""
    return {each.details["party"]: each.label for each in ledger.all(Approval, state="requested", kind=KIND)}


def store(ledger: Ledger, party: str, details: dict[str, str], **evidence: str) -> None:
    ledger.replace(Party(party=party, details=details))
    ledger.note("parties", "set_party", f"{party} is {details['name']}, with {masked(details)}.", **evidence)


def side_by_side(ledger: Ledger, approval: Approval) -> list[str]:
    old, new = details_of(ledger, approval.details["party"]), approval.details["new"]
    order = "name", "street", "town", "state", "postcode", "country", "routing", "bank_account"
    return [
        f"{name}: {new[name]}"
        if old.get(name) == new[name]
        else f"{name}: {old.get(name) or '(none)'} -> {new[name] or '(none)'}"
        for name in order
        if new[name] or old.get(name)
    ]
