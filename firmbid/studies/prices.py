"""The `prices` study: describe a price series, and fit the seasonal model to it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import PrivateAttr

from auction.spot.seasonal import MONTH_BLOCKS, Seasonal, fit_seasonal, monthly_statistics
from auction.streams import Streams
from finance.errors import InputError, within
from finance.numbers import Bools, Floats, OneSigned
from finance.spec import Spec
from firmbid.casefile.variants import Variant
from firmbid.output import charts, words
from firmbid.parallel import Runner
from firmbid.reading.prices import PriceSource, read_prices
from firmbid.reading.series import Series, SeriesSource, read_series
from firmbid.reading.source import Inputs
from firmbid.studies.base import STUDIES, Answer, Section, Study, for_each, rows_of, stack_all
from firmbid.studies.history import monthly_curves

_SIMULATED_YEARS, _SIMULATED_PATHS = 25, 2000
_STATISTICS = {
    "mean": "Mean",
    "p10": "10th percentile",
    "p50": "Median",
    "p90": "90th percentile",
    "el_nino_ratio": "El Niño months over the others",
    "log_autocorrelation": "Lag-one autocorrelation of logs",
}


class Fit(Spec):
    """Fit the `seasonal` price model."""

    el_nino: SeriesSource | None = None
    """A monthly index such as NOAA's ONI. Without one the model has no spells."""
    threshold: OneSigned = 0.5
    """The index from which a month counts as El Niño."""


@dataclass(frozen=True)
class Fitted:
    model: Seasonal
    real: Floats
    dry: Bools


@STUDIES.register
class PricesStudy(Study):
    """Yearly and monthly figures of a price series."""

    study: Literal["prices"] = "prices"
    series: PriceSource
    """The prices."""
    fit: Fit | None = None
    """If present, also fit the seasonal model and write it to fitted-market.yaml."""

    _prices: Series = PrivateAttr()
    _fitted: Fitted | None = PrivateAttr(None)

    def load(self, inputs: Inputs) -> Self:
        loaded = self.model_copy()
        with within("series"):
            loaded._prices = read_prices(self.series, self.currency, self.price_year, inputs)
        if self.fit is not None:
            with within("fit"):
                loaded._fitted = _fit(loaded._prices, self.fit, inputs)
            if self.series.deflator is None:
                inputs.warn("The series has no deflator, so the fit takes inflation for a change in price.")
        return loaded

    def _summarise(self) -> dict[str, pd.DataFrame]:
        return _tables(self._prices, self._fitted, self.seed)

    @classmethod
    def answer(cls, variants: Sequence[Variant[Self]], runner: Runner) -> Answer:
        parts = for_each(variants, cls._summarise, runner, "Summarising")
        tables = stack_all(variants, parts)
        case, first = variants[0].case, parts[0]
        unit = f"{case.currency}/MWh" + (f" of {case.price_year}" if case.series.deflator else "")
        fitted = case._fitted
        return Answer(
            tables,
            _findings(first, unit),
            _headline(first["yearly"]),
            lambda: _sections(variants, tables, first, unit),
            files={"fitted-market.yaml": lambda path: _write_model(fitted.model, unit, path)} if fitted else {},
        )


def _fit(prices: Series, fit: Fit, inputs: Inputs) -> Fitted:
    curves = monthly_curves(prices, MONTH_BLOCKS)
    months = pd.PeriodIndex(list(curves), freq="M")
    if (jumps := np.flatnonzero(np.diff([month.ordinal for month in curves]) > 1)).size:
        raise InputError(
            f"A fit needs consecutive months, and {months[jumps[0]] + 1} is missing. Add it, or narrow the years."
        )
    dry = np.zeros(len(months), dtype=bool)
    if fit.el_nino is not None and len(months):
        with within("el_nino"):
            index = read_series(fit.el_nino, inputs).at(months.to_timestamp().tz_localize("UTC"))
            if np.isnan(index).any():
                raise InputError(
                    f"The index has no value for {months[np.isnan(index)][0]}. Extend it, or narrow the years."
                )
        dry = index >= fit.threshold
    blocks = np.array(list(curves.values()))
    model = fit_seasonal(blocks, months.month.to_numpy() - 1, dry, float(prices.values.min()))
    return Fitted(model, blocks @ MONTH_BLOCKS, dry)


def _volatility(daily: "pd.Series[float]") -> "pd.Series[float]":
    """Each year's mean of each month's standard deviation of daily log returns."""
    days = pd.DatetimeIndex(daily.index)
    logs = pd.Series(np.log(daily.where(daily > 0)), index=days)
    follows = days.to_series().diff() == pd.Timedelta(days=1)
    monthly = logs.diff().where(follows).groupby([days.year, days.month]).std()
    return monthly.groupby(level=0).mean().where((daily > 0).groupby(days.year).all())


def _tables(prices: Series, fitted: Fitted | None, seed: int) -> dict[str, pd.DataFrame]:
    series = prices.by_day()
    days = series.start.tz_localize(None).normalize()
    frame = pd.DataFrame(
        {"year": days.year, "month": days.month, "day": days, "hours": series.hours, "price": series.values}
    )
    frame = frame.assign(paid=frame["price"] * frame["hours"], negative=frame["hours"] * (frame["price"] < 0))

    def by(*keys: str) -> pd.DataFrame:
        groups = frame.groupby(list(keys))
        hours, price = groups["hours"].sum(), groups["price"]
        columns = {"hours": hours, "mean": groups["paid"].sum() / hours, "min": price.min(), "max": price.max()}
        return pd.DataFrame({**columns, "negative_hours": groups["negative"].sum()})

    yearly = by("year")
    yearly["volatility"] = _volatility(by("day")["mean"]) if series is prices else np.nan
    tables = {"yearly": yearly.reset_index(), "monthly": by("year", "month").reset_index()}
    if fitted is not None:
        real = monthly_statistics(fitted.real, fitted.dry)
        simulated, dry = fitted.model.months(Streams(seed), _SIMULATED_YEARS, _SIMULATED_PATHS)
        fit = (
            pd.DataFrame({"real": real, "simulated": monthly_statistics(simulated, dry)})
            .rename_axis("statistic")
            .dropna()
        )
        tables["fit"] = fit.assign(error=fit["simulated"] / fit["real"] - 1).reset_index()
        shares = np.arange(1, 100)
        quantiles = {
            "percentile": shares,
            "real": np.percentile(fitted.real, shares),
            "simulated": np.percentile(simulated, shares),
        }
        tables["distribution"] = pd.DataFrame(quantiles)
    return tables


def _findings(tables: dict[str, pd.DataFrame], unit: str) -> list[str]:
    yearly = tables["yearly"].set_index("year")
    mean = np.average(yearly["mean"], weights=yearly["hours"])
    findings = [
        f"From {yearly.index[0]} to {yearly.index[-1]} the price averaged {words.number(mean)} {unit} over "
        f"{yearly['hours'].sum():,.0f} hours, of which {yearly['negative_hours'].sum():,.0f} were negative."
    ]
    if len(yearly) > 1:
        low, high = yearly["mean"].idxmin(), yearly["mean"].idxmax()
        findings.append(
            f"Yearly means run from {words.number(yearly['mean'].min())} ({low}) to "
            f"{words.number(yearly['mean'].max())} ({high})."
        )
    if yearly["volatility"].notna().all():
        price = (yearly["mean"] * yearly["volatility"]).mean()
        findings.append(
            f"The mean of price × volatility, one proposed price for firm energy, is {words.number(price)} {unit}."
        )
    if "fit" in tables:
        worst = tables["fit"].iloc[int(tables["fit"]["error"].abs().argmax())]
        findings.append(
            f"The fitted model's monthly prices are within {words.percent(abs(worst['error']))} of the real ones on "
            f"{len(tables['fit'])} statistics. Its parameters are in fitted-market.yaml."
        )
    return findings


def _headline(yearly: pd.DataFrame) -> pd.DataFrame:
    prices = {name.capitalize(): yearly[name].map(words.number) for name in ("mean", "min", "max")}
    hours = {"Hours": yearly["hours"], "Negative hours": yearly["negative_hours"]}
    counts = {name: column.map(lambda value: words.number(value, 0)) for name, column in hours.items()}
    return pd.DataFrame(
        {"Year": yearly["year"].astype(str), **prices, **counts, "Volatility": yearly["volatility"].map(words.percent)}
    )


def _sections(
    variants: Sequence[Variant[Any]], tables: dict[str, pd.DataFrame], first: dict[str, pd.DataFrame], unit: str
) -> list[Section]:
    lines = []
    for position, variant in enumerate(variants[:8]):
        monthly = rows_of(tables["monthly"], variant.keys)
        lines.append(
            charts.line(monthly["year"] + (monthly["month"] - 0.5) / 12, monthly["mean"], variant.label, position + 1)
        )
    sections = [Section("Prices", figures=[charts.figure("Monthly mean price", lines, "Year", unit)])]
    if "fit" in first:
        fit, spread = first["fit"], first["distribution"]
        curves = [
            charts.line(spread["percentile"], spread[name], name, position)
            for position, name in enumerate(("real", "simulated"))
        ]
        table = {
            "Monthly prices": fit["statistic"].map(_STATISTICS),
            "Real": fit["real"].map(words.number),
            "Simulated": fit["simulated"].map(words.number),
            "Error": fit["error"].map(words.percent),
        }
        text = (
            "The model is compared with the months that it was fitted to. The mean and the El Niño ratio are "
            "fitted directly."
        )
        sections.append(
            Section(
                "The fitted model",
                text,
                [charts.figure("Distribution of monthly prices", curves, "Percentile", unit)],
                pd.DataFrame(table),
            )
        )
    return sections


def _write_model(model: Seasonal, unit: str, path: Path) -> None:
    def rounded(value: Any) -> str:
        return json.dumps(json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.4g}"))).replace(
            '"', ""
        )

    values = model.model_dump(exclude={"escalation", "includes_levy", "mean_price", "output_within_month"})
    lines = [f"  {name}: {rounded(value)}" for name, value in {**values, "mean_price": model.natural_mean}.items()]
    head = [f"# Fitted prices, in {unit}. Use them with: extends: [CASE, fitted-market.yaml]", "market:"]
    path.write_text("\n".join([*head, *lines, ""]), encoding="utf-8")
