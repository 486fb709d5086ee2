"""Rows of an export that no transfer explains. Each is a movement for as long as that is so."""

from collections.abc import Sequence, Set
from datetime import timedelta

from delivery.blocks import same_units, total
from delivery.matching import Share
from delivery.statements import Row
from registries.profiles import day_of
from workflows.desk import Desk
from workflows.engine.book.matches import RowKey, row_key
from workflows.engine.book.parties import former_accounts, requested_accounts
from workflows.engine.book.registry_accounts import Accounts
from workflows.engine.transfers.netting import net_off
from workflows.engine.transfers.statements import Comparison
from workflows.machines import MOVEMENT
from workflows.store.ledger import Ledger
from workflows.store.tables import Event, Movement, Transfer
from workflows.words import registry_called, some

_LATELY = timedelta(days=30)


def set_aside(comparison: Comparison) -> list[Movement]:
    """Returns the movements that are new, or are no longer what they were."""
    ledger, changed = comparison.ledger, []
    unexplained = our_business(comparison, comparison.matching.unexplained)
    went_back = our_business(comparison, comparison.matching.went_back)
    _mark_other_business(comparison, unexplained.keys() | went_back.keys())
    for movement in comparison.movements:
        key = row_key(movement)
        if movement.state in MOVEMENT.ends or key not in comparison.transactions:
            continue
        row, share = comparison.transactions[key].row, unexplained.get(key)
        before = movement.state, movement.unmatched
        if share and (row.sender, row.receiver) == (movement.sender, movement.receiver):
            _follow(ledger, movement, unexplained.pop(key))
        elif row.status == "failed" and movement.state == "offered":
            ledger.move(movement, "lapse", f"An export shows {row.number} as {row.said}.")
        elif key in went_back:
            _follow(ledger, movement, went_back.pop(key))
            net_off(ledger, movement)
        else:
            movement.unmatched = ()
            ledger.move(movement, "match", "It is accounted for.")
        if (movement.state, movement.unmatched) != before:
            changed.append(movement)
    houses = comparison.houses
    for share in unexplained.values():
        changed.append(notice(ledger, comparison.registry, share, share.row.receiver in houses))
    for share in went_back.values():  # kept, or a later transfer of such units would be taken for one of them
        net_off(ledger, notice(ledger, comparison.registry, share, share.row.receiver in houses))
    return changed


def _mark_other_business(comparison: Comparison, ours: Set[RowKey]) -> None:
    """Holdings follow such a row by itself, since no transfer or movement stands for it."""
    spare = (*comparison.matching.unexplained, *comparison.matching.went_back)
    whole = (
        row.key for row, blocks in spare if total(blocks) == total(comparison.transactions[row.key].blocks)
    )
    others = set(whole) - ours
    for key, transaction in comparison.transactions.items():
        if transaction.in_books != (key not in others):
            transaction.in_books = key not in others


def is_our_business(
    desk: Desk, accounts: Accounts, registry: str, row: Row, others: Set[str] = frozenset()
) -> bool:
    """Whether the row may concern a delivery.

    A firm's account has other business. So has a party's account that also serves as the house's.
    `others` are accounts that may be a broker's, though the desk does not have them as such.
    """
    senders, receivers = (accounts.holders(registry, end) for end in (row.sender, row.receiver))
    if desk.settings.is_firm:
        is_known = (senders or row.sender in others) and (receivers or row.receiver in others)
        return bool(is_known) and not senders == receivers == [desk.house]
    house = accounts.get((desk.house, registry))
    return bool(receivers) or not house or len(accounts.holders(registry, house.account)) < 2


def our_business(comparison: Comparison, shares: Sequence[Share]) -> dict[RowKey, Share]:
    if not (shares := [share for share in shares if share.row.day >= comparison.first_day]):
        return {}
    desk, registry, others = comparison.books.desk, comparison.registry, set[str]()
    sheets = sheets_not_shown(comparison)
    if desk.settings.is_firm:
        others = {*former_accounts(comparison.ledger, registry), *_maybe_brokers(comparison)}
    return {
        share.row.key: share
        for share in shares
        if is_our_business(desk, comparison.accounts, registry, share.row, others)
        or any(may_be(comparison, sheet, share.row) for sheet in sheets)
    }


def sheets_not_shown(comparison: Comparison) -> list[Transfer]:
    return [transfer for transfer in comparison.transfers if transfer.attempt and comparison.lacks(transfer)]


def _maybe_brokers(comparison: Comparison) -> list[str]:
    """The accounts that may be a broker's, because an operator has asked to add them.

    A request counts while it waits, or if it was made or decided during this delivery. Even a declined
    request then counts, because units may have been sent on the strength of the broker's letter.
    """
    ledger = comparison.ledger
    since = comparison.current_since or day_of(ledger.now) - _LATELY
    return [
        account
        for account, request in requested_accounts(ledger, comparison.registry).items()
        if request.state == "requested"
        or any(day_of(at) >= since for (at,) in ledger.cells(Event, "at", subject=request.label))
    ]


def may_be(comparison: Comparison, sheet: Transfer, row: Row) -> bool:
    """Whether the whole row could be that sheet, keyed to a wrong account while the sheet was out."""
    entry = comparison.entries[sheet.label]
    is_in_time = entry.first_day <= row.day <= entry.last_day
    return row.sender == sheet.sender and is_in_time and same_units(row.blocks, sheet.blocks)


def _follow(ledger: Ledger, movement: Movement, share: Share) -> None:
    if not same_units(movement.unmatched, share.blocks):
        movement.unmatched = share.blocks
        ledger.note(
            movement, "restate", f"The part of it that no transfer explains is now {some(share.blocks)}."
        )
    if movement.state == "offered" and share.row.status == "completed":
        movement.awaits = None
        ledger.move(movement, "arrive", f"An export shows {share.row.number} as completed.")


def notice(ledger: Ledger, registry: str, share: Share, incoming: bool) -> Movement:
    row, id_ = share.row, ledger.number(Movement)
    movement = Movement(
        id=id_,
        state="set_aside" if row.status == "completed" else "offered",
        registry_name=registry,
        registry_id=f"{row.number}/{id_}",  # one row can fall out of account more than once
        keyed_as=row.number,
        reference="",
        ours=False,
        incoming=incoming,
        sender=row.sender,
        receiver=row.receiver,
        blocks=row.blocks,
        unmatched=share.blocks,
        awaits="registry" if row.status == "pending" else None,
    )
    text = (
        f"{registry_called(registry)} shows {row.number}, {row.status}: "
        f"{some(share.blocks)} from {row.sender} to {row.receiver}."
    )
    return ledger.create(movement, text, registry_reference=row.number)
