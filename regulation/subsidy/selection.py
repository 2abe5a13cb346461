"""The exact best selection under a budget: a multiple-choice knapsack.

A group is a list of options of which at most one is taken: a project's sizes, with those of any project that it
excludes. Groups are merged one at a time, and only selections that no other beats in cost and benefit are kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finance.errors import FirmbidError
from finance.numbers import Floats, Ints

Group = tuple[Floats, Floats]  # the costs and benefits of its options

_FEW_STATES, _MOST_STATES = 20_000, 60_000_000


@dataclass(frozen=True)
class Frontier:
    """Every selection that is the best for some budget, by rising cost."""

    cost: Floats
    benefit: Floats
    steps: list[
        tuple[Ints, Ints, int]
    ]  # for each group: its options, where each kept state came from, and the states before

    def choices(self, states: Ints) -> Ints:
        """Each group's option in these states, or −1, shaped (states, groups)."""
        chosen = np.empty((len(states), len(self.steps)), dtype=np.int64)
        for group, (options, origin, before) in reversed(list(enumerate(self.steps))):
            option, states = np.divmod(origin[states], before)
            chosen[:, group] = options[option]
        return chosen

    def best(self, budgets: Floats) -> Ints:
        return self.choices(np.searchsorted(self.cost, budgets, side="right") - 1)


def _undominated(cost: Floats, benefit: Floats) -> Ints:
    """Positions by rising cost. Costs come in sorted runs, which a stable sort merges quickly."""
    order = cost.argsort(kind="stable")
    best = np.maximum.accumulate(benefit[order])
    return order[np.concatenate([[True], best[1:] > best[:-1]])]


def _with_none(group: Group, budget: float) -> tuple[Ints, Floats, Floats]:
    options = (group[0] <= budget).nonzero()[0]
    return (
        np.concatenate([[-1], options]),
        np.concatenate([[0.0], group[0][options]]),
        np.concatenate([[0.0], group[1][options]]),
    )


def frontier(groups: Sequence[Group], budget: float = np.inf, most_states: int = _FEW_STATES) -> Frontier | None:
    """The frontier up to `budget`, or None if it grows past `most_states`. A cost of NaN marks no option."""
    cost, benefit, steps = np.zeros(1), np.zeros(1), []
    for group in groups:
        options, own_cost, own_benefit = _with_none(group, budget)
        before = len(cost)
        if len(options) == 1:
            steps.append((options, np.arange(before), before))
            continue
        cost, benefit = (own_cost[:, None] + cost).ravel(), (own_benefit[:, None] + benefit).ravel()
        within = (cost <= budget).nonzero()[0]
        kept = within[_undominated(cost[within], benefit[within])]
        if len(kept) > most_states:
            return None
        cost, benefit = cost[kept], benefit[kept]
        steps.append((options, kept, before))
    return Frontier(cost, benefit, steps)


def _price_of_money(groups: Sequence[tuple[Ints, Floats, Floats]], budget: float) -> float:
    """The benefit per unit of cost at which each group's most profitable option just fits the budget."""
    width = max(len(options) for options, _, _ in groups)
    cost, benefit = (np.array([np.pad(group[part], (0, width - len(group[0]))) for group in groups]) for part in (1, 2))
    low, high = 0.0, float(np.max(benefit / np.where(cost > 0, cost, np.inf))) + 1e-9
    for _ in range(100):
        middle = (low + high) / 2
        spent = np.take_along_axis(cost, (benefit - middle * cost).argmax(axis=1)[:, None], 1).sum()
        low, high = (middle, high) if spent > budget else (low, middle)
    return high


def _near_the_bound(
    groups: Sequence[tuple[Ints, Floats, Floats]], budget: float, price: float, slack: float
) -> Frontier | None:
    """The selections whose options fall short of the most profitable by no more than `slack` in all."""
    cost, benefit, loss, steps, stored = np.zeros(1), np.zeros(1), np.zeros(1), [], 0
    for options, own_cost, own_benefit in groups:
        profit = own_benefit - price * own_cost
        near = profit.max() - profit <= slack
        before = len(cost)
        cost, benefit, loss = (
            (own[near, None] + so_far).ravel()
            for own, so_far in ((own_cost, cost), (own_benefit, benefit), (profit.max() - profit, loss))
        )
        within = ((cost <= budget) & (loss <= slack)).nonzero()[0]
        if not len(within):
            return None
        kept = within[_undominated(cost[within], benefit[within])]
        if (stored := stored + len(kept)) > _MOST_STATES:
            raise FirmbidError("Too many selections are nearly as good as the best. Use fewer projects or sizes.")
        cost, benefit, loss = cost[kept], benefit[kept], loss[kept]
        steps.append((options[near], kept, before))
    return Frontier(cost, benefit, steps)


def _best_of_many(groups: Sequence[Group], budget: float) -> Ints:
    """No selection beats the Lagrangian bound. One within `slack` of it is the best once all those were searched."""
    own = [_with_none(group, budget) for group in groups]
    price = _price_of_money(own, budget)
    profits = [np.sort(benefit - price * cost) for _, cost, benefit in own]
    bound = price * budget + sum(profit[-1] for profit in profits)
    order = np.argsort(
        [profit[-2] - profit[-1] if len(profit) > 1 else -np.inf for profit in profits]
    )  # clear cases first
    slack = 1e-7 * abs(bound) + 1e-12
    while True:
        found = _near_the_bound([own[group] for group in order], budget, price, slack)
        gap = np.inf if found is None else bound - found.benefit[-1]
        if found is not None and gap <= slack:
            return found.best(np.array([budget]))[0, np.argsort(order)]
        slack = min(2 * slack, gap * (1 + 1e-9))


def best_selections(groups: Sequence[Group], budgets: Floats) -> Ints:
    """For each budget, each group's option or −1."""
    whole = frontier(groups, float(budgets.max()))
    return np.array([_best_of_many(groups, each) for each in budgets]) if whole is None else whole.best(budgets)


def in_order(order: Ints, cost: Floats, group: Ints, budget: float) -> list[int]:
    """Take projects in this order while each fits, and no rival of its group was taken."""
    taken: list[int] = []
    for each in map(int, order):
        if cost[each] <= budget and group[each] not in group[taken]:
            taken.append(each)
            budget -= cost[each]
    return taken
