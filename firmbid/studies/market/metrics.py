"""How each metric of a market study is shown to a reader."""

from dataclasses import dataclass

from firmbid.output import words


@dataclass(frozen=True)
class Shown:
    name: str
    unit: str
    scale: float = 1.0
    decimals: int = 2

    def number(self, value: float, *, signed: bool = False) -> str:
        """A small difference gets more decimals, so that it does not read as zero."""
        extra = self.decimals > 0 and 0 < abs(value / self.scale) < 10**-self.decimals
        return words.number(value / self.scale, self.decimals + extra, signed=signed)

    def interval(self, low: float, high: float) -> str:
        return f"{self.number(low, signed=True)} to {self.number(high, signed=True)}"


def price_unit(currency: str, level_unit: str) -> str:
    """The short unit of a policy's level."""
    if words.is_share(level_unit):
        return level_unit
    return f"{currency}/MWh" if "MWh" in level_unit else f"{currency} {level_unit}"


def shown(metric: str, currency: str, level_unit: str) -> Shown:
    per_mwh, bid = f"{currency}/MWh", price_unit(currency, level_unit)
    if metric.endswith("_built_mw"):
        return Shown(f"{metric.removesuffix('_built_mw')} built", "MW", decimals=0)
    if metric.endswith("_capture_price"):
        return Shown(f"price captured by {metric.removesuffix('_capture_price')}", per_mwh)
    known = {
        "consumer_cost_per_mwh": Shown("consumers' cost", per_mwh),
        "government_cost_per_mwh": Shown("government's cost", per_mwh),
        "spot_price": Shown("spot price", per_mwh),
        "levy": Shown("levy", per_mwh),
        "auction_price": Shown("auction price", bid),
        "realisation": Shown("share of awards built", "%", 0.01, 1),
        "built_price": Shown("price of what is built", bid),
        "scarcity_hours": Shown("time in scarcity", "hours a year", decimals=0),
        "unserved_mwh": Shown("energy not served", "GWh a year", 1e3, 1),
        "curtailed_mwh": Shown("curtailment", "GWh a year", 1e3, 1),
        "system_cost_per_mwh": Shown("system cost", per_mwh),
        "reservoir_level": Shown("mean reservoir level", "%", 0.01, 1),
        "winners_curse_per_mw": Shown("winners' NPV short of their hopes", f"thousand {currency}/MW", 1e3, 0),
        "co2_t": Shown("CO2", "Mt", 1e6, 1),
    }
    return known.get(metric, Shown(metric.replace("_", " "), ""))
