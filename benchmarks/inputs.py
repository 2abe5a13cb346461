"""Time and memory against the size of the input. Equal steps in size should cost equal steps."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import report, run_alone


def _growth(name, sizes, run):
    measured = [(size, *run(size)) for size in sizes]
    report(
        name,
        "; ".join(f"{size:,}: {seconds:.1f} s, {megabytes:.0f} MB" for size, seconds, megabytes in measured),
        "linear",
    )


def series_and_bids():
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"

        def prices(years):
            hours = pd.date_range("1905-01-01", f"{1904 + years}-12-31 23:00", freq="h", name="time")
            pd.DataFrame({"USD/MWh": rng.uniform(20, 90, len(hours)).round(2)}, hours).to_csv(path)
            return run_alone({"study": "prices", "currency": "USD", "series": {"file": str(path), "timezone": "UTC"}})

        def bids(count):
            columns = {
                "bidder": [f"b{each}" for each in range(count)],
                "quantity": 1,
                "price": rng.uniform(20, 90, count),
            }
            pd.DataFrame(columns).to_csv(path, index=False)
            return run_alone(
                {
                    "study": "clearing",
                    "currency": "USD",
                    "bids": str(path),
                    "auction": {"format": "sealed", "demand": count / 2},
                }
            )

        _growth("Years of hourly prices", (18, 180), prices)
        _growth("Bids", (10_000, 100_000), bids)


def sweeps():
    def points(count):
        sweep = {"market.price": np.linspace(50, 100, count).tolist()}
        return run_alone("wind-farm-financing", {"risk": None, "scenarios": {}, "sweep": sweep})

    _growth("Sweep points", (96, 960), points)


BENCHMARKS = [series_and_bids, sweeps]
