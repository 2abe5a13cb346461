"""Public aid that reaches a project through its investment and its tax, not its revenue."""

from dataclasses import dataclass

import numpy as np

from finance.numbers import Floats, Number, is_zero


@dataclass(frozen=True)
class Aid:
    """Yearly values broadcast to (operating years, batch). The default is no aid.

    A grant is paid as capex is spent. It is not taxed, and it lowers the base of depreciation and of loans.
    """

    grant_share: Number = 0.0
    tax_waived: Number = 0.0  # share of each year's income tax
    fast_share: Number = 0.0  # of the depreciable base, written off evenly over `fast_years`
    fast_years: int = 1
    credit_per_mwh: Number = 0.0  # against income tax
    credit_refundable: bool = False

    def write_off(self, usual: Floats) -> Floats:
        """The share of the base written off in each operating year."""
        if is_zero(self.fast_share):
            return usual
        years = min(self.fast_years, len(usual))
        fast = (np.arange(len(usual))[:, None] < years) / years * usual.sum(axis=0)
        return usual + self.fast_share * (fast - usual)

    def relief(self, tax: Floats, energy_mwh: Floats) -> Number:
        """What comes off each year's income tax. A credit that is not refundable waits until there is tax to pay."""
        waived = 0.0 if is_zero(self.tax_waived) else tax * self.tax_waived
        if is_zero(self.credit_per_mwh):
            return waived
        earned = self.credit_per_mwh * energy_mwh
        if self.credit_refundable:
            return waived + earned
        due, earned = np.broadcast_arrays(np.maximum(tax - waived, 0.0), earned)
        used, left = np.empty(due.shape), np.zeros(due.shape[1])
        for year in range(len(due)):
            used[year] = np.minimum(left + earned[year], due[year])
            left += earned[year] - used[year]
        return waived + used


NO_AID = Aid()
