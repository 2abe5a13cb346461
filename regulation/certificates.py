"""Tradable certificates and carbon credits."""

from typing import Annotated, ClassVar, Literal

import numpy as np

from finance.errors import InputError
from finance.numbers import Floats, Number, OnePositive, OnePositiveShare, OneShare, Range, ratio
from regulation.policy import POLICIES, Policy
from regulation.position import Party, Payment, Position


@POLICIES.register
class Certificates(Policy):
    """Suppliers hand in certificates for a share of their sales, or pay the level as a buy-out.

    While certificates are short they are worth the buy-out, and with `recycling` also their share of what is paid
    in buy-outs. In surplus their price falls linearly to nothing.
    """

    unit: ClassVar[str] = "buy-out per certificate"
    follows_supply: ClassVar[bool] = True

    kind: Literal["certificates"] = "certificates"
    certificates_per_mwh: OnePositive = 1.0
    """The technology's band."""
    obligation: OnePositiveShare | None = None
    """Certificates due per MWh of demand. A market needs it."""
    headroom: OneShare | None = None
    """If given, the obligation is raised to stay this far above the supply."""
    fulfilment: Annotated[Number, Range(0.01, 10, percent=True)] = 1.0
    """Supply as a share of the obligation, where there is no market to give it."""
    recycling: bool = False
    """Whether buy-outs go to those who handed in certificates, and not to the government."""
    worthless_at: OnePositiveShare = 0.2
    """The surplus, as a share of the obligation, at which a certificate is worth nothing."""

    def _fulfilment(self, supply_mwh: Number | None, demand_mwh: Number) -> Number:
        found = self.fulfilment
        if supply_mwh is not None and self.obligation is not None:
            found = supply_mwh * self.certificates_per_mwh / (self.obligation * demand_mwh)
        return found if self.headroom is None else np.minimum(found, 1.0 / (1.0 + self.headroom))

    def price(self, buy_out: Number, fulfilment: Number) -> Floats:
        """The price of one certificate."""
        short = ratio(1.0, fulfilment, 0.0) if self.recycling else 1.0
        return buy_out * np.where(
            fulfilment <= 1.0, short, np.maximum(1.0 - (fulfilment - 1.0) / self.worthless_at, 0.0)
        )

    def offer_shift(self, level: Number, co2_t_per_mwh: Number) -> Number:
        return -self.certificates_per_mwh * self.price(level, self._fulfilment(None, 0.0))

    def payments(self, position: Position) -> list[Payment]:
        price = self.price(position.level, self._fulfilment(position.supply_mwh, position.demand_mwh))
        return [Payment("certificates", "consumers", price * self.certificates_per_mwh * position.operation.energy_mwh)]

    def paid_to_government(self, level: float, supply_mwh: float, demand_mwh: float) -> float:
        supply = supply_mwh * self.certificates_per_mwh
        due = max((self.obligation or 0.0) * demand_mwh, 0.0 if self.headroom is None else supply * (1 + self.headroom))
        return 0.0 if self.recycling and supply > 0 else level * max(due - supply, 0.0)


@POLICIES.register
class CarbonCredits(Policy):
    """Pays the level on each tonne that the plant emits less than the grid would."""

    unit: ClassVar[str] = "per tonne of CO2"

    kind: Literal["carbon-credits"] = "carbon-credits"
    grid_co2_t_per_mwh: Annotated[Number, Range(0, 3)] | None = None
    """The emission factor of the energy that the plant displaces. In a comparison, by default each country's."""
    funded_by: Party = "government"
    """Who buys the credits."""

    def _avoided(self, co2_t_per_mwh: Number) -> Floats:
        if self.grid_co2_t_per_mwh is None:
            raise InputError("Carbon credits need the grid's emission factor. Add grid_co2_t_per_mwh.", "policies")
        return np.maximum(self.grid_co2_t_per_mwh - co2_t_per_mwh, 0.0)

    def offer_shift(self, level: Number, co2_t_per_mwh: Number) -> Number:
        return -level * self._avoided(co2_t_per_mwh)

    def payments(self, position: Position) -> list[Payment]:
        tonnes = self._avoided(position.co2_t_per_mwh) * position.operation.energy_mwh
        return [Payment("carbon credits", self.funded_by, position.level * tonnes)]
