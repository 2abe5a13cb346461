"""A third party's policy."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from regulation import Payment, Policy, Position


class WinterBonus(Policy):
    """Pays the level on the output of some months."""

    kind: Literal["winter-bonus"] = "winter-bonus"
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = (12, 1, 2)
    """The months that are paid for."""

    def payments(self, position: Position) -> list[Payment]:
        paid = np.isin(position.operation.steps.month + 1, self.months)[None, :, None] * 1.0
        return [Payment("winter bonus", "government", position.level * position.operation.total(paid))]
