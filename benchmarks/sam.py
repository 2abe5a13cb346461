"""Seeded random projects, and NREL's System Advisor Model (Single Owner) set up to value them as firmbid does."""

from functools import cache

import numpy as np

LIFE = 20


def random_projects(count, seed=0):
    """Each input as an array with one value for each project."""
    rng = np.random.default_rng(seed)
    ranges = {
        "capacity_mw": (10, 300),
        "capacity_factor": (0.25, 0.5),
        "degradation": (0, 0.01),
        "capex_per_mw": (0.9e6, 2e6),
        "fixed_om_per_mw": (15_000, 50_000),
        "variable_om_per_mwh": (0, 5),
        "insurance_share": (0, 0.005),
        "om_escalation": (0, 0.03),
        "price": (50, 110),
        "price_escalation": (0, 0.03),
        "cost_of_equity": (0.08, 0.15),
        "share": (0.3, 0.8),
        "dscr": (1.3, 2.0),
        "rate": (0.03, 0.08),
        "tax_rate": (0.1, 0.4),
    }
    return {name: rng.uniform(low, high, count) for name, (low, high) in ranges.items()}


@cache
def _defaults():
    """SAM's wind defaults without their credits, incentives and depreciation classes."""
    from PySAM import Singleowner

    groups = Singleowner.default("WindPowerSingleOwner").export()
    del groups["Outputs"]
    for group in ("TaxCreditIncentives", "PaymentIncentives"):
        for name, value in groups[group].items():
            if name.endswith(("_amount", "_percent")):
                groups[group][name] = [0.0] if isinstance(value, tuple) else 0.0
    for name in groups["Depreciation"]:
        if name.startswith("depr_alloc_") or name in ("depr_bonus_fed", "depr_bonus_sta"):
            groups["Depreciation"][name] = 0
    return groups


def single_owner(project, life=LIFE, loan_years=15, depreciation_years=15, repayment="annuity", solve=False):
    """A model ready to execute, without fees or reserves. With `solve` it finds the price for the target IRR."""
    from PySAM import Singleowner

    sam = Singleowner.new()
    sam.assign(_defaults())
    kw = project["capacity_mw"] * 1000
    escalation = 100 * project["om_escalation"]
    for name, value in {
        "analysis_period": life,
        "system_capacity": kw,
        "gen": [kw * project["capacity_factor"]] * 8760,
        "system_pre_curtailment_kwac": [kw * project["capacity_factor"]] * 8760,
        "annual_energy_pre_curtailment_ac": kw * project["capacity_factor"] * 8760,
        "system_use_lifetime_output": 0,
        "degradation": [100 * project["degradation"]],
        "total_installed_cost": project["capex_per_mw"] * project["capacity_mw"],
        "om_capacity": [project["fixed_om_per_mw"] / 1000],
        "om_production": [project["variable_om_per_mwh"]],
        "om_fixed": [0],
        "om_capacity_escal": 0,
        "om_production_escal": 0,
        "insurance_rate": 100 * project["insurance_share"],
        "inflation_rate": escalation,
        "real_discount_rate": 100 * ((1 + project["cost_of_equity"]) / (1 + project["om_escalation"]) - 1),
        "federal_tax_rate": [100 * project["tax_rate"]],
        "state_tax_rate": [0],
        "property_tax_rate": 0,
        "salvage_percentage": 0,
        "depr_alloc_custom_percent": 100,
        "depr_custom_schedule": [100 / depreciation_years] * depreciation_years,
        "debt_option": int(repayment == "sculpted"),
        "payment_option": int(repayment == "constant-amortisation"),
        "debt_percent": 100 * project["share"],
        "dscr": project["dscr"],
        "dscr_limit_debt_fraction": 1,
        "dscr_maximum_debt_fraction": 100,
        "term_int_rate": 100 * project["rate"],
        "term_tenor": loan_years,
        "loan_moratorium": 0,
        "construction_financing_cost": 0,
        "cost_debt_closing": 0,
        "cost_debt_fee": 0,
        "cost_other_financing": 0,
        "dscr_reserve_months": 0,
        "months_working_reserve": 0,
        "months_receivables_reserve": 0,
        "equip1_reserve_cost": 0,
        "equip2_reserve_cost": 0,
        "equip3_reserve_cost": 0,
        "reserves_interest": 0,
        "ppa_soln_mode": 0 if solve else 1,
        "ppa_price_input": [project["price"] / 1000],
        "ppa_escalation": 100 * project["price_escalation"],
        "flip_target_percent": 100 * project["cost_of_equity"],
        "flip_target_year": life,
        "ppa_soln_tolerance": 1e-10,
        "en_electricity_rates": 1,
    }.items():
        sam.value(name, value)
    return sam
