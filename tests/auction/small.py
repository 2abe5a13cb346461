"""A system small enough to work out by hand: 100 MW of demand that doubles in the first year, at a flat 60."""

from auction.inputs.system import System
from auction.outcome import simulate
from auction.pilots import foresight_of
from auction.streams import Streams
from auction.world import world_of

GAS = {
    "plant": {"technology": "gas", "capacity_mw": 50, "fuel_cost_per_mwh": 100},
    "capex_per_mw": 876_000 / 2,
    "life_years": 5,
    "financing": {"cost_of_equity": 0},
}
WIND = {**GAS, "plant": {"technology": "wind", "capacity_mw": 20, "capacity_factor": 0.5}, "capex_per_mw": 1e6}
FIRM = {"kind": "firm-energy", "rule": "share-of-capacity", "share": 1, "level": "auction", "technologies": ["gas"]}


def system(**changes):
    written = {
        "years": 1,
        "run_off_years": 5,
        "social_discount_rate_real": 0,
        "market": {"model": "flat", "price": 60, "includes_levy": 10},
        "demand": {"energy_mwh": 876_000, "growth": 1.0},
        "fleet": {"hydro": {"plant": {"technology": "hydro", "capacity_mw": 200, "capacity_factor": 0.5}}},
        "pipeline": {
            name: {"project": {**GAS, "capex_per_mw": 43_800 * bid}} for name, bid in (("a", 10), ("b", 20), ("c", 25))
        },
        "policies": {
            "levy": {"kind": "levy", "level": 10},
            "hydro": {**FIRM, "share": 0.5, "technologies": ["hydro"]},
            "gas": FIRM,
        },
        "auction": {"format": "sealed", "pricing": "last-accepted", "ceiling": 40},
        "procurement": {"lead_years": 0, "existing_level": 10},
    }
    for key, value in changes.items():
        written[key] = {**written[key], **value} if key in ("pipeline", "policies", "fleet", "procurement") else value
    return System(**written)


def informed(built):
    world = world_of(built)
    return world.knowing(foresight_of(world))


def run(built, path=0):
    return simulate(informed(built), Streams(0, path))


def asset(state, name):
    (found,) = (each for each in state.registers.plants.values() if each.name == name)
    return found
