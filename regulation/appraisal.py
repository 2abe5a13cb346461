"""A project's value and its break-even bid under a set of policies."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from finance.aid import NO_AID
from finance.breakeven import BreakEven, Status, break_even, break_even_capex, lowest_root
from finance.cashflow import CashFlowModel
from finance.errors import InputError, blame
from finance.numbers import Floats, Ints, Number, ratio
from finance.statement import Statement, Trading
from plants.plant import Plant
from plants.project import Project
from regulation.contract_record import Contract
from regulation.incentives import Incentive
from regulation.outlook import DOWNSIDE_YEARS, Outlook, Shape
from regulation.policy import Policy
from regulation.settling import Levels, Producer, Settlement, settle
from regulation.stacking import check_stacking


@dataclass(frozen=True)
class Appraisal:
    """A batch of projects, the policies that may cover them, and the prices that they expect.

    Methods take `levels`, which override the policies' own, and `mean_price`, which overrides the outlook's.
    An auctioned policy counts only if `levels` has a level for it. With `indexed`, all money is that of
    t = 0 and `inflation` carries it forward.
    """

    project: Project
    policies: Mapping[str, Policy]
    outlook: Outlook
    inflation: Number = 0.0
    indexed: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        if len(self.policies) > 1:
            check_stacking(self.policies, [self.project.plant])
        object.__setattr__(self, "project", self.project.whole())
        if any(policy.indexation is not None for policy in self.policies.values()):
            folded = {
                name: each.under_inflation(self.inflation, real=self.indexed) for name, each in self.policies.items()
            }
            object.__setattr__(self, "policies", folded)

    @cached_property
    def model(self) -> CashFlowModel:
        """The books' engine, with the incentives whose level is fixed."""
        return self._model_of(self.project, self._incentives())

    def model_at(self, levels: Levels | None = None) -> CashFlowModel:
        """The same with these levels, which matter to it only if they are those of incentives."""
        if any(isinstance(self.policies.get(name), Incentive) for name in levels or ()):
            return self._model_of(self.project, self._incentives(levels))
        return self.model

    def _incentives(self, levels: Levels | None = None) -> list[tuple[str, Incentive, Number]]:
        counting = ((name, self.policies[name], level) for name, level in self.levels(levels).items())
        return [(name, policy, level) for name, policy, level in counting if isinstance(policy, Incentive)]

    def _model_of(self, project: Project, incentives: list[tuple[str, Incentive, Number]]) -> CashFlowModel:
        aid = NO_AID
        for name, policy, level in incentives:
            with blame(f"The policy '{name}'"):
                covered = np.minimum(level, policy.highest_level) * policy.coverage
                project, aid = policy.amend(project, aid, covered, self.inflation)
        return CashFlowModel(project, project.plant.capacity_mw, self.inflation, indexed=self.indexed, aid=aid)

    def incentive_costs(self, trading: Trading, levels: Levels | None = None) -> dict[str, Floats]:
        """What each incentive costs the government in each year from t = 0, on top of those written before it."""
        incentives = self._incentives(levels)
        if not incentives:
            return {}
        books = [
            self._model_of(self.project, incentives[:count]).statement(trading) for count in range(len(incentives) + 1)
        ]
        return {name: policy.cost(books[count + 1], books[count]) for count, (name, policy, _) in enumerate(incentives)}

    def levels(self, overrides: Levels | None = None) -> dict[str, Number]:
        """The level of each policy that counts for this project."""
        if unknown := set(overrides or ()) - set(self.policies):
            raise InputError(f"There is no policy '{min(unknown)}'. Choose from: {', '.join(self.policies)}.")
        covering = {name: policy for name, policy in self.policies.items() if policy.covers(self.project.plant)}
        levels = {name: (overrides or {}).get(name, policy.fixed_level) for name, policy in covering.items()}
        return {name: level for name, level in levels.items() if level is not None}

    def settlement(
        self,
        levels: Levels | None = None,
        mean_price: Number | None = None,
        shape: Shape | None = None,
        luck: Number = 1.0,
    ) -> Settlement:
        """The expected operation and payments, or those under a drawn price `shape` and yield `luck`."""
        shape = shape or self.outlook.expected
        prices = self.outlook.prices(shape, self.project.life_years, mean_price)
        return self._settle(self.project, self.policies, self.levels(levels), prices, shape, luck)

    def _settle(
        self,
        project: Project,
        policies: Mapping[str, Policy],
        levels: Levels,
        prices: Floats,
        shape: Shape,
        luck: Number,
    ) -> Settlement:
        later = self.outlook.vintage or 0
        vintage = project.start_year if self.outlook.vintage is None else later
        producer, life = Producer.of(project.later(later)), project.life_years
        contracts = [
            Contract.of(name, policies[name], level, producer.plant, life, vintage=vintage, later=later)
            for name, level in levels.items()
        ]
        return settle(producer, contracts, prices, shape, luck, self.outlook)

    def trading(self, levels: Levels | None = None, mean_price: Number | None = None) -> Trading:
        """The expected trading, with the lenders' case if a loan needs it."""
        expected = self.settlement(levels, mean_price).trading()
        if not self.project.financing.follows_cash_flow:
            return expected
        return replace(expected, lenders_case=self.lenders_case(levels, mean_price))

    def lenders_case(self, levels: Levels | None = None, mean_price: Number | None = None) -> Trading:
        """In each year, the trading whose margin is exceeded with the downside's probability."""
        cases, chosen = self._downside_cases(levels, mean_price)
        life, size = chosen.shape
        return cases.map(
            lambda line: np.take_along_axis(
                np.broadcast_to(line, (life, size * DOWNSIDE_YEARS)).reshape(life, size, -1), chosen[..., None], 2
            )[..., 0]
        )

    def downside(self, levels: Levels | None = None) -> tuple[Shape, Floats]:
        """The shape of prices and the yield of the first project's lenders' case, by operating year."""
        chosen = self._downside_cases(levels, None)[1][:, 0]
        years, deviation = self._downside_years(self.project.plant)
        luck = self.project.plant.yield_factor(_YIELD_SCORES[chosen, None] * deviation)
        return years.map(lambda values: values[0, :, chosen, None]), luck

    def _downside_years(self, plant: Plant) -> tuple[Shape, Number]:
        """With the deviation of the yield that does not come with them."""
        span = 1 if self.project.financing.downside.period == "one-year" else self.project.life_years
        years = self.outlook.sample.downside_years(span)
        return years, plant.yield_uncertainty if years.has_yield_of(plant) else plant.yield_deviation(span)

    def _downside_cases(self, levels: Levels | None, mean_price: Number | None) -> tuple[Trading, Ints]:
        """Equally likely cases of each project, and which of them is the lenders' in each year.

        Price years and yields are each spread evenly over their distribution, and paired without correlation.
        """
        project, outlook = self.project, self.outlook
        levels = self.levels(levels)
        mean_price = outlook.mean_price if mean_price is None else mean_price
        size = max(project.batch_size, *map(np.size, (mean_price, outlook.escalation, *levels.values())))
        members = np.repeat(np.arange(size), DOWNSIDE_YEARS)

        def repeated(value: Number) -> Number:
            return value[members] if isinstance(value, np.ndarray) and value.size > 1 else value

        many = project.take(members)
        years, deviation = self._downside_years(many.plant)
        luck = many.plant.yield_factor(np.tile(_YIELD_SCORES, size) * deviation)
        shape = years.map(lambda values: np.tile(values, size))
        prices = replace(outlook, escalation=repeated(outlook.escalation)).prices(
            shape, many.life_years, repeated(mean_price)
        )
        policies = {name: policy.take(members) for name, policy in self.policies.items()}
        cases = self._settle(
            many, policies, {name: repeated(level) for name, level in levels.items()}, prices, shape, luck
        ).trading()

        margin = cases.revenue * (1.0 - many.charges.revenue_share - many.tax.revenue_tax) - cases.policy_charges
        margin = margin - many.running_costs_per_mwh() * cases.energy_mwh
        rank = round((1.0 - project.financing.downside.exceedance) * (DOWNSIDE_YEARS + 1)) - 1
        grid = (project.life_years, size, DOWNSIDE_YEARS)
        return cases, np.argpartition(margin.reshape(grid), rank, axis=2)[:, :, rank]

    def npv(self, levels: Levels | None = None, *, mean_price: Number | None = None) -> Floats:
        """The equity's NPV on expected cash flows."""
        return self.model_at(levels).npv(self.trading(levels, mean_price))

    def statement(self, levels: Levels | None = None) -> Statement:
        """The books on expected cash flows."""
        return self.model_at(levels).statement(self.trading(levels))

    def break_even_level(self, policy: str, *, mean_price: Number | None = None) -> BreakEven:
        """The lowest level of one policy at which the equity's NPV is not negative: a truthful bid."""
        return self.lowest_level(policy, lambda level: self.trading({policy: level}, mean_price))

    def lowest_level(
        self, policy: str, trading_at: Callable[[Floats], Trading], slope: Floats | None = None
    ) -> BreakEven:
        """The same, where the caller knows the trading at each level, and perhaps the `slope` of a like search."""
        if isinstance(own := self.policies.get(policy), Incentive) or (own and own.highest_level < np.inf):
            return lowest_root(
                lambda level: self.model_at({policy: level}).npv(trading_at(level)),
                self._guess_per_mwh,
                high=own.highest_level,
            )
        return break_even(self.model, trading_at, self._guess_per_mwh, slope)

    def break_even_price(self) -> BreakEven:
        """The lowest first-year mean price at which NPV is not negative, when the whole price path is scaled."""
        # At exactly zero no hour would be negative, and support that such hours suspend would jump.
        found = break_even(
            self.model, lambda price: self.trading(mean_price=np.maximum(price, 1e-200)), self._guess_per_mwh
        )
        if not any(
            self.policies[name].credits_firm_energy or self.policies[name].buys_energy for name in self.levels()
        ):
            return found
        # A plant that owes the spot price on more than it produces, or pays to run, loses again as the price rises.
        start = np.fmax(found.value, np.abs(self.outlook.mean_price))
        losing = np.any(
            [self.npv(mean_price=start * each) < -1e-6 * self.model.total_capex for each in (1, 2, 4, 8)], axis=0
        )
        return BreakEven(found.value, np.where(losing & np.isfinite(found.value), Status.SEVERAL, found.status))

    def break_even_capex(self) -> BreakEven:
        """The highest capex per MW at which NPV is not negative. Costs given as a share of capex move with it."""

        def model_at(capex_per_mw: Floats) -> CashFlowModel:
            return self._model_of(self.project.model_copy(update={"capex_per_mw": capex_per_mw}), self._incentives())

        return break_even_capex(model_at, self.trading(), np.maximum(self.project.capex_per_mw, 1.0))

    @cached_property
    def _guess_per_mwh(self) -> Number:
        """A usual yearly charge on capex, spread over half of the year's hours."""
        return np.maximum(ratio(0.13 * self.project.capex_per_mw, 4380.0), 1.0)


# A lattice: 149 / 399 is close to the golden section, so pairs of price and yield ranks cover the square evenly.
_YIELD_SCORES = ndtri(((np.arange(DOWNSIDE_YEARS) * 149 + 199) % DOWNSIDE_YEARS + 1) / (DOWNSIDE_YEARS + 1))
