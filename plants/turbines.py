"""Wind turbines, and a small catalogue of them."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from finance.errors import InputError
from finance.numbers import Floats, Number, OneAmount, OnePositive, Range
from finance.spec import Spec

STANDARD_AIR_KG_M3 = 1.225

_Coefficient = Annotated[float, Range(0, 16 / 27, batch=False)]


class TurbineModel(Spec):
    """A turbine with its curve at 0, 1, 2, ... m/s. Past the curve's end it keeps that power until it cuts out."""

    rating_mw: OnePositive
    """Rated power."""
    swept_area_m2: OnePositive
    """Area of the rotor."""
    hub_height_m: Annotated[float, Range(10, 300, batch=False)]
    """Height of the hub."""
    power_coefficients: Annotated[tuple[_Coefficient, ...], Field(min_length=5)] | None = None
    """The share of the wind's power that it converts. Give this or `power_kw`."""
    power_kw: Annotated[tuple[OneAmount, ...], Field(min_length=5)] | None = None
    """Its power in standard air."""
    cut_out_m_s: Annotated[float, Range(10, 50, batch=False)] = 25.0
    """The speed above which it stops."""

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if (self.power_coefficients is None) == (self.power_kw is None):
            raise InputError("Give exactly one of power_coefficients and power_kw.")
        if self.power_kw and not 0.5 < max(self.power_kw) / (1000 * self.rating_mw) < 1.1:
            raise InputError(
                f"The curve should peak near the rating of {1000 * self.rating_mw:,.0f} kW. Check its unit.", "power_kw"
            )
        return self

    def wind_mw(self, speed_m_s: Number, air_kg_m3: Number = STANDARD_AIR_KG_M3) -> Floats:
        """The power of the wind through the rotor."""
        return 0.5e-6 * air_kg_m3 * self.swept_area_m2 * np.power(speed_m_s, 3.0)

    @property
    def curve_mw(self) -> Floats:
        if self.power_coefficients is None:
            return np.asarray(self.power_kw) / 1000
        return np.minimum(
            self.wind_mw(np.arange(len(self.power_coefficients), dtype=np.float64)) * self.power_coefficients,
            self.rating_mw,
        )

    def power_mw(self, speed_m_s: Floats, air_kg_m3: Number = STANDARD_AIR_KG_M3) -> Floats:
        """Linear between the points of the curve. Other air counts as the speed that carries the same power."""
        curve, equivalent = self.curve_mw, speed_m_s * np.cbrt(air_kg_m3 / STANDARD_AIR_KG_M3)
        return np.interp(equivalent, np.arange(len(curve)), curve) * (speed_m_s <= self.cut_out_m_s)


# Enercon's turbines, as tabulated by Aquila (2019).
# fmt: off
CATALOGUE = {
    "enercon-2mw": TurbineModel(
        rating_mw=2, swept_area_m2=5281, hub_height_m=138,
        power_coefficients=(0, 0, 0.12, 0.29, 0.4, 0.43, 0.46, 0.48, 0.49, 0.5, 0.49,
                            0.42, 0.35, 0.29, 0.23, 0.19, 0.15, 0.13, 0.11, 0.09, 0.08),
    ),
    "enercon-3mw": TurbineModel(
        rating_mw=3, swept_area_m2=10515.5, hub_height_m=135,
        power_coefficients=(0, 0, 0.058, 0.279, 0.376, 0.421, 0.451, 0.469, 0.47, 0.445, 0.401,
                            0.338, 0.27, 0.212, 0.17, 0.138, 0.114, 0.095, 0.08, 0.068, 0.058),
    ),
    "enercon-3.5mw": TurbineModel(
        rating_mw=3.5, swept_area_m2=8012, hub_height_m=74,
        power_coefficients=(0, 0, 0.08, 0.28, 0.37, 0.41, 0.44, 0.46, 0.47, 0.47, 0.46,
                            0.43, 0.38, 0.32, 0.26, 0.21, 0.17, 0.15, 0.12, 0.1, 0.09),
    ),
    "enercon-7.5mw": TurbineModel(
        rating_mw=7.5, swept_area_m2=12668, hub_height_m=135,
        power_coefficients=(0, 0, 0, 0.263, 0.352, 0.423, 0.453, 0.47, 0.478, 0.477, 0.483,
                            0.47, 0.429, 0.381, 0.329, 0.281, 0.236, 0.199, 0.168, 0.142, 0.122),
    ),
}
# fmt: on
