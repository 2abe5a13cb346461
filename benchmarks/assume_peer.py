"""Time ASSUME on 50 units and daily auctions of 24 hours. It writes a log file, so run it in an empty folder."""

import time
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from assume import World
from assume.common.forecaster import DemandForecaster, PowerplantForecaster
from assume.common.market_objects import MarketConfig, MarketProduct
from dateutil import rrule

DAYS, UNITS = 60, 50


def hours_per_second():
    start = datetime(2025, 1, 1)
    end = start + timedelta(days=DAYS)
    index = pd.date_range(start, end + timedelta(days=2), freq="h")
    world = World(log_level="ERROR")
    world.setup(start=start, end=end, simulation_id="benchmark", save_frequency_hours=None)
    world.add_market_operator("operator")
    daily = rrule.rrule(rrule.HOURLY, interval=24, dtstart=start, until=end, cache=True)
    hours = [MarketProduct(timedelta(hours=1), 24, timedelta(hours=1))]
    market = MarketConfig("spot", daily, timedelta(hours=1), "pay_as_clear", hours, maximum_bid_volume=1e6)
    world.add_market("operator", market)
    world.add_unit_operator("everyone")
    load = {
        "min_power": 0,
        "max_power": -20_000,
        "bidding_strategies": {"spot": "demand_energy_naive"},
        "technology": "demand",
    }
    world.add_unit("load", "demand", "everyone", load, DemandForecaster(index, demand=-6000))
    for number, cost in enumerate(np.random.default_rng(0).uniform(10, 250, UNITS)):
        plant = {
            "min_power": 0,
            "max_power": 200,
            "bidding_strategies": {"spot": "powerplant_energy_naive"},
            "technology": "gas",
        }
        world.add_unit(
            f"unit{number}",
            "power_plant",
            "everyone",
            plant,
            PowerplantForecaster(index, fuel_prices={"others": cost, "co2": 0}),
        )
    began = time.perf_counter()
    world.run()
    seconds = time.perf_counter() - began
    assert sum(
        unit.outputs["energy"].data.sum()
        for name, unit in world.unit_operators["everyone"].units.items()
        if name != "load"
    ) > 5000 * 24 * (DAYS - 2)
    return 24 * DAYS / seconds


if __name__ == "__main__":
    print(hours_per_second())
