"""Run every group of benchmarks, or those named: python -m benchmarks finance"""

import importlib
import os
import sys

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"

for group in sys.argv[1:] or ["finance", "auctions", "market", "released", "subsidy", "inputs", "scale"]:
    for benchmark in importlib.import_module(f"benchmarks.{group}").BENCHMARKS:
        benchmark()
