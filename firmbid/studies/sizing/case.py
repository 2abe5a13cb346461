"""The inputs of a sizing study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from finance.errors import InputError
from finance.numbers import OneAmount, OnePositive, OneRate, OneShare, Range
from finance.spec import Spec, suggest
from firmbid.reading.records import RecordSource
from firmbid.studies.base import Study
from firmbid.studies.sizing.site import Site
from firmbid.studies.sizing.weather import Method
from plants.project import Costs
from plants.turbines import CATALOGUE, TurbineModel
from plants.yields import Panels
from regulation.firm_rules import FIRM_RULES, FirmRule, WorstMonth

Objective = Literal["lcoe", "co2_density", "firm_energy_mwh", "min_price"]
MAXIMISED = ("co2_density", "firm_energy_mwh")


class Land(Spec):
    """The area that a plant takes."""

    wind_km2_per_mw: OnePositive
    """For wind."""
    solar_km2_per_mw: OnePositive
    """For solar."""
    lease_per_km2: OneAmount = 0.0
    """Yearly rent. It adds to the project's lease."""

    def km2_per_mw(self, wind_share: float) -> float:
        return wind_share * self.wind_km2_per_mw + (1.0 - wind_share) * self.solar_km2_per_mw


class Surface(Spec):
    """Optimise Scheffé fits over any share of wind, in place of the plant model over whole turbines."""

    degree: Annotated[int, Range(2, 50, whole=True, batch=False)] = 5
    """Of the simplex lattice at which the plant model is run."""
    points: RecordSource | None = None
    """Or a table of runs that are made already: site, wind_share, energy_mwh, and lcoe if known."""
    terms: dict[Objective, Annotated[int, Range(2, 8, whole=True, batch=False)]] = {}  # noqa: RUF012
    """Terms in each fit. By default 5 for co2_density and 3 for the others."""


class SizingCase(Study):
    """Money is real."""

    capacity_mw: OnePositive
    """Wind and solar together."""
    connection_mw: OnePositive | None = None
    """The most that the grid takes. By default, all."""
    project: Costs
    """Costs, financing and tax, with those of wind and solar under `parts`."""
    sites: dict[str, Site] = {}  # noqa: RUF012
    """Sites by name."""
    site_table: RecordSource | None = None
    """More sites, by month: site, month, roughness_m, wind_10m_ms, irradiation_kwh_m2_day, temperature_c."""
    wind_yield: Method = "weibull"
    """How a monthly mean speed becomes output. `published` takes the power at the mean speed."""
    wind_losses: OneShare = 0.07
    """Wakes, outages and cables."""
    turbines: dict[str, TurbineModel] = {}  # noqa: RUF012
    """Your own turbines by name. They join the catalogue."""
    allowed_turbines: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    """Those that may be chosen. By default, all."""
    panels: Panels = Panels()
    """The solar array."""
    land: Land
    """The area."""
    grid_co2_t_per_mwh: Annotated[float, Range(0, 3, above_low=True, batch=False)]
    """The emissions that a MWh avoids."""
    firm_energy: Annotated[FirmRule, FIRM_RULES] = WorstMonth()
    """The rule for firm energy."""
    lcoe_rate: OneRate | None = None
    """The LCOE's discount rate. By default, each mix's WACC."""
    objectives: tuple[Objective, Objective] = ("co2_density", "lcoe")
    """The two that are traded off."""
    weights: tuple[OneAmount, OneAmount] | None = None
    """Your weights for them. By default the mix with the highest entropy over error is chosen."""
    surface: Surface | None = None
    """If present, optimise fitted surfaces."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.objectives[0] == self.objectives[1]:
            raise InputError("Name two different objectives.", "objectives")
        if self.weights is not None and not any(self.weights):
            raise InputError("Both are zero. Raise one.", "weights")
        known = CATALOGUE | self.turbines
        for name in self.allowed_turbines or ():
            if name not in known:
                raise InputError(f"Unknown turbine '{name}'. {suggest(name, known)}", "allowed_turbines")
        if not self.usable_turbines:
            raise InputError("No allowed turbine is that small. Raise this, or add a turbine.", "capacity_mw")
        if self.surface and self.surface.points:
            if "firm_energy_mwh" in self.objectives:
                raise InputError("A table of yearly energies gives no firm energy. Choose another.", "objectives")
            for key in sorted({"sites", "site_table", "connection_mw"} & {name for name, value in self if value}):
                raise InputError("surface.points holds the sites and their energies. Remove one of the two.", key)
        elif not self.sites and self.site_table is None:
            raise InputError("There is no site. Add sites or a site_table.")
        return self

    @property
    def usable_turbines(self) -> dict[str, TurbineModel]:
        known = CATALOGUE | self.turbines
        return {
            name: known[name] for name in self.allowed_turbines or known if known[name].rating_mw <= self.capacity_mw
        }
