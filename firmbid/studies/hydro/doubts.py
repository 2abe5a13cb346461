"""Why a small hydro plant's best size should not be taken as it is."""

from plants.hydro_costs import AGGREGATE_RANGE_KW, COMPONENTS_RANGE_KW
from plants.hydro_economics import Economics


def doubts(model: Economics, design_m3s: float, *, refitted: bool) -> str:
    (smallest, largest), plant = model.design_flows(2), model.at(design_m3s)
    low, high = COMPONENTS_RANGE_KW if model.case.works else AGGREGATE_RANGE_KW
    is_busy = plant["capacity_factor"][0] > 0.85 and plant["net_benefit"][0] > 0
    cut_short = largest == design_m3s < model.highest_flow_m3s * (1 - 1e-9)
    out_of_range = not refitted and not low <= plant["capacity_kw"][0] <= high
    texts = {
        "The tariff pays only for a turbine that runs nearly all the time; real plants run for about half.": is_busy,
        "It is the smallest size tried.": design_m3s == smallest,
        "A larger one may be better still: raise largest_flow_m3s.": cut_short,
        f"The cost curve was fitted to plants of {low:,} to {high:,} kW only.": out_of_range,
    }
    return " ".join(text for text, holds in texts.items() if holds)
