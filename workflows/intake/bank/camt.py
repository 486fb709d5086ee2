"""ISO 20022 camt.052, 053 and 054, in any version."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from delivery.wires import Direction
from workflows.intake.bank.entries import MOST_DIGITS, Entry, Faulty, Report, check_balances, check_total

MOST_DEPTH = 40
_REPORTS = "BkToCstmrAcctRpt/Rpt", "BkToCstmrStmt/Stmt", "BkToCstmrDbtCdtNtfctn/Ntfctn"
_TOLD = "Refs/*", "RltdPties/*/Nm", "RltdPties/*/Pty/Nm", "RmtInf", "RtrInf/AddtlInf", "AddtlTxInf"


def read(data: bytes) -> list[Report]:
    root = _parse(data)
    found = [
        each for document in root.iter("Document") for path in _REPORTS for each in document.findall(path)
    ]
    if not found:
        raise Faulty("is XML, but holds no camt.052, 053 or 054 report")
    paged = any(
        it.findtext("PgNb") != "1" or not _is_true(it, "LastPgInd")
        for it in root.iter()
        if it.tag.endswith("Pgntn")
    )
    return [_report(each, paged) for each in found]


def _parse(data: bytes) -> Element:
    """Without namespaces, which only tell versions apart."""
    parser, builder, depth = expat.ParserCreate(namespace_separator=" "), TreeBuilder(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MOST_DEPTH:
            raise Faulty(f"is nested more than {MOST_DEPTH} deep")
        builder.start(tag.rpartition(" ")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(" ")[2])

    def refuse(*_: object) -> None:
        raise Faulty("has a DOCTYPE, which no bank statement has")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    try:
        parser.Parse(data.lstrip(), True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise Faulty(f"is cut off, or is not well-formed XML: {error}") from None
    return builder.close()


def _report(element: Element, paged: bool) -> Report:
    account = _text(element, "Acct/Id/IBAN") or _text(element, "Acct/Id/Othr/Id")
    if not account:
        raise Faulty("has a report that names no account")
    wholes = [(each, _entry(each)) for each in element.findall("Ntry")]
    entries, what = [entry for _, entry in wholes], f"report {_text(element, 'Id')[:40]}"
    for name, ways in ("TtlNtries", ("in", "out")), ("TtlCdtNtries", ("in",)), ("TtlDbtNtries", ("out",)):
        summary, these = (
            element.find(f"TxsSummry/{name}"),
            [each for each in entries if each.direction in ways],
        )
        if summary is not None and not paged and (entries or element.tag == "Stmt"):
            check_total(f"{name}/Sum of {what}", _stated(summary, "Sum"), sum(each.amount for each in these))
            check_total(f"{name}/NbOfNtries of {what}", _stated(summary, "NbOfNtries"), len(these))
    balances = {_text(each, "Tp/CdOrPrtry/Cd"): each for each in element.findall("Bal")}
    opening, closing = balances.get("OPBD", balances.get("PRCD")), balances.get("CLBD")
    report = Report(account, [part for each, entry in wholes for part in _split(each, entry)])
    if opening is not None and closing is not None:
        check_balances(what, _signed(opening), entries, _signed(closing))
    if element.tag == "Stmt" and not paged and closing is not None and (last := _day(closing, "Dt")):
        first = _day(element, "FrToDt") or (_day(opening, "Dt") if opening is not None else None) or last
        # A statement may open on the evening before, and an entry may be dated back.
        first += timedelta(days=first < last and all(each.day != first for each in entries))
        report.whole_days = min(first, last), last
    return report


def _entry(element: Element) -> Entry:
    amount, currency = _amount(element.find("Amt"))
    booked = (_text(element, "Sts/Cd") or _text(element, "Sts")) == "BOOK"
    day = _day(element, "BookgDt") or _day(element, "ValDt")
    details = element.findall("NtryDtls/TxDtls")
    reference = _text(element, "AcctSvcrRef") or (
        _text(details[0], "Refs/AcctSvcrRef") if len(details) == 1 else ""
    )
    text = "\n".join(filter(None, [*map(_told, details), _text(element, "AddtlNtryInf")]))
    reversal = _is_true(element, "RvslInd") or element.find("NtryDtls/TxDtls/RtrInf") is not None
    return Entry(_direction(element), amount, currency, day, booked, reference, text, reversal)


def _split(element: Element, whole: Entry) -> Iterator[Entry]:
    """A batch is its parts, if they add up."""
    details = element.findall("NtryDtls/TxDtls")
    amounts = [
        next((it for path in ("Amt", "AmtDtls/TxAmt/Amt") for it in each.findall(path)), None)
        for each in details
    ]
    parts = [_amount(each) for each in amounts if each is not None]
    alike = all(_text(each, "CdtDbtInd") in ("", _text(element, "CdtDbtInd")) for each in details)
    if (
        1 < len(parts) == len(details)
        and alike
        and {currency for _, currency in parts} == {whole.currency}
        and sum(amount for amount, _ in parts) == whole.amount
    ):
        for each, (amount, _) in zip(details, parts, strict=True):
            yield whole._replace(
                amount=amount, text=_told(each), reference=whole.reference or _text(each, "Refs/AcctSvcrRef")
            )
    else:
        yield whole


def _told(details: Element) -> str:
    """Of remittance information, only what the payer wrote: a type code could split a reference."""
    found = (
        it
        for path in _TOLD
        for each in details.findall(path)
        for it in each.iter()
        if it.tag not in ("Cd", "Prtry")
    )
    return "\n".join(text for it in found if (text := (it.text or "").strip()) and text != "NOTPROVIDED")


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
