"""Tax depreciation. It starts in the first operating year; what is left is written off in the last."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from finance.errors import InputError
from finance.numbers import Floats, OnePositive, OneShare, SomeYears
from finance.spec import Spec


class Depreciation(Spec):
    """How one component of the investment is written off."""

    share: OneShare = 1.0
    """The component's share of the depreciable base."""
    method: Literal["straight-line", "declining-balance", "schedule", "none"] = "straight-line"
    """`declining-balance` turns to a straight line once that is faster. `none` is never deducted (land)."""
    years: SomeYears | None = None
    """Tax life, for the first two methods."""
    factor: OnePositive = 2.0
    """Declining-balance rate as a multiple of the straight-line rate."""
    schedule: tuple[OneShare, ...] = ()
    """Share written off in each operating year, for `schedule`."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.method in ("straight-line", "declining-balance")) != (self.years is not None):
            raise InputError("years is needed by straight-line and declining-balance, and by no other method.")
        if not math.isclose(sum(self.schedule), self.method == "schedule", abs_tol=1e-6):
            raise InputError("A schedule needs method: schedule, and must add up to 100%.", "schedule")
        if "factor" in self.model_fields_set and self.method != "declining-balance":
            raise InputError("A factor needs method: declining-balance.", "factor")
        return self

    def _shares(self) -> list[float]:
        if self.years is None:
            return list(self.schedule)
        rate = min(self.factor / self.years, 1.0) if self.method == "declining-balance" else 0.0
        shares, left = [], 1.0
        for years_left in range(self.years, 0, -1):
            shares.append(left * max(rate, 1.0 / years_left))
            left -= shares[-1]
        return shares

    def profile(self, life_years: int) -> Floats:
        """The share of the whole base that this component writes off in each operating year, as a column."""
        profile = np.zeros((life_years, 1))
        for year, share in enumerate(self._shares()):
            profile[min(year, life_years - 1)] += self.share * share
        return profile
