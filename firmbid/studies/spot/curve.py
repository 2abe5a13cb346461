"""The keys of the `curve` price model, whose prices and shape may be files."""

from typing import TYPE_CHECKING, Annotated

from auction.spot.forecast import Forecast, PriceList
from auction.spot.model import PRICE_MODELS, Flat, PriceModel
from auction.spot.seasonal import Seasonal
from finance.registry import Registry
from finance.spec import either
from firmbid.reading.prices import PriceSource
from firmbid.studies.spot.history import History

if TYPE_CHECKING:
    YearlyPrices = tuple[float, ...] | PriceSource
else:
    YearlyPrices = either(PriceList, PriceSource, lambda value: isinstance(value, str | dict | PriceSource))


_SHAPES = Registry(PriceModel, "model", "price_shapes")
for _model in (Flat, Seasonal, History):
    _SHAPES.register(_model)


@PRICE_MODELS.register
class Curve(Forecast):
    """A forecast, used in order. The last price holds for any further years, and `escalation` comes on top."""

    prices: YearlyPrices  # type: ignore[assignment]  # loading replaces a file by its prices
    """A list or series of each year's mean price per MWh, from the planned first operating year or a market's first."""
    shape: Annotated[PriceModel, _SHAPES] = Flat(price=1)
    """A history or a seasonal model, for the hours of a year and for its luck. Its level does not count."""
