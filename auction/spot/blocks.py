"""From the bins of a survey to blocks of hours that are the same in every year. The loop is compiled."""

import numpy as np

from auction.spot.arrays import MARGINAL, PRICE, TIME
from auction.spot.compiling import compiled
from finance.numbers import Floats, Ints

OUTPUT = MARGINAL + 1


@compiled
def in_blocks(years: Floats, change: Floats, lines: Ints, edges: Floats, tick: float, tilts: bool) -> Floats:
    """The means of blocks of hours, from the cheapest to the dearest, shaped (rows, years, blocks).

    The rows are TIME, PRICE and MARGINAL, and from OUTPUT on the survey's `lines`. `years` (years, bins, lines) has
    shares of a year's time, and `change` (bins, lines) is added to each. Where that leaves a bin less than no time,
    the next bins make up for it, and the block at hand takes the sums of both, so that the year's means are kept.

    A block that spans two prices hides that the wind blows more at the lower. `tilts` mends the year's revenue for it.
    """
    blocks = len(edges) - 1
    means, widths = np.zeros((OUTPUT + len(lines), len(years), blocks)), edges[1:] - edges[:-1]
    middles = edges[:-1] + widths / 2
    for year in range(len(years)):
        for row, line in enumerate(lines):
            usual, prices, marginals, outputs = (
                years[year],
                means[PRICE, year],
                means[MARGINAL, year],
                means[OUTPUT + row, year],
            )
            prices[:], marginals[:] = 0.0, 0.0
            block, reached, filled, lowest, revenue = np.uint64(0), 0.0, 0.0, 0.0, 0.0
            for each in range(np.uint64(len(change))):
                usual_time = usual[each, TIME]
                if usual_time == 0 and change[each, TIME] == 0:
                    continue
                time, price = usual_time + change[each, TIME], usual[each, PRICE] + change[each, PRICE]
                marginal = usual[each, MARGINAL] + change[each, MARGINAL]
                output = usual[each, np.uint64(line)] + change[each, np.uint64(line)]
                if usual_time > 0:
                    own_price, own_output = usual[each, PRICE] / usual_time, usual[each, np.uint64(line)] / usual_time
                else:
                    own_price, own_output = price / time, output / time
                revenue += own_price * output + own_output * (price - own_price * time)
                reached += time
                top, rest, first = min(max(filled, reached), 1.0), 1.0, block
                if top - filled > 1e-12:
                    lowest, per_time = min(lowest, own_price), 1.0 / time
                    rest -= (top - filled) * per_time
                    while filled < top:
                        edge = edges[block + np.uint64(1)]
                        part, filled = (min(top, edge) - filled) * per_time, min(top, edge)
                        prices[block] += part * price
                        marginals[block] += part * marginal
                        outputs[block] += part * output
                        block += np.uint64(filled >= edge and edge < 1.0)
                if abs(rest) > 1e-9:
                    prices[first] += rest * price
                    marginals[first] += rest * marginal
                    outputs[first] += rest * output
            energy = by_rank = earned = earned_by_rank = 0.0
            for each in range(np.uint64(blocks)):
                price, output = max(prices[each] / widths[each], lowest), max(outputs[each], 0.0)
                prices[each] = price = 0.0 if abs(price) < tick else price
                marginals[each] /= widths[each]
                outputs[each] = output / widths[each]
                energy, by_rank = energy + output, by_rank + output * middles[each]
                earned, earned_by_rank = earned + output * price, earned_by_rank + output * price * middles[each]
            leverage = earned_by_rank - earned * by_rank / energy if energy > 0 else 0.0
            if tilts and leverage > tick:
                tilt = min(max((revenue - earned) / leverage, -1.0), 1.0)
                for each in range(np.uint64(blocks)):
                    outputs[each] *= 1.0 + tilt * (middles[each] - by_rank / energy)
    return means
