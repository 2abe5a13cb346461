"""The least subsidy that makes a plant viable. Arrays over years are shaped (years, batch)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from finance.aid import Aid
from finance.breakeven import lowest_root
from finance.cashflow import CashFlowModel
from finance.discount import discount_factors, growth, level_payment
from finance.errors import InputError
from finance.investment import Investment
from finance.numbers import Floats, OneRate, OneShare, Range, SomeYears, Years, year_column
from finance.spec import Spec
from finance.statement import Trading

_UNIT_YEARS, _WORKS_YEARS, _LINE_YEARS = 25, 50, 20


@dataclass(frozen=True)
class Builds:
    """A batch of plants, each at one size and one draw of its cost."""

    works: Floats
    line: Floats
    road: Floats
    contingency: Floats
    om_share: Floats
    head_m: Floats
    revenue: Floats
    connections: Floats  # their cost

    @cached_property
    def total(self) -> Floats:
        return (self.works + self.line + self.road) * (1.0 + self.contingency)

    def written_off(self, years: int) -> Floats:
        """The book value lost by the end of each year."""
        unit, age = self.works * np.where(self.head_m > 15, 0.24, 0.35), year_column(years, first=1)
        parts = ((unit, _UNIT_YEARS), (self.works - unit, _WORKS_YEARS), (self.line, _LINE_YEARS))
        return np.sum([cost * np.minimum(age / life, 1.0) for cost, life in parts], axis=0)


class Terms(Spec):
    """How viability is tested."""

    viability: Literal["published", "equity-npv"] = "published"
    """`published` is the thesis's ratio of benefit to cost, which counts the loan twice and depreciation as income."""
    years: SomeYears = 20
    """The horizon, and the loan's term."""
    discount_rate: OneRate
    """Nominal. Under `equity-npv` it is the cost of equity."""
    om_inflation: OneRate = 0.0
    """Yearly rise of operation and maintenance."""
    loan_rate: OneRate
    """Interest on the level-payment loan."""
    loan_share: OneShare = 0.7
    """Under `equity-npv`, the share of the unsubsidised cost that is borrowed. The published test borrows all."""
    tax_rate: OneShare = 0.0
    """Income tax."""
    holiday_years: Years = 0
    """First years without it."""
    benefit_cost: tuple[
        Annotated[float, Range(0.1, 100, batch=False)], Annotated[float, Range(0.1, 100, batch=False)]
    ] = (1.1, 2.0)
    """The least and the highest ratio of the published test. A plant above the highest is left to investors."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.benefit_cost[0] > self.benefit_cost[1]:
            raise InputError("The least ratio comes first. Swap them.", "benefit_cost")
        return self

    def least_subsidy(self, builds: Builds) -> Floats:
        """It passes the plant's cost where no subsidy is enough. NaN marks a plant that pays too well."""
        return self._published(builds) if self.viability == "published" else self._by_equity(builds)

    def _published(self, builds: Builds) -> Floats:
        discount, lost = discount_factors(self.discount_rate, self.years + 1)[1:, 0], builds.written_off(self.years)
        benefit = discount @ (builds.revenue + np.diff(lost, axis=0, prepend=0.0)) + discount[-1] * (
            builds.works + builds.line - lost[-1]
        )
        running = builds.connections + builds.om_share * builds.total * (1.0 - builds.contingency) * growth(
            self.om_inflation, self.years
        )
        rate = self.tax_rate * (np.arange(self.years) >= self.holiday_years)
        others = discount @ running + (discount * rate) @ np.maximum(builds.revenue - running, 0.0)
        per_loan = 1.0 + level_payment(1.0, self.loan_rate, self.years) * discount @ (1.0 - rate)
        loan = np.minimum((benefit / self.benefit_cost[0] - others) / per_loan, builds.total)
        return np.where(
            benefit <= self.benefit_cost[1] * (1 + 1e-12) * (loan * per_loan + others), builds.total - loan, np.nan
        )

    def _by_equity(self, builds: Builds) -> Floats:
        """The ordinary cash-flow engine, with the whole investment written off over the generating unit's life."""
        investment = Investment.model_validate(
            {
                "capex_per_mw": builds.total,
                "life_years": self.years,
                "fixed_om_share": builds.om_share * (1.0 - builds.contingency),
                "om_escalation": self.om_inflation,
                "residual_share": np.clip(
                    (builds.works + builds.line - builds.written_off(self.years)[-1]) / builds.total, 0.0, 1.0
                ),
                "financing": {
                    "cost_of_equity": self.discount_rate,
                    "loans": [{"share": self.loan_share, "rate": self.loan_rate, "years": self.years}],
                },
                "tax": {
                    "regime": "corporate",
                    "rate": self.tax_rate,
                    "holiday_years": self.holiday_years,
                    "depreciation_years": _UNIT_YEARS,
                },
            }
        )
        trading = Trading(np.ones_like(builds.revenue), builds.revenue, fuel=builds.connections)
        share = lowest_root(
            lambda grant: CashFlowModel(investment, 1.0, aid=Aid(grant_share=grant)).npv(trading),
            0.5,
            high=1.0,
            tolerance=1e-10,
        ).value
        return np.nan_to_num(share, nan=np.inf) * builds.total
