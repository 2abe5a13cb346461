"""A forecast of each year's price, around the hours and the luck of another price model."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from auction.spot.model import AnyPriceModel, Flat, PriceModel
from auction.streams import Streams
from finance.errors import InputError
from finance.numbers import MAX_YEARS, Number, OnePositive, Positive
from regulation.outlook import Outlook, PriceSample, Shape

LEVEL_KEYS = ("escalation", "includes_levy", "mean_price")

PriceList = Annotated[tuple[OnePositive, ...], Field(min_length=1, max_length=2 * MAX_YEARS)]


class Forecast(PriceModel):
    """Yearly prices, used in order. The last holds for any further years."""

    model: Literal["curve"] = "curve"
    prices: PriceList
    """Each year's mean price per MWh."""
    factor: Positive = 1.0
    """Scales the curve. Use it for a capture rate, or give it a distribution for the error of the forecast."""
    shape: AnyPriceModel = Flat(price=1)
    """The hours of a year and its luck. Its level does not count."""

    @model_validator(mode="after")
    def _shape_is_only_a_shape(self) -> Self:
        for key in LEVEL_KEYS:
            if getattr(self.shape, key, None):
                raise InputError("The curve sets the level. Remove this key.", f"shape.{key}")
        return self

    @property
    def level(self) -> Number:
        return self.factor * self.prices[0]

    @property
    def is_random(self) -> bool:
        return self.shape.is_random

    def draw(self, streams: Streams, years: int, paths: int = 1) -> Shape:
        return self.shape.draw(streams, years, paths)

    def sample(self) -> PriceSample:
        return self.shape.sample()

    def outlook(self, sample: PriceSample | None = None) -> Outlook:
        return replace(super().outlook(sample), trend=tuple(price / self.prices[0] for price in self.prices))
