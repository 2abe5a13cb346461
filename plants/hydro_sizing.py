"""The inputs of a small hydro plant's sizing."""

from typing import Annotated, Literal

from finance.distributions import Distributions
from finance.numbers import (
    Amount,
    Number,
    OneAmount,
    OnePositive,
    Positive,
    PositiveShare,
    Probability,
    Range,
    Share,
)
from finance.spec import Spec


class Works(Spec):
    """What the component curves need to know of a site."""

    canal_m: OneAmount
    """Length of the canal."""
    penstock_m: OneAmount
    """Length of the penstock."""
    dam_m: OneAmount
    """Length of the dam."""
    dam_section_m2: OneAmount
    """Area of its cross-section."""


class Scheme(Spec):
    """A site and its terms, in real money."""

    head_m: Positive
    """The gross head."""
    efficiency: PositiveShare = 0.7
    """From water to wire."""
    tariff: Amount
    """Per MWh."""
    discount_rate: Annotated[Number, Range(0, 1, percent=True)]
    """For the capital recovery factor."""
    life_years: Annotated[Number, Range(1, 100)]
    """Likewise."""
    om_share: Share = 0.05
    """Yearly operation and maintenance, as a share of capex."""
    flow_factor: Positive = 1.0
    """Scales the usable flows. Give it a distribution for the error of the hydrology."""
    cost_factor: Positive = 1.0
    """Units of the case's money per dollar of the cost curves, with any inflation since they were fitted."""


class Sizing(Scheme):
    """The same, with its costs and risks."""

    cost_model: Literal["aspect-factor", "souza", "kaldellis", "components"] = "aspect-factor"
    """An aggregate model, or the sum of the component curves."""
    works: Works | None = None
    """For the components."""
    firm_exceedance: Probability = 0.95
    """Firm energy is that of the flow which is exceeded for this share of the time, at most the mean."""
    smallest_kw: OnePositive = 50.0
    """The smallest plant that is tried."""
    largest_flow_m3s: OnePositive | None = None
    """The largest design flow that is tried. By default, the flow of 2% of the time."""
    risk: Distributions = {}  # noqa: RUF012
    """Independent distributions of the keys above, from head_m to cost_factor."""
