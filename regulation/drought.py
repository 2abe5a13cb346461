"""What a system with a reservoir can guarantee through its worst drought, with and without one more plant.

From a full reservoir, the highest steady output that never fails is the least, over every span of months, of
(storage + inflow in the span) / its hours. A plant adds its own output in each span.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from finance.numbers import Floats

_LONGEST_DROUGHT_MONTHS = 72


@dataclass(frozen=True, eq=False)
class DroughtRecord:
    """Equally likely records of the weather by month, each array shaped (records, months).

    `supply_mwh` is the inflow plus the output of the wind and solar already there; `weather` is each such
    technology's output relative to its mean.
    """

    hours: Floats
    supply_mwh: Floats
    storage_mwh: float
    weather: Mapping[str, Floats]
    _spans: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)

    def added_mw(self, technology: str, mean_mw: Floats) -> Floats:
        """The guarantee that plants of these mean outputs add, as a mean over the records."""
        if technology not in self.weather:
            return mean_mw
        if technology not in self._spans:
            self._spans[technology] = self._critical_spans(technology)
        guarantee_mw, share = self._spans[technology]
        with_plant = (guarantee_mw[:, :, None] + share[:, :, None] * mean_mw).min(axis=1)
        return (with_plant - guarantee_mw.min(axis=1)[:, None]).mean(axis=0)

    def _critical_spans(self, technology: str) -> tuple[Floats, Floats]:
        """Each record's spans that could be the worst for some size of plant: no other is both drier and calmer."""

        def in_spans(values: Floats) -> Floats:
            total = np.concatenate([[0.0], np.cumsum(values)])
            return np.concatenate(
                [total[n:] - total[:-n] for n in range(1, min(_LONGEST_DROUGHT_MONTHS, len(values)) + 1)]
            )

        fronts = []
        for hours, supply_mwh, weather in zip(self.hours, self.supply_mwh, self.weather[technology], strict=True):
            guarantee_mw, share = np.array(
                [self.storage_mwh + in_spans(supply_mwh), in_spans(weather * hours)]
            ) / in_spans(hours)
            order = np.argsort(guarantee_mw)
            front = order[share[order] <= np.minimum.accumulate(share[order])]
            fronts.append(np.array([guarantee_mw[front], share[front]]))
        width = max(front.shape[1] for front in fronts)
        padded = np.array([np.pad(front, ((0, 0), (0, width - front.shape[1])), mode="edge") for front in fronts])
        return padded[:, 0], padded[:, 1]
