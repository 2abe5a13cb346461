"""What a small hydro plant costs, in US dollars. Each curve is linear, in logs or not, and can be refitted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from finance.numbers import Floats, Number

Plants = Mapping[str, Number]
"""kw, head_m, flow_m3s, and for the components canal_m, penstock_m, dam_m and dam_section_m2."""


@dataclass(frozen=True)
class CostCurve:
    """cost = `per` × (coefficients · `terms`), or × the exponential of that if `in_logs`."""

    coefficients: tuple[float, ...]
    terms: Callable[[Plants], list[Number]]
    per: Callable[[Plants], Number]
    in_logs: bool = True

    def _design(self, plants: Plants) -> Floats:
        return np.stack(np.broadcast_arrays(*self.terms(plants), self.per(plants))[:-1], axis=-1)

    def cost(self, plants: Plants) -> Floats:
        line = self._design(plants) @ self.coefficients
        return self.per(plants) * (np.exp(line) if self.in_logs else line)

    def refit(self, plants: Plants, cost: Floats) -> "CostCurve":
        """Least squares on the cost per unit."""
        unit = cost / self.per(plants)
        found = np.linalg.lstsq(self._design(plants), np.log(unit) if self.in_logs else unit)[0]
        return replace(self, coefficients=tuple(found.tolist()))

    def left_out_costs(self, plants: Mapping[str, Floats], cost: Floats) -> Floats:
        """Each plant's cost by a refit to all the others."""
        others = ~np.eye(len(cost), dtype=bool)
        fits = (self.refit({name: values[kept] for name, values in plants.items()}, cost[kept]) for kept in others)
        return np.array([fit.cost(plants)[position] for position, fit in enumerate(fits)])


def _logs(*names: str) -> Callable[[Plants], list[Number]]:
    return lambda plants: [1.0, *(np.log(plants[name]) for name in names)]


def _aspect_factor(plants: Plants) -> list[Number]:
    return [1.0, np.log(1821.43 * np.sqrt(plants["kw"] / 1000) / np.power(plants["head_m"], 1.25))]


def _kaldellis(plants: Plants) -> Number:
    return 4484.7 * np.power(plants["kw"], 1 - 0.122) * np.power(plants["head_m"], -0.107)


def _penstock(plants: Plants) -> Number:
    """Two curves, for flows under 4 and over 10 m³/s, and their mean between. A refit scales them alike."""
    flow = plants["flow_m3s"]
    small, large = 333.54 * np.power(flow, 0.823), 99.35 * flow
    return plants["penstock_m"] * np.where(flow < 4, small, np.where(flow > 10, large, (small + large) / 2))


# Santos, Tiago Filho, Barros and Lemos. Kaldellis's one coefficient is 1 + ξ.
AGGREGATE = {
    "aspect-factor": CostCurve((np.log(1654), 0.085), _aspect_factor, lambda plants: plants["kw"]),
    "souza": CostCurve((np.log(5.076e6 / 1000**1.03), 1.03, -0.246), _logs("kw", "head_m"), lambda _: 1.0),
    "kaldellis": CostCurve((2.0,), lambda _: [1.0], _kaldellis, in_logs=False),
}

# Canales Vega (2009), for plants under 1 MW.
COMPONENTS = {
    "equipment": CostCurve((np.log(7123.83), -0.026, -0.539), _logs("flow_m3s", "head_m"), lambda plants: plants["kw"]),
    "canal": CostCurve((np.log(231.307), 0.638), _logs("flow_m3s"), lambda plants: plants["canal_m"]),
    "penstock": CostCurve((0.0,), _logs(), _penstock),
    "powerhouse": CostCurve(
        (38228, -45.185, 2376), lambda plants: [1.0, plants["head_m"], plants["flow_m3s"]], lambda _: 1.0, in_logs=False
    ),
    "dam": CostCurve(
        (605.24, 436.53), lambda plants: [1.0, plants["dam_section_m2"]], lambda plants: plants["dam_m"], in_logs=False
    ),
}

# The smallest and largest plants to which the published curves were fitted.
AGGREGATE_RANGE_KW, COMPONENTS_RANGE_KW = (1000, 24_500), (120, 650)


def component_cost(plants: Plants, curves: Mapping[str, CostCurve] = COMPONENTS) -> Floats:
    """All works. Installing the equipment adds 10% to it, and training and tools 25,000."""
    return sum(
        (curves[name].cost(plants) * (1.1 if name == "equipment" else 1.0) for name in COMPONENTS), np.array(25_000.0)
    )


def exponential_curve(energy_mwh: Floats, cost: Floats) -> tuple[float, float, float]:
    """A and b of cost = A × exp(b × energy), and the standard deviation of the costs around it, as a share."""
    slope, intercept = np.polyfit(energy_mwh, np.log(cost), 1)
    return float(np.exp(intercept)), float(slope), float(np.std(cost / np.exp(intercept + slope * energy_mwh), ddof=2))
