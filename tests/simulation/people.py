"""What operators and parties do. Operators use only what the documented commands call.

Each duty starts from what the desk shows now, so it can be repeated after a crash or a restored backup.
"""

from collections import Counter
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial

from delivery.blocks import Block, Pool, total
from delivery.errors import Unavailable
from delivery.month import Month
from delivery.offsets import Issuance, OffsetTable
from registries.adapter import Instruction
from tests.simulation.scenario import CONTRACTS, DOOMED, HOUSE, STRANGER, UPSTREAM
from workflows.actions import approvals, decisions, movements, tenders, transfers
from workflows.engine.book import Book
from workflows.engine.book.terms import named_expiry
from workflows.engine.tenders import submission
from workflows.engine.tenders.inspection import Offer, OfferedBlock
from workflows.imports.accounts import import_accounts
from workflows.imports.offsets import import_offsets
from workflows.imports.positions import import_positions
from workflows.imports.prices import import_prices
from workflows.intake.carb import Edition
from workflows.intake.desk_files import AccountRow
from workflows.intake.positions import PositionRow
from workflows.intake.prices import PriceRow
from workflows.intake.table.parsed import Parsed
from workflows.store.queries import Not
from workflows.store.tables import Transfer

_OBLIGATIONS = "FROM obligation JOIN expiry ON expiry.id = obligation.expiry_id"


def block_of(units):
    return Block.from_json(
        {**units.kind._asdict(), "quantity": units.quantity, "serial_start": units.serial_start}
    )


def file_of(*rows):
    return Parsed("simulated.csv", "0" * 64, list(rows), [])


def _edition(day, **doomed):
    issuances = [
        Issuance(DOOMED, 10**6, 2019, date(2020, 6, 30), 3)._replace(**doomed),
        Issuance("SIMU0002-A", 10**6, 2019, date(2020, 6, 30), 3),
        Issuance("SIMU0003-A", 10**6, 2019, date(2020, 6, 30), 8),
    ]
    return Edition("carb.csv", str(day), day, OffsetTable(str(day), {it.id: it for it in issuances}), [])


class Operators:
    def __init__(self, world):
        self._world, self._scenario, self._rows = world, world.scenario, world.premises.rows
        self._month, self._retries = Month.of(world.month.opens), Counter()

    def set_up(self):
        scenario, desk, price = self._scenario, self._world.desk, self._price
        parties = sorted(
            {
                desk.house,
                *(it.party for it in scenario.positions),
                *(party for party, _ in scenario.wrong_lots),
            }
        )
        accounts = [
            AccountRow(
                1, party, registry, HOUSE if party == desk.house else right, right not in scenario.independent
            )
            for party in parties
            for right in [scenario.misspelt.get(party, party)]
            for registry in scenario.registries
            if (right, registry) not in scenario.unopened
        ]
        futures, positions = Counter({(it.party, it.symbol): it.lots for it in scenario.positions}), []
        futures.update(scenario.wrong_lots)
        for symbol, *sides in scenario.exercised:  # one lot comes from a call, and a dearer call lapses
            for party, lots in zip(sides, (1, -1), strict=True):
                futures[party, symbol] -= lots
                positions += [
                    PositionRow(1, party, symbol, self._month, lots, "call", Decimal(at))
                    for at in ("0.5", 200)
                ]
        positions += [PositionRow(1, *key, self._month, lots, None, None) for key, lots in futures.items()]
        prices = [
            PriceRow(1, it, self._month, price(it), Decimal(4), price(it), price(it))
            for it in scenario.prices
        ]
        for at, row in enumerate(prices):
            if cents := scenario.wrong_prices.get(row.symbol):
                prices[at] = row._replace(settlement_price=Decimal(cents).scaleb(-2))
        with self._world.maker.write() as ledger:
            import_accounts(desk, ledger, file_of(*accounts), "this month's list")
            own = (it._replace(broker=desk.settings.first_broker) for it in positions if it.party != UPSTREAM)
            import_positions(desk, ledger, file_of(*own))
            import_prices(desk, ledger, file_of(*prices))
            if "CCO" in scenario.prices:
                import_offsets(desk, ledger, _edition(self._world.month.opens.date().replace(day=14)))
        if self._ids("approval", "requested"):  # a party has gone back to the account that it first had
            self._confirm_requests(everything=True)
        for registry, admin in self._world.admins.items():
            admin.open_accounts([HOUSE], clearing=True)
            admin.open_accounts([STRANGER, *parties])
            admin.load((who, block_of(it)) for who, it in scenario.holdings() if it.kind.registry == registry)

    def tender(self, seller, most_lots=None):
        """Submit what the seller still owes, as far as its stock goes."""
        lot, world = CONTRACTS[seller.symbol].lot, self._world
        query = (
            f"SELECT obligation.state {_OBLIGATIONS} "
            f"WHERE party = '{seller.party}' AND symbol = '{seller.symbol}' AND month = '{self._month}'"
        )
        if self._rows(query) != [("awaiting_tender",)]:
            return
        with world.maker.read() as ledger:
            book = Book(world.desk, ledger, named_expiry(ledger, seller.symbol, self._month))
            mine = book.holders[seller.party, world.desk.settings.first_broker].id
            wanted = min(book.standings()[mine].outstanding, (most_lots or -seller.lots) * lot)
            taken = [it for it in book.tenders if it.state == "submitted"]
            taken += [it for it in book.transfers() if it.leg == "collect"]
            used = Pool(block for it in taken if it.obligation_id == mine for block in it.blocks)
            for it in book.transfers():
                is_back = it.is_book_entry or (self._scenario.live and it.state == "recorded")
                if it.leg == "return" and is_back and it.obligation_id == mine:
                    used.take_all(it.blocks)
        if seller.party in self._scenario.proposed_for and not (self._scenario.live and wanted < lot):
            policy = world.dice.choice(["oldest", "fewest-blocks"])
            self._do(tenders.ProposeTenders(parties=[seller.party], policy=policy))
            return
        picked = []
        for units in seller.stock:
            stopped = units.kind.issuance_id == DOOMED and world.facts.doomed_since
            for block in () if stopped else used.take(block_of(units)).missing:
                if total(picked) < wanted:
                    picked.append(block.split(wanted - total(picked))[0])
        if picked:
            self.submit(seller, picked)

    def submit(self, seller, blocks):
        offer = Offer(
            seller.party, seller.symbol, self._month, [OfferedBlock(None, block) for block in blocks]
        )
        what = f"tender submit {seller.party} {seller.symbol}: {', '.join(map(str, blocks))}"
        self._world.do(what, submission.submit, self._world.maker, [offer])

    def confirm(self):
        def confirm(ids):
            shown = self._world.execute(tenders.ReviewTenders(ids=ids), self._world.checker)
            self._world.execute(tenders.ConfirmTenders(ids=ids, digest=shown.digest), self._world.checker)

        if ids := self._ids("tender", "submitted"):
            self._world.do(f"tender confirm {ids}", confirm, ids)

    def reject(self):
        for id_ in self._ids("tender", "submitted")[:1]:
            self._do(tenders.RejectTender(id=id_, reason="a whim"), self._world.checker)

    def withdraw(self):
        if ids := self._ids("tender", "submitted", "confirmed"):
            self._do(tenders.WithdrawTender(id=self._world.dice.choice(ids)))

    def retry(self):
        """Try again what a registry refused, but not for ever."""
        query = "SELECT id, sender, receiver, leg FROM transfer WHERE state = 'refused' ORDER BY id"
        for id_, *route in self._rows(query):
            self._retries[tuple(route)] += 1
            if self._scenario.willing or route[2] == "return" or self._retries[tuple(route)] <= 2:
                self._do(transfers.RetryTransfers(ids=[str(id_)]))

    def return_strays(self):
        if self._rows("SELECT id FROM movement WHERE state IN ('offered', 'set_aside') AND NOT incoming"):
            return  # that may be their return, from before a restore
        for (id_,) in self._rows(
            "SELECT id FROM movement WHERE state = 'set_aside' AND incoming ORDER BY id"
        ):
            self._ask(movements.ReturnMovement(id=str(id_), price=1, reason="nobody asked for it"))

    def extend(self, symbol, until):
        self._ask(
            decisions.ExtendDeadline(
                symbol=symbol, month=self._month, deadline="cut_off", time=until, reason="ordered"
            )
        )

    def order_fallback(self, symbol, kind="cash"):
        self._world.facts.fallbacks.add(symbol)
        order = {"symbol": symbol, "month": self._month, "reason": "ordered"}
        if kind == "cash":
            self._ask(decisions.SettleInCash(**order, price=self._price(symbol)))
        else:
            self._ask(decisions.RollPositions(**order))

    def confirm_fallbacks(self):
        world = self._world

        def confirm(symbol):
            expiry = {"symbol": symbol, "month": self._month}
            shown = world.execute(decisions.ReviewFallback(**expiry))
            world.facts.fallbacks.add(symbol)
            world.execute(
                decisions.ConfirmFallback(**expiry, reason="the registry is down", digest=shown.digest)
            )

        for (symbol,) in self._rows(
            "SELECT symbol FROM expiry WHERE state = 'fallback_proposed' ORDER BY id"
        ):
            world.do(f"fallback confirm {symbol}", confirm, symbol)

    def approve(self):
        for id_ in self._ids("approval", "requested"):
            if not self._world.do(f"approval confirm A{id_}", partial(self._confirm_requests, ids=[id_])):
                self._do(approvals.DeclineRequest(id=id_, reason="overtaken"), self._world.checker)

    def _confirm_requests(self, **which):
        world = self._world
        shown = world.execute(approvals.ReviewRequests(**which), world.checker)
        return world.execute(approvals.ConfirmRequests(**which, digest=shown.digest), world.checker)

    def import_edition(self):
        """CARB invalidates one issuance, or extends its timeframe."""
        world = self._world
        news = world.dice.choice([{"invalidated": True}, {"years": 8}])
        edition = _edition(world.month.notice.date(), **news)
        world.do("import offsets", self._import, import_offsets, edition)
        if not world.facts.doomed_since and self._rows(
            f"SELECT 1 FROM edition WHERE dated = '{edition.date}'"
        ):
            world.facts.doomed_since = world.now.timestamp()

    def _import(self, importer, *arguments):
        with self._world.maker.write() as ledger:
            importer(self._world.desk, ledger, *arguments)

    def _do(self, request, seat=None):
        return self._world.do(f"{request.action_name}: {request}", self._world.execute, request, seat)

    def _ask(self, request):
        self._do(request)
        self.approve()

    def _price(self, symbol):
        return Decimal(self._scenario.prices[symbol]).scaleb(-2)

    def _ids(self, table, *states):
        return [
            str(id_)
            for id_, state in self._rows(f"SELECT id, state FROM {table} ORDER BY id")
            if state in states
        ]


class Parties:
    """What account holders do in the registries, behind the desk's back."""

    def __init__(self, world):
        self._world, self._independent = world, world.scenario.independent
        self._earlier_transfers = {id_ for (id_,) in world.premises.rows("SELECT id FROM transfer")}
        self._earlier_records = {move.number for move in world.auditor.all_moves()}

    def send_what_is_awaited(self):
        """A seller that operates its own account sends what it was asked for, perhaps in two pieces."""
        world = self._world
        query = "SELECT DISTINCT registry_name, sender FROM transfer WHERE state = 'awaited' ORDER BY 1, 2"
        for registry, seller in world.premises.rows(query):
            with world.maker.read() as ledger:
                here = Transfer.sender == seller, Transfer.registry_name == registry
                asked = ledger.all(Transfer, *here, state=Not("cancelled"))
                asked = [it for it in asked if it.id not in self._earlier_transfers]
                owed = Pool(block for transfer in asked for block in transfer.blocks)
            records = world.admins[registry].transfers()
            sent = [it for it in records if it.sender == seller and it.id not in self._earlier_records]
            for record in (it for it in sent if it.status in ("pending", "recorded")):
                owed.take_all(record.blocks)
            refusals = sum(it.status == "refused" for it in sent)
            if refusals > 5 and not (world.is_troubled or world.scenario.willing):
                continue  # it lacks the units, and stops trying
            if blocks := list(owed):
                first, rest = blocks[0].split(world.dice.choice([7, blocks[0].quantity]))
                pieces = [[first], [*filter(None, [rest]), *blocks[1:]]]
                for piece in pieces if world.dice.random() < 0.5 else [blocks]:
                    self.send(registry, seller, HOUSE, piece)

    def take_steps(self):
        """Approve and accept what waits for a holder other than the desk."""
        holders = {STRANGER, *self._independent}
        for registry in self._world.admins:
            query = "SELECT sender, receiver FROM transfers WHERE status = 'pending'"
            if any(holders.intersection(route) for route in self._world.books[registry](query)):
                self._step(registry, holders)

    def send(self, registry, sender, receiver, blocks):
        if blocks:
            self._world.tell(f"{sender} sends {receiver} {', '.join(map(str, blocks))}")
            instruction = Instruction(
                "", sender, receiver, tuple(blocks), Decimal(1), date(2026, 1, 27), "OTC"
            )
            with self._world.own_line(registry) as line, suppress(Unavailable):
                line.send([instruction])
            self._step(registry, {sender, STRANGER})

    def turn_down(self):
        """A receiver rejects a transfer that waits for it."""
        for admin in self._world.admins.values():
            for record in admin.transfers():
                if record.awaits == "receiver":
                    self._world.tell(f"{record.receiver} turns down {record.id}")
                    admin.reject(record.id, "keyed in error")
                    return

    def _step(self, registry, holders):
        for _ in ("sender", "receiver"):
            waiting = [
                record
                for record in self._world.admins[registry].transfers()
                if {"sender": record.sender, "receiver": record.receiver}.get(record.awaits) in holders
                and not (record.reference and record.awaits == "sender")
            ]
            if not waiting:
                return
            self._world.tell(f"their holders take a step in {', '.join(it.id for it in waiting)}")
            with self._world.own_line(registry) as line, suppress(Unavailable):
                line.advance(waiting)
