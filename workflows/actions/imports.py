"""Bringing in a file: all of it, or none."""

from typing import Annotated, Generic, TypeVar

from workflows.actions.action import Action, Argument, Ending, Option, Part, Permission, Result
from workflows.actions.desk import Ran
from workflows.actions.files import BankFile, File, TableFile
from workflows.actions.parts import Standing
from workflows.actions.remarks import Remark
from workflows.actions.values import (
    Broker,
    Day,
    Moment,
    MomentOrNow,
    OneAccount,
    OptionalReason,
    Program,
    Reason,
    RegistryArgument,
)

DryRun = Annotated[bool, Option("Say what would happen, and store nothing.")]
_RECEIVE = Permission.RECEIVE


class FileOutcome(Part):
    """What one file did, whether it was imported alone or with others."""

    file: str
    stored: int
    unchanged: int
    waiting: int = 0  # rows that wait for approval
    figures: list[str] = []  # each contract's new prices or positions
    notes: list[Remark]
    warnings: list[Remark] = []  # those of the notes that need a second look


class Imported(FileOutcome, Result):
    digest: str
    dry_run: bool


ImportResult = TypeVar("ImportResult", bound=Imported)


class Import(Action[ImportResult], Generic[ImportResult]):
    dry_run: DryRun = False


class ImportAccounts(Import[Imported], name="import accounts"):
    """Parties' registry accounts.

    Columns: party, registry, account, and optionally operated (no if the party acts in the registry
    itself). A change during a delivery needs --reason, and then a second operator.

    For several accounts in one registry, list them all. Put yes under receives for the one that takes
    deliveries, and no under tenders for any that no tender may draw on. Adding one needs a second operator.
    """

    file: TableFile
    reason: OptionalReason = None


class ImportPositions(Import[Imported], name="import positions", permission=_RECEIVE):
    """Futures and options, replacing the months that it names.

    Columns: party, symbol, month, lots (short is negative); for an option also option and strike.
    A firm with several brokers adds broker, or gives --broker.
    """

    file: TableFile
    on_top: Annotated[bool, Option("Exercise these options: the final futures leave them out.")] = False
    broker: Broker = ""


class ImportPrices(Import[Imported], name="import prices", permission=_RECEIVE):
    """Prices, as they become known.

    ICE's settlement file, or the columns symbol, month, and any of settlement_price, vintage,
    option_settlement_price, treasury_rate_percent and reserve_price. A price is of its trade_date, or else of
    today: only the last trading day's is final.
    """

    file: TableFile


class IssuanceChange(Part):
    issuance_id: str
    change: str
    text: str


class TouchedTender(Part):
    id: str
    eligible: bool


class OffsetsImported(Imported):
    edition: str
    changes: list[IssuanceChange]
    tenders: list[TouchedTender]


class ImportOffsets(Import[OffsetsImported], name="import offsets", permission=_RECEIVE):
    """An edition of CARB's offset credit issuance table."""

    file: TableFile
    edition_date: Annotated[Day | None, Option("As 2026-01-14, if the file does not say.", "DATE")] = None


class ImportPayments(Import[Imported], name="import payments"):
    """Money that the bank has received or paid.

    Columns: reference, party, symbol, month, direction (in or out), amount.
    """

    file: TableFile
    overpaid: Annotated[bool, Option("The bank paid a seller more than is due, or paid what is held.")] = (
        False
    )
    shared: Annotated[bool, Option("One reference does cover several parties.")] = False
    another: Annotated[bool, Option("These are not wires that a statement has shown.")] = False


class PartiesImported(Imported):
    requests: list[str]


class ImportParties(Import[PartiesImported], name="import parties"):
    """Names, addresses and bank details, the desk's own too.

    Columns: party, name, street, town, state, postcode, country, routing, bank_account; and if they apply,
    settlement (gross or net), further_credit, and the desk's own customer_id at its bank. Bank details and
    settlement wait for a second operator.
    """

    file: TableFile


class StatementImported(Imported):
    entries: list[Standing] = []
    drafts: list[str] = []
    rejected: list[str] = []  # the wires that a pain.002 says the bank will not pay


class ImportStatement(Import[StatementImported], name="import statement", permission=_RECEIVE):
    """A bank statement. Entries that quote our reference are matched.

    It also takes pain.002, in which the bank says that it has rejected a wire.
    """

    file: BankFile


class ImportInstructions(Import[Imported], name="import instructions"):
    """Option holders' instructions to exercise or abandon.

    Columns: party, symbol, month, option, strike, action, lots. A firm with several brokers adds broker.
    """

    file: TableFile
    broker: Broker = ""


class ImportKept(Import[Imported], name="import kept"):
    """Units that `tender propose` must leave alone.

    Columns: party, program, quantity, and if you like a vintage or serials. It replaces each named party's
    list; a quantity of 0 clears it.

    With counterparty, account (the receiver's) and due, a row is a commitment to deliver outside the
    exchange. It ends when an export shows it made. A file with a due column lists all of a party's.
    """

    file: TableFile


class ImportOwners(Import[Imported], name="import owners"):
    """Whose units are in an omnibus account now.

    Columns: party, and those of the blocks. It replaces what each named party has in that registry, and
    deliveries count from there. A quantity of 0 says that the party has none.
    """

    file: TableFile


class ImportHoldings(Import[Imported], name="import holdings", permission=_RECEIVE):
    """A holdings export from a registry worked by hand."""

    registry: RegistryArgument
    file: TableFile
    as_of: Annotated[MomentOrNow, Option("When it was exported, with an offset; or now.", "TIME")]
    account: OneAccount = None
    program: Program = None


class Draft(Part):
    id: str
    subject: str
    summary: str


class ExportBreak(Part):
    id: str
    text: str


class TransactionsImported(Imported):
    complete_until: Moment | None
    arrived: list[str]
    drafts: list[Draft]
    breaks: list[ExportBreak]


class ImportTransactions(Import[TransactionsImported], name="import transactions", permission=_RECEIVE):
    """A transactions export from a registry worked by hand.

    What it plainly shows is drafted for a second operator, and whatever else disagrees is a break.
    Without --as-of it is taken as complete only up to the start of its last row's day.
    """

    registry: RegistryArgument
    file: TableFile
    from_day: Annotated[Day | None, Option("The first day that it covers.", "DATE", flag="--from")] = None
    as_of: Annotated[
        MomentOrNow | None, Option("It is complete up to then: a time with an offset, or now.", "TIME")
    ] = None
    program: Annotated[
        str | None, Option("The export is of this program alone, or has no program column.")
    ] = None


class FileTaken(FileOutcome):
    kind: str  # the `import` command that would read it
    registry: str | None


class FilesImported(Result):
    files: list[FileTaken]
    dry_run: bool
    run: Ran | None

    @property
    def ending(self) -> Ending:
        return self.run.ending if self.run else Ending.DONE


class ImportFiles(Action[FilesImported], name="import files", permission=_RECEIVE):
    """Any files at once: all of them, or none. Then do what is due.

    It works out each file's kind and registry from what is in it, and says what it took each file for.
    """

    files: Annotated[
        list[File], Argument("Accounts, positions, prices, exports, statements and so on.", "FILE")
    ]
    as_of: Annotated[
        MomentOrNow | None, Option("When the registries' exports were made, with an offset; or now.", "TIME")
    ] = None
    program: Annotated[str | None, Option("For each export that does not say which program it is of.")] = None
    dry_run: DryRun = False
    then_run: bool = True  # a scheduler does what is due by itself


class RefusalDismissed(Result):
    file: str


class DismissRefusal(Action[RefusalDismissed], name="inbox dismiss"):
    """Say that a file which the inbox refused is not needed."""

    name: Annotated[str, Argument("The file's name, as `status` shows it.")]
    reason: Reason
