"""One row's block, from the plain columns or a registry's own."""

import re
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from delivery.blocks import Block, Kind
from delivery.errors import BadInput
from delivery.offsets import issuance_key
from delivery.rulebook import Rulebook
from workflows.intake.blocks import qualifications
from workflows.intake.blocks.serials import Serials, read_serials
from workflows.intake.table.columns import Number, Text, account_in, read_code, read_name, squeezed
from workflows.intake.table.contract_columns import read_year
from workflows.intake.table.qualifiers import Qualifiers
from workflows.intake.table.rows import Fault, Table, is_total, totalled
from workflows.intake.table.unread import Signs, note_unread, refuse_lookalike
from workflows.intake.table.values import Unreadable, quoted, read_generation_month

MOST_QUANTITY, MOST_SERIAL = 2**31 - 1, 10**15 - 1


def _read_batch(text: str) -> str:
    """The Climate Action Reserve's batch is the last part of what comes before a range."""
    name = read_name(text)
    return name.rpartition("-")[2] if re.fullmatch(r"CAR-1(?:-\w*){7}", name) else name


def _read_account(text: str) -> str:
    if is_total(name := read_name(text)) or re.fullmatch(r"\S*[0-9]\S*", totalled(name)):
        raise Unreadable("looks like a subtotal, which would count its units twice: remove the row")
    return name


ACCOUNT = Text(_read_account, "account number|account no|account id|acct|acct no|acct number|acct id")
ENDS = {  # of a transaction
    "sender": Text(
        read_name, "account number (transferor)|transferor|from|from account|sender account", True
    ),
    "receiver": Text(
        read_name, "account number (transferee)|transferee|to|to account|receiver account", True
    ),
}
KIND_COLUMNS = {
    "program": Text(read_code, "program code|program code info|programme|prg code"),
    "vintage": Text(read_year, "vintage year|allowance vintage year|allowance year"),
    "issuance_id": Text(
        lambda text: issuance_key(read_name(text)),
        "carb issuance id|arb issuance id|issuance",
        last_resort="arb project id|carb project id",
    ),
    "batch": Text(_read_batch, "batch id|batch number"),
    "generated": Text(
        read_generation_month, "month of generation|generation month", last_resort="month/year|gen month"
    ),
    **qualifications.COLUMNS,
}
BLOCK_COLUMNS: dict[str, Text | Number] = {
    **KIND_COLUMNS,
    "quantity": Number(
        1,
        MOST_QUANTITY,
        "qty|allowance block total|block total|total block|quantity of offset credits",
        units="(in)?(mwh|(metric|short)?tonn?e?s?|m?t(co2e?)?|allowances|credits|offsets|units|certificates|recs)",
    ),
    "serial_start": Number(0, MOST_SERIAL, "serial number start|start serial|first serial|start block"),
    "serial_end": Number(0, MOST_SERIAL, "serial number end|end serial|last serial|end block"),
    "serials": Text(
        read_serials, "serial numbers|serial range|certificate serial numbers|offset credit serial numbers"
    ),
}
SIZE_COLUMNS = ("quantity", "serials", "serial_end")

_PROGRAM_BY_LABEL = {"certificateserialnumbers": "REC", "offsetcreditserialnumbers": "CRT"}


class NamesNoProgram(BadInput):
    """Nothing in a file says which program its units are of, and the caller gave none."""


class BlockReader:
    def __init__(
        self, table: Table, rulebook: Rulebook, program: str | None = None, does: str = "holds"
    ) -> None:
        """A row `holds` its units, or `moves` them."""
        self._registries = rulebook.programs
        self._programs = {squeezed(name): name for name in rulebook.programs}
        self._qualifications = [column for column in qualifications.COLUMNS if column in table.places]
        self._default = None
        if table.places.keys().isdisjoint(("serials", "serial_start")):
            refuse_lookalike(table, "serials", Signs(label="serial"), "serial_start", "serial_end")
        if table.places.keys().isdisjoint(("vintage", "generated")):
            refuse_lookalike(table, "vintage", Signs(label="year|vint|^yr|yr$|^vy$"), "generated")
        if "issuance_id" not in table.places:
            refuse_lookalike(table, "issuance_id", Signs(words="ca[a-z]{2}[0-9]{4}[a-z]{1,2}[0-9]?"))
        self.qualifiers = Qualifiers(table, "level", does, keeps_compliance=partial(self._is_citss, table))
        note_unread(table, is_export=True)
        if "program" not in table.places:
            mixed = Signs("program", "offsets?(credits?)?", neutral="allowances?", anchor="allowances?")
            refuse_lookalike(table, "program", mixed)
            self._default = _PROGRAM_BY_LABEL.get(squeezed(table.label("serials")), program)
            if not self._default:
                advice = "Add a program column, with a code such as RGGI, CCA or REC on each row."
                raise NamesNoProgram(f"{table.name} does not say which program its units are of.", advice)
            table.notes.append(f"There is no program column, so the units were taken to be {self._default}.")

    def block(self, values: Mapping[str, Any]) -> Block:
        serials: Serials | None = values["serials"]
        kind = self._kind(values, serials)
        start = _agreed("serial_start", values["serial_start"], serials and serials.first)
        end = _agreed("serial_end", values["serial_end"], serials and serials.last)
        quantity = values["quantity"]
        if start is None and end is not None:
            raise Fault(serial_start="is blank, though there is a last serial")
        if end is not None:
            if end < start:
                raise Fault(serial_end=f"{end} is before the first serial, {start}")
            size = end - start + 1
            if quantity not in (None, size):
                raise Fault(quantity=f"is {quantity:,}, but serials {start} to {end} are {size:,} units")
            if size > MOST_QUANTITY:
                raise Fault(serial_end=f"makes a block of more than {MOST_QUANTITY:,} units")
            quantity = size
        if quantity is None:
            raise Fault(quantity="is blank")
        if start is None and values["program"] is None and kind == Kind(kind.program):
            raise Fault(quantity="is all that this row says of its units: if it is a total, remove it")
        return Block(kind, quantity, start)

    def account(self, kind: Kind, name: str) -> str:
        return account_in(self._registries.get(kind.program), name)

    def _is_citss(self, table: Table, cells: list[str]) -> bool:
        program = self._programs.get(squeezed(table.text(cells, "program") or self._default or ""), "")
        return self._registries.get(program) in ("mts", "mts-wa")

    def _kind(self, values: Mapping[str, Any], serials: Serials | None) -> Kind:
        stated = values["program"] and self._programs.get(squeezed(values["program"]), values["program"])
        program = _agreed("program", stated, serials and serials.program) or self._default
        if not program:
            raise Fault(program="is blank")
        if is_total(program) or totalled(program):
            raise Fault(program=f"{quoted(program)} looks like a subtotal: remove the row")
        labels = {label for column in self._qualifications for label in values[column] or ()}
        return Kind(
            self._programs.get(squeezed(program), program),
            _agreed("vintage", values["vintage"], serials and serials.vintage),
            values["issuance_id"],
            _agreed("batch", values["batch"], serials and serials.batch),
            values["generated"],
            qualifications.combined(labels),
        )


def refuse_unread_account(table: Table) -> None:
    """For when it matters whose the rows are."""
    if "account" not in table.places:
        refuse_lookalike(
            table, "account", Signs(label="(account|acct)(?!type)|^acc(no|num)|holder|^(ac|owner|party)$")
        )


def plain_account(name: str) -> str:
    return squeezed(name).lstrip("0")


def is_anothers(table: Table, cells: list[str], ours: Collection[str], *columns: str) -> bool:
    """Whether each of these cells plainly names an account that is not among the plain `ours`."""
    try:
        names = [_read_account(table.text(cells, column)) for column in columns]
    except Unreadable:
        return False
    return bool(ours) and all(name and name[0] != "#" and plain_account(name) not in ours for name in names)


def _agreed(column: str, stated: Any, in_serials: Any) -> Any:
    if None not in (stated, in_serials) and stated != in_serials:
        raise Fault(**{column: f"is {stated}, but the serial numbers say {in_serials}"})
    return in_serials if stated is None else stated
