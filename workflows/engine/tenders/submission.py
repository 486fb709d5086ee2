"""What operators do with tenders: submit, confirm and reject."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

from delivery.blocks import Block, same_units, total
from delivery.errors import BadInput, Refused
from delivery.month import Month
from workflows.actions.advice import advise
from workflows.actions.tenders import WithdrawTender
from workflows.desk import Desk, Seat
from workflows.desk.second_operator import is_own_work, lack_of_authority, waiver
from workflows.engine.book import Book, Books
from workflows.engine.book.registry_accounts import load_accounts
from workflows.engine.book.standing import Standing
from workflows.engine.book.terms import contract_of, find_expiry
from workflows.engine.expiries.cover import shift
from workflows.engine.expiries.fallbacks import learn_vintages
from workflows.engine.tenders.availability import Availability, Survey, take_survey
from workflows.engine.tenders.claims import claims_of
from workflows.engine.tenders.inspection import (
    Inspection,
    Offer,
    OfferedBlock,
    inspect,
    lacking_position,
    obligation_meant,
    preview,
)
from workflows.flags import Flag, Sentence
from workflows.intake.block_files import TenderRow
from workflows.intake.table.parsed import Parsed
from workflows.store.columns import parcels_of
from workflows.store.ledger import Ledger
from workflows.store.tables import Tender
from workflows.words import count, some

_COUNTING = "early", "submitted", "confirmed", "delivered"


def check_can_cover(desk: Desk) -> None:
    if not desk.settings.is_member:
        raise BadInput(
            "Only a clearing member covers for clients, and this desk is not one.",
            Sentence("Leave out ", Flag("cover"), "."),
        )


def submit_file(seat: Seat, parsed: Parsed[TenderRow], cover: bool = False) -> list[Tender]:
    if cover:
        check_can_cover(seat.desk)
    lines: dict[tuple[str, str, Month, str], list[OfferedBlock]] = defaultdict(list)
    for row in parsed.rows:
        lines[row.party, row.symbol, row.month, row.broker].append(OfferedBlock(row.account, row.block))
    offers = [
        Offer(party, symbol, month, offered, cover, broker=broker)
        for (party, symbol, month, broker), offered in lines.items()
    ]
    return submit(seat, offers, file=parsed.name, digest=parsed.digest)


def submit(seat: Seat, offers: Sequence[Offer], **source: Any) -> list[Tender]:
    """Check each offer against the rules and the registries, and store it as submitted or refused."""
    survey = survey_for(seat.desk, offers)
    with seat.write() as ledger:
        return Submission(seat.desk, ledger, survey).store(offers, source)


def survey_for(desk: Desk, offers: Sequence[Offer]) -> Survey:
    """Ask the registries what these sellers hold. An offer that comes early is not checked yet."""
    with desk.read() as ledger:
        names = {(offer.symbol, offer.month) for offer in offers}
        expiries = {name: expiry for name in names if (expiry := find_expiry(ledger, *name))}
        homes = {
            name: contract_of(desk.rulebook, expiry).homes
            for name, expiry in expiries.items()
            if expiry.state != "waiting"
        }
        wanted = {
            (desk.house if offer.cover else offer.party, registry)
            for offer in offers
            for program, registry in homes.get((offer.symbol, offer.month), {}).items()
            if any(line.block.kind.program == program for line in offer.lines)
        }
        seq = ledger.seq
        accounts = load_accounts(ledger, {registry for _, registry in wanted})
    return take_survey(desk, seq, [account for key in wanted for account in accounts.to_tender_from(*key)])


class Submission:
    """Tenders checked together, so that none overlaps another."""

    def __init__(self, desk: Desk, ledger: Ledger, survey: Survey) -> None:
        self._ledger, self._survey = ledger, survey
        self._books = Books(desk, ledger)
        self._by_name: dict[tuple[str, Month], Book | None] = {}
        self._standings: dict[int, Standing] = {}
        self._earlier: dict[Book, dict[str, list[Tender]]] = {}  # by party
        self.availability = Availability(self._books, survey)

    def book(self, symbol: str, month: Month) -> Book | None:
        if (symbol, month) not in self._by_name:
            expiry = find_expiry(self._ledger, symbol, month)
            book = self._by_name[symbol, month] = self._books.of(expiry) if expiry else None
            if book:
                self._standings.update(book.standings())
                for registry, condition in self._survey.conditions.items():
                    learn_vintages(book, registry, condition)
        return self._by_name[symbol, month]

    def store(self, offers: Iterable[Offer], source: dict[str, Any]) -> list[Tender]:
        tenders = [self._store(offer, source) for offer in offers]
        self.update_obligations()
        return tenders

    def check_early(self, tender: Tender, offer: Offer) -> None:
        """Check a tender that came before its expiry opened, as if it had come now."""
        book = self._books[tender.expiry_id or 0]
        inspection = self._inspect(offer)
        seller = obligation_meant(book, offer)
        inspection.warnings += self._repeats(book, offer, inspection, before=tender.id)
        tender.obligation_id = seller.id if seller else None
        tender.blocks = tuple(inspection.blocks)
        tender.broker = seller.broker if seller else tender.broker
        tender.accounts = inspection.accounts
        tender.sources = inspection.sources if inspection.is_spread else []
        tender.objections, tender.warnings = inspection.objections, inspection.warnings
        text = f"{book.expiry.name} has opened. {_verdict(inspection)}"
        trigger = "refuse" if inspection.objections else "pass"
        self._ledger.move(tender, trigger, text, facts=tender.facts(), **book.terms.evidence)
        if inspection.objections and seller and seller.side == "seller":
            seller.note = f"Its early tender, {tender.label}, was refused. {inspection.objections[0][1]}"

    def update_obligations(self) -> None:
        self._books.follow()

    def _inspect(self, offer: Offer) -> Inspection:
        book = self.book(offer.symbol, offer.month)
        seller = book and obligation_meant(book, offer)
        if (lacking := lacking_position(book, offer)) or not (book and seller):
            return Inspection([line.block for line in offer.lines], objections=[["no_position", lacking]])
        standing = self._standings[seller.id]
        inspection = inspect(book, standing, offer, self.availability)
        if not inspection.objections:
            standing.offered += total(inspection.blocks)
        return inspection

    def _repeats(self, book: Book, offer: Offer, inspection: Inspection, before: float = inf) -> list[str]:
        """A warning for each earlier tender of the same units.

        Units with no serial numbers cannot clash, so only a person can tell that a file came twice.
        """
        if book not in self._earlier:
            self._earlier[book] = defaultdict(list)
            for tender in self._ledger.all(Tender, expiry_id=book.expiry.id, state=_COUNTING):
                self._earlier[book][tender.party].append(tender)
        return [
            f"Its units are the same as {tender.label}'s. Unless {offer.party} means both, withdraw one."
            for tender in self._earlier[book][offer.party]
            if tender.id < before and same_units(tender.blocks, inspection.blocks)
            if offer.broker in ("", tender.broker) or not tender.broker
        ]

    def _store(self, offer: Offer, source: dict[str, Any]) -> Tender:
        book = self.book(offer.symbol, offer.month)
        obligation = obligation_meant(book, offer) if book else None
        if book and book.expiry.state == "waiting" and not offer.cover:
            inspection = preview(book, offer)
            state = "early"
            verdict = "It is checked when the expiry opens."
        else:
            inspection = self._inspect(offer)
            state = "refused" if inspection.objections else "submitted"
            verdict = _verdict(inspection)
            source = source | (book.terms.evidence if book and obligation else {})
        if book:
            inspection.warnings += self._repeats(book, offer, inspection)
        tender = Tender(
            state=state,
            expiry_id=book.expiry.id if book else None,
            obligation_id=obligation.id if obligation else None,
            party=offer.party,
            broker=obligation.broker if obligation else offer.broker,
            symbol=offer.symbol,
            month=offer.month,
            blocks=tuple(inspection.blocks),
            accounts=inspection.accounts,
            sources=inspection.sources if inspection.is_spread else [],
            objections=inspection.objections,
            warnings=inspection.warnings,
            submitted_by=self._ledger.actor,
            covers=obligation.id if obligation and offer.cover else None,
        )
        if book and state == "submitted":
            book.tenders.append(tender)
        who = f"In {offer.party}'s place, the desk" if offer.cover else offer.party
        name = f"{offer.symbol} {offer.month}{self._books.desk.settings.at(tender.broker)}"
        text = f"{who} tendered {count(total(tender.blocks), 'unit')} for {name}. {verdict}"
        return self._ledger.create(tender, text, warnings=inspection.warnings or None, **source)


def _verdict(inspection: Inspection) -> str:
    return (
        " ".join(f"Refused ({code}): {why}" for code, why in inspection.objections[:10])
        or "All checks passed."
    )


def review(books: Books, labels: Sequence[str]) -> tuple[list[Tender], dict[str, str]]:
    """The tenders that this operator can confirm, and why each other tender cannot be confirmed.

    With no labels, every tender that waits is looked at.
    """
    ledger = books.ledger
    named = {tender.id: tender for tender in (ledger.named(Tender, label) for label in labels)}
    tenders = list(named.values()) if labels else ledger.all(Tender, state="submitted")
    refusals = {tender.label: why for tender in tenders if (why := _obstacle(books, tender))}
    return [tender for tender in tenders if tender.label not in refusals], refusals


def confirm(books: Books, tenders: Sequence[Tender]) -> None:
    """Confirm tenders that `review` has passed, and plan their collection."""
    ledger = books.ledger
    claims = claims_of(books, tenders)
    for tender in sorted(tenders, key=lambda tender: tender.id):
        book = books[tender.expiry_id or 0]
        text = f"Approved; {tender.submitted_by} submitted it.{waiver(tender.submitted_by, ledger.actor)}"
        tender.claims = [movement.label for movement in claims[tender.label]]
        if tender.claims:
            text += f" It claims {some(tender.claims)}."
        facts = tender.facts() if tender.claims else None
        ledger.move(tender, "confirm", text, facts=facts, **book.terms.evidence)
        if tender.covers:
            why = f"{tender.label} is confirmed."
            tender.obligation_id = shift(book, book.owner(tender), total(tender.blocks), why).id
        _plan_collection(book, tender)


def _plan_collection(book: Book, tender: Tender) -> None:
    """Plan one transfer for each account that the tender draws on."""
    by_account: dict[tuple[str, str], list[Block]] = defaultdict(list)
    for block, source in zip(tender.blocks, book.sources_of(tender), strict=True):
        by_account[book.terms.registry_of(block), source].append(block)
    seller = book.owner(tender)
    for (_, source), blocks in by_account.items():
        parcels = parcels_of(tender.obligation_id, blocks)
        book.plan("collect", seller, parcels, f"Collect {tender.label}", tender_id=tender.id, source=source)


def _obstacle(books: Books, tender: Tender) -> str:
    """Why this operator cannot confirm the tender now, or "" if they can."""
    if tender.state == "early":
        return (
            "It came before its expiry opened. "
            "It can be approved once a run has opened the expiry and checked the tender."
        )
    if tender.state != "submitted":
        return f"It is {tender.state}; only a submitted tender can be approved."
    if is_own_work(books.desk, books.ledger, tender.submitted_by):
        return f"You ({books.ledger.actor}) submitted it, so a second operator must approve it."
    if why := lack_of_authority(books.ledger, tender.submitted_by, lambda: worth_cents(books, tender)):
        return why
    book = books[tender.expiry_id or 0]
    offer = Offer(tender.party, tender.symbol, tender.month, (), broker=tender.broker)
    return lacking_position(book, offer) or book.terms.objection(tender.blocks)


def worth_cents(books: Books, tender: Tender) -> int:
    return total(tender.blocks) * books[tender.expiry_id or 0].expiry.price_cents


def reject(books: Books, label: str, reason: str) -> Tender:
    ledger = books.ledger
    tender = ledger.named(Tender, label)
    if tender.state != "submitted":
        advice = advise(
            "An early or confirmed tender can be withdrawn until it is sent:",
            WithdrawTender.step(id=tender.label),
        )
        raise Refused(f"{tender.label} is {tender.state}; only a submitted tender can be rejected.", advice)
    ledger.move(tender, "reject", f"Rejected: {reason}")
    books[tender.expiry_id or 0].follow()
    return tender
