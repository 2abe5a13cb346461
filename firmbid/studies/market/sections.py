"""The charts of a market study. With a sweep they show one point of it."""

import pandas as pd

from auction.inputs.dispatch import Dispatch
from firmbid.casefile.variants import BASELINE
from firmbid.output import charts, words
from firmbid.output.supply import supply_curve
from firmbid.studies.base import Figure, Section, Tables, rows_of
from firmbid.studies.market import self_check
from firmbid.studies.market.details import firm_energy, own_bids, real_prices, the_system
from firmbid.studies.market.metrics import Variants, built_metrics, in_focus, key_metrics, price_unit, shown
from firmbid.studies.statistics import mean_interval
from plants.plant import TECHNOLOGIES


def sections(variants: Variants, tables: Tables) -> list[Section]:
    shown_variants = in_focus(variants)[:8]
    point = shown_variants[0].point
    at_point = {name: rows_of(table, point) if len(table) else table for name, table in tables.items()}
    parts = (
        _build_out,
        _prices,
        real_prices,
        _entry,
        _bids,
        own_bids,
        firm_energy,
        the_system,
        _who_pays,
        _bidders,
        self_check.section,
    )
    found = [section for part in parts if (section := part(shown_variants, at_point))]
    return [*_sweep(variants, tables), *found]


def _sweep(variants: Variants, tables: Tables) -> list[Section]:
    if not variants[0].point:
        return []
    figures = []
    names = key_metrics(variants, tables)
    leading = [name for name in ("auction_price", "realisation") if name in names and "realisation" in names]
    keys = list(variants[0].point)
    is_numeric = len(keys) == 1 and pd.api.types.is_numeric_dtype(tables["summary"][keys[0]])
    for metric in (*(leading or built_metrics(tables)[:1]), "consumer_cost_per_mwh"):
        how, traces = shown(metric, variants[0].case), []
        for position, scenario in enumerate(dict.fromkeys(each.scenario for each in variants)):
            own = [each for each in variants if each.scenario == scenario]
            labels = [", ".join(each.short_point.values()) for each in own]
            points = [each.point[keys[0]] for each in own] if is_numeric else labels
            samples = (rows_of(tables["paths"], each.keys)[metric].dropna().to_numpy() / how.scale for each in own)
            mean, low, high = zip(*map(mean_interval, samples), strict=True)
            traces.append(
                {**charts.marked_line(points, mean, scenario, position), "error_y": charts.whiskers(mean, low, high)}
            )
        axis = (
            {"tickvals": charts.values(points), "ticktext": charts.values(labels)}
            if is_numeric
            else {"type": "category"}
        )
        title, x_title = how.name.capitalize(), ", ".join(variants[0].short_point)
        figures.append(charts.figure(title, traces, x_title, how.unit, x=axis, y={"rangemode": "normal"}))
    text = (
        "Whiskers are 95% intervals of each mean; all points share their luck, so differences are surer than they "
        f"look. The sections after this one show only {in_focus(variants)[0].point_label}."
    )
    return [Section("The sweep", text, figures)]


def _yearly(tables: Tables, scenario: str, metric: str) -> pd.DataFrame:
    return rows_of(tables["yearly"], {"scenario": scenario, "metric": metric})


def _means_by_year(variants: Variants, tables: Tables, metric: str) -> list[charts.Trace]:
    series = [_yearly(tables, each.scenario, metric) for each in variants]
    return [
        charts.line(rows["year"], rows["mean"], variants[position].scenario, position)
        for position, rows in enumerate(series)
    ]


def _prices(variants: Variants, tables: Tables) -> Section | None:
    unit, spot = f"{variants[0].case.currency}/MWh", _yearly(tables, BASELINE, "spot_price")
    if spot["p95"].max() - spot["p05"].min() < 1e-9:
        return None
    fan = [
        charts.band(spot["year"], spot["p05"], spot["p95"], "90% of paths", 1),
        charts.band(spot["year"], spot["p25"], spot["p75"], "50% of paths", 1, 0.35),
        charts.line(spot["year"], spot["p50"], "median", 1),
        charts.line(spot["year"], spot["mean"], "mean", 0, dash="dot"),
    ]
    text = "The yearly mean spot price" + ", levy included" * bool(variants[0].case.expected_levy) + "."
    return Section("Spot prices", text, [charts.figure("Spot price in the baseline", fan, "Year", unit)])


def _scenario_bars(
    variants: Variants, summary: pd.DataFrame, metrics: dict[str, str], scale: float = 1.0
) -> list[charts.Trace]:
    traces = []
    for position, variant in enumerate(variants):
        rows = (
            rows_of(summary, {"scenario": variant.scenario})
            .set_index("metric")
            .loc[list(metrics), ["mean", "p05", "p95"]]
            / scale
        )
        spread = charts.whiskers(rows["mean"], rows["p05"], rows["p95"])
        traces.append(charts.bars(metrics.values(), rows["mean"], variant.scenario, position, error_y=spread))
    return traces


def _technologies(tables: Tables) -> list[str]:
    return [name.removesuffix("_built_mw") for name in built_metrics(tables)]


def _build_out(variants: Variants, tables: Tables) -> Section | None:
    if not (technologies := _technologies(tables)):
        return None
    totals = _scenario_bars(variants, tables["summary"], {f"{name}_built_mw": name for name in technologies})
    over_time = _means_by_year(variants, tables, f"{technologies[0]}_new_mw")
    text = (
        "Bars are means. Whiskers span nine paths in ten, and mostly reflect how little is known of the pipeline. "
        "Less is in operation than was built, because plants retire."
    )
    figures = [
        charts.figure(f"Capacity built in {variants[0].case.years} years", totals, "", "MW"),
        charts.figure(f"New {technologies[0]} in operation, mean over paths", over_time, "Year", "MW"),
    ]
    return Section("Build-out", text, figures)


def _entry(variants: Variants, tables: Tables) -> Section | None:
    entry = variants[0].case.entry
    if "entry" not in tables or entry is None or tables["entry"].empty:
        return None
    traces, drawn = [], []
    for position, variant in enumerate(variants):
        curves = rows_of(tables["entry_curve"], {"scenario": variant.scenario})
        for order, (price, curve) in enumerate(
            sorted(curves.groupby("spot_price"), key=lambda pair: -float(str(pair[0])))
        ):
            if (points := list(curve["viable_mw"])) not in drawn:  # scenarios that differ only in level share a curve
                drawn.append(points)
                dash = ("solid", "dash", "dot")[order % 3]
                traces.append(
                    charts.line(curve["level"], points, f"{variant.scenario}, spot {price:g}", position, dash=dash)
                )
    rows = tables["entry"]
    levels = {
        "First project": "first_project_level",
        "First that needs a payment": "next_project_level",
        "Reference project": "typical_project_level",
    }
    capacities = {"MW viable unpaid": "mw_without_payment", "MW viable at the scenario's level": "mw_at_level"}
    table = {
        "Scenario": rows["scenario"],
        "Spot price": rows["spot_price"].map("{:g}".format),
        **{title: rows[column].map(lambda value: words.number(value, 1)) for title, column in levels.items()},
        **{title: rows[column].map(lambda value: words.number(value, 0)) for title, column in capacities.items()},
    }
    text = (
        f"How much of the {entry.technology} pipeline pays at each level of payment, under each scenario's rule. "
        "In the table, a project's figure is its break-even level, as the median over the simulated pipelines. "
        "Capacities are means, so a few pipelines can give MW at a lower level."
    )
    x_title = f"Payment, {variants[0].case.currency}/MWh"
    chart = charts.figure(f"Viable {entry.technology} capacity", traces, x_title, "MW")
    return Section(f"The payment at which {entry.technology} enters", text, [chart], pd.DataFrame(table))


def _bid_curve(scenario: str, tables: Tables, unit: str, technologies: list[str]) -> Figure | None:
    auctions = rows_of(tables["auctions"], {"scenario": scenario, "path": 0})
    if auctions.empty:
        return None
    auction = auctions.iloc[len(auctions) // 2]
    bids = rows_of(tables["bids"], {"scenario": scenario, "path": 0, "year": auction["year"]})
    offers = pd.DataFrame(
        {"name": bids["bidder"], "quantity": bids["quantity"] / 1e6, "price": bids["rank"], "kind": bids["technology"]}
    )
    paid = bids["price_paid"] + bids["rank"] - bids["price"]
    title = f"{scenario}: the auction of year {auction['year']} on the first path"
    return supply_curve(
        title,
        offers,
        technologies,
        auction["demand"] / 1e6,
        paid.max(),
        "Offered, TWh a year",
        f"Bid as ranked, {unit}",
    )


def _colour_order(technology: str) -> int:
    """So that a technology has the same colour in every report."""
    usual = ("wind", "solar", "hybrid", "gas", "oil", "hydro", "coal")
    return usual.index(technology) if technology in usual else len(usual)


def _bids(variants: Variants, tables: Tables) -> Section | None:
    if tables["auctions"].empty:
        return None
    case = variants[0].case
    unit, traces = price_unit(case), []
    for position, variant in enumerate(variants):
        prices = (
            rows_of(tables["auctions"], {"scenario": variant.scenario}).groupby("year")["price"].agg(["mean", "count"])
        )
        prices = prices[prices["count"] >= 0.1 * case.paths]
        traces.append(charts.marked_line(prices.index, prices["mean"], variant.scenario, position))
    if real := case.observed.get("auction_price"):
        traces.insert(0, charts.band([0, case.years], [real.low] * 2, [real.high] * 2, real.label, 7))
    bidders = tables["bids"].groupby("scenario", sort=False)["technology"].agg(frozenset).drop_duplicates()
    curves = [
        _bid_curve(str(scenario), tables, unit, sorted(TECHNOLOGIES.classes(), key=_colour_order))
        for scenario in bidders.index[:3]
    ]
    text = (
        "A bid is the level at which the owner's NPV is zero, plus its strategy. A plant that is built already "
        "asks only for what the award takes from it."
    )
    if getattr(case.auction, "quotas", None) or getattr(case.auction, "quota_shares", None):
        text += (
            " Under quotas each technology fills its own part of demand, so the winners are not simply those on "
            "the left."
        )
    over_time = [charts.figure("Mean auction price", traces, "Year of the auction", unit)]
    return Section(
        "Bid curves", text, [*filter(None, curves), *over_time * ("auction_price" in key_metrics(variants, tables))]
    )


def _who_pays(variants: Variants, tables: Tables) -> Section:
    case = variants[0].case
    ledger = tables["ledger"].pivot_table(index="party", columns="scenario", values="amount") / 1e6
    ledger = ledger[ledger.any(axis=1)]
    changes = [
        charts.bars(ledger.index, ledger[each.scenario] - ledger[BASELINE], each.scenario, position)
        for position, each in enumerate(variants[1:], start=1)
    ]
    unit = f"million {case.currency}"
    figures = [charts.figure("Gain against the baseline, present value", changes, "", unit)] if changes else []
    if has_levy := rows_of(tables["yearly"], {"metric": "levy"})["mean"].any():
        levies = _means_by_year(variants, tables, "levy")
        figures.append(
            charts.figure(
                "The levy, mean over paths", levies, "Year", f"{case.currency}/MWh", y={"rangemode": "normal"}
            )
        )
    flows = (
        tables["payments"].pivot_table(
            index=["payer", "payee", "item"], columns="scenario", values="amount", fill_value=0.0
        )
        / 1e6
    )
    table = {
        "Payment": [f"{payer} to {payee}: {item}" for payer, payee, item in flows.index],
        BASELINE: [words.number(value, 0) for value in flows[BASELINE]],
    }
    for each in variants[1:]:
        table[each.scenario] = [words.number(value, 0, signed=True) for value in flows[each.scenario] - flows[BASELINE]]
    text = (
        f"Present values at {words.percent(case.social_discount_rate_real)} real, in {unit}, over "
        f"{case.horizon.all_years} years so that late contracts count in full. Gains sum to zero. Suppliers are those "
        "who sell plant, fuel and maintenance. In the table, scenarios are differences from the baseline."
    )
    if has_levy:
        text += " The levy reaches consumers inside the spot price."
    if not isinstance(case.market, Dispatch):
        text += " Here the hydro that new plants displace costs nothing, so generators' totals favour building less."
    return Section("Who pays", text, figures, pd.DataFrame(table))


def _bidders(variants: Variants, tables: Tables) -> Section | None:
    if not (technologies := _technologies(tables)):
        return None
    traces = _scenario_bars(variants, tables["summary"], {f"{name}_npv_per_mw": name for name in technologies}, 1e3)
    text = (
        "What owners really made on each path, at their own cost of equity. Whiskers span nine paths in ten: "
        "a project that pays on average can still lose if its droughts come late."
    )
    return Section(
        "Bidders' NPV",
        text,
        [charts.figure("Realised NPV of new plants", traces, "", f"thousand {variants[0].case.currency}/MW")],
    )
