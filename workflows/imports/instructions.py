"""Holders' instructions on their options."""

from delivery.money import to_cents
from workflows.desk import Desk
from workflows.engine.book.terms import Terms, find_expiry
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import InstructionRow
from workflows.intake.table.parsed import Parsed
from workflows.store.imported_tables import OptionInstruction, Position
from workflows.store.ledger import Ledger
from workflows.words import when


def import_instructions(desk: Desk, ledger: Ledger, parsed: Parsed[InstructionRow]) -> Receipt:
    """A holder's later instruction on a series replaces its earlier one."""
    receipt = Receipt.of(parsed)
    seen = dict[object, InstructionRow]()
    for row in parsed.rows:
        expiry = find_expiry(ledger, desk.rulebook.future_of(row.symbol) or row.symbol, row.month)
        if expiry is None:
            receipt.bad(row.row, "symbol", f"this desk has no positions in {row.symbol} {row.month}")
            continue
        key = expiry.id, row.symbol, row.party, row.option, to_cents(row.strike), row.broker
        old = ledger.get(OptionInstruction, key)
        first = seen.setdefault(key, row)
        closes = Terms(desk.rulebook, ledger, expiry).timetable.instructions_close
        series = f"{row.symbol} {row.month} {row.option}s at {row.strike}{desk.settings.at(row.broker)}"
        mine = ledger.all(Position, expiry_id=expiry.id, party=row.party, broker=row.broker)
        held = sum(p.lots for p in mine if (p.listed_as, p.option, p.price_cents) == (row.symbol, *key[3:5]))
        if first is not row:
            receipt.bad(row.row, "action", f"row {first.row} already instructs on {row.party}'s {series}")
        elif old and (old.action, old.lots) == (row.action, row.lots):
            receipt.unchanged += 1
        elif ledger.now > closes:
            receipt.refuse(row.row, "action", f"instructions closed at {when(closes)}")
        elif row.lots > held:
            receipt.bad(row.row, "lots", f"{row.party} holds {max(held, 0):,} {series}, not {row.lots:,}")
        else:
            instruction = OptionInstruction(
                expiry_id=expiry.id,
                listed_as=row.symbol,
                party=row.party,
                option=row.option,
                strike_cents=to_cents(row.strike),
                broker=row.broker,
                action=row.action,
                lots=row.lots,
            )
            ledger.replace(instruction)
            ledger.note(
                expiry, "instruct", f"{row.party} will {row.action} {row.lots:,} {series}.", **receipt.source
            )
            receipt.stored += 1
    return receipt.checked("Mend or remove the rows named above.")
