"""The figures by which an auction is judged."""

import numpy as np

from auction.formats.base import AuctionFormat
from auction.formats.bids import Bids, Clearing, Names, Reason
from finance.numbers import Floats, ratio, sums_by


def statistics(rules: AuctionFormat, bids: Bids, clearing: Clearing, cost: Floats, owner: Names) -> dict[str, float]:
    """`cover` is admitted offers over demand, `concentration` the sum of owners' squared shares of the awards
    (0 to 1), and `rent` what winners are paid above their `cost`. NaN where nothing defines them.
    """
    won = clearing.awarded > 0
    awarded, paid = clearing.awarded[won], clearing.price_paid[won]
    offered = bids.quantity @ ~np.isin(clearing.reason, (Reason.ABOVE_CEILING, Reason.SIZE))
    at_ceiling = awarded @ rules.ceilings_of(bids)[won]
    by_owner = sums_by(np.unique(owner[won], return_inverse=True)[1], awarded)
    figures = {
        "demand": clearing.demand,
        "offered": offered,
        "awarded": awarded.sum(),
        "price": clearing.mean_price,
        "discount_to_ceiling": 1 - ratio(awarded @ paid, at_ceiling) if np.isfinite(at_ceiling) else np.nan,
        "cover": ratio(offered, clearing.demand),
        "concentration": ratio(by_owner @ by_owner, awarded.sum() ** 2),
        "payment": awarded @ paid,
        "rent": awarded @ (paid - cost[won]),
        "rounds": len(clearing.rounds),
    }
    return {name: float(value) for name, value in figures.items()}
