"""Random streams keyed by what they are for, so that scenarios share their luck."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Streams:
    """The randomness of one path. No stream depends on which others were asked for, or in what order."""

    seed: int
    path: int = 0
    scope: tuple[str, ...] = ()

    def within(self, *scope: str | int) -> "Streams":
        """Streams of their own for one part of the path, such as one auction."""
        return type(self)(self.seed, self.path, (*self.scope, *map(str, scope)))

    def rng(self, purpose: str, *concerns: str | int) -> np.random.Generator:
        """A new generator for one purpose and whom it concerns, such as a project or a year."""
        key = repr((self.seed, self.path, *self.scope, purpose, *map(str, concerns))).encode()
        return np.random.default_rng(int.from_bytes(hashlib.sha256(key).digest()[:16]))


class _Opposite(np.random.Generator):
    def random(self, *args: Any, **keys: Any) -> Any:
        return 1.0 - super().random(*args, **keys)

    def standard_normal(self, *args: Any, **keys: Any) -> Any:
        return -super().standard_normal(*args, **keys)


class Mirrored(Streams):
    """The opposite luck, in uniform and normal draws. A path and its mirror say more than two independent paths."""

    def rng(self, purpose: str, *concerns: str | int) -> np.random.Generator:
        return _Opposite(super().rng(purpose, *concerns).bit_generator)


# What everyone knows of prices and weather is part of the model, not of a run's luck, so its seed is fixed.
MODEL_STREAMS = Streams(seed=0, path=-1)
