"""The column that says at which of a firm's brokers a row is held."""

from collections.abc import Mapping, Sequence
from typing import Any

from delivery.errors import BadInput
from workflows.flags import Flag, Sentence
from workflows.intake.table.columns import Layout, Text, read_name
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.values import quoted

_COLUMN = Text(read_name, "clearing broker|carrying broker|clearing firm|fcm")
NAME_THE_BROKER = Sentence("If the whole file is one broker's, name that with ", Flag("broker"), ".")


class BrokerColumn:
    """For one reading of one file. `given` is the --broker option, which stands in for the column.

    Only a firm has brokers. On any other desk the column is not read.
    """

    def __init__(self, brokers: Sequence[str] = (), given: str = "") -> None:
        self._brokers = {broker.casefold(): broker for broker in brokers}
        self._only = given or (brokers[0] if len(brokers) == 1 else "")
        self._first_named = ""

    def added_to(self, layout: Layout) -> Layout:
        return layout._replace(columns={**layout.columns, "broker": _COLUMN}) if self._brokers else layout

    def require_in(self, table: Table) -> None:
        if self._brokers and not self._only and "broker" not in table.places:
            raise BadInput(
                f"{table.name} does not say whether its rows are at {self._choices}.",
                Sentence("Add a broker column. ", NAME_THE_BROKER),
            )

    def required(self, table: Table, values: Mapping[str, Any]) -> str:
        if not (broker := self.read(table, values)) and self._brokers:
            raise Fault(broker=f"is blank: give {self._choices}")
        return broker

    def read(self, table: Table, values: Mapping[str, Any]) -> str:
        """The row's broker, or nothing if it could be any."""
        if not (named := values.get("broker")):
            return self._only
        known = self._brokers.get(named.casefold())
        if self._only:
            self._check_is_the_only_one(table, named, known)
        elif not known:
            raise Fault(broker=f"{quoted(named)} is not {self._choices}")
        return known or self._only

    def _check_is_the_only_one(self, table: Table, named: str, known: str | None) -> None:
        """A broker's own file may spell its name otherwise. Two names are two brokers."""
        if known and known != self._only:
            raise Fault(broker=f"is {known}, but the whole file is said to be {self._only}'s")
        if not self._first_named and not known:
            table.notes.append(f"The broker {quoted(named)} is taken to be {self._only}.")
        self._first_named = self._first_named or named
        if named.casefold() != self._first_named.casefold():
            raise Fault(
                broker=f"is {quoted(named)}, but an earlier row has {quoted(self._first_named)}. Positions "
                "are never netted across brokers: name each broker in `through` in delivery.toml"
            )

    @property
    def _choices(self) -> str:
        return " or ".join(self._brokers.values())
