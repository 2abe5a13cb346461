"""The case model of a market study, and its run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd

from auction.entry import entry_curve, supporting_policy
from auction.outcome import PathOutcome, simulate
from auction.streams import Streams
from auction.system import System
from auction.timeline import Simulation
from finance.numbers import OnePositive, OneSigned, Range
from finance.spec import Spec
from firmbid.casefile.variants import Variant
from firmbid.parallel import Runner
from firmbid.reading.source import Inputs
from firmbid.studies.base import STUDIES, Answer, Study
from firmbid.studies.history import load_market, price_samples
from firmbid.studies.market import findings, sections
from firmbid.studies.market.tables import Collector, tabulate
from regulation.appraisal import Appraisal
from regulation.outlook import Outlook
from regulation.policy import Technology

_PATHS_PER_TASK = 5
_ENTRY_STEPS = 30


class Entry(Spec):
    """Report the payment at which a technology starts to enter, under each scenario's policy for it."""

    technology: Technology
    """The technology."""
    spot_prices: tuple[OnePositive, ...] = ()
    """Mean spot prices at which to ask. By default, the case's."""
    highest_level: OnePositive = 60.0
    """The end of the curve."""


class Observed(Spec):
    """A real range to set beside a result."""

    low: OneSigned
    """Lowest real value."""
    high: OneSigned
    """Highest real value."""
    label: str = "real values"
    """What the range is of."""


@STUDIES.register
class MarketStudy(Study, System):
    """Simulates a power system under a baseline and under proposals, on the same random futures."""

    study: Literal["market"] = "market"
    detail_paths: Annotated[int, Range(1, 10_000, whole=True, batch=False)] = 3
    """Paths whose every bid, project and event is kept in the tables."""
    entry: Entry | None = None
    """Ask for the payment at which a technology enters."""
    observed: dict[str, Observed] = {}  # noqa: RUF012
    """Real ranges by metric, such as `auction_price`."""

    def load(self, inputs: Inputs) -> Self:
        return self.model_copy(update={"market": load_market(self.market, self, inputs)})

    @classmethod
    def answer(cls, variants: Sequence[Variant[Self]], runner: Runner) -> Answer:
        outlooks = [each.case.outlook(sample) for each, sample in zip(variants, price_samples(variants), strict=True)]
        job = _Job(variants, outlooks)
        tasks = [
            (position, range(start, min(start + _PATHS_PER_TASK, variant.case.paths)))
            for position, variant in enumerate(variants)
            for start in range(0, variant.case.paths, _PATHS_PER_TASK)
        ]
        collectors = [Collector() for _ in variants]
        for outcomes, (position, _) in zip(runner.map(_simulate, job, tasks, "Simulating"), tasks, strict=True):
            collectors[position].add(outcomes)
        tables = tabulate(variants, collectors)
        if "entry" in tables:
            tables["entry"] = _with_typical_project(tables["entry"], job)
        return Answer(
            tables,
            findings.findings(variants, tables),
            findings.headline(variants, tables),
            lambda: sections.sections(variants, tables),
            findings.caveats(variants, tables),
        )


@dataclass(frozen=True)
class _Job:
    variants: Sequence[Variant[MarketStudy]]
    outlooks: list[Outlook]


def _simulate(job: _Job, task: tuple[int, range]) -> list[PathOutcome]:
    position, paths = task
    variant = job.variants[position]
    case, outcomes = variant.case, []
    with variant.locating():
        for path in paths:
            simulation, outcome = simulate(case, job.outlooks[position], Streams(case.seed, path))
            records = outcome.records if path < case.detail_paths else {"auctions": outcome.records["auctions"]}
            outcomes.append(replace(outcome, records={**records, **_entry_records(case, simulation)}))
    return outcomes


def _entry_records(case: MarketStudy, simulation: Simulation) -> dict[str, list[dict[str, object]]]:
    if case.entry is None or (policy := supporting_policy(case, case.entry.technology)) is None:
        return {}
    grid = np.linspace(0.0, case.entry.highest_level, _ENTRY_STEPS + 1)
    level = case.policies[policy].fixed_level
    rows: list[dict[str, object]] = []
    for spot_price in case.entry.spot_prices or (float(case.market.level),):
        levels, pays_unaided, capacity_mw = entry_curve(simulation, case.entry.technology, policy, spot_price)
        rows.append(
            {
                "policy": policy,
                "spot_price": spot_price,
                "first_project_level": np.where(pays_unaided, 0.0, levels).min(initial=np.inf),
                "next_project_level": levels[~pays_unaided].min(initial=np.inf),
                "mw_without_payment": capacity_mw[pays_unaided].sum(),
                "mw_at_level": np.nan if level is None else capacity_mw[levels <= level].sum(),
                "curve": np.stack([grid, (pays_unaided | (levels <= grid[:, None])) @ capacity_mw]),
            }
        )
    return {"entry": rows}


def _with_typical_project(entry: pd.DataFrame, job: _Job) -> pd.DataFrame:
    """Add the break-even level of the technology's first group's project as written, before any spread."""
    levels = []
    for row in entry.to_dict("records"):
        variant, outlook = next(
            pair
            for pair in zip(job.variants, job.outlooks, strict=True)
            if all(row[k] == v for k, v in pair[0].keys.items())
        )
        case = variant.case
        assert case.entry is not None
        project = next(
            each.project for each in case.pipeline.values() if each.project.plant.technology == case.entry.technology
        )
        appraisal = Appraisal(project, case.policies, outlook, case.inflation, indexed=True)
        levels.append(appraisal.break_even_level(row["policy"], row["spot_price"]).value[0])
    return entry.assign(typical_project_level=levels)
