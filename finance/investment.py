"""What a project costs and how it is financed and taxed, whatever its technology."""

import math
from typing import Self

import numpy as np
from pydantic import model_validator

from finance.errors import InputError
from finance.financing import Financing
from finance.numbers import Amount, Floats, Number, OneShare, Rate, Share, SomeYears, Years, year_column
from finance.spec import Spec
from finance.tax import AnyTax, Tax


class Overhaul(Spec):
    """Major maintenance, expensed in the year it falls."""

    cost_per_mw: Amount
    """Cost of one overhaul, in first-operating-year money."""
    year: SomeYears | None = None
    """The one operating year in which it falls."""
    every_years: SomeYears | None = None
    """Or the interval at which it recurs."""

    @model_validator(mode="after")
    def _one_timing(self) -> Self:
        if (self.year is None) == (self.every_years is None):
            raise InputError("Give exactly one of year and every_years.")
        return self

    def costs_per_mw(self, life_years: int) -> Floats:
        age = year_column(life_years, first=1)
        return self.cost_per_mw * np.where(
            age % self.every_years == 0 if self.every_years else age == self.year, 1.0, 0
        )


class Charges(Spec):
    """Sector charges, such as grid, regulator and clearing-house fees."""

    per_kw: Amount = 0.0
    """Yearly, per kW of capacity."""
    per_mwh: Amount = 0.0
    """Per MWh of output."""
    revenue_share: Share = 0.0
    """Share of revenue."""


class Investment(Spec):
    """Costs, timing, financing and tax. Running costs are those of the first operating year."""

    capex_per_mw: Amount
    """Investment before duty, VAT and financing costs."""
    construction_years: Years = 0
    """Years from t = 0 to the start of operation. The first revenue falls one year later."""
    capex_schedule: tuple[OneShare, ...] = (1.0,)
    """Share of capex spent at t = 0, 1, ... up to `construction_years`."""
    delay_years: Years = 0
    """Idle years between the planned and the actual start. Interest runs on; the life is not shortened."""
    life_years: SomeYears
    """Operating years."""
    fixed_om_per_mw: Amount = 0.0
    """Yearly operation and maintenance per MW."""
    fixed_om_share: Share = 0.0
    """Yearly operation and maintenance as a share of capex; adds to the above."""
    variable_om_per_mwh: Amount = 0.0
    """Operation and maintenance per MWh."""
    insurance_share: Share = 0.0
    """Yearly insurance as a share of capex."""
    lease_per_year: Amount = 0.0
    """Yearly rent for the land."""
    charges: Charges = Charges()
    """Sector charges."""
    overhauls: tuple[Overhaul, ...] = ()
    """Major maintenance."""
    om_escalation: Rate = 0.0
    """Yearly rise of all the running costs above, from the second operating year."""
    residual_share: Share = 0.0
    """Sale value in the last year, as a share of capex. It is taxable."""
    decommissioning_per_mw: Amount = 0.0
    """Closing cost in the last year, in that year's money. It is deductible."""
    financing: Financing
    """Equity and loans."""
    tax: AnyTax = Tax()
    """The tax regime."""

    @model_validator(mode="after")
    def _fits_the_life(self) -> Self:
        if not math.isclose(sum(self.capex_schedule), 1.0, abs_tol=1e-6):
            raise InputError(f"The shares add up to {sum(self.capex_schedule):.1%}. Make it 100%.", "capex_schedule")
        if (needed := len(self.capex_schedule) - 1) > self.construction_years:
            raise InputError(
                f"Spending runs to t = {needed}, past construction_years ({self.construction_years}). "
                "Shorten the schedule or lengthen construction.",
                "capex_schedule",
            )
        for position, loan in enumerate(self.financing.loans):
            if loan.years > self.life_years:
                raise InputError(
                    f"The loan's years ({loan.years}) exceed the plant's life_years ({self.life_years}), so a balance "
                    "would be left unpaid. Shorten the loan or lengthen the life.",
                    f"financing.loans.{position}.years",
                )
        for position, overhaul in enumerate(self.overhauls):
            if (overhaul.year or 0) > self.life_years:
                raise InputError(
                    f"The overhaul falls after life_years ({self.life_years}). Move or remove it.",
                    f"overhauls.{position}.year",
                )
        return self

    @property
    def start_year(self) -> int:
        """The t at which operation starts."""
        return self.construction_years + self.delay_years

    @property
    def spending(self) -> Floats:
        """The share of capex spent at each t up to the start of operation, as a column."""
        shares = np.zeros((self.start_year + 1, 1))
        shares[: len(self.capex_schedule), 0] = np.divide(self.capex_schedule, sum(self.capex_schedule))
        return shares

    @property
    def shield_rate(self) -> Number:
        """The tax rate in the WACC."""
        return self.tax.shield_rate if self.financing.wacc_tax_rate is None else self.financing.wacc_tax_rate
