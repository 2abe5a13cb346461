"""From the bins of a survey to blocks of hours that are the same in every year. The loop is compiled."""

import numpy as np

from auction.spot.arrays import MARGINAL, PRICE, TIME, WATER
from auction.spot.compiling import compiled
from finance.numbers import Floats


@compiled
def in_blocks(years: Floats, change: Floats, edges: Floats, tick: float) -> Floats:
    """The mean of each line in each block, shaped (lines, years, blocks), from the cheapest hours to the dearest.

    `years` (years, bins, lines) has shares of a year's time, and `change` (bins, lines) is added to each. Where that
    leaves a bin less than no time, the next bins make up for it, and the block at hand takes the sums of both, so that
    the year's means are kept.
    """
    lines, blocks = years.shape[2], len(edges) - 1
    means, sums, own = np.empty((lines, len(years), blocks)), np.empty((blocks, lines)), np.empty(lines)
    for year in range(len(years)):
        sums[:] = 0.0
        block, reached, filled, lowest = 0, 0.0, 0.0, 0.0
        for each in range(len(change)):
            if years[year, each, TIME] == 0 and change[each, TIME] == 0:
                continue
            for line in range(lines):
                own[line] = years[year, each, line] + change[each, line]
            reached += own[TIME]
            top, rest = min(max(filled, reached), 1.0), 1.0
            if top - filled > 1e-12:
                if years[year, each, TIME] > 0:
                    usual = years[year, each, PRICE] / years[year, each, TIME]
                else:
                    usual = own[PRICE] / own[TIME]
                lowest = min(lowest, usual)
                rest, first = 1.0 - (top - filled) / own[TIME], block
                while filled < top:
                    end = min(top, edges[block + 1])
                    part = (end - filled) / own[TIME]
                    for line in range(lines):
                        sums[block, line] += part * own[line]
                    filled = end
                    block += filled >= edges[block + 1] and block < blocks - 1
            else:
                first = block
            if abs(rest) > 1e-9:
                for line in range(lines):
                    sums[first, line] += rest * own[line]
        for block in range(blocks):
            per_time = 1.0 / (edges[block + 1] - edges[block])
            price = max(sums[block, PRICE] * per_time, lowest)
            means[TIME, year, block] = 1.0
            means[PRICE, year, block] = 0.0 if abs(price) < tick else price
            means[MARGINAL, year, block] = sums[block, MARGINAL] * per_time
            for line in range(WATER, lines):
                means[line, year, block] = max(sums[block, line] * per_time, 0.0)
    return means
