"""A month's pack: what is in it, and what a check with no desk finds."""

import csv
import html
import io
import json
import re
import warnings
import zipfile
from datetime import datetime
from hashlib import sha256
from itertools import pairwise

import openpyxl
import pytest

from tests.workflows import bank_files
from tests.workflows.engine.payments import steps
from tests.workflows.engine.payments.conftest import Bank
from tests.workflows.live import Office
from tests.workflows.scenes import LAST_DAY, confirmed_rggi, finish, open_expiry
from tests.workflows.store import dump
from tests.workflows.store.support import empty_sandbox, sql
from tests.workflows.terminal import Terminal
from workflows.reports.pack.writing import member_name
from workflows.store import chain, pack_format, source_files


def unpacked(desk, month="2026-01"):
    desk(f"report --month {month} --output pack.zip")
    with zipfile.ZipFile(desk.home / "pack.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def sources(files):
    return {source["file"]: source for source in json.loads(files["pack.json"])["sources"]}


def traced(files, label):
    """The text of one obligation's part of the index page."""
    section = re.search(f'<section id="{label}">(.*?)</section>', files["index.html"].decode(), re.DOTALL)[1]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", section)).split())


@pytest.fixture(scope="module")
def two_months(tmp_path_factory, new_desk):
    """January is over, though its last export and statement came in February. February is under way."""
    desk = new_desk(tmp_path_factory.mktemp("two-months"), "init --sandbox --manual", None)
    office = Office(desk)
    bank = Bank(office)

    def imports(command, name, text):
        desk(f"import {command} {desk.save(text, name)}")

    desk.at("2025-12-10 09:00")
    imports("accounts", "old-accounts.csv", "party,registry,account\nS,mts,S-OLD")
    imports("accounts", "accounts.csv", "party,registry,account\nS,mts,S\nB,mts,B\nHOUSE,mts,HOUSE")
    imports("accounts", "strangers.csv", "party,registry,account\nZ,mts,Z")
    for name, lots in ("stale.csv", 7), ("last-in-december.csv", 8):
        imports("positions", name, f"party,symbol,month,lots\nS,CB6,2026-01,-{lots}\nB,CB6,2026-01,{lots}")
    desk.at("2026-01-27 17:00")
    office.open().tender()
    bank.details(HOUSE=bank_files.ACCOUNT, S="7700987654", B="8800111222")
    office.second()
    bank.collect()
    desk.at(LAST_DAY)
    paid = bank.line(bank.reference("B"), reference="FED1")
    imports("statement", "intraday.bai", bank_files.bai2([paid], paid.day, whole=False))
    office.reports(f"transfer record {office.key()[0]['id']} --reference 7002")
    desk("run")
    payout = bank.line(bank.reference("S", "out"), direction="out", reference="FED2")
    desk("import payments", "reference,party,symbol,month,direction,amount\nP1,S,CB6,2026-01,out,60000")
    desk("run")
    assert desk("status")["expiries"][0]["state"] == "closed"
    desk.at("2026-02-04 09:00")
    imports("transactions mts --as-of now", "late-export.csv", office.file())
    imports("statement", "late-statement.bai", bank_files.bai2([paid, payout], paid.day))
    office.open_february(("S", "CB6", -1), ("B", "CB6", 1))
    office.key()
    imports("transactions mts --as-of now", "february-export.csv", office.file())
    imports("statement", "february.bai", bank_files.bai2([bank.line("rent", 5)], desk.now.date()))
    return desk


@pytest.fixture(scope="module")
def january(two_months):
    return unpacked(two_months)


def test_a_month_has_the_files_that_show_it_whenever_they_came(two_months, january):
    listed = sources(january)
    for name in (
        "accounts.csv",
        "last-in-december.csv",
        "intraday.bai",
        "late-export.csv",
        "late-statement.bai",
    ):
        assert january[listed[name]["member"]] == (two_months.home / name).read_bytes()
    others = "old-accounts.csv", "strangers.csv", "stale.csv", "february-export.csv", "february.bai"
    assert listed.keys().isdisjoint(others)
    assert [source["kind"] for source in listed.values()].count("tenders") == 1
    assert {source["kind"] for source in listed.values()} >= {"prices", "holdings", "parties", "payments"}

    february = sources(unpacked(two_months, "2026-02"))
    assert february.keys() >= {"accounts.csv", "february-export.csv", "february.bai"}
    assert february.keys().isdisjoint(["late-export.csv", "late-statement.bai", "last-in-december.csv"])


def test_the_index_traces_a_position_to_its_registry_row_and_bank_entry(january):
    buyer = traced(january, "O1")
    assert re.search(
        r"B buys CB6 2026-01.* 2 lots: 2,000 units at \$30\.00.* transaction 7002 of 2026-01-30, completed "
        r"late-export\.csv.* \$60,000\.00 from B.* BK1 of 2026-01-30.* FED1 late-statement\.bai",
        buyer,
    )
    assert re.search(
        r"T1: 2,000 units.* transaction 7001 of 2026-01-29.* FED2 late-statement\.bai", traced(january, "O2")
    )
    page = january["index.html"].decode()
    assert set(re.findall(r'href="(?!#|data:)([^"]*)"', page)) <= january.keys()
    assert "is not signed" in page


def test_the_workbook_journal_and_papers_are_the_months(january):
    workbook = openpyxl.load_workbook(io.BytesIO(january["workbook.xlsx"]))
    headings, *rows = workbook["Payments"].values
    columns = "party", "date", "kind", "amount", "bank_entry", "bank_reference", "final"
    assert [tuple(row[headings.index(name)] for name in columns) for row in rows] == [
        ("B", datetime.fromisoformat("2026-01-30"), "received", 60_000, "BK1", "FED1", "yes"),
        ("S", datetime.fromisoformat("2026-01-30"), "paid", -60_000, "BK2", "FED2", "yes"),
    ]
    assert {row[2] for row in workbook["Obligations"].values} == {"month", "2026-01"}
    journal = csv.DictReader(january["journal.csv"].decode("utf-8-sig").splitlines())
    assert {row["month"] for row in journal} == {"2026-01"}
    assert [name[:16] for name in january if name.startswith("papers/")] == [
        "papers/2026-01-B",
        "papers/2026-01-S",
    ]


def test_the_papers_are_those_that_paperwork_writes_for_a_refused_client_too(office):
    desk = office.open().desk
    desk("import accounts", "party,registry,account\nLATE,mts,LATE")
    tender = "party,symbol,month,program,vintage,quantity\nLATE,CB6,2026-01,CCA,2025,1000"
    desk("tender submit", tender, exits=1)
    files = unpacked(desk)
    desk("paperwork --output papers")
    written = {f"papers/{path.name}": path.read_bytes() for path in desk.home.glob("papers/*.html")}
    assert {name: content for name, content in files.items() if name.startswith("papers/")} == written
    assert b"Tenders not accepted" in written["papers/2026-01-LATE-T1.html"]
    assert written.keys() <= set(re.findall(r'href="([^"]*)"', files["index.html"].decode()))


def with_new_sums(files):
    names = sorted(files.keys() - {"SHA256SUMS"})
    sums = "".join(f"{sha256(files[name]).hexdigest()}  {name}\n" for name in names)
    return files | {"SHA256SUMS": sums.encode()}


def zipped(terminal, members, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(terminal.home / "pack.zip", "w", method) as archive, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a doubled name
        for name, content in members.items() if isinstance(members, dict) else members:
            archive.writestr(name, content)
    return terminal.home / "pack.zip"


def test_a_pack_is_checked_with_no_desk_and_says_what_that_proves(two_months, terminal):
    files = unpacked(two_months)
    made = two_months("report --month 2026-01 --output pack.zip")
    assert with_new_sums(files) == files
    checked = terminal(f"audit verify --pack {two_months.home / 'pack.zip'}")
    assert (checked["ok"], checked["pack"]["fingerprint"]) == (True, made["fingerprint"])
    assert two_months(f"audit verify --head {checked['head']}")["ok"]
    said = terminal.says(f"audit verify --pack {zipped(terminal, {'sources/': b''} | files)}")
    assert all(text in said for text in ("is intact", "It does not show", "not signed", "sandbox"))


def without(files, name):
    return {key: content for key, content in files.items() if key != name}


def export_of(files):
    return sources(files)["late-export.csv"]["member"]


def with_log(files, change):
    events = [json.loads(line) for line in files["log.jsonl"].splitlines()]
    change(events)
    return with_new_sums(files | {"log.jsonl": "".join(f"{json.dumps(it)}\n" for it in events).encode()})


def with_export_listed_as(files, **facts):
    manifest = json.loads(files["pack.json"])
    next(it for it in manifest["sources"] if it["file"] == "late-export.csv").update(facts)
    return with_new_sums(files | {"pack.json": json.dumps(manifest).encode()})


def hash_again(event):
    event["hash"] = chain.link(event["previous"], event | {"at": datetime.fromisoformat(event["at"])})


def edit_and_hash_again(events):
    events[-5]["actor"] = "nobody"
    hash_again(events[-5])


ALTERATIONS = {
    "journal.csv was altered": lambda it: it | {"journal.csv": it["journal.csv"].replace(b"60", b"70")},
    "index.html is missing": lambda it: without(it, "index.html"),
    "../note.txt was added": lambda it: it | {"../note.txt": b""},
    "journal.csv is in the zip 2 times": lambda it: [("journal.csv", b"first"), *it.items()],
    "has no SHA256SUMS": lambda it: without(it, "SHA256SUMS"),
    "Line 1 of SHA256SUMS": lambda it: it | {"SHA256SUMS": b"\xff\n" + it["SHA256SUMS"]},
    # Whoever did the rest wrote SHA256SUMS again.
    "it is not the late-export.csv that the log": lambda it: with_new_sums(it | {export_of(it): b"other"}),
    "late-export.csv is missing": lambda it: with_new_sums(without(it, export_of(it))),
    "pack.json does not list it": lambda it: with_new_sums(it | {"sources/more.csv": b"more"}),
    "No event in the log cites": lambda it: with_export_listed_as(
        it | {export_of(it): b"other"}, digest=sha256(b"other").hexdigest()
    ),
    "the desk kept it": lambda it: with_export_listed_as(
        without(it, export_of(it)), member=None, absent="too_large"
    ),
    "log.jsonl is missing": lambda it: with_new_sums(without(it, "log.jsonl")),
    "does not match its hash": lambda it: with_log(it, lambda events: events[0].update(actor="nobody")),
    "does not follow from": lambda it: with_log(it, edit_and_hash_again),
    " is missing.": lambda it: with_log(it, lambda events: events.pop(-5)),
    "is there twice": lambda it: with_log(it, lambda events: events.append(events[-1])),
    "The log should end at": lambda it: with_log(it, list.pop),
    "is not an event": lambda it: with_log(it, lambda events: events[3].update(evidence="{")),
}


@pytest.mark.parametrize("found", ALTERATIONS)
def test_an_altered_pack_does_not_pass(january, terminal, found):
    checked = terminal(f"audit verify --pack {zipped(terminal, ALTERATIONS[found](january))}", exits=1)
    assert found in " ".join(checked["breaks"]) and "pack" not in checked


def test_new_sums_do_not_hide_that_the_journal_or_a_source_was_taken_out(january, terminal):
    without_journal = {name: it for name, it in january.items() if name != "journal.csv"}
    path = zipped(terminal, with_new_sums(without_journal))
    assert "journal.csv is missing" in terminal.says(f"audit verify --pack {path}", exits=1)

    manifest = json.loads(january["pack.json"])
    gone = manifest["sources"].pop()
    rest = {name: it for name, it in january.items() if name != gone["member"]}
    path = zipped(terminal, with_new_sums(rest | {"pack.json": json.dumps(manifest).encode()}))
    assert gone["file"] in " ".join(terminal(f"audit verify --pack {path}")["pack"]["notes"])


def test_only_a_hash_that_was_kept_elsewhere_shows_a_log_that_was_rewritten_whole(january, terminal):
    manifest = json.loads(january["pack.json"])
    kept = f"audit verify --head {manifest['head']} --pack"
    assert "vouches for" in terminal.says(f"{kept} {zipped(terminal, january)}")

    def rewrite(events):
        edit_and_hash_again(events)
        for before, event in pairwise(events[-5:]):
            event["previous"] = before["hash"]
            hash_again(event)
        manifest["head"] = events[-1]["hash"]

    forged = with_log(january, rewrite) | {"pack.json": json.dumps(manifest).encode()}
    path = zipped(terminal, with_new_sums(forged))
    assert terminal(f"audit verify --pack {path}")["ok"]
    assert "the log was rewritten" in terminal.says(f"{kept} {path}", exits=1)


def test_a_zip_that_cannot_be_checked_is_refused_with_the_cause(january, terminal, monkeypatch):
    def says(exits=1):
        return terminal.says("audit verify --pack pack.zip", exits=exits)

    assert "There is no file" in says(exits=2)
    path = zipped(terminal, january)
    path.write_bytes((whole := path.read_bytes()).replace(b"Deliveries:Sales", b"Deliveries:Other"))
    assert "journal.csv is damaged" in says()
    path.write_bytes(whole[:1000])
    assert "cut off or damaged" in says()
    zipped(terminal, {"a": b"a"}, zipfile.ZIP_BZIP2)
    assert "other than Deflate" in says()
    zipped(terminal, with_new_sums(january | {"pack.json": b"[]"}))
    assert "is not as a desk writes it" in says()
    zipped(terminal, with_new_sums(january | {"pack.json": b'{"format": 2}'}))
    assert "from a newer release" in says(exits=2)
    monkeypatch.setattr(pack_format, "MOST_BYTES", 100_000)
    zipped(terminal, {"zeros": bytes(200_000)}, zipfile.ZIP_DEFLATED)
    assert "100,000 bytes once unpacked" in says()


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("..\\..\\Société: 1*.CSV", "Societe-1.CSV"),
        ("../a\nb.csv", "a-b.csv"),
        ("run.bat", "run-bat.dat"),
        ("..", "file.dat"),
        ("持仓.xlsx", "file.xlsx"),
        ("x" * 250 + ".csv", "x" * 60 + ".csv"),
    ],
)
def test_a_users_file_name_is_safe_in_a_zip(name, safe):
    assert member_name(name, "0123456789abcdef") == f"sources/0123456789ab-{safe}"


def test_names_stay_text_and_a_registrys_own_answer_is_traced(desk):
    confirmed_rggi(desk, **{"<b>S": -2, "=B": 2})
    desk(f"import parties '{desk.save('party,name' + chr(10) + '<b>S,S LLC', '<img src=x>.csv')}'")
    assert "Not closed yet: RJ6 2026-01" in desk.says("report --output pack.zip")
    finish(desk)
    files = unpacked(desk)
    page = files["index.html"].decode()
    assert "&lt;img src=x&gt;.csv" in page and "<img" not in page and "<b>" not in page
    assert "confirmed it to the desk directly" in traced(
        files, "O1"
    ) and "no bank statement shows it" in traced(files, "O1")
    assert desk("audit verify --pack pack.zip")["ok"]


def test_a_firms_pack_traces_its_own_position_and_its_brokers(tmp_path, new_desk):
    bank = steps.firms_january(tmp_path, new_desk, CB6=-2)
    bank.desk.at(LAST_DAY)
    steps.move_units(bank)
    files = unpacked(bank.desk)
    own, brokers = sorted(traced(files, label)[4:] for label in ("O1", "O2"))
    assert own.startswith("ACME at BROKER sells") and "T1: 2,000 units" in own
    assert brokers.startswith("BROKER buys") and "transaction 7001" in brokers


def test_a_file_that_is_too_large_is_listed_by_digest(desk, monkeypatch):
    monkeypatch.setattr(source_files, "MOST_BYTES", 200)
    open_expiry(desk, {"S": -1, "B": 1})
    path = desk.save(f"symbol,month,reserve_price,remark\nRJ6,2026-01,2.50,{'x' * 200}", "large.csv")
    assert "keeps its digest and no copy" in desk.says(f"import prices {path}")
    listed = sources(unpacked(desk))["large.csv"]
    assert (listed["digest"], listed["member"]) == (sha256(path.read_bytes()).hexdigest(), None)
    assert "too large to keep: 1 file (large.csv)" in desk.says("audit verify --pack pack.zip")
    assert desk("audit verify")["ok"]


@pytest.mark.parametrize("version", ["0001-by-hand", "0007-money", "0009"])
def test_a_stored_desks_earlier_files_are_listed_by_digest_only(tmp_path, version):
    desk = empty_sandbox(tmp_path, None, "2026-03-02 10:00")
    dump.load(version, tmp_path / "delivery.db")
    listed = sources(unpacked(desk)).values()
    assert {source["absent"] for source in listed} == {"before_files_were_kept"}
    assert {source["kind"] for source in listed} >= {"accounts", "positions", "prices"}
    assert "imported before the desk kept files" in desk.says("audit verify --pack pack.zip")


def test_no_pack_is_made_from_an_altered_record_or_over_another_zip(desk):
    assert "No expiry has opened" in desk.says("report --output pack.zip", exits=2)
    open_expiry(desk, {"S": -1, "B": 1})
    theirs = zipped(Terminal(desk.home), {"statement.bai": b"01,"})
    assert "is no file of evidence" in desk.says("report --output pack.zip", exits=2)
    theirs.unlink()
    with sql(desk) as connection:
        connection.exec_driver_sql("DELETE FROM source_piece")
    assert "is altered or gone, so no pack was made" in desk.says("report --output pack.zip", exits=1)
    with sql(desk) as connection:
        connection.exec_driver_sql(
            f"DROP TRIGGER {'event_append_only ON event' if desk.variables else 'event_no_update'}"
        )
        connection.exec_driver_sql("UPDATE event SET actor = 'nobody' WHERE seq = 7")
    assert "The log is broken at event 7" in desk.says("report --output pack.zip", exits=1)
    assert [*desk.home.glob("*.zip"), *desk.home.glob(".*.partial")] == []
