"""What one month's exports say of another month's transfers."""

from tests.workflows.live import Office
from tests.workflows.scenes import settle_up


def test_an_old_return_is_not_disputed_when_its_number_is_used_again_in_another_program(office):
    office = Office(office.desk, "camd", "CSOSG2")
    desk = office.open(("S", "NOU", -2), ("B", "NOU", 2), own="S").desk
    owed = desk.obligation("S")["quantity"]
    office.tender(("S", "NOU", 2019, owed))
    office.move("S", "HOUSE", owed, 2019, serial=1)
    office.program = "ARP"
    office.move("S", "HOUSE", 7, 2019, serial=1)
    office.export()
    office.reports("movement return M1 --price 30 --reason stray")
    office.key()
    number = office.record[-1]["id"]
    desk("transfer keyed X2")
    office.export()
    office.program = "CSOSG2"
    office.collect().finish()

    desk.at("2026-02-24 19:00")
    desk("import positions", "party,symbol,month,lots\nS,NOU,2026-02,-2\nB,NOU,2026-02,2")
    desk("import prices", "symbol,month,settlement_price\nNOU,2026-02,30.00")
    desk("run")
    tender = f"party,symbol,vintage,quantity,month,program\nS,NOU,2019,{owed},2026-02,CSOSG2"
    desk.at("2026-02-25 10:00")("tender submit", tender)
    desk("tender confirm --all --yes", by="checker")
    desk.at("2026-02-26 10:00")("run")
    office.move("S", "HOUSE", owed, 2019, serial=1001, number=number)
    office.export()
    settle_up(desk.at("2026-02-27 09:30"), "in")
    while office.key():
        office.export()
    settle_up(desk, "out")
    desk("run")
    office.export()
    assert desk("status")["needs"] == []
