"""Policies and firm-energy rules, and a project's appraisal and bid under them."""

from regulation.appraisal import Appraisal
from regulation.charges import CarbonPrice, Levy
from regulation.contracts import AvailabilityContract, FixedPremium, QuantityContract, TwoWayCfd
from regulation.firm_energy import FirmEnergy
from regulation.firm_rules import FIRM_RULES, FirmRule
from regulation.outlook import Outlook
from regulation.policy import POLICIES, Payment, Policy, Position

__all__ = [
    "FIRM_RULES",
    "POLICIES",
    "Appraisal",
    "AvailabilityContract",
    "CarbonPrice",
    "FirmEnergy",
    "FirmRule",
    "FixedPremium",
    "Levy",
    "Outlook",
    "Payment",
    "Policy",
    "Position",
    "QuantityContract",
    "TwoWayCfd",
]
