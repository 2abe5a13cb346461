"""The payment at which a technology starts to enter, read off the pipeline of one path."""

from dataclasses import replace

import numpy as np

from auction.system import System
from auction.timeline import Simulation
from finance.numbers import Bools, Floats
from regulation.appraisal import Appraisal


def supporting_policy(system: System, technology: str) -> str | None:
    """The first policy that pays this technology."""
    plants = [group.project.plant for group in system.pipeline.values() if group.project.plant.technology == technology]
    paying = (name for name, policy in system.policies.items() if policy.supports and any(map(policy.covers, plants)))
    return next(paying, None)


def entry_curve(
    simulation: Simulation, technology: str, policy: str, spot_price: float
) -> tuple[Floats, Bools, Floats]:
    """Each project's break-even level, whether it pays without the policy, and its capacity, at this spot price."""
    system = simulation.system
    outlook = replace(simulation.outlook_at(1), mean_price=spot_price)
    levels, unaided, capacities = [np.empty(0)], [np.empty(0)], [np.empty(0)]
    others = {name: each for name, each in system.policies.items() if name != policy}
    for cohort in simulation.cohorts:
        if cohort.project.plant.technology == technology:
            appraisal = Appraisal(cohort.project, system.policies, outlook, system.inflation, indexed=True)
            levels.append(np.broadcast_to(appraisal.break_even_level(policy).value, cohort.count))
            unaided.append(np.broadcast_to(replace(appraisal, policies=others).npv(), cohort.count))
            capacities.append(np.broadcast_to(cohort.project.plant.capacity_mw, cohort.count))
    return np.nan_to_num(np.concatenate(levels), nan=np.inf), np.concatenate(unaided) >= 0, np.concatenate(capacities)
