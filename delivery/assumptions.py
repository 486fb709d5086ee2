"""What the rules take for granted where the filings are silent, whatever the contract.

An answer that rests on one of these sentences carries it. Those about one contract are in the rulebook.
"""

from enum import StrEnum


class Assumption(StrEnum):
    HOLIDAYS = "Memorial Day and Thanksgiving are assumed not to be business days."
    YEAR_END = (
        "December's last weekday is assumed to have been a business day up to 2021 and not in 2022, "
        "so those Decembers' dates are uncertain by a day."
    )
    TIMETABLE = "The delivery timetable's clock times and its cut-off are assumed."
    EARLY_MONTH = "A month before a contract's first filing is assumed to have had that filing's terms."
    NO_VINTAGE = "A unit with no vintage, such as a reserve allowance, is assumed to meet no vintage rule."
    RGGI_OFFSET = "A RGGI offset is assumed not to count as a RGGI allowance."
    LEAP_DAY = "An invalidation timeframe from 29 February is assumed to end on 1 March in a common year."
    NO_TIMEFRAME = "An issuance with no stated invalidation timeframe is assumed to be still at risk."
    ROUNDING = "A fallback price is assumed to round half up to the cent."
    YEARLY_ROUNDING = "The reserve price formula is assumed to round half up to the cent each year."
    ASSIGNMENT = "Exercised options are assumed to be assigned to writers pro rata, in whole lots."
