"""Price models that the fleet cannot move: a level, a shape drawn around it, and a trend."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from auction.streams import Streams
from finance.errors import InputError
from finance.numbers import Floats, Number, OneAmount, Positive, Rate, Signed
from finance.registry import Registry
from finance.spec import Spec
from plants.steps import Steps
from regulation.outlook import Outlook, PriceSample, Shape

# The sample behind an outlook is part of the model, not of a run's luck, so its seed is fixed.
_OUTLOOK_STREAMS = Streams(seed=0, path=-1)
_OUTLOOK_YEARS, _OUTLOOK_PATHS = 25, 400


class PriceModel(Spec):
    """The base of every price model."""

    model: str
    escalation: Rate = 0.0
    """Yearly rise of the price level, from the second year."""
    includes_levy: OneAmount | None = None
    """In a market, the levy per MWh that these prices already contain. By default, the levy policy's level."""

    @property
    @abstractmethod
    def level(self) -> Number:
        """The expected mean price per MWh in the first year."""

    @abstractmethod
    def draw(self, streams: Streams, years: int, paths: int = 1) -> Shape:
        """Price paths relative to `level`. More years must leave the earlier ones as they were."""

    @property
    def is_random(self) -> bool:
        return True

    def sample(self) -> PriceSample:
        """What everyone knows about prices: paths that are independent of any simulated one."""
        return PriceSample(self.draw(_OUTLOOK_STREAMS, _OUTLOOK_YEARS, _OUTLOOK_PATHS))

    def outlook(self, sample: PriceSample | None = None) -> Outlook:
        return Outlook(self.level, sample or self.sample(), self.escalation)


PRICE_MODELS = Registry(PriceModel, "model", "price_models")  # type: ignore[type-abstract]
AnyPriceModel = Annotated[PriceModel, PRICE_MODELS]


@PRICE_MODELS.register
class Flat(PriceModel):
    """One price in every hour."""

    model: Literal["flat"] = "flat"
    price: Signed
    """Per MWh, in the first year."""

    @property
    def level(self) -> Number:
        return self.price

    @property
    def is_random(self) -> bool:
        return False

    def draw(self, streams: Streams, years: int, paths: int = 1) -> Shape:
        return Shape(Steps.monthly(), np.ones((years, 12, paths)))

    def sample(self) -> PriceSample:
        return PriceSample(Shape.flat())


@dataclass(frozen=True, eq=False)
class PastYears:
    """Whole years of prices per MWh, shaped (years, steps)."""

    steps: Steps
    prices: Floats

    @property
    def mean(self) -> float:
        return float(self.steps.mean(self.prices[:, :, None]).mean())


class ResampledYears(PriceModel):
    """Each simulated year is one year of a history, drawn with replacement."""

    model_config = {**PriceModel.model_config, "arbitrary_types_allowed": True}  # noqa: RUF012

    model: Literal["resampled"] = "resampled"
    past: PastYears
    mean_price: Positive | None = None

    @property
    def level(self) -> Number:
        return self.past.mean if self.mean_price is None else self.mean_price

    def _relative(self) -> Floats:
        if self.past.mean <= 0:
            raise InputError("The history's mean price is not positive. Check the column and the unit.")
        return self.past.prices / self.past.mean

    def draw(self, streams: Streams, years: int, paths: int = 1) -> Shape:
        chosen = (streams.rng("price years").random((years, paths)) * len(self.past.prices)).astype(int)
        return Shape(self.past.steps, self._relative()[chosen].transpose(0, 2, 1))

    def sample(self) -> PriceSample:
        """Every past year appears equally often, so the expected year is exactly the history's."""
        count = len(self.past.prices)
        paths = count * -(-100 // count)
        balanced = np.tile(np.arange(paths) % count, (_OUTLOOK_YEARS, 1))
        chosen = _OUTLOOK_STREAMS.rng("price years").permuted(balanced, axis=1)
        return PriceSample(Shape(self.past.steps, self._relative()[chosen].transpose(0, 2, 1)))
