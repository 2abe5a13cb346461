"""From the outcomes of paths to the tables of a market study."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from auction.outcome import PathOutcome
from finance.numbers import Floats
from firmbid.casefile.variants import BASELINE, Variant
from firmbid.studies.base import stack
from firmbid.studies.statistics import mean_interval, quantiles

_RECORD_COLUMNS = {
    "auctions": ["year", "demand", "awarded", "price"],
    "bids": ["year", "bidder", "technology", "quantity", "price", "awarded", "price_paid", "reason"],
    "projects": [
        "project",
        "technology",
        "capacity_mw",
        "route",
        "decision_year",
        "first_year",
        "last_year",
        "awarded_level",
        "npv",
    ],
    "events": ["year", "subject", "event"],
}


class Collector:
    """The summaries of one variant's paths, in the order of the paths."""

    def __init__(self) -> None:
        self.metrics: list[dict[str, float]] = []
        self.yearly: dict[str, list[Floats]] = defaultdict(list)
        self.balances: dict[str, float] = defaultdict(float)
        self.payments: dict[tuple[str, str, str], float] = defaultdict(float)
        self.records: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def add(self, outcomes: Sequence[PathOutcome]) -> None:
        for outcome in outcomes:
            for name, rows in outcome.records.items():
                self.records[name] += [{"path": len(self.metrics), **row} for row in rows]
            self.metrics.append(outcome.metrics)
            for name, values in outcome.yearly.items():
                self.yearly[name].append(values)
            for party, amount in outcome.balances.items():
                self.balances[party] += amount
            for key, amount in outcome.payments.items():
                self.payments[key] += amount


def tabulate(variants: Sequence[Variant[Any]], collectors: Sequence[Collector]) -> dict[str, pd.DataFrame]:
    names = list(dict.fromkeys(name for each in collectors for name in each.metrics[0]))
    nothing_built = {name: 0.0 for name in names if name.endswith("_built_mw")}
    metrics = [pd.DataFrame(each.metrics, columns=names).fillna(nothing_built) for each in collectors]
    paired = []
    for variant, own in zip(variants, metrics, strict=True):
        if variant.scenario == BASELINE:  # each sweep point starts with its baseline
            baseline = own
        paired.append(_differences(own - baseline).head(0 if own is baseline else len(names)))
    parts = {
        "summary": [_summary(each) for each in metrics],
        "differences": paired,
        "ledger": [_mean_amounts(each.balances, ["party"], len(each.metrics)) for each in collectors],
        "payments": [
            _mean_amounts(each.payments, ["payer", "payee", "item"], len(each.metrics)) for each in collectors
        ],
        "yearly": [_yearly(each) for each in collectors],
        "paths": [each.rename_axis("path").reset_index() for each in metrics],
    }
    for name, columns in _RECORD_COLUMNS.items():
        parts[name] = [pd.DataFrame(each.records[name], columns=["path", *columns]) for each in collectors]
    if any(each.records["entry"] for each in collectors):
        parts["entry"] = [_entry(each.records["entry"]) for each in collectors]
        parts["entry_curve"] = [_entry_curve(each.records["entry"]) for each in collectors]
    return {name: stack(variants, frames) for name, frames in parts.items()}


def _summary(metrics: pd.DataFrame) -> pd.DataFrame:
    """A metric that a path leaves undefined, such as the price of no auction, is left out; `paths` counts the rest."""
    rows = []
    for name in metrics.columns:
        values = metrics[name].dropna().to_numpy()
        p05, p50, p95 = quantiles(values, (0.05, 0.5, 0.95))
        rows.append(
            {"metric": name, "mean": mean_interval(values)[0], "p05": p05, "p50": p50, "p95": p95, "paths": len(values)}
        )
    return pd.DataFrame(rows)


def _differences(paired: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name in paired.columns:
        mean, low, high = mean_interval(values := paired[name].dropna().to_numpy())
        rows.append(
            {
                "metric": name,
                "mean": mean,
                "low": low,
                "high": high,
                "detectable": bool(low > 0 or high < 0),
                "paths": len(values),
            }
        )
    return pd.DataFrame(rows)


def _mean_amounts(totals: dict[Any, float], columns: list[str], paths: int) -> pd.DataFrame:
    keys = sorted(totals)
    return pd.DataFrame(keys, columns=columns).assign(amount=[totals[key] / paths for key in keys])


def _yearly(collector: Collector) -> pd.DataFrame:
    frames = []
    for name, paths in collector.yearly.items():
        values = np.array(paths)
        spread = dict(
            zip(("p05", "p25", "p50", "p75", "p95"), np.percentile(values, [5, 25, 50, 75, 95], axis=0), strict=True)
        )
        frames.append(
            pd.DataFrame(
                {"metric": name, "year": np.arange(1, values.shape[1] + 1), "mean": values.mean(axis=0), **spread}
            )
        )
    return pd.concat(frames, ignore_index=True)


def _entry(records: list[dict[str, Any]]) -> pd.DataFrame:
    """Levels are medians over the paths' pipelines, and capacities are means."""
    if not records:
        return pd.DataFrame()
    how = {
        "first_project_level": "median",
        "next_project_level": "median",
        "mw_without_payment": "mean",
        "mw_at_level": "mean",
    }
    return pd.DataFrame(records).groupby(["policy", "spot_price"]).agg(how).replace(np.inf, np.nan).reset_index()


def _entry_curve(records: list[dict[str, Any]]) -> pd.DataFrame:
    frames = []
    for spot_price in sorted({row["spot_price"] for row in records}):
        curves = np.array([row["curve"] for row in records if row["spot_price"] == spot_price])
        frames.append(
            pd.DataFrame({"spot_price": spot_price, "level": curves[0, 0], "viable_mw": curves[:, 1].mean(axis=0)})
        )
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()
