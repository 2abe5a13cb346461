"""Dispatch beside PyPSA, and the whole simulation beside ASSUME. Everything runs on one core."""

import subprocess
import sys
import tempfile
from pathlib import Path

from auction.dispatch.year import Dispatcher

from auction.outcome import simulate
from auction.streams import Streams
from auction.world import world_of
from benchmarks import pypsa_peer
from benchmarks.pypsa_peer import merit_order
from benchmarks.timing import best_seconds, report
from firmbid.api import prepare

CASE = "colombia-firm-energy"


def dispatch():
    model, weather, stack, demand_mw, available, demand = pypsa_peer.system()
    theirs = pypsa_peer.solve_elsewhere()[2]
    hourly = best_seconds(lambda: merit_order(stack.offer, available, demand, model.shortage_cost), 20)
    summed = best_seconds(lambda: Dispatcher(model, weather).run(0, stack, demand_mw), 20)
    measured = (
        f"PyPSA {theirs:.1f} s; the simulator's dispatch {1000 * summed:.1f} ms, ratio {theirs / summed:,.0f}; "
        f"with every plant's output in every hour {1000 * hourly:.1f} ms, ratio {theirs / hourly:,.0f}"
    )
    report("Dispatch of 50 generators over 8,760 hours", measured, "500 or more")


def whole_simulation():
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, Path(__file__).with_name("assume_peer.py")]
        theirs = float(
            subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout.split()[-1]
        )
    case, paths = prepare(CASE).variants[0].case, 10
    world = world_of(case)
    seconds = best_seconds(lambda: [simulate(world, Streams(0, path)) for path in range(paths)])
    ours = paths * case.all_years * 8760 / seconds
    measured = f"{ours:,.0f} hours a second, run-off included; ASSUME {theirs:,.0f}; ratio {ours / theirs:,.0f}"
    report("The main case's baseline, with auctions and books", measured, "5,000 or more")


BENCHMARKS = [dispatch, whole_simulation]
