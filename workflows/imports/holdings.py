"""Holdings exports from a registry that is worked by hand."""

from collections import Counter, defaultdict
from datetime import datetime
from difflib import get_close_matches

from delivery.blocks import Block
from delivery.errors import BadInput, Refused
from workflows.actions.advice import advise
from workflows.actions.imports import ImportAccounts
from workflows.desk import Desk
from workflows.engine.book.registry_accounts import load_accounts
from workflows.flags import Flag, Sentence
from workflows.imports.exports import check_export
from workflows.imports.receipt import Receipt
from workflows.intake.block_files import BlockRow
from workflows.intake.table.parsed import Parsed
from workflows.store.export_tables import Snapshot
from workflows.store.ledger import Ledger
from workflows.words import count, registry_called, some, when


def import_holdings(
    desk: Desk,
    ledger: Ledger,
    parsed: Parsed[BlockRow],
    registry: str,
    as_of: datetime,
    program: str | None = None,
) -> Receipt:
    """Keep this desk's rows. A file speaks only for the accounts and programs that it names."""
    check_export(desk, ledger, registry, as_of)
    receipt, changed = Receipt.of(parsed), False
    ours = {row.account for row in load_accounts(ledger, [registry]).every()}
    held: dict[str, list[Block]] = defaultdict(list)
    known = list(desk.rulebook.programs)
    strange = Counter[str]()
    of_this_registry = desk.rulebook.programs_in(registry)
    foreign = Counter[str]()
    for row in parsed.rows:
        if row.account is None:
            receipt.bad(row.row, "account", "no account is given")
        elif row.account not in ours:
            continue
        elif (name := row.block.kind.program) in of_this_registry:
            held[row.account].append(row.block)
        elif name in known:
            foreign[name] += 1
        elif near := get_close_matches(name, known, 1, 0.66):
            receipt.bad(
                row.row, "program", f"{name} is not a program in the rulebook. Did you mean {near[0]}?"
            )
        else:
            strange[name] += 1
    skipped = [
        f"Skipped {count(programs.total(), 'row')} of {some(programs)}, which {why}."
        for programs, why in (
            (strange, "no contract here takes"),
            (foreign, f"{registry_called(registry)} does not hold"),
        )
        if programs
    ]
    receipt.notes += skipped
    receipt.checked(Sentence("Mend those rows, or name the account with ", Flag("account"), "."))
    if not held:
        raise BadInput(
            f"{parsed.name} has no row of this desk's {registry_called(registry)} accounts.",
            advise(
                *skipped,
                "Check that the export is this registry's. If it is, import the accounts first:",
                ImportAccounts.step(),
            ),
        )
    named = {row.block.kind.program for row in parsed.rows} | ({program} if program else set())
    named &= of_this_registry
    latest = {
        (snapshot.account, snapshot.program): snapshot
        for snapshot in ledger.all(Snapshot, registry_name=registry, account=held)
    }
    # Earlier releases could store another registry's program. No export can name it, so any export
    # empties it.
    named |= {name for (_, name), old in latest.items() if old.blocks and name not in of_this_registry}
    for account, blocks in held.items():
        for name in sorted(named):
            units = tuple(b for b in blocks if b.kind.program == name)
            old = latest.pop((account, name), None)
            if old and old.as_of > as_of:
                raise Refused(
                    f"{account}'s {name} holdings as of {when(old.as_of)} are newer than these.",
                    "Import a newer export.",
                )
            if old and (old.as_of, old.blocks) == (as_of, units):
                receipt.unchanged += len(units)
            else:
                snapshot = Snapshot(
                    registry_name=registry, account=account, program=name, as_of=as_of, blocks=units
                )
                ledger.replace(snapshot)
                receipt.stored += len(units)
                changed = True
    for name in sorted({name for (_, name), old in latest.items() if old.blocks}):
        accounts = some(
            account for (account, held_program), old in latest.items() if held_program == name and old.blocks
        )
        receipt.notes.append(
            Sentence(
                f"The file has no {name}, so the earlier {name} holdings of {accounts} stand. ",
                "If they are gone, import it again with ",
                Flag("program", value=name),
                ".",
            )
        )
    if others := len(parsed.rows) - receipt.stored - receipt.unchanged - strange.total() - foreign.total():
        receipt.notes.append(f"Skipped {count(others, 'row')} of other accounts.")
    if changed and (seq := ledger.first_citing(receipt.digest, registry)):
        receipt.warn(
            f"Warning: this very file was imported on {when(ledger.times([seq])[seq])}. If it is not a new "
            "export, it may show units that have gone since. Import a new one before you tender."
        )
    if changed:
        text = f"Holdings of {count(len(held), 'account')} as of {when(as_of)}."
        ledger.note(registry, "import_holdings", text, **receipt.source)
    return receipt
