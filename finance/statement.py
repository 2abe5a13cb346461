"""What goes into the cash-flow engine and what comes out of it."""

from collections.abc import Callable
from dataclasses import dataclass, fields

from finance.debt import Tranche
from finance.numbers import Floats, Number, is_zero
from finance.records import record


@record
class Trading:
    """What a plant sold and spent on fuel in each operating year, shaped (years, batch).

    `lenders_case` is the downside on which debt is sized and sculpted. Without one, lenders use this case.
    """

    energy_mwh: Floats
    market_revenue: Floats
    policy_revenue: Number = 0.0
    policy_charges: Number = 0.0
    fuel: Number = 0.0
    lenders_case: "Trading | None" = None

    @property
    def revenue(self) -> Floats:
        return self.market_revenue if is_zero(self.policy_revenue) else self.market_revenue + self.policy_revenue

    def map(self, change: Callable[[Number], Floats]) -> "Trading":
        """The same lines, each passed through `change`, without a lenders' case."""
        return Trading.from_lines(lambda name: change(getattr(self, name)))

    @staticmethod
    def from_lines(line: Callable[[str], Floats]) -> "Trading":
        """The trading whose every line is `line(its name)`."""
        return Trading(
            line("energy_mwh"), line("market_revenue"), line("policy_revenue"), line("policy_charges"), line("fuel")
        )


@dataclass(frozen=True)
class Statement:
    """A project's books from t = 0, nominal, each line shaped (years, batch). Costs are positive.

    equity_cash_flow = revenue − opex + residual_value − decommissioning − capex + grant + debt_drawn − loan_fees
    − interest − principal − reserve_deposit − tax
    """

    energy_mwh: Floats
    market_revenue: Floats
    policy_revenue: Floats
    revenue: Floats
    fuel: Floats
    fixed_om: Floats
    variable_om: Floats
    overhauls: Floats
    insurance: Floats
    lease: Floats
    sector_charges: Floats
    policy_charges: Floats
    revenue_taxes: Floats
    opex: Floats  # the nine lines above
    operating_profit: Floats  # revenue − opex: the cash available for debt service
    capex: Floats  # with duty and VAT
    capex_taxes: Floats
    grant: Floats
    residual_value: Floats
    decommissioning: Floats
    debt_drawn: Floats
    loan_fees: Floats
    interest_capitalised: Floats
    interest: Floats  # paid in cash
    principal: Floats
    debt_revaluation: Floats  # from the exchange rate
    debt_balance: Floats
    reserve_deposit: Floats  # negative when released
    reserve_balance: Floats
    depreciation: Floats
    profit_before_tax: Floats
    taxable_income: Floats
    losses_carried: Floats
    deduction_carried: Floats
    tax_relief: Floats  # holidays and credits
    tax: Floats  # after relief
    project_cash_flow: Floats  # without debt, after the tax that would then be due
    equity_cash_flow: Floats
    dscr: Floats  # NaN where no debt is serviced
    downside_dscr: Floats  # of the lenders' case, after tax if they size on that
    tranches: tuple[Tranche, ...]

    def lines(self) -> dict[str, Floats]:
        """Every yearly line by name, in the order of the statement."""
        return {field.name: getattr(self, field.name) for field in fields(self) if field.name != "tranches"}
