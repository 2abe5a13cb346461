"""Run the sizing of a small hydro plant."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import PrivateAttr, model_validator

from auction.streams import Streams
from finance.distributions import check_distributions
from finance.errors import InputError, within
from finance.numbers import Floats
from firmbid.casefile.variants import Variant
from firmbid.parallel import Runner
from firmbid.reading.records import RecordSource
from firmbid.reading.source import Inputs
from firmbid.studies.base import STUDIES, Answer, Paths, Study, Tables, for_each, stack_all
from firmbid.studies.hydro import report
from firmbid.studies.hydro.doubts import doubts
from firmbid.studies.hydro.flows import River, load_flows
from firmbid.studies.hydro.refits import refit_curves
from plants.hydro_costs import AGGREGATE, COMPONENTS, exponential_curve
from plants.hydro_economics import Economics
from plants.hydro_sizing import Scheme, Sizing

_SHOWN_SIZES = 50
_SHOWN_SPAN = 4.3  # the table ends at this multiple of the best size


class HydroSizingStudy(Study, Sizing):
    """Finds the design flow of greatest net benefit. A sizing case is of this form if it has a river."""

    study: Literal["sizing"] = "sizing"
    paths: Paths = 200_000
    """Risk draws."""
    river: River
    """The flows."""
    own_plants: RecordSource | None = None
    """Plants with known costs in dollars: kw or mw, head_m, and cost_usd, usd_per_kw or the costs of components."""
    refit: bool = False
    """Whether to size on the curves refitted to them, and not on the published ones."""

    _economics: Economics = PrivateAttr()
    _fits: pd.DataFrame | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.cost_model == "components") != (self.works is not None):
            raise InputError("works and cost_model: components go together. Give both, or neither.", "works")
        if self.currency != "USD" and "cost_factor" not in self.model_fields_set:
            raise InputError(
                f"The cost curves are in dollars. Add cost_factor, in {self.currency} per dollar.", "currency"
            )
        if self.refit and self.own_plants is None:
            raise InputError("There is nothing to refit to. Add own_plants.", "refit")
        check_distributions(Scheme(**{name: getattr(self, name) for name in Scheme.model_fields}), self.risk, "risk")
        return self

    def load(self, inputs: Inputs) -> Self:
        loaded, curves = self.model_copy(), AGGREGATE | COMPONENTS
        if self.own_plants is not None:
            with within("own_plants"):
                refitted, loaded._fits = refit_curves(self.own_plants, inputs)
            if self.refit and not refitted.keys() & (COMPONENTS.keys() if self.works else {self.cost_model}):
                raise InputError(f"own_plants has no costs for the model {self.cost_model}. Add them.", "refit")
            curves |= refitted if self.refit else {}
        with within("river"):
            loaded._economics = Economics(self, load_flows(self.river, inputs), curves)
        return loaded

    def _draws(self, streams: Streams) -> dict[str, Floats]:
        return {key: self._economics.quantiles(key, streams.rng(key).random(self.paths)) for key in self.risk}

    def _sensitivity(self, design_m3s: float, first: dict[str, Floats], second: dict[str, Floats]) -> Tables:
        rows, histograms = [], []
        for key in self.risk:
            histogram, index = self._economics.sensitivity(design_m3s, key, first, second)
            rows.append({"input": key, "elasticity": histogram.weighted_mean, **asdict(index)})
            histograms.append(
                pd.DataFrame({"input": key, "from_elasticity": histogram.edges, "share": histogram.shares})
            )
        return {"sensitivity": pd.DataFrame(rows), "elasticities": pd.concat(histograms, ignore_index=True)}

    def _tables(self) -> Tables:
        model, streams = self._economics, Streams(self.seed)
        best, lowest_viable_tariff = model.optimum()
        shown = model.design_flows(2)
        sizes = pd.DataFrame(
            model.at(np.union1d(np.linspace(shown[0], min(_SHOWN_SPAN * best, shown[-1]), _SHOWN_SIZES), best))
        )
        tables = {"sizes": sizes} | ({} if self._fits is None else {"cost_fits": self._fits})
        if self.risk:
            drawn = self._draws(streams)
            sizes["loss_chance"] = [model.loss_chance(each, drawn) for each in sizes["design_flow_m3s"]]
            tables |= self._sensitivity(best, drawn, self._draws(streams.within("second"))) if self.paths > 1 else {}
        # The curve that a subsidy study takes, over the sizes at which the plant still runs for half of the time.
        busy = sizes[(sizes["capacity_factor"] >= 0.5) | (sizes.index < 3)]
        curve = (
            exponential_curve(busy["energy_mwh"].to_numpy(), busy["capex"].to_numpy())
            if busy["energy_mwh"].nunique() > 2
            else (np.nan,) * 3
        )
        optimum = sizes[sizes["design_flow_m3s"] == best].assign(
            tariff=self.tariff,
            lowest_viable_tariff=lowest_viable_tariff,
            note=doubts(model, best, refitted=self.refit),
            q7_10_m3s=model.flows.q7_10_m3s,
            ecological_m3s=model.flows.ecological_m3s,
            **dict(zip(("cost_a", "cost_b_per_mwh", "cost_sd"), curve, strict=True)),
        )
        natural = model.flows.natural
        flows = {
            "exceedance": natural.exceedance,
            "flow_m3s": natural.flow_m3s,
            "usable_m3s": model.flows.usable.exceeded(natural.exceedance),
        }
        return {"optimum": optimum, **tables, "duration_curve": pd.DataFrame(flows)}

    @classmethod
    def answer(cls, variants: Sequence[Variant[Self]], runner: Runner) -> Answer:
        parts = for_each(variants, cls._tables, runner, "Sizing")
        labels, currency = [variant.label for variant in variants], variants[0].case.currency
        return Answer(
            stack_all(variants, parts),
            report.findings(labels, parts, currency),
            report.headline(labels, parts, currency),
            lambda: report.sections(labels, parts, currency),
            report.CAVEATS,
        )


STUDIES.register_form(HydroSizingStudy, "river")
