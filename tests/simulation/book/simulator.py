"""Three months of a firm's whole book. Its operators read kinds and ids from `status`, and no sentence."""

from collections import Counter
from contextlib import AbstractContextManager
from datetime import timedelta
from decimal import Decimal
from random import Random

from tests.simulation.auditor import Violation
from tests.simulation.book.auditor import Auditor
from tests.simulation.book.scenario import ACCOUNTS, COMPLIANCE, Moment
from tests.simulation.months import NEW_YORK
from tests.simulation.overlapping.registry import Registry, day_of
from tests.simulation.overlapping.scenario import DEALER, FIRM, LOT, OWN_ACCOUNT, PRICES, TOO_NEW, VINTAGES
from tests.simulation.overlapping.terminal import Terminal

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
_MOST_ROUNDS = 6  # of keying and exporting in one day


class BookSimulation(AbstractContextManager):
    def __init__(self, premises, scenario):
        self.scenario, self.dice = scenario, Random(f"book world {scenario.seed}")
        self.now = scenario.months[0].dates.opens - 5 * DAY
        self.story, self.tally = [], Counter()
        self.registry = Registry(self.clock)
        self.instalments = set()  # the numbers of the rows that are only part of a forward
        self.cents_from = Counter()  # by broker
        self.auditor = Auditor(self)
        self.terminal = Terminal(self, premises, through=scenario.months[0].brokers)
        self._type, self._read = self.terminal.type, self.terminal.read

    def __exit__(self, *error):
        """The premises are not this world's to close."""

    def clock(self):
        return self.now

    def tell(self, text):
        self.story.append((self.now, text))

    def narrative(self):
        return "\n".join(f"{when.astimezone(NEW_YORK):%m-%d %H:%M} {text}" for when, text in self.story)

    def totals(self):
        return self.tally + Counter({"seeds": 1, "months": len(self.scenario.months), "book: seeds": 1})

    def play(self):
        for account in self.scenario.accounts:
            self.registry.held[account][TOO_NEW] = 500  # so that it is in every holdings file
        self.registry.held[COMPLIANCE][2024] = 50 * LOT
        for month in self.scenario.months:
            self._prepare(month)
            self._tender(month)
            self._send(month)
            self._receive_and_pay(month)
            self._chase_forwards(month)
        self.auditor.check_ending(
            self._read("status --all"), self._read("forecast"), self._type("audit verify")
        )

    def _prepare(self, month):
        self.now = month.dates.opens - 3 * DAY
        self.auditor.begin(month)
        self.terminal.clear_through(month.brokers)
        own = [(FIRM, it, "yes" if it == OWN_ACCOUNT else "no", "yes") for it in self.scenario.accounts]
        lines = [*own, (FIRM, COMPLIANCE, "no", "no"), *((it, ACCOUNTS[it], "", "") for it in month.brokers)]
        header = "party", "account", "receives", "tenders", "registry"
        self._type("import accounts FILE", [header, *((*line, "mts") for line in lines)])
        for account, vintage, quantity in month.purchases:
            self.registry.transfer(DEALER, account, {vintage: quantity})
        due = day_of(month.dates.cut_off)
        forwards = [
            ("CCA", it.vintage, it.quantity, it.counterparty, ACCOUNTS[it.counterparty], due)
            for it in month.forwards
        ]
        if forwards:
            self.tally["book: commitments"] += len(forwards)
            header = "program", "vintage", "quantity", "counterparty", "account", "due"
            self._type("import kept FILE", [header, *forwards])

        self.now = month.dates.opens - 2 * HOUR
        self._import_positions(month)
        prices = [(symbol, month.dates.name, price) for symbol, price in PRICES.items()]
        self._type("import prices FILE", [("symbol", "month", "settlement_price"), *prices])
        held = [
            (account, "CCA", *units)
            for account in (*self.scenario.accounts, COMPLIANCE)
            for units in sorted((+self.registry.held[account]).items())
        ]
        self._type(
            "import holdings mts FILE --as-of now", [("account", "program", "vintage", "quantity"), *held]
        )

    def _import_positions(self, month):
        lines = [(*position, month.dates.name) for position in month.positions]
        if not month.file_for_each_broker:
            self._type("import positions FILE", [("broker", "symbol", "lots", "month"), *lines])
            return
        for broker in sorted({line[0] for line in lines}):
            theirs = [line[1:] for line in lines if line[0] == broker]
            self._type(f"import positions FILE --broker {broker}", [("symbol", "lots", "month"), *theirs])

    def _tender(self, month):
        self.now = month.dates.notice
        self._type("run")
        self.auditor.check_opening(month, self._read("status"))
        if self._deliver_forwards(month, Moment.BEFORE_TENDERS):
            self._export()
        self.auditor.check_proposal(self._type("tender propose"))
        self._type("tender confirm --all --yes", by="checker")

    def _send(self, month):
        self.now = month.dates.collection + HOUR
        self._type("run")
        self._dismiss_forwards()
        if self._deliver_forwards(month, Moment.WHILE_SHEETS_ARE_OUT):
            self._export()
        has_sent_forwards = False
        for _ in range(_MOST_ROUNDS):
            has_keyed = self._key_sheets()
            if not (has_sent_forwards or self._has_more_to_key()):
                has_keyed |= self._deliver_forwards(month, Moment.WITH_THE_SHEETS)
                has_sent_forwards = True
            if not has_keyed:
                return
            self._export()
        raise Violation([("ending", "The sheets never end.")])

    def _receive_and_pay(self, month):
        self.now = month.dates.delivery + HOUR / 2
        for broker in month.brokers:
            units = Counter()
            for position in (it for it in month.positions if it.broker == broker and it.lots > 0):
                units[self.dice.choice(VINTAGES[position.symbol])] += position.lots * LOT
            if units:
                self.tell(f"{broker} sends {self.registry.transfer(ACCOUNTS[broker], OWN_ACCOUNT, units)}")
        self._export()
        wires = []
        for expiry in self._read("status")["expiries"]:
            for row in expiry["obligations"]:
                for key, way, sign in ("due_to_party", "in", 1), ("due_from_party", "out", -1):
                    if cents := int(Decimal(row[key]) * 100):
                        self.cents_from[row["broker"]] += sign * cents
                        wires.append(
                            (
                                f"W-{row['id']}",
                                row["broker"],
                                expiry["symbol"],
                                expiry["month"],
                                way,
                                row[key],
                            )
                        )
        self._type(
            "import payments FILE", [("reference", "party", "symbol", "month", "direction", "amount"), *wires]
        )
        self._type("run")

    def _chase_forwards(self, month):
        """The traders send whatever the desk says is overdue."""
        self.now = month.dates.cut_off + DAY
        overdue = {need["subject"] for need in self._read("status")["needs"] if need["kind"] == "commitment"}
        for it in self._read("forecast")["commitments"]:
            if it["counterparty"] not in overdue:
                raise Violation(
                    [("advice", f"The commitment to {it['counterparty']} is overdue, and no need.")]
                )
            (block,) = it["outstanding"]
            forward = next(each for each in month.forwards if each.counterparty == it["counterparty"])
            self._deliver(forward._replace(quantity=block["quantity"]))
        self._export()

    def _deliver_forwards(self, month, moment):
        forwards = [forward for forward in month.forwards if forward.moment is moment]
        return any([self._deliver(forward) for forward in forwards])  # noqa: C419 - every one is delivered

    def _deliver(self, forward):
        """From whichever accounts have units that no tender is to take. Says whether it did."""
        promised, left, pieces = self._tendered_and_unsent(), forward.quantity, []
        for account in self.scenario.accounts:
            free = self.registry.held[account][forward.vintage] - promised[account, forward.vintage]
            if quantity := min(max(free, 0), left):
                pieces.append((account, quantity))
                left -= quantity
        if left:
            raise Violation([("owners", f"The units of {forward} were not reserved.")])
        if forward.in_instalments:
            account, quantity = pieces.pop()
            pieces += [(account, quantity - 200), (account, 200)]
        if len(pieces) > 1 and forward.moment is Moment.WHILE_SHEETS_ARE_OUT and promised:
            return False  # a piece could pass for part of a sheet, so the traders wait
        for account, quantity in pieces:
            row = self.registry.transfer(account, ACCOUNTS[forward.counterparty], {forward.vintage: quantity})
            self.tell(f"the traders send {row}")
            self.instalments.update([row.number] if len(pieces) > 1 else [])
        return True

    def _tendered_and_unsent(self):
        """By account and vintage. Traders act before a month's first sheet is keyed, or after its last."""
        today, promised = day_of(self.now), Counter()
        if any(row.sheet and row.day == today for row in self.registry.rows):
            return promised
        is_out = {(it["symbol"], it["month"]) for it in self._read("transfer sheet")["sheets"]}
        for tender in self._read("tender list")["tenders"]:
            sources = tender["sources"] or [tender["accounts"]["mts"]] * len(tender["blocks"])
            for block, source in zip(tender["blocks"], sources, strict=True):
                if (tender["symbol"], tender["month"]) in is_out:
                    promised[source, block["vintage"]] += block["quantity"]
        return promised

    def _has_more_to_key(self):
        """Units that are on their way from a plant have another sheet to come."""
        keyed = {row.sheet for row in self.registry.rows}
        return any(
            it["state"] in ("planned", "pending") and (it["id"] not in keyed or it["leg"] == "collect")
            for it in self._read("transfer list")["transfers"]
        )

    def sheets_on_offer(self):
        """The sender and the units of each."""
        for transfer in self._read("transfer list")["transfers"]:
            if transfer["state"] == "pending":
                yield transfer["sender"], _units(transfer)

    def _key_sheets(self):
        sheets = [it for it in self._read("transfer sheet")["sheets"] if not it["warning"]]
        transfers = {it["id"]: it for it in self._read("transfer list")["transfers"]}
        for sheet in sheets:
            transfer = transfers[sheet["id"]]
            row = self.registry.transfer(
                transfer["sender"], transfer["receiver"], _units(transfer), sheet=sheet["id"]
            )
            self.tell(f"keys {sheet['purpose']}: {row}")
            self.tally["transfers"] += 1
            self.auditor.check_sheet(sheet, row)
        return bool(sheets)

    def _export(self):
        """Of all the firm's accounts. The second operator confirms what it drafts."""
        self.tally["exports"] += 1
        lines = [("id", "date", "from", "to", "status", "program", "vintage", "quantity")] + [
            (row.number, row.day, row.sender, row.receiver, row.status, "CCA", *units)
            for row in self.registry.rows
            for units in sorted(row.units.items())
        ]
        self._type("import transactions mts FILE --as-of now", lines)
        self._type("approval confirm --all --yes", by="checker")
        self._type("run")
        self._dismiss_forwards()

    def _dismiss_forwards(self):
        """The desk sets aside a forward that could be a sheet's units, and holds that sheet."""
        for movement in self._read("movement list")["movements"]:
            self.auditor.check_break(self.registry.row(movement["registry_reference"]))
            self.tally["book: forwards dismissed by operators"] += 1
            self._type(f"movement dismiss {movement['id']} --reason 'a forward'")
            self._type("approval confirm --all --yes", by="checker")
            self._type("run")


def _units(transfer):
    units = Counter()
    for block in transfer["blocks"]:
        units[block["vintage"]] += block["quantity"]
    return units
