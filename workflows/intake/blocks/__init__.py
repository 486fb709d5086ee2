"""The columns that describe a block of units, which holdings, tenders and transactions share."""
