"""A policy is a rule for money with one level. The regulator fixes the level, or an auction finds it."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import AfterValidator

from finance.discount import growth
from finance.errors import InputError
from finance.numbers import Amount, Floats, Ints, Number, OneShare, PositiveShare, Rate, SomeYears, is_zero
from finance.registry import Registry
from finance.spec import Spec, either, suggest
from plants.operation import Operation
from plants.plant import TECHNOLOGIES, Plant
from regulation.drought import DroughtRecord
from regulation.market_value import Period

Party = Literal["fund", "government", "consumers"]


def _known_technology(name: str) -> str:
    if name not in TECHNOLOGIES.classes():
        raise InputError(f"Unknown technology '{name}'. {suggest(name, TECHNOLOGIES.classes())}")
    return name


Technology = Annotated[str, AfterValidator(_known_technology)]


def level_of(number: Any) -> Any:
    """The type of a level: such a number, or `auction`."""
    return either(number, Literal["auction"], lambda value: isinstance(value, str) and value.isalpha())


if TYPE_CHECKING:
    Level = Number | Literal["auction"]
else:
    Level = level_of(Amount)


@dataclass(frozen=True)
class Position:
    """A batch of plants as one policy sees it. Numbers broadcast to (years, batch), in the money of the prices.

    An appraisal passes all years of one project at once, and a market one year of all plants. A market overrides
    the methods, which by default look no further than `operation`.
    """

    operation: Operation
    level: Number
    firm_mwh: Number
    co2_t_per_mwh: Number
    running_cost_per_mwh: Number
    capacity_mw: Number = 1.0
    in_short_runs: Number = 0.0  # the share of each step's output at negative prices that is outside long runs
    supply_mwh: Number | None = None  # the output of all plants under the policy, where a market is known
    demand_mwh: float = 0.0

    @property
    def age(self) -> Ints:
        """Whole years since each plant's contract began."""
        return np.arange(len(self.operation.energy_mwh))[:, None]

    def contract_years(self) -> Number:
        """The most years for which each plant's contract can run."""
        return len(self.operation.energy_mwh)

    def contract_mwh(self) -> Floats:
        """Output in each year of the contract up to `age`, shaped (ages, batch)."""
        return self.operation.energy_mwh

    def technology_mwh(self) -> Floats:
        """Weights in proportion to what each plant's whole technology could produce, shaped (years, steps, batch)."""
        return self.operation.shape_mwh

    def value_surprises(self, period: Period) -> Floats | None:
        """In an expected year: equally likely departures of each period's market value, relative to the mean price."""
        return None


@dataclass(frozen=True)
class Payment:
    """Money between plants and `party`, shaped (years, batch): revenue to the plants, or a `charge` on them.

    `per` names the quantity that the level multiplies, if the amount is just that product. The workbook
    then writes it as a formula. `support` says whether it counts in the cost of supporting the plant.
    """

    label: str
    party: Party
    amount: Floats
    charge: bool = False
    per: Literal["output", "co2", "firm energy"] | None = None
    support: bool = True

    @property
    def to_plant(self) -> Floats:
        return -self.amount if self.charge else self.amount

    def times(self, share: Number) -> "Payment":
        return Payment(self.label, self.party, self.amount * share, self.charge, self.per, self.support)


class Policy(Spec):
    """The base of every policy. A subclass gives `kind` a default and implements `payments`."""

    supports: ClassVar[bool] = True
    """Whether a higher level helps the plant, so that it has a break-even level and can be auctioned."""
    credits_firm_energy: ClassVar[bool] = False
    buys_energy: ClassVar[bool] = False
    """Whether it takes the plant's energy, or its spot price. A plant can have one such policy."""
    suits_thermal: ClassVar[bool] = True
    """Whether it can cover a plant that runs by the price."""
    follows_supply: ClassVar[bool] = False
    """Whether what it pays depends on the output of all plants under it."""
    unit: ClassVar[str] = "per MWh"
    highest_level: ClassVar[float] = np.inf
    money_keys: ClassVar[tuple[str, ...]] = ("level",)
    """The keys that hold money."""

    kind: str
    level: Level
    """The level, or `auction` for an auction to find it."""
    technologies: tuple[Technology, ...] | None = None
    """The technologies that it covers. By default, all."""
    term_years: SomeYears | None = None
    """Operating years for which it applies to a plant. By default, all."""
    escalation: Rate = 0.0
    """Yearly rise of the level, from a plant's second operating year. A charge in a market rises from year 2."""
    indexation: OneShare | None = None
    """The share of inflation that the level follows too. By default none in a valuation, and all in real money."""
    coverage: PositiveShare = 1.0
    """The share of each plant that it applies to."""

    @abstractmethod
    def payments(self, position: Position) -> list[Payment]:
        """The money that moves in each year. The caller leaves out years past the term."""

    def offer_shift(self, level: Number, co2_t_per_mwh: Number) -> Number:
        """What a plant adds to its spot offer per MWh because of this policy."""
        return 0.0

    def offer_change(self, level: Number, plant: Plant, running_cost: Number, market_value: Number) -> Number:
        """The same, for a policy that must also know the plant's cost per MWh or its technology's market value."""
        return self.offer_shift(level, plant.emission_factor)

    def paid_to_government(self, level: float, supply_mwh: float, demand_mwh: float) -> float:
        """What consumers pay the government in a year, for a policy that `follows_supply`."""
        return 0.0

    @property
    def follows_vintage(self) -> bool:
        """Whether the level depends on when a plant starts."""
        return not self.supports and not is_zero(self.escalation)

    def later(self, level: Number, years: int) -> Number:
        """The level for a plant that starts this many years after year 1 of a market. Charges go by calendar."""
        return level if self.supports or not years else level * (1.0 + self.escalation) ** years

    def under_inflation(self, inflation: Number, *, real: bool) -> Self:
        """The policy with its indexation folded into its escalation, in real or in nominal money."""
        if self.indexation is None:
            return self
        rise = (1.0 + self.escalation) * (1.0 + self.indexation * inflation) / (1.0 + real * inflation)
        return self.model_copy(update={"escalation": rise - 1.0, "indexation": None})

    def in_money(self, rate: float) -> Self:
        """The policy in another money, of which `rate` units make one of its own."""
        values = {key: self.fixed_level if key == "level" else getattr(self, key) for key in self.money_keys}
        return self.model_copy(update={key: value * rate for key, value in values.items() if value is not None})

    def firm_mwh(self, plant: Plant, energy_mwh: Floats) -> Number:
        """The firm energy credited in each operating year. A year may depend only on earlier years' output."""
        return 0.0

    @property
    def follows_output(self) -> bool:
        """Whether `firm_mwh` depends on output."""
        return False

    def with_record(self, record: DroughtRecord) -> Self:
        """The policy with the system's hydrology bound to any rule that needs it."""
        return self

    def covers(self, plant: Plant) -> bool:
        return self.technologies is None or plant.technology in self.technologies

    @property
    def auctioned(self) -> bool:
        return isinstance(self.level, str)

    @property
    def fixed_level(self) -> Number | None:
        """The level, unless it is auctioned."""
        return None if isinstance(self.level, str) else self.level

    def in_term(self, years: int) -> Floats:
        """1 for each operating year inside the term and 0 after it, as a column."""
        flags = np.zeros((years, 1))
        flags[: self.term_years] = 1.0
        return flags

    def reach(self, years: int) -> Floats:
        """The share of a plant that the policy applies to in each operating year."""
        return self.coverage * self.in_term(years)

    def levels(self, level: Number, years: int, plant: Plant | None = None, vintage: int = 0) -> Floats:
        """The level in each operating year, for a plant that starts `vintage` years after t = 0."""
        return level * growth(self.escalation, years)

    def index_at(self, age: Ints) -> Floats:
        """How far money has escalated at each age."""
        return (1.0 + self.escalation) ** age.astype(np.float64)


def check_stacking(policies: Mapping[str, Policy], plants: Iterable[Plant]) -> None:
    """Refuse, by name, two policies that would buy the same thing from one plant."""
    for plant in plants:
        covering = {name: policy for name, policy in policies.items() if policy.covers(plant)}
        for name in [name for name, each in covering.items() if plant.follows_price and not each.suits_thermal]:
            raise InputError(
                f"'{name}' is not for {plant.technology} that runs by the price. Narrow its technologies.",
                f"policies.{name}",
            )
        for what, names in {
            "buy the firm energy of": [name for name, policy in covering.items() if policy.credits_firm_energy],
            "buy the energy of": [name for name, policy in covering.items() if policy.buys_energy],
            **{
                f"set the {kind} of": [name for name, policy in covering.items() if policy.kind == kind]
                for kind in ("accelerated-depreciation", "production-credit", "investment-deduction")
            },
            "count runs of negative hours for": [
                name for name, policy in covering.items() if getattr(policy, "negative_run_hours", 1) > 1
            ],
        }.items():
            if len(names) > 1:
                raise InputError(
                    f"'{names[0]}' and '{names[1]}' would both {what} {plant.technology}. Remove one, or narrow "
                    "its technologies.",
                    f"policies.{names[1]}",
                )


POLICIES = Registry(Policy, "kind", "policies")  # type: ignore[type-abstract]
AnyPolicy = Annotated[Policy, POLICIES]
