"""Payment instructions as an ISO 20022 pain.001 file of US wires."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from delivery.calendar import NEW_YORK
from delivery.money import from_cents
from workflows.store.bank_tables import Instruction

_ADDRESS = {
    "StrtNm": ("street", 70),
    "PstCd": ("postcode", 16),
    "TwnNm": ("town", 35),
    "CtrySubDvsn": ("state", 35),
    "Ctry": ("country", 2),
}
_RESPELT = {  # Unicode splits no accent from these
    ord(pair[0]): pair[1:]
    for pair in "&+ \u2019' \u2013- \u0131i ŁL łl ØO øo ĐD đd ÐD ðd ÆAE æae ŒOE œoe ÞTh þth ßss".split()  # noqa: SIM905
}


def pain_001(instructions: Sequence[Instruction], version: str) -> bytes:
    """All of it comes from what is stored, so a second export has the same ids."""
    first = instructions[0]
    assert first.exported_at
    made, total = first.exported_at.astimezone(NEW_YORK), from_cents(sum(each.cents for each in instructions))
    root = Element("Document", xmlns=f"urn:iso:std:iso:20022:tech:xsd:pain.001.001.{version}")
    body, totals = SubElement(root, "CstmrCdtTrfInitn"), {"NbOfTxs": len(instructions), "CtrlSum": total}
    heading = {"MsgId": first.message, "CreDtTm": made.isoformat(timespec="seconds")}
    _add(SubElement(body, "GrpHdr"), heading | totals | {"InitgPty/Nm": _safe(first.payer["name"], 140)})
    batch = SubElement(body, "PmtInf")
    _add(
        batch,
        {
            "PmtInfId": first.message,
            "PmtMtd": "TRF",
            "BtchBookg": "false",
            **totals,
            "PmtTpInf/SvcLvl/Cd": "URGP",
        },
    )
    _add(batch, {"ReqdExctnDt/Dt" if version == "09" else "ReqdExctnDt": made.date()})
    _add(
        batch,
        _party("Dbtr", first.payer)
        | {"DbtrAcct/Ccy": "USD"}
        | _bank("Dbtr", first.payer)
        | {"ChrgBr": "DEBT"},
    )
    for each in instructions:
        wire = SubElement(batch, "CdtTrfTxInf")
        _add(wire, {"PmtId/InstrId": each.key, "PmtId/EndToEndId": each.reference})
        SubElement(SubElement(wire, "Amt"), "InstdAmt", Ccy="USD").text = str(from_cents(each.cents))
        _add(
            wire,
            _bank("Cdtr", each.payee)
            | _party("Cdtr", each.payee)
            | {"RmtInf/Ustrd": f"{each.reference} delivery {each.month}"},
        )
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"


def _party(role: str, details: Mapping[str, str]) -> dict[str, str]:
    address = {
        f"{role}/PstlAdr/{tag}": _safe(details[name], most)
        for tag, (name, most) in _ADDRESS.items()
        if details[name]
    }
    return {
        f"{role}/Nm": _safe(details["name"], 140),
        **address,
        f"{role}Acct/Id/Othr/Id": details["bank_account"],
    }


def _bank(role: str, details: Mapping[str, str]) -> dict[str, str]:
    member = f"{role}Agt/FinInstnId/ClrSysMmbId"
    return {f"{member}/ClrSysId/Cd": "USABA", f"{member}/MmbId": details["routing"]}


def _add(parent: Element, values: Mapping[str, object]) -> None:
    for path, value in values.items():
        element = parent
        for tag in path.split("/"):
            element = element[-1] if len(element) and element[-1].tag == tag else SubElement(element, tag)
        element.text = str(value)


def _safe(text: str, most: int) -> str:
    """Only the characters that every bank takes."""
    parted = unicodedata.normalize("NFKD", text).translate(_RESPELT)
    bare = "".join(it for it in parted if not unicodedata.combining(it))
    return re.sub(r"[^A-Za-z0-9 /\-?:().,'+]", ".", bare)[:most]
