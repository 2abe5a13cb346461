"""The keys of the `history` price model, and a series that was read as the price models take it."""

from typing import Literal

import numpy as np
import pandas as pd

from auction.spot.history import PricePeriods, whole_months
from auction.spot.model import PRICE_MODELS, PriceModel
from finance.numbers import Floats, Positive
from firmbid.reading.prices import PriceSource
from firmbid.reading.series import Series, SeriesSource
from regulation.policy import Technology


def periods_of(series: Series) -> PricePeriods:
    """Years and months are those of the series' own time zone."""
    year, month = (np.asarray(each, dtype=np.int64) for each in (series.start.year, series.start.month))
    return PricePeriods(year, month, series.hours, series.values)


def monthly_curves(series: Series, block_shares: Floats) -> dict[pd.Period, Floats]:
    """The duration curve of each month that the series covers."""
    curves = whole_months(periods_of(series.by_day()), block_shares)
    return {pd.Period(year=year, month=month, freq="M"): curve for (year, month), curve in curves.items()}


@PRICE_MODELS.register
class History(PriceModel):
    """Each simulated year is one whole calendar year of a series, drawn with replacement.

    A month keeps its mean and its duration curve, in blocks; a leap year is scaled to 8,760 hours.
    """

    model: Literal["history"] = "history"
    series: PriceSource
    """The prices."""
    weather: dict[Technology, SeriesSource] = {}  # noqa: RUF012
    """By technology, its output in the same periods, in any unit. It replaces a plant's seasons and yearly spread."""
    mean_price: Positive | None = None
    """Scale all prices to this mean. By default, the history's own."""
