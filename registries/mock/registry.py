"""How a mock registry behaves: the life of a transfer, under one profile and its settings.

Sending reserves the units. Each step that the profile names is then awaited in turn, and after the
last the transfer is recorded, at once or when the registry gets to it. A reference is only echoed.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

from delivery.blocks import Block, Pool, total
from delivery.errors import BadInput
from registries import wire
from registries.adapter import Awaits, Condition, Instruction, Record, Status
from registries.mock.books import LAST_SERIAL, Account, Books, Transfer
from registries.mock.settings import Settings
from registries.profiles import PROFILES, Freeze, Profile, end_of

# A desk's own rulebook may keep WCA anywhere, as it had to before `mts-wa`.
_KNOWN_PROGRAMS = frozenset({"EUA"}).union(*(profile.programs for profile in PROFILES.values())) - {"WCA"}
_LARGEST_BLOCK = 10**12


class _Refusal(Exception):
    pass


class Registry:
    """Used within one transaction of its books."""

    def __init__(self, profile: Profile, settings: Settings, books: Books) -> None:
        self._profile, self._settings, self._books = profile, settings, books
        self._prefix = f"{profile.name.upper()}-"

    def condition(self, outage: str, now: datetime) -> Condition:
        reason, vintages = outage or self._profile.closure(now) or "", self._settings.vintages
        stated = {program: frozenset(years) for program, years in vintages.items()} if vintages else None
        return Condition(not reason, reason, stated)

    def open_account(self, name: str, *, clearing: bool = False, compliance: bool = False) -> None:
        if not name.strip():
            raise BadInput("An account has no name.", "Give every row an account.")
        suffix = self._profile.compliance_suffix
        self._books.open_account(
            name, clearing=clearing, compliance=compliance or bool(suffix and name.endswith(suffix))
        )

    def load(self, rows: Sequence[tuple[str, Block]]) -> None:
        for account in dict.fromkeys(account for account, _ in rows):
            self.open_account(account)
        for account, block in rows:
            cause = self._misshapen(block) or self._foreign(block)
            if not cause and (clash := self._books.clash(block)):
                cause = f"it conflicts with {clash[1]} in account {clash[0]}"
            if cause:
                raise BadInput(
                    f"{self._profile.title} cannot hold {block} in account {account}: {cause}.",
                    "Correct or remove that block and load the file again; nothing was loaded.",
                )
            self._books.issue(account, block)

    def _misshapen(self, block: Block) -> str | None:
        start = block.serial_start
        if not 0 < block.quantity <= _LARGEST_BLOCK:
            return f"a quantity is from 1 to {_LARGEST_BLOCK:,}"
        if self._profile.units == "quantities":
            return None if start is None else "units here have no serial numbers"
        if start is None:
            return "units here need serial numbers"
        return None if 0 <= start < LAST_SERIAL - block.quantity else "its serial numbers are out of range"

    def _foreign(self, block: Block) -> str | None:
        kind, profile = block.kind, self._profile
        if kind.program in _KNOWN_PROGRAMS and kind.program not in profile.programs:
            return f"{kind.program} lives in another registry"
        if bool(kind.batch) != (profile.units == "batches"):
            return "units here have no batch" if kind.batch else "units here need a batch"
        if kind.program == "CCO" and not kind.issuance_id:
            return "an offset needs its issuance id"
        if profile.periods and not kind.generated:
            return "a certificate needs its month of generation"
        years = (self._settings.vintages or {}).get(kind.program)
        if years is not None and kind.vintage and kind.vintage not in years:
            return f"vintage {kind.vintage} does not exist here"
        return None

    def send(self, instruction: Instruction, now: datetime) -> Record:
        number = self._books.next_number()
        transfer = Transfer(
            number,
            instruction.reference,
            instruction.sender,
            instruction.receiver,
            instruction.blocks,
            now,
            "pending",
            (),
            "",
            now,
        )
        try:
            with self._books.all_or_nothing():
                self._check_form(instruction)
                sender, receiver = self._account(instruction.sender), self._account(instruction.receiver)
                if sender.compliance and self._profile.compliance_is_final:
                    raise _Refusal(f"Nothing can leave compliance account {instruction.sender}.")
                transfer.blocks = self._reserve(instruction, number)
                self._check_rules(transfer, now)
        except _Refusal as refusal:
            transfer.status, transfer.reason = "refused", str(refusal)
        else:
            transfer.steps = self._steps(transfer.blocks, clearing=sender.clearing or receiver.clearing)
            self._proceed(transfer, now)
        self._books.add(transfer)
        return self.record(transfer)

    def _check_form(self, instruction: Instruction) -> None:
        if not instruction.blocks:
            raise _Refusal("The transfer names no units.")
        for block in instruction.blocks:
            if cause := self._misshapen(block):
                raise _Refusal(f"{block} cannot be transferred: {cause}.")
        if instruction.sender == instruction.receiver:
            raise _Refusal(f"Account {instruction.sender} cannot transfer to itself.")
        if "Price" in self._profile.asks and instruction.price <= 0:
            raise _Refusal(
                f"{self._profile.title} needs the price of the sale, and was given {instruction.price}."
            )
        if "Contract code" in self._profile.asks and not instruction.contract.strip():
            raise _Refusal(f"{self._profile.title} needs the exchange's contract code.")

    def _account(self, name: str) -> Account:
        if account := self._books.account(name):
            return account
        raise _Refusal(f"{self._profile.title} has no account {name}.")

    def _reserve(self, instruction: Instruction, number: int) -> tuple[Block, ...]:
        reserved: list[Block] = []
        for block in instruction.blocks:
            found = self._books.reserve(instruction.sender, block, number)
            if total(found) < block.quantity:
                missing = Pool(found).take(block).missing[0]
                raise _Refusal(
                    f"Account {instruction.sender} does not hold {missing} free of other transfers."
                )
            reserved += found
        return tuple(reserved)

    def _check_rules(self, transfer: Transfer, now: datetime) -> None:
        reasons = self._profile.untradable(transfer.blocks, now) + self._breaches(transfer, now)
        if self._settings.frozen_transfers == "refuse" and (freeze := self._freeze(transfer, now)):
            reasons.append(str(freeze))
        if reasons:
            raise _Refusal(" ".join(reasons))

    def _breaches(self, transfer: Transfer, now: datetime) -> list[str]:
        if self._profile.holding_limit(now) is None or self._account(transfer.receiver).clearing:
            return []
        held = (block for block, _ in self._books.holdings(transfer.receiver))
        return self._profile.holding_limit_breaches(held, transfer.blocks, now)

    def _freeze(self, transfer: Transfer, now: datetime) -> Freeze | None:
        freeze = self._profile.freeze(transfer.blocks, now)
        parties = (transfer.sender, transfer.receiver)
        return freeze if freeze and any(self._account(party).compliance for party in parties) else None

    def _steps(self, blocks: Sequence[Block], *, clearing: bool) -> tuple[Awaits, ...]:
        if clearing and self._settings.clearing_skips_approval:
            return ()
        if any(block.kind.program in self._profile.receiver_signs for block in blocks):
            return ("receiver",)
        return self._profile.steps

    def _proceed(self, transfer: Transfer, now: datetime) -> None:
        """Wait for the next step, or for the registry, or record."""
        transfer.updated = now
        if transfer.steps:
            waits = {"sender": f"a second representative of {transfer.sender} to approve"}
            transfer.reason = f"Waiting for {waits.get(transfer.steps[0], f'{transfer.receiver} to accept')}."
            transfer.due = self._lapse(transfer)[0]
        elif (freeze := self._freeze(transfer, now)) and freeze.until:
            transfer.steps = ("registry",)
            transfer.due = end_of(freeze.until)
            transfer.reason = str(freeze)
        elif delay := self._settings.recording_seconds:
            transfer.steps, transfer.due = ("registry",), now + timedelta(seconds=delay)
            transfer.reason = f"Waiting for {self._profile.title} to record it."
        else:
            self._complete(transfer, now)

    def _lapse(self, transfer: Transfer) -> tuple[datetime | None, str]:
        """When the step now awaited can no longer be taken, and why."""
        step = transfer.steps[0]
        if days := self._profile.expiry_days.get(step):
            undone = "approved" if step == "sender" else "accepted"
            return transfer.created + timedelta(
                days=days
            ), f"Not {undone} within {days} days of the proposal."
        closes = filter(None, (self._profile.retirement(block.kind) for block in transfer.blocks))
        return min(
            closes, default=None
        ), "The certificates were retired when their last trading period closed."

    def _complete(self, transfer: Transfer, now: datetime) -> None:
        # The limit is checked again: other transfers may have reached the receiver since the proposal.
        breaches = self._breaches(transfer, now)
        self._end(transfer, "refused" if breaches else "recorded", " ".join(breaches), now)

    def _end(self, transfer: Transfer, status: Status, reason: str, now: datetime) -> None:
        self._books.release(transfer.number, transfer.receiver if status == "recorded" else transfer.sender)
        transfer.status, transfer.reason, transfer.updated = status, reason, now
        transfer.steps, transfer.due = (), None

    def step(self, account: str, id: str, act: wire.Act, now: datetime) -> Record | None:
        """Take the step if it is the one awaited and is this account's to take. None for a stranger."""
        transfer = self._transfer(id)
        if transfer is None or account not in (transfer.sender, transfer.receiver):
            return None
        awaited = transfer.steps[0] if transfer.steps else None
        actor = transfer.receiver if act == "receiver" else transfer.sender
        if account != actor or awaited not in ("sender", "receiver") or act not in (awaited, "withdraw"):
            return self.record(transfer)
        if act == "withdraw":
            self._end(transfer, "withdrawn", "Withdrawn by the sender.", now)
        elif closed := self._profile.untradable(transfer.blocks, now):
            transfer.reason, transfer.updated = " ".join(closed), now
        else:
            transfer.steps = transfer.steps[1:]
            self._proceed(transfer, now)
        self._books.update(transfer)
        return self.record(transfer)

    def reject(self, id: str, reason: str, now: datetime) -> Record:
        transfer = self._transfer(id)
        if transfer is None or transfer.steps[:1] != ("receiver",):
            raise BadInput(f"No transfer {id} is waiting for its receiver.", "Check its id and its status.")
        self._end(transfer, "refused", f"Rejected by the receiver: {reason}", now)
        self._books.update(transfer)
        return self.record(transfer)

    def pass_time(self, now: datetime) -> None:
        """Do what the clock alone does, dated when it fell due."""
        for transfer in self._books.due(now):
            moment = transfer.due or now
            if transfer.steps == ("registry",):
                self._complete(transfer, moment)
            else:
                self._end(transfer, "expired", self._lapse(transfer)[1], moment)
            self._books.update(transfer)

    def holdings(self, ask: wire.AskHoldings, now: datetime) -> wire.HoldingsPage:
        if not self._books.account(ask.account):
            return wire.HoldingsPage(ask.account, None, None, "")
        size = self._settings.page_size
        rows = self._books.holdings(ask.account, ask.after, size)
        live = [block for block, _ in rows if not (end := self._profile.retirement(block.kind)) or now < end]
        return wire.HoldingsPage(ask.account, live, rows[-1][1] if len(rows) == size else None, "")

    def transfers(self, ask: wire.AskTransfers) -> wire.TransfersPage:
        size = self._settings.page_size
        if ask.references is None:
            found = self._books.history(ask.account, ask.since, ask.after, size)
        else:
            found = self._books.find(ask.account, ask.references, ask.after, size)
        records = [(transfer.number, self.record(transfer)) for transfer in found]
        return wire.TransfersPage(records, found[-1].number if len(found) == size else None, "")

    def _transfer(self, id: str) -> Transfer | None:
        number = id.removeprefix(self._prefix)
        return (
            self._books.transfer(int(number))
            if number != id and number.isdecimal() and len(number) < 18
            else None
        )

    def record(self, transfer: Transfer) -> Record:
        id, awaits = f"{self._prefix}{transfer.number}", transfer.steps[0] if transfer.steps else None
        return Record(
            id,
            transfer.reference,
            transfer.sender,
            transfer.receiver,
            transfer.blocks,
            transfer.status,
            transfer.updated,
            awaits,
            transfer.reason,
        )
