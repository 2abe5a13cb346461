"""The studies. Importing one registers it."""

from firmbid.studies import clearing, prices
from firmbid.studies.backtest import study as backtest
from firmbid.studies.base import STUDIES, Study
from firmbid.studies.comparison import study as comparison
from firmbid.studies.hydro import study as hydro
from firmbid.studies.market import study as market
from firmbid.studies.sizing import study as sizing
from firmbid.studies.subsidy import study as subsidy
from firmbid.studies.valuation import study as valuation

__all__ = [
    "STUDIES",
    "Study",
    "backtest",
    "clearing",
    "comparison",
    "hydro",
    "market",
    "prices",
    "sizing",
    "subsidy",
    "valuation",
]
