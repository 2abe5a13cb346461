"""The auctions of one path: call, qualify, bid, play the rounds, award."""

from collections import defaultdict
from collections.abc import Generator
from dataclasses import replace
from typing import Any

import numpy as np
import simpy

from auction.bidding import Beliefs
from auction.formats.base import AuctionFormat
from auction.formats.bids import Bids, Call, Clearing
from auction.formats.statistics import statistics
from auction.offers import Offers, plain_offers, strategic_offers
from auction.pipeline import Cohort, Prospects
from auction.spot.market import Arrival
from auction.state import Award, Moment, Process, State, Venture
from auction.terms import Candidates, OwnBid
from finance.errors import within
from regulation.incentives import Incentive
from regulation.outlook import Outlook


class Auctioneer:
    def __init__(self, state: State, rules: AuctionFormat) -> None:
        self.state, self.rules, self.terms = state, rules, state.system.procurement
        # Technologies with quotas hardly compete with each other, so each then has its own price to beat.
        self._apart = bool(getattr(rules, "quotas", None) or getattr(rules, "quota_shares", None))
        self._beliefs: dict[str, Beliefs] = defaultdict(lambda: Beliefs(rules.ceiling_for("")))

    def run(self) -> Process:
        state, own = self.state, self.state.system.bidder
        for year in state.system.auction_years:
            yield state.until(year, Moment.AUCTION)
            delivery = year + self.terms.lead_years + 1
            outlook = state.outlook(delivery)
            call = self._call(year, delivery, outlook)
            if not (self.rules.states_demand or self.rules.demand.curve or (call.target or 0.0) > call.covered):
                continue
            with within("auction"):
                entrants, offers = self._offers(delivery, outlook, call)
                if state.spot.answers_back:
                    outlook = self._with_likely_winners(delivery, entrants, offers.bids, call)
                    call = self._call(year, delivery, outlook)
                    entrants, offers = self._offers(delivery, outlook, call)
                if self.rules.pays_as_bid and not any(each.rounds for each in self._beliefs.values()):
                    # Before the first round, bidders know what their rivals' costs would clear at, and little else.
                    self._learn(offers, self.rules.clear(replace(offers.bids, price=offers.bids.lowest), call))
                    entrants, offers = self._offers(delivery, outlook, call)
                if own is not None and year == (self.terms.first_year if own.year is None else own.year):
                    self._try_own_bids(own, offers, outlook, call)
                state.lost_mwh = 0.0
                clearing = yield from self._play(year, offers.bids, call)
            self._record(year, entrants, offers, clearing)
            self._award(year, delivery, entrants, offers.bids, clearing)
            self._learn(offers, clearing)

    def _learn(self, offers: Offers, clearing: Clearing) -> None:
        ranked, technology = replace(clearing, final_bid=clearing.final_bid + offers.handicap), offers.bids.technology
        for name in map(str, np.unique(np.asarray(technology))) if self._apart else [""]:
            self._beliefs[name].learn(ranked, technology == name if self._apart else True)

    def _call(self, year: int, delivery: int, outlook: Outlook) -> Call:
        """The target is that of the year with the largest shortfall before the next auction delivers."""
        state = self.state
        years = range(delivery, min(delivery + self.terms.every_years, state.system.years + 1))
        wanted = np.array([state.forecast_mwh(each) for each in years]) * (1 + self.terms.reserve_margin)
        held = np.sum(state.portfolio.held_mwh(slice(years.start, years.stop)), axis=(0, 2))
        worst, shape = (wanted - held).argmax(), outlook.expected
        retendered = state.lost_mwh if self.terms.retender else 0.0
        return Call(
            state.streams.within("auction", year),
            wanted[worst],
            held[worst],
            retendered,
            outlook.prices(shape, 1)[0, :, 0],
            shape.steps.hours,
        )

    def _with_likely_winners(
        self, delivery: int, entrants: list[tuple[Venture, Prospects]], bids: Bids, call: Call
    ) -> Outlook:
        """Bidders know that the auction's own winners will lower prices. A dry run tells them roughly who those are."""
        arrivals = []
        for position in np.flatnonzero(self.rules.clear(replace(bids, price=bids.lowest), call).awarded):
            venture, prospects = entrants[position]
            if venture.unit is None:
                plant = prospects.project.plant.take(np.array([venture.index]))
                arrivals.append(Arrival(plant, prospects.running_cost[venture.index], bids.quantity[position]))
        return self.state.informed(
            self.state.spot.outlook_with(delivery, self.state.forecast_mwh(delivery), arrivals), delivery
        )

    def _is_eligible(self, venture: Venture, delivery: int) -> bool:
        if venture.cohort.auctioned is None or venture.award is not None or venture.may_bid is False:
            return False
        is_sure = venture.status == "built" or (venture.status == "committed" and not venture.cohort.is_uncertain)
        if is_sure and venture.unit is not None:
            if isinstance(venture.cohort.policies[venture.cohort.auctioned], Incentive):
                return False  # its investment is made
            return bool(venture.unit.years.start <= delivery < venture.unit.years.stop - self.terms.every_years)
        if venture.status != "waiting" or venture.cohort.real.start_year > self.terms.lead_years:
            return False
        if venture.may_bid is None:
            rules = self.terms.prequalification
            venture.may_bid = (
                rules.pass_rate == 1 or self.state.streams.rng("qualify", venture.name).random() < rules.pass_rate
            )
            if rules.cost_per_mw:
                capacity_mw = np.broadcast_to(venture.cohort.real.plant.capacity_mw, venture.cohort.count)[
                    venture.index
                ]
                self.state.charge(venture, "suppliers", "prequalification", rules.cost_per_mw * capacity_mw)
            if not venture.may_bid:
                self.state.note(venture.name, "fails to qualify")
        return venture.may_bid

    def _offers(self, delivery: int, outlook: Outlook, call: Call) -> tuple[list[tuple[Venture, Prospects]], Offers]:
        eligible = [venture for venture in self.state.ready if self._is_eligible(venture, delivery)]
        entrants, parts = [], []
        for cohort in self.state.cohorts:
            if own := [venture for venture in eligible if venture.cohort is cohort]:
                prospects = cohort.prospects(outlook)
                able = (prospects.offered_mwh > 0) & np.isfinite(prospects.stake.break_even)
                if own := [venture for venture in own if able[venture.index]]:
                    index, sunk = (
                        np.array([each.index for each in own]),
                        np.array([each.unit is not None for each in own]),
                    )
                    parts.append(
                        strategic_offers(
                            prospects,
                            index,
                            [each.name for each in own],
                            sunk,
                            self.rules,
                            call,
                            self._beliefs[cohort.real.plant.technology if self._apart else ""],
                        )
                    )
                    entrants += [(venture, prospects) for venture in own]
        return entrants, Offers.joined(parts)

    def _play(self, year: int, bids: Bids, call: Call) -> Generator[simpy.Event, Any, Clearing]:
        game, number = self.rules.rounds(bids, call), 0
        while True:
            try:
                played = next(game)
            except StopIteration as end:
                return end.value
            number += 1
            self.state.records["rounds"].append({"year": year, "round": number, **vars(played)})
            yield self.state.env.timeout(Moment.ROUND)

    def _record(self, year: int, entrants: list[tuple[Venture, Prospects]], offers: Offers, clearing: Clearing) -> None:
        bids, records = offers.bids, self.state.records
        owners = np.array([venture.owner for venture, _ in entrants], dtype=str)
        records["auctions"].append({"year": year, **statistics(self.rules, bids, clearing, offers.cost, owners)})
        columns = {
            "bidder": bids.bidder.tolist(),
            "technology": [venture.cohort.real.plant.technology for venture, _ in entrants],
            "quantity": bids.quantity.tolist(),
            "break_even": offers.cost.tolist(),
            "price": clearing.final_bid.tolist(),
            "rank": (clearing.final_bid + offers.handicap).tolist(),
            "awarded": clearing.awarded.tolist(),
            "price_paid": clearing.price_paid.tolist(),
            "reason": clearing.reasons,
        }
        records["bids"] += [
            dict(zip(columns, row, strict=True), year=year) for row in zip(*columns.values(), strict=True)
        ]

    def _award(
        self, year: int, delivery: int, entrants: list[tuple[Venture, Prospects]], bids: Bids, clearing: Clearing
    ) -> None:
        state = self.state
        for position in np.argsort(bids.bidder):
            (venture, prospects), awarded = entrants[position], float(clearing.awarded[position])
            cohort, level = venture.cohort, float(clearing.price_paid[position])
            if awarded > 0:
                unit = venture.unit or state.commit(venture, prospects, year, delivery, "auction")
                venture.award = Award(year, level, awarded, float(awarded / bids.quantity[position]))
                share = venture.award.share * cohort.policies[str(cohort.auctioned)].coverage
                state.portfolio.award(unit, str(cohort.auctioned), level, float(share), delivery)
                state.note(venture.name, "wins an award")
            elif (chance := cohort.group.return_chance) < 1 and state.streams.rng(
                "return", venture.name, year
            ).random() >= chance:
                venture.may_bid = False
                state.note(venture.name, "gives up bidding")
        if clearing.awarded.any() and isinstance(self.terms.existing_level, str):
            state.operator.existing_level[delivery:] = clearing.mean_price

    def _try_own_bids(self, own: OwnBid, rivals: Offers, outlook: Outlook, call: Call) -> None:
        """Clear the auction once more for each of the user's bids. Rivals bid as they did, not knowing of it."""
        group = Candidates(project=own.project, free_market_share=own.free_market_share, scores=own.scores)
        prospects = Cohort("own", group, self.state.system, self.state.streams).prospects(outlook)
        outcomes = []
        for bid in own.bids:
            offer = plain_offers(
                prospects, np.zeros(1, dtype=np.int64), ["own project"], np.array([bid]), self.rules, call
            )
            clearing = self.rules.clear(Offers.joined([rivals, offer]).bids, call)
            outcomes.append((clearing.awarded[-1] / (offer.bids.quantity[0] or 1.0), clearing.price_paid[-1]))
        share, paid = np.array(outcomes).T
        npv = prospects.appraisal.npv({str(prospects.cohort.auctioned): np.nan_to_num(paid)})
        rows = zip(own.bids, share > 0, paid, share * npv, strict=True)
        self.state.records["own_bids"] += [
            dict(zip(("bid", "won", "price_paid", "npv"), row, strict=True)) for row in rows
        ]
