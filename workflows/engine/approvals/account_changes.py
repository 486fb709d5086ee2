"""Changing a party's registry account, and what that does to transfers already planned."""

from typing import Any

from delivery.errors import Refused
from workflows.desk import Desk
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.home import HOUSE
from workflows.machines import IN_FLIGHT, UNSENT
from workflows.store.ledger import Ledger
from workflows.store.tables import Account
from workflows.words import some


def set_account(ledger: Ledger, old: Account | None, new: Account, **evidence: Any) -> Account:
    text = describe_change(old, new)
    if old:
        old.account, old.operated = new.account, new.operated
    ledger.note("accounts", "set_account", text, account=new.model_dump(), **evidence)
    return old or ledger.put(new)


def describe_change(old: Account | None, new: Account) -> str:
    was = f", in place of {old.account}" if old and old.account != new.account else ""
    who = "" if new.operated else ", which it operates itself"
    return f"{new.party}'s {new.registry_name} account is {new.account}{who}{was}."


def change_during_delivery(desk: Desk, ledger: Ledger, new: Account) -> None:
    books = Books(desk, ledger)
    for expiry in expiries_under_way(ledger):
        _check_quiet(books.of(expiry), new)
    set_account(ledger, ledger.get(Account, (new.party, new.registry_name)), new)
    why = f"{new.party}'s {new.registry_name} account changed."
    for book in books.values():
        for transfer in book.transfers(*UNSENT):
            owner = book.owner(transfer)
            if transfer.registry_name == new.registry_name and new.party in (HOUSE, owner.party):
                ledger.move(transfer, "cancel", why)
                if (
                    transfer.leg != "collect"
                    or transfer.sender == book.accounts[owner.party, new.registry_name].account
                ):
                    book.plan_again(transfer)
        for tender in book.tenders:
            moved = (
                tender.party == new.party
                and tender.accounts.get(new.registry_name, new.account) != new.account
            )
            if tender.state == "submitted" and moved:
                ledger.move(tender, "lapse", why)
    books.follow()


def _check_quiet(book: Book, new: Account) -> None:
    here = [transfer for transfer in book.transfers() if transfer.registry_name == new.registry_name]
    if new.party == HOUSE:
        busy = [transfer for transfer in here if transfer.state not in UNSENT]
    else:
        busy = [t for t in here if t.state in IN_FLIGHT and book.owner(t).party == new.party]
    if busy:
        raise Refused(
            f"{new.party}'s {new.registry_name} account is in use by "
            f"{some(transfer.label for transfer in busy)}.",
            f"Change it when {book.expiry.name} has closed."
            if new.party == HOUSE
            else "Change it once they have ended.",
        )
