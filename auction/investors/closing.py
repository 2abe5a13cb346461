"""Exit: an existing plant with fixed costs closes when it expects to lose money."""

import numpy as np

from auction.investors.plans import with_lines
from auction.registers import EXPECTED_MWH, FIRM_MWH, FIXED_COST, FUEL_COST, RUNNING_COST, SCALE, Asset
from auction.state import State
from finance.discount import discount_factors
from regulation.charges import Levy
from regulation.contract_record import Contract
from regulation.settling import Producer, settle


class Closing:
    """One year's. Units close one by one, the worst first, each in sight of the prices that the last one left."""

    def __init__(self, state: State) -> None:
        self.state, fleet = state, state.system.fleet
        self._columns = [asset.column for asset, _ in state.world.fleet if state.system.may_close(fleet[asset.name])]

    def settle(self) -> bool:
        """Whether anything closed."""
        closed = False
        while True:
            assets = [self.state.registers.plants[column] for column in self._columns]
            values = [(self._worth_per_mw(each), each) for each in assets if each.lines[SCALE, self.state.year + 1] > 0]
            value, worst = min(values, key=lambda pair: pair[0], default=(0.0, None))
            if worst is None or value >= 0:
                return closed
            self._close_a_unit(worst)
            closed = True

    def _worth_per_mw(self, asset: Asset) -> float:
        """The present value of staying for another year, and then for as long as is best."""
        state, system, plant = self.state, self.state.system, asset.plant
        first_year, fleet = state.year + 1, system.fleet[asset.name]
        lines = asset.lines[:, first_year:, None]
        forecast = state.expectations.forecast(f"fleet.{asset.name}", plant, first_year, len(lines[0]))
        contracts = []
        for each in state.registers.contracts[asset.column]:
            level, share = each.level[first_year:, None], each.share[first_year:, None]
            if each.pooled:
                level, share = forecast.existing_level, share * forecast.existing_share
            contracts.append(Contract(each.name, each.policy, level, share))
        levies = [(name, each) for name, each in system.policies.items() if isinstance(each, Levy)]
        contracts += [Contract(name, each, forecast.levy, np.ones((1, 1))) for name, each in levies]
        credits = {each.name: lines[FIRM_MWH] * each.policy.credits_firm_energy for each in contracts}
        producer = Producer(plant, lines[RUNNING_COST], lines[FUEL_COST], lines[SCALE], plant.mean_mw, dict(credits))
        own = slice(asset.column, asset.column + 1)
        outlook = state.expectations.with_supply(forecast, system.following_supply, first_year, own).outlook
        trading = settle(producer, contracts, forecast.prices, outlook.expected, 1.0, outlook).trading()
        margin = trading.revenue - trading.policy_charges - lines[RUNNING_COST] * trading.energy_mwh - lines[FIXED_COST]
        rate = system.social_discount_rate_real if fleet.discount_rate_real is None else fleet.discount_rate_real
        worth = np.cumsum(margin * discount_factors(rate, len(margin))).max()
        return round(float(worth / lines[FIXED_COST, 0, 0]), 9) * fleet.fixed_om_per_mw

    def _close_a_unit(self, asset: Asset) -> None:
        state, year = self.state, self.state.year
        left = getattr(asset.plant, "units", 1) - sum(each["column"] == asset.column for each in state.closures)
        lines = asset.lines.copy()
        lines[[SCALE, FIXED_COST, EXPECTED_MWH, FIRM_MWH], year + 1 :] *= (left - 1) / left
        lost = asset.lines[SCALE] - lines[SCALE]
        state.closures.append({"year": year, "column": asset.column, "scale": lost, "plant": asset.plant})
        state.registers.put(with_lines(state.registers.record(asset.column), lines))
        state.note(asset.name, f"closes {lost[year + 1] * asset.capacity_mw:,.6g} MW")
