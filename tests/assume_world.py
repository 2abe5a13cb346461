"""An ASSUME world with one long-term auction. It writes a log file, so run it in an empty folder."""

import dataclasses
import json
import sys
from datetime import datetime, timedelta

from auction import Sealed
from plants import Project
from regulation import Bidder, TwoWayCfd

# Each is larger than ASSUME's default limit on a bid's volume.
BIDDERS = {
    name: Bidder(
        Project(
            plant={"technology": "wind", "capacity_mw": 6000, "capacity_factor": factor},
            capex_per_mw=1.5e6,
            life_years=20,
            financing={"cost_of_equity": 0.1},
        ),
        TwoWayCfd(level="auction"),
        expects=40.0,
    )
    for name, factor in {"a": 0.35, "b": 0.5, "c": 0.42, "d": 0.38}.items()
}


def awards(rules, unit_ids):
    import pandas as pd
    from assume import World
    from assume.common.forecaster import DemandForecaster, PowerplantForecaster
    from assume.common.market_objects import MarketProduct
    from dateutil import rrule

    from firmbid.adapters.assume import STRATEGY, LongTermAuction

    start, end = datetime(2030, 1, 1), datetime(2030, 2, 5)
    index = pd.date_range(start, end + timedelta(days=2), freq="h")
    world, auction = World(log_level="ERROR"), LongTermAuction(BIDDERS, rules)
    auction.install(world)
    world.setup(start=start, end=end, simulation_id="test", save_frequency_hours=None)
    world.add_market_operator("ministry")
    world.add_market(
        "ministry",
        auction.market(
            "long",
            opening_hours=rrule.rrule(rrule.DAILY, interval=30, dtstart=start + timedelta(days=1), until=end),
            market_products=[MarketProduct(timedelta(days=30), 1, timedelta(days=1))],
        ),
    )
    world.add_unit_operator("all")
    load = {"min_power": 0, "max_power": -9000, "technology": "demand", "price": 200}
    world.add_unit(
        "load",
        "demand",
        "all",
        {**load, "bidding_strategies": {"long": "demand_energy_naive"}},
        DemandForecaster(index, demand=-4000),
    )
    for name in unit_ids:
        plant = {"min_power": 0, "max_power": 6000, "technology": "wind", "bidding_strategies": {"long": STRATEGY}}
        world.add_unit(
            name, "power_plant", "all", plant, PowerplantForecaster(index, fuel_prices={"others": 0, "co2": 0})
        )
    won = auction.run(world)
    delivered = {
        name: float(world.unit_operators["all"].units[name].outputs["energy"].at[start + timedelta(days=9)])
        for name in unit_ids
    }
    return {"awards": [dataclasses.asdict(each) for each in won], "delivered_mw": delivered}


if __name__ == "__main__":
    print("\n" + json.dumps(awards(Sealed(**json.loads(sys.argv[1])), sys.argv[2]), default=str))
