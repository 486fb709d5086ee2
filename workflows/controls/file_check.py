"""`check`: a file of blocks held against a contract, with no desk."""

from collections import Counter
from collections.abc import Collection
from functools import cache, partial
from pathlib import Path
from typing import Any

from delivery.blocks import Block, Kind
from delivery.eligibility import Verdict, check, whole_lots
from delivery.rulebook import Contract, Rulebook
from delivery.selection import Demand, Policy, plan
from workflows.flags import Flag, Sentence
from workflows.intake.block_files import pooled, read_blocks, tally_blocks
from workflows.words import block_json

Json = dict[str, Any]


class FileCheck:
    def __init__(
        self, rulebook: Rulebook, contract: Contract, offsets: Path | None, vintages: Collection[int] | None
    ) -> None:
        self._rulebook, self._contract, self._table = rulebook, contract, None
        self._notes: list[str] = []
        if offsets:
            from workflows.intake.carb import read_offsets

            edition = read_offsets(offsets)
            self._table, self._notes = edition.table, edition.notes
        self._judge = cache(partial(check, contract, offsets=self._table, registry_vintages=vintages))

    def of(
        self,
        path: Path,
        *,
        account: str | None,
        program: str | None,
        summary: bool,
        lots: int | None,
        policy: Policy,
    ) -> Json:
        contract = self._contract
        if summary and not lots:
            tally = tally_blocks(path, self._rulebook, program, account)
            return self._totals(dict(tally.rows), tally.notes)
        parsed = read_blocks(path, self._rulebook, program, account)
        quantities: Counter[Kind] = Counter()
        for row in parsed.rows:
            quantities[row.block.kind] += row.block.quantity
        found = self._totals(quantities, parsed.notes + pooled(len({row.account for row in parsed.rows})))
        if not summary:
            found["blocks"] = [
                {
                    "row": row.row,
                    "account": row.account,
                    **block_json(row.block),
                    **_json(self._judge(row.block.kind)),
                }
                for row in parsed.rows
            ]
        if lots:
            demand = Demand("", lots, contract.lot_size, lambda kind: self._judge(kind).eligible)
            (pick,) = plan([demand], [row.block for row in parsed.rows], policy)
            found |= {"selection": list(map(block_json, pick.blocks)), "short_lots": pick.short_lots}
        return found

    def _totals(self, quantities: dict[Kind, int], notes: list[str]) -> Json:
        contract = self._contract
        warnings = list(contract.warnings)
        if contract.needs_offsets and self._table is None:
            table = Flag("offsets", "--offsets TABLE")
            warnings.append(
                Sentence(f"{contract.symbol} is judged by CARB's issuance table: add ", table, ".")
            )
        verdicts: Counter[Verdict] = Counter()
        for kind, quantity in quantities.items():
            verdicts[self._judge(kind)] += quantity
        eligible = [
            Block(kind, quantity) for kind, quantity in quantities.items() if self._judge(kind).eligible
        ]
        quantity = sum(block.quantity for block in eligible)
        return {
            "symbol": contract.symbol,
            "month": str(contract.month),
            "eligible_quantity": quantity,
            "eligible_lots": whole_lots(eligible, contract.lot_size),
            "ineligible_quantity": sum(quantities.values()) - quantity,
            "verdicts": [{"quantity": units, **_json(verdict)} for verdict, units in verdicts.items()],
            "carb_edition": self._table.edition if self._table else None,
            "assumed": list(dict.fromkeys(note for verdict in verdicts for note in verdict.assumed)),
            "warnings": [*warnings, *dict.fromkeys(v.warning for v in verdicts if v.warning)],
            "notes": [*notes, *self._notes],
        }


def _json(verdict: Verdict) -> Json:
    return {
        "eligible": verdict.eligible,
        "reason": verdict.reason,
        "sentence": verdict.sentence,
        "warning": verdict.warning or None,
        "assumed": verdict.assumed,
        "qualifies_from": verdict.qualifies_from and str(verdict.qualifies_from),
    }
