"""Made-up books, the same for the same size: one contract in each of four registries."""

import csv
import random
from collections import defaultdict
from itertools import count
from pathlib import Path

from delivery.month import Month

CONTRACTS = {"RJ6": ("coats", 1000), "NOU": ("camd", 25), "CB6": ("mts", 1000), "MCR": ("gis", 100)}
PRICE = 20


def write_book(
    folder: Path, obligations: int, month: Month, symbols: tuple[str, ...] = tuple(CONTRACTS)
) -> None:
    """Half sell and half buy, 1 to 20 lots each. A seller's lots are in two blocks; buyers' sizes differ."""
    dice = random.Random(obligations)
    serials = count((month.year % 100 * 12 + month.month) * 10**6, 20_000)
    files: dict[str, list[dict[str, object]]] = defaultdict(list)
    for symbol in symbols:
        registry, lot = CONTRACTS[symbol]
        expiry, pairs = {"symbol": symbol, "month": month}, obligations // len(symbols) // 2
        sold = [dice.randint(1, 20) for _ in range(pairs)]
        bought = sold[:]
        for _ in range(pairs):
            giver, taker = dice.randrange(pairs), dice.randrange(pairs)
            moved = dice.randrange(bought[giver])
            bought[giver] -= moved
            bought[taker] += moved
        files["prices"].append({**expiry, "settlement_price": PRICE})
        files["accounts"].append({"party": "HOUSE", "registry": registry, "account": "999900000000"})
        for number, lots in enumerate([-lots for lots in sold] + bought, 1):
            party, account = {"party": f"P{number}"}, {"account": f"9999{number:08d}"}
            direction, quantity = "in" if lots > 0 else "out", abs(lots) * lot
            files["accounts"].append({**party, "registry": registry, **account})
            files["positions"].append({**party, **expiry, "lots": lots})
            payment = {"reference": f"W{number}", "direction": direction, "amount": quantity * PRICE}
            files[f"payments-{direction}"].append({**party, **expiry, **payment})
            first = dice.randrange(1, quantity)
            for age, size in enumerate((first, quantity - first) if lots < 0 else ()):
                block = _block(symbol, month, age, size, next(serials))
                files[f"holdings-{registry}"].append({**account, **block})
                files["tenders"].append({**party, **expiry, **block})
    for name, rows in files.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)


def _block(symbol: str, month: Month, age: int, quantity: int, serial: int) -> dict[str, object]:
    serials = {"serial_start": serial, "serial_end": serial + quantity - 1}
    generated = Month(month.year - 1, 1 + age)
    kinds: dict[str, dict[str, object]] = {
        "RJ6": {"program": "RGGI", "vintage": 2016 - age, **serials},
        "NOU": {"program": "CSOSG2", "vintage": 2019, **serials},
        "CB6": {"program": "CCA", "vintage": 2016 - age},
        "MCR": {
            "program": "REC",
            "batch": serial // 20_000,
            "generated": generated,
            "eligibility": "MA-I",
            **serials,
        },
    }
    return {**kinds[symbol], "quantity": quantity}


def write_bulk_holdings(path: Path, blocks: int) -> None:
    """Shaped like EPA's bulk files: twelve columns, about 130 bytes a row, serials in no order."""
    dice = random.Random(blocks)
    programs = "ARP", "CSNOX", "CSNOXOS", "CSOSG1", "CSOSG2", "CSOSG2E", "CSOSG3", "CSSO2G1", "CSSO2G2"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(
            [
                "Account Number",
                "Account Name",
                "Facility ID",
                "Program Code",
                "Allowance Vintage Year",
                "Allowance Block Total",
                "Serial Number Start",
                "Serial Number End",
                "State",
                "EPA Region",
                "Owner/Operator",
                "Account Type",
            ]
        )
        for row in range(blocks):
            plant, size = row // 100, dice.randint(1, 900)
            first = row * 7_000_003 % blocks * 1000 + 1  # a prime step visits each slot once
            kind = dice.choice(programs), dice.randint(2015, 2030)
            place = "AL", 4, f"Power Company {plant} (Operator)", "Facility Account"
            writer.writerow(
                [f"{plant:06d}FACLTY", f"Plant {plant}", plant, *kind, size, first, first + size - 1, *place]
            )
