"""A seeded system of 50 generators over a year, and its dispatch by PyPSA.

PyPSA keeps gigabytes, so it runs in a process of its own: python -m benchmarks.pypsa_peer OUTPUT.npz
"""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from auction.inputs.dispatch import Dispatch
from auction.spot.arrays import Hours, Rules, Traits
from auction.spot.calendar import Years
from auction.spot.dispatching import Dispatcher
from auction.spot.fleet import Layout
from auction.spot.weather import PERIOD_HOURS, Weather, hourly_pattern
from auction.streams import Streams
from finance.numbers import Floats
from plants import Gas, Solar, Wind

SHORTAGE_COST = 3000.0
HOURS, WIND, SOLAR, THERMAL = 8760, 6, 4, 40


@dataclass(frozen=True)
class OneYear:
    """Some plants and their offers in one year of weather, as the simulator's dispatch takes them."""

    rules: Rules
    traits: Traits
    offers: Floats
    demand_mw: float
    hours: Hours

    @classmethod
    def of(cls, model, plants, offers, demand_mw):
        layout = Layout(model, [(str(number), plant, None, False) for number, plant in enumerate(plants)])
        traits = layout.traits([(layout.profiles[str(number)], plant, 1, False) for number, plant in enumerate(plants)])
        hours = Years(model, Streams(0), 1).hours(0)
        return cls(Rules.of(model), traits, np.array(offers, dtype=float), demand_mw, hours)

    @property
    def _arguments(self):
        count = len(self.offers)
        return self.traits, np.arange(count), np.ones(count), self.offers, self.demand_mw, self.hours

    def cleared(self):
        """What the market's books get: the hours that share a price, summed."""
        return Dispatcher(self.rules).run(*self._arguments)[0]

    def marginal_offers(self):
        """In each hour, where no hydro plant sets the price."""
        from auction.spot.hours import run_hours

        run = run_hours(*self._arguments, 0, len(PERIOD_HOURS), 0, -1.0, self.rules)
        return run.offers[run.level]


def system():
    """A year with negative offers, outages, surplus and shortage; its availability (generators, hours); its demand."""
    rng, count, periods = np.random.default_rng(0), WIND + SOLAR + THERMAL, len(PERIOD_HOURS)
    day = np.maximum(np.sin(np.pi * (np.arange(24) - 5.5) / 12), 0)
    model = Dispatch(
        shortage_cost=SHORTAGE_COST,
        load={"hourly": (1 + 0.5 * day).tolist()},
        weather={"wind": {"peak_ratio": 2.8}, "solar": {"hourly": day.tolist(), "peak_ratio": 4.5}},
    )
    thermal = np.arange(count) >= WIND + SOLAR
    offers = np.where(~thermal, rng.uniform(-40, 5, count), rng.uniform(10, 250, count))
    in_service = ~thermal | (rng.random((periods, count)) < 0.9)
    mean_mw = rng.uniform(50, 400, count) * np.where(thermal, 0.7, 1.8)
    plants = [
        *(Wind(capacity_mw=mw / 0.3, capacity_factor=0.3) for mw in mean_mw[:WIND]),
        *(Solar(capacity_mw=mw / 0.2, capacity_factor=0.2) for mw in mean_mw[WIND:-THERMAL]),
        *(Gas(capacity_mw=mw, fuel_cost_per_mwh=0) for mw in mean_mw[-THERMAL:]),
    ]
    year = OneYear.of(model, plants, offers, 6500.0)
    # These outages take the place of the simulator's own draws, whose ring has a power of two for its length.
    traits = year.traits._replace(
        outage_table=np.where(thermal, 0, -1),
        outage_start=np.arange(count) * periods,
        in_service=np.array([[0.0, 1.0]]),
        outage_draws=np.resize(in_service.T, 4096).astype(np.uint16),
    )
    weather = dict(zip(model.resources, Weather(model, Streams(0), 1).hourly(0), strict=True))
    shapes = np.array([weather.get(plant.technology, np.ones(HOURS)) for plant in plants])
    available = mean_mw[:, None] * shapes * np.repeat(in_service.T, PERIOD_HOURS, axis=1)
    return replace(year, traits=traits), available, year.demand_mw * hourly_pattern(model.load)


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

    year, available, demand = system()
    names, peak = [f"g{number}" for number in range(len(available))], available.max(axis=1)
    network = pypsa.Network(snapshots=range(HOURS))
    network.add("Bus", "zone")
    network.add("Load", "load", bus="zone", p_set=pd.Series(demand))
    network.add(
        "Generator",
        names,
        bus="zone",
        p_nom=peak,
        marginal_cost=year.offers,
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
