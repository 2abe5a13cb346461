"""From a gauge's records, or a duration curve, to the flows that a plant may use."""

from typing import Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from finance.errors import InputError, within
from finance.numbers import OneAmount, OnePositive, OneShare
from finance.spec import Spec
from firmbid.reading.series import SeriesSource, read_series
from firmbid.reading.source import Inputs
from plants.river import CurvePoints, DurationCurve, Flows, fill_by_regression, q7_10, yearly_low_flows

_LEAST_YEARS = 10


class River(Spec):
    """Flows in m³/s at a gauge."""

    flows: SeriesSource | None = None
    """Daily flows. Give this or `duration_curve`."""
    neighbours: tuple[SeriesSource, ...] = ()
    """Gauges whose daily flows fill the gaps by regression, the first one first."""
    duration_curve: CurvePoints | None = None
    """Pairs of a share of time and the flow that is exceeded for it."""
    gauge_area_km2: OnePositive | None = None
    """The gauge's catchment. With the site's, it scales the flows."""
    site_area_km2: OnePositive | None = None
    """The site's catchment."""
    q7_10_m3s: OneAmount | None = None
    """The site's seven-day low flow of one year in ten. By default, from the daily flows."""
    ecological_share: OneShare = 0.5
    """The share of Q7,10 that stays in the river."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.flows is None) == (self.duration_curve is None):
            raise InputError("Give exactly one of flows and duration_curve.")
        if (self.gauge_area_km2 is None) != (self.site_area_km2 is None):
            raise InputError("Give both areas, or neither if the gauge is at the site.")
        if self.flows is None and self.neighbours:
            raise InputError("Neighbours fill the gaps of daily flows. Remove them.", "neighbours")
        if self.flows is None and self.q7_10_m3s is None and self.ecological_share:
            raise InputError("A duration curve has no Q7,10. Give q7_10_m3s, or set ecological_share to 0%.")
        return self


def _daily(source: SeriesSource, inputs: Inputs, *, may_have_gaps: bool) -> "pd.Series[float]":
    series = read_series(source.replace(gaps="skip") if may_have_gaps and source.gaps == "refuse" else source, inputs)
    if series.hours.max() > 25:
        raise InputError("The periods are longer than a day. Give daily flows, or a duration_curve.")
    if (series.values < 0).any():
        raise InputError(
            f"The flow of {series.start[series.values < 0][0]:%Y-%m-%d} is negative. Empty the cell if it is missing."
        )
    return pd.Series(series.values, series.start.tz_localize(None)).resample("D").mean()


def load_flows(river: River, inputs: Inputs) -> Flows:
    scale, low = (river.site_area_km2 or 1.0) / (river.gauge_area_km2 or 1.0), river.q7_10_m3s
    if river.flows is None:
        exceedance, flow = np.array(river.duration_curve).T
        return Flows(DurationCurve(exceedance, scale * flow), low or 0.0, river.ecological_share * (low or 0.0))
    with within("flows"):
        days = _daily(river.flows, inputs, may_have_gaps=bool(river.neighbours))
    flow = np.asarray(days, dtype=np.float64)
    for position, source in enumerate(river.neighbours):
        with within(f"neighbours.{position}"):
            filled, fit = fill_by_regression(
                flow, np.asarray(_daily(source, inputs, may_have_gaps=True).reindex(days.index), dtype=np.float64)
            )
        count, left = np.isnan(flow).sum() - np.isnan(filled).sum(), np.isnan(filled).sum()
        inputs.warn(
            f"Neighbour {position + 1} filled {count:,} missing day(s), with an R² of {fit:.2f}; {left:,} are left."
        )
        flow = filled
    if low is None and river.ecological_share:
        lows = yearly_low_flows(scale * flow, pd.DatetimeIndex(days.index).year.to_numpy())
        if len(lows) < _LEAST_YEARS:
            raise InputError(
                f"Q7,10 needs {_LEAST_YEARS} nearly whole years, and there are {len(lows)}. Give it.", "q7_10_m3s"
            )
        low = q7_10(lows)
    return Flows(
        DurationCurve.of_days(scale * flow[~np.isnan(flow)]), low or 0.0, river.ecological_share * (low or 0.0)
    )
