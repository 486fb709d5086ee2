"""One file shows as a single sum what another shows as several wires."""

from datetime import timedelta

import pytest

from tests.workflows.bank_files import camt, mt

TWO_BUYERS = ("S", "CB6", -4), ("B", "CB6", 2), ("C", "CB6", 2)
THREE_BUYERS = ("S", "CB6", -4), ("B", "CB6", 2), ("C", "CB6", 1), ("D", "CB6", 1)
DAY = timedelta(days=1)


def batch_and_parts(bank):
    parts = [bank.line(bank.reference(it), reference=f"A{it}") for it in "BC"]
    return [bank.line("CREDITS", 120_000, reference="A1")], parts


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("wholes", [(True, False), (False, True), (True, True)])
def test_the_parts_count_in_either_order_and_outlast_a_restatement(open_bank, order, wholes):
    bank = open_bank(*TWO_BUYERS)
    batch, parts = batch_and_parts(bank)
    files = list(zip((batch, parts), wholes, strict=True))[::order]
    receipts = [bank.shows(*lines, write=camt, whole=whole) for lines, whole in files]
    assert "taken for the sum of" in str(receipts[-1])
    receipts.append(bank.shows(*batch, whole=True, status=3, made="2330"))
    assert not any(it["drafts"] for it in receipts) and "break" not in bank.desk.needs()
    assert sorted(bank.states()) == ["duplicate", "matched", "matched"]


@pytest.mark.parametrize("is_batch", [False, True])
def test_the_whole_day_says_whether_a_sum_of_two_wires_is_their_batch(open_bank, is_batch):
    bank = open_bank(("S", "CB6", -4), ("B", "CB6", 2), ("C", "CB6", 1), ("D", "CB6", 1))
    first = bank.line("CREDITS", reference="A1")
    rest = [bank.line(bank.reference(it), 30_000, reference=f"A{it}") for it in "CD"]
    whole = [first] if is_batch else [first._replace(text=bank.reference("B")), *rest]
    bank.shows(first)
    bank.shows(*rest)
    bank.shows(bank.line("MEMO CREDIT", 25, reference="Z9"))
    bank.shows(*whole, whole=True)
    assert bank.states() == ["duplicate" if is_batch else "matched", "matched", "matched", "withdrawn"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_batch_with_our_reference_counts_once_though_a_file_is_sent_again(bank, order):
    ours = bank.reference("B")
    parts = [bank.line(ours, n, reference=f"P{n}") for n in (10_000, 20_000)]
    first, second = ([bank.line(ours, 30_000, reference="A1")], parts)[::order]
    bank.shows(*first, write=camt, whole=True)
    bank.shows(*second, whole=True)
    bank.shows(*second, whole=True, made="2330")
    assert bank.paid() == "30000.00"


def test_a_voided_entry_that_was_taken_for_a_batch_is_not_matched_again(bank):
    first = bank.line(bank.reference("B"), reference="A1")
    rest = [bank.line("MARGIN", n, reference=f"M{n}") for n in (20_000, 40_000)]
    bank.shows(first)
    bank.office.reports("correct payment BK1 --void --reason 'not for this'")
    bank.shows(*rest)
    assert bank.states()[0] == "doubtful"
    bank.shows(first, *rest, whole=True)
    assert (bank.paid(), bank.states()) == ("0.00", ["unmatched"] * 3)


def test_a_waiting_debit_holds_its_payout_though_two_later_debits_add_up_to_it(open_bank):
    bank = open_bank(("S", "CB6", -2), ("T", "CB6", -1), ("U", "CB6", -1), ("B", "CB6", 4))
    bank.deliver(120_000)
    rest = [
        bank.line(f"{bank.reference(it, 'out')} 20260130AAAABBBB00000{n}", 30_000, "out", reference=f"O{it}")
        for n, it in enumerate("TU", 2)
    ]
    bank.shows(bank.line("WIRE TO S LLC", direction="out", reference="O1"))
    assert "BK2" in bank.desk("payment instruct", exits=1)["error"]
    bank.shows(*rest)
    assert "BK2" in bank.desk("payment instruct", exits=1)["error"]


def test_a_return_holds_the_units_though_two_later_debits_add_up_to_it(bank):
    bank.office.key()
    bank.office.export()
    bank.shows(came := bank.line(bank.reference("B"), reference="A1"))
    bank.shows(came._replace(direction="out", reversal=True, reference="A2"))
    assert bank.office.offered() == []
    bank.shows(*(bank.line("MARGIN", n, "out", reference=f"M{n}") for n in (20_000, 40_000)))
    assert bank.office.offered() == []


def test_a_return_is_no_batch_of_other_debits(bank):
    came = bank.line(bank.reference("B"), reference="A1")
    back = came._replace(direction="out", reversal=True, reference="A2")
    rest = [bank.line("MARGIN", n, "out", reference=f"M{n}") for n in (20_000, 40_000)]
    for lines in [came], [back], rest:
        bank.shows(*lines)
    bank.office.second()
    bank.shows(came, back, *rest, whole=True)
    assert bank.paid() == "0.00" and bank.states()[:2] == ["returned", "returned"]


@pytest.mark.parametrize("how", ["by_hand", "by_reference", "restated"])
def test_a_sum_booked_to_one_party_is_in_question_when_the_whole_day_names_another(open_bank, how):
    bank = open_bank(*TWO_BUYERS)
    parts = [bank.line(bank.reference(it), reference=f"A{it}") for it in "BC"]
    text = "CREDITS" if how == "by_hand" else parts[0].text
    bank.shows(bank.line(text, 120_000, reference="A1"), whole=how == "restated")
    if how == "by_hand":
        bank.office.reports("payment match BK1 --party B")
    options = {"status": 3, "made": "2330"} if how == "restated" else {}
    receipt = bank.shows(*parts, whole=True, **options)
    assert receipt["drafts"]
    bank.office.second()
    assert bank.paid("B") == bank.paid("C") == "60000.00"


def test_the_other_partys_part_is_not_refunded_to_the_party_that_has_the_sum(open_bank):
    bank = open_bank(*TWO_BUYERS)
    parts = [bank.line(bank.reference(it), reference=f"A{it}") for it in "BC"]
    bank.shows(bank.line(parts[0].text, 120_000, reference="A1"))
    bank.shows(*parts, whole=True)
    assert "Nothing can be paid" in bank.desk("payment instruct", exits=1)["error"]


def test_a_sum_that_the_bank_dropped_is_not_kept_by_two_unrelated_credits(bank):
    bank.shows(bank.line(bank.reference("B"), reference="A1"))
    rest = [bank.line("MARGIN FROM BROKER", n, reference=f"M{n}") for n in (20_000, 40_000)]
    assert bank.shows(*rest, whole=True)["drafts"]


def test_dismissed_parts_do_not_swallow_a_sum_that_says_whose_it_is(bank):
    bank.shows(*(bank.line("CREDIT", n, reference=f"P{n}") for n in (20_000, 40_000)))
    bank.desk("payment dismiss BK1 BK2 --reason unknown")
    bank.shows(bank.line(bank.reference("B"), reference="A1"), whole=True)
    assert {"matched", "unmatched", "doubtful"} & set(bank.states())


@pytest.mark.parametrize("dismissed", [False, True])
def test_a_wire_doubted_for_two_reasons_is_believed_when_the_whole_day_lists_it(open_bank, dismissed):
    bank = open_bank(("S", "CB6", -6), ("A", "CB6", 2), ("B", "CB6", 2), ("C", "CB6", 1), ("D", "CB6", 1))
    ours = bank.reference("B")
    yesterday = bank.line(bank.reference("A"), reference="Y1")
    bank.shows(yesterday._replace(day=yesterday.day - DAY), whole=True)
    rest = [bank.line(bank.reference(it), 30_000, reference=f"A{it}") for it in "CD"]
    bank.shows(*rest)
    bank.shows(wire := bank.line("INCOMING WIRE", reference="W1"))
    assert bank.states()[-1] == "doubtful"
    if dismissed:
        bank.desk("payment dismiss BK4 --reason repeat")
    bank.shows(*rest, wire._replace(text=ours), whole=True)
    assert bank.states()[-1] in (("matched", "unmatched") if dismissed else ("matched",))


@pytest.mark.parametrize("why", ["numbers", "word", "dated_back"])
def test_a_batch_in_two_whole_day_files_counts_once(bank, why):
    ours, today = bank.reference("B"), bank.desk.now.date()
    whole = bank.line(ours, reference="A1")
    parts = [bank.line(ours, n, reference="A1") for n in (20_000, 40_000)]
    if why == "numbers":
        whole = whole._replace(text=f"{ours} IMAD 20260130AAAABBBB000001")
        uetr = "EB6305C9-1F7F-49DE-AED0-16487C27B42"
        parts = [it._replace(text=f"{ours} {uetr}{n}") for n, it in enumerate(parts)]
    elif why == "word":
        whole = whole._replace(text=f"TOTAL RETURN FUND LP {ours}")
    else:
        whole, *parts = (it._replace(day=today - DAY) for it in (whole, *parts))
    bank.desk("import statement", mt([whole], today))
    bank.desk("import statement", (mt if why == "dated_back" else camt)(parts, today))
    assert bank.paid() == "60000.00"


def test_doubtful_parts_go_when_the_whole_day_lists_their_sum(bank):
    ours = bank.reference("B")
    bank.shows(whole := bank.line(ours, reference="A1"))
    bank.shows(*(bank.line(ours, n, reference=f"P{n}") for n in (20_000, 40_000)))
    bank.shows(whole, whole=True)
    assert "doubtful" not in bank.states()


@pytest.mark.parametrize("confirmed", [False, True])
@pytest.mark.parametrize("how", ["by_hand", "by_reference"])
def test_a_sum_that_gave_way_is_not_reinstated_beside_its_parts(open_bank, how, confirmed):
    bank = open_bank(*TWO_BUYERS)
    parts = [bank.line(bank.reference(it), reference=f"A{it}") for it in "BC"]
    bank.shows(whole := bank.line("CREDITS" if how == "by_hand" else parts[0].text, 120_000, reference="A1"))
    if how == "by_hand":
        bank.office.reports("payment match BK1 --party B")
    bank.shows(*parts, write=camt, whole=True)
    if confirmed:
        bank.office.second()
    bank.shows(whole, whole=True)
    if not confirmed:
        bank.office.second()
    assert bank.paid("B") == bank.paid("C") == "60000.00"
    bank.desk("audit verify")


def test_dismissed_parts_come_back_when_their_sum_is_withdrawn(bank):
    parts = [bank.line("ORG BIRCH LLC", n, reference=f"P{n}") for n in (20_000, 40_000)]
    bank.shows(bank.line("CREDITS", reference="A1"))
    bank.office.reports("payment match BK1 --party B")
    bank.shows(*parts, write=camt)
    bank.desk("payment dismiss BK2 BK3 --reason 'parts of BK1'")
    bank.shows(*parts, write=camt, whole=True)
    assert bank.states() == ["withdrawn", "unmatched", "unmatched"]


def test_a_dismissed_sum_comes_back_when_its_parts_are_withdrawn(bank):
    whole = bank.line(bank.reference("B"), reference="A1")
    bank.shows(*(bank.line("CREDIT", n, reference=f"P{n}") for n in (20_000, 40_000)), write=camt)
    bank.shows(whole)
    bank.desk("payment dismiss BK3 --reason 'sum of BK1 and BK2'")
    bank.shows(whole, whole=True)
    assert bank.states() == ["withdrawn", "withdrawn", "unmatched"]


@pytest.mark.parametrize("confirmed", [False, True])
@pytest.mark.parametrize("how", ["next_day", "next_day_with_reference", "restated_with_reference"])
def test_a_wire_that_was_taken_for_a_sum_counts_when_the_bank_shows_it_is_none(open_bank, how, confirmed):
    bank = open_bank(*THREE_BUYERS)
    ours = bank.reference("B")
    rest = [bank.line(bank.reference(it), 30_000, reference=f"A{it}") for it in "CD"]
    bank.shows(wire := bank.line("INCOMING WIRE ORG BIRCH", reference="W1"))
    bank.office.reports("payment match BK1 --party B")
    bank.shows(*rest, whole=True)
    if confirmed:
        bank.office.second()
    if how.endswith("reference"):
        wire = wire._replace(text=f"{wire.text} {ours}")
    if how.startswith("next_day"):
        bank.desk.at("2026-02-02 09:00")
        bank.shows(wire._replace(day=wire.day + 3 * DAY), whole=True)
    else:
        bank.shows(*rest, wire, whole=True, status=3, made="2330")
    assert bank.states()[0] in ("matched", "unmatched")
    bank.desk("audit verify")


def test_a_sum_that_gave_way_counts_again_when_its_parts_are_withdrawn(open_bank):
    bank = open_bank(*THREE_BUYERS)
    ours = bank.reference("B")
    rest = [bank.line(bank.reference(it), 30_000, reference=f"A{it}") for it in "CD"]
    bank.shows(wire := bank.line("INCOMING WIRE", reference="W1"))
    bank.office.reports("payment match BK1 --party B")
    bank.shows(*rest, whole=True)
    bank.shows(wire._replace(text=ours), whole=True, status=3, made="2330")
    bank.office.second()
    assert {"matched", "unmatched", "doubtful"} & set(bank.states())
