"""From positions to obligations: options are exercised, then each expiry opens once nothing is missing."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from delivery.errors import Refused
from delivery.money import dollars, from_cents, to_cents
from delivery.options import Contrary, OptionPosition, exercise
from workflows.desk import Desk
from workflows.engine.book import UNDER_WAY, Book
from workflows.engine.expiries import prices
from workflows.engine.expiries.positions import EXPIRED, exercise_origin, staleness
from workflows.store.imported_tables import OptionInstruction, Position, Price
from workflows.store.ledger import Ledger
from workflows.store.queries import Not
from workflows.store.tables import Expiry, Holder, Obligation
from workflows.words import any_registry, count, some


class Gap(NamedTuple):
    """Something an expiry cannot open without, and the kind of import that supplies it."""

    text: str
    file: str
    not_before: date = date.min  # when it can first exist


class Opening:
    """A waiting expiry's positions."""

    def __init__(self, book: Book) -> None:
        self.book, self.ledger, self.expiry = book, book.ledger, book.expiry
        self.positions = self.ledger.all(Position, expiry_id=self.expiry.id, origin=Not(EXPIRED))
        self._settings = book.desk.settings

    def net_lots(self) -> dict[Holder, int]:
        """Futures by holder. The party upstream, if there is one, takes the other side of the remainder."""
        lots: Counter[Holder] = Counter()
        remainders: Counter[str] = Counter()
        for position in self.positions:
            if not position.option:
                lots[position.holder] += position.lots
                remainders[position.broker] += position.lots
        for broker, remainder in remainders.items():
            if upstream := self._settings.other_side(broker):
                lots[Holder(upstream, broker)] -= remainder
        return {holder: net for holder, net in sorted(lots.items(), key=_by_broker) if net}

    def is_flat(self) -> bool:
        """Whether there is nothing to deliver, and no option that could change that."""
        return not self.net_lots() and not self._option_symbols()

    def brokers(self) -> list[str]:
        """The brokers at which there is something to deliver, or an option that could give something."""
        with_options = {row.broker for row in self.positions if row.option}
        return sorted(with_options | {holder.broker for holder in self.net_lots()})

    def has_options(self) -> bool:
        return bool(self._option_symbols())

    def _no_price(self) -> str:
        price = self.ledger.get(Price, (self.expiry.symbol, self.expiry.month))
        if not price or not price.settlement_cents:
            return "no settlement price"
        return (
            "no settlement price for the last trading day "
            f"(its price of {dollars(price.settlement_cents)} is from {price.settlement_day})"
        )

    def option_gaps(self) -> list[Gap]:
        gaps, dates = [], self.book.terms.contract.dates
        for listed_as in self._option_symbols():
            if self._option_price(listed_as) is None:
                gaps.append(
                    Gap(
                        f"no option settlement price, so {listed_as} options cannot be exercised",
                        "prices",
                        dates.option_expiry,
                    )
                )
            for (option, strike), net in _nets_by_series(self._options(listed_as)).items():
                if net and not self._settings.upstreams:
                    text = f"{listed_as} {option}s at {strike} net to {net:+,} lots, not zero"
                    gaps.append(Gap(text, "positions"))
        return gaps

    def gaps(self) -> list[Gap]:
        if self.is_flat():
            return []
        gaps = self.option_gaps()
        lots = self.net_lots()
        if prices.settlement_cents(self.book) is None:
            gaps.append(Gap(self._no_price(), "prices", self.book.terms.contract.dates.last_trading_day))
        price = self.ledger.get(Price, (self.expiry.symbol, self.expiry.month))
        theirs = price.exchange_last_day if price else None
        if theirs and theirs > self.book.terms.contract.dates.last_trading_day:
            gaps.append(
                Gap(f"no final price, since the exchange's file has it trading until {theirs}", "prices")
            )
        if self.book.terms.contract.needs_vintage:
            gaps.append(
                Gap(
                    "no vintage. Give it in the vintage column of a prices file, or import ICE's own file",
                    "prices",
                )
            )
        if net := sum(lots.values()):
            text = (
                f"positions do not balance: they net to {net:+,} lots. On a member's or a firm's desk, "
                "name the party that you clear through as `through` in delivery.toml"
            )
            gaps.append(Gap(text, "positions"))
        former = {holder.broker for holder in lots} - {"", *self._settings.brokers}
        if former and self.expiry.state == "waiting":
            text = f"positions at {some(sorted(former))}, which `through` in delivery.toml no longer names"
            gaps.append(Gap(text, "positions"))
        registries, accounts = self.book.terms.contract.registries, self.book.accounts
        if not any((self.book.desk.house, registry) in accounts for registry in registries):
            gaps.append(Gap(f"no {any_registry(registries)} account for {self.book.desk.house}", "accounts"))
        return gaps

    def without_account(self) -> list[str]:
        """The parties whose own deliveries will wait. They do not keep the expiry from opening."""
        house, registries = self.book.desk.house, self.book.terms.contract.registries
        wanted = [name for name in registries if (house, name) in self.book.accounts] or registries
        others = (party for party, _ in self.net_lots() if party != house)
        return [party for party in others if not any((party, name) in self.book.accounts for name in wanted)]

    def exercise_options(self) -> None:
        for listed_as in self._option_symbols():
            if (price := self._option_price(listed_as)) is not None:
                options = self._options(listed_as)
                for broker in sorted({row.broker for row in options}):
                    self._exercise([row for row in options if row.broker == broker], price)

    def _exercise(self, held: Sequence[Position], price: Decimal) -> None:
        """The options of one symbol at one broker."""
        listed_as, broker = held[0].listed_as, held[0].broker
        options = [OptionPosition(row.party, *_series(row), row.lots) for row in held]
        if upstream := self._settings.other_side(broker):
            nets = _nets_by_series(held).items()
            options += [OptionPosition(upstream, *series, -net) for series, net in nets if net]
        try:
            futures = exercise(options, self._instructions(listed_as, broker), price)
        except Refused:
            return  # `gaps` reports the series that does not balance
        for row in held:
            self.positions.remove(row)
            row.origin = EXPIRED
        for future in futures:
            position = Position(
                id=self.ledger.number(Position),
                expiry_id=self.expiry.id,
                listed_as=self.expiry.symbol,
                party=future.party,
                broker=broker,
                lots=future.lots,
                origin=exercise_origin(listed_as),
                price_cents=to_cents(future.strike),
            )
            self.positions.append(self.ledger.put(position))
        text = (
            f"{listed_as} options{self._settings.at(broker)} expired at {price}, "
            f"giving {count(len(futures), 'futures position')}."
        )
        self.ledger.note(self.expiry, "exercise", text, exercised=[future.sentence for future in futures])

    def open(self) -> None:
        expiry, contract, lots = self.expiry, self.book.terms.contract, self.net_lots()
        expiry.lot_size, expiry.price_cents = contract.lot_size, prices.settlement_cents(self.book) or 0
        self.book.terms.keep()
        long = count(sum(net for net in lots.values() if net > 0), "lot")
        stale = [staleness(self.book, broker) for broker in sorted({holder.broker for holder in lots})]
        warnings = f"{prices.early_warning(self.book)} {' '.join(filter(None, stale))}"
        self.ledger.move(
            expiry,
            "open",
            f"{expiry.name} opened: {long} at {dollars(expiry.price_cents)}.{warnings}".strip(),
            facts=expiry.facts(),
            position_files=expiry.position_files,
            assumed=contract.assumptions or None,
        )
        for holder, net in lots.items():
            add_obligation(self.book, holder, net)

    def _option_symbols(self) -> list[str]:
        return sorted({row.listed_as for row in self.positions if row.option})

    def _option_price(self, listed_as: str) -> Decimal | None:
        cents = prices.option_cents(self.book, listed_as)
        return from_cents(cents) if cents else None

    def _options(self, listed_as: str) -> list[Position]:
        return [row for row in self.positions if row.option and row.listed_as == listed_as]

    def _instructions(self, listed_as: str, broker: str) -> list[Contrary]:
        wanted = {"expiry_id": self.expiry.id, "listed_as": listed_as, "broker": broker}
        rows: list[Any] = self.ledger.all(OptionInstruction, **wanted)
        return [
            Contrary(row.party, row.option, from_cents(row.strike_cents), row.action, row.lots)
            for row in rows
        ]


def _by_broker(position: tuple[Holder, int]) -> tuple[str, str]:
    holder, _ = position
    return holder.broker, holder.party


def _nets_by_series(options: Iterable[Position]) -> Counter[tuple[Any, Decimal]]:
    nets: Counter[tuple[Any, Decimal]] = Counter()
    for row in options:
        nets[_series(row)] += row.lots
    return nets


def add_obligation(book: Book, holder: Holder, lots: int) -> Obligation:
    """`lots` is negative for a seller."""
    party, broker = holder
    expiry, quantity = book.expiry, abs(lots) * book.expiry.lot_size
    role = book.role_of(party)
    obligation = Obligation(
        id=book.ledger.number(Obligation),
        state="invoiced" if lots > 0 else "awaiting_units" if role == "upstream" else "awaiting_tender",
        role=role,
        expiry_id=expiry.id,
        party=party,
        broker=broker,
        side="buyer" if lots > 0 else "seller",
        lots=abs(lots),
        quantity=quantity,
        amount_cents=quantity * expiry.price_cents,
    )
    book.holders[holder] = book.obligations[obligation.id] = obligation
    name = book.name_at(broker) if role == "own" else expiry.name
    deal = f"{'buys' if lots > 0 else 'sells'} {count(abs(lots), 'lot')} of {name}"
    return book.ledger.create(
        obligation, f"{party} {deal}: {count(quantity, 'unit')} for {dollars(obligation.amount_cents)}."
    )


def undo_exercise(ledger: Ledger, expiry: Expiry) -> bool:
    """Bring spent options back, so that the next run exercises them afresh. Says whether there were any."""
    positions = ledger.all(Position, expiry_id=expiry.id)
    spent = [row for row in positions if row.origin == EXPIRED]
    origins = {exercise_origin(row.listed_as) for row in spent}
    for row in positions:
        if row.origin in origins:
            ledger.remove(row)
    for row in spent:
        row.origin = "file"
    return bool(spent)


def _series(row: Position) -> tuple[Any, Decimal]:
    return row.option, from_cents(row.price_cents or 0)


def open_what_is_due(desk: Desk, ledger: Ledger) -> None:
    for expiry in ledger.all(Expiry, state=UNDER_WAY, terms=None):
        book = Book(desk, ledger, expiry)  # it opened under the first release
        book.terms.keep()
        if row := book.obligation_of(desk.settings.other_side("")):
            row.role = "upstream"
            ledger.note(row, "keep_terms", f"The desk clears through {row.party}.", facts=row.facts())
        ledger.note(
            expiry, "keep_terms", f"{expiry.name} keeps the terms that it now has.", facts=expiry.facts()
        )
    for expiry in ledger.all(Expiry, state="waiting"):
        book = Book(desk, ledger, expiry)
        timetable = book.terms.timetable
        if ledger.now <= timetable.instructions_close:
            continue
        opening = Opening(book)
        opening.exercise_options()
        if ledger.now >= timetable.positions_final and opening.net_lots() and not opening.gaps():
            opening.open()
