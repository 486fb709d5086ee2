"""The steps of an ordinary delivery, for tests that are about what goes differently.

A party's account has the party's name, in every registry.
"""

from decimal import Decimal

OPENED, NOTICE_DAY, FIRST_DAY, LAST_DAY = (
    "2026-01-27 19:00",
    "2026-01-28 10:00",
    "2026-01-29 10:00",
    "2026-01-30 09:30",
)
CUT_OFF = "2026-02-02 16:00"

BLOCK_COLUMNS = "account,program,vintage,serial_start,serial_end"
CARB_COLUMNS = (
    "CARB Issuance ID,ARB Offset Credits Issued,Vintage,Start of Invalidation "
    "Timeframe,Invalidation Timeframe"
)
TRANSACTION_COLUMNS = (
    "Program Code,Transaction ID,Transaction Date,Account Number (Transferor),Account Number (Transferee),"
    "Allowance Vintage Year,Serial Number Start,Serial Number End"
)


def open_expiry(desk, lots, symbol="RJ6", registry="coats", price="20.00", month="2026-01", at=OPENED):
    """`lots` is by party, with sellers negative."""
    desk("import accounts", rows("party,registry,account", *((p, registry, p) for p in ["HOUSE", *lots])))
    desk(
        "import positions", rows("party,symbol,month,lots", *((p, symbol, month, n) for p, n in lots.items()))
    )
    desk("import prices", rows("symbol,month,settlement_price", (symbol, month, price)))
    desk.at(at)("run")


def give_rggi(desk, **lots):
    """Give each seller so many lots of vintage 2026, a million serials apart."""
    blocks = [
        (p, "RGGI", 2026, n * 10**6 + 1, n * 10**6 + 1000 * held)
        for n, (p, held) in enumerate(lots.items(), 1)
    ]
    desk("mock load coats", rows(BLOCK_COLUMNS, *blocks))


def confirmed_rggi(desk, **lots):
    """RJ6 at $20.00, on notice day, with every seller's tender confirmed."""
    open_expiry(desk, lots)
    give_rggi(desk, **{party: -net for party, net in lots.items() if net < 0})
    tender_all(desk.at(NOTICE_DAY))


def tender_all(desk):
    desk("tender propose --all")
    desk("tender confirm --all --yes", by="checker")


def pay(desk, party, amount, direction="in", reference=None, symbol="RJ6", month="2026-01", **options):
    payment = reference or f"{party}-{direction}-{amount}", party, symbol, month, direction, amount
    return desk("import payments", rows("reference,party,symbol,month,direction,amount", payment), **options)


def settle_up(desk, direction):
    """Record all the money that is now due from parties ("in") or to them ("out")."""
    key = "due_from_party" if direction == "in" else "due_to_party"
    due = [
        (f"{row['id']}-{row['paid']}", row["party"], expiry["symbol"], expiry["month"], direction, row[key])
        for expiry in desk("status")["expiries"]
        for row in expiry["obligations"]
        if Decimal(row[key])
    ]
    if due:
        desk("import payments", rows("reference,party,symbol,month,direction,amount", *due))


def finish(desk, at=LAST_DAY):
    """Buyers pay, units move, and sellers are paid."""
    settle_up(desk.at(at), "in")
    desk("run")
    settle_up(desk, "out")


def approve(desk, request):
    return desk(f"approval confirm {request['id']} --yes", by="checker")


def assert_closed_and_sound(desk):
    status = desk("status")
    assert status["needs"] == []
    assert {(expiry["state"], expiry["money_held"]) for expiry in status["expiries"]} == {("closed", "0.00")}
    assert desk("audit verify")["ok"]
    assert desk("reconcile")["breaks"] == []


def rows(header, *lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)])
