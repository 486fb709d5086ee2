from contextlib import closing

import pytest

from registries.contract import AdapterContract
from tests.registries.support import Clock, units
from workflows.desk import create_desk
from workflows.store.notebook import sheet_number
from workflows.store.tables import Sheet, Snapshot


class StoredHarness:
    def __init__(self, desk, name):
        self.desk, self.name, self.adapter = desk, name, desk.registries.adapter(name)

    def block(self, first, quantity):
        return units(self.name, first, quantity)

    def seed(self, holdings):
        with self.desk.write() as ledger:
            for account, blocks in holdings.items():
                ledger.put(
                    Snapshot(registry_name=self.name, account=account, as_of=ledger.now, blocks=tuple(blocks))
                )

    def finish(self, record):
        with self.desk.write() as ledger:
            sheet = ledger.get(Sheet, sheet_number(record.id))
            sheet.status, sheet.updated_at = "recorded", ledger.now

    def tick(self):
        return self.desk.clock.wait(seconds=1)


class TestTheManualAdapterOnTheDesksDatabase(AdapterContract):
    @pytest.fixture(params=["coats", "mts"])  # with serials, and without
    def harness(self, request, tmp_path, database_url):
        environment = {"DELIVERY_DATABASE_URL": database_url or ""}
        with closing(create_desk(tmp_path, False, environment)) as desk:
            desk.clock = Clock()
            yield StoredHarness(desk, request.param)
