"""Priority by compromise programming: nearness to a project that is best on every criterion."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import model_validator

from finance.errors import InputError
from finance.numbers import Floats, OnePositive, ratio
from finance.spec import Spec

# Benefit points after Kaijuka (2005), in Canales Vega (2009), section 4.4: for each building, and for each pupil.
SCHOOL_POINTS = {"preschool": (8, 0.015), "primary-school": (8, 0.015), "secondary-school": (12, 0.025)}
CLINIC_POINTS = {"health-post": 11, "health-centre": 30, "health-centre-with-beds": 70, "hospital": 160}


class Criterion(Spec):
    """A weighted sum of attributes, each scaled from its worst to its best."""

    more: dict[str, OnePositive] = {}  # noqa: RUF012
    """The weights of attributes of which more is better."""
    less: dict[str, OnePositive] = {}  # noqa: RUF012
    """Those of attributes of which less is better."""
    weight: OnePositive = 1.0
    """The weight of the criterion."""

    @model_validator(mode="after")
    def _has_attributes(self) -> Self:
        if not self.more and not self.less:
            raise InputError("It has no attribute. Name one under more or less.")
        return self

    def scores(self, attributes: Mapping[str, Floats]) -> Floats:
        signed = [
            *((attributes[name], weight) for name, weight in self.more.items()),
            *((-attributes[name], weight) for name, weight in self.less.items()),
        ]
        return scaled(np.sum([weight * scaled(values) for values, weight in signed], axis=0))


def scaled(values: Floats) -> Floats:
    """From 0 for the lowest to 1 for the highest. Where all tie, all are the best."""
    span = np.ptp(values)
    return ratio(values - values.min(), span * (span > 1e-12 * np.abs(values).max()), 1.0)


def priorities(criteria: Mapping[str, Criterion], attributes: Mapping[str, Floats], p: float) -> tuple[Floats, Floats]:
    """Each project's distance to the ideal, and its priority: 1.1 for the nearest and 0.1 for the farthest."""
    shortfalls = [each.weight * (1.0 - each.scores(attributes)) for each in criteria.values()]
    distance = np.linalg.norm(shortfalls, ord=p, axis=0)
    return distance, scaled(-distance) + 0.1
