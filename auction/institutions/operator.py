"""The market operator's year: clear the spot market, reset the levy, and settle every contract."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from auction.inputs.system import System
from auction.institutions.ledger import FUND, POOL, Ledger
from auction.institutions.positions import MarketPosition
from auction.investors.plans import with_lines
from auction.registers import EXPECTED_MWH, FIRM_MWH, FIXED_COST, RUNNING_COST, Holding, Registers
from auction.spot.market import Cleared, SpotMarket
from finance.errors import InputError, blame
from finance.numbers import Floats, Ints
from plants.operation import Operation
from regulation.charges import Levy
from regulation.contract_record import Contract
from regulation.policy import Policy
from regulation.position import Payment, Position

BOOKS = ("energy_mwh", "market_revenue", "policy_revenue", "policy_charges", "support", "scarce_mwh")

_ONE = np.ones((1, 1))


class _Under:
    """The contracts under one policy, as arrays shaped (years, contracts) or (contracts,)."""

    def __init__(self, holdings: list[Holding], columns: Ints, firm_mwh: Floats) -> None:
        self.name, self.policy, self.holdings = holdings[0].name, holdings[0].policy, holdings
        self.places = columns.searchsorted([each.asset.column for each in holdings])  # of their plants, among all
        self.level, self.share = np.array([(each.level, each.share) for each in holdings]).transpose(1, 2, 0)
        self.pooled = np.array([each.pooled for each in holdings])
        held_mwh = self.share * firm_mwh[:, self.places] * self.policy.credits_firm_energy
        self.contracted_mwh, self.pooled_mwh = (held_mwh @ ~self.pooled).tolist(), (held_mwh @ self.pooled).tolist()


class _Tables:
    """The registers as arrays, which serve until the registers change."""

    def __init__(self, registers: Registers, policies: dict[str, Policy]) -> None:
        self.signature, self.columns = registers.signature, registers.columns
        self.assets = assets = [registers.plants[column] for column in self.columns.tolist()]
        lines = np.array([each.lines for each in assets]).transpose(1, 2, 0)
        facts = [(each.co2_t_per_mwh, each.capacity_mw, 0 if each.existing else each.years.stop) for each in assets]
        self.co2_t_per_mwh, capacity_mw, booked_until = np.array(facts).T
        # What a policy is told of each plant, shaped (years, 4, plants).
        self.facts = np.empty((lines.shape[1], 4, len(assets)))
        for row, fact in enumerate((lines[FIRM_MWH], self.co2_t_per_mwh, lines[RUNNING_COST], capacity_mw)):
            self.facts[:, row] = fact
        # The costs of a new plant's own life are in its own books.
        self.cost_per_mwh = lines[RUNNING_COST] * (np.arange(lines.shape[1])[:, None] >= booked_until)
        self.fixed_costs = lines[FIXED_COST].sum(axis=1)
        holdings = list(registers.holdings())
        by_policy = ([each for each in holdings if each.name == name] for name in policies)
        self.under = [_Under(own, self.columns, lines[FIRM_MWH]) for own in by_policy if own]


class _Due(NamedTuple):
    """The contracts under one policy that run in a year, as one."""

    contract: Contract
    places: Ints
    facts: Floats
    holdings: list[Holding]


class Operator:
    """Settles one year at a time. `books` has each plant's lines by year and column."""

    def __init__(self, system: System, registers: Registers, ledger: Ledger) -> None:
        self.system, self.registers, self.ledger = system, registers, ledger
        rows, procurement = system.horizon.all_years + 1, system.procurement
        self.yearly: dict[str, Floats] = defaultdict(lambda: np.zeros(rows))
        self.books = dict(zip(BOOKS, np.zeros((len(BOOKS), *registers.scale.shape)), strict=True))
        self.monthly_price, self.needed_share = np.zeros((rows, 12)), np.ones(rows)
        stated = procurement.existing_level
        self.existing_level = np.full(rows, procurement.first_existing_level if isinstance(stated, str) else stated)
        self._levy = next((each for each in system.policies.values() if isinstance(each, Levy)), None)
        self._by_output = [name for name, each in system.policies.items() if each.follows_output]
        self._scarcity_price = system.scarcity_threshold
        self._by_supply = [(name, each) for name, each in system.policies.items() if each.follows_supply]
        self._funded = {name for name, each in system.policies.items() if getattr(each, "funded_by", None) == FUND}
        self._can_fall_short, self._tables = system.buys_firm_energy, _Tables(registers, system.policies)

    def settle(self, year: int, demand_mwh: float, spot: SpotMarket) -> None:
        self._update_firm_energy(year - 1)
        if self._tables.signature != self.registers.signature:
            self._tables = _Tables(self.registers, self.system.policies)
        tables, ledger, books, columns = self._tables, self.ledger, self.books, self._tables.columns
        # Every plant adds the levy to its offer, so the levy lifts the price and leaves the order of plants alone.
        cleared = spot.clear(year, columns, demand_mwh)
        steps, energy_mwh = cleared.steps, cleared.energy_mwh
        books["energy_mwh"][year][columns] = energy_mwh
        due = self._due(year, demand_mwh)
        levy, payments = self._close_the_fund(year, due, cleared, demand_mwh)
        price = cleared.price + levy
        books["market_revenue"][year][columns] = revenue = price @ cleared.output_mwh
        ledger.pay("consumers", POOL, "spot energy", year, price @ cleared.served_mwh)
        ledger.pay(POOL, "generators", "spot energy", year, sum(revenue.tolist()))
        costs = energy_mwh @ tables.cost_per_mwh[year] + tables.fixed_costs[year]
        ledger.pay("generators", "suppliers", "running costs", year, costs)
        from_fund = self._post(year, payments)
        self._buy_outs(year, due, energy_mwh, demand_mwh)
        self._update_firm_energy(year)

        figures = {"demand_mwh": demand_mwh, "levy": levy, "fund_payments": from_fund, **cleared.figures}
        if year <= self.system.years:
            scarce, worth = (price > self._scarcity_price) * 1.0, price * steps.hours
            books["scarce_mwh"][year][columns] = scarce @ cleared.output_mwh
            hours = np.bincount(steps.month, steps.hours, 12)
            self.monthly_price[year] = by_month = np.bincount(steps.month, worth, 12) / np.maximum(hours, 1e-9)
            figures["spot_price"] = by_month @ hours / sum(hours.tolist())
            figures["scarcity_hours"] = scarce @ steps.hours
            figures["co2_t"] = energy_mwh @ tables.co2_t_per_mwh
        for name, value in figures.items():
            self.yearly[name][year] = value

    def _post(self, year: int, payments: list[tuple[Ints, Payment, float]]) -> float:
        """Post payments to the books of their plants' columns and to the ledger. Return what the fund paid."""
        from_fund = 0.0
        for columns, payment, total in payments:
            if not total and not payment.amount.any():
                continue
            amount = payment.amount[0]
            self.books["policy_charges" if payment.charge else "policy_revenue"][year][columns] += amount
            if payment.support:
                self.books["support"][year][columns] += -amount if payment.charge else amount
            payer, payee = ("generators", payment.party) if payment.charge else (payment.party, "generators")
            self.ledger.pay(payer, payee, payment.label, year, total)
            from_fund += total * (payer == FUND)
        return from_fund

    def _buy_outs(self, year: int, due: list[_Due], energy_mwh: Floats, demand_mwh: float) -> None:
        for name, policy in self._by_supply:
            if policy.fixed_level is not None:
                level = policy.levels(policy.fixed_level, year)[-1].item()
                supply_mwh = sum(
                    float(each.contract.share @ energy_mwh[each.places]) for each in due if each.contract.name == name
                )
                paid = policy.paid_to_government(level, supply_mwh, demand_mwh)
                self.ledger.pay("consumers", "government", "buy-outs", year, paid)

    def _due(self, year: int, demand_mwh: float) -> list[_Due]:
        """Plants paid as existing share, pro rata, the firm energy that contracts leave."""
        tables, contracted, pooled = self._tables, 0.0, 0.0
        for each in tables.under:
            contracted, pooled = contracted + each.contracted_mwh[year], pooled + each.pooled_mwh[year]
        wanted = max(demand_mwh * (1 + self.system.procurement.reserve_margin) - contracted, 0.0)
        self.yearly["firm_shortfall_mwh"][year] = max(wanted - pooled, 0.0) * self._can_fall_short
        self.needed_share[year] = needed = min(wanted / pooled, 1.0) if pooled else 1.0
        due = []
        for each in tables.under:
            if len(running := each.share[year].nonzero()[0]):
                level, share, pool, places = (
                    each.level[year][running],
                    each.share[year][running],
                    each.pooled[running],
                    each.places[running],
                )
                level[pool] = self.existing_level[year]
                share[pool] *= needed
                holdings = [each.holdings[one] for one in running.tolist()]
                due.append(
                    _Due(
                        Contract(each.name, each.policy, level, share),
                        places,
                        tables.facts[year].take(places, 1),
                        holdings,
                    )
                )
        return due

    def _close_the_fund(
        self, year: int, due: list[_Due], cleared: Cleared, demand_mwh: float
    ) -> tuple[float, list[tuple[Ints, Payment, float]]]:
        """Find the levy that covers the fund's payments, which may themselves depend on the price it lifts.

        Return it, and each payment with its plants' columns and its sum.
        """
        tables, total_mwh = self._tables, sum(cleared.energy_mwh.tolist()) or 1.0
        # Most often the fund pays level × firm energy, and then this first guess is the answer.
        funded = [each for each in due if each.contract.name in self._funded]
        levy = sum([float(each.contract.level * each.contract.share @ each.facts[0]) for each in funded]) / total_mwh
        previous = None
        for _ in range(50):
            price, payments, from_fund = (cleared.price + levy)[None, :, None], [], 0.0
            for contract, places, facts, holdings in due:
                position = MarketPosition(
                    Operation(cleared.steps, price, cleared.output_mwh.take(places, 1)[None], _ONE),
                    contract.level,
                    *facts,
                    0.0,
                    float(contract.share @ cleared.energy_mwh[places]) if contract.policy.follows_supply else None,
                    demand_mwh,
                    holdings=holdings,
                    year=year,
                    assets=tables.assets,
                    available_mwh=cleared.available_mwh,
                    past_mwh=self.books["energy_mwh"],
                )
                columns = tables.columns[places]
                for each in contract.settle(position):
                    payments.append((columns, each, total := sum(each.amount[0].tolist())))
                    from_fund += (-total if each.charge else total) * (each.party == FUND)
            gap = from_fund / total_mwh - levy
            if abs(gap) <= 1e-12 * max(abs(levy), 1.0):
                if self._levy is not None:
                    everyone = Position(
                        Operation(cleared.steps, price, cleared.output_mwh[None], _ONE), levy, *tables.facts[year]
                    )
                    payments += [
                        (tables.columns, each, sum(each.amount[0].tolist())) for each in self._levy.payments(everyone)
                    ]
                return levy, payments
            if self._levy is None:
                raise InputError(
                    "A policy draws on the fund, and nothing feeds it. Add a policy of kind levy.", "policies"
                )
            step = gap if previous is None or gap == previous[1] else gap * (levy - previous[0]) / (previous[1] - gap)
            levy, previous = levy + step, (levy, gap)
        raise InputError(f"No levy closes the fund in year {year}. Check the policies that it pays for.", "policies")

    def _update_firm_energy(self, year: int) -> None:
        """Redo the credits that follow output, from what was produced up to `year` and what is expected after."""
        if not self._by_output:
            return
        for holding in list(self.registers.holdings()):
            asset = holding.asset
            if holding.name in self._by_output and not (holding.pooled or asset.existing or asset.first_year > year):
                lines = asset.lines.copy()
                energy_mwh = np.append(
                    self.books["energy_mwh"][: year + 1, asset.column], lines[EXPECTED_MWH, year + 1 :]
                )
                for first in self.system.horizon.lives(asset.first_year, asset.life_years):
                    life = slice(first, first + asset.life_years)
                    with blame(f"The policy '{holding.name}'"):
                        lines[FIRM_MWH, life, None] = holding.policy.firm_mwh(asset.plant, energy_mwh[life, None])
                self.registers.put(with_lines(self.registers.record(asset.column), lines))
