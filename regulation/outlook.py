"""What an appraisal takes prices to be. Where they came from is the caller's business."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from finance.discount import growth
from finance.numbers import Floats, Number, is_zero
from plants.operation import by_step
from plants.steps import MONTH_HOURS, Steps

# Shares of a month's hours, from its cheapest to its dearest. They narrow where scarcity makes the money.
DURATION_BLOCKS = np.array(
    [*[0.1] * 6, *[0.05] * 4, *[0.025] * 4, *[0.0125] * 4, 0.02, 0.01, 0.01, 0.005, 0.003, 0.002]
)

# Of 399 equally likely years, the 4th, 20th, 40th and 100th worst are exactly P99, P95, P90 and P75.
DOWNSIDE_YEARS = 399


def duration_curve(values: Floats, weights: Floats, block_shares: Floats) -> Floats:
    """The weighted means of `values` in consecutive blocks from lowest to highest. The overall mean is kept."""
    order = np.argsort(values)
    reached = np.concatenate([[0.0], np.cumsum(weights[order])]) / weights.sum()
    area = np.concatenate([[0.0], np.cumsum(values[order] * weights[order])]) / weights.sum()
    return np.diff(np.interp(np.concatenate([[0.0], np.cumsum(block_shares)]), reached, area)) / block_shares


@dataclass(frozen=True)
class Shape:
    """Prices relative to their expected yearly mean, shaped (years, steps, batch); one year may stand for all."""

    steps: Steps
    relative: Floats

    @classmethod
    def flat(cls) -> "Shape":
        return cls(Steps.monthly(), np.ones((1, 12, 1)))

    def pooled(self) -> "Shape":
        """One year whose months have the price distribution of all these years and paths together."""
        if self.relative.shape[::2] == (1, 1):
            return self
        months = []
        for month in range(len(MONTH_HOURS)):
            values = self.relative[:, self.steps.month == month]
            hours = np.broadcast_to(self.steps.hours[self.steps.month == month, None], values.shape)
            months.append(duration_curve(values.ravel(), hours.ravel(), DURATION_BLOCKS))
        return Shape(Steps.monthly(DURATION_BLOCKS), np.concatenate(months)[None, :, None])


@dataclass(frozen=True)
class PriceSample:
    """Equally likely price paths, from which come the expected year and the lenders' downside years."""

    paths: Shape
    _downside: dict[int, Shape] = field(default_factory=dict, repr=False)

    @cached_property
    def expected(self) -> Shape:
        """The pooled year, scaled to a mean of exactly 1 so that sampling error does not move the price level."""
        pooled = self.paths.pooled()
        return Shape(pooled.steps, pooled.relative / pooled.steps.mean(pooled.relative))

    def downside_years(self, span_years: int) -> Shape:
        """Years spread evenly from cheapest to dearest, each standing for `span_years` consecutive years."""
        if span_years not in self._downside:
            steps, paths = self.paths.steps, self.paths.relative
            span = min(span_years, len(paths))
            means = np.lib.stride_tricks.sliding_window_view(steps.mean(paths), span, axis=0).mean(axis=-1)
            ranks = (np.arange(1, DOWNSIDE_YEARS + 1) * means.size) // (DOWNSIDE_YEARS + 1)
            chosen = zip(*np.unravel_index(np.argsort(means, axis=None)[ranks], means.shape), strict=True)
            years = [Shape(steps, paths[first : first + span, :, path, None]).pooled() for first, path in chosen]
            self._downside[span_years] = Shape(
                years[0].steps, np.concatenate([each.relative for each in years], axis=2)
            )
        return self._downside[span_years]


@dataclass(frozen=True)
class Outlook:
    """Prices ahead: `mean_price` × shape × escalation + `shift`. Escalation has run for `years_on` years."""

    mean_price: Number
    sample: PriceSample = field(default_factory=lambda: PriceSample(Shape.flat()))
    escalation: Number = 0.0
    years_on: int = 0
    shift: float = 0.0

    def prices(self, shape: Shape, years: int, mean_price: Number | None = None) -> Floats:
        """Prices per MWh with this shape over `years` operating years, shaped (years, steps, batch)."""
        level = self.mean_price if mean_price is None else mean_price
        if not is_zero(self.escalation):
            level = level * growth(self.escalation, years, self.years_on)
        return shape.relative * by_step(level) + self.shift
