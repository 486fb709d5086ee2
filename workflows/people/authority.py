"""Who may confirm what. The desk asks before it takes a signature, and the audit asks again afterwards."""

from collections.abc import Iterator

from delivery.money import dollars
from workflows.actions.action import Permission
from workflows.people.roster import AskedChange, Person, Roster

# The desk's own operators. No system account and no person can have such a name.
INBOX = "(inbox)"  # imports the files that arrive by themselves
SERVER = "(server)"  # does what is due, once sign-in is on


def is_unlinked(roster: Roster, maker: str) -> bool:
    """Whether the maker is a system account from before sign-in, which could be any of today's people."""
    return maker not in ("", INBOX, SERVER) and roster.person_called(maker) is None


def is_same_person(roster: Roster, maker: str, checker: Person) -> bool:
    person = roster.person_called(maker)
    return person is not None and person.id == checker.id


def approvers(roster: Roster, maker: str, cents: int) -> list[Person]:
    checkers = roster.able_to(Permission.CHECK)
    return [
        checker
        for checker in checkers
        if checker.may_approve(cents) and not is_same_person(roster, maker, checker)
    ]


def who_could_approve(roster: Roster, maker: str, cents: int) -> str:
    if able := approvers(roster, maker, cents):
        return f"{_either(able)} can approve it."
    others = [
        checker for checker in roster.able_to(Permission.CHECK) if not is_same_person(roster, maker, checker)
    ]
    administrators = ", ".join(administrator.name for administrator in roster.able_to(Permission.ADMINISTER))
    if not others:
        return f"No other checker is left. Two administrators ({administrators}) must appoint one."
    highest = max(others, key=lambda checker: checker.limit_cents or 0)
    return (
        f"No checker can approve {dollars(cents)}. The highest limit is {highest.name}'s, at "
        f"{dollars(highest.limit_cents or 0)}. {_either(others)} could approve it, if two administrators "
        f"({administrators}) raised that checker's limit."
    )


def objection_to_checker(roster: Roster, checker: Person, maker: str, cents: int) -> str:
    """Why this person may not confirm what `maker` asked for. Empty if they may."""
    if Permission.CHECK not in checker.permissions:
        return f"{checker.name} is {'disabled' if checker.is_disabled else 'not a checker'}."
    if is_same_person(roster, maker, checker):
        return f"It is {checker.name}'s own work, so a second operator must approve it."
    if is_unlinked(roster, maker):
        return (
            f"The system account {maker} asked for it, and that account is not linked to a person. "
            "Two administrators must link it, so that nobody approves their own request."
        )
    if not checker.may_approve(cents):
        limit = dollars(checker.limit_cents or 0)
        return (
            f"It is worth {dollars(cents)}, and {checker.name}'s limit is {limit}. "
            f"{who_could_approve(roster, maker, cents)}"
        )
    return ""


def objection_to_administrator(roster: Roster, administrator: Person, asked: AskedChange) -> str:
    """Why this person may not confirm a change to the roster. Empty if they may."""
    asker = roster.people[asked.by]
    if Permission.ADMINISTER not in administrator.permissions:
        return f"{administrator.name} is not an administrator."
    if asker.id == administrator.id:
        return f"{asker.name} asked for it, so another administrator must approve it."
    if asked.change.person == administrator.id:
        return f"It changes {administrator.name}'s own record, so another administrator must approve it."
    if Permission.ADMINISTER not in asker.permissions:
        return f"{asker.name} asked for it, and is no longer an administrator. Decline it, and ask again."
    return ""


def shortages(roster: Roster) -> Iterator[str]:
    """What the desk cannot do with the people that it has."""
    if not roster.sign_in_is_on:
        return
    makers, checkers = roster.able_to(Permission.MAKE), roster.able_to(Permission.CHECK)
    if len(roster.able_to(Permission.ADMINISTER)) < 2:
        yield "Fewer than two administrators can sign in. People can be changed only at the server's machine."
    if not makers:
        yield "No maker can sign in, so nothing can be entered."
    if not checkers:
        yield "No checker can sign in, so nothing can be approved."
    elif [maker.id for maker in makers] == [checker.id for checker in checkers] and len(checkers) == 1:
        yield f"{checkers[0].name} is the only maker and the only checker, so nothing can be approved."


def _either(people: list[Person]) -> str:
    return " or ".join(person.name for person in people)
