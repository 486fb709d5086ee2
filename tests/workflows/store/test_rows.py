"""The unit of work's rows, beneath the commands."""

from datetime import datetime

import pytest

from workflows.store.queries import MOST_PARAMETERS
from workflows.store.tables import Account, Contact


@pytest.fixture
def opened(desk):
    with desk.opened() as opened:
        yield opened


def account(party, number="1"):
    return Account(party=party, registry_name="coats", account=number, operated=True)


def test_a_query_sees_changes_and_gives_one_object_for_a_row(opened):
    with opened.write() as ledger:
        made = ledger.put(account("A"))
        assert ledger.all(Account, account="1") == [made]
        made.account = "2"
        assert ledger.all(Account, account="1") == [] and ledger.get(Account, ("A", "coats")) is made
        ledger.remove(made)
        ledger.put(account("A", "3"))
    with opened.read() as ledger:
        assert [it.cells() for it in ledger.all(Account)] == [account("A", "3").cells()]


def test_values_come_back_as_they_went_in(opened):
    moment = datetime.fromisoformat("2026-01-28T10:00:00.000001-05:00")
    cells = {"trouble": "é\\\"'%s\n😀", "breaks": {"a": 'é"'}, "read_until": moment, "retry_after": None}
    with opened.write() as ledger:
        ledger.put(Contact(registry_name="inserted", **cells))
        updated = ledger.put(Contact(registry_name="updated", retry_after=moment))
        ledger.flush()
        for name, value in cells.items():
            setattr(updated, name, value)
    with opened.read() as ledger:
        assert [{name: getattr(it, name) for name in cells} for it in ledger.all(Contact)] == [cells] * 2


def test_more_rows_than_one_statement_takes_come_in_one_order_on_both_databases(opened):
    names = ["a", "B", "_c", *(f"P{number}" for number in range(MOST_PARAMETERS))]
    with opened.write() as ledger:
        for name in names:
            ledger.put(account(name))
        for row in ledger.all(Account):
            row.operated = False
        assert [it.party for it in ledger.all(Account, party=names[::-1], operated=False)] == sorted(names)


def test_a_list_finds_exactly_its_own_values_however_they_are_spelt(opened):
    wanted = ["NULL", "", " a ", "a,b", "{c}", 'd"e', "f\\g", "h'i", "%s", "Énergie"]
    with opened.write() as ledger:
        for name in *wanted, "a", "b", "c", "fg", "null":
            ledger.put(account(name))
        assert [it.party for it in ledger.all(Account, party=wanted)] == sorted(wanted)


def test_a_change_that_would_be_lost_is_an_error(opened):
    with opened.write() as ledger:
        contact = ledger.put(Contact(registry_name="coats"))
    with pytest.raises(RuntimeError, match="had ended"):
        contact.trouble = "late"
    with pytest.raises(RuntimeError, match="in place"), opened.write() as ledger:
        ledger.get(Contact, "coats").breaks |= {"a": "b"}
    with pytest.raises(RuntimeError, match="key"), opened.write() as ledger:
        ledger.get(Contact, "coats").registry_name = "mts"
    with pytest.raises(TypeError, match="no column troble"):
        Contact(registry_name="coats", troble="")
