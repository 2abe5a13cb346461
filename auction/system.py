"""The inputs of a market simulation. Money is that of the price year."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import model_validator

from auction.formats.base import AnyFormat
from auction.spot.model import AnyPriceModel
from finance.distributions import Distributions, check_distributions
from finance.errors import InputError
from finance.numbers import Amount, OneAmount, OnePositive, OneRate, OneShare, Range, SomeYears, Years
from finance.spec import Spec, either
from plants.hydro import Hydro
from plants.plant import AnyPlant, Plant
from plants.project import Project
from regulation.charges import Levy
from regulation.outlook import Outlook, PriceSample
from regulation.policy import AnyPolicy

if TYPE_CHECKING:
    ExistingLevel = float | Literal["latest-auction"]
else:
    ExistingLevel = either(OneAmount, Literal["latest-auction"], lambda value: isinstance(value, str))


class Demand(Spec):
    """Consumption. It does not respond to the price."""

    energy_mwh: OnePositive
    """Yearly energy at t = 0."""
    growth: OneRate = 0.0
    """Expected yearly growth, which is also the regulator's forecast."""
    growth_spread: Annotated[float, Range(0, 0.2, percent=True, batch=False)] = 0.0
    """Standard deviation of each year's growth."""


class Existing(Spec):
    """Plants that are already there. Their investment is sunk, so only their running costs are counted."""

    plant: AnyPlant
    """The plants, as one."""
    variable_om_per_mwh: Amount = 0.0
    """Running cost beyond fuel."""
    growth: OneRate = 0.0
    """Yearly change of capacity outside the auctions: planned additions, or retirements if negative."""


class Candidates(Spec):
    """A group of projects that could be built. Each path draws its own."""

    project: Project
    """The typical project."""
    count: Annotated[int, Range(0, 5000, whole=True, batch=False)] = 1
    """How many there are."""
    spread: Distributions = {}  # noqa: RUF012
    """Distributions for the inputs in which they differ, by dotted key within `project`."""
    ready_from_year: Years = 0
    """The first t at which one is ready to decide."""
    ready_until_year: Years | None = None
    """Each becomes ready in a year drawn evenly up to this one. By default, all at once."""
    ready_at_once: OneShare = 0.0
    """The share that is ready in `ready_from_year` all the same: the stock of developed projects."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_distributions(self.project, self.spread, "spread")
        for key in self.spread:
            if not self.project.lookup(key)[1].batch:
                raise InputError("A group shares this input. Make one group for each value.", f"spread.{key}")
        if self.ready_until_year is not None and self.ready_until_year < self.ready_from_year:
            raise InputError("This is before ready_from_year. Make it later.", "ready_until_year")
        return self


class Procurement(Spec):
    """When auctions are held and how much they buy."""

    first_year: Years = 0
    """The t of the first auction."""
    every_years: SomeYears = 1
    """Years between auctions. Each buys the largest shortfall of firm energy until the next one delivers."""
    lead_years: Years = 4
    """Years from an auction to the start of delivery. Projects that take longer to build cannot bid."""
    reserve_margin: OneShare = 0.0
    """Firm energy wanted beyond demand."""
    existing_level: ExistingLevel = 0.0
    """Paid under auctioned policies to the existing fleet and to plants whose contract has ended."""
    first_existing_level: OneAmount = 0.0
    """With `existing_level: latest-auction`, what they are paid until an auction has delivered."""


class System(Spec):
    """A power system, its rules and its possible futures."""

    years: SomeYears = 25
    """Years in which demand grows and plants are added."""
    run_off_years: Years = 30
    """Further years, with demand and the existing fleet frozen, in which new plants and contracts run out."""
    inflation: OneRate = 0.0
    """Carries the price year's money into the nominal books of projects."""
    social_discount_rate_real: OneRate = 0.05
    """For the present values of what each party pays."""
    market: AnyPriceModel
    """The spot price."""
    demand: Demand
    """Consumption."""
    fleet: dict[str, Existing]
    """Existing plants by name."""
    pipeline: dict[str, Candidates] = {}  # noqa: RUF012
    """Possible projects, in groups by name."""
    policies: dict[str, AnyPolicy] = {}  # noqa: RUF012
    """Policies by name."""
    auction: AnyFormat | None = None
    """The auction that finds the level of the policies with `level: auction`."""
    procurement: Procurement = Procurement()
    """Its calendar and volume."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not any(isinstance(each.plant, Hydro) for each in self.fleet.values()):
            raise InputError("With a price model, hydro balances the system. Add a hydro plant.", "fleet")
        for name, group in self.pipeline.items():
            if group.project.life_years > self.run_off_years:
                raise InputError(
                    f"These plants could outlive the simulation. Set run_off_years to {group.project.life_years}.",
                    f"pipeline.{name}.project.life_years",
                )
        self._check_policies()
        return self

    def _check_policies(self) -> None:
        levies = [name for name, policy in self.policies.items() if isinstance(policy, Levy)]
        if len(levies) > 1:
            raise InputError(f"The fund has one levy, and '{levies[0]}' is it. Remove one.", f"policies.{levies[1]}")
        for name, policy in self.policies.items():
            if name in levies and (policy.technologies or policy.term_years or policy.escalation):
                raise InputError(
                    "In a market the levy falls on all output and is reset yearly. Give only its level.",
                    f"policies.{name}",
                )
            if not levies and getattr(policy, "funded_by", None) == "fund":
                raise InputError(
                    "Nothing feeds the fund. Add a policy of kind levy, or set funded_by.", f"policies.{name}"
                )
            if policy.auctioned and self.auction is None:
                raise InputError("There is no auction. Add one, or fix the level.", f"policies.{name}.level")
        for plant in self.plants:
            credits = [
                name for name, policy in self.policies.items() if policy.credits_firm_energy and policy.covers(plant)
            ]
            if len(credits) > 1:
                raise InputError(
                    f"'{credits[0]}' and '{credits[1]}' would both buy the firm energy of {plant.technology}. "
                    "Narrow the technologies of one.",
                    f"policies.{credits[1]}",
                )

    @property
    def plants(self) -> list[Plant]:
        return [each.plant for each in self.fleet.values()] + [each.project.plant for each in self.pipeline.values()]

    @property
    def all_years(self) -> int:
        return self.years + self.run_off_years

    @property
    def expected_levy(self) -> float:
        return float(sum(policy.level for policy in self.policies.values() if isinstance(policy, Levy)))

    @property
    def levy_in_prices(self) -> float:
        return self.expected_levy if self.market.includes_levy is None else self.market.includes_levy

    def outlook(self, sample: PriceSample) -> Outlook:
        """What bidders expect of prices: the model's, with the levy that they expect in place of the one in it."""
        return replace(self.market.outlook(sample), shift=self.expected_levy - self.levy_in_prices)

    def auctioned_policy(self, plant: Plant) -> str | None:
        """The name of the policy for which this plant can bid."""
        return next((name for name, policy in self.policies.items() if policy.auctioned and policy.covers(plant)), None)
