"""Designs and Scheffé fits for a mixture of two components. A mix is the first one's share."""

from dataclasses import dataclass

import numpy as np

from finance.errors import InputError
from finance.numbers import Floats, Number


def simplex_lattice(degree: int) -> Floats:
    """The lattice, with the centre and the two axial points.

    >>> simplex_lattice(5).tolist()
    [0.0, 0.2, 0.25, 0.4, 0.5, 0.6, 0.75, 0.8, 1.0]
    """
    return np.unique(np.round([*np.linspace(0.0, 1.0, degree + 1), 0.25, 0.5, 0.75], 12))


def _terms(share: Number, count: int) -> Floats:
    first = np.asarray(share, dtype=np.float64)
    second = 1.0 - first
    return np.stack([first, second, *(first * second * (first - second) ** k for k in range(count - 2))], axis=-1)


@dataclass(frozen=True)
class Scheffe:
    """Coefficients of x1, x2, x1·x2, x1·x2·d, x1·x2·d² and so on, where d = x1 − x2."""

    coefficients: Floats
    adjusted_r2: float

    def __call__(self, share: Number) -> Floats:
        return _terms(share, len(self.coefficients)) @ self.coefficients


def fit_scheffe(shares: Floats, values: Floats, terms: int) -> Scheffe:
    """Least squares."""
    if len(np.unique(shares)) <= terms:
        raise InputError(f"A fit of {terms} terms needs more than {terms} mixes. Add mixes, or use fewer terms.")
    coefficients = np.asarray(np.linalg.lstsq(_terms(shares, terms), values)[0], dtype=np.float64)
    unexplained = np.sum((values - _terms(shares, terms) @ coefficients) ** 2) / (len(values) - terms)
    return Scheffe(coefficients, float(1.0 - unexplained / (values.var(ddof=1) or np.inf)))
