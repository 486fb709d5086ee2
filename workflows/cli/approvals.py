"""What takes a person's say-so: fallbacks, the exchange's decisions, and a second operator's approvals."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from delivery.errors import BadInput
from workflows.cli import arguments, output
from workflows.cli.arguments import Id, MonthText, Reason, Symbol, Yes, examples, number, price_of
from workflows.cli.output import Json

if TYPE_CHECKING:
    from workflows.store.tables import Approval

app = arguments.group("Confirm or decline what another operator asked for.")
fallback = arguments.group("Price or confirm a roll or a cash settlement.")
decision = arguments.group("Enter the exchange's decision, for a second operator.")

Rate = Annotated[str | None, typer.Option(help="The 12-month Treasury rate, as 0.16.")]
Deadline = Literal["tenders_due", "collection_closes", "payments_due", "delivery_closes", "cut_off"]


@fallback.command(
    epilog=examples(
        "fallback quote CAL 2012-12 --price 14.50 --rate-percent 0.16",
        "fallback quote CAN 2015-12 --price 13 --cpi-percent 1.5,1.6",
    )
)
def quote(
    symbol: Symbol,
    month: MonthText,
    price: Annotated[str, typer.Option(help="The final settlement price.")],
    rate_percent: Rate = None,
    reserve_price: Annotated[str | None, typer.Option(help="The year's auction reserve price.")] = None,
    cpi_percent: Annotated[
        str | None,
        typer.Option(help="Inflation, one a year from 2014: use the formula for no reserve price."),
    ] = None,
) -> None:
    """Price a contract's fallback. It needs no desk."""
    from delivery.fallback import quote

    rules = arguments.rulebook()
    rates = (
        None
        if cpi_percent is None
        else [number(x, "--cpi-percent") for x in cpi_percent.split(",") if cpi_percent]
    )
    found = quote(
        rules,
        arguments.contract_of(rules, symbol, month),
        number(price, "--price"),
        rate_percent=None if rate_percent is None else number(rate_percent, "--rate-percent"),
        reserve_price=None if reserve_price is None else number(reserve_price, "--reserve-price"),
        cpi_percent=rates,
    )
    terms = {"price": found.price and str(found.price), "month": found.month and str(found.month)}
    output.done(found._asdict() | terms, found.sentence, *found.assumed)


@fallback.command(
    "confirm", epilog=examples("fallback confirm CAL 2012-12 --reason 'registry not operational'")
)
def confirm_fallback(symbol: Symbol, month: MonthText, reason: Reason, yes: Yes = False) -> None:
    """Accept the fallback that `run` proposed."""
    from workflows.engine.book import Book
    from workflows.engine.book.terms import named_expiry
    from workflows.engine.expiries import fallbacks

    with arguments.desk() as desk:
        contract = arguments.contract_of(desk.rulebook, symbol, month)
        with desk.read() as ledger:
            terms = fallbacks.proposal(
                Book(desk, ledger, named_expiry(ledger, contract.symbol, contract.month))
            )
        output.say([terms["sentence"], *terms["assumed"]])
        output.ask(f"End every obligation of {contract} this way?", yes)
        fallbacks.confirm(desk, contract.symbol, contract.month, reason, terms)
    output.done(terms, "Confirmed. Next: delivery run")


@decision.command(
    epilog=examples("decision extend RJ6 2026-01 cut_off 2026-02-04T16:00-05:00 --reason 'notice 12'")
)
def extend(
    symbol: Symbol,
    month: MonthText,
    deadline: Annotated[
        Deadline,
        typer.Argument(
            metavar="DEADLINE",
            help="tenders_due, collection_closes (sellers' units due), payments_due, "
            "delivery_closes (buyers' units due) or cut_off.",
        ),
    ],
    time: Annotated[str, typer.Argument(metavar="TIME", help="The new time, with an offset.")],
    reason: Reason,
) -> None:
    """Move a deadline later."""
    from workflows.desk import parse_moment
    from workflows.engine.approvals import requests

    with arguments.desk() as desk:
        contract, until = arguments.contract_of(desk.rulebook, symbol, month), parse_moment(time, "TIME")
        requested(requests.request_extension(desk, contract.symbol, contract.month, deadline, until, reason))


@decision.command(epilog=examples("decision roll RJ6 2026-01 --rate-percent 3.5 --reason 'notice 12'"))
def roll(symbol: Symbol, month: MonthText, reason: Reason, rate_percent: Rate = None) -> None:
    """Roll every position one year forward."""
    from workflows.engine.approvals import requests

    with arguments.desk() as desk:
        contract = arguments.contract_of(desk.rulebook, symbol, month)
        rate = None if rate_percent is None else number(rate_percent, "--rate-percent")
        requested(
            requests.request_fallback(desk, contract.symbol, contract.month, "roll", None, rate, reason)
        )


@decision.command(epilog=examples("decision cash RJ6 2026-01 --price 21.00 --reason 'notice 12'"))
def cash(
    symbol: Symbol,
    month: MonthText,
    price: Annotated[str, typer.Option(help="The price that the exchange has set.")],
    reason: Reason,
) -> None:
    """Settle every position in cash."""
    from workflows.engine.approvals import requests

    with arguments.desk() as desk:
        contract, each = arguments.contract_of(desk.rulebook, symbol, month), price_of(price, "--price")
        requested(
            requests.request_fallback(desk, contract.symbol, contract.month, "cash", each, None, reason)
        )


@app.command("list", epilog=examples("approval list"))
def list_(finished: Annotated[bool, typer.Option("--all", help="Include those decided.")] = False) -> None:
    """List what waits for a second operator."""
    from workflows.store.tables import Approval

    with arguments.desk() as desk, desk.read() as ledger:
        found = [
            approval_json(row)
            for row in ledger.all(Approval, state=Approval.machine.states if finished else "requested")
        ]

    def describe(_: Json) -> Iterator[str]:
        rows = [(each["id"], each["state"], each["requested_by"], each["summary"]) for each in found]
        yield from output.table(("ID", "STATE", "BY", "REQUEST"), rows) if rows else ["Nothing waits."]

    output.emit({"approvals": found}, describe)


@app.command(epilog=examples("approval confirm A1", "approval confirm A1 A2", "approval confirm --all"))
def confirm(
    labels: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="As A1.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every request that waits.")] = False,
    yes: Yes = False,
) -> None:
    """As second operator, review requests and agree to them."""
    from workflows.engine.approvals import checker

    if bool(labels) == everything:
        raise BadInput("Name the requests, or give --all.", "See them: delivery approval list")
    confirmed: list[Approval] = []
    with arguments.desk() as desk:
        with desk.read() as ledger:
            ready, refusals = checker.review(desk, ledger, labels or ())
        effects, impossible = checker.effects_of(desk, ready)
        ready, refusals = [each for each in ready if each.label not in impossible], refusals | impossible
        if ready:
            for each in ready:
                output.say([output.prose(f"{each.label}  {each.requested_by} asks: {each.summary}", hang=2)])
                output.say(describe_effects(effects.get(each.label, ())))
            output.ask(f"Confirm {ready[0].label if len(ready) == 1 else f'all {len(ready):,}'}?", yes)
            confirmed, late = checker.confirm(desk, [each.label for each in ready])
            refusals |= late
    alone = len(labels or ()) == 1
    if alone and refusals:
        raise next(iter(refusals.values()))
    whys = {label: f"{error.message} {error.advice}" for label, error in refusals.items()}
    document = {
        **(approval_json(confirmed[0]) if alone else {}),
        "approvals": list(map(approval_json, confirmed)),
        "refused": [{"id": label, "why": why} for label, why in whys.items()],
    }
    done = (
        f"{confirmed[0].label} is approved"
        if len(confirmed) == 1
        else f"{len(confirmed):,} requests are approved"
    )
    ending = (
        f"{done}. Next: delivery "
        f"{'payment export --output FILE' if any(each.kind == 'instruct' for each in confirmed) else 'run'}"
        if confirmed
        else "Nothing was approved."
        if whys
        else "Nothing waits."
    )
    output.done(document, *(f"{label} is not confirmed. {why}" for label, why in whys.items()), ending)
    if refusals:
        raise typer.Exit(1)


@app.command(epilog=examples("approval decline A1 --reason 'wrong number'"))
def decline(label: Id, reason: Reason) -> None:
    """Turn down a request, or take back your own."""
    from workflows.engine.approvals import checker

    with arguments.desk() as desk:
        approval = checker.decline(desk, label, reason)
    output.done(approval_json(approval), f"{approval.label} is declined. See what needs you: delivery status")


def describe_effects(effects: Sequence[str]) -> Iterator[str]:
    yield from (output.prose(effect, 4, hang=2) for effect in effects)


def requested(approval: "Approval") -> None:
    from workflows.engine.approvals import requests

    output.done(approval_json(approval), requests.describe(approval))


def approval_json(approval: "Approval") -> Json:
    keys = "state", "kind", "subject", "summary", "requested_by"
    return {"id": approval.label, **{key: getattr(approval, key) for key in keys}}
