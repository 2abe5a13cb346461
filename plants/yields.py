"""From wind and sun to output, as a share of capacity."""

import math
from typing import Annotated

import numpy as np

from finance.numbers import Floats, Number, OnePositive, OneShare, Range, ratio
from finance.spec import Spec
from plants.turbines import STANDARD_AIR_KG_M3, TurbineModel

_SPEED_EDGES = np.linspace(0.0, 50.0, 2001)


def log_law(speed_m_s: Floats, height_m: float, to_height_m: float, roughness_m: float) -> Floats:
    """The speed at another height, over ground of this roughness length."""
    return speed_m_s * math.log(to_height_m / roughness_m) / math.log(height_m / roughness_m)


def power_law(speed_m_s: Floats, height_m: float, to_height_m: float, exponent: float) -> Floats:
    """The speed at another height, for this shear exponent."""
    return speed_m_s * (to_height_m / height_m) ** exponent


def weibull_output(
    turbine: TurbineModel, mean_m_s: Floats, shape: float, air_kg_m3: Number = STANDARD_AIR_KG_M3
) -> Floats:
    """For each mean speed at the hub, the power curve averaged over a Weibull distribution."""
    scale = np.maximum(mean_m_s, 1e-6) / math.gamma(1.0 + 1.0 / shape)
    chances = -np.diff(np.exp(-((_SPEED_EDGES[:, None] / scale) ** shape)), axis=0)
    middles = (_SPEED_EDGES[1:, None] + _SPEED_EDGES[:-1, None]) / 2
    return (chances * turbine.power_mw(middles, air_kg_m3)).sum(axis=0) / turbine.rating_mw


def mean_speed_output(turbine: TurbineModel, mean_m_s: Floats, air_kg_m3: Number = STANDARD_AIR_KG_M3) -> Floats:
    """Aquila's (2019) method: the power at the mean speed, with a cubic fitted to the power coefficients."""
    speeds = np.arange(len(turbine.curve_mw), dtype=np.float64)
    coefficients = turbine.power_coefficients or ratio(turbine.curve_mw, turbine.wind_mw(speeds), 0.0)
    fitted = np.polyval(np.polyfit(speeds, coefficients, 3), mean_m_s)
    return np.clip(turbine.wind_mw(mean_m_s, air_kg_m3) * fitted / turbine.rating_mw, 0.0, 1.0)


class Panels(Spec):
    """A solar array. The defaults are those of Aquila (2019)."""

    rating_w: OnePositive = 300.0
    """One panel's rated power."""
    area_m2: OnePositive = 1.94
    """Its area."""
    efficiency: OneShare = 0.155
    """The share of light that it converts."""
    performance_ratio: OneShare = 0.75
    """What is left after all losses but heat."""
    loss_per_degree: Annotated[float, Range(0, 0.02, percent=True, batch=False)] = 0.0042
    """The loss for each °C of air temperature above 25."""

    def output(self, irradiance_kw_m2: Floats, temperature_c: Number) -> Floats:
        """Output as a share of capacity."""
        heat = 1.0 - self.loss_per_degree * np.maximum(temperature_c - 25.0, 0.0)
        per_sun = self.efficiency * self.area_m2 * 1000 / self.rating_w
        return np.minimum(self.performance_ratio * per_sun * irradiance_kw_m2 * heat, 1.0)
