"""The case model of a back-test, and its answer."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import PrivateAttr

from finance.errors import InputError, within
from finance.investment import Investment
from finance.numbers import CalendarYear
from firmbid.casefile.variants import Variant
from firmbid.output import charts, words
from firmbid.parallel import Runner
from firmbid.reading.records import RecordSource
from firmbid.reading.source import Inputs
from firmbid.studies.backtest.predict import STEPS, Causes, predict_rounds
from firmbid.studies.backtest.winners import read_winners, round_key
from firmbid.studies.base import STUDIES, Answer, Section, Study, for_each, stack_all

_METHODS = {
    "fixed_terms": "Fixed terms",
    "cost_of_capital": "+ cost of capital at the time",
    "free_market": "+ free-market sales",
    "usual_declarations": "+ declarations capped at the usual",
    "learned_overstatement": "+ overstatement learned from earlier rounds (the prediction)",
    "last_round_price": "Same price as the last round",
}


@STUDIES.register
class BacktestStudy(Study):
    """Sets the break-even prices of real winners beside what they were awarded."""

    study: Literal["backtest"] = "backtest"
    results: RecordSource
    """The winners: round, year or date, technology, capacity_mw, guarantee_mw, price, investment, and sold if known."""
    technology: Literal["wind", "solar"] | None = None
    """For a table without that column."""
    terms: dict[Literal["wind", "solar"], Investment]
    """Costs, financing and tax, in real terms. Each winner's declaration takes the place of capex_per_mw."""
    causes: Causes = Causes()
    """What is added to the fixed terms."""
    dates: dict[str, date] = {}  # noqa: RUF012
    """The dates of rounds that were not held in the order of their numbers, for a table without dates."""
    faulty_rounds: tuple[str, ...] = ()
    """Rounds that are predicted, but teach nothing and are not scored."""
    period_starts: tuple[CalendarYear, ...] = ()
    """Errors are given for the periods that start in these years."""

    _winners: pd.DataFrame = PrivateAttr()

    def load(self, inputs: Inputs) -> Self:
        loaded = self.model_copy()
        with within("results"):
            loaded._winners = read_winners(self.results, self.technology, self.dates, inputs)
        if missing := set(loaded._winners["technology"]) - set(self.terms):
            raise InputError(f"The results have {min(missing)} winners. Give their terms.", "terms")
        return loaded

    def _tables(self) -> dict[str, pd.DataFrame]:
        faulty = self._winners["round"].map(round_key).isin([round_key(name) for name in self.faulty_rounds])
        rounds = predict_rounds(
            self._winners, {str(name): each for name, each in self.terms.items()}, self.causes, faulty
        )
        return {"rounds": rounds, "errors": _errors(rounds, self.period_starts)}

    @classmethod
    def answer(cls, variants: Sequence[Variant[Self]], runner: Runner) -> Answer:
        parts = for_each(variants, cls._tables, runner, "Predicting")
        rounds, errors = parts[0]["rounds"], parts[0]["errors"]
        caveats = [
            (
                "The fixed terms were published after the earliest rounds. Everything else predates the round that "
                "it is used for."
            ),
            "The causes were chosen with the rounds up to 2022 in view, so the errors on those flatter the method.",
            "A break-even cannot foresee how hard bidders compete, or a sudden move of the exchange rate.",
        ]
        return Answer(
            stack_all(variants, parts),
            _findings(rounds, errors),
            _headline(errors),
            lambda: _sections(rounds, variants[0].case.currency),
            caveats,
        )


def _errors(rounds: pd.DataFrame, period_starts: Sequence[int]) -> pd.DataFrame:
    """The mean absolute relative error of round medians, for each period and method."""
    scored, rows = rounds[rounds["scored"]], []
    for _, own in scored.groupby(np.searchsorted(sorted(period_starts), scored["year"], side="right")):
        for method in (*STEPS, "last_round_price"):
            errors = (own[method] / own["observed_price"] - 1).abs()
            rows.append((f"{own['year'].min()}-{own['year'].max()}", method, errors.count(), errors.mean()))
    return pd.DataFrame(rows, columns=["period", "method", "rounds", "mean_absolute_error"])


def _findings(rounds: pd.DataFrame, errors: pd.DataFrame) -> list[str]:
    if errors.empty:
        return ["No round has enough winners to be scored. The table has the predictions."]
    findings = []
    for period, own in errors.groupby("period"):
        error = own.set_index("method")["mean_absolute_error"].map(lambda value: words.percent(value, 0))
        findings.append(
            f"{period}, {own['rounds'].max()} round(s): predictions miss by {error[STEPS[-1]]} on average, "
            f"against {error[STEPS[0]]} with "
            f"the terms held fixed and {error['last_round_price']} for the same price as the last round."
        )
    worst = rounds[rounds["scored"]].sort_values("error", key=abs).iloc[-1]
    return [
        *findings,
        f"The largest miss is {worst['technology']} in {worst['round']}: {worst['predicted_price']:.0f} "
        f"predicted, {worst['observed_price']:.0f} observed.",
    ]


def _headline(errors: pd.DataFrame) -> pd.DataFrame:
    by_period = {
        str(period): own["mean_absolute_error"].map(words.percent).tolist() for period, own in errors.groupby("period")
    }
    return pd.DataFrame({"Mean absolute error": list(_METHODS.values()), **by_period})


def _sections(rounds: pd.DataFrame, currency: str) -> list[Section]:
    scored = rounds[rounds["scored"]]
    names = scored["round"].map(round_key) + " " + scored["technology"]
    traces = [
        charts.bars(names, scored["observed_price"], "observed", 6),
        charts.markers(names, scored["predicted_price"], "predicted", 5, size=10),
        charts.markers(names, scored["fixed_terms"], "fixed terms", 0, symbol="circle-open"),
    ]
    prices = {
        "Observed": "observed_price",
        "Predicted": "predicted_price",
        "Fixed terms": "fixed_terms",
        "Last round": "last_round_price",
    }
    table = {
        "Round": rounds["round"],
        "Technology": rounds["technology"],
        "Projects": rounds["projects"].astype(str),
        **{title: rounds[name].map(lambda value: words.number(value, 0)) for title, name in prices.items()},
        "Error": rounds["error"].map(lambda value: words.percent(value, 0)),
        "Scored": rounds["scored"].map({True: "yes", False: "no"}),
    }
    chart = charts.figure(
        "Median price of each round", traces, "", f"{currency}/MWh", x={"type": "category"}, height=460
    )
    return [
        Section(
            "Round by round",
            "Prices are medians over the winners, in the money of their day.",
            [chart] * bool(len(scored)),
            pd.DataFrame(table),
        )
    ]
