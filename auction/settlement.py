"""The market operator's year: run the fleet, reset the levy, and settle the spot market and every policy."""

from dataclasses import replace

import numpy as np

from auction.ledger import FUND, POOL, Ledger
from auction.portfolio import Portfolio
from auction.spot.balance import balance
from auction.system import System
from finance.errors import InputError, blame
from finance.numbers import Floats, Ints, ratio
from plants.operation import Operation
from regulation.charges import Levy
from regulation.policy import Payment, Position

YEARLY = ("demand_mwh", "spot_price", "levy", "fund_payments", "co2_t", "firm_shortfall_mwh", "hydro_use")


class Operator:
    """Settles one year at a time. It alone sees the path's prices and luck."""

    def __init__(self, system: System, portfolio: Portfolio, ledger: Ledger, net_prices: Floats) -> None:
        self.system, self.portfolio, self.ledger, self._net_prices = system, portfolio, ledger, net_prices
        self.yearly = {name: np.zeros(system.all_years + 1) for name in YEARLY}
        procurement = system.procurement
        first = (
            procurement.first_existing_level
            if isinstance(procurement.existing_level, str)
            else procurement.existing_level
        )
        self.existing_level = np.full(system.all_years + 1, first)
        self._levy = next((name for name, policy in system.policies.items() if isinstance(policy, Levy)), None)

    def settle(self, year: int, demand_mwh: float) -> None:
        portfolio, steps = self.portfolio, self.portfolio.steps
        columns = np.flatnonzero(portfolio.operating)
        terms = self._terms(year, columns, demand_mwh)
        co2 = portfolio.co2_t_per_mwh[columns]

        # Every plant adds the levy to its offer, so the levy lifts the price and leaves the order of plants alone.
        offer = portfolio.running_cost[year, columns]
        for name, (level, share) in terms.items():
            with blame(f"The policy '{name}'"):
                offer = offer + self.system.policies[name].offer_shift(level, co2) * share
        demand = demand_mwh * steps.hours / steps.hours.sum()
        available = portfolio.available_mwh[:, columns] * (portfolio.scale[year] * portfolio.luck[year])[columns]
        balances, net_price = portfolio.balances[columns], self._net_prices[year - 1]
        output = balance(
            net_price,
            demand,
            available,
            offer,
            portfolio.follows_price[columns],
            balances,
            ~portfolio.existing[columns],
        )
        operation = Operation(steps, net_price[None, :, None], output[None], np.ones((1, 1)))
        levy, operation, payments = self._close_the_fund(year, columns, terms, operation)

        energy_mwh, books, ledger = operation.energy_mwh[0], portfolio.books, self.ledger
        books["energy_mwh"][year, columns] = energy_mwh
        books["market_revenue"][year, columns] = operation.market_revenue[0]
        ledger.pay("consumers", POOL, "spot energy", year, float(operation.price[0, :, 0] @ demand))
        ledger.pay(POOL, "generators", "spot energy", year, operation.market_revenue.sum())
        sunk_costs = energy_mwh * portfolio.running_cost[year, columns] * portfolio.existing[columns]
        ledger.pay("generators", "suppliers", "running costs", year, sunk_costs.sum())
        for payment in payments:
            if payment.support:
                books["support"][year, columns] += payment.to_plant[0]
            books["policy_charges" if payment.charge else "policy_revenue"][year, columns] += payment.amount[0]
            payer, payee = ("generators", payment.party) if payment.charge else (payment.party, "generators")
            ledger.pay(payer, payee, payment.label, year, payment.amount.sum())
        portfolio.update_firm_energy(year)

        record = self.yearly
        record["demand_mwh"][year] = demand_mwh
        record["spot_price"][year] = steps.mean(operation.price)[0, 0]
        record["levy"][year] = levy
        record["fund_payments"][year] = sum(
            each.amount.sum() for each in payments if each.party == FUND and not each.charge
        )
        record["co2_t"][year] = energy_mwh @ co2
        record["hydro_use"][year] = ratio(
            energy_mwh[balances].sum(), portfolio.expected_mwh[year, columns][balances].sum()
        )

    def _terms(self, year: int, columns: Ints, demand_mwh: float) -> dict[str, tuple[Floats, Floats]]:
        """The level and the paid share of each plant under each policy but the levy.

        Plants paid as existing share, pro rata, the firm energy that contracts leave. After the horizon no
        auction is held, and the existing fleet stands in for the plants that would replace retired ones.
        """
        portfolio = self.portfolio
        contracted, pooled = portfolio.held_mwh(year)
        wanted = max(demand_mwh * (1 + self.system.procurement.reserve_margin) - contracted.sum(), 0.0)
        missing = max(wanted - pooled.sum(), 0.0)
        self.yearly["firm_shortfall_mwh"][year] = missing
        used = np.full(len(columns), min(float(ratio(wanted, pooled.sum(), 0.0)), 1.0))
        if year > self.system.years:
            used += portfolio.existing[columns] * ratio(missing, pooled @ portfolio.existing[: len(pooled)], 0.0)
        terms = {}
        for name in self.system.policies:
            level, share = portfolio.level[name][year, columns], portfolio.contracted[name][year, columns]
            if name in portfolio.pooled:
                in_pool = portfolio.pooled[name][year, columns]
                level, share = np.where(in_pool > 0, self.existing_level[year], level), share + in_pool * used
            if name != self._levy and share.any():
                terms[name] = level, share
        return terms

    def _close_the_fund(
        self, year: int, columns: Ints, terms: dict[str, tuple[Floats, Floats]], before_levy: Operation
    ) -> tuple[float, Operation, list[Payment]]:
        """Find the levy that covers the fund's payments, which may themselves depend on the price it lifts."""
        firm_mwh, co2 = self.portfolio.firm_mwh[year, columns], self.portfolio.co2_t_per_mwh[columns]
        levy, previous = 0.0, None
        for _ in range(50):
            operation = replace(before_levy, price=before_levy.price + levy)
            payments = []
            for name, (level, share) in terms.items():
                with blame(f"The policy '{name}'"):
                    due = self.system.policies[name].payments(Position(operation, level, firm_mwh, co2))
                    payments += [replace(payment, amount=payment.amount * share) for payment in due]
            need = sum(each.to_plant.sum() for each in payments if each.party == FUND)
            gap = need / before_levy.energy_mwh.sum() - levy
            if abs(gap) <= 1e-12 * max(abs(levy), 1.0):
                if self._levy is not None:
                    payments += self.system.policies[self._levy].payments(Position(operation, levy, firm_mwh, co2))
                return levy, operation, payments
            if self._levy is None:
                raise InputError(
                    "A policy draws on the fund, and nothing feeds it. Add a policy of kind levy.", "policies"
                )
            step = gap if previous is None or gap == previous[1] else gap * (levy - previous[0]) / (previous[1] - gap)
            levy, previous = levy + step, (levy, gap)
        raise InputError(f"No levy closes the fund in year {year}. Check the policies that it pays for.", "policies")
