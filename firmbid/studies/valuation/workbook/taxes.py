"""Depreciation and tax in the workbook."""

from finance.aid import Aid
from finance.depreciation import Depreciation
from finance.investment import Investment
from finance.statement import Statement
from finance.tax import CorporateTax, PresumedProfit, Tax
from firmbid.output.spreadsheet import MONEY, RATE, RATIO, WHOLE, Spreadsheet
from firmbid.studies.valuation.workbook.aid import add_relief_rows, after_relief, faster

_SHARE = '0.00%;;"-"'


def add_revenue_tax(sheet: Spreadsheet, project: Investment) -> None:
    tax = project.tax
    sheet.input("revenue_tax", "Tax on revenue", tax.revenue_tax, RATE)
    rate = "revenue_tax"
    if isinstance(tax, PresumedProfit):
        sheet.input("actual_revenue_tax", "Tax on revenue under actual profit", tax.actual_revenue_tax, RATE)
        sheet.input("revenue_limit", "Revenue limit of presumed profit", tax.revenue_limit)
        sheet.row("actual", "Taxed on actual profit, flag", "IF({revenue-}>revenue_limit,1,0)", '0;;"-"')
        rate = "IF({actual}=1,actual_revenue_tax,revenue_tax)"
    sheet.row("revenue_taxes", "Taxes on revenue", f"{rate}*{{revenue}}")


def add_income_tax(sheet: Spreadsheet, project: Investment, aid: Aid, books: Statement) -> None:
    """Tax is worked out twice: as paid, and as it would be without debt, for the project's own return."""
    tax = project.tax
    sheet.group(f"Income tax: {tax.regime}")
    sheet.block("Depreciation and tax")
    _depreciation(sheet, project, aid)
    relief = aid if add_relief_rows(sheet, project, aid) else None
    closing = "{operating_profit}+{residual_value}-{decommissioning}"
    financing = "{operating}*({interest}+{debt_revaluation})"
    sheet.row("profit_before_tax", "Profit before tax", f"{closing}-{{depreciation}}-{financing}", kind="total")
    if isinstance(tax, CorporateTax):
        _corporate_inputs(sheet, tax)
    elif isinstance(tax, PresumedProfit):
        for name in (
            "income_base",
            "income_rate",
            "surtax_rate",
            "social_base",
            "social_rate",
            "loss_offset_cap",
            "surtax_threshold",
        ):
            label = (type(tax).model_fields[name].description or name).removesuffix(".")
            sheet.input(name, label, getattr(tax, name), MONEY if name == "surtax_threshold" else RATE)
    _assess(sheet, tax, relief, "", books.tax[:, 0].tolist())
    sheet.block("Tax without debt")
    sheet.row("unlevered_profit_before_tax", "Profit before tax", f"{closing}-total_capex*{{written_off}}")
    before_tax = books.operating_profit + books.residual_value - books.decommissioning - books.capex + books.grant
    _assess(sheet, tax, relief, "unlevered_", (before_tax - books.project_cash_flow)[:, 0].tolist())


def _depreciation(sheet: Spreadsheet, project: Investment, aid: Aid) -> None:
    components = getattr(project.tax, "components", ()) or (Depreciation(years=project.life_years),)
    parts = []
    for number, part in enumerate(components, start=1):
        if part.method == "none":
            continue
        name, label = f"asset_{number}", f"Component {number}, {part.method}"
        sheet.input(f"{name}_share", f"{label}: share of the base", part.share, RATE)
        if part.years is None:
            shares = part.replace(share=1.0).profile(project.life_years)[:, 0]
            sheet.values(
                name, f"{label}: written off", [0.0] * (project.start_year + 1) + list(shares), _SHARE, "input"
            )
        else:
            sheet.input(f"{name}_years", f"{label}: years", part.years, WHOLE)
            rate = f"1/({name}_years-{{age}}+1)"
            if part.method == "declining-balance":
                sheet.input(f"{name}_factor", f"{label}: factor", part.factor, RATIO)
                rate = f"MAX({rate},MIN({name}_factor/{name}_years,1))"
            rate = f"IF({{age}}>=MIN({name}_years,life_years),1,{rate})"
            sheet.row(name, f"{label}: written off", f"{{operating}}*{{{name}_left-}}*{rate}", _SHARE)
            sheet.row(f"{name}_left", f"{label}: left", f"IF({{operating}}=1,{{{name}_left-}}-{{{name}}},1)", _SHARE)
        parts.append(f"{name}_share*{{{name}}}")
    depreciable = sum(part.share for part in components if part.method != "none")
    sheet.row(
        "written_off", "Share of the base written off", faster(sheet, aid, "+".join(parts) or "0", depreciable), _SHARE
    )
    costs = "{loan_fees}+{interest_capitalised}+{interest}+{debt_revaluation}"
    sheet.row(
        "base",
        "Depreciable base, with construction finance",
        f"{{base-}}+{{capex}}-{{grant}}+(1-{{operating}})*({costs})",
    )
    sheet.row("depreciation", "Depreciation", "{base}*{written_off}")


def _corporate_inputs(sheet: Spreadsheet, tax: CorporateTax) -> None:
    sheet.input("tax_rate", "Tax rate", tax.rate, RATE, f"losses: {tax.losses}")
    sheet.input("holiday_years", "Tax holiday", tax.holiday_years, WHOLE, "operating years")
    if tax.losses == "carry-forward":
        sheet.input("loss_offset_cap", "Share of profit that losses may offset", tax.loss_offset_cap, RATE)
    if tax.loss_expiry_years is not None:
        sheet.input("loss_expiry_years", "Years in which a loss can be used", tax.loss_expiry_years, WHOLE)
    if deduction := tax.investment_deduction:
        sheet.input("deduction_share", "Investment deduction", deduction.share, RATE, "of capex")
        sheet.input("deduction_years", "Years in which it can be used", deduction.years, WHOLE)
        sheet.input("deduction_cap", "Its yearly cap", deduction.income_cap, RATE, "of taxable income")


def _assess(sheet: Spreadsheet, tax: Tax, relief: Aid | None, prefix: str, by_engine: list[float]) -> None:
    def row(name: str, label: str, formula: str) -> None:
        """In these formulas # stands for the prefix."""
        formula = formula.replace("#", prefix)
        if name == "tax" and relief is not None:
            formula = after_relief(sheet, relief, prefix, formula)
        sheet.row(prefix + name, label, formula, kind="total" if name == "tax" else "formula")

    def after_losses(profit: str, *, expiring: bool) -> str:
        row("loss", "Loss of the year", f"MAX(-{profit},0)")
        row("offset", "Earlier losses used", f"MIN({{#losses_carried-}},loss_offset_cap*MAX({profit},0))")
        left = "{#losses_carried-}+{#loss}-{#offset}"
        recent = "SUMPRODUCT({#loss:}*({year:}>{year}-loss_expiry_years)*({year:}<={year}))"
        row("losses_carried", "Losses carried forward", f"MIN({left},{recent})" if expiring else left)
        return f"(MAX({profit},0)-{{#offset}})"

    if isinstance(tax, CorporateTax):
        income = "{#profit_before_tax}"
        if tax.losses == "carry-forward":
            income = after_losses(income, expiring=tax.loss_expiry_years is not None)
        if tax.investment_deduction:
            usable = f"MIN(deduction_cap*MAX({income},0),{{#deduction_left-}})"
            row(
                "deduction",
                "Investment deduction used",
                f"IF(AND({{age}}>holiday_years,{{age}}<=deduction_years),{usable},0)",
            )
            row(
                "deduction_left",
                "Investment deduction not used",
                "IF({year}=0,deduction_share*total_capex,{#deduction_left-}-{#deduction})",
            )
            income += "-{#deduction}"
        row("taxable_income", "Taxable income", income)
        row("tax", "Income tax", "IF({age}>holiday_years,tax_rate*{#taxable_income},0)")
    elif isinstance(tax, PresumedProfit):
        actual = after_losses("{actual}*{#profit_before_tax}", expiring=False)
        for name, label, base in (
            ("taxable_income", "Base of IRPJ", "income_base"),
            ("social_income", "Base of CSLL", "social_base"),
        ):
            row(name, label, f"IF({{actual}}=1,{actual},{base}*MAX({{revenue}},0)+{{residual_value}})")
        surtax = "surtax_rate*MAX({#taxable_income}-surtax_threshold,0)"
        row("tax", "Income tax", f"income_rate*{{#taxable_income}}+{surtax}+social_rate*{{#social_income}}")
    elif type(tax) is Tax:
        row("tax", "Income tax", "0")
    else:
        sheet.values(f"{prefix}tax", "Income tax", by_engine)
