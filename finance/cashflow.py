"""The one cash-flow engine, for a valuation, a bid and a simulated plant's books."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from finance.aid import NO_AID, Aid
from finance.debt import Tranche, reserve_balance, size_debt
from finance.discount import discount_factors, growth
from finance.investment import Investment
from finance.numbers import Floats, Number, is_zero, ratio
from finance.records import cached
from finance.statement import Statement, Trading
from finance.tax import TaxBase, TaxBill


@dataclass(frozen=True)
class _Funding:
    """The part of the books that trading reaches only through the size of the debt."""

    tranches: list[Tranche]
    depreciation: Floats
    below_operating_profit: Floats  # what turns operating profit into profit before tax
    equity_before_operation: Floats
    equity_in_operation: Floats  # all but operating profit and tax
    worth: Floats  # of those two lines, at t = 0


def _total(terms: Iterable[Number], years: int) -> Floats:
    """The sum of lines, skipping those that are plainly zero, shaped (years, batch)."""
    present = [term for term in terms if not is_zero(term)]
    total = sum(present[1:], present[0]) if present else 0.0
    return total if isinstance(total, np.ndarray) and total.shape[:-1] == (years,) else total + np.zeros((years, 1))


def _present_value(flows: Floats, discount: Floats) -> Floats:
    return np.add.reduce(flows * discount, axis=0)


def _times(amount: Number, line: Number) -> Number:
    return 0.0 if is_zero(amount) or is_zero(line) else amount * line


class CashFlowModel:
    """Books for a batch of investments. What trading cannot change is worked out once, so solving is cheap.

    `inflation` links real and nominal rates. With `indexed`, costs and trading are given in the money of
    t = 0 and the model inflates them; otherwise they are nominal as given.
    """

    def __init__(
        self,
        investment: Investment,
        capacity_mw: Number,
        inflation: Number = 0.0,
        *,
        indexed: bool = False,
        aid: Aid = NO_AID,
    ) -> None:
        self.investment, self.capacity_mw, self.inflation = investment, capacity_mw, inflation
        self.start, self.life = investment.start_year, investment.life_years
        self.cost_of_equity = investment.financing.equity_rate(inflation, investment.shield_rate)
        self._indexed = indexed and not is_zero(inflation)
        index = growth(inflation if indexed else 0.0, self.start + self.life + 1)
        self._index = index[self.start + 1 :]
        self._tax = investment.tax.in_money_of(self._index) if self._indexed else investment.tax
        self._escalation = growth(investment.om_escalation, self.life) * self._index
        self._discount = discount_factors(self.cost_of_equity, self.start + self.life + 1)

        self._bare_capex = investment.capex_per_mw * capacity_mw
        spending = investment.spending * index[: self.start + 1]
        self._spending = spending / spending.sum(axis=0)
        self._gross_capex = self._bare_capex * (1.0 + self._tax.on_capex()) * spending.sum(axis=0)
        self.total_capex: Floats = self._gross_capex * (1.0 - aid.grant_share)  # what equity and loans must fund
        self.aid = replace(aid, credit_per_mwh=_times(aid.credit_per_mwh, self._index)) if self._indexed else aid
        last_year = np.eye(self.life, 1, k=1 - self.life) * self._index
        self._residual = _total([_times(investment.residual_share, self._bare_capex * last_year)], self.life)
        self._decommissioning = _times(investment.decommissioning_per_mw, capacity_mw * last_year)
        self._closing = self._residual - self._decommissioning
        self._write_off = aid.write_off(self._tax.depreciation_profile(self.life))

    def npv(self, trading: Trading) -> Floats:
        """The equity's NPV after tax at t = 0, one value for each member of the batch."""
        trading = self._nominal(trading)
        profit = self._operating_profit(trading)
        funding = self._funding(trading, profit)
        bill = self._assess(trading, profit + funding.below_operating_profit)
        return funding.worth + _present_value(profit - bill.tax, self._discount[self.start + 1 :])

    @property
    def operating_weights(self) -> Floats:
        """What one unit of trading's money in each operating year is worth to equity at t = 0, before tax."""
        return self._index * self._discount[self.start + 1 :]

    def revenue_over_cliff(self, trading: Trading) -> Floats | None:
        """Each year's revenue less the level at which tax jumps; None if the regime has no such level."""
        cliff = self._tax.revenue_cliff
        return None if cliff is None else self._nominal(trading).revenue - cliff

    def statement(self, trading: Trading) -> Statement:
        """Every line of the books."""
        trading = self._nominal(trading)
        profit = self._operating_profit(trading)
        funding = self._funding(trading, profit)
        before_tax = profit + funding.below_operating_profit
        bill = self._assess(trading, before_tax)
        unlevered = self._assess(trading, profit + self._closing - self.total_capex * self._write_off)
        capex, own_capex = self._gross_capex * self._spending, self.total_capex * self._spending
        on_capex = self._tax.on_capex()
        service = _total((tranche.service for tranche in funding.tranches), self.life)
        service = np.where(service > 1e-9 * self.total_capex, service, 0.0)
        downside = self._cash_for_debt(*self._lenders_case(trading, profit), funding)
        operating: dict[str, Number] = {
            **self._running_costs(trading),
            "energy_mwh": trading.energy_mwh,
            "market_revenue": trading.market_revenue,
            "policy_revenue": trading.policy_revenue,
            "revenue": trading.revenue,
            "opex": trading.revenue - profit,
            "operating_profit": profit,
            "residual_value": self._residual,
            "decommissioning": self._decommissioning,
            "depreciation": funding.depreciation,
            "profit_before_tax": before_tax,
            "taxable_income": bill.taxable_income,
            "losses_carried": bill.losses_carried,
            "deduction_carried": bill.deduction_carried,
            "tax_relief": bill.relief,
            "tax": bill.tax,
        }
        parts: dict[str, tuple[Number, Number]] = {
            **{name: (0.0, line) for name, line in operating.items()},
            **self._debt_lines(funding.tranches),
            "capex": (capex, 0.0),
            "capex_taxes": (capex * on_capex / (1.0 + on_capex), 0.0),
            "grant": (capex - own_capex, 0.0),
            "project_cash_flow": (-own_capex, profit + self._closing - unlevered.tax),
            "equity_cash_flow": (funding.equity_before_operation, profit + funding.equity_in_operation - bill.tax),
            "dscr": (np.nan, ratio(profit, service)),
            "downside_dscr": (np.nan, ratio(downside, service)),
        }
        batch = max(part.shape[-1] for pair in parts.values() for part in pair if isinstance(part, np.ndarray))
        table = np.empty((len(parts), self.start + 1 + self.life, batch))
        for line, (before, during) in zip(table, parts.values(), strict=True):
            line[: self.start + 1], line[self.start + 1 :] = before, during
        return Statement(**dict(zip(parts, table, strict=True)), tranches=tuple(funding.tranches))

    def _nominal(self, trading: Trading) -> Trading:
        if not self._indexed:
            return trading
        lenders_case = trading.lenders_case and self._nominal(trading.lenders_case)
        money = (trading.policy_revenue, trading.policy_charges, trading.fuel)
        received, charged, fuel = (_times(line, self._index) for line in money)
        return Trading(trading.energy_mwh, trading.market_revenue * self._index, received, charged, fuel, lenders_case)

    @cached
    def _fixed_costs(self) -> dict[str, Number]:
        costs, capacity_mw = self.investment, self.capacity_mw
        first_year = {
            "fixed_om": costs.fixed_om_per_mw * capacity_mw + _times(costs.fixed_om_share, self._bare_capex),
            "overhauls": _times(sum(each.costs_per_mw(self.life) for each in costs.overhauls), capacity_mw),
            "insurance": _times(costs.insurance_share, self._bare_capex),
            "lease": costs.lease_per_year,
            "sector_charges": _times(costs.charges.per_kw, 1000 * capacity_mw),
        }
        return {name: _times(cost, self._escalation) for name, cost in first_year.items()}

    def _running_costs(self, trading: Trading) -> dict[str, Number]:
        charges, revenue = self.investment.charges, trading.revenue
        on_energy = _times(_times(charges.per_mwh, self._escalation), trading.energy_mwh)
        return {
            **self._fixed_costs,
            "fuel": trading.fuel,
            "variable_om": _times(_times(self.investment.variable_om_per_mwh, self._escalation), trading.energy_mwh),
            "sector_charges": self._fixed_costs["sector_charges"] + on_energy + _times(charges.revenue_share, revenue),
            "policy_charges": trading.policy_charges,
            "revenue_taxes": _times(self._tax.revenue_tax_rate(revenue), revenue),
        }

    @cached
    def _cost_rates(self) -> tuple[Floats, Number]:
        """The lines of `_running_costs` that are fixed, and those that go by the MWh, each as one."""
        per_mwh = self.investment.charges.per_mwh + self.investment.variable_om_per_mwh
        return _total(self._fixed_costs.values(), self.life), _times(per_mwh, self._escalation)

    def _operating_profit(self, trading: Trading) -> Floats:
        (fixed, per_mwh), revenue = self._cost_rates, trading.revenue
        of_revenue = self.investment.charges.revenue_share + self._tax.revenue_tax_rate(revenue)
        profit = revenue - fixed
        for cost in (
            trading.fuel,
            trading.policy_charges,
            _times(per_mwh, trading.energy_mwh),
            _times(of_revenue, revenue),
        ):
            if not is_zero(cost):
                profit = profit - cost
        return profit

    def _assess(self, trading: Trading, profit_before_tax: Floats) -> TaxBill:
        bill = self._tax.assess(TaxBase(trading.revenue, profit_before_tax, self._residual, self.total_capex))
        relief = self.aid.relief(bill.tax, trading.energy_mwh)
        return bill if is_zero(relief) else replace(bill, tax=bill.tax - relief, relief=relief)

    def _funding(self, trading: Trading, profit: Floats) -> _Funding:
        if not self.investment.financing.follows_cash_flow:
            return self._fixed_funding
        case, profit = self._lenders_case(trading, profit)
        funding = self._fund(cash := profit)
        if not self.investment.financing.downside.after_tax:
            return funding
        # Tax depends on interest, and so on the debt. Each pass goes halfway, so that it cannot oscillate.
        for _ in range(200):
            before, cash = cash, (cash + self._cash_for_debt(case, profit, funding)) / 2
            funding = self._fund(cash)
            if not (np.abs(cash - before) > 1e-14 * np.abs(profit).max(axis=0)).any():
                break
        return funding

    def _lenders_case(self, trading: Trading, profit: Floats) -> tuple[Trading, Floats]:
        """With its operating profit."""
        case = trading.lenders_case
        return (trading, profit) if case is None else (case, self._operating_profit(case))

    def _cash_for_debt(self, case: Trading, profit: Floats, funding: _Funding) -> Floats:
        if not self.investment.financing.downside.after_tax:
            return profit
        return profit - self._assess(case, profit + funding.below_operating_profit).tax

    @cached
    def _fixed_funding(self) -> _Funding:
        return self._fund(np.zeros((self.life, 1)))

    def _fund(self, cash_for_debt: Floats) -> _Funding:
        tranches = size_debt(self.investment.financing, self.total_capex, self._spending, cash_for_debt, self.inflation)
        base, building, running, below = (
            self.total_capex,
            -self.total_capex * self._spending,
            self._closing,
            self._closing,
        )
        for each in tranches:
            unit = each.drawdown
            paid = unit.interest if each.loan.construction_interest == "paid" else 0.0
            # Financing costs of the construction years are depreciated with the plant.
            base = base + each.amount * (unit.interest + unit.fees + unit.revaluation).sum(axis=0)
            building = building + each.amount * (unit.drawn - unit.fees - paid)
            running = running - each.service
            below = below - each.opening_balance * (each.repayment.interest + each.repayment.revaluation)
        if any(not is_zero(each.loan.reserve_months) for each in tranches):
            reserve = reserve_balance(tranches, self.life)
            building = building - reserve[0] * np.eye(self.start + 1, 1, k=-self.start)
            running = running - np.diff(reserve, axis=0)
        depreciation = base * self._write_off
        before, during = self._discount[: self.start + 1], self._discount[self.start + 1 :]
        worth = _present_value(building, before) + _present_value(running, during)
        return _Funding(tranches, depreciation, below - depreciation, building, running, worth)

    def _debt_lines(self, tranches: list[Tranche]) -> dict[str, tuple[Number, Number]]:
        def before(line: str, interest: str | None = None) -> Number:
            chosen = [each for each in tranches if interest in (None, each.loan.construction_interest)]
            return sum((each.amount * getattr(each.drawdown, line) for each in chosen), 0.0)

        def during(line: str) -> Number:
            return sum((each.opening_balance * getattr(each.repayment, line) for each in tranches), 0.0)

        reserve = reserve_balance(tranches, self.life)
        first_deposit = reserve[0] * np.eye(self.start + 1, 1, k=-self.start)
        return {
            "debt_drawn": (before("drawn"), 0.0),
            "loan_fees": (before("fees"), 0.0),
            "interest_capitalised": (before("interest", "capitalised"), 0.0),
            "interest": (before("interest", "paid"), during("interest")),
            "principal": (0.0, during("principal")),
            "debt_revaluation": (before("revaluation"), during("revaluation")),
            "debt_balance": (before("balance"), during("balance")),
            "reserve_deposit": (first_deposit, np.diff(reserve, axis=0)),
            "reserve_balance": (first_deposit, reserve[1:]),
        }
