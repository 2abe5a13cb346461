"""The case model of a market study, and its run."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field

from auction.outcome import PathOutcome, simulate
from auction.streams import Streams
from auction.system import System
from auction.world import World, world_of
from finance.errors import InputError
from finance.numbers import OnePositive, OneSigned, Range
from finance.spec import Spec
from firmbid.casefile.variants import Variant
from firmbid.parallel import Runner
from firmbid.reading.source import Inputs
from firmbid.studies.base import STUDIES, Answer, Study
from firmbid.studies.history import load_market, price_samples
from firmbid.studies.market import findings, sections
from firmbid.studies.market.entry import Entry, entry_records
from firmbid.studies.market.precision import Until
from firmbid.studies.market.tables import DETAILS, Collector, tabulate
from firmbid.studies.system_prices import SystemPrices

_PATHS_PER_TASK = 5


class Observed(Spec):
    """A real range to set beside a result."""

    low: OneSigned
    """Lowest real value."""
    high: OneSigned
    """Highest real value."""
    label: str = "real values"
    """What the range is of."""


class ObservedPrices(Spec):
    """Statistics of real monthly prices."""

    mean: OneSigned
    """Their mean."""
    el_nino_ratio: OnePositive | None = None
    """The mean of El Niño months over that of the others."""
    percentiles: dict[Annotated[int, Field(ge=1, le=99)], OneSigned] = {}  # noqa: RUF012
    """Prices by percentile."""


@STUDIES.register
class MarketStudy(Study, System):
    """Simulates a power system under a baseline and under proposals, on the same random futures."""

    study: Literal["market"] = "market"
    detail_paths: Annotated[int, Range(1, 10_000, whole=True, batch=False)] = 3
    """Paths whose every bid, project and event is kept in the tables."""
    until: Until | None = None
    """Add paths until an interval is this narrow."""
    entry: Entry | None = None
    """Ask for the payment at which a technology enters."""
    observed: dict[str, Observed] = {}  # noqa: RUF012
    """Real ranges by metric, such as `auction_price`."""
    observed_prices: ObservedPrices | None = None
    """Real monthly prices to set beside the simulated ones."""

    def load(self, inputs: Inputs) -> Self:
        if isinstance(self.market, SystemPrices):
            raise InputError("A market makes its own system's prices. Use model: dispatch.", "market.model")
        return self.model_copy(update={"market": load_market(self.market, self, inputs)})

    @classmethod
    def answer(cls, variants: Sequence[Variant[Self]], runner: Runner) -> Answer:
        worlds = []
        for variant, sample in zip(variants, price_samples(variants), strict=True):
            with variant.locating():
                worlds.append(world_of(variant.case, sample))
        collectors, until, notes = [Collector() for _ in variants], variants[0].case.until, []
        _extend(collectors, variants, worlds, runner)
        while until is not None:
            paths, half_width = len(collectors[0].metrics), until.half_width(variants, collectors)
            if (more := until.next_paths(paths, half_width)) == paths:
                notes.append(until.finding(paths, half_width))
                break
            variants = [replace(each, case=each.case.model_copy(update={"paths": more})) for each in variants]
            _extend(collectors, variants, worlds, runner)
        tables = tabulate(variants, worlds, collectors)
        return Answer(
            tables,
            findings.findings(variants, tables) + notes,
            findings.headline(variants, tables),
            lambda: sections.sections(variants, tables),
            findings.caveats(variants, tables),
        )


def _extend(
    collectors: list[Collector], variants: Sequence[Variant[MarketStudy]], worlds: list[World], runner: Runner
) -> None:
    """Simulate the paths that each variant still lacks."""
    tasks = [
        (position, range(start, min(start + _PATHS_PER_TASK, variant.case.paths)))
        for position, variant in enumerate(variants)
        for start in range(len(collectors[position].metrics), variant.case.paths, _PATHS_PER_TASK)
    ]
    for outcomes, (position, _) in zip(
        runner.map(_simulate, (variants, worlds), tasks, "Simulating"), tasks, strict=True
    ):
        collectors[position].add(outcomes)


def _simulate(job: tuple[Sequence[Variant[MarketStudy]], list[World]], task: tuple[int, range]) -> list[PathOutcome]:
    position, paths = task
    variant, world = job[0][position], job[1][position]
    case, outcomes = variant.case, []
    with variant.locating():
        for path in paths:
            state, outcome = simulate(world, Streams(case.seed, path))
            records = {
                name: rows for name, rows in outcome.records.items() if path < case.detail_paths or name not in DETAILS
            }
            outcomes.append(replace(outcome, records={**records, "entry": entry_records(case.entry, state)}))
    return outcomes
