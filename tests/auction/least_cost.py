"""The least-cost fleet of one year of a market case, found without the simulator.

The case has a load shape, steady growth, old thermal plants that fail unit by unit, and new plants that never fail
and have no loans or tax. It may have sun with no luck in it, a carbon price, and firm energy by share of capacity.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.stats import binom

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
BLOCK_HOURS = np.repeat(DAYS, 24)


@dataclass(frozen=True)
class Optimum:
    new_mw: dict[str, float]
    cost: float
    mean_price: float
    firm_price: float


def number(value):
    return float(value[:-1]) / 100 if isinstance(value, str) else float(value)


def shape(pattern):
    """Power in each of the 12 × 24 blocks, with a mean of 1 over the year. `monthly` is energy."""
    power = np.outer(np.divide(pattern.get("monthly", DAYS), DAYS), pattern.get("hourly", np.ones(24))).ravel()
    return power / np.average(power, weights=BLOCK_HOURS)


def yearly_cost_per_mw(project):
    """Capex with its return during construction, as an annuity, and fixed running costs."""
    rate = number(project["financing"]["cost_of_equity_real"])
    annuity = rate / (1 - (1 + rate) ** -project["life_years"])
    carried = (1 + rate) ** project["construction_years"]
    return project["capex_per_mw"] * (carried * annuity + number(project.get("fixed_om_share", 0)))


def projects(case):
    """By technology. Each has one group."""
    found = {group["project"]["plant"]["technology"]: group["project"] for group in case["pipeline"].values()}
    assert len(found) == len(case["pipeline"])
    return found


class Year:
    """One year of a case. A snapshot is a block of load with a number of old units in service."""

    def __init__(self, case, year):
        market, demand, new = case["market"], case["demand"], projects(case)
        policies = {policy["kind"]: policy for policy in case.get("policies", {}).values()}
        assert set(policies) <= {"carbon-price", "firm-energy"}
        (old,) = case["fleet"].values()
        old_mw = old["plant"]["capacity_mw"] * (1 + number(old.get("growth", 0))) ** year
        mean_mw = demand["energy_mwh"] / 8760 * (1 + number(demand["growth"])) ** year

        units = old["plant"].get("units", 1)
        chance = binom.pmf(np.arange(units + 1), units, number(old["plant"].get("availability", 1)))
        in_service = np.flatnonzero(chance > 1e-9)

        def offer(owner):
            carbon = policies.get("carbon-price", {"level": 0})["level"] * owner["plant"].get("co2_t_per_mwh", 0)
            return owner["plant"].get("fuel_cost_per_mwh", 0) + owner.get("variable_om_per_mwh", 0) + carbon

        def output_per_mw(plant):
            weather = market.get("weather", {}).get(plant["technology"], {})
            assert np.isclose(shape(weather).max(), weather.get("peak_ratio", 1)), "A higher peak_ratio brings luck."
            return np.tile(number(plant.get("capacity_factor", 1)) * shape(weather), len(in_service))

        self.technologies = list(new)
        self.hours = np.outer(chance[in_service], BLOCK_HOURS).ravel()
        self.load_mw = np.tile(mean_mw * shape(market["load"]), len(in_service))
        self.old_mw = np.repeat(old_mw * in_service / units, len(BLOCK_HOURS))
        self.old_offer, self.shortage_cost = offer(old), market["shortage_cost"]
        self.offers = np.array([offer(project) for project in new.values()], dtype=float)
        self.output_per_mw = np.array([output_per_mw(project["plant"]) for project in new.values()])
        self.cost_per_mw = np.array([yearly_cost_per_mw(project) for project in new.values()])

        self.firm_share, self.firm_wanted_mw = np.zeros(len(new)), 0.0
        if firm := policies.get("firm-energy"):
            share, covered = number(firm["share"]), firm["technologies"]
            self.firm_share = share * np.isin(self.technologies, covered)
            wanted_mw = mean_mw * (1 + number(case["procurement"]["reserve_margin"]))
            self.firm_wanted_mw = wanted_mw - share * old_mw * (old["plant"]["technology"] in covered)

    def cost(self, new_mw):
        """The expected yearly cost of a fleet: new plants, running costs with carbon, and shortage."""
        capacity = np.array([new_mw[name] for name in self.technologies])
        supply = [(self.old_offer, self.old_mw), *zip(self.offers, capacity[:, None] * self.output_per_mw, strict=True)]
        cost, left_mw = self.cost_per_mw @ capacity, self.load_mw
        for offer, available_mw in sorted(supply, key=lambda each: each[0]):
            output_mw = np.minimum(available_mw, left_mw)
            cost += offer * (self.hours @ output_mw)
            left_mw = left_mw - output_mw
        return cost + self.shortage_cost * (self.hours @ left_mw)

    def least(self):
        """Solve the expansion problem by its dual, which has only one constraint for each technology.

        In each snapshot the price climbs some part of each step between one offer and the next. A step earns rent for
        the plants below it, and is worth the load that the old plants below it leave. The programme maximises that
        worth, with firm energy's, while no new plant earns more than it costs. Its multipliers are the capacities.
        """
        offers = np.unique([*self.offers, self.old_offer, self.shortage_cost])
        worth = [self.hours * (self.load_mw - self.old_mw * (self.old_offer <= step)) for step in offers[:-1]]
        rent = [self.hours * self.output_per_mw * (self.offers <= step)[:, None] for step in offers[:-1]]
        heights = np.append(np.repeat(np.diff(offers), len(self.hours)), np.inf if self.firm_share.any() else 0.0)
        solved = linprog(
            -np.hstack([*worth, 8760 * self.firm_wanted_mw]),
            A_ub=np.column_stack([*rent, 8760 * self.firm_share]),
            b_ub=self.cost_per_mw,
            bounds=np.column_stack([np.zeros_like(heights), heights]),
            options={"presolve": False},
        )
        assert solved.success, solved.message
        price = offers[0] + solved.x[:-1].reshape(-1, len(self.hours)).sum(axis=0)
        return Optimum(
            new_mw=dict(zip(self.technologies, -solved.ineqlin.marginals, strict=True)),
            cost=offers[0] * (self.hours @ self.load_mw) - solved.fun,
            mean_price=self.hours @ price / 8760,
            firm_price=solved.x[-1],
        )
