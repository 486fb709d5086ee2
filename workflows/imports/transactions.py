"""Transactions exports from a registry that is worked by hand: kept as they came, then followed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, datetime

from delivery.blocks import total
from delivery.errors import BadInput
from delivery.statements import Row
from registries.profiles import day_of, start_of
from workflows.actions.advice import advise
from workflows.actions.imports import ImportAccounts
from workflows.desk import Desk
from workflows.engine.approvals import drafts, requests
from workflows.engine.book.coverage import TRANSFERS, Coverage
from workflows.engine.book.registry_accounts import load_accounts
from workflows.flags import Flag, Sentence
from workflows.imports import statements
from workflows.imports.exports import check_export
from workflows.imports.receipt import Receipt
from workflows.intake.table.parsed import Parsed
from workflows.intake.transactions import Listed
from workflows.store.export_tables import Statement, Transaction
from workflows.store.imported_tables import Account
from workflows.store.ledger import Ledger
from workflows.store.queries import Above, AtMost
from workflows.store.tables import Contact, Expiry, Movement, Obligation, Transfer
from workflows.words import count, registry_called, some, when

_MOST_TOLD = 10
_MOST_ARRIVALS = 3  # more are added up in one sentence
_SAME_EXPORT = "digest", "program", "account", "from_day", "complete_until"


def import_transactions(
    desk: Desk,
    ledger: Ledger,
    parsed: Parsed[Listed],
    registry: str,
    as_of: datetime | None = None,
    program: str | None = None,
    from_day: date | None = None,
    is_preview: bool = False,
) -> Receipt:
    check_export(desk, ledger, registry, as_of)
    receipt = Receipt.of(parsed)
    house = ledger.get(Account, (desk.house, registry))
    if house is None:
        raise BadInput(
            f"{desk.house} has no {registry_called(registry)} account.",
            advise("Import the accounts first:", ImportAccounts.step()),
        )
    first_day = min((row.day for _, row in parsed.rows), default=None)
    latest_start = first_day or day_of(as_of or ledger.now)
    if from_day and from_day > latest_start:
        raise BadInput(
            f"The first day, {from_day}, is after {latest_start}, which the export covers.",
            Sentence("Give ", Flag("from_day", "--from"), " the first day that you asked the registry for."),
        )
    rows = _rows_of_house(desk, house, parsed, as_of, receipt)
    of_parties = _rows_of_parties(ledger, house, parsed, day_of(as_of or ledger.now))
    _tell_of_other_accounts(house, len(parsed.rows), len(rows), len(of_parties), receipt)
    statement = Statement(
        registry_name=registry,
        account=house.account,
        program=program or "",
        file=parsed.name,
        digest=parsed.digest,
        made_at=as_of or ledger.now,
        complete_until=None,
        imported_by=ledger.actor,
        first_day=first_day,
        from_day=from_day,
        of_house=bool(rows or not parsed.rows),
        seq=0,
        rows=[],
    )
    statement.complete_until = _complete_until(ledger, statement, parsed, as_of, receipt)
    if earlier := _repeated(ledger, statement, as_of):
        statement = earlier
        receipt.unchanged = len(rows + of_parties)
    else:
        statements.keep(ledger, statement, rows + of_parties, receipt)
        _take_over_from_reconcile(ledger, statement)
    until = statement.complete_until
    receipt.details["complete_until"] = until and until.isoformat()
    review = drafts.review(desk, ledger, registry)
    if early := [row.number for row in rows if row.day < review.since]:
        receipt.notes.append(
            f"{count(len(early), 'transaction')} came before this desk's first delivery, and no tender can "
            f"claim {'it' if len(early) == 1 else 'them'}: {some(early)}."
        )
    _tell_of_assumed_start(ledger, statement, receipt)
    if review.arrived:
        receipt.notes += _arrivals_told(ledger, review.arrived, is_preview)
    _tell(review, receipt, is_preview)
    return receipt


def _tell_of_assumed_start(ledger: Ledger, statement: Statement, receipt: Receipt) -> None:
    """An export of one calendar month must not pass unnoticed for the end of the month before."""
    coverage = Coverage(ledger, statement.registry_name)
    begins = coverage.begins(statement)
    first_of_month = coverage.surely_begun_by(statement)
    if statement.of_house and begins < first_of_month:
        receipt.notes.append(
            Sentence(
                f"No first day was given for this export, so the desk assumes that it begins on {begins}. "
                "A seller whose units it does not show can fail at the cut-off. "
                "If it begins later, import it again now, and give its first day, as in ",
                Flag("from_day", "--from", str(first_of_month)),
                ". Then import an export of the days before that, and see what needs doing.",
            )
        )


def _rows_of_house(
    desk: Desk, house: Account, parsed: Parsed[Listed], as_of: datetime | None, receipt: Receipt
) -> list[Row]:
    """The rows that move units into or out of the house's account."""
    rows = []
    registry = house.registry_name
    foreign_programs = desk.rulebook.programs.keys() - desk.rulebook.programs_in(registry)
    for place, row in parsed.rows:
        if house.account not in (row.sender, row.receiver) or row.sender == row.receiver:
            continue
        if row.day > day_of(desk.now()):
            receipt.bad(place, "transaction_date", f"{row.day} is in the future")
        elif as_of and row.day > day_of(as_of):
            receipt.bad(
                place, "transaction_date", f"{row.day} is after the time of the export, {when(as_of)}"
            )
        elif row.key[0] in foreign_programs:
            receipt.bad(
                place,
                "program",
                f"{row.key[0]} is not kept in {registry_called(registry)}: "
                "is this another registry's export?",
            )
        else:
            rows.append(row)
    receipt.checked(Sentence("Check the file, the registry's name and ", Flag("as_of"), "."))
    if not parsed.rows and not as_of:
        advice = Sentence(
            "If nothing has moved, add ", Flag("as_of"), " to say up to when. Otherwise export it again."
        )
        raise BadInput(f"{parsed.name} has a header but no rows.", advice)
    return rows


def _rows_of_parties(ledger: Ledger, house: Account, parsed: Parsed[Listed], last_day: date) -> list[Row]:
    """The rows of parties' dealings with others. These are no delivery, but change what a party holds."""
    accounts = {row.account for row in load_accounts(ledger, [house.registry_name]).every() if row.operated}
    return [
        row
        for _, row in parsed.rows
        if house.account not in (row.sender, row.receiver)
        and not accounts.isdisjoint((row.sender, row.receiver))
        and row.sender != row.receiver
        and row.day <= last_day
    ]


def _tell_of_other_accounts(
    house: Account, rows: int, of_house: int, of_parties: int, receipt: Receipt
) -> None:
    if of_parties:
        receipt.notes.append(
            f"Kept {count(of_parties, 'transaction')} between parties and other accounts, "
            "only to follow the parties' holdings."
        )
    if others := rows - of_house - of_parties:
        receipt.notes.append(
            f"Skipped {count(others, 'transaction')} that did not involve the desk's account, "
            f"{house.account}."
        )
    if rows and not of_house:
        receipt.warn(
            f"Is it the right file? It has no row of {house.account}, so it cannot prove that nothing moved."
        )


def _complete_until(
    ledger: Ledger, statement: Statement, parsed: Parsed[Listed], as_of: datetime | None, receipt: Receipt
) -> datetime | None:
    """The time up to which the export shows everything.

    A row has a day and no time. So without `as_of`, the export vouches for nothing on its last day.
    """
    last_day = max((row.day for _, row in parsed.rows if row.day <= day_of(ledger.now)), default=None)
    later = {"day": Above(last_day), "first_shown": AtMost(as_of), "status": "completed"}
    here = {"registry_name": statement.registry_name, "program": {row.key[0] for _, row in parsed.rows}}
    if as_of and last_day and (lacking := ledger.all(Transaction, **here, **later)):
        numbers = some(transaction.number for transaction in lacking)
        receipt.warn(
            Sentence(
                f"This export lacks {numbers}, which an earlier export shows. So it is older than ",
                Flag("as_of"),
                " says.",
            )
        )
        as_of = None
        statement.made_at = start_of(last_day)
    if as_of or not last_day:
        return as_of
    receipt.notes.append(
        Sentence(
            f"This export counts as complete only up to the start of {last_day}. "
            "To count it up to the time at which it was made, import it again with ",
            Flag("as_of"),
            ".",
        )
    )
    return start_of(last_day)


def _repeated(ledger: Ledger, new: Statement, as_of: datetime | None) -> Statement | None:
    """The earlier import of this same file, if the file shows no more now than it did then."""
    earlier = Coverage(ledger, new.registry_name).statements
    for old in reversed(earlier):
        if all(getattr(old, name) == getattr(new, name) for name in _SAME_EXPORT):
            # On a clock that stands still, only the order of events tells a new export from the last.
            newer = as_of == ledger.now and ledger.all(Transfer, reported_seq=Above(old.seq))
            return None if newer else old
    return None


def _take_over_from_reconcile(ledger: Ledger, statement: Statement) -> None:
    """Drop the breaks that `reconcile` found in transfers. The review finds again any that still stand."""
    contact = ledger.get(Contact, statement.registry_name)
    if contact and statement.of_house and statement.complete_until == statement.made_at:
        contact.breaks = {scope: text for scope, text in contact.breaks.items() if scope != TRANSFERS}


def _arrivals_told(ledger: Ledger, arrived: Mapping[Transfer, int], is_preview: bool) -> Iterator[str]:
    """A sentence for each seller in each expiry, or one for them all if they are many."""
    sellers = ledger.all(Obligation, id=[transfer.obligation_id for transfer in arrived])
    expiries = ledger.all(Expiry, id={seller.expiry_id for seller in sellers})
    parties: dict[int | None, str] = {seller.id: seller.party for seller in sellers}
    names: dict[int | None, str] = {expiry.id: expiry.name for expiry in expiries}
    by_seller: dict[int | None, list[Transfer]] = defaultdict(list)
    for transfer in arrived:
        by_seller[transfer.obligation_id].append(transfer)
    groups = list(by_seller.values()) if len(by_seller) <= _MOST_ARRIVALS else [list(arrived)]
    for group in groups:
        units = sum(arrived[transfer] for transfer in group)
        counts = "would count" if is_preview else "counts" if units == 1 else "count"
        yield (
            f"{count(units, 'unit')} arrived "
            f"from {some(parties[transfer.obligation_id] for transfer in group)}, "
            f"and {counts} for {some(names[transfer.expiry_id] for transfer in group)} "
            f"({some(transfer.label for transfer in group)})."
        )


def _movement_told(movement: Movement) -> str:
    registry = registry_called(movement.registry_name)
    units = f"{some(movement.unmatched)} from {movement.sender} to {movement.receiver}"
    if total(movement.unmatched) < total(movement.blocks):
        return f"Part of {registry} transfer {movement.keyed_as} is unexpected: {units}."
    return f"{registry} shows an unexpected transfer, {movement.keyed_as}, of {units}."


def _tell(review: drafts.Review, receipt: Receipt, is_preview: bool) -> None:
    breaks = [(transfer.label, transfer.dispute) for transfer in review.disputed]
    breaks_told = [f"Break, transfer {label}: {text}" for label, text in breaks]
    for movement in review.movements:
        text = _movement_told(movement)
        breaks.append((movement.label, text))
        breaks_told.append(f"Break, movement {movement.label}: {text}")
    receipt.details |= {
        "arrived": [transfer.label for transfer in review.arrived],
        "drafts": [
            {"id": approval.label, "subject": approval.subject, "summary": approval.summary}
            for approval in review.drafts
        ],
        "breaks": [{"id": label, "text": text} for label, text in breaks],
    }
    is_drafted = "would be drafted, to say" if is_preview else "drafted"
    drafted = [f"{approval.label} {is_drafted}: {approval.summary}" for approval in review.drafts]
    approved = [requests.standing(approval) for approval in review.approved]
    for lines in review.lapsed, approved, drafted, breaks_told:
        receipt.notes += lines[:_MOST_TOLD]
        if len(lines) > _MOST_TOLD:
            receipt.notes.append(f"And {len(lines) - _MOST_TOLD:,} more.")
    if drafted:
        receipt.notes.append("Each draft needs approval before it counts.")
    elif breaks:
        receipt.notes.append("Each break is listed among what needs you, with what to do about it.")
