"""Contract terms as data: the standard rulebook, a desk's amendments, and one month's `Contract`."""

from delivery.rulebook.book import Rulebook
from delivery.rulebook.contract import Contract, Fallback, Listing

__all__ = ["Contract", "Fallback", "Listing", "Rulebook"]
