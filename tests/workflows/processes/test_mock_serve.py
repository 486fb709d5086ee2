from datetime import datetime

from tests.workflows import scenes
from tests.workflows.processes.scene import TENDER, ended
from tests.workflows.terminal import Terminal


class LiveTerminal(Terminal):
    """A live desk takes no DELIVERY_NOW, so its system clock is what the test moves."""

    def __init__(self, home, database_url, monkeypatch):
        super().__init__(home, database_url)
        terminal = self

        class Wall(datetime):
            @classmethod
            def now(cls, tz=None):
                return terminal.now.astimezone(tz)

        monkeypatch.setattr("workflows.desk.datetime", Wall)

    def environment(self, by=None):
        return {"DELIVERY_HOME": str(self.home), **self.variables}


def test_a_live_desk_delivers_through_mock_serve_with_each_holders_token(tmp_path, database_url, monkeypatch):
    for name in ("mocks", "live"):
        (tmp_path / name).mkdir()
    mocks = Terminal(tmp_path / "mocks").at("2026-01-27 17:00")
    mocks("init --sandbox")
    mocks("import accounts", "party,registry,account\nHOUSE,mts,HOUSE\nBIRCH,mts,BIRCH")
    mocks("mock load mts", "account,program,vintage,quantity\nALDER,CCA,2026,20000")
    tokens = {party: mocks(f"mock token mts {party}")["token"] for party in ("HOUSE", "ALDER", "BIRCH")}
    server = mocks.start("mock serve --port 0")
    url = server.stdout.readline().partition(" at ")[2].partition(". ")[0]
    assert url.startswith("http://127.0.0.1:")

    desk = LiveTerminal(tmp_path / "live", database_url, monkeypatch).at("2026-01-27 17:00")
    desk("init")
    desk.save(f'second_operator = false\n[registries.mts]\nadapter = "http"\nurl = "{url}"', "delivery.toml")
    desk.save(f'[mts]\nHOUSE = "{tokens["HOUSE"]}"\nBIRCH = "{tokens["BIRCH"]}"', "tokens.toml").chmod(0o600)
    desk.variables["DELIVERY_TOKEN_MTS_ALDER"] = tokens["ALDER"]
    scenes.open_expiry(desk, {"ALDER": -5, "BIRCH": 5}, "CB6", "mts")
    desk.at(scenes.NOTICE_DAY)("tender submit", TENDER)
    desk("tender confirm --all --yes")

    desk.variables["DELIVERY_TOKEN_MTS_ALDER"] = tokens["BIRCH"]
    desk.at(scenes.FIRST_DAY)("run")
    assert mocks.held("mts") == {"ALDER": 20_000}
    assert "token" in desk.says("status")

    desk.variables["DELIVERY_TOKEN_MTS_ALDER"] = tokens["ALDER"]
    desk("transfer retry X1")
    scenes.finish(desk)
    assert mocks.held("mts") == {"ALDER": 15_000, "BIRCH": 5_000}
    scenes.assert_closed_and_sound(desk)

    server.terminate()
    assert ended(server)[0] == 0
    kept = desk.says("log --json").encode() + (desk.home / desk("backup")["file"]).read_bytes()
    assert not [token for token in tokens.values() if token.encode() in kept]
