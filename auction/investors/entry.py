"""Entry without an award: add and withdraw until all who go ahead pay, and nobody left out would."""

from dataclasses import dataclass, field

import numpy as np

from auction.investors.pipeline import Cohort
from auction.investors.plans import ALONE, AUCTION, Plan, Venture
from auction.state import State

_NOTHING = 1e-9  # an NPV within this share of capex is zero, and two that close are equal


@dataclass
class _Search:
    """How many of a cohort to try at once, and the size from which its projects have been found not to pay."""

    at_once: int = 1
    too_large_mw: float = np.inf


@dataclass
class Entry:
    """One year's. A project enters if it pays at the prices that it makes, the best NPV per MW first."""

    state: State
    entrants: list[Venture] = field(default_factory=list)
    _tried: set[frozenset[tuple[Venture, str]]] = field(default_factory=set)

    def __post_init__(self) -> None:
        state = self.state
        able = (each for each in state.cohorts if each.group.enters_alone)
        self._waiting = {each: state.waiting(each) for each in able if self._first_year(each) <= state.system.last_year}

    def _first_year(self, cohort: Cohort) -> int:
        return self.state.year + cohort.real.start_year + 1

    def _ranked(self, ventures: list[Venture]) -> list[tuple[float, Venture]]:
        """Members of one cohort with their NPV per MW, best first. Among equals the earlier come first."""
        if not ventures:
            return []
        cohort = ventures[0].cohort
        per_mw = self.state.prospects(cohort, self._first_year(cohort)).npv_alone / cohort.capacity_mw
        unit = _NOTHING * max(float(np.max(cohort.group.project.capex_per_mw)), 1e5)
        values = (np.round(per_mw / unit) * unit).tolist()
        return sorted(((values[each.index], each) for each in ventures), key=lambda pair: (-pair[0], pair[1].index))

    def _is_free(self, venture: Venture) -> bool:
        """One that would win the auction may still prefer to start sooner, and bid as a plant that is sure."""
        plan = venture.plan
        return plan is None or (plan.route == AUCTION and self._first_year(venture.cohort) < plan.first_year)

    def settle(self) -> bool:
        """Whether anything changed."""
        before, searches = set(self.entrants), {each: _Search() for each in self._waiting}
        while True:
            if self._withdraw_a_loser():
                for search in searches.values():
                    search.too_large_mw = np.inf
                continue
            best: list[tuple[float, Venture]] = []
            for cohort, waiting in self._waiting.items():
                limit_mw = searches[cohort].too_large_mw
                free = [each for each in waiting if self._is_free(each) and cohort.capacity_mw[each.index] < limit_mw]
                paying = [pair for pair in self._ranked(free) if pair[0] >= 0]
                best = paying if paying and (not best or paying[0][0] > best[0][0]) else best
            if not best:
                return set(self.entrants) != before
            cohort = best[0][1].cohort
            search = searches[cohort]
            group = [venture for _, venture in best[: search.at_once]]
            if self._try(group):
                search.at_once = len(group) * (2 if self.state.expectations.answers_back else 1)
            elif len(group) > 1:
                search.at_once = len(group) // 2
            else:
                search.at_once, search.too_large_mw = 1, cohort.capacity_mw[group[0].index]

    def _withdraw_a_loser(self) -> bool:
        worst = [
            self._ranked([each for each in self.entrants if each.cohort is cohort])[-1:] for cohort in self._waiting
        ]
        value, venture = min((each[0] for each in worst if each), key=lambda pair: pair[0], default=(0.0, None))
        if venture is None or value >= 0:
            return False
        self.state.intend(venture, None)
        self.entrants.remove(venture)
        return True

    def _try(self, group: list[Venture]) -> bool:
        """Keep these members of one cohort if all of them pay together. No set of intentions is kept twice."""
        state, cohort = self.state, group[0].cohort
        first_year = self._first_year(cohort)
        plan = Plan(ALONE, state.year, first_year, state.prospects(cohort, first_year))
        before = [state.intend(each, plan) for each in group]
        together = frozenset((each, each.route) for own in self._waiting.values() for each in own if each.plan)
        fits = all(state.expectations.has_room(state.registers.plants[each.column]) for each in group)
        if fits and together not in self._tried and self._ranked(group)[-1][0] >= 0:
            self._tried.add(together)
            self.entrants += group
            return True
        for venture, intention in zip(group, before, strict=True):
            state.restore(venture, intention)
        return False
