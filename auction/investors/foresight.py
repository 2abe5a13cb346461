"""What investors learn from pilot paths: who enters later, what prices come of it, and how long a difference lasts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from auction.spot.arrays import Traits
from auction.spot.trials import Fleets, Trials, mean_price
from finance.numbers import Floats, Ints, ratio

Decision = tuple[int, int]  # the year of a decision, and the first year of the plants that it is about

_NEARBY_YEARS = 2  # decisions this close in time pool their evidence on how long a difference lasts


@dataclass(frozen=True)
class Later:
    """What is decided after each t, shaped (t, years, columns), for the groups' stand-ins and then the fleet.

    Entry adds to a stand-in's `scale`, at a mean `offer`. Closures take from the fleet's.
    """

    scale: Floats
    offer: Floats

    def after(self, year: int, years: Ints, columns: int) -> tuple[Floats, Floats]:
        """What to add to the scales and offers that are planned in `year` for these years."""
        scale, offer = np.zeros((2, len(years), columns))
        scale[:, : self.scale.shape[2]] = self.scale[year, years]
        offer[:, : self.offer.shape[2]] = self.offer[year, years]
        return scale, offer


def with_later(fleets: Fleets, later: tuple[Floats, Floats]) -> Fleets:
    return Fleets(fleets.scale + later[0], fleets.offer + later[1], fleets.demand_mw)


@dataclass(frozen=True)
class Pilot:
    """What is kept of one pilot path. `terms` has the levy, the existing level and its needed share, by year."""

    traits: Traits
    planned: dict[Decision, Fleets]  # the plans after each decision
    later: Later  # with the offers summed over the scale
    prices: Floats  # (years, lines, bins), of the fleet that came about
    terms: Floats | None


@dataclass(frozen=True)
class Foresight:
    """A path's forecast is `prices`, moved by a share of how far its own plans' quick trial is from the `usual` one."""

    later: dict[Decision, tuple[Floats, Floats]]
    prices: Floats
    usual: dict[Decision, Floats]
    lasting: dict[Decision, float]
    terms: Floats


def learn(pilots: Sequence[Pilot], trials: Trials, years_of_life: Ints, tolerance: float) -> Foresight:
    scale = np.mean([each.later.scale for each in pilots], axis=0)
    offer = np.mean([each.later.offer for each in pilots], axis=0)
    later = Later(scale, ratio(offer, scale[:, :, : offer.shape[2]], 0.0))
    yearly = np.array([mean_price(each.prices) for each in pilots])
    added, usual, moments = {}, {}, {}
    for decision in pilots[0].planned:
        year, first_year = decision
        added[decision] = later.after(year, years_of_life[first_year], len(pilots[0].traits.kind))
        tried = np.array(
            [trials.quick(each.traits, with_later(each.planned[decision], added[decision])) for each in pilots]
        )
        usual[decision] = tried.mean(axis=0)
        life = np.minimum(first_year + np.arange(len(trials.weights)), yearly.shape[1] - 1)
        seen, came = mean_price(tried), yearly[:, life] @ trials.weights
        moments[decision] = np.cov(seen, came, bias=True)[0] / (came.mean() ** 2 or 1.0)
    prices = sum((each.prices for each in pilots[1:]), pilots[0].prices) / len(pilots)
    terms = np.mean([each.terms for each in pilots if each.terms is not None], axis=0)
    return Foresight(added, prices, usual, {each: _lasting(moments, each, tolerance) for each in moments}, terms)


def _lasting(moments: dict[Decision, Floats], decision: Decision, tolerance: float) -> float:
    """The slope of the prices that came about on those that the plans showed, since later entrants undo a part.

    Where the paths differ by less than the tolerance they cannot show it, and it matters little. It then tends to 1.
    """
    nearby = [each for (year, _), each in moments.items() if abs(year - decision[0]) <= _NEARBY_YEARS]
    variance, covariance = np.mean(nearby, axis=0)
    return float((max(covariance, 0.0) + tolerance**2) / (variance + tolerance**2))
