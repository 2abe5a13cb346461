"""A seasonal, mean-reverting model of monthly prices with El Niño spells, and its fit.

    price(t) = floor + season(month) × factor × exp(spread × x(t) − spread² / 2)
    x(t) = persistence × x(t − 1) + √(1 − persistence²) × ε(t)

El Niño is a two-state Markov chain by month, with its own factor and spread. Within a month, the part above
the floor follows a fixed duration curve, which is what a peaking plant and a reliability option depend on.
"""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from auction.spot.model import PRICE_MODELS, PriceModel
from auction.streams import Streams
from finance.errors import InputError
from finance.numbers import Bools, Floats, Ints, Number, OneAmount, OnePositive, OneShare, OneSigned, Positive, Range
from finance.spec import Spec
from plants.steps import HOURS_PER_YEAR, MONTH_HOURS, Steps
from regulation.outlook import Shape
from regulation.policy import Technology

# Shares of a month's hours in each block of its duration curve, cheapest first.
MONTH_BLOCKS = np.array([0.1, 0.15, 0.2, 0.2, 0.15, 0.1, 0.07, 0.03])

LogSpread = Annotated[float, Range(0, 2, batch=False)]


def persistent(shocks: Floats, persistence: float) -> Floats:
    """Standard normals that keep this share of their value from one row to the next, from independent ones."""
    values = shocks * np.sqrt(1.0 - persistence**2)
    values[0] = shocks[0]
    span = 1
    while span < len(values):  # each pass doubles the rows of the past that are summed in
        values[span:] += persistence**span * values[:-span]
        span *= 2
    return values


class Spells(Spec):
    """A state that comes and goes by the month."""

    start_probability: OneShare
    """Chance that a spell starts in a month."""
    end_probability: Annotated[float, Range(0, 1, above_low=True, percent=True, batch=False)]
    """Chance that it ends in a month."""

    @property
    def share(self) -> float:
        """The long-run share of months in a spell."""
        return self.start_probability / (self.start_probability + self.end_probability)

    def spells(self, uniform: Floats) -> Bools:
        """The state of each month, from uniform draws shaped (months, paths)."""
        if_in, if_out = uniform < 1 - self.end_probability, uniform < self.start_probability
        if_in[0] = if_out[0] = uniform[0] < self.share
        # Where the two agree the month starts afresh. Elsewhere the state stays, or turns if only `if_out` holds.
        afresh = np.maximum.accumulate((if_in == if_out) * np.arange(len(uniform))[:, None], axis=0)
        turns = np.cumsum(if_out & ~if_in, axis=0)
        turned = (turns - np.take_along_axis(turns, afresh, axis=0)) % 2 == 1
        return np.take_along_axis(if_in, afresh, axis=0) ^ turned


class ElNino(Spells):
    """Dry spells."""

    factor: OnePositive
    """How many times higher the mean price above the floor is during a spell."""
    spread: LogSpread
    """Standard deviation of the log of the monthly price above the floor, during a spell."""


_NO_EL_NINO = ElNino(start_probability=0, end_probability=1, factor=1, spread=0)


@PRICE_MODELS.register
class Seasonal(PriceModel):
    """Seasonal, mean-reverting monthly prices with El Niño spells. The `prices` study fits it."""

    model: Literal["seasonal"] = "seasonal"
    mean_price: Positive | None = None
    """Scale all prices to this long-run mean. By default, the mean that the parameters give."""
    floor: OneSigned = 0.0
    """Price per MWh below which the model never goes."""
    season: Annotated[tuple[OnePositive, ...], Field(min_length=12, max_length=12)]
    """Mean price above the floor outside El Niño, January to December."""
    persistence: Annotated[float, Range(0, 0.99, batch=False)]
    """Share of a month's log deviation that is left in the next month."""
    spread: LogSpread
    """Standard deviation of the log of the monthly price above the floor, outside El Niño."""
    el_nino: ElNino = _NO_EL_NINO
    """Dry spells. By default, none."""
    within_month: Annotated[tuple[OneAmount, ...], Field(min_length=8, max_length=8)] = (1.0,) * 8
    """Relative price above the floor in the cheapest 10%, next 15, 20, 20, 15, 10, 7 and dearest 3% of hours."""
    output_within_month: dict[Technology, Annotated[tuple[OnePositive, ...], Field(min_length=8, max_length=8)]] = {}  # noqa: RUF012
    """By technology, its relative output in those hours. By default, output does not depend on the price."""

    @model_validator(mode="after")
    def _positive_mean(self) -> Self:
        if not any(self.within_month) or self.natural_mean <= 0:
            raise InputError("The model's mean price is not positive. Check floor, season and within_month.")
        return self

    @property
    def natural_mean(self) -> float:
        """The long-run mean price that the parameters give."""
        factor = 1.0 + self.el_nino.share * (self.el_nino.factor - 1.0)
        return self.floor + float(MONTH_HOURS @ self.season) / HOURS_PER_YEAR * factor

    @property
    def level(self) -> Number:
        return self.natural_mean if self.mean_price is None else self.mean_price

    def months(self, streams: Streams, years: int, paths: int = 1) -> tuple[Floats, Bools]:
        """Monthly mean prices before any scaling to `mean_price`, and El Niño, each shaped (months, paths).

        Paths start from the long-run distribution, not from today's price.
        """
        dry = self.el_nino.spells(streams.rng("el nino").random((12 * years, paths)))
        x = persistent(streams.rng("price shocks").standard_normal((12 * years, paths)), self.persistence)
        spread = np.where(dry, self.el_nino.spread, self.spread)
        usual = np.tile(self.season, years)[:, None] * np.where(dry, self.el_nino.factor, 1.0)
        return self.floor + usual * np.exp(spread * x - spread**2 / 2), dry

    def draw(self, streams: Streams, years: int, paths: int = 1) -> Shape:
        above_floor = self.months(streams, years, paths)[0].reshape(years, 12, 1, paths) - self.floor
        blocks = np.divide(self.within_month, MONTH_BLOCKS @ self.within_month)[:, None]
        prices = (self.floor + above_floor * blocks).reshape(years, -1, paths)
        weather = {
            name: np.broadcast_to(np.tile(np.divide(output, MONTH_BLOCKS @ output), 12)[:, None], prices.shape)
            for name, output in self.output_within_month.items()
        }
        return Shape(Steps.monthly(MONTH_BLOCKS), prices / self.natural_mean, weather, within_months=True)


def fit_seasonal(blocks: Floats, month: Ints, dry: Bools, lowest_price: float) -> Seasonal:
    """Fit consecutive months. `blocks` (months, 8) holds their `MONTH_BLOCKS` duration curves.

    The floor is the lowest price seen, kept a quarter below the cheapest month. Least squares on the logs
    gives the season's shape, and its residuals the spreads and the persistence. The level and the El Niño
    factor reproduce the history's means outside and inside spells.
    """
    if len(blocks) < 36:
        raise InputError(f"A fit needs at least 36 consecutive months of prices, and there are {len(blocks)}.")
    prices = blocks @ MONTH_BLOCKS
    floor = min(lowest_price, prices.min() - 0.25 * max(abs(prices.min()), 0.1 * abs(prices.mean())))
    was, now = dry[:-1], dry[1:]
    if dry.any() and not ((now & ~was).any() and (was & ~now).any()):
        raise InputError("No El Niño spell starts, or none ends, in these years. Add years, or fit without el_nino.")
    above = prices - floor
    design = np.column_stack([np.eye(12)[month], dry])
    coefficients = np.linalg.lstsq(design, np.log(above))[0]
    residuals = np.log(above) - design @ coefficients
    shape = np.exp(coefficients[:12])

    def regime(chosen: Bools) -> tuple[float, float]:
        hours = MONTH_HOURS[month[chosen]]
        return hours @ above[chosen] / (hours @ shape[month[chosen]]), max(residuals[chosen].std(), 1e-9)

    level, spread = regime(~dry)
    spells = _NO_EL_NINO
    if dry.any():
        dry_level, dry_spread = regime(dry)
        start, end = now[~was].mean(), 1 - now[was].mean()
        spells = ElNino(start_probability=start, end_probability=end, factor=dry_level / level, spread=dry_spread)
    x = residuals / np.where(dry, spells.spread, spread)
    return Seasonal(
        floor=floor,
        season=tuple(level * shape),
        persistence=float(np.clip(x[1:] @ x[:-1] / max(x @ x, 1e-9), 0.0, 0.99)),
        spread=spread,
        el_nino=spells,
        within_month=tuple((blocks - floor).sum(axis=0) / above.sum()),
    )


def monthly_statistics(prices: Floats, dry: Bools) -> dict[str, float]:
    """The figures by which simulated monthly prices (months, paths) are compared with real ones."""
    p10, p50, p90 = np.percentile(prices, [10, 50, 90])
    statistics = {"mean": prices.mean(), "p10": p10, "p50": p50, "p90": p90}
    if dry.any() and not dry.all():
        statistics["el_nino_ratio"] = prices[dry].mean() / prices[~dry].mean()
    if (prices > 0).all() and prices[1:].std() > 1e-9 < prices[:-1].std():
        statistics["log_autocorrelation"] = np.corrcoef(np.log(prices[1:]).ravel(), np.log(prices[:-1]).ravel())[0, 1]
    return {name: float(value) for name, value in statistics.items()}
