"""One path of a market on a SimPy timeline. Hours are never events: the operator settles a whole year at once."""

from auction.auctioneer import Auctioneer
from auction.grants import allocate
from auction.state import Moment, Process, State
from auction.streams import Streams
from auction.ventures import enter_freely, live
from auction.world import World
from regulation.subsidy.policy import SubsidyBudget


def run_path(world: World, streams: Streams) -> State:
    """Start every process, and run until the last plant has retired."""
    state, system = State(world, streams), world.system
    state.env.process(_operate(state))
    if system.auction is not None and any(policy.auctioned for policy in system.policies.values()):
        state.env.process(Auctioneer(state, system.auction).run())
    state.env.process(enter_freely(state))
    for name, policy in system.policies.items():
        if isinstance(policy, SubsidyBudget):
            state.env.process(allocate(state, name, policy))
    for venture in state.ventures:
        state.env.process(live(state, venture))
    state.env.run()
    return state


def _operate(state: State) -> Process:
    system, demand = state.system, state.system.demand
    surprises = state.streams.rng("demand").standard_normal(system.years).tolist()
    for year in range(1, system.all_years + 1):
        yield state.until(year, Moment.SETTLE)
        if year <= system.years:
            state.demand_mwh *= max(1.0 + demand.growth + demand.growth_spread * surprises[year - 1], 0.1)
        state.operator.settle(year, state.demand_mwh)
