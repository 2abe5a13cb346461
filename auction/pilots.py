"""Pilot paths, from which investors learn what the simulation will bear out."""

import numpy as np

from auction.investors.expectations import FromDispatch
from auction.investors.foresight import Decision, Foresight, Later, Pilot, learn
from auction.registers import OFFER, SCALE
from auction.spot.trials import Fleets
from auction.state import State
from auction.streams import Mirrored, Streams
from auction.timeline import run_path
from auction.world import World


def foresight_of(world: World) -> Foresight | None:
    """Each round of paths decides on what the two rounds before it showed. None where nobody needs a forecast."""
    system, rules = world.system, world.system.expectations
    if world.opening is None or not (world.groups or any(map(system.may_close, system.fleet.values()))):
        return None
    foresight, earlier, done = None, list[Pilot](), 0
    for number in range(rules.rounds):
        count = 2 * max(rules.pilot_paths >> (rules.rounds - number), 1)
        learning = world.knowing(foresight)
        if system.decides_by_luck:
            pilots = [_pilot(learning, range(each, each + 1), each - done < 2) for each in range(done, done + count)]
        else:  # all paths would build the same, so one meets the weather of all
            pilots = [_pilot(learning, range(rules.pilot_paths), True)]
        foresight = learn([*earlier, *pilots], world.trials, world.years_of_life, rules.tolerance)
        earlier, done = pilots if number else [], done + count  # the first round knew nothing of later years
    return foresight


def _leads(world: World, year: int) -> list[int]:
    """The years from `year` at which its decisions try the plans."""
    system, leads = world.system, set(world.entry_leads)
    leads |= {system.procurement.lead_years + 1} if system.holds_auctions and year in system.auction_years else set()
    leads |= {1} if any(map(system.may_close, system.fleet.values())) else set()
    return sorted({world.tried_lead(each) for each in leads if year + each <= system.horizon.last_year})


def _pilot(world: World, numbers: range, settles: bool) -> Pilot:
    """A path's decisions, and then its fleet on the weather of these numbers. Paths come in mirrored pairs."""
    system, number = world.system, numbers[0]
    state = State(world, (Mirrored if number % 2 else Streams)(system.expectations.seed, number // 2, ("pilot",)))
    expectations, planned = state.expectations, dict[Decision, Fleets]()
    assert isinstance(expectations, FromDispatch)

    leads = [_leads(world, year) for year in range(state.horizon.last_year)]

    def keep_the_plans() -> None:
        for lead in leads[state.year]:
            planned[state.year, state.year + lead] = expectations.planned(state.year + lead)

    run_path(state, state.spot_market() if settles else None, keep_the_plans)
    fleets = expectations.fleets(np.arange(system.horizon.all_years + 1).clip(1), state.demand_mwh)
    prices = sum(world.trials.close(expectations.traits, fleets, each) for each in numbers) / len(numbers)
    operator = state.operator
    terms = np.array([operator.yearly["levy"], operator.existing_level, operator.needed_share]) if settles else None
    return Pilot(expectations.traits, planned, _later(state, expectations), np.asarray(prices), terms)


def _later(state: State, expectations: FromDispatch) -> Later:
    system, groups, mean_mw = state.system, len(state.cohorts), expectations.traits.mean_mw
    scale = np.zeros((system.horizon.last_year, system.horizon.all_years + 1, groups + len(system.fleet)))
    offer = np.zeros((*scale.shape[:2], groups))
    for venture in state.decided:
        if venture.status == "built" and venture.plan is not None:
            group, lines = state.cohorts.index(venture.cohort), state.registers.plants[venture.column].lines
            size = lines[SCALE] * (mean_mw[venture.column] / mean_mw[group])
            scale[: venture.plan.year, :, group] += size
            offer[: venture.plan.year, :, group] += size * lines[OFFER]
    for each in state.closures:
        scale[: each["year"], :, each["column"]] -= each["scale"]
    return Later(scale, offer)
