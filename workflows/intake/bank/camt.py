"""ISO 20022 camt.052, 053 and 054, in any version.

This module reads the XML into sections: one for each `Stmt`, `Rpt` or `Ntfctn`. `camt_sections` then
joins them into reports, and decides which days those cover.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from xml.etree.ElementTree import Element

from delivery.wires import Direction
from workflows.intake.bank.camt_sections import Balance, Page, Period, Section, has_every_page, reports_of
from workflows.intake.bank.entries import (
    MOST_DIGITS,
    Faulty,
    FileEntry,
    Report,
    check_total,
    time_made,
)

_SECTION_TAGS = {"BkToCstmrAcctRpt": "Rpt", "BkToCstmrStmt": "Stmt", "BkToCstmrDbtCdtNtfctn": "Ntfctn"}
_TOLD = "Refs/*", "RltdPties/*/Nm", "RltdPties/*/Pty/Nm", "RmtInf", "RtrInf/AddtlInf", "AddtlTxInf"


def read(root: Element) -> list[Report]:
    documents = root.iter("Document")
    messages = [message for document in documents for message in document if message.tag in _SECTION_TAGS]
    message_pages = [_page(message, "GrpHdr/MsgPgntn") for message in messages]
    has_whole_message = has_every_page([page for page in message_pages if page])
    sections = []
    for message, message_page in zip(messages, message_pages, strict=True):
        message_made = _made(message, "GrpHdr/CreDtTm")
        for element in message.findall(_SECTION_TAGS[message.tag]):
            page = _page(element, f"{element.tag}Pgntn")
            if message_page and not page:
                page = message_page._replace(in_whole_message=has_whole_message)
            sections.append(_section(element, page, _made(element, "CreDtTm") or message_made))
    return reports_of(sections)


def _section(element: Element, page: Page | None, made: str) -> Section:
    account = _text(element, "Acct/Id/IBAN") or _text(element, "Acct/Id/Othr/Id")
    if not account:
        raise Faulty("has a report that names no account")
    what = f"report {_text(element, 'Id')[:40]}"
    listed = [(entry_element, _entry(entry_element)) for entry_element in element.findall("Ntry")]
    is_statement = element.tag == "Stmt"
    # On a page, the summary may be that of all the pages. An intraday report may give a summary alone.
    if not page and (listed or is_statement):
        _check_summary(what, element, [entry for _, entry in listed])
    return Section(
        kind=element.tag,
        what=what,
        account=account,
        currency=_text(element, "Acct/Ccy"),
        made=made,
        page=page,
        period=_period(element) if is_statement else None,
        opening=_balance(element, "OPBD") or _balance(element, "PRCD"),
        closing=_balance(element, "CLBD"),
        entries=[part for entry_element, entry in listed for part in _split(entry_element, entry)],
    )


def _check_summary(what: str, element: Element, entries: Sequence[FileEntry]) -> None:
    for name, ways in ("TtlNtries", ("in", "out")), ("TtlCdtNtries", ("in",)), ("TtlDbtNtries", ("out",)):
        if (summary := element.find(f"TxsSummry/{name}")) is not None:
            amounts = [entry.amount for entry in entries if entry.direction in ways]
            check_total(f"{name}/Sum of {what}", _stated(summary, "Sum"), sum(amounts))
            check_total(f"{name}/NbOfNtries of {what}", _stated(summary, "NbOfNtries"), len(amounts))


def _page(element: Element, path: str) -> Page | None:
    """None if there is only one page."""
    pagination = element.find(path)
    if pagination is None:
        return None
    number = _text(pagination, "PgNb")
    if not re.fullmatch("[0-9]{1,5}", number):
        raise Faulty(f"has {number[:20]!r} where a page number should be")
    page = Page(int(number), is_last=_is_true(pagination, "LastPgInd"))
    return None if page.number == 1 and page.is_last else page


def _balance(element: Element, code: str) -> Balance | None:
    for balance in element.findall("Bal"):
        is_page_break = _text(balance, "Tp/SubTp/Cd") == "INTM"
        if _text(balance, "Tp/CdOrPrtry/Cd") == code and not is_page_break:
            return Balance(_signed(balance), _day(balance, "Dt"), ends_its_day=code != "OPBD")
    return None


def _period(element: Element) -> Period | None:
    if element.find("FrToDt") is None:
        return None
    return Period(_clock_time(element, "FrToDt/FrDtTm"), _clock_time(element, "FrToDt/ToDtTm"))


def _clock_time(element: Element, path: str) -> datetime:
    """A time on the bank's own clock, whatever its zone, as the days of its entries are."""
    text = _text(element, path)
    try:
        return _moment(text).replace(tzinfo=None)
    except (ValueError, OverflowError):
        raise Faulty(f"has {text[:30]!r} where a date and time should be") from None


def _made(element: Element, path: str) -> str:
    """No money depends on this time, so a bad one is left out."""
    try:
        return time_made(_moment(_text(element, path)))
    except (ValueError, OverflowError):
        return ""


def _moment(text: str) -> datetime:
    if "T24:00" in text:  # XML's other way to write the midnight that ends a day
        return datetime.fromisoformat(text.replace("T24:", "T00:")) + timedelta(days=1)
    return datetime.fromisoformat(text)


def _entry(element: Element) -> FileEntry:
    amount, currency = _amount(element.find("Amt"))
    booked = (_text(element, "Sts/Cd") or _text(element, "Sts")) == "BOOK"
    day = _day(element, "BookgDt") or _day(element, "ValDt")
    details = element.findall("NtryDtls/TxDtls")
    reference = _text(element, "AcctSvcrRef") or (
        _text(details[0], "Refs/AcctSvcrRef") if len(details) == 1 else ""
    )
    text = "\n".join(filter(None, [*map(_told, details), _text(element, "AddtlNtryInf")]))
    reversal = _is_true(element, "RvslInd") or element.find("NtryDtls/TxDtls/RtrInf") is not None
    return FileEntry(_direction(element), amount, currency, day, booked, reference, text, reversal)


def _split(element: Element, whole: FileEntry) -> Iterator[FileEntry]:
    """A batch is its parts, if they add up."""
    details = element.findall("NtryDtls/TxDtls")
    amounts = [
        next((tag for path in ("Amt", "AmtDtls/TxAmt/Amt") for tag in detail.findall(path)), None)
        for detail in details
    ]
    parts = [_amount(amount_element) for amount_element in amounts if amount_element is not None]
    alike = all(_text(detail, "CdtDbtInd") in ("", _text(element, "CdtDbtInd")) for detail in details)
    if (
        1 < len(parts) == len(details)
        and alike
        and {currency for _, currency in parts} == {whole.currency}
        and sum(amount for amount, _ in parts) == whole.amount
    ):
        for detail, (amount, _) in zip(details, parts, strict=True):
            yield whole._replace(
                amount=amount,
                text=_told(detail),
                reference=whole.reference or _text(detail, "Refs/AcctSvcrRef"),
            )
    else:
        yield whole


def _told(details: Element) -> str:
    """Of remittance information, only what the payer wrote: a type code could split a reference."""
    found = (
        element
        for path in _TOLD
        for section in details.findall(path)
        for element in section.iter()
        if element.tag not in ("Cd", "Prtry")
    )
    return "\n".join(
        text for element in found if (text := (element.text or "").strip()) and text != "NOTPROVIDED"
    )


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _is_true(element: Element, path: str) -> bool:
    return _text(element, path) in ("true", "1")


def _number(text: str) -> Decimal:
    if not re.fullmatch(rf"[0-9]{{1,{MOST_DIGITS}}}(\.[0-9]{{0,5}})?|\.[0-9]{{1,5}}", text):
        raise Faulty(f"has {text[:20]!r} where an amount should be")
    return Decimal(text)


def _stated(element: Element, path: str) -> Decimal | None:
    return _number(text) if (text := _text(element, path)) else None


def _amount(element: Element | None) -> tuple[Decimal, str]:
    if element is None or not element.get("Ccy"):
        raise Faulty("has an entry or balance with no amount, or no currency")
    return _number((element.text or "").strip()), element.get("Ccy", "").upper()


def _direction(element: Element) -> Direction:
    if (mark := _text(element, "CdtDbtInd")) not in ("CRDT", "DBIT"):
        raise Faulty(f"has {mark[:20]!r} where CRDT or DBIT should be")
    return "in" if mark == "CRDT" else "out"


def _signed(balance: Element) -> Decimal:
    return _amount(balance.find("Amt"))[0] * (1 if _direction(balance) == "in" else -1)


def _day(element: Element, path: str) -> date | None:
    """The bank's own day, whatever its zone."""
    text = _text(element, f"{path}/*")
    try:
        return date.fromisoformat(text[:10]) if text else None
    except ValueError:
        raise Faulty(f"has {text[:30]!r} where a date should be") from None
