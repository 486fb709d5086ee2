"""Positions: a file replaces those of each symbol and month that it names, at each broker that it names."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from delivery.errors import Refused
from delivery.money import to_cents
from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.corrections import CorrectPositions
from workflows.actions.imports import ImportPositions
from workflows.desk import Desk
from workflows.desk.second_operator import INBOX
from workflows.engine.approvals import mistakes
from workflows.engine.book import Book, Books
from workflows.engine.book.terms import expiry_for, find_expiry
from workflows.engine.expiries import positions
from workflows.engine.expiries.opening import Opening
from workflows.engine.expiries.position_limits import over_limit
from workflows.engine.expiries.positions import TAKEN_IN, Line
from workflows.flags import Flag, Sentence
from workflows.imports.names import Names
from workflows.imports.receipt import Receipt
from workflows.imports.vintages import state_vintage
from workflows.intake.positions import PositionRow
from workflows.intake.table.parsed import Parsed
from workflows.store.imported_tables import Position
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Expiry
from workflows.words import count, some, when

Named = dict[tuple[str, Month, str], list[PositionRow]]


def import_positions(
    desk: Desk, ledger: Ledger, parsed: Parsed[PositionRow], on_top: bool = False
) -> Receipt:
    """`on_top` says that the final futures leave out the exercise of this file's options."""
    receipt = Receipt.of(parsed)
    named = _by_contract(parsed)
    books = Books(desk, ledger)
    with_futures = set[tuple[Book, str]]()
    spellings = Names(ledger, receipt)
    listed = set[tuple[Book, str]]()
    for (symbol, month, broker), rows in named.items():
        if desk.rulebook.lacks(symbol):
            continue
        _take_vintage(books, desk.rulebook.future_of(symbol) or symbol, rows, receipt)
        book = books.of(expiry_for(ledger, desk.rulebook.future_of(symbol) or symbol, month))
        listed.add((book, broker))
        if _digest_of(book, symbol, broker) != receipt.digest:
            spellings.check((row.row, row.party) for row in rows)
        for row in (row for row in rows if desk.settings.through and row.party in desk.settings.upstreams):
            receipt.bad(
                row.row,
                "party",
                f"{row.party} takes the other side of these positions automatically, so it needs no row",
            )
        if _has_futures(rows):
            with_futures.add((book, broker))
        elif not on_top and (book, broker) not in with_futures and _is_taken_in(book, symbol, rows, receipt):
            continue
        _take(book, symbol, rows, receipt)
    _skip_unknown_terms(desk, ledger, named, receipt)
    months = {month for _, month, _ in named}
    as_of = max((row.position_date or day_of(ledger.now) for row in parsed.rows), default=day_of(ledger.now))
    for broker in sorted({broker for _, broker in with_futures}):
        its_months = {book.expiry.month for book, its_broker in with_futures if its_broker == broker}
        others = map(books.of, ledger.all(Expiry, month=its_months, state=("waiting", "open")))
        _note_absent([book for book in others if (book, broker) not in listed], broker, as_of, receipt)
    _note_silent_brokers(books, months, receipt)
    receipt.warn(*(breach.sentence for breach in over_limit(desk.rulebook, ledger, months)))
    return receipt.checked("Mend those rows, or take them out of the file.")


def ask_to_correct(books: Books, parsed: Parsed[PositionRow], reason: str) -> Approval:
    """For the expiries in the file that have opened, and that it contradicts."""
    ledger, receipt = books.ledger, Receipt.of(parsed)
    Names(ledger, receipt).check((row.row, row.party) for row in parsed.rows)
    receipt.checked("Mend those rows.")
    lines: dict[str, dict[str, list[list[object]]]] = defaultdict(dict)
    names, contradicted = {}, set()
    for (symbol, month, broker), rows in _by_contract(parsed).items():
        expiry = find_expiry(ledger, books.desk.rulebook.future_of(symbol) or symbol, month)
        if expiry and expiry.state != "waiting":
            book, names[expiry.label] = books.of(expiry), expiry.name
            stated: list[list[object]] = [[*line, broker] if broker else list(line) for line in _lines(rows)]
            lines[expiry.label].setdefault(symbol, []).extend(stated)
            stored = {position.party for position in positions.listed_as(book, symbol, broker)}
            renamed = {row.party for row in rows if row.lots} - stored
            if not _is_unchanged(book, symbol, rows, "" if renamed else receipt.digest):
                contradicted.add(expiry.label)
    if not contradicted:
        advice = advise("For contracts that have not opened:", ImportPositions.step())
        raise Refused(f"{parsed.name} changes no position of an expiry that has opened.", advice)
    labels = [label for label in lines if label in contradicted]
    return mistakes.positions(
        books,
        {label: lines[label] for label in labels},
        [names[label] for label in labels],
        receipt.source,
        reason,
    )


def _skip_unknown_terms(desk: Desk, ledger: Ledger, named: Named, receipt: Receipt) -> None:
    """The event of each such contract is what keeps its need standing."""
    holding: dict[tuple[str, Month], set[str]] = defaultdict(set)
    for (symbol, month, _), rows in named.items():
        if desk.rulebook.lacks(symbol):
            holding[symbol, month].update(party for party, _, _ in positions.netted(_lines(rows)))
    for (symbol, month), parties in holding.items():
        warning = ". It may go to delivery" if parties else ""
        text = f"Skipped {symbol} {month}, whose terms are not in the rulebook{warning}."
        terms = {"symbol": symbol, "month": str(month), "parties": sorted(parties)}
        ledger.note("positions", "skip", text, **terms, **receipt.source)
        receipt.notes.append(text)


def _take_vintage(books: Books, future: str, rows: Sequence[PositionRow], receipt: Receipt) -> None:
    stated = [row for row in rows if row.vintage]
    for row in stated:
        if row.vintage != stated[0].vintage:
            receipt.bad(
                row.row, "vintage", f"row {stated[0].row} gives {stated[0].vintage}, and a month has one"
            )
    for row in stated[:1]:
        state_vintage(books, future, row.month, row.vintage or 0, receipt, row.row, "positions")


def _by_contract(parsed: Parsed[PositionRow]) -> Named:
    """Futures come first, since they take in options that are already here."""
    named: Named = defaultdict(list)
    for row in parsed.rows:
        named[row.symbol, row.month, row.broker].append(row)
    return dict(sorted(named.items(), key=lambda item: not _has_futures(item[1])))


def _has_futures(rows: Sequence[PositionRow]) -> bool:
    return any(not row.option for row in rows)


def _lines(rows: Sequence[PositionRow]) -> list[Line]:
    return [(row.party, row.option, to_cents(row.strike) if row.strike else None, row.lots) for row in rows]


def _digest_of(book: Book, symbol: str, broker: str) -> str | None:
    """The digest of the file that last gave those positions."""
    return book.expiry.position_files.get(positions.file_key(book, symbol, broker))


def _is_unchanged(book: Book, symbol: str, rows: Sequence[PositionRow], digest: str) -> bool:
    broker = rows[0].broker
    stored = positions.listed_as(book, symbol, broker)
    if any(row.broker != broker for row in stored):  # they are at a broker that the firm has left
        return False
    if _digest_of(book, symbol, broker) == digest:
        return True
    if book.expiry.state != "waiting" and not any(row.option for row in rows):
        # Futures that are stated after an exercise include it, and leave out upstream's side of it.
        upstream = book.desk.settings.other_side(broker)
        stored = [row for row in stored if row.origin != positions.EXPIRED and row.party != upstream]
    old = [(p.party, p.option, p.price_cents if p.option else None, p.lots) for p in stored]
    # Until it opens, even an exercise that has been made could be undone by a corrected price.
    options, waiting = positions.options_taken_in(book, symbol, broker), book.expiry.state == "waiting"
    takes_in = any(waiting or row.origin != positions.EXPIRED for row in options)
    return positions.netted(_lines(rows)) == positions.netted(old) and not takes_in


def _is_taken_in(book: Book, symbol: str, rows: Sequence[PositionRow], receipt: Receipt) -> bool:
    """Options that come after the final futures file were exercised before it was made."""
    expiry, broker = book.expiry, rows[0].broker
    stated = positions.last_stated(book, broker)
    if (
        not stated
        or stated < book.terms.contract.dates.last_trading_day
        or _is_unchanged(book, symbol, rows, receipt.digest)
    ):
        return False
    name = book.name_at(broker)
    cause = f"the futures of {name} were stated on {stated}, so they include the exercise of its options"
    is_waiting = expiry.state == "waiting"
    again = Sentence("import the options again with ", Flag("on_top"))
    if symbol == expiry.symbol:  # alone, they would replace the futures
        again = Sentence("import the futures and the options in one file")
    remedy = Sentence(
        "If the futures leave out the exercise, ",
        again if is_waiting else "ask for a positions correction",
        ".",
    )
    key = positions.file_key(book, symbol if symbol != expiry.symbol else f"{symbol} options", broker)
    if expiry.position_files.get(key) == TAKEN_IN:
        steps = [] if is_waiting else [CorrectPositions.step().only("the futures leave out the exercise")]
        receipt.refuse(rows[0].row, "lots", cause, *steps)
        receipt.hint(remedy)
    else:
        expiry.position_files = {**expiry.position_files, key: TAKEN_IN}
        book.ledger.note(expiry, "import_options", f"Not counted again: {cause}.", **receipt.source)
        receipt.notes.append(Sentence(f"Not counted again: {cause}. ", remedy))
    return True


def _take(book: Book, symbol: str, rows: Sequence[PositionRow], receipt: Receipt) -> None:
    ledger, expiry, broker = book.ledger, book.expiry, rows[0].broker
    name = book.name_at(broker)
    action = "import_positions" if _has_futures(rows) else "import_options"
    day, last = rows[0].position_date, positions.last_stated(book, broker)
    # Even unchanged positions are refused, because a later day could make them count as final.
    if day and day > day_of(ledger.now):
        receipt.bad(rows[0].row, "position_date", f"{day} is in the future")
        return
    source = {**receipt.source, "position_date": day and str(day), "broker": broker or None}
    ended = (day or day_of(ledger.now)) >= book.terms.contract.dates.last_trading_day
    if _is_unchanged(book, symbol, rows, receipt.digest):
        receipt.unchanged += len(rows)
        if expiry.state == "waiting" and (on_top := _on_top(book, symbol, broker, receipt)):
            receipt.notes.append(
                f"This file came before, so the exercise of {some(on_top)} still counts on top of it. "
                "If it should not, import those options with 0 lots."
            )
        elif (
            _has_futures(rows)
            and ended
            and expiry.state in ("waiting", "open")
            and positions.staleness(book, broker)
        ):
            ledger.note(expiry, action, f"The positions in {name} are restated, unchanged.", **source)
        return
    if expiry.state != "waiting":
        cause = (
            f"the positions of {name} are final: it has opened. "
            "To change them, ask for a positions correction that lists all its positions, with the futures"
        )
        remedy = CorrectPositions.step().only(f"{name} opened with the wrong positions")
        receipt.refuse(rows[0].row, "lots", cause, remedy)
        return
    if day and last and day < last and ledger.actor == INBOX:
        receipt.refuse(rows[0].row, "position_date", f"{day} is older than the positions of {last}")
    elif day and last and day < last:
        receipt.notes.append(f"These positions in {name} are of {day}, and replace those stated on {last}.")
    new = positions.netted(_lines(rows))
    old = positions.replace(book, symbol, broker, new, receipt.digest)
    contract = f"{symbol} {expiry.month}{book.desk.settings.at(broker)}"
    receipt.figures[contract] = _lots_told(new)
    text = f"{contract}: {_positions_told(new)}."
    if old:
        kinds = " and ".join(sorted({"options" if row.option else "futures" for row in old}))
        text += f" This replaces the earlier {kinds} positions."
        receipt.notes.append(text)
    if options := some(row.listed_as for row in old if row.listed_as not in (symbol, expiry.symbol)):
        taken = f"These futures are taken to include the exercise of {options}."
        how = Sentence(", with ", Flag("on_top")) if ended else ""
        receipt.notes.append(Sentence(taken, " If they do not, import those options again", how, "."))
    ledger.note(expiry, action, text, **source)
    if old and ledger.now > (final := book.terms.timetable.positions_final):
        receipt.notes.append(
            f"Late: {expiry.name} was due to open at {when(final)}. "
            "It had not opened, so these positions count."
        )
    receipt.notes += [warning for warning in book.terms.contract.warnings if warning not in receipt.notes]
    receipt.stored += len(rows)


def _positions_told(net: Mapping[tuple[str, str | None, int | None], int]) -> str:
    """A lone futures position, as a firm has, is spelt out."""
    if len(net) == 1:
        (((party, option, _), lots),) = net.items()
        if not option:
            return f"{party} is {_long_or_short(lots)}"
    return count(len(net), "position")


def _lots_told(net: Mapping[tuple[str, str | None, int | None], int]) -> str:
    """The first few parties' futures, their net, and how many options there are."""
    futures = {party: lots for (party, option, _), lots in net.items() if not option}
    told = [some(f"{party} is {_long_or_short(lots)}" for party, lots in futures.items())]
    if len(futures) > 1:
        told.append(f"together they are {_long_or_short(sum(futures.values()))}")
    if options := len(net) - len(futures):
        told.append(count(options, "option position"))
    return "; ".join(filter(None, told)) or "no position"


def _long_or_short(lots: int) -> str:
    return f"{'long' if lots > 0 else 'short'} {count(abs(lots), 'lot')}" if lots else "flat"


def _on_top(book: Book, symbol: str, broker: str, receipt: Receipt) -> list[str]:
    """The options, from other files, that these futures would take in if they were news."""
    listed = {row.listed_as for row in positions.options_taken_in(book, symbol, broker)}
    return sorted(
        listed_symbol for listed_symbol in listed if _digest_of(book, listed_symbol, broker) != receipt.digest
    )


def _note_absent(unlisted: Sequence[Book], broker: str, as_of: date, receipt: Receipt) -> None:
    """A position that was closed out leaves no row, and would go to delivery."""
    absent = [
        book for book in unlisted if any(holder.broker == broker for holder in Opening(book).net_lots())
    ]
    absent = [book for book in absent if book.expiry.state == "waiting" or positions.staleness(book, broker)]
    for book in absent:
        is_final = as_of >= book.terms.contract.dates.last_trading_day
        if is_final and positions.staleness(book, broker) and not positions.is_left_out(book, broker):
            text = f"{receipt.file} gives final positions, and has no row of {book.name_at(broker)}."
            book.ledger.note(book.expiry, "leave_out", text, broker=broker or None, **receipt.source)
    if absent:
        names = some((book.name_at(broker) for book in absent), 20)
        receipt.notes.append(
            f"On this desk and not in the file: {names}. Those positions stand. "
            "If a contract was closed out, ask for a closed-out correction."
        )


def _note_silent_brokers(books: Books, months: set[Month], receipt: Receipt) -> None:
    """An expiry opens on the positions that it has, and does not wait for another broker's file."""
    brokers, ledger = books.desk.settings.brokers, books.ledger
    for month in sorted(months) if len(brokers) > 1 else ():
        expiries = (id_ for (id_,) in ledger.cells(Expiry, "id", month=month))
        heard = {broker for (broker,) in ledger.cells(Position, "broker", expiry_id=expiries)}
        if silent := some(broker for broker in brokers if broker not in heard):
            receipt.notes.append(
                f"The desk has no {month} positions at {silent}. Import any before the next run."
            )
