"""`delivery mock`: setting the scene in a sandbox's registries, and playing their other users."""

import json
from typing import Annotated

import typer

from delivery.errors import BadInput, Problem
from workflows.cli import arguments, collect_seldom, output
from workflows.cli.arguments import File, OneAccount, Program, Reason, RegistryName, examples
from workflows.home import SETTINGS, find_home

app = arguments.group("Set up the mock registries, and make them misbehave.")

Account = Annotated[str, typer.Argument(metavar="ACCOUNT", help="An account in that registry.")]


def _share(of_what: str) -> object:
    return typer.Option(min=0, max=1, metavar="SHARE", help=f"Share of calls that {of_what}.")


@app.command(epilog=examples("mock load coats holdings.csv"))
def load(registry: RegistryName, file: File, account: OneAccount = None, program: Program = None) -> None:
    """Add a file's blocks, opening accounts as needed."""
    from workflows.intake.block_files import read_blocks
    from workflows.words import count

    with arguments.desk() as desk, output.progress(f"Loading {file.name}"):
        admin = desk.registries.admin(registry)
        parsed = read_blocks(file, desk.rulebook, program or arguments.usual_program(registry), account)
        if row := next((row for row in parsed.rows if not row.account), None):
            problem = Problem(parsed.name, row.row, "account", "no account is given")
            raise BadInput("Nothing was loaded.", "Add the column, or give --account.", [problem])
        loaded = admin.load((row.account or "", row.block) for row in parsed.rows)
    output.done({"blocks": loaded}, f"Loaded {count(loaded, 'block')} into {registry}.", *parsed.notes)


@app.command(epilog=examples("mock holdings coats"))
def holdings(
    registry: RegistryName, account: Annotated[str | None, typer.Option(help="Only this account.")] = None
) -> None:
    """List what each account holds."""
    from workflows.words import block_json

    with arguments.desk() as desk:
        held = desk.registries.admin(registry).holdings()
    found = [{"account": holder, **block_json(block)} for holder, block in held if account in (None, holder)]
    rows = [(row["account"], row["quantity"], row["units"]) for row in found]
    output.emit(
        found, lambda _: output.table(("ACCOUNT", "QUANTITY", "UNITS"), rows) if rows else ["No holdings."]
    )


@app.command(epilog=examples("mock transfers mts"))
def transfers(registry: RegistryName) -> None:
    """List the registry's own record of transfers."""
    from delivery.blocks import total

    with arguments.desk() as desk:
        records = desk.registries.admin(registry).transfers()
    keys = "id", "sender", "receiver", "status", "reference", "reason"
    found = [
        {key: getattr(record, key) for key in keys} | {"quantity": total(record.blocks)} for record in records
    ]
    rows = [(row["id"], row["sender"], row["receiver"], row["quantity"], row["status"]) for row in found]
    headings = "ID", "FROM", "TO", "QUANTITY", "STATUS"
    output.emit(found, lambda _: output.table(headings, rows) if rows else ["No transfers."])


@app.command(epilog=examples("mock outage mts --on"))
def outage(
    registry: RegistryName, on: Annotated[bool, typer.Option("--on/--off", help="Start or end it.")]
) -> None:
    """Make the registry say that it cannot transfer."""
    with arguments.desk() as desk:
        desk.registries.admin(registry).outage(on)
    output.done({"registry": registry, "outage": on}, f"{registry} {'cannot' if on else 'can'} transfer.")


@app.command(epilog=examples("mock faults camd --errors 0.2 --lost-replies 0.2 --seed 7", "mock faults camd"))
def faults(
    registry: RegistryName,
    errors: Annotated[float, _share("fail before taking effect")] = 0,
    lost_replies: Annotated[float, _share("take effect, and get no reply")] = 0,
    late_arrivals: Annotated[float, _share("time out, and take effect later")] = 0,
    rate_limits: Annotated[float, _share("get 429 and Retry-After")] = 0,
    malformed: Annotated[float, _share("take effect, and get half a reply")] = 0,
    delay: Annotated[float, typer.Option(min=0, help="Seconds that every call takes.")] = 0,
    late_seconds: Annotated[float, typer.Option(min=0, help="How late a late arrival is.")] = 60,
    seed: Annotated[int, typer.Option(help="The same seed gives the same faults.")] = 0,
) -> None:
    """Make calls fail at random. No option clears the faults."""
    shares = {
        "errors": errors,
        "lost_replies": lost_replies,
        "late_arrivals": late_arrivals,
        "rate_limits": rate_limits,
        "malformed": malformed,
        "delay": delay,
    }
    with arguments.desk() as desk:
        desk.registries.admin(registry).faults(**shares, late_seconds=late_seconds, seed=seed)
    active = ", ".join(f"{name} {share:g}" for name, share in shares.items() if share)
    output.done({"registry": registry, **shares, "seed": seed}, f"Faults in {registry}: {active or 'none'}.")


@app.command("set", epilog=examples("mock set camd recording_seconds=600", "mock set mts"))
def set_(
    registry: RegistryName,
    changes: Annotated[
        list[str] | None, typer.Argument(metavar="[KEY=VALUE]...", help="None shows them.")
    ] = None,
) -> None:
    """Change a mock's settings, such as its recording delay."""
    if odd := next((change for change in changes or () if "=" not in change), None):
        raise BadInput(f"{odd!r} is not KEY=VALUE.", f"See the keys: delivery mock set {registry}")
    with arguments.desk() as desk:
        settings = desk.registries.admin(registry).configure(**dict(c.split("=", 1) for c in changes or ()))
    output.emit(
        settings, lambda _: output.fields((key, json.dumps(value)) for key, value in settings.items())
    )


@app.command(epilog=examples("mock send coats blocks.csv --sender R-ALDER --receiver R-HOUSE"))
def send(
    registry: RegistryName,
    file: File,
    sender: Annotated[str, typer.Option(help="The account to send from.")],
    receiver: Annotated[str, typer.Option(help="The account to send to.")],
    price: Annotated[str, typer.Option(help="The price to report.")] = "1.00",
) -> None:
    """Play an account holder who sends a file's blocks itself."""
    from registries import Instruction
    from workflows.intake.block_files import read_blocks

    with arguments.desk() as desk:
        adapter = desk.registries.mock_adapter(registry)
        blocks = tuple(
            row.block for row in read_blocks(file, desk.rulebook, arguments.usual_program(registry)).rows
        )
        each = arguments.price_of(price, "--price")
        (record,) = adapter.send([Instruction("", sender, receiver, blocks, each, desk.now().date(), "OTC")])
        if record.awaits == "sender":
            (record,) = adapter.advance([record])
    found = {"id": record.id, "status": record.status, "reason": record.reason}
    output.done(found, f"{registry} says {record.id} is {record.status}. {record.reason}".strip())
    if record.status == "refused":
        raise typer.Exit(1)


@app.command(epilog=examples("mock accept gis G-BIRCH"))
def accept(registry: RegistryName, account: Account) -> None:
    """Play a receiver who accepts all that waits for it."""
    from workflows.words import count

    with arguments.desk() as desk:
        adapter = desk.registries.mock_adapter(registry)
        offered = [
            r for r in adapter.history(account, None) if (r.awaits, r.receiver) == ("receiver", account)
        ]
        taken = [
            record.id
            for record in (adapter.advance(offered) if offered else ())
            if record.awaits != "receiver"
        ]
    output.done({"accepted": taken}, f"{account} accepted {count(len(taken), 'transfer')}.")


@app.command(epilog=examples("mock reject gis GIS-3 --reason 'not expected'"))
def reject(
    registry: RegistryName,
    number: Annotated[str, typer.Argument(metavar="ID", help="As `mock transfers` shows it.")],
    reason: Reason,
) -> None:
    """Play a receiver who turns a transfer down."""
    with arguments.desk() as desk:
        record = desk.registries.admin(registry).reject(number, reason)
    output.done({"id": record.id, "status": record.status}, f"{record.id} is {record.status}.")


@app.command(epilog=examples("mock token coats R-HOUSE"))
def token(registry: RegistryName, account: Account) -> None:
    """Print an account holder's token, for a client of `serve`."""
    from registries.mock import token
    from workflows.desk.credentials import Credentials

    found = token(Credentials(find_home()).need("mock"), registry, account)
    output.done({"token": found}, output.Line(found))


@app.command(epilog=examples("mock serve --port 8700"))
def serve(
    host: Annotated[str, typer.Option(help="Any other address needs a TLS proxy in front.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="0 picks a free one.")] = 8700,
) -> None:
    """Serve this folder's mocks over HTTP, until stopped."""
    from contextlib import closing
    from datetime import UTC, datetime

    from delivery.errors import Refused
    from registries.mock import Mocks
    from registries.wsgi import serving
    from workflows.desk.credentials import Credentials
    from workflows.desk.settings import load_settings
    from workflows.serve.stopping import stop_signal

    home = find_home()
    if (home / SETTINGS).exists() and not load_settings(home / SETTINGS).sandbox:
        raise Refused("A live desk has no mock registries.", "Serve them from another folder.")
    credentials = Credentials(home)
    credentials.make_mock_secret()
    mocks = Mocks(home / "mocks", credentials.need("mock"), lambda: datetime.now(UTC))
    collect_seldom(brief=False)
    with stop_signal() as stop, closing(mocks), serving(mocks, host, port) as url:
        output.done({"url": url}, f"The mock registries are at {url}. Stop them with Ctrl-C.")
        stop.wait()
