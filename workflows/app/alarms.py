"""Alarms: the needs that must not wait for someone to look, each told once to the log and the webhook.

The alarm table holds three kinds of row, told apart by the first word of the key:

- `condition`: told, and still so. The row goes when the condition clears, so that its return is told.
- `deadline`: told as near or as missed. The row stays, so that no deadline is told twice.
- `post`: waiting for the webhook. It commits with the alarm's event, and goes once the webhook has it.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from hashlib import sha256
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from sqlmodel import col

from delivery.errors import BadInput
from delivery.money import dollars
from registries.addresses import is_loopback, proxy_for
from workflows.app import webhook_bodies
from workflows.desk import Desk, Seat
from workflows.engine.book import Books
from workflows.people.roster import roster_of
from workflows.reports.attention import Need, needs
from workflows.store.ledger import Ledger
from workflows.store.tables import Alarm, table_of
from workflows.store.tracked import Tracked
from workflows.words import when

WEBHOOK_SECONDS = 5.0
FIRST_BACK_OFF = timedelta(seconds=30)
LONGEST_BACK_OFF = timedelta(minutes=15)
_ALARMS_PER_POST = 100
_TIME_TO_OPEN = timedelta(minutes=1)  # an expiry cannot open before its time, so it is never quite on time


class _Cause(NamedTuple):
    key: str
    kind: str


def raise_alarms(seat: Seat) -> list[str]:
    """Log what is newly alarming, offer the webhook all that it has not had, and return the new texts."""
    texts = log_alarms(seat)
    if trouble := post_alarms(seat):
        print(trouble, file=sys.stderr)
    return texts


def log_alarms(seat: Seat) -> list[str]:
    desk = seat.desk
    with desk.read() as ledger:
        seen, alarming = ledger.seq, _alarming(desk, ledger)
        current = {cause.key for _, causes in alarming for cause in causes}
        if _told(ledger, current).keys() == current:
            return []
    with seat.write() as ledger:
        if ledger.seq != seen:  # another worker got in first, and may have mended what we saw
            alarming = _alarming(desk, ledger)
            current = {cause.key for _, causes in alarming for cause in causes}
        told, texts = _told(ledger, current), []
        for key in told.keys() - current:
            ledger.remove(told[key])
        for need, causes in alarming:
            if new := [cause for cause in causes if cause.key not in told]:
                texts.append(_tell(desk, ledger, need, new))
        return texts


def _alarming(desk: Desk, ledger: Ledger) -> list[tuple[Need, list[_Cause]]]:
    warning = timedelta(minutes=desk.settings.alarms.warn_minutes)
    found: dict[tuple[_Cause, ...], Need] = {}
    for need in needs(desk, ledger, Books(desk, ledger)):
        if causes := tuple(_causes(need, ledger.now, warning)):
            twin = found.get(causes)  # such as two gaps in one file
            found[causes] = twin._replace(text=f"{twin.text} {need.text}") if twin else need
    return [(need, list(causes)) for causes, need in found.items()]


def _causes(need: Need, now: datetime, warning: timedelta) -> Iterator[_Cause]:
    if need.alarm:
        occurrence = sha256(need.alarm.encode()).hexdigest()[:16]
        yield _Cause(f"condition {need.kind} {need.subject} {occurrence}", need.kind)
    if need.due and now >= need.due + (_TIME_TO_OPEN if need.kind == "open" else -warning):
        stage = "missed" if need.due < now else "near"
        key = f"deadline {stage} {need.kind} {need.subject} {need.due.timestamp():.0f}"
        yield _Cause(key, f"deadline_{stage}")


def _told(ledger: Ledger, current: set[str]) -> dict[str, Alarm]:
    """The stored alarms, by key: every standing condition, and each current deadline that has been told."""
    conditions = ledger.all(Alarm, col(Alarm.key).startswith("condition "))
    return {row.key: row for row in conditions + ledger.all(Alarm, key=current)}


def _tell(desk: Desk, ledger: Ledger, need: Need, causes: Sequence[_Cause]) -> str:
    """One alarm, even for a need that is alarming for two causes at once."""
    text, kind = f"{need.subject}: {need.text.rstrip('.')}.", causes[0].kind
    if need.due:
        text += f" {'Missed: it was due' if need.due < ledger.now else 'Due'} {when(need.due)}."
    if need.value_cents:
        text += f" Worth {dollars(need.value_cents)}."
    registry = need.subject if need.is_of_a_registry else None
    subject = _subject(ledger, need.subject)
    ledger.note(subject, "alarm", f"Alarm: {text}", kind=kind, command=need.command, registry=registry)
    said: dict[str, Any] = {"text": text, "command": need.command, "raised_at": ledger.now}
    said["page"] = need.step.page
    for cause in causes:
        ledger.put(Alarm(key=cause.key, kind=cause.kind, **said))
    if desk.settings.alarms.webhook:
        ledger.put(Alarm(key=f"post {ledger.seq:012d}", kind=kind, post_after=ledger.now, **said))
    return text


def _subject(ledger: Ledger, name: str) -> Tracked | str:
    """The row behind an id, so that the alarm becomes part of its obligation's story."""
    return ledger.named(table, name) if name.isupper() and (table := table_of(name)) else name


def post_alarms(seat: Seat, stopping: Callable[[], bool] = lambda: False) -> str:
    """Send the webhook what is due to it. Returns what went wrong, in words that leave its address out."""
    if not (url := seat.desk.settings.alarms.webhook):
        return ""
    try:
        check_webhook(url)
        proxy = proxy_for(urlsplit(url).hostname or "", urlsplit(url).port)
    except BadInput as error:
        return f"{error.message} {error.advice}"
    while not stopping() and (claim := _claim(seat)):
        keys, payload = claim
        if trouble := _post(url, proxy, payload):
            return f"The webhook {trouble}. Its alarms are kept, and will be sent again."
        with seat.write() as ledger:
            for row in ledger.all(Alarm, key=keys):
                ledger.remove(row)
    return ""


def check_webhook(url: str) -> None:
    advice = "Set alarms.webhook to an https:// address; plain http is only for this machine."
    try:
        parts = urlsplit(url)
        host, _ = parts.hostname, parts.port
    except ValueError:
        raise BadInput("The webhook's address cannot be read.", advice) from None
    if parts.scheme not in ("http", "https") or not host:
        raise BadInput("The webhook's address is not a web address.", advice)
    if parts.scheme == "http" and not is_loopback(host):
        raise BadInput("The webhook's address is plain HTTP, which others could read.", advice)


def _claim(seat: Seat) -> tuple[list[str], dict[str, Any]] | None:
    """Put off the next try before making this one, so that no other worker sends the same alarms."""
    style = seat.desk.settings.alarms.format
    most = _ALARMS_PER_POST if style == "delivery" else webhook_bodies.ALARMS_PER_MESSAGE
    with seat.read() as ledger:
        if not _due(ledger, most):
            return None
    with seat.write() as ledger:
        if not (rows := _due(ledger, most)):
            return None
        for row in rows:  # waiting as long again as it has waited already doubles the back-off
            row.post_after = ledger.now + min(
                max(ledger.now - row.raised_at, FIRST_BACK_OFF), LONGEST_BACK_OFF
            )
        return [row.key for row in rows], _payload(seat.desk, ledger, rows)


def _due(ledger: Ledger, most: int) -> Sequence[Alarm]:
    return ledger.first(Alarm, most, Alarm.key, col(Alarm.post_after) <= ledger.now)


def _payload(desk: Desk, ledger: Ledger, rows: Sequence[Alarm]) -> dict[str, Any]:
    head, style = ledger.head, desk.settings.alarms.format
    address = roster_of(ledger).address or desk.settings.alarms.address.rstrip("/")
    links = [f"{address}{row.page}" if address else "" for row in rows]
    lines = [f"{'Sandbox: ' if head.sandbox else ''}{row.text}" for row in rows]
    if style != "delivery":
        return (webhook_bodies.slack if style == "slack" else webhook_bodies.teams)(lines, links)
    alarms = [
        {
            "id": f"{head.desk}-{int(row.key.removeprefix('post '))}",
            "kind": row.kind,
            "text": row.text,
            "command": row.command,
            "link": link or None,
            "raised_at": row.raised_at.isoformat(),
        }
        for row, link in zip(rows, links, strict=True)
    ]
    return {"desk": head.desk, "sandbox": head.sandbox, "text": "\n".join(lines), "alarms": alarms}


def _post(url: str, proxy: str | None, payload: dict[str, Any]) -> str:
    """On a thread, since httpx's timeouts cover neither a name look-up nor a reply that trickles in."""
    import httpx

    answers: SimpleQueue[str] = SimpleQueue()

    def call() -> None:
        try:
            remote = not is_loopback(urlsplit(url).hostname or "")
            transport = httpx.HTTPTransport(trust_env=remote, proxy=proxy)
            with (
                httpx.Client(transport=transport, timeout=WEBHOOK_SECONDS, trust_env=False) as client,
                client.stream("POST", url, json=payload) as reply,
            ):
                answers.put("" if reply.is_success else f"answered {reply.status_code}")
        except Exception as error:  # only its type is told: its message could quote the address
            answers.put(f"did not answer ({type(error).__name__})")

    Thread(target=call, name="webhook", daemon=True).start()
    with suppress(Empty):
        return answers.get(timeout=WEBHOOK_SECONDS)
    return "did not answer in time"
