"""A firm sends units early, and its broker sends the same units back."""

import pytest


@pytest.fixture
def office_of_firm(firm):
    office = firm(CB6=-4)
    office.desk.at("2026-01-23 10:00")
    office.move("F1", "K1", 2000), office.move("K1", "F1", 2000)
    office.desk.at("2026-01-28 11:00")
    office.imports()
    return office


def need_of(office, label):
    return next(need for need in office.desk("status")["needs"] if need["subject"] == label)


def test_the_arrival_is_first_offered_as_undoing_the_departure(office_of_firm):
    need = need_of(office_of_firm, "M2")
    assert "went to BROKER as M1" in need["text"]
    assert need["steps"][0]["values"]["ids"] == ["M2", "M1"]


def test_once_the_departure_is_accepted_the_arrival_is_said_to_undo_that_delivery(office_of_firm):
    office_of_firm.reports("movement dismiss M1 M2 --reason 'they undo each other'")
    office_of_firm.reports("movement accept M1 --reason 'it was our delivery'")
    assert "may undo that delivery" in need_of(office_of_firm, "M2")["text"]
