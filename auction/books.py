"""The books of the plants that were built, from the same engine as their bids."""

from dataclasses import replace

import numpy as np

from auction.portfolio import Unit
from auction.timeline import Row, Simulation, Venture
from finance.cashflow import CashFlowModel
from finance.discount import growth, npv
from finance.numbers import Floats
from finance.statement import Statement, Trading


def _transfers(books: Statement) -> dict[tuple[str, str], Floats]:
    """What a plant pays beyond the spot market and the policies, by payee and item."""
    return {
        ("suppliers", "investment"): books.capex - books.capex_taxes + books.decommissioning - books.residual_value,
        ("suppliers", "running costs"): books.opex - books.policy_charges - books.revenue_taxes,
        ("government", "taxes"): books.tax + books.revenue_taxes + books.capex_taxes,
        ("lenders", "debt service less loans"): books.interest + books.principal + books.loan_fees - books.debt_drawn,
    }


def _lenders_case(venture: Venture) -> Trading:
    """The downside on which the plant's debt was sized when it decided."""
    assert venture.prospects is not None
    appraisal = venture.prospects.appraisal
    levels = {}
    if venture.route == "auction" and venture.cohort.auctioned and venture.level is not None:
        levels = {venture.cohort.auctioned: venture.level}
    return replace(appraisal, project=appraisal.project.take(np.array([venture.index]))).lenders_case(levels)


def _realised(lines: dict[str, Floats], built: list[tuple[Venture, Unit]]) -> Trading:
    trading = Trading.from_lines(
        lambda name: np.column_stack([lines[name][unit.years, unit.column] for _, unit in built])
    )
    if not built[0][0].cohort.project.financing.follows_cash_flow:
        return trading
    cases = [_lenders_case(venture) for venture, _ in built]
    return replace(
        trading, lenders_case=Trading.from_lines(lambda name: np.hstack([getattr(case, name) for case in cases]))
    )


def close_books(simulation: Simulation) -> list[Row]:
    """Post each built plant's investment, costs, debt and tax to the ledger, and return a row for each plant."""
    portfolio, inflation = simulation.portfolio, simulation.system.inflation
    lines = {**portfolio.books, "fuel": portfolio.fuel_cost * portfolio.books["energy_mwh"]}
    rows = []
    for cohort in simulation.cohorts:
        built = [(each, each.unit) for each in simulation.ventures if each.cohort is cohort and each.unit is not None]
        if not built:
            continue
        project = cohort.project.take(np.array([venture.index for venture, _ in built]))
        trading = _realised(lines, built)
        model = CashFlowModel(project, project.plant.capacity_mw, inflation, indexed=True)
        books = model.statement(trading)
        value = npv(model.cost_of_equity, books.equity_cash_flow)
        transfers = {key: amounts / growth(inflation, len(amounts)) for key, amounts in _transfers(books).items()}
        for position, (venture, unit) in enumerate(built):
            for (payee, item), amounts in transfers.items():
                simulation.ledger.pay(
                    "generators", payee, item, unit.years.start - 1 - model.start, amounts[:, position]
                )
            rows.append(
                {
                    "project": venture.name,
                    "technology": unit.plant.technology,
                    "capacity_mw": np.asarray(unit.plant.capacity_mw).item(),
                    "route": venture.route,
                    "decision_year": venture.decision_year,
                    "first_year": unit.years.start,
                    "last_year": unit.years.stop - 1,
                    "awarded_level": np.nan if venture.level is None else venture.level,
                    "npv": float(value[position]),
                }
            )
    return rows
