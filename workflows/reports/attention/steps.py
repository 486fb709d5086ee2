"""Next steps that several needs share, each chosen by where its expiry stands."""

from workflows.actions.action import Step
from workflows.actions.decisions import ExtendDeadline
from workflows.actions.desk import Run
from workflows.actions.tenders import ConfirmTenders, ProposeTenders, SubmitTenders
from workflows.actions.transfers import RetryTransfers, ShowSheets
from workflows.engine.book import Book, Books
from workflows.engine.book.hold import import_export
from workflows.engine.tenders.availability import Availability, Survey
from workflows.engine.tenders.choosing import choose
from workflows.engine.tenders.proposals import still_owed
from workflows.machines import TRANSFER


def extend_cut_off(book: Book) -> Step:
    return ExtendDeadline.step(symbol=book.expiry.symbol, month=book.expiry.month, deadline="cut_off")


def how_to_tender(book: Book) -> Step:
    return ProposeTenders.step(everyone=True) if _can_propose(book) else SubmitTenders.step()


def _can_propose(book: Book) -> bool:
    """A house's sellers choose their own units. A proposal is in whole lots, from holdings that are seen."""
    settings = book.desk.settings
    owing = still_owed([book]) if settings.is_firm or settings.is_member else []
    if settings.is_firm or not owing:
        return bool(owing)
    accounts = [account for owed in owing for account in owed.accounts]
    if any(account.operated and account.registry_name not in book.by_hand for account in accounts):
        return True  # `tender propose` asks that registry
    books = Books(book.desk, book.ledger)
    return any(
        choice.blocks for choice in choose(owing, Availability(books, Survey.of_exports(books, accounts)))
    )


def how_to_collect(book: Book) -> Step:
    """The step that brings the sellers' units nearer to the desk."""
    collections = [transfer for transfer in book.transfers(*TRANSFER.unfinished) if transfer.leg == "collect"]
    if any(transfer.is_to_key for transfer in collections):
        return ShowSheets.step()
    if any(tender.state == "submitted" for tender in book.tenders):
        return ConfirmTenders.step(everything=True)
    if refused := [transfer.label for transfer in collections if transfer.state == "refused"]:
        return RetryTransfers.step(ids=[refused[0]])
    if not collections and still_owed([book]):
        return how_to_tender(book)
    registries = [transfer.registry_name for transfer in collections] or book.by_hand
    by_hand = [registry for registry in registries if registry in book.by_hand]
    if by_hand and all(transfer.state != "planned" for transfer in collections):
        return import_export(by_hand[0])
    return Run.step()
