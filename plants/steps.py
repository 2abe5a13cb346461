"""The division of a year into steps."""

import numpy as np

from finance.numbers import Floats, Ints
from finance.records import record

HOURS_PER_YEAR = 8760
LONGEST_RUN_HOURS = 24
MONTH_HOURS = 24.0 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


@record
class Steps:
    """Periods that make up a year, each with its month (0 to 11) and its duration. They need not be in order.

    Row n − 1 of `long_runs` has the share of each step's negative-price time that lies in runs of n hours or more.
    Without it, all of that time counts as one long run.
    """

    month: Ints
    hours: Floats
    long_runs: Floats | None = None

    @classmethod
    def monthly(cls, block_shares: Floats | None = None) -> "Steps":
        """Twelve months of an 8,760-hour year, each split into blocks with these shares of its hours."""
        shares = np.ones(1) if block_shares is None else block_shares
        return cls(np.repeat(np.arange(12), len(shares)), np.outer(MONTH_HOURS, shares).ravel())

    @classmethod
    def yearly(cls, hours: Floats) -> "Steps":
        """Blocks of a whole year, which belong to no month. Seasons then come with the weather of each block."""
        return cls(np.zeros(len(hours), dtype=np.int64), hours)

    def mean(self, values: Floats) -> Floats:
        """The time-weighted mean of values shaped (years, steps, batch), for each year."""
        return self.hours @ values / self.hours.sum()
