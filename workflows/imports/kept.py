"""Units that a party keeps back from proposals, or has committed to deliver outside the exchange.

A file replaces the kept units of each party for which it lists any. If it has a `due` column, it also
replaces the undelivered commitments of each party that it names.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from delivery.blocks import Pool, total
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.imports import ImportAccounts
from workflows.desk import Desk
from workflows.engine.book.commitments import Commitments, Progress
from workflows.engine.book.parties import did_you_mean, known_parties
from workflows.imports.receipt import Receipt
from workflows.intake.kept import KeptList, KeptRow
from workflows.store.imported_tables import Account, Commitment, Kept
from workflows.store.ledger import Ledger
from workflows.words import registry_called, some


def import_kept(desk: Desk, ledger: Ledger, listed: KeptList) -> Receipt:
    receipt = Receipt.of(listed.parsed)
    known = known_parties(ledger) | {desk.house}
    named: dict[str, list[KeptRow]] = defaultdict(list)
    for row in listed.parsed.rows:
        if row.party not in known:
            cause = f"this desk has no party {row.party}.{did_you_mean(row.party, known)}".rstrip(".")
            receipt.bad(row.row, "party", cause)
        named[row.party].append(row)
    for party, rows in named.items():
        if kept := [row for row in rows if not row.promise]:
            _keep(ledger, party, kept, receipt)
        if listed.lists_commitments:
            _replace_commitments(desk, ledger, party, rows, receipt)
    return receipt.checked(
        advise("Mend those rows, or import that party's accounts first:", ImportAccounts.step())
    )


def _keep(ledger: Ledger, party: str, rows: Sequence[KeptRow], receipt: Receipt) -> None:
    blocks = tuple(row.block for row in rows if row.block.quantity)
    old = ledger.get(Kept, party)
    if blocks == (old.blocks if old else ()):
        receipt.unchanged += len(blocks)
        return
    ledger.replace(Kept(party=party, blocks=blocks))
    _tell(ledger, f"{party} keeps back {some(blocks, 10) or 'nothing'}.", receipt)
    receipt.stored += len(blocks)


def _replace_commitments(
    desk: Desk, ledger: Ledger, party: str, rows: Sequence[KeptRow], receipt: Receipt
) -> None:
    """Amend the party's commitments that the file lists again, drop the others, and add the new ones."""
    stored = [progress for progress in Commitments(ledger).every if progress.commitment.party == party]
    listed = [row for row in rows if _is_a_commitment(desk, ledger, row, receipt)]
    pairing = _pair_off(desk, ledger, listed, stored)
    changed: list[Commitment] = []
    for row, commitment in pairing.listed_again:
        gives_day_agreed = bool(row.promise and row.promise.agreed)
        if _amend(commitment, _as_listed(desk, ledger, row), keeps_its_day=not gives_day_agreed):
            changed.append(commitment)
        else:
            receipt.unchanged += 1
    for progress in pairing.left_out:
        if progress.outstanding:
            _drop(ledger, progress, receipt)
    for row in pairing.new_rows:
        commitment = _as_listed(desk, ledger, row).but(id=ledger.number(Commitment))
        changed.append(ledger.put(commitment))
    receipt.stored += len(changed)
    _tell_of_changes(desk, ledger, changed, receipt)


class _Pairing(NamedTuple):
    listed_again: list[tuple[KeptRow, Commitment]]
    new_rows: list[KeptRow]
    left_out: list[Progress]


def _pair_off(desk: Desk, ledger: Ledger, rows: Sequence[KeptRow], stored: Sequence[Progress]) -> _Pairing:
    """Find the stored commitment that each row means. Rows with unchanged terms choose first."""
    listed_again = []
    new_rows = list(rows)
    left_out = list(stored)
    for is_meant in _has_its_terms, _amends:
        for row in list(new_rows):
            as_listed = _as_listed(desk, ledger, row)
            if meant := next((progress for progress in left_out if is_meant(as_listed, progress)), None):
                listed_again.append((row, meant.commitment))
                new_rows.remove(row)
                left_out.remove(meant)
    return _Pairing(listed_again, new_rows, left_out)


def _tell_of_changes(desk: Desk, ledger: Ledger, changed: Sequence[Commitment], receipt: Receipt) -> None:
    if not changed:
        return
    changed_ids = {commitment.id for commitment in changed}
    for progress in Commitments(ledger).every:  # counted afresh, since the terms have changed
        if progress.commitment.id in changed_ids:
            _tell(ledger, _commitment_told(desk, progress), receipt)


def _is_a_commitment(desk: Desk, ledger: Ledger, row: KeptRow, receipt: Receipt) -> bool:
    if not (row.promise and row.block.quantity):
        return False
    registry = desk.rulebook.programs[row.block.kind.program]
    account = ledger.get(Account, (row.party, registry))
    if account is None:
        receipt.bad(
            row.row, "program", f"{row.party} has no {registry_called(registry)} account to deliver from"
        )
    elif any(account.account == row.promise.account for account in account.every):
        receipt.bad(row.row, "account", f"{row.promise.account} is {row.party}'s own: give the receiver's")
    else:
        return True
    return False


def _as_listed(desk: Desk, ledger: Ledger, row: KeptRow) -> Commitment:
    assert row.promise
    counterparty, account, due, agreed = row.promise
    return Commitment(
        party=row.party,
        counterparty=counterparty,
        registry_name=desk.rulebook.programs[row.block.kind.program],
        account=account,
        blocks=(row.block,),
        agreed=agreed or min(day_of(ledger.now), due),
        due=due,
    )


def _has_its_terms(new: Commitment, old: Progress) -> bool:
    stored = old.commitment
    return (stored.account, stored.blocks, stored.due) == (new.account, new.blocks, new.due)


def _amends(new: Commitment, old: Progress) -> bool:
    """An open commitment may change its due date or its units, and keep its instalments."""
    stored = old.commitment
    is_alike = (stored.registry_name, stored.account) == (new.registry_name, new.account)
    return is_alike and bool(old.outstanding) and (stored.blocks == new.blocks or stored.due == new.due)


def _amend(old: Commitment, new: Commitment, keeps_its_day: bool) -> bool:
    """Give a stored commitment the listed terms, and return whether anything changed."""
    before = old.cells()
    old.counterparty, old.blocks, old.due = new.counterparty, new.blocks, new.due
    old.agreed = min(old.agreed, new.due) if keeps_its_day else new.agreed
    return old.cells() != before


def _drop(ledger: Ledger, progress: Progress, receipt: Receipt) -> None:
    """End a commitment. Its delivered part stays, so that those rows never count for another commitment."""
    commitment = progress.commitment
    delivered = Pool(commitment.blocks)
    _tell(ledger, f"{commitment.party} is no longer committed to deliver {commitment.terms}.", receipt)
    delivered.take_all(progress.outstanding)
    if delivered:
        commitment.blocks = tuple(delivered)
    else:
        ledger.remove(commitment)


def _commitment_told(desk: Desk, progress: Progress) -> str:
    commitment = progress.commitment
    text = f"{commitment.party} is committed to deliver {commitment.terms}."
    if not desk.registries.is_manual(commitment.registry_name):
        return (
            f"{text} {registry_called(commitment.registry_name)} gives the desk no export, "
            "so take it off the list once delivered."
        )
    delivered = total(commitment.blocks) - total(progress.outstanding)
    return f"{text} Transfers from {commitment.agreed} on count for it: {delivered:,} so far."


def _tell(ledger: Ledger, text: str, receipt: Receipt) -> None:
    ledger.note("kept", "import_kept", text, **receipt.source)
    receipt.notes.append(text)
