"""Parties' bank details. Account numbers are shown whole only to the operator who must check them."""

from collections.abc import Mapping

from workflows.engine.payments.booking import touch
from workflows.store.asked import BankDetails
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Party
from workflows.store.tables import Approval

KIND = "bank_details"
FIELDS = (
    *("name", "street", "town", "state", "postcode", "country"),
    *("routing", "bank_account", "further_credit", "customer_id", "settlement"),
)


def details_of(ledger: Ledger, party: str) -> dict[str, str]:
    known = ledger.get(Party, party)
    return known.details if known else {}


def has_bank(details: Mapping[str, str]) -> bool:
    return bool(details.get("bank_account"))


def where_to_pay(details: Mapping[str, str]) -> dict[str, str]:
    """The details that go into a wire."""
    return {name: text for name, text in details.items() if name != "settlement"}


def masked(details: Mapping[str, str]) -> str:
    account = details.get("bank_account", "")
    return (
        f"account ****{account[-4:] if len(account) > 6 else ''} at {details['routing']}"
        if account
        else "no account"
    )


def changing(ledger: Ledger) -> dict[str, str]:
    """The id of each waiting request to change bank details, by party."""
    return {
        BankDetails.by(approval).party: approval.label
        for approval in ledger.all(Approval, state="requested", kind=KIND)
    }


def store(ledger: Ledger, party: str, details: dict[str, str], **evidence: str) -> None:
    if details.get("settlement") != details_of(ledger, party).get("settlement"):
        touch(ledger, party)
    net = " It settles net." if ledger.replace(Party(party=party, details=details)).settles_net else ""
    ledger.note(
        "parties", "set_party", f"{party} is {details['name']}, with {masked(details)}.{net}", **evidence
    )


def side_by_side(ledger: Ledger, approval: Approval) -> list[str]:
    asked = BankDetails.by(approval)
    old, new = details_of(ledger, asked.party), asked.new
    lines = []
    for name in FIELDS:
        was, now = old.get(name, ""), new.get(name, "")
        if was != now:
            lines.append(f"{name}: {was or '(none)'} -> {now or '(none)'}")
        elif now:
            lines.append(f"{name}: {now}")
    return lines
