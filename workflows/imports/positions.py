"""Positions, and holders' instructions on their options."""

from collections import Counter, defaultdict

from delivery.money import to_cents
from delivery.month import Month
from workflows.desk import Desk
from workflows.engine.book.terms import Terms, expiry_for, find_expiry
from workflows.engine.expiries.opening import EXPIRED, exercise_origin
from workflows.engine.expiries.position_limits import over_limit
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import InstructionRow, PositionRow
from workflows.intake.table.parsed import Parsed
from workflows.store.ledger import Ledger
from workflows.store.tables import Expiry, OptionInstruction, Position
from workflows.words import count, some, when

Netted = dict[tuple[str, str | None, int | None], int]  # lots by party, option and strike


def import_positions(desk: Desk, ledger: Ledger, parsed: Parsed[PositionRow]) -> Receipt:
    receipt = Receipt.of(parsed)
    named: dict[tuple[str, Month], list[PositionRow]] = defaultdict(list)
    for row in parsed.rows:
        named[row.symbol, row.month].append(row)
    for (symbol, month), rows in named.items():
        expiry = expiry_for(ledger, desk.rulebook.future_of(symbol) or symbol, month)
        old = [
            position
            for position in ledger.all(Position, Position.expiry_id == expiry.id)
            if position.listed_as == symbol or position.origin == exercise_origin(symbol)
        ]
        new = _netted(
            [(row.party, row.option, to_cents(row.strike) if row.strike else None, row.lots) for row in rows]
        )
        same = new == _netted([(p.party, p.option, p.price_cents if p.option else None, p.lots) for p in old])
        if same or expiry.position_files.get(symbol) == parsed.digest:
            receipt.unchanged += len(rows)
        elif expiry.state != "waiting":
            receipt.refuse(rows[0].row, "lots", f"the positions of {expiry.name} are final: it has opened")
        else:
            _replace(desk, ledger, expiry, symbol, old, new, receipt)
            receipt.stored += len(rows)
    receipt.notes += [
        breach.sentence for breach in over_limit(desk.rulebook, ledger, {month for _, month in named})
    ]
    return receipt.checked("Take the rows named above out of the file.")


def _netted(rows: list[tuple[str, str | None, int | None, int]]) -> Netted:
    lots: Counter[tuple[str, str | None, int | None]] = Counter()
    for party, option, strike, number in rows:
        lots[party, option, strike] += number
    return {key: net for key, net in lots.items() if net}


def _replace(
    desk: Desk,
    ledger: Ledger,
    expiry: Expiry,
    symbol: str,
    old: list[Position],
    new: Netted,
    receipt: Receipt,
) -> None:
    if symbol == expiry.symbol:  # the file's futures take in any exercise, which must not be made again
        old += ledger.all(
            Position,
            Position.expiry_id == expiry.id,
            Position.origin == EXPIRED,
            Position.listed_as != symbol,
        )
    for position in old:
        ledger.session.delete(position)
    for (party, option, strike), lots in new.items():
        position = Position(
            id=ledger.number(Position),
            expiry_id=expiry.id,
            listed_as=symbol,
            party=party,
            lots=lots,
            origin="file",
            option=option,
            price_cents=strike,
        )
        ledger.put(position)
    expiry.position_files = {**expiry.position_files, symbol: receipt.digest}
    text = f"{count(len(new), 'position')} in {symbol} {expiry.month}"
    if old:
        kinds = some("options" if position.option else position.origin for position in old)
        text += f", replacing {len(old):,} ({kinds})"
        receipt.notes.append(f"{text}.")
    ledger.note(expiry, "import_positions", f"{text}.", **receipt.source)
    if old and ledger.now > (final := Terms(desk.rulebook, ledger, expiry).timetable.positions_final):
        receipt.notes.append(f"Late: {expiry.name} was due to open at {when(final)}, and had not yet.")
    receipt.notes += desk.rulebook.contract(expiry.symbol, expiry.month).warnings


def import_instructions(desk: Desk, ledger: Ledger, parsed: Parsed[InstructionRow]) -> Receipt:
    """A holder's later instruction on a series replaces its earlier one."""
    receipt, seen = Receipt.of(parsed), dict[object, InstructionRow]()
    for row in parsed.rows:
        expiry = find_expiry(ledger, desk.rulebook.future_of(row.symbol) or row.symbol, row.month)
        if expiry is None:
            receipt.bad(row.row, "symbol", f"this desk has no positions in {row.symbol} {row.month}")
            continue
        key = expiry.id, row.symbol, row.party, row.option, to_cents(row.strike)
        old, first = ledger.get(OptionInstruction, key), seen.setdefault(key, row)
        closes = Terms(desk.rulebook, ledger, expiry).timetable.instructions_close
        series = f"{row.symbol} {row.month} {row.option}s at {row.strike}"
        mine = ledger.all(Position, Position.expiry_id == expiry.id, Position.party == row.party)
        held = sum(p.lots for p in mine if (p.listed_as, p.option, p.price_cents) == (row.symbol, *key[3:]))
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
                strike_cents=key[-1],
                action=row.action,
                lots=row.lots,
            )
            ledger.session.merge(instruction)
            ledger.note(
                expiry, "instruct", f"{row.party} will {row.action} {row.lots:,} {series}.", **receipt.source
            )
            receipt.stored += 1
    return receipt.checked("Mend or remove the rows named above.")
