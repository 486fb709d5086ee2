"""Positions that may have been traded since the desk was told of them."""

from collections.abc import Iterator

from workflows.actions.corrections import CorrectPositions
from workflows.actions.imports import ImportPositions
from workflows.engine.book import Book
from workflows.engine.expiries.opening import Opening
from workflows.engine.expiries.positions import close_out, is_left_out, staleness
from workflows.reports.attention.need import Need

_IMPORT = ImportPositions.step()


def of_positions(book: Book) -> Iterator[Need]:
    expiry = book.expiry
    if expiry.state not in ("waiting", "open") or book.ledger.now >= book.terms.timetable.cut_off:
        return
    for broker in _brokers_with_positions(book):
        left_out = is_left_out(book, broker)
        if (left_out or expiry.state == "open") and (stale := staleness(book, broker)):
            yield _stale(book, broker, stale, left_out)


def _brokers_with_positions(book: Book) -> list[str]:
    if book.expiry.state == "waiting":
        return Opening(book).brokers()
    return sorted({row.broker for row in book.obligations.values() if row.lots})


def _stale(book: Book, broker: str, stale: str, left_out: bool) -> Need:
    if left_out:
        text = (
            f"{stale} The final positions file has no row for {book.name_at(broker)}. "
            "If every position was closed out, record that."
        )
        steps = [close_out(book, broker), _IMPORT.only("its positions are in another file")]
    else:
        text = f"{stale} Import the final positions."
        steps = [
            _IMPORT,
            CorrectPositions.step().only(
                f"they differ from the positions that {book.expiry.name} opened with"
            ),
        ]
    need = Need.with_steps("stale_positions", book.expiry.name, text, steps)
    return need._replace(alarm=book.name_at(broker), urgent=True)
