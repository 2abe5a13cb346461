"""The studies. Importing one registers it."""

from firmbid.studies import prices
from firmbid.studies.base import STUDIES, Study
from firmbid.studies.market import study as market
from firmbid.studies.valuation import study as valuation

__all__ = ["STUDIES", "Study", "market", "prices", "valuation"]
