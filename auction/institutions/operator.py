"""The market operator's year: clear the spot market, reset the levy, and settle every contract."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from auction.inputs.system import System
from auction.institutions.ledger import FUND, POOL, Ledger
from auction.institutions.positions import MarketPosition
from auction.investors.plans import lives, with_lines
from auction.registers import EXPECTED_MWH, FIRM_MWH, FIXED_COST, RUNNING_COST, Asset, Holding, Registers
from auction.spot.market import Cleared, SpotMarket
from finance.errors import InputError, blame
from finance.numbers import Bools, Floats, Ints
from plants.operation import Operation
from regulation.charges import Levy
from regulation.contract_record import Contract
from regulation.policy import Policy
from regulation.position import Payment, Position

BOOKS = ("energy_mwh", "market_revenue", "policy_revenue", "policy_charges", "support", "scarce_mwh")

_ONE = np.ones((1, 1))


@dataclass(frozen=True)
class _Under:
    """The contracts under one policy that run in a year. Arrays are shaped (years, contracts) or (contracts,)."""

    name: str
    policy: Policy
    holdings: list[Holding]
    places: Ints  # of their plants, among those that run
    level: Floats
    share: Floats
    pooled: Bools


class _Running:
    """The plants and contracts of a year as arrays, which serve for as long as the same ones run."""

    def __init__(self, assets: list[Asset], holdings: list[Holding], policies: dict[str, Policy]) -> None:
        self.assets, self.holdings = assets, holdings
        self.columns = np.array([each.column for each in assets], dtype=np.int64)
        self.lines = np.array([each.lines for each in assets]).transpose(1, 2, 0)
        self.existing = np.array([each.existing for each in assets])
        facts = [(np.asarray(each.plant.emission_factor).item(), each.capacity_mw) for each in assets]
        self.co2_t_per_mwh, self.capacity_mw = np.array(facts).T
        self.under = []
        for name, policy in policies.items():
            if own := [each for each in holdings if each.name == name]:
                places = self.columns.searchsorted([each.asset.column for each in own])
                level, share = np.array([each.level for each in own]).T, np.array([each.share for each in own]).T
                self.under.append(
                    _Under(name, policy, own, places, level, share, np.array([each.pooled for each in own]))
                )


class Operator:
    """Settles one year at a time. `books` has each plant's lines by year and column."""

    def __init__(self, system: System, registers: Registers, ledger: Ledger) -> None:
        self.system, self.registers, self.ledger = system, registers, ledger
        rows, procurement = system.all_years + 1, system.procurement
        self.yearly: dict[str, Floats] = defaultdict(lambda: np.zeros(rows))
        self.books = dict(zip(BOOKS, np.zeros((len(BOOKS), *registers.scale.shape)), strict=True))
        self.monthly_price, self.needed_share = np.zeros((rows, 12)), np.ones(rows)
        stated = procurement.existing_level
        self.existing_level = np.full(rows, procurement.first_existing_level if isinstance(stated, str) else stated)
        self._levy = next(((name, each) for name, each in system.policies.items() if isinstance(each, Levy)), None)
        self._by_output = [name for name, each in system.policies.items() if each.follows_output]
        self._scarcity_price = system.scarcity_threshold
        self._running: _Running | None = None

    def _running_in(self, year: int) -> _Running:
        registers, kept = self.registers, self._running
        columns = np.flatnonzero(registers.scale[year]).tolist() or [min(registers.plants)]
        assets = [registers.plants[column] for column in columns]
        holdings = [each for column in columns for each in registers.contracts[column] if each.share[year]]
        if kept is None or kept.assets != assets or kept.holdings != holdings:
            self._running = kept = _Running(assets, holdings, self.system.policies)
        return kept

    def settle(self, year: int, demand_mwh: float, spot: SpotMarket) -> None:
        self._update_firm_energy(year - 1)
        running, ledger, books = self._running_in(year), self.ledger, self.books
        columns = running.columns
        # Every plant adds the levy to its offer, so the levy lifts the price and leaves the order of plants alone.
        cleared = spot.clear(year, columns, demand_mwh)
        steps = cleared.steps
        books["energy_mwh"][year, columns] = energy_mwh = cleared.output_mwh.sum(axis=0)
        contracts = self._contracts(year, running, demand_mwh)
        levy, payments = self._close_the_fund(year, running, contracts, cleared, energy_mwh, demand_mwh)
        price = cleared.price + levy
        books["market_revenue"][year, columns] = revenue = price @ cleared.output_mwh
        ledger.pay("consumers", POOL, "spot energy", year, float(price @ cleared.served_mwh))
        ledger.pay(POOL, "generators", "spot energy", year, float(revenue.sum()))
        # The costs of a new plant's own life are in its own books.
        outside = np.array([each.existing or year >= each.first_year + each.life_years for each in running.assets])
        costs = energy_mwh * running.lines[RUNNING_COST, year] + running.lines[FIXED_COST, year]
        ledger.pay("generators", "suppliers", "running costs", year, float(costs @ outside))
        from_fund = self._post(year, payments)
        self._buy_outs(year, running, contracts, energy_mwh, demand_mwh)
        self._update_firm_energy(year)

        figures = {"demand_mwh": demand_mwh, "levy": levy, "fund_payments": from_fund, **cleared.figures}
        if year <= self.system.years:
            scarce, worth = price > self._scarcity_price, price * steps.hours
            books["scarce_mwh"][year, columns] = scarce @ cleared.output_mwh
            hours = np.bincount(steps.month, steps.hours, 12)
            self.monthly_price[year] = np.bincount(steps.month, worth, 12) / np.maximum(hours, 1e-9)
            figures["spot_price"] = float(worth.sum() / hours.sum())
            figures["scarcity_hours"] = float(scarce @ steps.hours)
            figures["co2_t"] = float(energy_mwh @ running.co2_t_per_mwh)
        for name, value in figures.items():
            self.yearly[name][year] = value

    def _post(self, year: int, payments: list[tuple[Ints, Payment]]) -> float:
        """Post payments to the books of their plants' columns and to the ledger. Return what the fund paid."""
        from_fund = 0.0
        for columns, payment in payments:
            amount = payment.amount[0]
            total = float(amount.sum())
            self.books["policy_charges" if payment.charge else "policy_revenue"][year, columns] += amount
            if payment.support:
                self.books["support"][year, columns] += -amount if payment.charge else amount
            payer, payee = ("generators", payment.party) if payment.charge else (payment.party, "generators")
            self.ledger.pay(payer, payee, payment.label, year, total)
            from_fund += total * (payer == FUND)
        return from_fund

    def _buy_outs(
        self, year: int, running: _Running, contracts: list[Contract], energy_mwh: Floats, demand_mwh: float
    ) -> None:
        for name, policy in self.system.policies.items():
            if policy.follows_supply and policy.fixed_level is not None:
                level = policy.levels(policy.fixed_level, year)[-1].item()
                pairs = zip(running.under, contracts, strict=True)
                supply_mwh = sum(
                    float(own.share @ energy_mwh[under.places]) for under, own in pairs if own.name == name
                )
                due = policy.paid_to_government(level, supply_mwh, demand_mwh)
                self.ledger.pay("consumers", "government", "buy-outs", year, due)

    def _contracts(self, year: int, running: _Running, demand_mwh: float) -> list[Contract]:
        """One for each policy. Plants paid as existing share, pro rata, the firm energy that contracts leave."""
        contracted = pooled = 0.0
        for each in running.under:
            if each.policy.credits_firm_energy:
                held = each.share[year] * running.lines[FIRM_MWH, year, each.places]
                in_pool = float(held @ each.pooled)
                contracted, pooled = contracted + float(held.sum()) - in_pool, pooled + in_pool
        wanted = max(demand_mwh * (1 + self.system.procurement.reserve_margin) - contracted, 0.0)
        self.yearly["firm_shortfall_mwh"][year] = max(wanted - pooled, 0.0) * self.system.buys_firm_energy
        self.needed_share[year] = needed = min(wanted / pooled, 1.0) if pooled else 1.0
        return [
            Contract(
                each.name,
                each.policy,
                each.level[year] + each.pooled * self.existing_level[year],
                np.where(each.pooled, needed * each.share[year], each.share[year]),
            )
            for each in running.under
        ]

    def _close_the_fund(
        self,
        year: int,
        running: _Running,
        contracts: list[Contract],
        cleared: Cleared,
        energy_mwh: Floats,
        demand_mwh: float,
    ) -> tuple[float, list[tuple[Ints, Payment]]]:
        """Find the levy that covers the fund's payments, which may themselves depend on the price it lifts."""
        facts = np.array(
            [
                running.lines[FIRM_MWH, year],
                running.co2_t_per_mwh,
                running.lines[RUNNING_COST, year],
                running.capacity_mw,
            ]
        )
        pairs, total_mwh = list(zip(running.under, contracts, strict=True)), float(energy_mwh.sum()) or 1.0
        # Most often the fund pays level × firm energy, and then this first guess is the answer.
        funded = [(under, own) for under, own in pairs if getattr(own.policy, "funded_by", None) == FUND]
        levy = sum(float(own.level * own.share @ facts[0, under.places]) for under, own in funded) / total_mwh
        previous = None
        for _ in range(50):
            price, payments = (cleared.price + levy)[None, :, None], []
            for under, contract in pairs:
                position = MarketPosition(
                    Operation(cleared.steps, price, cleared.output_mwh.take(under.places, 1)[None], _ONE),
                    contract.level,
                    *facts.take(under.places, 1),
                    0.0,
                    float(contract.share @ energy_mwh[under.places]) if under.policy.follows_supply else None,
                    demand_mwh,
                    holdings=under.holdings,
                    year=year,
                    assets=running.assets,
                    available_mwh=cleared.available_mwh,
                    past_mwh=self.books["energy_mwh"],
                )
                payments += [(running.columns[under.places], each) for each in contract.settle(position)]
            gap = sum(float(each.to_plant.sum()) for _, each in payments if each.party == FUND) / total_mwh - levy
            if abs(gap) <= 1e-12 * max(abs(levy), 1.0):
                if self._levy is not None:
                    position_of_all = Position(
                        Operation(cleared.steps, price, cleared.output_mwh[None], _ONE), levy, *facts
                    )
                    levied = Contract(*self._levy, np.array(levy), _ONE).settle(position_of_all)
                    payments += [(running.columns, each) for each in levied]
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
                for first in lives(self.system, asset.first_year, asset.life_years):
                    life = slice(first, first + asset.life_years)
                    with blame(f"The policy '{holding.name}'"):
                        lines[FIRM_MWH, life, None] = holding.policy.firm_mwh(asset.plant, energy_mwh[life, None])
                self.registers.put(with_lines(self.registers.record(asset.column), lines))
