"""What a statement has changed, gathered as it is taken in."""

from dataclasses import dataclass, field

from workflows.engine.payments.disputes import move_entry
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger


@dataclass
class News:
    entries: list[BankEntry] = field(default_factory=list)
    listed: set[int] = field(default_factory=set)  # every entry that it shows or stands for, new or not
    explained: set[BankEntry] = field(default_factory=set)  # it says whose they are, or that they are returns
    withdrawn: dict[BankEntry, str] = field(default_factory=dict)  # with why its payment should be voided
    notes: list[str] = field(default_factory=list)

    def withdraw(
        self,
        ledger: Ledger,
        entry: BankEntry,
        why: str,
        reason: str = "the bank's statement of that day does not list it",
    ) -> None:
        move_entry(ledger, entry, "withdraw", why)
        self.withdrawn[entry] = reason
