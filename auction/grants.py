"""Each year a ministry shares out its budget among the projects that are ready."""

import numpy as np

from auction.pipeline import Prospects
from auction.state import Moment, Process, State, Venture
from finance.discount import growth
from finance.numbers import Floats
from regulation.incentives import InvestmentGrant
from regulation.subsidy.policy import SubsidyBudget
from regulation.subsidy.selection import best_selections


def _least_grants(prospects: Prospects, name: str) -> tuple[Floats, Floats]:
    """As shares of capex, and in the money of the price year."""
    appraisal = prospects.appraisal
    share = prospects.each(appraisal.break_even_level(name).value)
    grant = appraisal.statement({name: np.nan_to_num(share)}).grant
    return share, prospects.each((grant / growth(appraisal.inflation, len(grant))).sum(axis=0))


def allocate(state: State, name: str, policy: SubsidyBudget) -> Process:
    for year in range(state.system.years):
        yield state.until(year, Moment.GRANTS)
        asking: list[tuple[Venture, Prospects, float]] = []
        options = []
        for cohort in state.cohorts:
            first_year = year + cohort.real.start_year + 1
            waiting = [each for each in state.ready if each.cohort is cohort and each.status == "waiting"]
            if not waiting or not policy.covers(cohort.real.plant) or first_year > state.system.years:
                continue
            prospects = cohort.prospects(state.outlook(first_year))
            share, cost = _least_grants(prospects, name)
            benefit = prospects.each(policy.benefit(policy.priorities.get(cohort.name, 1.0), prospects.energy_mwh[0]))
            for each in (each for each in waiting if share[each.index] <= policy.subsidy_cap):
                asking.append((each, prospects, float(share[each.index])))
                options.append((cost[each.index, None], benefit[each.index, None]))
        for position in np.flatnonzero(best_selections(options, np.array([policy.budget]))[0] == 0):
            venture, prospects, granted = asking[position]
            first_year, index = year + venture.cohort.real.start_year + 1, venture.index
            if state.has_room(prospects, index, first_year):
                venture.grants[name], venture.may_bid = granted, False
                state.commit(venture, prospects.under(name, InvestmentGrant(level=granted)), year, first_year, "grant")
                state.note(venture.name, "is given a grant")
