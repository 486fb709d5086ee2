"""The registries by the names that people call them."""

from delivery.rulebook import Rulebook
from workflows.intake.table.columns import squeezed

_EVERYDAY = {
    "coats": "RGGI COATS|RGGI|CO2 Allowance Tracking System|RGGI CO2 Allowance Tracking System",
    "camd": "EPA|EPA CAMD|CAMD Business System|EPA CAMD Business System|CBS|EPA CBS",
    "mts": "CITSS|WCI CITSS|CARB CITSS|CARB MTS|Market Tracking System",
    "mts-wa": "Washington CITSS|CITSS Washington|WA CITSS|CITSS WA|Washington MTS",
    "ercot": "ERCOT REC|Texas REC",
    "eutl": "Union Registry|EU Union Registry",
    "gis": "NEPOOL GIS|NEPOOL",
    "gats": "PJM GATS|PJM-EIS GATS|PJM-EIS|PJM",
    "car": "Climate Action Reserve|The Climate Action Reserve|The Reserve",
}


def registry_names(rulebook: Rulebook) -> dict[str, str]:
    """The rulebook's registries by each squeezed name. Its own names outrank the everyday ones."""
    own = {
        *rulebook.programs.values(),
        *(name for listing in rulebook.listings() for name in listing.registries),
    }
    everyday = {
        squeezed(other): name for name in own & _EVERYDAY.keys() for other in _EVERYDAY[name].split("|")
    }
    return everyday | {squeezed(name): name for name in own}
