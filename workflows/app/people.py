"""The operators of a served desk: inviting them, changing their records, and turning sign-in on and off."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput, Refused
from delivery.money import from_cents, to_cents
from workflows.actions import people as actions
from workflows.actions.action import Permission
from workflows.actions.advice import advise
from workflows.app import to_sign
from workflows.app.alarms import raise_alarms
from workflows.app.asking import as_next
from workflows.app.second_person import require_signature
from workflows.app.work import Work, check_unchanged, digest_of, perform
from workflows.people import authority, changes
from workflows.people.roster import AskedChange, Change, Person, Roster, roster_of
from workflows.store.ledger import Ledger

_FEWEST_ADMINISTRATORS = 2
_KEEP_IT_PRIVATE = "Give each link to its person alone. It works once, and is not shown again."


@perform.register
def _list(request: actions.ListPeople, work: Work) -> actions.People:
    with work.seat.read() as ledger:
        roster = roster_of(ledger)
    return actions.People(
        address=roster.address or None,
        people=[_operator(roster, person) for person in roster.people.values()],
        invitations=[
            actions.OpenInvitation(
                name=changes.name_in(roster, invitation.change),
                by=roster.people[invitation.by].name if invitation.by else None,
                expires=invitation.expires.astimezone(NEW_YORK),
            )
            for invitation in roster.invitations.values()
            if invitation.expires > work.office.real_time()
        ],
        changes=[_waiting(roster, asked) for asked in roster.waiting.values()],
        warnings=list(authority.shortages(roster)),
    )


def _operator(roster: Roster, person: Person) -> actions.Operator:
    return actions.Operator(
        id=person.id,
        name=person.name,
        roles=list(person.roles),
        limit=_dollars(person.limit_cents),
        known_as=[name for name in person.known_as if name != person.name],
        disabled=person.is_disabled,
        passkeys=[passkey.code for passkey in roster.usable_passkeys(person)],
    )


@perform.register
def _who_am_i(request: actions.WhoAmI, work: Work) -> actions.Caller:
    with work.seat.read() as ledger:
        roster = roster_of(ledger)
    person, permissions = roster.people.get(work.operator.person), work.operator.permissions
    if roster.sign_in_is_on and not person:
        permissions &= {Permission.READ}
    return actions.Caller(
        name=work.seat.operator,
        id=person.id if person else None,
        permissions=[permission.value for permission in Permission if permission in permissions],
        limit=_dollars(person.limit_cents) if person else None,
        address=roster.address or None,
    )


# One administrator asks


@perform.register
def _invite(request: actions.InvitePerson, work: Work) -> actions.Invited:
    with work.seat.write() as ledger:
        roster, administrator = _administrator(work, ledger)
        change = Change(
            person=changes.id_for(roster, request.name),
            name=request.name,
            roles=_in_order(request.roles),
            limit_cents=to_cents(request.limit) if request.limit else None,
            accounts=tuple(request.accounts),
        )
        return _invited_by(work, ledger, change, administrator)


@perform.register
def _invite_to_add_passkey(request: actions.InviteToAddPasskey, work: Work) -> actions.Invited:
    with work.seat.write() as ledger:
        roster, administrator = _administrator(work, ledger)
        person = changes.named(roster, request.name)
        change = Change(person=person.id, drops_passkeys=request.lost, reason=request.reason or "")
        return _invited_by(work, ledger, change, administrator)


def _invited_by(work: Work, ledger: Ledger, change: Change, administrator: Person) -> actions.Invited:
    link = _link(work, ledger, change, administrator)
    would_wait = AskedChange(id="", change=change, by=administrator.id)
    then = f"Once {link.name} has made a passkey, a second administrator must approve it."
    notes = [_KEEP_IT_PRIVATE, then, _who_confirms(roster_of(ledger), would_wait)]
    if change.drops_passkeys:
        notes.append("The old passkeys work until then. If one was stolen, have the operator disabled first.")
    return actions.Invited(invitations=[link], notes=notes)


def _link(work: Work, ledger: Ledger, change: Change, by: Person | None) -> actions.InvitationLink:
    link = changes.invite(ledger, change, by, work.office.real_time())
    name = changes.name_in(roster_of(ledger), change)
    return actions.InvitationLink(name=name, link=link.url, expires=link.expires.astimezone(NEW_YORK))


@perform.register
def _uninvite(request: actions.WithdrawInvitation, work: Work) -> actions.Uninvited:
    with work.seat.write() as ledger:
        _administrator(work, ledger)
        return actions.Uninvited(told=changes.uninvite(ledger, request.name, request.reason))


@perform.register
def _change(request: actions.ChangePerson, work: Work) -> actions.WaitingChange:
    change = Change(
        name=request.new_name,
        roles=_in_order(request.roles) or None,
        limit_cents=to_cents(request.limit) if request.limit else None,
        lifts_limit=request.no_limit,
        accounts=tuple(request.accounts),
        reason=request.reason,
    )
    return _ask(work, change, request.name)


@perform.register
def _disable(request: actions.DisablePerson, work: Work) -> actions.WaitingChange:
    return _ask(work, Change(is_disabled=True, reason=request.reason), request.name)


@perform.register
def _enable(request: actions.EnablePerson, work: Work) -> actions.WaitingChange:
    return _ask(work, Change(is_disabled=False, reason=request.reason), request.name)


@perform.register
def _turn_off(request: actions.TurnSignInOff, work: Work) -> actions.WaitingChange:
    return _ask(work, Change(turns_sign_in_off=True, reason=request.reason), None)


def _ask(work: Work, change: Change, name: str | None) -> actions.WaitingChange:
    with work.seat.write() as ledger:
        roster, administrator = _administrator(work, ledger)
        if name is not None:
            change = change.model_copy(update={"person": changes.named(roster, name).id})
        return _waiting(roster, changes.ask(ledger, change, administrator))


def _waiting(roster: Roster, asked: AskedChange) -> actions.WaitingChange:
    return actions.WaitingChange(
        id=asked.id,
        asked_by=roster.people[asked.by].name,
        summary=changes.summary(roster, asked.change),
        compared=changes.compared(roster, asked.change),
        notes=list(_notes_on(roster, asked)),
        next=as_next(actions.ConfirmChange.step(id=asked.id)),
    )


def _notes_on(roster: Roster, asked: AskedChange) -> Iterator[str]:
    if passkey := asked.change.passkey:
        yield (
            f"Before you approve, have {changes.name_in(roster, asked.change)} tell you the passkey's code, "
            f"in person or by telephone. It must be {passkey.code}."
        )
    new_shortages = set(authority.shortages(roster.changed(asked.change))) - set(authority.shortages(roster))
    yield from (f"Afterwards: {text}" for text in sorted(new_shortages))
    yield _who_confirms(roster, asked)


def _who_confirms(roster: Roster, asked: AskedChange) -> str:
    administrators = roster.able_to(Permission.ADMINISTER)
    if able := [
        administrator.name
        for administrator in administrators
        if not authority.objection_to_administrator(roster, administrator, asked)
    ]:
        return f"{' or '.join(able)} can approve it."
    return (
        "No administrator can approve it, since nobody approves their own request or their own record. "
        "If it changes an administrator, they can ask for it themselves. Otherwise mend it at the server's "
        "machine with `delivery signin recover`."
    )


# Another administrator decides


@perform.register
def _review(request: actions.ReviewChange, work: Work) -> actions.ChangeShown:
    with work.seat.read() as ledger:
        _, shown = _to_confirm(work, ledger, request.id)
    return actions.ChangeShown(**dict(shown), digest=digest_of(shown))


@perform.register
def _confirm(request: actions.ConfirmChange, work: Work) -> actions.ChangeDecided:
    with work.seat.write() as ledger:
        asked, shown = _to_confirm(work, ledger, request.id)
        check_unchanged(request.digest, shown)
        require_signature(work, ledger, lambda: [to_sign.change(asked, shown)])
        changes.agree(ledger, asked)
    return actions.ChangeDecided(id=asked.id, state="confirmed", summary=shown.summary)


def _to_confirm(work: Work, ledger: Ledger, change_id: str) -> tuple[AskedChange, actions.WaitingChange]:
    roster, administrator = _administrator(work, ledger)
    asked = changes.waiting(roster, change_id)
    if why := authority.objection_to_administrator(roster, administrator, asked):
        raise Refused(f"You cannot approve {asked.id}. {why}", _who_confirms(roster, asked))
    return asked, _waiting(roster, asked)


@perform.register
def _decline(request: actions.DeclineChange, work: Work) -> actions.ChangeDecided:
    with work.seat.write() as ledger:
        roster, administrator = _administrator(work, ledger)
        asked = changes.waiting(roster, request.id)
        if asked.change.person == administrator.id != asked.by:  # or a leaver could stay for ever
            raise Refused(f"{asked.id} changes your own record, so another administrator must decide it.")
        changes.decline(ledger, asked, request.reason)
    return actions.ChangeDecided(id=asked.id, state="declined", summary=changes.summary(roster, asked.change))


@perform.register
def _acknowledge(request: actions.Acknowledge, work: Work) -> actions.Acknowledged:
    with work.seat.write() as ledger:
        _, administrator = _administrator(work, ledger)
        events = changes.acknowledge(ledger, request.event, administrator)
        others = roster_of(ledger).yet_to_acknowledge(events[-1])
    return actions.Acknowledged(
        changes=[event.text for event in events], waits_for=[person.name for person in others]
    )


def _administrator(work: Work, ledger: Ledger) -> tuple[Roster, Person]:
    roster = roster_of(ledger)
    if not roster.sign_in_is_on:
        raise _sign_in_is_off()
    return roster, roster.people[work.operator.person]


def _sign_in_is_off() -> Refused:
    step = actions.TurnSignInOn.step("administrators")
    return Refused(
        "Sign-in is off, so this desk has no named operators.", advise("At its machine, run:", step)
    )


# At the server's machine


@perform.register
def _turn_on(request: actions.TurnSignInOn, work: Work) -> actions.Invited:
    with work.seat.write() as ledger:
        if address := roster_of(ledger).address:
            raise Refused(
                f"Sign-in is on already, at {address}.",
                advise("If nobody can sign in:", actions.Recover.step("names")),
            )
        changes.set_address(ledger, request.address)
        roles = _in_order([*request.roles, "administrator"])
        links = [_admit(work, ledger, name, roles, "") for name in _each_once(request.administrators)]
        earlier = {administrator.name for administrator in roster_of(ledger).able_to(Permission.ADMINISTER)}
        if len(earlier) + len(links) < _FEWEST_ADMINISTRATORS:
            raise BadInput(
                "Sign-in needs two administrators, so it was not turned on.",
                "Name two different people. Put a name that has a space in quotes.",
            )
    raise_alarms(work.seat)
    serve = (
        f"Have `delivery serve` answer at {request.address}. From now on, only the server changes this desk."
    )
    return actions.Invited(invitations=links, notes=[_KEEP_IT_PRIVATE, serve])


@perform.register
def _recover(request: actions.Recover, work: Work) -> actions.Invited:
    links, notes = [], []
    with work.seat.write() as ledger:
        if not roster_of(ledger).sign_in_is_on:
            raise _sign_in_is_off()
        if request.address:
            changes.set_address(ledger, request.address, request.reason)
        for name in _each_once(request.names):
            if request.disable:
                notes.append(_shut_out(ledger, name, request.reason))
            else:
                notes += _surprises(roster_of(ledger), name)
                links.append(_admit(work, ledger, name, _in_order(request.roles), request.reason))
        notes += [_KEEP_IT_PRIVATE] if links else authority.shortages(roster_of(ledger))
    raise_alarms(work.seat)
    return actions.Invited(invitations=links, notes=[*notes, "This is in the log, and has raised an alarm."])


def _shut_out(ledger: Ledger, name: str, reason: str) -> str:
    roster = roster_of(ledger)
    if not (person := roster.person_called(name) or roster.people.get(name.upper())):
        return changes.uninvite(ledger, name, reason)
    changes.recover(ledger, Change(person=person.id, is_disabled=True, reason=reason))
    return f"{person.name} is disabled."


def _surprises(roster: Roster, name: str) -> Iterator[str]:
    """What recovering this name does, beyond replacing a passkey."""
    person = roster.person_called(name)
    if person and not person.is_disabled:
        return
    yield advise(
        f"{person.name} is disabled, and this link lets them in again."
        if person
        else f"The desk has nobody called {name}, so this link adds a new operator.",
        actions.Recover.step(names=[name], disable=True, reason="a slip").only("that was not meant"),
    )


def _admit(
    work: Work, ledger: Ledger, name: str, roles: tuple[actions.OperatorRole, ...], reason: str
) -> actions.InvitationLink:
    """Invite someone from the machine. A known person's passkeys stop working at once."""
    roster = roster_of(ledger)
    if person := roster.person_called(name):
        if person.passkeys:
            changes.recover(ledger, Change(person=person.id, drops_passkeys=True, reason=reason))
        change = Change(person=person.id, roles=roles or None, is_disabled=False, reason=reason)
    else:
        new_id = changes.id_for(roster, name)
        earlier = (
            invitation.change.roles
            for invitation in roster.invitations.values()
            if invitation.change.person == new_id
        )
        roles = roles or next(filter(None, earlier), ("administrator",))
        change = Change(person=new_id, name=name, roles=roles, reason=reason)
    return _link(work, ledger, change, None)


def _each_once(names: Sequence[str]) -> list[str]:
    return list({name.casefold(): name for name in names}.values())


def _in_order(roles: Sequence[actions.OperatorRole]) -> tuple[actions.OperatorRole, ...]:
    return tuple(role for role in actions.PERMISSIONS if role in roles)


def _dollars(cents: int | None) -> Decimal | None:
    return None if cents is None else from_cents(cents)
