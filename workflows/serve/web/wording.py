"""What the pages call each action and each field. A test holds every action to having a title."""

from inspect import cleandoc
from typing import Any

from workflows.actions.action import Action, Option, parameters
from workflows.actions.approvals import RequestDeclined
from workflows.flags import Flag, Sentence, worded

TITLES = {
    "approval confirm": "Review and approve",
    "approval decline": "Decline a request",
    "approval list": "See the approvals",
    "audit verify": "Check the record",
    "calendar": "See a contract's dates",
    "check": "Check which blocks are deliverable",
    "contracts": "See the contracts",
    "correct closed-out": "Say that all positions were closed out",
    "correct party": "Correct a party's name",
    "correct payment": "Correct a payment",
    "correct positions": "Correct the positions",
    "correct price": "Correct the price",
    "correct transfer": "Correct a transfer",
    "correct vintage": "Correct the vintage",
    "decision cash": "Enter a cash settlement",
    "decision extend": "Extend a deadline",
    "decision roll": "Enter a roll",
    "fallback confirm": "Review the fallback",
    "fallback decline": "Decline a fallback",
    "fallback quote": "Price a fallback",
    "forecast": "See the forecast",
    "import accounts": "Import registry accounts",
    "import files": "Import files",
    "import holdings": "Import holdings",
    "import instructions": "Import option instructions",
    "import kept": "Import units to keep back",
    "import offsets": "Import CARB's offset table",
    "import owners": "Import the owners of an omnibus account",
    "import parties": "Import parties and bank details",
    "import payments": "Record payments",
    "import positions": "Import positions",
    "import prices": "Import prices",
    "import statement": "Import a bank statement",
    "import transactions": "Import the registry's transactions",
    "inbox dismiss": "Dismiss a refused file",
    "log": "See the log",
    "mock accept": "Accept transfers in a mock",
    "mock faults": "Make a mock fail",
    "mock holdings": "See a mock's holdings",
    "mock load": "Load holdings into a mock",
    "mock outage": "Start or end a mock's outage",
    "mock reject": "Reject a transfer in a mock",
    "mock send": "Send units in a mock",
    "mock set": "Change a mock's settings",
    "mock token": "See a mock account's token",
    "mock transfers": "See a mock's transfers",
    "movement accept": "Accept units as a delivery",
    "movement dismiss": "Leave units be",
    "movement keep": "Keep units",
    "movement list": "See movements (unexpected transfers)",
    "movement return": "Send units back",
    "note add": "Leave a note",
    "note list": "See the notes",
    "paperwork": "Download papers",
    "payment account": "See the party's account",
    "payment adjust": "Adjust an account",
    "payment cancel": "Cancel a wire",
    "payment dismiss": "Dismiss bank entries",
    "payment expected": "See what is to be paid",
    "payment export": "Make the wire file",
    "payment forget-layout": "Forget a bank layout",
    "payment instruct": "Instruct wires",
    "payment layout": "Map the columns",
    "payment list": "See the bank's entries",
    "payment match": "Match a bank entry",
    "payment read": "Read a bank statement",
    "people change": "Change an operator",
    "people confirm": "Review the change",
    "people decline": "Decline a change",
    "people disable": "Disable an operator",
    "people enable": "Enable an operator",
    "people invite": "Invite an operator",
    "people list": "See the people",
    "people passkey": "Invite to add a passkey",
    "people uninvite": "Withdraw an invitation",
    "positions": "See the positions",
    "readiness": "Check readiness",
    "reconcile": "Reconcile with a registry",
    "report": "Download a report",
    "run": "Do what is due now",
    "signin acknowledge": "Acknowledge the changes to sign-in",
    "signin off": "Turn sign-in off",
    "status": "See what needs you",
    "tender confirm": "Review and approve",
    "tender list": "See the tenders",
    "tender propose": "Propose a tender",
    "tender reject": "Reject a tender",
    "tender show": "See the tender",
    "tender submit": "Submit tenders",
    "tender withdraw": "Withdraw a tender",
    "token create": "Make an API token",
    "token list": "See API tokens",
    "token revoke": "Revoke an API token",
    "transfer claim": "Open a sheet to key it",
    "transfer keyed": "Say that sheets are keyed",
    "transfer list": "See the transfers",
    "transfer record": "Report a transfer's outcome",
    "transfer release": "Put a sheet back",
    "transfer resolve": "Say whether a transfer moved",
    "transfer retry": "Try a transfer again",
    "transfer sheet": "Key the sheets",
    "transfer show": "See the transfer",
    "whoami": "See what you may do",
}

# A form opens with its action's help. These have words of their own, where that help is for a terminal.
_ABOUT = {
    "audit verify": (
        "Check the desk's log, rows, signatures and kept files. To check a month's pack instead, choose it."
    ),
    "correct positions": (
        "Correct the positions of expiries that have opened.\n\n"
        "Give every position of each contract month that you name, and not only the wrong one."
    ),
    "import accounts": (
        "Each party's account in each registry, and your own. On a member's desk, list your own under the "
        "party HOUSE.\n\n"
        "Columns: party, registry and account. Add operated, with no, for a party that acts in the registry "
        "itself. A change during a delivery needs a reason, and a colleague's approval.\n\n"
        "For several accounts in one registry, list them all. Put yes under receives for the one that takes "
        "deliveries, and no under tenders for any that no tender may draw on."
    ),
    "import kept": (
        "Units that a proposed tender must leave alone.\n\n"
        "Columns: party, program, quantity, and if you like a vintage or serials. The file replaces each "
        "named party's list, and a quantity of 0 clears it.\n\n"
        "With counterparty, account (the receiver's) and due, a row is a commitment to deliver outside the "
        "exchange. It ends when an export shows it made. A file with a due column lists all of a party's."
    ),
    "import payments": (
        "Record money that the bank has received or paid. If you have the bank's statement, import that "
        "instead.\n\n"
        "Columns: reference, party, symbol, month, direction (in or out) and amount."
    ),
    "payment export": (
        "Make the file of approved wires, for you to give to the bank. The desk sends nothing itself."
    ),
    "payment instruct": (
        "Ask for all that is due to be paid. You see the wires next, and a colleague approves them."
    ),
    "payment match": (
        "Say whose money this bank entry is. To split it, match one amount now and the rest afterwards."
    ),
    "reconcile": (
        "Compare the desk's record with a registry's. For a registry that is worked by hand, choose its "
        "export."
    ),
    "report": "Download the desk as it stands; or a month's journal, or its pack of evidence.",
    "tender submit": (
        "Submit the blocks that a seller will deliver. The desk checks them, and a colleague approves "
        "them.\n\n"
        "A file has the columns party, symbol and month, and those of the blocks. A tender that comes before "
        "its expiry opens is kept, and is checked then."
    ),
    "transfer resolve": "Say whether a transfer moved, for a colleague to approve.",
}

# A field or a key that is not here is called by its own name.
_LABELS = {
    "accounts": "Earlier system accounts",
    "another": "It is a different payment",
    "as_of": "Time of the export",
    "bank_asked": "I have asked the bank",
    "cover": "Cover with the desk's own units",
    "cpi_percent": "Inflation, percent",
    "day": "Payment date",
    "elsewhere": "It went through another account",
    "everything": "Include old ones",
    "finished": "Include finished ones",
    "from_day": "First day that it covers",
    "id": "Id",
    "ids": "Ids",
    "kind": "Kind",
    "last": "How many events",
    "limit": "Limit, in dollars",
    "lost": "The old passkey is lost",
    "month": "Delivery month",
    "moved": "The registry's number",
    "new": "New name",
    "not_keyed": "It was not keyed",
    "not_moved": "It did not move",
    "old": "Old name",
    "on": "Outage",
    "on_top": "Exercise these options",
    "only": "Only this payment",
    "output": "File",
    "over": "Take it over",
    "overpaid": "The bank did pay this",
    "rate_percent": "Treasury rate, percent",
    "refused": "Refused",
    "seq": "Event",
    "shared": "One reference covers several parties",
    "symbol": "Contract",
    "text": "Text",
    "time": "New time",
    "void": "Void it",
}
_LABELS_IN = {
    ("transfer record", "reference"): "The registry's number",
    ("correct transfer", "reference"): "The registry's number",
    ("correct payment", "reference"): "Payment",
}
# Where the command line's help would mislead someone who has a form.
_HELP = {
    "as_of": "When the registry made it. Leave it empty if you do not know.",
    "time": "",
    "ids": "Separate several with commas.",
    "text": "",
    "month": "",
    "kind": "",
    "deadline": "",
    "roles": "",
    "edition_date": "If the file does not say.",
    "registry": "",
    "accounts": "Any that this person used before sign-in. Separate several with commas.",
    "name": "",
    "output": "",
    "on": "",
}
_YES_AND_NO = {"on": ("Start the outage", "End the outage")}
_CHOICES = {
    "collection_closes": "Sellers' units due",
    "delivery_closes": "Buyers' units due",
    "cut_off": "Cut-off",
    "oldest": "Oldest vintage first",
    "fewest-blocks": "Fewest blocks",
    "write-off": "Write-off",
    "set-off": "Set-off",
    "futures-account": "Settled through a futures account",
    "09": "pain.001.001.09",
    "03": "pain.001.001.03, for an older bank",
}


_KINDS_OF_FILE = {
    "accounts": "registry accounts",
    "instructions": "option instructions",
    "kept": "units to keep back",
    "offsets": "CARB's offset table",
    "owners": "owners of an omnibus account",
    "parties": "parties and bank details",
    "statement": "a bank statement",
    "trades": "a list of trades, which the desk does not read",
}
# What a typed row's box shows while it is empty.
EXAMPLES = {
    "account": "its number",
    "direction": "in or out",
    "due": "2026-03-31",
    "lots": "short is negative",
    "month": "2026-01",
    "program": "as CCA or RGGI",
    "reference": "the bank's",
    "registry": "as CITSS or COATS",
    "settlement": "gross or net",
    "symbol": "as CB6",
    "trade_date": "2026-01-27",
}
# What to know before typing an action's rows.
HINTS_FOR_ROWS = {
    "import payments": (
        "Each wire needs a reference of its own. Give the bank's, such as the Fedwire number, so that the "
        "wire is known again when you import a statement. If you do not have the bank's, give the party's "
        "payment reference, which is on Money. Add -2 to that for the party's second wire."
    ),
}


def kind_of_file(kind: str) -> str:
    return _KINDS_OF_FILE.get(kind, kind)


def title_of(action: type[Action[Any]] | str) -> str:
    name = action if isinstance(action, str) else action.action_name
    return TITLES.get(name, f"Run `delivery {name}` at the server's machine")


def title_of_outcome(action_name: str, result: object) -> str:
    """The title of the button that was pressed. A request's own maker takes it back, and does not decline."""
    is_taken_back = isinstance(result, RequestDeclined) and result.taken_back
    return "Take back a request" if is_taken_back else title_of(action_name)


def label_of(name: str) -> str:
    return _LABELS.get(name) or name.replace("_", " ").capitalize()


def label_in(action_name: str, name: str) -> str:
    """A field's label in that action's form."""
    return _LABELS_IN.get((action_name, name)) or label_of(name)


def about(action: type[Action[Any]]) -> list[str]:
    """The paragraphs with which the action's form opens."""
    told = _ABOUT.get(action.action_name) or cleandoc(action.__doc__ or "")
    return [_own_help_with_labels(" ".join(paragraph.split()), action) for paragraph in told.split("\n\n")]


def help_for(action: type[Action[Any]], name: str) -> str:
    return _own_help_with_labels(_HELP.get(name, parameters(action)[name].help), action)


def choice_called(choice: str) -> str:
    return _CHOICES.get(choice) or choice.replace("_", " ").capitalize()


def yes_and_no(name: str) -> dict[str, str]:
    """The choices for a field that must be answered one way or the other."""
    yes, no = _YES_AND_NO.get(name, ("Yes", "No"))
    return {"yes": yes, "no": no}


def on_a_page(text: str) -> str:
    """A `Sentence` names each of its options by the form's label. Any other text stays as it is."""
    return worded(text.pieces, _option_called, ", ") if isinstance(text, Sentence) else text


def _option_called(flag: Flag) -> str:
    if (flag.field, flag.value) == ("as_of", "now"):  # a form has a box to tick for this
        return "“I exported it just now”"
    label = f"“{label_in(flag.action, flag.field)}”"
    return f"{label} set to {flag.value}" if flag.value else label


def _own_help_with_labels(own_help: str, action: type[Action[Any]]) -> str:
    """An action's help, with labels for its flags. It replaces text, so it is never for a user's words."""
    options = {
        parameter.flag: (name, parameter)
        for name, parameter in parameters(action).items()
        if isinstance(parameter, Option)
    }
    for flag in sorted(options, key=len, reverse=True):
        name, option = options[flag]
        label = _option_called(Flag(name, action=action.action_name))
        own_help = own_help.replace(f"{flag} {option.placeholder}", label).replace(flag, label)
    return own_help
