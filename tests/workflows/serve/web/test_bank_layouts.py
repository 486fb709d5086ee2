"""A clerk maps a bank's download. Most files have $700 in on 16 March, and $250 out on the 17th."""

import html
import re
from urllib.parse import parse_qs, unquote, urlsplit

import pytest

from tests.workflows.intake.test_downloads import DOUBTFUL, table
from tests.workflows.serve.support import file, served, words
from tests.workflows.serve.web.clerk import DESKTOP, PHONE, TABLET, Clerk, barriers, cut_off
from workflows.app import Office
from workflows.app.inbox import receive

PARTIES = "party,name,town,country,routing,bank_account\nHOUSE,House LLC,Boston,US,011000015,4400123456"
USUAL = "Booked in $700.00 Booked out $250.00"
SPENT = table("Date,Spent,Deposit", ",700.00", "250.00,")


def with_bank_account(desk):
    desk.at("2026-04-30 10:00")("import parties", PARTIES)
    desk("approval confirm A1 --yes", by="checker")
    return desk


@pytest.fixture
def server(desk):
    with served(with_bank_account(desk)) as running:
        yield running


@pytest.fixture(scope="module")
def previews(tmp_path_factory, new_desk):
    """A browser at a desk that many tests share, so none of them may save a layout."""
    desk = new_desk(tmp_path_factory.mktemp("previews"), "init --sandbox", None)
    with served(with_bank_account(desk)) as running:
        yield running.http(follow_redirects=True)


def drop(browser, content, **more):
    files = {"bank.csv": content} | {f"{name}.csv": text for name, text in more.items()}
    return browser.post("/files", files=[("files", each) for each in files.items()])


def link(reply, label):
    return html.unescape(re.search(rf'href="([^"]*)">{label}<', reply.text)[1])


class Page:
    """The form, as a browser with no script would fill it in and send it."""

    def __init__(self, browser, path):
        self.browser = browser
        self._show(browser.get(path))

    @classmethod
    def of(cls, browser, content):
        dropped = browser.post("/files", files={"files": ("bank.csv", content)}, follow_redirects=False)
        (held,) = parse_qs(urlsplit(dropped.headers["Location"]).query)["files.held"]
        return cls(browser, f"/bank-layout?file.held={held}")

    def _show(self, reply):
        self.reply, self.words, self.values = reply, words(reply), {}
        self.markup = reply.text.partition('<form id="mapping"')[2]
        for name, value in re.findall(r'type="(?:hidden|text)".*? name="(.*?)" value="(.*?)"', self.markup):
            self.values.setdefault(name, []).append(html.unescape(value))
        self.values |= re.findall(r'name="(answer.\d+)" value="([^"]*)" checked', self.markup)
        self.values |= re.findall(r'(?s)name="(column.\d+)".*?value="([^"]*)" selected', self.markup)
        return self

    def picks(self, label, role):
        pattern = rf'(?s)>{re.escape(label)}</label>.*?name="(column.\d+)".*?value="([^"]*)"[^>]*>{role}<'
        self.values.update([re.search(pattern, self.markup).groups()])
        return self

    def answers(self, text="", settings=()):
        """The one choice that has those words and those settings."""
        choices = re.findall(r'name="(answer.\d+)" value="([^"]*)"[^>]*> <span>(.*?)<', self.markup)
        ((name, value),) = [
            (name, value)
            for name, value, said in choices
            if text in html.unescape(said) and set(settings) <= set(map(unquote, value.split()))
        ]
        self.values[name] = value
        return self

    def previews(self):
        return self._show(self.browser.post("/bank-layout", data=self.values))

    def saves(self, name=None):
        data = self.values | {"save": "yes"} | ({} if name is None else {"name": name})
        return self._show(self.browser.post("/bank-layout", data=data))


def amounts(desk, content):
    return [(it["direction"], it["amount"]) for it in desk("payment read", content)["entries"]]


def saved(desk):
    return [event for event in desk("log") if event["action"] == "save_layout"]


def test_a_clerk_maps_an_unknown_download_and_next_months_needs_no_question(server, window):
    header = "Day,<b>Payee</b>,Sum,S/H,Status"
    march = f"{header}\n04/03/2026,<img src=x> {'W' * 70},1234567.00,H,Done\n05/03/2026,Oak,250.00,S,Done\n"
    clerk = Clerk(window(server), server.desk.home).goes_to("Files").drops({"march.csv": march})
    page = clerk.page
    assert "known_by" not in page.inner_text("main")
    clerk.presses("Map the columns").sees("<b>Payee</b>", "<img src=x>", "cannot be read yet")
    assert barriers(page) == []
    page.get_by_label("Sum", exact=True).select_option(label="The amount, in or out")
    page.get_by_label("The day: “04/03/2026” is 4 March 2026").check()
    page.get_by_label("Booked: the money has moved").press("Space")
    page.get_by_label("S/H", exact=True).select_option(label="Says in or out")
    clerk.presses("Update the preview")
    page.get_by_role("group", name="What does “S”").get_by_label("Money out").check()
    page.get_by_role("group", name="What does “H”").get_by_label("Money in").check()
    clerk.presses("Update the preview").sees("4 Mar 2026", "$1,234,567.00", "$250.00", within="#preview")
    assert barriers(page) == [] and page.locator("main img").count() == 0
    assert [cut_off(page, width) for width in (PHONE, TABLET, DESKTOP)] == [[], [], []]
    clerk.fills(Name_of_the_layout="Elm Bank").presses("Save the layout")
    clerk.presses("Import 1 file").sees("2 rows stored")
    april = f"{header}\n01/04/2026,Fir,33.00,S,Done\n"
    clerk.imports({"april.csv": april}).sees("It was read by the layout 'Elm Bank'", "$33.00 out")


@pytest.mark.parametrize(("content", "column", "choice"), DOUBTFUL)
def test_each_doubt_is_a_question_whose_answer_reads_the_file(previews, content, column, choice):
    page = Page.of(previews, content)
    assert "cannot be read yet" in page.words and page.words.count("needs an answer") == 1
    assert not re.search(r"[a-z]_[a-z]", page.words)
    page.answers(settings=choice.replace(" = ", "=").replace('"', "").splitlines()).previews()
    if choice.startswith("own_account"):  # which leaves no row that has the desk's number
        assert "nothing of the desk's account" in page.words
        return
    assert USUAL in page.words and "needs an answer" not in page.words
    shown = page.values["previewed"]
    assert page.previews().values["previewed"] == shown  # or it could never be saved


@pytest.mark.parametrize(
    ("content", "answer", "shown"),
    [
        (table("", "ELM,,700.00", "OAK,250.00,"), "“column 3” is money out", USUAL),
        (table("", "ELM,700.00,1.00", "OAK,-250.00,2.00"), "Read “column 4” as only text", USUAL),
        ("Day,Paid in\n04/03/2026,5.00\n", "is 4 March", "4 Mar 2026 In"),
        ("Made,Valued,Amount\n2026-03-15,2026-03-16,7.00\n", "“Valued” is the day", "16 Mar 2026"),
        ("Date,Amount,Type\n2026-03-17,250.00,Payment\n", "“Payment” means money out", "out $250.00"),
        (table("Date,Amount,Spent", "700.00,", "250.00,250.00"), "“Spent” as only text", "in $950.00"),
        (table("Date,Amount (EUR)", "700.00", "-250.00"), "is the amount", USUAL),
        (table("Date,Amount,Paid in ccy", "700,USD", "-250,EUR"), "is the currency", "out 250.00 EUR"),
        (table("Date,Amount,Type", "700,Receive", "250,Spend", "2026-03-18,-5,Spend"), "“Type” says", "$705"),
        (table("Date,Amount,Account", "700,Ops", "-250,Tax"), "“Ops” is the desk's", "1 row of other acc"),
        (table("Date,Amount,From Acct,To Acct", "7,9001,9002", "-2,9003,9001"), "as only text", "in $7.00"),
        (table("Account Number: 990088\nDate,Amount", "700", "-250"), "“990088” is the desk's", USUAL),
        (
            table("Date,Amount,Balance", "700,1700", "-250,", "2026-03-17,5,1455", "2026-03-18,9,"),
            "A blank means booked",
            "in $714.00",
        ),
    ],
)
def test_other_ambiguous_downloads_can_be_mapped(previews, content, answer, shown):
    page = Page.of(previews, content)
    assert "Booked in" not in page.words
    assert shown in page.answers(answer).previews().words


def test_the_preview_says_what_is_still_wrong_and_keeps_what_was_picked(previews):
    page = Page.of(previews, table("Date,Payee,Spent,Deposit", "Elm,,700.00", "Oak,250.00,"))
    page.picks("Spent", "Money in").saves("<Elm>")
    assert page.reply.status_code == 400 and "Only one column can be “Money in”" in page.words
    assert (page.values["column.3"], page.values["name"]) == ("credit%3DSpent", ["<Elm>"])
    page.picks("Spent", "Money out").picks("Payee", "The running balance").previews()
    assert "row 2, column Payee: 'Elm'" in page.words
    assert USUAL in page.picks("Payee", "The description").previews().words


def test_a_file_with_no_columns_to_map_says_why(previews):
    assert "no row near its top" in Page.of(previews, "Dear customer,\nhello, there\n").words
    assert "no columns to map" in Page.of(previews, "01,BANK,US,260316,0800,1,,,2/\n").words
    assert "no longer holds" in Page(previews, "/bank-layout?file.held=0").words
    assert "First drop" in Page(previews, "/bank-layout").words


@pytest.mark.parametrize("content", [SPENT, table("Date,Amount,Account", "700,7788", "-250,7788")])
@pytest.mark.parametrize("path", ["/do/import/statement", "/files"])
def test_a_refusal_has_a_button_in_place_of_the_toml(previews, path, content):
    field = "files" if path == "/files" else "file"
    refused = previews.post(path, data={"key": "1"}, files={field: ("bank.csv", content)})
    assert refused.status_code == 400 and "toml" not in words(refused)
    assert "What is each column?" in Page(previews, link(refused, "Map the columns")).words


def test_saving_leads_back_to_all_the_files_and_every_reader_then_knows_the_layout(server):
    desk, browser = server.desk, server.http(follow_redirects=True)
    refusal = desk("import statement", SPENT, exits=2)
    assert '# debit = "Spent"' in refusal["advice"] and refusal["steps"] == []
    dropped = drop(browser, SPENT, accounts="party,registry,account\nALDER,coats,1001")
    page = Page(browser, link(dropped, "Map the columns")).answers("is money out").previews()
    form = page.values
    assert "Import 2 files" in page.saves("Elm Bank").words
    page.values = form
    page.saves("Elm Bank")  # after Back
    (event,) = saved(desk)
    assert event["evidence"]["layout"]["debit"] == ["Spent"]
    assert amounts(desk, SPENT) == [("in", "700.00"), ("out", "250.00")]
    assert desk("import statement", SPENT)["stored"] == 2
    office = Office(desk.home, desk.environment())
    (line,) = receive(office, [desk.save(SPENT.replace("-03-", "-04-"))])
    office.close()
    assert "as statement: 2 stored" in line
    desk("audit verify")


def test_a_wrong_layout_is_mended_and_only_what_was_previewed_is_saved(server):
    desk, content = server.desk, table("Date,Sum", "-700.00", "250.00")
    toml = '[Old]\nknown_by = ["Date", "Sum"]\namount = "Sum"'
    desk.save(toml, "bank-layouts.toml")
    assert "700.00 out" in desk.says("payment layout --name Card", content)
    desk("import statement", content)
    page = Page.of(server.http(follow_redirects=True), content)
    assert "your layout “Card”" in page.words
    page.answers("A minus sign is money in").saves()
    assert "changed it after the last preview" in page.words and USUAL in page.words
    assert "is empty" in page.saves(" ").words and len(saved(desk)) == 1
    assert "Import 1 file" in page.saves("Card").words
    assert amounts(desk, content) == [("in", "700.00"), ("out", "250.00")]
    desk("import statement", f"{content}2026-03-18,1.00")
    assert [entry["state"] for entry in desk("payment list")["entries"]][:2] == ["withdrawn"] * 2


def test_the_command_refuses_a_layout_that_does_not_read_the_file_or_takes_anothers_name(desk):
    assert "--set debit=Spent" in desk("payment layout --name Elm", SPENT, exits=2)["advice"]
    desk("payment layout --name Elm --set debit=Spent", SPENT)
    other = desk("payment layout --name Elm --set amount=Sum", table("Date,Sum", "7", "-2"), exits=2)
    assert "a layout with other columns" in other["error"] and len(saved(desk)) == 1


def test_a_forgotten_layout_reads_no_later_file_and_its_name_can_be_used_again(server):
    desk, browser = server.desk, server.http(follow_redirects=True)
    for _ in range(2):  # the layout that the second one replaced must not come back
        desk("payment layout --name Elm --set debit=Spent", SPENT)
    desk("import statement", SPENT)
    form = browser.get(link(browser.get("/files"), "Forget"))
    assert 'value="Elm"' in form.text
    assert ": done" in words(browser.post(form.url.path, data={"key": "1", "name": "Elm"}))
    assert desk("log")[-1]["text"] == "The layout 'Elm' was forgotten."
    assert "Saved bank layouts" not in words(browser.get("/files"))
    desk("payment read", SPENT, exits=2)
    assert len(desk("payment list")["entries"]) == 2
    assert "no saved layout called 'Elm'" in desk("payment forget-layout Elm", exits=2)["error"]
    desk("payment layout --name Elm --set amount=Sum", table("Date,Sum", "7", "-2"))
    assert "is forgotten" in desk.says("payment forget-layout Elm") and desk("audit verify")["ok"]


def test_a_slip_in_the_file_of_layouts_holds_up_no_other_kind_of_file(desk):
    desk.save("[a", "bank-layouts.toml")
    desk("import files", "party,registry,account\nALDER,coats,1001")


def test_only_a_maker_may_save_a_layout(desk):
    with served(desk) as server:
        ann, _ = server.turn_sign_in_on(roles="--role checker")
        assert ann.browser.get("/bank-layout").status_code == 403
        request = {"file": file("bank.csv", SPENT), "name": "Elm", "settings": ["debit=Spent"]}
        assert ann.sends("payment layout", **request).status_code == 403
