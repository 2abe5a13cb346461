"""What an appraisal takes prices to be. Where they came from is the caller's business."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter

import numpy as np

from finance.discount import growth
from finance.numbers import Floats, Ints, Number, is_zero, sums_by
from plants.operation import by_step
from plants.steps import Steps

# Shares of a month's hours, from its cheapest to its dearest. They narrow where scarcity makes the money.
DURATION_BLOCKS = np.array(
    [*[0.1] * 6, *[0.05] * 4, *[0.025] * 4, *[0.0125] * 4, 0.02, 0.01, 0.01, 0.005, 0.003, 0.002]
)

# Of 399 equally likely years, the 4th, 20th, 40th and 100th worst are exactly P99, P95, P90 and P75.
DOWNSIDE_YEARS = 399


def duration_curve(values: Floats, weights: Floats, block_shares: Floats, order: Ints | None = None) -> Floats:
    """The weighted means of `values` in consecutive blocks, from lowest to highest or in `order`. The mean is kept."""
    order = np.argsort(values) if order is None else order
    reached = np.concatenate([[0.0], np.cumsum(weights[order])]) / weights.sum()
    area = np.concatenate([[0.0], np.cumsum(values[order] * weights[order])]) / weights.sum()
    return np.diff(np.interp(np.concatenate([[0.0], np.cumsum(block_shares)]), reached, area)) / block_shares


@dataclass(frozen=True)
class Shape:
    """Prices relative to their expected yearly mean, shaped (years, steps, batch); one year may stand for all.

    `weather` has, in the same shape, the relative output of the technologies whose weather comes with the prices.
    """

    steps: Steps
    relative: Floats
    weather: Mapping[str, Floats] = field(default_factory=dict)

    @classmethod
    def flat(cls) -> "Shape":
        return cls(Steps.monthly(), np.ones((1, 12, 1)))

    def map(self, change: Callable[[Floats], Floats]) -> "Shape":
        """The same steps, with prices and weather rearranged alike."""
        return Shape(self.steps, change(self.relative), {name: change(each) for name, each in self.weather.items()})

    def pooled(self) -> "Shape":
        """One year whose months have the price distribution of all these years and paths together."""
        if self.relative.shape[::2] == (1, 1):
            return self
        parts = []
        for month in (months := np.unique(self.steps.month)):
            own = self.steps.month == month
            hours = np.broadcast_to(self.steps.hours[own, None], self.relative[:, own].shape).ravel()
            parts.append((own, hours, np.argsort(self.relative[:, own], axis=None, kind="stable")))

        def pool(values: Floats) -> Floats:
            curves = [
                duration_curve(values[:, own].ravel(), hours, DURATION_BLOCKS, order) for own, hours, order in parts
            ]
            return np.concatenate(curves)[None, :, None]

        month_hours = sums_by(self.steps.month, self.steps.hours)[months]
        steps = Steps(np.repeat(months, len(DURATION_BLOCKS)), np.outer(month_hours, DURATION_BLOCKS).ravel())
        return replace(self.map(pool), steps=steps)


@dataclass(frozen=True)
class PriceSample:
    """Equally likely price paths, from which come the expected year and the lenders' downside years."""

    paths: Shape
    _downside: dict[int, Shape] = field(default_factory=dict, repr=False)

    @cached_property
    def expected(self) -> Shape:
        """The pooled year, scaled to a mean of exactly 1 so that sampling error does not move the price level."""
        pooled = self.paths.pooled()
        return pooled.map(lambda values: values / pooled.steps.mean(values))

    def downside_years(self, span_years: int) -> Shape:
        """Years spread evenly from cheapest to dearest, each standing for `span_years` consecutive years."""
        if span_years not in self._downside:
            steps, paths = self.paths.steps, self.paths.relative
            span = min(span_years, len(paths))
            means = np.lib.stride_tricks.sliding_window_view(steps.mean(paths), span, axis=0).mean(axis=-1)
            ranks = (np.arange(1, DOWNSIDE_YEARS + 1) * means.size) // (DOWNSIDE_YEARS + 1)
            chosen = zip(*np.unravel_index(np.argsort(means, axis=None)[ranks], means.shape), strict=True)
            spans = [(slice(first, first + span), slice(None), path, None) for first, path in chosen]
            years = [self.paths.map(itemgetter(each)).pooled() for each in spans]
            weather = {name: np.dstack([each.weather[name] for each in years]) for name in self.paths.weather}
            self._downside[span_years] = Shape(years[0].steps, np.dstack([each.relative for each in years]), weather)
        return self._downside[span_years]


@dataclass(frozen=True)
class Outlook:
    """Prices ahead: `mean_price` × shape × escalation + `shift`. Escalation has run for `years_on` years."""

    mean_price: Number
    sample: PriceSample = field(default_factory=lambda: PriceSample(Shape.flat()))
    escalation: Number = 0.0
    years_on: int = 0
    shift: float = 0.0
    shape: Shape | None = None  # the expected year, where it is not the sample's

    @property
    def expected(self) -> Shape:
        return self.shape or self.sample.expected

    def prices(self, shape: Shape, years: int, mean_price: Number | None = None) -> Floats:
        """Prices per MWh with this shape over `years` operating years, shaped (years, steps, batch)."""
        level = self.mean_price if mean_price is None else mean_price
        if not is_zero(self.escalation):
            level = level * growth(self.escalation, years, self.years_on)
        return shape.relative * by_step(level) + self.shift
