"""What is public. After adding to it, record it with: python -m tests.surface

Nothing may leave saved/surface.json once it is released.
"""

import importlib
import inspect
import json

import typer

import firmbid
from firmbid.casefile.schema import case_schema
from firmbid.cli import app
from tests.support import ROOT

SAVED = ROOT / "tests/saved"
SMALL = {"scenarios": {}, "sweep": {}, "paths": 2}
CASES = {
    "wind-farm-financing": {**SMALL, "paths": 50},
    "colombia-firm-energy": {**SMALL, "scenarios": {"other": {"demand.growth": 0.02}}},
    "auction-design": SMALL,
    "compare-countries": {**SMALL, "schemes": {}},
    "brazil-hybrid": {"allowed_turbines": ["enercon-7.5mw"]},
    "brazil-hybrid-published": {},
    "brazil-small-hydro": SMALL,
    "nicaragua-hydro-subsidy": SMALL,
    SAVED / "clearing.yaml": {},
    SAVED / "prices.yaml": {},
    SAVED / "backtest.yaml": {},
}


def names():
    found = {}
    for package in ("finance", "plants", "regulation", "auction", "firmbid"):
        module = importlib.import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{package}.{name}"] = (
                " ".join(inspect.signature(value).parameters) if inspect.isfunction(value) else ""
            )
    return found


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: " ".join(flag for each in command.params for flag in (*each.opts, *each.secondary_opts))
        for name, command in commands.items()
    }


def keys():
    models = case_schema()["$defs"].items()
    return {name: " ".join(each["properties"]) for name, each in models if "properties" in each}


def columns():
    return {
        f"{getattr(case, 'stem', case)}.{name}": " ".join(table.columns)
        for case, changes in CASES.items()
        for name, table in firmbid.run(case, changes).tables.items()
    }


PARTS = {"names": names, "flags": flags, "keys": keys, "columns": columns}

if __name__ == "__main__":
    surface = {name: part() for name, part in PARTS.items()}
    (SAVED / "surface.json").write_text(json.dumps(surface, indent=1, sort_keys=True) + "\n")
