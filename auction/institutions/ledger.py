"""A double-entry ledger by year. Every payment has a payer and a payee, so the balances sum to zero."""

import numpy as np

from finance.numbers import Floats, Number

PARTIES = ("consumers", "generators", "government", "lenders", "suppliers")

# Accounts through which money only passes. Each must close in every year.
FUND, POOL = "fund", "pool"


class Ledger:
    """Payments in the money of the price year, from t = 0."""

    def __init__(self, years: int) -> None:
        self.years = years
        self.entries: dict[tuple[str, str, str], Floats] = {}

    def pay(self, payer: str, payee: str, item: str, year: int, amount: Number) -> None:
        """Post one amount in `year`, or an array of amounts from `year` on."""
        key = (payer, payee, item)
        if key not in self.entries:
            self.entries[key] = np.zeros(self.years + 1)
        self.entries[key][slice(year, year + len(amount)) if isinstance(amount, np.ndarray) else year] += amount

    def balance(self, party: str) -> Floats:
        """What a party received less what it paid, in each year."""
        signed = (
            amounts * ((payee == party) - (payer == party)) for (payer, payee, _), amounts in self.entries.items()
        )
        return sum(signed, np.zeros(self.years + 1))

    def check(self) -> None:
        """Fail if money was left in, or is missing from, a passing account."""
        turnover = sum(np.abs(amounts) for amounts in self.entries.values())
        for account in (FUND, POOL):
            if not (np.abs(self.balance(account)) <= 1e-9 * turnover).all():
                raise RuntimeError(f"The {account} does not close: {np.abs(self.balance(account)).max():,.2f} is left.")
