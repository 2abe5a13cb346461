"""A fresh install, in which the dispatch has never been compiled."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

PACKAGES = ["finance", "plants", "regulation", "auction", "firmbid"]

# 60 MW of coal at 20, and gas at 50 for the rest of 100 MW.
CASE = {
    "study": "market",
    "currency": "USD",
    "paths": 1,
    "years": 1,
    "run_off_years": 1,
    "market": {"model": "dispatch", "shortage_cost": 300},
    "demand": {"energy_mwh": 100 * 8760},
    "fleet": {
        "coal": {"plant": {"technology": "coal", "capacity_mw": 60, "fuel_cost_per_mwh": 20}},
        "gas": {"plant": {"technology": "gas", "capacity_mw": 60, "fuel_cost_per_mwh": 50}},
    },
}
NOTICE = "Compiling the dispatch"


@pytest.fixture
def install(tmp_path):
    folder = tmp_path / "install"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def run_from(install, home, *arguments):
    """Python finds the packages in its working folder before those that are installed."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "XDG_", "PYTHON"))}
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=install,
        env={**kept, "HOME": str(home)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done


def test_a_read_only_install_runs_and_announces_its_compilation_once(install, tmp_path):
    """Permissions do not bind root, so a file stands wherever a folder for compiled code would have to be made."""
    for folder in [each for each in install.rglob("*") if each.is_dir()]:
        (folder / "__pycache__").touch()
    home, case = tmp_path / "home", tmp_path / "case.json"
    home.touch()
    case.write_text(json.dumps(CASE))
    before = set(tmp_path.rglob("*"))

    done = run_from(install, home, "-m", "firmbid", "run", case, "--json")

    summary = {each["metric"]: each["mean"] for each in json.loads(done.stdout)["summary"]}
    assert (summary["spot_price"], summary["system_cost_per_mwh"]) == pytest.approx((50, 0.6 * 20 + 0.4 * 50))
    assert done.stderr.count(NOTICE) == 1
    assert "NUMBA_CACHE_DIR" in done.stderr
    assert set(tmp_path.rglob("*")) == before


def test_a_read_only_install_compiles_only_once_where_the_user_has_a_cache(install, tmp_path):
    """One small loop stands for those of the dispatch, which take long."""
    home = tmp_path / "home"
    home.mkdir()
    (install / "auction/spot/doubling.py").write_text(
        "from auction.spot.compiling import compiled\n\n@compiled\ndef double(value):\n    return 2 * value\n"
    )
    (install / "auction/spot/__pycache__").touch()
    program = "from auction.spot.doubling import double; print(double(2), double(0.25))"

    first, second = (run_from(install, home, "-c", program) for _ in range(2))

    assert first.stdout.split() == second.stdout.split() == ["4", "0.5"]
    assert first.stderr.count(NOTICE) == 1
    assert "Later runs start at once" in first.stderr
    assert second.stderr == ""
    assert any(home.rglob("*.nbi"))
