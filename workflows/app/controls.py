"""Checks on the desk: before expiry, against the registries, and of its own record."""

from workflows.actions.controls import (
    Break,
    CheckReadiness,
    Obstacle,
    PartyReadiness,
    Readiness,
    Reconcile,
    Reconciled,
    RegistryChecked,
    Verified,
    VerifyAudit,
)
from workflows.app.alarms import raise_alarms
from workflows.app.narrowing import narrowed
from workflows.app.work import Work, perform, usual_program
from workflows.controls import audit, pack_check, readiness, reconcile


@perform.register
def _readiness(request: CheckReadiness, work: Work) -> Readiness:
    found = readiness.readiness(work.desk, request.month)
    parties = map(PartyReadiness.model_validate, found["parties"])
    problems = narrowed(map(Obstacle.model_validate, found["problems"]), symbol=request.symbol)
    problems = [
        problem for problem in problems if not problem.party or narrowed([problem], party=request.party)
    ]
    return Readiness(
        ready=not problems,
        parties=narrowed(parties, party=request.party, symbol=request.symbol),
        problems=problems,
        notes=found["notes"],
    )


@perform.register
def _reconcile(request: Reconcile, work: Work) -> Reconciled:
    registry = work.registry(request.registry) if request.registry else None
    if registry and request.file:
        path = work.path_of(request.file)
        as_of = work.moment(request.as_of or "now")
        program = work.program(registry, request.program) or usual_program(registry)
        results = [reconcile.against_export(work.seat, registry, path, as_of, request.account, program)]
    else:
        results = reconcile.against_registries(work.seat, registry)
    raise_alarms(work.seat)
    return Reconciled(
        breaks=[
            Break.model_validate(difference.to_json()) for result in results for difference in result.breaks
        ],
        registries=[
            RegistryChecked(
                registry=result.registry, checked=result.checked, summary=result.summary, notes=result.notes
            )
            for result in results
        ],
        waiting={result.registry: result.trouble for result in results if result.trouble},
    )


@perform.register
def _verify(request: VerifyAudit, work: Work) -> Verified:
    if request.pack:
        return pack_check.verify(work.path_of(request.pack), request.head)
    return Verified.model_validate(audit.verify(work.desk, request.head))
