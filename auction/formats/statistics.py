"""The figures by which an auction is judged."""

import numpy as np

from auction.formats.base import AuctionFormat
from auction.formats.bids import Bids, Clearing, Names, Reason
from finance.numbers import Floats, sums_by


def statistics(rules: AuctionFormat, bids: Bids, clearing: Clearing, cost: Floats, owner: Names) -> dict[str, float]:
    """`cover` is admitted offers over demand, `concentration` the sum of owners' squared shares of the awards
    (0 to 1), and `rent` what winners are paid above their `cost`. NaN where nothing defines them.
    """
    won = clearing.awarded > 0
    awarded, paid = clearing.awarded[won], clearing.price_paid[won]
    offered = bids.quantity @ ((clearing.reason != int(Reason.ABOVE_CEILING)) & (clearing.reason != int(Reason.SIZE)))
    at_ceiling = float(awarded @ rules.ceilings_of(bids)[won])
    by_owner = sums_by(np.sort(owner[won]).searchsorted(owner[won]), awarded)
    volume, payment = float(awarded.sum()), float(awarded @ paid)
    figures = {
        "demand": clearing.demand,
        "offered": offered,
        "awarded": volume,
        "price": clearing.mean_price,
        "discount_to_ceiling": 1 - _over(payment, at_ceiling) if np.isfinite(at_ceiling) else np.nan,
        "cover": _over(offered, clearing.demand),
        "concentration": _over(float(by_owner @ by_owner), volume**2),
        "payment": payment,
        "rent": awarded @ (paid - cost[won]),
        "rounds": len(clearing.rounds),
    }
    return {name: float(value) for name, value in figures.items()}


def _over(top: float, bottom: float) -> float:
    return top / bottom if bottom else np.nan
