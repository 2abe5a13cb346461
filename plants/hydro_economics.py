"""A small hydro plant's yearly net benefit by size, and its risk."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from finance.discount import level_payment
from finance.errors import InputError, within
from finance.numbers import Floats, Number, ratio
from finance.sensitivity import Histogram, SobolIndex, elasticities, elasticity_histogram, sobol_index
from plants.hydro_costs import CostCurve, component_cost
from plants.hydro_sizing import Sizing
from plants.river import Flows, power_kw
from plants.steps import HOURS_PER_YEAR

_SEARCHED_SIZES = 20_000


@dataclass(frozen=True)
class Economics:
    """A site with its flows and cost curves. A draw gives values for some keys of the case."""

    case: Sizing
    flows: Flows
    curves: Mapping[str, CostCurve]

    def at(self, design_m3s: Number, drawn: Mapping[str, Number] | None = None) -> dict[str, Floats]:
        """Net benefit = energy × tariff − capex × (capital recovery factor + O&M share)."""
        case = self.case.model_copy(update=drawn)
        per_flow = power_kw(1.0, case.head_m, case.efficiency) * HOURS_PER_YEAR / 1000
        plant = {
            "kw": power_kw(design_m3s, case.head_m, case.efficiency),
            "head_m": case.head_m,
            "flow_m3s": design_m3s,
        }
        usd = (
            component_cost(plant | dict(case.works or ()), self.curves)
            if case.cost_model == "components"
            else self.curves[case.cost_model].cost(plant)
        )
        yearly = case.cost_factor * usd * (level_payment(1.0, case.discount_rate, case.life_years) + case.om_share)
        energy_mwh = per_flow * case.flow_factor * self.flows.usable.turbined_m3s(design_m3s / case.flow_factor)
        firm_mwh = per_flow * case.flow_factor * self.flows.usable.exceeded(case.firm_exceedance)
        lines = {
            "design_flow_m3s": design_m3s,
            "capacity_kw": plant["kw"],
            "energy_mwh": energy_mwh,
            "firm_energy_mwh": np.minimum(firm_mwh, energy_mwh),
            "capacity_factor": energy_mwh / (per_flow * design_m3s),
            "capex": case.cost_factor * usd,
            "net_benefit": energy_mwh * case.tariff - yearly,
            "viable_tariff": ratio(yearly, energy_mwh),
        }
        return {name: np.atleast_1d(values) for name, values in lines.items()}

    def design_flows(self, count: int) -> Floats:
        largest = self.case.largest_flow_m3s or float(self.case.flow_factor * self.flows.usable.exceeded(0.02))
        if largest <= 0:
            raise InputError("The ecological flow leaves no water. Check the flows, the areas and Q7,10.", "river")
        smallest = float(self.case.smallest_kw / power_kw(1.0, self.case.head_m, self.case.efficiency))
        if smallest >= largest:
            raise InputError(
                f"The largest plant tried has {self.case.smallest_kw * largest / smallest:.3g} kW. Set this lower.",
                "smallest_kw",
            )
        return np.linspace(smallest, largest, count)

    @property
    def highest_flow_m3s(self) -> float:
        """No larger turbine gets more water."""
        return float(self.case.flow_factor * self.flows.usable.flow_m3s[0])

    def optimum(self) -> tuple[float, float]:
        """The best design flow, and the lowest tariff at which any size pays."""
        searched = self.at(self.design_flows(_SEARCHED_SIZES))
        # Where no size pays, the best is the one that comes nearest to paying.
        merit = searched["net_benefit"] if searched["net_benefit"].max() > 0 else -searched["viable_tariff"]
        best = float(searched["design_flow_m3s"][np.nan_to_num(merit, nan=-np.inf).argmax()])
        return best, float(np.fmin.reduce(searched["viable_tariff"]))

    def quantiles(self, key: str, probability: Floats) -> Floats:
        """The values of an uncertain input at these probabilities."""
        with within(f"risk.{key}"):
            return self.case.risk[key].valid_values(probability, *self.case.lookup(key))

    def loss_chance(self, design_m3s: float, drawn: Mapping[str, Floats]) -> float:
        return float(np.mean(self.at(design_m3s, drawn)["net_benefit"] < 0))

    def sensitivity(
        self, design_m3s: float, key: str, first: Mapping[str, Floats], second: Mapping[str, Floats]
    ) -> tuple[Histogram, SobolIndex]:
        """Elasticities of net benefit from an input's low to its middle and on to its high, and its Sobol index.

        `first` and `second` are independent draws of all uncertain inputs.
        """

        def benefit(drawn: Mapping[str, Number]) -> Floats:
            return np.broadcast_to(self.at(design_m3s, drawn)["net_benefit"], len(first[key]))

        points = self.quantiles(key, np.array([0.01, 0.5, 0.99]))
        results = [benefit({**first, key: each}) for each in points]
        found = np.concatenate(
            [elasticities(results[step], results[step + 1], points[step], points[step + 1]) for step in (0, 1)]
        )
        index = sobol_index(benefit(first), benefit(second), benefit({**first, key: second[key]}))
        return elasticity_histogram(found if len(found) else np.zeros(1)), index
