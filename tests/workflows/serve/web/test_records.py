import json
import signal

import httpx

from tests.workflows.scenes import approve, confirmed_rggi, finish, pay
from tests.workflows.serve.support import served, words
from tests.workflows.terminal import Terminal


def test_a_search_finds_by_party_reference_and_serial(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    pay(desk, "BIRCH", "25.00", reference="FED-20260130-77")
    desk("import accounts", "party,registry,account\nBIRCH,mts,PLANT-7")
    pay(desk, "BIRCH", "7.00", reference="MÜLLER-77")
    due = desk("payment expected")["payments"][0]["reference"]
    with served(desk) as server:

        def found(text):
            return words(server.http().get("/records", params={"find": text})).partition("Delivery months")[0]

        assert "Obligation O1" in found("alde") and "BIRCH" not in found("alde")
        assert "Payment PM1 $25.00 from BIRCH" in found("20260130-77")
        assert "$39,968.00 is due from BIRCH" in found(due.lower())
        assert "Tender T1" in found("1,002,000") and "Transfer X1" in found("1000001")
        assert "Tender T1" in found("#1000001-1002000") and "Obligation O2" in found("$40,000")
        assert "Nothing has that" in found("1002001") and "Nothing has that" in found("%' OR 1=1 --")
        assert "Nothing has that" in found("F_D-%") and "Nothing has that" in found("9" * 19)
        assert "Payment PM1" in found("$25.00") and "Payment PM1" in found("pm1")
        assert "Payment PM1" not in found("2,500") and "Payment PM2" in found("müller")
        assert "Nothing has that" in found("a\0b") and "Nothing has that" in found("a" * 51_000)
        assert "BIRCH Party" in found("plant-7") and "Nothing has that" in found("plant-")
        assert "RJ6 2026-01 Expiry" in found("rj6 2026-01") and "RJ6 2026-01 Expiry" in found("E1")
        pay(desk, "BIRCH", "39968.00", reference="REST")
        assert "Nothing is due from BIRCH for 2026-01" in found(due)


def test_each_record_has_its_payments_notes_and_corrections(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    pay(desk, "BIRCH", "400.00", reference="TYPO")
    approve(desk, desk("correct payment TYPO --void --reason 'wrong amount'"))
    finish(desk)
    desk("note add O2 'Paid on time.'")
    desk("note add 'RJ6 2026-01' 'A quiet month.'")
    with served(desk) as server:
        obligation, party, expiry, others = (
            words(server.http().get(path))
            for path in ("/obligations/O2", "/party?name=BIRCH", "/expiries/E1", "/obligations/O1")
        )
    for page in obligation, party, expiry:
        assert "Reason: wrong amount" in page.partition("Corrections")[2] and "$40,000.00" in page
    assert "TYPO $400.00 void" in obligation and "TYPO" not in others
    assert "Paid on time." in obligation and "Paid on time." in party and "A quiet month." in expiry


def test_the_demos_last_command_opens_it_at_its_own_time_and_the_clock_can_be_moved(terminal):
    *_, verb, folder = terminal("demo")["open"].split()
    with terminal.start(f"{verb} {folder} --port 0 --json") as process:
        try:
            url = json.loads(process.stdout.readline())["url"]
            with httpx.Client(base_url=url, trust_env=False, follow_redirects=True, timeout=60) as browser:
                assert "Wed 2026-02-25 10:00 EST" in browser.get("/").text
                assert "Wed 2026-02-25 16:00 EST" in browser.post("/sandbox/next").text
        finally:
            process.send_signal(signal.SIGTERM)
    assert process.returncode == 0


def test_a_live_desk_is_not_rehearsed_and_its_pages_say_why_they_only_read(tmp_path):
    desk = Terminal(tmp_path)
    desk("init")
    assert "is a live desk" in desk("rehearse", exits=1)["error"]
    with served(desk) as server:
        browser = server.http()
        assert "only read, because sign-in is off" in words(browser.get("/"))
        assert "<form" not in browser.get("/files").text.partition("<main")[2].partition("<script>")[0]
