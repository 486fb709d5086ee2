"""`/healthz`, and `/metrics` for Prometheus. No label names a party."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from delivery.errors import DeliveryError
from workflows.app import board
from workflows.app.board import Overview
from workflows.serve.scheduler import Pulse
from workflows.serve.site import site_of

router = APIRouter()

Sample = tuple[Sequence[str], float]  # its labels' values, and its own

_STAGE = "symbol", "month", "side", "state"


@router.api_route("/healthz", methods=["GET", "HEAD"])
async def health(request: Request) -> Response:
    """It reads no database and waits for no thread, so it answers even when the database hangs."""
    site = site_of(request)
    site.access.check(request)
    problems = site.scheduler.problems()
    return JSONResponse({"ok": not problems, "problems": problems}, 503 if problems else 200)


@router.api_route("/metrics", methods=["GET", "HEAD"])
def metrics(request: Request) -> Response:
    site = site_of(request)
    site.access.check(request)
    try:
        view = board.overview_of(site.office, site.remembered)
    except DeliveryError:
        view = None
    registry = CollectorRegistry()
    registry.register(_Desk(view, site.scheduler.pulses()))
    return Response(generate_latest(registry), media_type="text/plain; version=0.0.4; charset=utf-8")


class _Desk(Collector):
    """With no view, since the database did not answer, the scheduler's own figures are still given."""

    def __init__(self, view: Overview | None, pulses: Sequence[Pulse]) -> None:
        self._view, self._pulses = view, pulses

    def collect(self) -> Iterator[Metric]:
        yield _gauge("desk_readable", "Whether the desk could be read.", (), [((), self._view is not None)])
        yield from _of_jobs(self._pulses)
        if self._view:
            yield from _of_needs(self._view)
            yield from _of_deliveries(self._view)


def _of_jobs(pulses: Sequence[Pulse]) -> Iterator[Metric]:
    task = ["task"]  # Prometheus keeps the label `job` for itself
    healthy = (([pulse.job], not pulse.problem) for pulse in pulses)
    yield _gauge("task_healthy", "Neither stalled nor failing.", task, healthy)
    quiet = (([pulse.job], round(pulse.quiet_seconds, 3)) for pulse in pulses)
    yield _gauge("task_quiet_seconds", "Since it last made progress.", task, quiet)
    failures = CounterMetricFamily("delivery_task_failures", "Rounds that ended in an error.", labels=task)
    for pulse in pulses:
        failures.add_metric([pulse.job], pulse.failures)
    yield failures


def _of_needs(view: Overview) -> Iterator[Metric]:
    kinds = Counter(need.kind for need in view.needs)
    yield _gauge("needs", "What needs a person.", ["kind"], (([kind], n) for kind, n in kinds.items()))
    yield _gauge("needs_late", "Needs that are past their deadline.", (), [((), len(view.late))])
    upcoming: list[Sample] = [((), int(need.due.timestamp()))] if (need := view.next) and need.due else []
    yield _gauge("next_deadline_timestamp_seconds", "When the next need is due.", (), upcoming)


def _of_deliveries(view: Overview) -> Iterator[Metric]:
    """Prometheus has only floats. Nothing is reckoned from these dollars."""
    expiries = [
        ([delivery.expiry["symbol"], delivery.expiry["month"]], delivery) for delivery in view.under_way
    ]
    stages = [
        ([*name, stage.side, stage.state], stage) for name, delivery in expiries for stage in delivery.stages
    ]
    yield _gauge(
        "obligations", "Obligations by stage.", _STAGE, ((key, stage.obligations) for key, stage in stages)
    )
    yield _gauge("lots", "Lots by stage.", _STAGE, ((key, stage.lots) for key, stage in stages))
    yield _gauge(
        "value_dollars",
        "Invoice value by stage.",
        _STAGE,
        ((key, stage.cents / 100) for key, stage in stages),
    )
    held = ((name, view.held_cents[delivery.name] / 100) for name, delivery in expiries)
    yield _gauge("money_held_dollars", "Paid in, less paid out.", ["symbol", "month"], held)


def _gauge(name: str, meaning: str, labels: Sequence[str], samples: Iterable[Sample]) -> Metric:
    family = GaugeMetricFamily(f"delivery_{name}", meaning, labels=labels)
    for values, value in samples:
        family.add_metric(values, value)
    return family
