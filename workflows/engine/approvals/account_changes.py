"""Changing a party's registry account, and what that does to transfers already planned."""

from typing import Any

from delivery.errors import Refused
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.engine.transfers.sheets import call_off
from workflows.machines import IN_FLIGHT, UNSENT
from workflows.store.ledger import Ledger
from workflows.store.tables import Account, Transfer
from workflows.words import some


def set_account(ledger: Ledger, old: Account | None, new: Account, **evidence: Any) -> Account:
    text = describe_change(old, new)
    ledger.note("accounts", "set_account", text, account=new.facts(), **evidence)
    return ledger.replace(new) if old else ledger.put(new)  # a new one needs no query


def describe_change(old: Account | None, new: Account) -> str:
    was = f", in place of {old.account}" if old and old.account != new.account else ""
    who = "" if new.operated else ", which it operates itself"
    return f"{new.party}'s {new.registry_name} account is {new.account}{who}{was}."


def sheets_in_the_way(books: Books, new: Account) -> list[Transfer]:
    """Those that name the old account, and that nobody has said were keyed."""
    return [
        transfer
        for book in map(books.of, expiries_under_way(books.ledger))
        for transfer in book.transfers("pending")
        if transfer.is_to_key and _concerns(book, transfer, new)
    ]


def check_quiet(books: Books, new: Account) -> None:
    for book in map(books.of, expiries_under_way(books.ledger)):
        _check_quiet(book, new)


def change_during_delivery(books: Books, new: Account) -> None:
    """`books` must not have read its accounts yet."""
    ledger = books.ledger
    set_account(ledger, ledger.get(Account, (new.party, new.registry_name)), new)
    why = f"{new.party}'s {new.registry_name} account changed."
    for book in map(books.of, expiries_under_way(ledger)):
        for transfer in book.transfers(*UNSENT, "pending"):
            owner = book.owner(transfer)
            if _concerns(book, transfer, new):
                call_off(ledger, transfer, why)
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


def _concerns(book: Book, transfer: Transfer, new: Account) -> bool:
    return transfer.registry_name == new.registry_name and new.party in (
        book.desk.house,
        book.owner(transfer).party,
    )


def _check_quiet(book: Book, new: Account) -> None:
    ours = new.party == book.desk.house
    states = (*IN_FLIGHT, "recorded") if ours else IN_FLIGHT
    if busy := [t for t in book.transfers(*states) if _concerns(book, t, new) and not t.is_to_key]:
        raise Refused(
            f"{new.party}'s {new.registry_name} account is in use by "
            f"{some(transfer.label for transfer in busy)}.",
            f"Change it when {book.expiry.name} has closed." if ours else "Change it once they have ended.",
        )
