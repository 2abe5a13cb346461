"""Loan schedules and debt sizing. All amounts are in the revenue's currency and shaped (years, batch)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from finance.discount import growth
from finance.financing import Financing, Loan
from finance.numbers import Floats, Number, is_zero, ratio


@dataclass(frozen=True)
class Drawdown:
    """One unit of a loan over the construction years, from t = 0."""

    drawn: Floats
    interest: Floats
    fees: Floats
    revaluation: Floats
    balance: Floats


@dataclass(frozen=True)
class Repayment:
    """One unit of balance at the start of operation, over the operating years."""

    interest: Floats
    principal: Floats
    revaluation: Floats
    balance: Floats

    @cached_property
    def service(self) -> Floats:
        return self.interest + self.principal


@dataclass(frozen=True)
class Tranche:
    """A sized loan: `amount` is what is drawn, `cap` and `cover` what gearing and cover ratio would allow."""

    loan: Loan
    rate: Number
    amount: Floats
    cap: Number
    cover: Number
    drawdown: Drawdown
    repayment: Repayment

    @cached_property
    def opening_balance(self) -> Floats:
        """The balance at the start of operation, with capitalised interest."""
        return self.amount * self.drawdown.balance[-1]

    @cached_property
    def service(self) -> Floats:
        return self.opening_balance * self.repayment.service

    @property
    def limit(self) -> NDArray[np.str_]:
        """The limit that binds: "share", "cover" or "gearing"."""
        own = "share" if self.loan.dscr is None else "cover"
        return np.where(np.less(self.cap, self.cover * (1 - 1e-12)), "gearing", own)


def draw_down(loan: Loan, rate: Number, spending: Floats) -> Drawdown:
    """Draw one unit by the shares in `spending`. Interest accrues on the opening balance."""
    shape = np.broadcast_shapes(spending.shape, np.shape(rate), np.shape(loan.currency_drift))
    interest, revaluation, balance = np.zeros((3, *shape))
    balance[0] = spending[0]
    for year in range(1, len(spending)):
        revaluation[year] = balance[year - 1] * loan.currency_drift
        opening = balance[year - 1] + revaluation[year]
        interest[year] = opening * rate
        balance[year] = (
            opening + spending[year] + (interest[year] if loan.construction_interest == "capitalised" else 0)
        )
    at_close = np.eye(len(spending), 1)
    undrawn = (1.0 - spending.cumsum(axis=0) + spending) * (1.0 - at_close)
    return Drawdown(spending, interest, loan.fee * at_close + loan.commitment_fee * undrawn, revaluation, balance)


def repay(loan: Loan, rate: Number, life_years: int, cash: Floats | None = None) -> Repayment:
    """Repay one unit. A sculpted loan's payments follow `cash`; without any cash they are level.

    The balance is the present value of the payments still due, so it ends at exactly zero at any rate.
    """
    exchange = growth(loan.currency_drift, life_years, first=1)
    grace, last = loan.grace_years, loan.years
    weights = np.ones((life_years, 1))
    if loan.repayment == "sculpted" and cash is not None:
        weights = np.where(cash[grace:last].any(axis=0), cash / exchange, 1.0)
    owed = np.zeros((life_years + 1, max(weights.shape[1], np.size(rate))))
    discount = 1.0 if loan.repayment == "constant-amortisation" else 1.0 / (1.0 + rate)
    for year in reversed(range(grace, last)):
        owed[year] = (owed[year + 1] + weights[year]) * discount
    owed /= owed[grace].copy()
    owed[:grace] = 1.0
    opening, closing = owed[:-1], owed[1:]
    revaluation = np.zeros((life_years, 1))
    if not is_zero(loan.currency_drift):
        opening, closing = opening * exchange, closing * exchange
        revaluation = opening * loan.currency_drift / (1.0 + loan.currency_drift)
    return Repayment(opening * rate, opening - closing, revaluation, closing)


def size_debt(
    financing: Financing, capex: Number, spending: Floats, cash_for_debt: Floats, inflation: Number = 0.0
) -> list[Tranche]:
    """Size every tranche, and return them in the order written.

    `cash_for_debt` is the lenders' case over the operating years. A loan with a cover ratio is the largest
    whose service, with that of the tranches sized before it, never exceeds that cash / dscr.
    """
    tranches: dict[int, Tranche] = {}
    cap: Number = financing.max_gearing * capex
    for position, loan in sorted(enumerate(financing.loans), key=lambda item: item[1].dscr is not None):
        rate = loan.interest(inflation)
        room = None
        if loan.follows_cash_flow:
            allowed = cash_for_debt if loan.dscr is None else cash_for_debt / loan.dscr
            room = np.maximum(allowed - sum(tranche.service for tranche in tranches.values()), 0.0)
        drawdown, repayment = draw_down(loan, rate, spending), repay(loan, rate, len(cash_for_debt), room)
        if loan.share is not None:
            wanted = loan.share * capex
        else:
            assert room is not None
            due = np.where(repayment.service > 1e-12, repayment.service, 0.0)
            wanted = ratio(room, due, np.inf).min(axis=0) / drawdown.balance[-1]
        amount = np.atleast_1d(np.minimum(wanted, cap))
        tranches[position] = Tranche(loan, rate, amount, cap, wanted, drawdown, repayment)
        cap = np.maximum(cap - amount, 0.0)
    return [tranches[position] for position in sorted(tranches)]


def reserve_balance(tranches: list[Tranche], life_years: int) -> Floats:
    """The debt-service reserve at the start of operation and at the end of each operating year."""
    held = sum(
        (each.service * each.loan.reserve_months / 12 for each in tranches if not is_zero(each.loan.reserve_months)),
        np.zeros((life_years, 1)),
    )
    return np.concatenate([held, np.zeros_like(held[:1])])
