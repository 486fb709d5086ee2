"""A seller is short, or a buyer does not pay."""

from delivery.blocks import total
from tests.workflows.scenes import (
    CUT_OFF,
    LAST_DAY,
    NOTICE_DAY,
    assert_closed_and_sound,
    confirmed_rggi,
    give_rggi,
    open_expiry,
    pay,
    rows,
    settle_up,
    tender_all,
)
from workflows.engine.book import Books
from workflows.engine.tenders.owners import owned


def short_by_three(desk):
    """Sellers owe ten lots and have seven. Every buyer has paid."""
    open_expiry(desk, {"ALDER": -6, "BIRCH": -4, "CEDAR": 5, "DAMSON": 3, "ELDER": 2})
    give_rggi(desk, ALDER=6, BIRCH=1)
    tender_all(desk.at(NOTICE_DAY))
    settle_up(desk.at(LAST_DAY), "in")
    desk("run")


def record(desk, party):
    row = desk.obligation(party)
    return row["state"], row["delivered_quantity"], row["fault"], row["due_to_party"]


def test_a_shortfall_is_shared_pro_rata_in_whole_lots(desk):
    short_by_three(desk)  # 3.5, 2.1 and 1.4 lots: the largest remainder gets the odd one
    assert desk.held("coats") == {"CEDAR": 4000, "DAMSON": 2000, "ELDER": 1000}


def test_a_late_sellers_units_top_the_buyers_up(desk):
    short_by_three(desk)
    desk("mock load coats", "account,program,vintage,serial_start,serial_end\nBIRCH,RGGI,2025,1,3000")
    tender_all(desk.at("2026-02-02 11:00"))
    desk("run")
    assert desk.held("coats") == {"CEDAR": 5000, "DAMSON": 3000, "ELDER": 2000}
    settle_up(desk, "out")
    assert_closed_and_sound(desk)


def test_at_the_cut_off_the_record_says_who_was_at_fault_and_what_is_due(desk):
    short_by_three(desk)
    desk.at("2026-02-02 15:59")("run")
    assert "failed" not in desk.states().values()

    desk.at(CUT_OFF)("run")
    assert record(desk, "ALDER") == ("awaiting_payout", 6000, None, "120000.00")
    assert record(desk, "BIRCH") == ("failed", 1000, "seller", "20000.00")
    assert record(desk, "CEDAR") == ("failed", 4000, "seller", "20000.00")
    assert desk.obligation("ELDER")["note"] == "At fault: BIRCH; the units did not arrive."
    assert desk("status")["expiries"][0]["money_held"] == "200000.00"

    settle_up(desk, "out")
    assert_closed_and_sound(desk)


def test_units_that_no_buyer_paid_for_go_back_to_their_seller(desk):
    confirmed_rggi(desk, ALDER=-5, CEDAR=3, DAMSON=2)
    pay(desk.at(LAST_DAY), "CEDAR", "60000.00")
    pay(desk, "DAMSON", "100.00")
    desk("run")
    assert desk.held("coats") == {"CEDAR": 3000, "HOUSE": 2000}

    desk.at(CUT_OFF)("run")
    assert desk.held("coats") == {"ALDER": 2000, "CEDAR": 3000}
    assert record(desk, "ALDER") == ("failed", 3000, "buyer", "60000.00")
    assert record(desk, "DAMSON") == ("failed", 0, "buyer", "100.00")
    settle_up(desk, "out")
    assert_closed_and_sound(desk)


def test_a_non_payers_share_of_a_shortfall_goes_to_those_who_paid_once_payment_is_overdue(desk):
    open_expiry(desk, {"ALDER": -4, "CEDAR": 2, "DAMSON": 2})
    give_rggi(desk, ALDER=2)
    tender_all(desk.at(NOTICE_DAY))
    pay(desk.at(LAST_DAY), "CEDAR", "40000.00")
    desk("run")
    assert desk.held("coats") == {"CEDAR": 1000, "HOUSE": 1000}
    desk.at("2026-01-30 10:01")("run")
    assert desk.held("coats") == {"CEDAR": 2000}


def test_a_tender_that_nobody_confirmed_is_the_houses_fault(desk):
    open_expiry(desk, {"ALDER": -1, "CEDAR": 1})
    give_rggi(desk, ALDER=1)
    desk.at(NOTICE_DAY)("tender propose --all")
    settle_up(desk, "in")
    desk.at(CUT_OFF)("run")
    assert record(desk, "ALDER") == ("failed", 0, "house", "0.00")
    assert desk("tender show T1")["state"] == "lapsed"


def deliver_a_strangers_units(office):
    desk = office.open(("S", "CB6", -2), ("B", "CB6", 1), ("C", "CB6", 1)).tender().desk
    office.move("X", "HOUSE", 2000)
    office.export()
    office.reports("transfer record X1 --reference 9001")
    settle_up(desk.at(LAST_DAY), "in")
    office.key()
    office.imports()
    office.reports("correct transfer X1 --not-moved --reason 'it is not there'")
    return desk


def test_units_that_were_never_collected_are_in_status_and_in_the_closing_event(office):
    desk = deliver_a_strangers_units(office)
    (need,) = (each for each in desk("status")["needs"] if each["kind"] == "uncollected")
    assert "Buyers have received 2,000 units that the desk never collected" in need["text"]
    office.reports("movement dismiss M1 --reason 'settled with its owner'")
    desk.at(CUT_OFF)
    office.export()
    seller = desk.obligation("S")
    assert (seller["state"], seller["fault"]) == ("failed", "house")
    assert seller["note"].startswith("At fault: this desk;")
    log = desk.says("log E1")
    assert "Buyers received 2,000 units that the desk never collected." in log
    assert "The desk keeps their $60,000.00, and its account is 2,000 units short." in log


def test_a_refused_return_names_the_units_that_a_false_report_let_go(office):
    desk = deliver_a_strangers_units(office)
    office.reports("movement return M1 --price 30 --reason 'not ours'")
    (back,) = office.offered()

    def refused(label):
        office.reports(f"transfer record {label} --refused --reason 'too few units'")
        return next(need["text"] for need in desk("status")["needs"] if need["subject"] == label)

    assert "gave buyers 2,000 x CCA 2025 in CB6 2026-01 that it never collected" in refused(back)
    desk("transfer retry X1")
    office.key()
    office.export()
    desk(f"transfer retry {back}")
    assert "never collected" not in refused(*office.offered())


def leave_with_half_a_lot(office, buyers):
    """Each is keyed short, and the rest is called off with its payment, which it makes again when overdue."""
    desk = office.desk

    def pay_in(mark):
        wires = [(f"{mark}{party}", party, "CB6", "2026-01", "in", "30000.00") for party in buyers]
        desk("import payments", rows("reference,party,symbol,month,direction,amount", *wires))

    desk.at(LAST_DAY)
    pay_in("W")
    office.key()
    for row in office.record:
        row.update({"quantity": 500} if row["from"] == "HOUSE" else {"status": "Completed"})
    office.export()
    rest = office.offered()
    for party in buyers:
        office.reports(f"correct payment W{party} --void --reason slip")
    for each in desk("transfer list")["transfers"]:
        if each["id"] in rest and each["state"] == "pending":
            office.reports(f"transfer record {each['id']} --not-keyed")
    desk.at("2026-02-02 12:00")
    pay_in("V")
    while office.key():
        office.export()


def test_a_buyer_that_never_pays_keeps_no_lot_from_two_that_lack_parts_of_one(office):
    office.open(("S", "CB6", -3), *((party, "CB6", 1) for party in "BCD")).tender(("S", "CB6", 2025, 2000))
    office.key()
    office.export()
    leave_with_half_a_lot(office, "BC")
    assert [office.delivered(party) for party in "BCD"] == [1000, 1000, 0]


def test_no_lot_is_broken_while_loose_parts_are_enough(office):
    office.open(("S", "CB6", -1), ("T", "CB6", -1), ("B", "CB6", 1), ("D", "CB6", 1)).tender().key()
    office.record[0]["status"] = "Pending"  # so the buyer's first half is T's
    office.export()
    leave_with_half_a_lot(office, "B")
    office.desk.at(CUT_OFF)
    office.export()
    assert [office.delivered(party) for party in "STB"] == [0, 1000, 1000]


def test_the_house_records_that_it_made_a_shortage_good(office):
    desk = deliver_a_strangers_units(office)
    office.move("DEALER", "HOUSE", 2000)
    office.export()
    assert "uncollected" in desk.needs()
    office.reports("movement keep M2 --reason 'bought for the shortage'")
    assert "uncollected" not in desk.needs()
    assert "makes good" in desk("log E1")[-1]["text"]


def test_a_purchase_makes_good_only_what_is_short_and_the_rest_is_the_desks_own(office):
    desk = deliver_a_strangers_units(office)
    office.move("DEALER", "HOUSE", 5000)
    office.export()
    told = desk("movement keep M2 --reason bought")["summary"]
    assert "2,000 x CCA 2025 of them make good the shortage in CB6 2026-01" in told
    office.second()
    assert "uncollected" not in desk.needs()
    with desk.opened() as seat, seat.desk.read() as ledger:
        assert total(owned(Books(seat.desk, ledger), "mts", "HOUSE")["HOUSE"]) == 3000
