"""Long-term contracts and premiums. The plant keeps its spot revenue, so energy is counted once."""

from typing import ClassVar, Literal

import numpy as np

from finance.numbers import Floats, Number
from plants.steps import HOURS_PER_YEAR
from regulation.firm_energy import RuledPolicy
from regulation.policy import POLICIES, Party, Payment, Policy, Position


class _OnOutput(Policy):
    negative_prices: Literal["paid", "suspended"] = "paid"
    """Whether output earns support while the spot price is negative. If it does, the plant offers below zero."""
    funded_by: Party = "consumers"
    """Who pays."""

    def offer_shift(self, level: Number, co2_t_per_mwh: Number) -> Number:
        return -level if self.negative_prices == "paid" else 0.0

    def _supported(self, position: Position) -> Floats:
        price = position.operation.price
        return np.where((price >= 0) | (self.negative_prices == "paid"), 1.0, 0.0)


@POLICIES.register
class FixedPremium(_OnOutput):
    """Pays the level on each MWh, on top of the spot price."""

    kind: Literal["fixed-premium"] = "fixed-premium"

    def payments(self, position: Position) -> list[Payment]:
        amount = position.level * position.operation.total(self._supported(position))
        return [Payment("premium", self.funded_by, amount, per="output" if self.negative_prices == "paid" else None)]


@POLICIES.register
class TwoWayCfd(_OnOutput):
    """Pays the level less the spot price on each MWh, or takes the difference back. A negative price counts as zero."""

    buys_energy: ClassVar[bool] = True

    kind: Literal["two-way-cfd"] = "two-way-cfd"

    def payments(self, position: Position) -> list[Payment]:
        operation, supported = position.operation, self._supported(position)
        amount = position.level * operation.total(supported) - operation.total(np.maximum(operation.price, 0.0))
        return [Payment("contract for difference", self.funded_by, amount)]


@POLICIES.register
class QuantityContract(RuledPolicy):
    """Buys a fixed quantity, evenly over the year, at the level. The plant settles its differences at spot."""

    buys_energy: ClassVar[bool] = True
    credits_firm_energy: ClassVar[bool] = True

    kind: Literal["quantity-contract"] = "quantity-contract"
    funded_by: Party = "consumers"
    """Who buys."""

    def payments(self, position: Position) -> list[Payment]:
        operation = position.operation
        at_spot = operation.steps.hours @ operation.price / HOURS_PER_YEAR
        return [Payment("quantity contract", self.funded_by, position.firm_mwh * (position.level - at_spot))]


@POLICIES.register
class AvailabilityContract(RuledPolicy):
    """Rents the plant: the buyer pays the level on its guarantee and its running costs, and takes its spot revenue."""

    buys_energy: ClassVar[bool] = True
    credits_firm_energy: ClassVar[bool] = True
    unit: ClassVar[str] = "per MWh of guarantee"

    kind: Literal["availability-contract"] = "availability-contract"
    funded_by: Party = "consumers"
    """Who buys."""

    def payments(self, position: Position) -> list[Payment]:
        operation = position.operation
        margin = operation.market_revenue - position.running_cost_per_mwh * operation.energy_mwh
        return [Payment("availability contract", self.funded_by, position.level * position.firm_mwh - margin)]
