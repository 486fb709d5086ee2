"""Parties' registry accounts. A file lists all that a party has in a registry, and replaces them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from delivery.errors import BadInput
from registries.epa import is_account_number
from workflows.desk import Desk, second_operator
from workflows.engine.approvals import requests
from workflows.engine.approvals.account_changes import set_account
from workflows.engine.book import Book, expiries_under_way
from workflows.engine.book.parties import former_names, renaming_told
from workflows.flags import Flag, Sentence
from workflows.home import HOUSE
from workflows.imports.names import Names
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import AccountRow
from workflows.intake.table.parsed import Parsed
from workflows.store.imported_tables import PARTICULARS, Account, RegistryAccount
from workflows.store.ledger import Ledger
from workflows.words import registry_called, some


def import_accounts(desk: Desk, ledger: Ledger, parsed: Parsed[AccountRow], reason: str = "") -> Receipt:
    receipt = Receipt.of(parsed)
    rows = _without_former_names(ledger, parsed, receipt)
    Names(ledger, receipt).check((row.row, row.party) for row in rows)
    known = {(row.party, row.registry_name): row for row in ledger.all(Account)}
    delivering: dict[tuple[str, str], str] = {}
    for expiry in expiries_under_way(ledger):
        book = Book(desk, ledger, expiry)
        for registry in book.terms.contract.registries:
            delivering |= {(party, registry): expiry.name for party in (desk.house, *book.parties)}
    listed: dict[tuple[str, str], list[AccountRow]] = defaultdict(list)
    for row in rows:
        listed[row.party, row.registry].append(row)
    for key, theirs in listed.items():
        theirs.sort(key=lambda row: (not row.receives, row.account))
        old = known.get(key)
        new = _as_listed(desk, old, theirs)
        soundness = [
            _is_sound(desk, *row_and_account, receipt)
            for row_and_account in zip(theirs, new.every, strict=True)
        ]
        if not all(soundness):
            continue
        is_one_of_several = bool(old and (old.further or new.further))
        keeps_receiving = old and (old.account, old.operated) == (new.account, new.operated)
        if old and old.facts() == new.facts():
            receipt.unchanged += len(theirs)
        elif (old and old.every == new.every) or not (key in delivering or is_one_of_several):
            known[key] = set_account(ledger, old, new, **receipt.source)
            receipt.stored += len(theirs)
        elif reason or not old or keeps_receiving or key not in delivering:
            why = reason or (
                "the accounts file lists them" if old else "it had none, and a delivery is under way"
            )
            approval = requests.request_account(desk, ledger, old, new, why, receipt.source)
            receipt.notes.append(requests.standing(approval))
            receipt.stored += len(theirs) if approval.state == "approved" else 0
            receipt.waiting += len(theirs) if approval.state == "requested" else 0
            known[key] = new
        else:
            whose = f"{new.party}'s {registry_called(new.registry_name)} account"
            cause = f"this changes {whose} while {delivering[key]} is in delivery"
            receipt.refuse(theirs[0].row, "account", cause)
    for registry in sorted({registry for _, registry in listed if (desk.house, registry) not in known}):
        receipt.notes.append(
            f"The desk has no {registry_called(registry)} account of its own yet, so nothing can be "
            f"delivered there. List yours under the party {desk.house}."
        )
    for (registry, name), parties in _check_shared(desk, known.values()).items():
        receipt.notes.append(f"{some(parties)} share the {registry_called(registry)} account {name}.")
    how = (
        "ask a second operator to approve a change"
        if second_operator.is_required(desk, ledger)
        else "make a change at once"
    )
    return receipt.checked(Sentence(f"Mend those rows. To {how}, add ", Flag("reason"), "."))


def _as_listed(desk: Desk, old: Account | None, rows: Sequence[AccountRow]) -> Account:
    """The receiving account's row is first. A blank cell leaves what the desk has."""
    before = {account.account: account for account in old.every} if old else {}
    usual = old.operated if old else rows[0].party not in desk.settings.upstreams

    def terms(row: AccountRow) -> list[Any]:
        was = before.get(row.account) or RegistryAccount(row.party, row.registry, row.account, usual)
        operated = was.operated if row.operated is None else row.operated
        return [row.account, operated, was.tenders if row.tenders is None else row.tenders]

    first, is_same = rows[0], old and old.account == rows[0].account
    (account, operated, tenders), *further = map(terms, rows)
    return Account(
        party=first.party,
        registry_name=first.registry,
        account=account,
        operated=operated,
        tenders=tenders,
        further=further,
        **{name: getattr(first, name) or (getattr(old, name) if is_same else "") for name in PARTICULARS},
    )


def _is_sound(desk: Desk, row: AccountRow, account: RegistryAccount, receipt: Receipt) -> bool:
    """If it is not, the receipt says why."""
    if row.registry == "camd" and desk.registries.is_manual("camd") and not is_account_number(row.account):
        receipt.notes.append(
            f"Check {row.party}'s CAMD account, {row.account}: "
            "EPA's account numbers have 12 letters and digits."
        )
    if desk.settings.is_firm and row.party not in (desk.house, *desk.settings.brokers):
        cause = (
            f"a firm's desk has only {desk.house} and {' and '.join(desk.settings.brokers)}. "
            "A new broker is first added to `through` in delivery.toml"
        )
        receipt.bad(row.row, "party", cause)
    elif row.party == desk.house and not account.operated:
        receipt.bad(row.row, "operated", "the desk must operate its own account")
    elif desk.settings.registry(row.registry).epa_api and not is_account_number(row.account):
        receipt.bad(row.row, "account", f"EPA's API takes 12 letters and digits, and not {row.account}")
    else:
        return True
    return False


def _check_shared(desk: Desk, accounts: Iterable[Account]) -> dict[tuple[str, str], list[str]]:
    """Returns the parties of each account that has several. Only its account tells whose a delivery is."""
    parties = defaultdict(list)
    for stored in accounts:
        for account in stored.every:
            parties[account.registry_name, account.account].append(account.party)
    for (registry, name), sharing in parties.items():
        if len(apart := [party for party in (desk.house, *desk.settings.upstreams) if party in sharing]) > 1:
            raise BadInput(
                f"{' and '.join(apart)} cannot share the {registry_called(registry)} account {name}.",
                "Nothing was imported. Give each its own.",
            )
    return {place: sharing for place, sharing in parties.items() if len(sharing) > 1}


def _without_former_names(ledger: Ledger, parsed: Parsed[AccountRow], receipt: Receipt) -> list[AccountRow]:
    """A file that comes again does not undo a correction."""
    former = former_names(ledger)
    gone = {row.party for row in parsed.rows} & former.keys()
    if not gone or not ledger.first_citing(receipt.digest, "accounts"):
        return list(parsed.rows)
    receipt.unchanged += sum(row.party in gone for row in parsed.rows)
    receipt.notes += [
        f"{renaming_told(former[party])} after this file came. To bring it back, give it a file of its own."
        for party in sorted(gone)
    ]
    return [row for row in parsed.rows if row.party not in gone]


def open_in_mocks(desk: Desk, parsed: Parsed[AccountRow]) -> None:
    accounts = defaultdict(list)
    for row in parsed.rows:
        if desk.registries.is_mock(row.registry):
            accounts[row.registry, row.party in (HOUSE, *desk.settings.upstreams)].append(row.account)
    for (registry, clearing), names in accounts.items():
        desk.registries.admin(registry).open_accounts(names, clearing=clearing)
