"""A policy is a rule for money with one level. The regulator fixes the level, or an auction finds it."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import AfterValidator

from finance.discount import growth
from finance.errors import InputError
from finance.numbers import Amount, Floats, Number, PositiveShare, Rate, SomeYears
from finance.registry import Registry
from finance.spec import Spec, either, suggest
from plants.operation import Operation
from plants.plant import TECHNOLOGIES, Plant
from regulation.drought import DroughtRecord

Party = Literal["fund", "government", "consumers"]


def _known_technology(name: str) -> str:
    if name not in TECHNOLOGIES.classes():
        raise InputError(f"Unknown technology '{name}'. {suggest(name, TECHNOLOGIES.classes())}")
    return name


Technology = Annotated[str, AfterValidator(_known_technology)]

if TYPE_CHECKING:
    Level = Number | Literal["auction"]
else:
    Level = either(Amount, Literal["auction"], lambda value: isinstance(value, str) and value.isalpha())


@dataclass(frozen=True)
class Position:
    """A batch of plants as one policy sees it. Numbers broadcast to (years, batch), in the money of the prices."""

    operation: Operation
    level: Number
    firm_mwh: Number
    co2_t_per_mwh: Number
    running_cost_per_mwh: Number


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
    unit: ClassVar[str] = "per MWh"

    kind: str
    level: Level
    """The level, or `auction` for an auction to find it."""
    technologies: tuple[Technology, ...] | None = None
    """The technologies that it covers. By default, all."""
    term_years: SomeYears | None = None
    """Operating years for which it applies to a plant. By default, all."""
    escalation: Rate = 0.0
    """Yearly rise of the level, from a plant's second operating year."""
    coverage: PositiveShare = 1.0
    """The share of each plant that it applies to."""

    @abstractmethod
    def payments(self, position: Position) -> list[Payment]:
        """The money that moves in each year. The caller leaves out years past the term."""

    def offer_shift(self, level: Number, co2_t_per_mwh: Number) -> Number:
        """What a plant adds to its spot offer per MWh because of this policy."""
        return 0.0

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

    def levels(self, level: Number, years: int) -> Floats:
        """The level in each operating year."""
        return level * growth(self.escalation, years)


def check_stacking(policies: Mapping[str, Policy], plants: Iterable[Plant]) -> None:
    """Refuse, by name, two policies that would buy the same thing from one plant."""
    for plant in plants:
        covering = {name: policy for name, policy in policies.items() if policy.covers(plant)}
        for what, names in {
            "buy the firm energy of": [name for name, policy in covering.items() if policy.credits_firm_energy],
            "buy the energy of": [name for name, policy in covering.items() if policy.buys_energy],
        }.items():
            if len(names) > 1:
                raise InputError(
                    f"'{names[0]}' and '{names[1]}' would both {what} {plant.technology}. Remove one, or narrow "
                    "its technologies.",
                    f"policies.{names[1]}",
                )


POLICIES = Registry(Policy, "kind", "policies")  # type: ignore[type-abstract]
AnyPolicy = Annotated[Policy, POLICIES]
