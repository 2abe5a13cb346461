"""The answer of a market study in sentences."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from firmbid.casefile.variants import BASELINE, Variant
from firmbid.output import words
from firmbid.studies.base import rows_of
from firmbid.studies.market.metrics import shown

if TYPE_CHECKING:
    from firmbid.studies.market.study import MarketStudy

Variants = Sequence[Variant["MarketStudy"]]
Tables = dict[str, pd.DataFrame]

_MOST_SENTENCES = 16


def _by_metric(table: pd.DataFrame, keys: dict[str, Any]) -> dict[str, dict[Any, Any]]:
    return {row["metric"]: row for row in rows_of(table, keys).to_dict("records")}


def built_metrics(tables: Tables) -> list[str]:
    """Capacity metrics of the technologies that any scenario builds, wind first."""
    summary = tables["summary"]
    built = summary[summary["metric"].str.endswith("_built_mw") & (summary["mean"] > 0)]
    return sorted(set(built["metric"]), key=lambda name: (name != "wind_built_mw", name))


def headline(variants: Variants, tables: Tables) -> pd.DataFrame:
    """Each proposal against its baseline."""
    names = [*built_metrics(tables), "consumer_cost_per_mwh", "auction_price", "co2_t"]
    if tables["paths"]["government_cost_per_mwh"].any():
        names.append("government_cost_per_mwh")
    rows = []
    for variant in variants:
        summary, paired = (_by_metric(tables[name], variant.keys) for name in ("summary", "differences"))
        if variant.scenario == BASELINE:
            baseline = summary
            if len({each.scenario for each in variants}) > 1:
                continue
        for position, name in enumerate(name for name in names if summary[name]["paths"]):
            how = shown(name, variant.case.currency)
            row = {
                "Scenario": "" if position else variant.label,
                "Result": f"{how.name}, {how.unit}",
                "Baseline": how.number(baseline[name]["mean"]),
            }
            if change := paired.get(name):
                same = change["low"] == change["high"] == 0
                row["Difference"] = how.number(change["mean"], signed=True)
                row["95% interval"] = how.interval(change["low"], change["high"])
                row[""] = "" if change["detectable"] else "no change" if same else "not detectable"
            else:
                row["90% of paths"] = f"{how.number(summary[name]['p05'])} to {how.number(summary[name]['p95'])}"
            rows.append(row)
    return pd.DataFrame(rows)


def findings(variants: Variants, tables: Tables) -> list[str]:
    sentences = [
        (_baseline if each.scenario == BASELINE else _proposal)(each, tables) for each in variants[:_MOST_SENTENCES]
    ]
    if len(variants) > _MOST_SENTENCES:
        sentences.append(f"The tables have the other {len(variants) - _MOST_SENTENCES:,} variants.")
    return [*sentences, *_entry(variants, tables), *_observed(variants[0], tables), *_shortfalls(variants, tables)]


def _baseline(variant: Variant["MarketStudy"], tables: Tables) -> str:
    case, summary = variant.case, _by_metric(tables["summary"], variant.keys)
    built = [f"{summary[name]['mean']:,.0f} MW of {name.removesuffix('_built_mw')}" for name in built_metrics(tables)]
    cost = summary["consumer_cost_per_mwh"]
    return (
        f"{variant.label}: in {case.years} years the market builds {words.listing(built or ['nothing'])}, and "
        "consumers pay "
        f"{words.number(cost['mean'])} {case.currency}/MWh ({words.number(cost['p05'], 0)} to "
        f"{words.number(cost['p95'], 0)} "
        f"on nine paths in ten). These are means over {case.paths:,} simulated futures."
    )


def _proposal(variant: Variant["MarketStudy"], tables: Tables) -> str:
    paired = _by_metric(tables["differences"], variant.keys)
    if all(row["low"] == row["high"] == 0 for row in paired.values() if row["paths"]):
        return f"{variant.label}: nothing differs from the baseline."
    clauses, unclear = [], []
    government = ["government_cost_per_mwh"] if paired["government_cost_per_mwh"]["detectable"] else []
    for name in [*built_metrics(tables), "consumer_cost_per_mwh", *government, "co2_t"]:
        how, row = shown(name, variant.case.currency), paired[name]
        interval = f" ({how.interval(row['low'], row['high'])})" if row["paths"] > 1 else ""
        if row["detectable"]:
            size = f"{how.number(abs(row['mean']))} {how.unit}"
            clauses.append(f"{how.name} {'rises' if row['mean'] > 0 else 'falls'} by {size}{interval}")
        else:
            unclear.append(f"{how.name}{interval if name == 'consumer_cost_per_mwh' else ''}")
    parts = [
        f"{words.listing(clauses)}." if clauses else "",
        f"The change in {words.listing(unclear)} is not detectable." if unclear else "",
    ]
    return f"{variant.label}: {' '.join(filter(None, parts))}"


def _entry(variants: Variants, tables: Tables) -> list[str]:
    """The first scenario that pays the technology speaks for all; the table has the others."""
    variant = next((each for each in variants if "entry" in tables and len(rows_of(tables["entry"], each.keys))), None)
    if variant is None or variant.case.entry is None:
        return []
    technology, sentences = variant.case.entry.technology, []
    for row in rows_of(tables["entry"], variant.keys).to_dict("records"):
        unit = f"{variant.case.currency} {variant.case.policies[row['policy']].unit}"
        if row["first_project_level"] == 0:
            start = (
                f"{row['mw_without_payment']:,.0f} MW of the {technology} pipeline pays with no payment at all, "
                "and the "
                f"next project enters at {words.number(row['next_project_level'], 1)} {unit}"
            )
        else:
            start = f"{technology} starts to enter at {words.number(row['first_project_level'], 1)} {unit}"
        sentences.append(
            f"At a spot price of {row['spot_price']:g}, under the rule of '{variant.scenario}', {start}. "
            f"The case's reference project needs {words.number(row['typical_project_level'], 1)}."
        )
    return sentences


def _observed(variant: Variant["MarketStudy"], tables: Tables) -> list[str]:
    summary, sentences = _by_metric(tables["summary"], variant.keys), []
    for name, real in variant.case.observed.items():
        if name in summary and summary[name]["paths"]:
            how, row = shown(name, variant.case.currency), summary[name]
            place = "below" if row["mean"] < real.low else "above" if row["mean"] > real.high else "within"
            sentences.append(
                f"The baseline's {how.name} is {how.number(row['mean'])} {how.unit} ({how.number(row['p05'])} to "
                f"{how.number(row['p95'])} on nine paths in ten), {place} the {real.low:g} to {real.high:g} of "
                f"{real.label}."
            )
    return sentences


def _shortfalls(variants: Variants, tables: Tables) -> list[str]:
    short = []
    for variant in variants:
        yearly = rows_of(tables["yearly"], variant.keys).groupby("metric")["mean"].mean()
        buys_firm_energy = any(policy.credits_firm_energy for policy in variant.case.policies.values())
        if buys_firm_energy and (share := yearly["firm_shortfall_mwh"] / yearly["demand_mwh"]) > 0.01:
            short.append(f"{variant.label} ({words.percent(share)} of demand)")
    if not short:
        return []
    return [
        (
            f"Firm energy falls short in {words.listing(short[:5])}. What is not bought is not paid for, so a lower "
            "cost there is no saving."
        )
    ]


def caveats(variants: Variants, tables: Tables) -> list[str]:
    notes = [
        (
            "Intervals cover the luck of the simulated futures and pipelines. They do not cover errors in the "
            "assumptions below."
        ),
        "Spot prices come from a model of past prices and move only with the levy. New plants do not lower "
        "them, a carbon "
        "price does not raise them, and no plant spares consumers a drought.",
        "Hydro meets whatever demand the other plants leave. New wind displaces thermal output MWh for MWh.",
    ]
    use = rows_of(tables["yearly"], {"metric": "hydro_use"})["mean"]
    if use.max() > 1.25:
        notes.append(
            f"In some years that asks {use.max():.0%} of hydro's mean energy, so thermal output and CO2 are "
            "understated."
        )
    return notes
