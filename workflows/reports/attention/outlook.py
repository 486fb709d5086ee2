"""What `readiness` would find of the coming deliveries, with no call to a registry."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta

from registries.profiles import day_of
from workflows.actions.advice import advise, parts_of
from workflows.actions.controls import CheckReadiness
from workflows.actions.imports import ImportAccounts, ImportOffsets
from workflows.actions.tenders import WithdrawTender
from workflows.engine.book import Book, Books
from workflows.engine.book.hold import import_holdings
from workflows.engine.expiries.opening import Opening
from workflows.engine.tenders.availability import Survey
from workflows.engine.tenders.outlook import Finding, accounts_to_see, look_ahead
from workflows.reports.attention.concerns import obligation_ids
from workflows.reports.attention.deadlines import exchange_deadline
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.store.tables import Expiry, Tender

_MOST_TOLD = 3  # of one kind in one expiry; `readiness` has them all
_HOLDINGS_DUE = timedelta(days=7)  # before trading ends; an earlier export would be stale by then


def is_near(book: Book) -> bool:
    """Whether it is time to get ready for the expiry, and its cut-off has not passed."""
    now, ahead = book.ledger.now, timedelta(days=book.desk.settings.look_ahead_days)
    is_due = book.terms.contract.dates.last_trading_day <= day_of(now) + ahead
    return is_due and now < book.terms.timetable.cut_off


def of_outlook(books: Books, scope: Scope) -> Iterator[Need]:
    unfinished = map(books.of, books.ledger.all(Expiry, state=("waiting", "open")))
    coming = [book for book in unfinished if is_near(book) and _can_be_seen(book)]
    if not coming:
        return
    registries = {name for book in coming for name in book.terms.contract.registries}
    unasked = {name: "" for name in registries if not books.desk.registries.is_manual(name)}
    survey = Survey.of_exports(books, accounts_to_see(coming))
    groups: dict[tuple[Book, str], list[Finding]] = defaultdict(list)
    for found in look_ahead(books, coming, survey, unasked).findings:
        if not scope.has_book(found.book) or (found.party and not scope.has_party(found.party)):
            continue
        if found.tender:
            yield _of_tender(found, found.tender)
        elif not _can_be_left_out(found):
            groups[found.book, found.kind].append(found)
    for (book, kind), findings in groups.items():
        yield _of_findings(book, kind, findings)


def _can_be_seen(book: Book) -> bool:
    """Once an expiry is open on adapters, `tender propose` asks them what its sellers hold."""
    if book.expiry.state == "waiting":
        return not Opening(book).is_flat()
    return bool(book.by_hand) and not book.units_are_over


def _can_be_left_out(found: Finding) -> bool:
    """Whether another need already tells of the finding, or it is too soon to ask about the finding."""
    if found.keeps_closed or found.kind == "registry_silent":
        return True
    if found.book.expiry.state == "waiting":
        days_left = found.book.terms.contract.dates.last_trading_day - day_of(found.book.ledger.now)
        return found.kind == "holdings_unknown" and days_left > _HOLDINGS_DUE
    return found.kind == "missing_accounts" or (found.kind == "short" and found.book.desk.settings.is_member)


def _of_tender(found: Finding, tender: Tender) -> Need:
    book, label = found.book, tender.label
    text = (
        f"{found.text} That is according to its last imported holdings. "
        f"Bring the units back, or withdraw {label} and tender others."
    )
    need = Need("not_held", label, text, WithdrawTender.step(id=label), alarm=label)
    sellers = obligation_ids(book, [book.owner(tender)] if tender.obligation_id else [])
    return need.due_by(exchange_deadline(book, "collection_opens")).about(sellers)


def _of_findings(book: Book, kind: str, findings: Sequence[Finding]) -> Need:
    texts = list(dict.fromkeys(found.text for found in findings))
    told, readiness = texts[:_MOST_TOLD], CheckReadiness.step(month=book.expiry.month)
    step = readiness
    if kind in ("short", "holdings_unknown") and book.by_hand:
        told += ["Once the account holds more, import its holdings."] if kind == "short" else []
        step = import_holdings(book.by_hand[0])
    elif kind == "missing_accounts":
        step = ImportAccounts.step()
    elif kind == "carb_table":
        step = ImportOffsets.step()  # which the finding ends with too
        told = [part for text in told for part in parts_of(text) if isinstance(part, str)]
    if len(texts) > _MOST_TOLD:
        more = f"The readiness check lists {len(texts) - _MOST_TOLD:,} more"
        told.append(f"{more}." if step is readiness else advise(f"{more}:", readiness))
    parties = {found.party for found in findings}
    rows = obligation_ids(book, (row for row in book.listed() if row.party in parties))
    need = Need(kind, book.expiry.name, advise(*told), step)
    return need.due_by(exchange_deadline(book, "tenders_due")).about(rows)
