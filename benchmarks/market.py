"""Dispatch beside PyPSA, and the whole simulation beside ASSUME. Everything runs on one core."""

import subprocess
import sys
import tempfile
from pathlib import Path

from auction.outcome import simulate
from auction.pilots import foresight_of
from auction.streams import Streams
from auction.world import world_of
from benchmarks import pypsa_peer
from benchmarks.timing import best_seconds, report
from firmbid.api import prepare

CASE = "colombia-firm-energy"


def dispatch():
    year = pypsa_peer.system()[0]
    theirs = pypsa_peer.solve_elsewhere()[2]
    ours = best_seconds(year.cleared, 20)  # the first run loads or compiles the loops
    measured = f"PyPSA {theirs:.1f} s; the simulator's dispatch {1000 * ours:.2f} ms, ratio {theirs / ours:,.0f}"
    report("Dispatch of 50 generators over 8,760 hours", measured, "500 or more")


def whole_simulation():
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, Path(__file__).with_name("assume_peer.py")]
        theirs = float(
            subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout.split()[-1]
        )
    case, paths = prepare(CASE).variants[0].case, 10
    world = world_of(case)
    pilots = best_seconds(lambda: foresight_of(world_of(case)), 2)
    world = world.knowing(foresight_of(world))
    seconds = best_seconds(lambda: [simulate(world, Streams(0, path)) for path in range(paths)]) / paths
    hours = case.horizon.all_years * 8760
    ours, whole = hours / seconds, hours / (seconds + pilots / case.paths)
    measured = (
        f"{ours:,.0f} hours a second, run-off included; ASSUME {theirs:,.0f}; ratio {ours / theirs:,.0f}; "
        f"with {pilots:.1f} s of pilot paths spread over the case's {case.paths} paths, ratio {whole / theirs:,.0f}"
    )
    report("The main case's baseline, with auctions and books", measured, "5,000 or more")


BENCHMARKS = [dispatch, whole_simulation]
