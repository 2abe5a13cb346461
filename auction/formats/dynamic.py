"""Formats with many rounds. A bidder stays, or bids again, for as long as the price is not under its floor.

The two Brazilian procedures are stylised from secondary accounts; editions differ in their details.
"""

from collections.abc import Generator
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from auction.formats.base import FORMATS, Play
from auction.formats.bids import TOLERANCE, Bids, Call, Reason, Round
from auction.formats.field import Field, uniform_ranks
from auction.formats.merit import Selection
from auction.formats.rounding import exceeds, levelled, slack
from auction.formats.rules import RuledFormat
from finance.errors import InputError
from finance.numbers import Bools, Floats, OnePositive, Range

_MOST_STEPS = 20_000


class _Descending(RuledFormat):
    decrement: OnePositive
    """The step by which the price falls."""

    @model_validator(mode="after")
    def _has_a_start(self) -> Self:
        if self.ceiling is None:
            raise InputError("The price falls from the ceiling. Set one.")
        return self

    @property
    def opens_high(self) -> bool:
        return True

    def _check_steps(self, field: Field) -> None:
        if (self.ceiling_for("") - field.lowest_rank.min(initial=np.inf)) / self.decrement > _MOST_STEPS:
            raise InputError(f"The price could fall by more than {_MOST_STEPS:,} steps. Make them larger.", "decrement")

    def _tick_down(self, field: Field, excess: float) -> Generator[Round, None, Floats]:
        """Lower a clock until supply is at most `excess` × demand. Return each bid's last price at which it was more.

        For a technology with more supply than `excess` × its quota, the clock runs on.
        """
        self._check_steps(field)
        lowest, quantity = field.lowest_rank, field.bids.quantity
        quotas = [
            (field.bids.technology == technology, excess * quota) for technology, quota in self.quotas_of(field).items()
        ]
        stopped_at, before = np.full(len(lowest), self.ceiling_for("")), len(lowest)
        for tick in range(_MOST_STEPS + 2):
            price = self.ceiling_for("") - tick * self.decrement
            active = ~exceeds(lowest, price)
            yield Round("clock", price, float(quantity @ active), before - int(active.sum()))
            beyond = [float(quantity @ (active & own)) - quota for own, quota in quotas]
            supply = float(quantity @ active) - sum(max(each, 0.0) for each in beyond)
            runs = np.full(
                len(lowest), supply > excess * float(np.ravel(field.wanted.at(np.array([price])))[0]) * (1 + TOLERANCE)
            )
            for (own, quota), surplus in zip(quotas, beyond, strict=True):
                runs |= own & (surplus > TOLERANCE * quota)
            if not runs.any():
                break
            stopped_at[runs], before = price, int(active.sum())
        return stopped_at


@FORMATS.register
class Clock(_Descending):
    """A descending clock with one price for all. It stops when supply no longer exceeds demand."""

    format: Literal["clock"] = "clock"
    exit_bids: bool = True
    """Bidders name the exact price at which they leave. Otherwise only the last tick at which they stayed counts."""

    @property
    def spends_as_bid(self) -> bool:
        return False

    def play(self, bids: Bids, call: Call) -> Play:
        field = self.admit(bids, call)
        yield from self._tick_down(field, 1.0)
        exits = field.lowest_rank
        if not self.exit_bids:
            ticks = np.floor((self.ceiling_for("") - exits + slack(exits)) / self.decrement)
            exits = np.minimum(self.ceiling_for("") - ticks * self.decrement, field.highest_rank)
        selection = self.select(field, exits)
        # If the winners alone more than meet demand, the clock runs on until the dearest of them would leave.
        last = exits[selection.awarded > 0].max(initial=-np.inf)
        winners_offer = float(field.bids.quantity @ (selection.awarded > 0))
        lumpy = winners_offer > float(np.ravel(field.wanted.at(np.array([last])))[0]) * (1 + TOLERANCE)
        return field.result(selection, uniform_ranks(field, selection, exits, first_rejected=not lumpy), exits)


@FORMATS.register
class ClockThenSealed(_Descending):
    """Brazil before 2017: a clock that stops with supply still above demand, then one sealed pay-as-bid round."""

    format: Literal["clock-then-sealed"] = "clock-then-sealed"
    reference_ratio: Annotated[float, Range(1, 100, batch=False)] = 1.3
    """The clock stops at the last price at which supply exceeds this multiple of demand. The real one is secret."""

    @property
    def pays_as_bid(self) -> bool:
        return True

    def play(self, bids: Bids, call: Call) -> Play:
        field = self.admit(bids, call)
        stopped_at = yield from self._tick_down(field, self.reference_ratio)
        stayed = ~exceeds(field.lowest_rank, stopped_at)
        rank = np.where(stayed, np.minimum(field.rank, np.minimum(stopped_at, field.highest_rank)), field.lowest_rank)
        final = self.select(field.part(stayed), rank[stayed])
        selection = Selection(np.zeros(len(rank)), np.full(len(rank), Reason.DEMAND_MET, dtype=np.int8))
        selection.awarded[stayed], selection.reason[stayed] = final.awarded, final.reason
        clearing = field.result(selection, rank, rank)
        yield Round("sealed", clearing.mean_price, float(field.bids.quantity @ stayed), int(stayed.sum()))
        return clearing


@FORMATS.register
class SealedThenContinuous(_Descending):
    """Brazil since 2017: sealed opening bids, then losers undercut the marginal bid until none will. Pay as bid.

    `marginal_bid: whole` accepts the marginal project whole; `partial` has it ratify only the remainder.
    """

    format: Literal["sealed-then-continuous"] = "sealed-then-continuous"

    def play(self, bids: Bids, call: Call) -> Play:
        field = self.admit(bids, call)
        self._check_steps(field)
        rank, lowest = np.minimum(field.rank, field.highest_rank), field.lowest_rank
        since = np.zeros(len(rank), dtype=np.int64)
        phase, moves = "sealed", len(rank)
        in_rounds = replace(field, bids=replace(field.bids, divisible=None))  # a program in each round takes too long
        while True:
            selection = self.select(in_rounds, rank, since)
            to_beat = self._to_beat(field, selection, rank)
            offered = float(field.bids.quantity @ ~exceeds(lowest, to_beat))
            yield Round(phase, float(to_beat.max(initial=-np.inf)), offered, moves)
            allowed = np.minimum(to_beat, rank) - self.decrement
            moving = (selection.awarded == 0) & (selection.reason != Reason.ALTERNATIVE_WON) & ~exceeds(lowest, allowed)
            if not moving.any():
                allowed, moving = self._reach_for_more(field, selection, rank)
            if not moving.any():
                return field.result(self.select(field, rank, since), rank, rank)
            rank, since = np.where(moving, allowed, rank), np.where(moving, since.max() + 1, since)
            phase, moves = "continuous", int(moving.sum())

    def _reach_for_more(self, field: Field, selection: Selection, rank: Floats) -> tuple[Floats, Bools]:
        """A partial winner undercuts the next cheaper winners if their volume is worth the lower price."""
        awarded, lowest, rank = selection.awarded, field.lowest_rank, levelled(rank)
        target, moving = rank.copy(), np.zeros(len(rank), dtype=bool)
        for each in np.flatnonzero(selection.reason == Reason.MARGINAL):
            ahead = (selection.reason == Reason.ACCEPTED) & (rank <= rank[each])
            if ahead.any() and not self.quotas_of(field):
                next_rank = rank[ahead].max()
                more = min(field.bids.quantity[each], awarded[each] + awarded[ahead & (rank == next_rank)].sum())
                target[each] = next_rank - self.decrement
                gain = more * (target[each] - lowest[each]) - awarded[each] * (rank[each] - lowest[each])
                moving[each] = gain > more * slack(rank[each])
        return target, moving

    @staticmethod
    def _to_beat(field: Field, selection: Selection, rank: Floats) -> Floats:
        """The marginal bid that each bidder faces. Where nothing has won, each can only undercut itself."""
        marginal = uniform_ranks(field, selection, rank, first_rejected=False)
        return np.where(np.isfinite(marginal), marginal, rank)
