"""Pilot rounds settle where entry is free and later entrants undo most of any difference."""

import firmbid

COAL = {
    "plant": {"technology": "coal", "capacity_mw": 40, "fuel_cost_per_mwh": 25},
    "capex_per_mw": 2_500_000,
    "construction_years": 1,
    "life_years": 30,
    "financing": {"cost_of_equity_real": "8%"},
}
GAS = {"technology": "gas", "capacity_mw": 400, "units": 30, "availability": "90%", "fuel_cost_per_mwh": 90}
CASE = {
    "study": "market",
    "currency": "USD",
    "seed": 1,
    "paths": 60,
    "detail_paths": 60,
    "years": 12,
    "market": {"model": "dispatch", "shortage_cost": 1000, "inflows": {"persistence": 0.6, "spread": 0.3}},
    "demand": {"energy_mwh": 8_760_000, "growth": "4%", "growth_spread": "1.5%"},
    "fleet": {
        "river": {"plant": {"technology": "hydro", "capacity_mw": 1400, "capacity_factor": 0.5, "storage_hours": 1500}},
        "old": {"plant": GAS, "growth": "-4%"},
    },
    "pipeline": {"coal": {"count": 60, "project": COAL}},
    "expectations": {"rounds": 8, "pilot_paths": 32},
}


def test_free_entry_beside_a_reservoir_leaves_the_first_owners_neither_loss_nor_rent():
    first = firmbid.run(CASE).tables["projects"].query("decision_year < 5")
    assert -0.05 < first["npv"].sum() / first["capex"].sum() < 0.15
