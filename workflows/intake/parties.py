"""Parties' names, addresses and bank details."""

import re
from pathlib import Path
from typing import NamedTuple

from delivery.rulebook import Rulebook
from delivery.wires import is_routing_number
from workflows.intake.desk_rows import Values, read_rows
from workflows.intake.table.columns import Layout, Text, read_name
from workflows.intake.table.contract_columns import PARTY
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.rows import Fault, open_table
from workflows.intake.table.values import Unreadable

_LONGEST = {"name": 140, "street": 70, "town": 35, "state": 35, "postcode": 16}  # in a payment instruction


class PartyRow(NamedTuple):
    row: int
    party: str
    details: dict[str, str]


def _read_routing(text: str) -> str:
    """A spreadsheet drops its leading zero."""
    digits = re.sub("[ -]", "", read_name(text))
    if len(digits) < 8 or not is_routing_number(digits.zfill(9)):
        raise Unreadable("is not a routing number: it needs nine digits, of which the last checks the rest")
    return digits.zfill(9)


def _read_account(text: str) -> str:
    if not re.fullmatch("[A-Z0-9]{1,34}", account := re.sub("[ -]", "", read_name(text)).upper()):
        raise Unreadable("is not an account number of up to 34 letters and digits")
    return account


def _read_country(text: str) -> str:
    if not re.fullmatch(
        "[A-Z]{2}", code := {"USA": "US", "UNITED STATES": "US"}.get(text.upper(), text.upper())
    ):
        raise Unreadable("is not a country's two-letter code, such as US")
    return code


_LAYOUT = Layout(
    "a parties file",
    {
        "party": PARTY,
        "name": Text(read_name, "legal name|beneficiary", True),
        "street": Text(read_name, "address"),
        "town": Text(read_name, "city"),
        "state": Text(read_name),
        "postcode": Text(read_name, "zip|zip code|postal code"),
        "country": Text(_read_country),
        "routing": Text(_read_routing, "routing number|aba|aba number"),
        "bank_account": Text(_read_account, "account|account number|bank account number"),
    },
)


def read_parties(path: Path, rulebook: Rulebook) -> Parsed[PartyRow]:
    seen: dict[str, PartyRow] = {}

    def party(number: int, values: Values) -> PartyRow | None:
        row = PartyRow(number, values.pop("party"), {name: text or "" for name, text in values.items()})
        details = row.details
        if details["country"] == "US" and re.fullmatch("[0-9]{3,4}", details["postcode"]):
            details["postcode"] = details["postcode"].zfill(5)
        faults = {
            name: f"is longer than the {most} characters that banks take"
            for name, most in _LONGEST.items()
            if len(details[name]) > most
        }
        if details["routing"] or details["bank_account"]:
            needed = "routing", "bank_account", "town", "country"
            faults |= {name: "is blank, and a wire needs it" for name in needed if not details[name]}
        if (first := seen.setdefault(row.party, row)).details != details:
            faults["party"] = f"row {first.row} gives {row.party} other details"
        if faults:
            raise Fault(**faults)
        return row if first is row else None

    with open_table(path, _LAYOUT) as table:
        return read_rows(table, rulebook, party)
