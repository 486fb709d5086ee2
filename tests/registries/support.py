"""A small world for the registry tests: a clock and the mocks."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from delivery.blocks import Block, Kind
from delivery.month import Month
from registries import Instruction
from registries.http import connect
from registries.mock import Admin, token

SECRET = "a test secret"
KINDS = {
    "coats": Kind("RGGI", 2024),
    "camd": Kind("CSOSG2", 2019),
    "mts": Kind("CCA", 2024),
    "mts-wa": Kind("WCA", 2024),
    "gis": Kind("REC", batch="7001", generated=Month(2025, 3), eligibility=("CT-I", "MA-I")),
    "gats": Kind("REC", batch="1771330", generated=Month(2025, 7), eligibility=("NJ-I",)),
    "car": Kind("CRT", 2025, batch="9205"),
}


def new_york(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("America/New_York"))


def units(registry, first, quantity, **attributes):
    return Block(
        KINDS[registry]._replace(**attributes), quantity, None if registry.startswith("mts") else first
    )


def instruction(*blocks, sender="A", receiver="B", reference="T1", **changes):
    plain = Instruction(reference, sender, receiver, blocks, Decimal("23.17"), date(2026, 1, 27), "RJ6")
    return replace(plain, **changes)


class Clock:
    def __init__(self):
        self.set("2026-01-29 10:00")

    def __call__(self):
        return self.now

    def set(self, text):
        self.now = new_york(text)

    def wait(self, **span):
        self.now += timedelta(**span)
        return self.now


class Site:
    """One mock registry, seen by an adapter that holds every token, and by its administrator."""

    def __init__(self, name, url, clock, transport=None):
        self.name, self.url, self.clock, self.transport = name, url, clock, transport
        self.admin = Admin(name, url, SECRET, transport=transport, clock=clock)
        self.opened = [self.admin]
        self.adapter = self.connect()

    def token(self, account):
        return token(SECRET, self.name, account)

    def connect(self, tokens=None, **options):
        adapter = connect(
            self.name, self.url, tokens or self.token, transport=self.transport, clock=self.clock, **options
        )
        self.opened.append(adapter)
        return adapter

    def give(self, *blocks, account="A"):
        self.admin.open_accounts(["A", "B", "C"])
        self.admin.load((account, block) for block in blocks)
        return self

    def send(self, *blocks, **changes):
        (record,) = self.adapter.send([instruction(*blocks, **changes)])
        return record

    def advance(self, record):
        return self.adapter.advance([record])[0]

    def latest(self):
        return self.admin.transfers()[-1]

    def held(self, account):
        return list(self.adapter.holdings([account])[account])

    def close(self):
        for client in self.opened:
            client.close()
