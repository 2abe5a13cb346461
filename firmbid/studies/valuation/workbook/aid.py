"""Grants, faster depreciation, holidays and credits in the workbook."""

import numpy as np

from finance.aid import Aid
from finance.investment import Investment
from finance.numbers import Number, is_zero
from firmbid.output.spreadsheet import RATE, RATIO, WHOLE, Spreadsheet


def in_operation(project: Investment, values: Number) -> list[float]:
    """A value for each operating year, as a row from t = 0."""
    return [0.0] * (project.start_year + 1) + list(np.broadcast_to(values, (project.life_years, 1))[:, 0])


def faster(sheet: Spreadsheet, aid: Aid, usual: str, depreciable: float) -> str:
    """The formula of the share written off, from the usual one."""
    if is_zero(aid.fast_share):
        return usual
    sheet.input("fast_share", "Share of the base with accelerated depreciation", aid.fast_share, RATE)
    sheet.input("fast_years", "Its years", aid.fast_years, WHOLE)
    years = "MIN(fast_years,life_years)"
    return f"(1-fast_share)*({usual})+fast_share*{depreciable!r}*{{operating}}*IF({{age}}<={years},1/{years},0)"


def add_relief_rows(sheet: Spreadsheet, project: Investment, aid: Aid) -> bool:
    """The yearly terms of any holiday and credit. Returns whether there are any."""
    if is_zero(aid.tax_waived) and is_zero(aid.credit_per_mwh):
        return False
    sheet.values("tax_waived", "Share of income tax waived", in_operation(project, aid.tax_waived), RATE, "input")
    sheet.values("credit", "Tax credit per MWh", in_operation(project, aid.credit_per_mwh), RATIO, "input")
    return True


def after_relief(sheet: Spreadsheet, aid: Aid, prefix: str, tax: str) -> str:
    """The formula of the tax that is paid, from that of the tax before relief."""
    due, used, left = (f"{prefix}{name}" for name in ("tax_due", "credit_used", "credit_left"))
    sheet.row(due, "Income tax before credits", f"({tax})*(1-{{tax_waived}})")
    there = f"{{{left}-}}+{{credit}}*{{energy_mwh}}"
    sheet.row(used, "Tax credits used", there if aid.credit_refundable else f"MIN({there},MAX({{{due}}},0))")
    sheet.row(left, "Tax credits carried forward", f"{there}-{{{used}}}")
    return f"{{{due}}}-{{{used}}}"
