"""Turn projects into the bids of one auction."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from auction.formats.base import AuctionFormat
from auction.formats.bids import Bids, Call
from auction.investors.prospects import Prospects
from auction.investors.strategies import Beliefs, Stake
from finance.errors import blame
from finance.numbers import Bools, Floats, Ints
from finance.records import record
from plants.steps import HOURS_PER_YEAR
from regulation.contracts import AvailabilityContract


@record
class Offers:
    """Bids, with the break-even behind each and what the ranking adds to each."""

    bids: Bids
    cost: Floats
    handicap: Floats

    @staticmethod
    def joined(parts: Sequence["Offers"]) -> "Offers":
        if len(parts) == 1:
            return parts[0]

        def join(holders: Sequence[object], name: str, kind: type = float) -> Any:
            return np.concatenate([getattr(holder, name) for holder in holders]) if holders else np.empty(0, dtype=kind)

        each = [part.bids for part in parts]
        names = {name for bids in each for name in bids.attributes}
        attributes = {
            name: np.concatenate([bids.attributes.get(name, np.full(len(bids), np.nan)) for bids in each])
            for name in names
        }
        kinds = {"bidder": str, "quantity": float, "price": float, "floor": float, "technology": str}
        bids = Bids(**{name: join(each, name, kind) for name, kind in kinds.items()}, attributes=attributes)
        return Offers(bids, join(parts, "cost"), join(parts, "handicap"))


def plain_offers(
    prospects: Prospects, index: Ints, names: list[str], price: Floats, rules: AuctionFormat, call: Call
) -> Offers:
    """Members of a cohort, each bidding exactly `price`."""
    cohort, plant = prospects.cohort, prospects.project.plant
    criteria = getattr(getattr(rules, "ranking", None), "criteria", ())
    attributes = {name: np.full(len(index), cohort.group.scores.get(name, 0.0)) for name in criteria}
    policy = cohort.policies[str(cohort.auctioned)]
    if isinstance(policy, AvailabilityContract):
        attributes["variable_cost"] = prospects.running_cost[index]
        attributes["capacity_mw"] = prospects.each(plant.mean_mw)[index]
        attributes["guarantee_mw"] = prospects.offered_mwh[index] / policy.coverage / HOURS_PER_YEAR
    technology = np.full(len(index), plant.technology)
    bids = Bids(
        np.array(names, dtype=str), prospects.offered_mwh[index], price, price, technology, attributes=attributes
    )
    with blame(f"The auction format '{rules.format}'"):
        return Offers(bids, price, rules.handicaps(bids, call))


def strategic_offers(
    prospects: Prospects,
    index: Ints,
    names: list[str],
    cost: Floats,
    sunk: Bools,
    rules: AuctionFormat,
    call: Call,
    beliefs: Beliefs,
) -> Offers:
    """Members of a cohort, bidding by their strategy on a break-even of `cost`. A `sunk` plant has no cost risk."""
    stake, strategy = prospects.stake, prospects.cohort.group.bidding
    plain = plain_offers(prospects, index, names, cost, rules, call)
    # Rivals are compared by rank, so strategies work on ranks.
    own = Stake(cost + plain.handicap, stake.cost_risk[index] * ~sunk, stake.penalty[index])
    ceiling = rules.ceiling_for(prospects.project.plant.technology)
    with blame(f"The strategy '{strategy.strategy}'"):
        floor = strategy.floor(own)
        if rules.pays_as_bid:
            rank = strategy.sealed_bid(own, beliefs, ceiling)
        else:
            rank = strategy.opening_bid(own, ceiling) if rules.opens_high else floor
    return Offers(plain.bids.at(rank - plain.handicap, floor - plain.handicap), cost, plain.handicap)
