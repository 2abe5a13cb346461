"""Refit the cost curves to a user's own plants."""

import numpy as np
import pandas as pd

from finance.errors import InputError
from finance.numbers import Floats
from firmbid.reading.records import RecordSource, read_records
from firmbid.reading.source import Inputs
from plants.hydro_costs import AGGREGATE, COMPONENTS, CostCurve

_SIZES = ("kw", "mw", "head_m", "flow_m3s", "canal_m", "penstock_m", "dam_m", "dam_section_m2")
_COSTS = ("cost_usd", "usd_per_kw", *(f"{name}_usd" for name in COMPONENTS))


def _error(estimate: Floats, cost: Floats) -> float:
    return float(np.mean(np.abs(estimate / cost - 1)))


def refit_curves(source: RecordSource, inputs: Inputs) -> tuple[dict[str, CostCurve], pd.DataFrame]:
    """Each curve for which the table has costs, and its mean absolute relative error: published, refitted, left out."""
    records = read_records(source, dict.fromkeys((*_SIZES, *_COSTS), ()), ["head_m"], inputs)
    columns = {name: records.numbers(name, required=True) for name in (*_SIZES, *_COSTS) if name in records}
    for name, values in columns.items():
        may_lack = name.startswith(("canal", "penstock", "dam"))
        records.refuse(values < 0 if may_lack else values <= 0, name, "It must be above zero. Correct it.")
    if "kw" not in columns and "mw" not in columns:
        raise InputError("The table has no capacity. Add a column kw or mw.")
    columns.setdefault("kw", 1000 * columns.get("mw", columns["head_m"]))
    if "usd_per_kw" in columns:
        columns.setdefault("cost_usd", columns["usd_per_kw"] * columns["kw"])
    curves, rows = {}, []
    for name, curve in (AGGREGATE | COMPONENTS).items():
        if (cost := columns.get("cost_usd" if name in AGGREGATE else f"{name}_usd")) is None:
            continue
        try:
            kept = (cost > 0) & (curve.cost(columns) > 0)
        except KeyError as missing:
            raise InputError(f"The curve of the {name} needs the column {missing}. Add it.") from None
        if kept.sum() < len(curve.coefficients) + 2:
            raise InputError(f"A refit of the {name} needs {len(curve.coefficients) + 2} plants. Add some.")
        plants, cost = {key: values[kept] for key, values in columns.items()}, cost[kept]
        curves[name] = curve.refit(plants, cost)
        estimates = (curve.cost(plants), curves[name].cost(plants), curve.left_out_costs(plants, cost))
        coefficients = (", ".join(f"{each:.5g}" for each in own.coefficients) for own in (curve, curves[name]))
        rows.append((name, len(cost), *(_error(each, cost) for each in estimates), *coefficients))
    if not rows:
        raise InputError(f"The table has no costs. Add one of the columns {', '.join(_COSTS)}.")
    names = ["curve", "plants", "published_error", "refitted_error", "cross_validated_error", "published", "refitted"]
    return curves, pd.DataFrame(rows, columns=names)
