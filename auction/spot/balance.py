"""Output under a price that the fleet cannot move. Hydro stands for whatever else meets demand."""

import numpy as np

from finance.numbers import Bools, Floats, ratio


def displace(output_mwh: Floats, margin: Floats, energy_mwh: float) -> Floats:
    """Take `energy_mwh` off the output, first where it earns the least margin."""
    running = np.flatnonzero(output_mwh)
    order = running[np.argsort(margin.ravel()[running], kind="stable")]
    left = output_mwh.ravel().copy()
    left[order] = np.clip(np.cumsum(left[order]) - energy_mwh, 0.0, left[order])
    return left.reshape(output_mwh.shape)


def balance(
    price: Floats,
    demand_mwh: Floats,
    available_mwh: Floats,
    offer: Floats,
    follows_price: Bools,
    balances: Bools,
    new: Bools,
) -> Floats:
    """Each plant's output (steps, plants) in one year.

    Plants that follow the price run where it covers their offer. The output of `new` plants that run
    regardless, such as wind, then displaces theirs: reservoirs carry it to the hours of least margin.
    The plants that `balances` marks share the rest of demand.
    """
    output = available_mwh * ~balances
    margin = price[:, None] - offer[follows_price]
    willing = output[:, follows_price] * (margin >= 0)
    output[:, follows_price] = displace(willing, margin, output[:, new & ~follows_price].sum())
    output *= np.minimum(ratio(demand_mwh, output.sum(axis=1), 1.0), 1.0)[:, None]
    shares = available_mwh[:, balances].sum(axis=0)
    output[:, balances] = np.outer(demand_mwh - output.sum(axis=1), shares / shares.sum())
    return output
