"""Money over time, on batches. Arrays put the year on axis 0 and the batch on the last axis."""

from finance.breakeven import BreakEven, Status, break_even_price
from finance.capital import capm, relevered_beta, wacc
from finance.cashflow import CashFlowModel
from finance.discount import lcoe, level_payment, nominal_rate, npv, real_rate
from finance.errors import FirmbidError, InputError, PluginError
from finance.investment import Investment
from finance.metrics import Metrics, measure
from finance.returns import Irr, irr, irr_batch
from finance.statement import Statement, Trading

__all__ = [
    "BreakEven",
    "CashFlowModel",
    "FirmbidError",
    "InputError",
    "Investment",
    "Irr",
    "Metrics",
    "PluginError",
    "Statement",
    "Status",
    "Trading",
    "break_even_price",
    "capm",
    "irr",
    "irr_batch",
    "lcoe",
    "level_payment",
    "measure",
    "nominal_rate",
    "npv",
    "real_rate",
    "relevered_beta",
    "wacc",
]
