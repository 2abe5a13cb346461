"""A seeded system of 50 generators over a year, and its dispatch by PyPSA.

PyPSA keeps gigabytes, so it runs in a process of its own: python -m benchmarks.pypsa_peer OUTPUT.npz
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from auction.dispatch.merit import fill_in_order, marginal_level

from finance.numbers import Floats

SHORTAGE_COST = 3000.0
HOURS, WIND, SOLAR, THERMAL = 8760, 6, 4, 40


def system():
    """Offers, availability (generators, hours) and demand, with negative offers, outages, surplus and shortage."""
    from auction.dispatch.year import Stack

    from auction import Streams
    from auction.inputs.dispatch import Dispatch
    from auction.spot.weather import PERIOD_HOURS, Weather, hourly_pattern

    rng = np.random.default_rng(0)
    day = np.maximum(np.sin(np.pi * (np.arange(24) - 5.5) / 12), 0)
    model = Dispatch(
        shortage_cost=SHORTAGE_COST,
        load={"hourly": (1 + 0.5 * day).tolist()},
        weather={"wind": {"peak_ratio": 2.8}, "solar": {"hourly": day.tolist(), "peak_ratio": 4.5}},
    )
    resource = np.repeat([0, 1, -1], [WIND, SOLAR, THERMAL])
    offers = np.where(resource >= 0, rng.uniform(-40, 5, 50), rng.uniform(10, 250, 50))
    in_service = np.where(resource >= 0, 1.0, rng.random((len(PERIOD_HOURS), 50)) < 0.9)
    stack = Stack(
        offers,
        rng.uniform(50, 400, 50) * np.where(resource >= 0, 1.8, 0.7),
        resource,
        resource < 0,
        in_service,
        0.0,
        0.0,
        0.0,
    )
    weather, demand_mw = Weather(model, Streams(0), 1), 6500.0
    shapes = np.vstack([weather.hourly(0), np.ones(HOURS)])[resource]
    available = stack.mean_mw[:, None] * shapes * np.repeat(in_service.T, PERIOD_HOURS, axis=1)
    return model, weather, stack, demand_mw, available, demand_mw * hourly_pattern(model.load)


def solve_elsewhere():
    """PyPSA's prices, its output by generator, and the seconds that it took to optimise."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.npz"
        subprocess.run(
            [sys.executable, "-m", "benchmarks.pypsa_peer", path],
            cwd=Path(__file__).parent.parent,
            check=True,
            capture_output=True,
        )
        with np.load(path) as result:
            return result["prices"], result["output"], float(result["seconds"])


def _solve(path):
    import pandas as pd
    import pypsa

    _, _, stack, _, available, demand = system()
    names, peak = [f"g{number}" for number in range(len(available))], available.max(axis=1)
    network = pypsa.Network(snapshots=range(HOURS))
    network.add("Bus", "zone")
    network.add("Load", "load", bus="zone", p_set=pd.Series(demand))
    network.add(
        "Generator",
        names,
        bus="zone",
        p_nom=peak,
        marginal_cost=stack.offer,
        p_max_pu=pd.DataFrame(available.T / peak, columns=names),
    )
    network.add("Generator", "shortage", bus="zone", p_nom=2 * demand.max(), marginal_cost=SHORTAGE_COST)
    start = time.perf_counter()
    network.optimize(solver_name="highs", solver_options={"threads": 1})
    seconds = time.perf_counter() - start
    np.savez(
        path, prices=network.buses_t.marginal_price["zone"], output=network.generators_t.p[names].T, seconds=seconds
    )


if __name__ == "__main__":
    _solve(sys.argv[1])


def merit_order(
    offers: Floats, available_mw: Floats, demand_mw: Floats, shortage_price: float
) -> tuple[Floats, Floats]:
    """The price in each hour and the output (plants, hours) of plants with no storage."""
    prices, level = np.unique(offers, return_inverse=True)
    reach_mw = (level <= np.arange(len(prices))[:, None]) @ available_mw
    price = np.append(prices, shortage_price)[marginal_level(reach_mw, demand_mw)]
    return price, fill_in_order(available_mw.T, level, demand_mw).T
