# An illustration to copy and edit. It describes no real project.
format_version: 1
study: valuation
title: A 150 MW wind farm, as a lender would see it
description: >-
  A wind farm in La Guajira sells at a fixed price, and its debt is sized on the P90 year. In "merchant" it sells on
  Colombia's spot market at the same mean price; in "tax-incentives" it has the deduction and depreciation of Law 1715.
currency: USD
seed: 1
paths: 10000
inflation: 2.41%

project:
  plant:
    technology: wind
    capacity_mw: 150
    capacity_factor: 44%
    availability: 98%
    degradation: 0.2%
    yearly_spread: 8%
    yield_uncertainty: 6%
  capex_per_mw: 1500000
  construction_years: 2
  capex_schedule: [20%, 50%, 30%]
  life_years: 25
  fixed_om_share: 2%
  insurance_share: 0.3%
  lease_per_year: 400000
  overhauls: [{cost_per_mw: 40000, year: 18}]
  om_escalation: 2.41%
  decommissioning_per_mw: 60000
  financing:
    cost_of_equity: {risk_free: 2.73%, market_return: 10.29%, beta: 1.14, country_risk: 2.62%}
    max_gearing: 75%
    loans:
      - dscr: 1.3
        rate: {risk_free: 2.73%, credit_spread: 3.37%, country_risk: 2.62%}
        years: 16
        repayment: sculpted
        fee: 1.5%
        reserve_months: 6
  tax: {regime: corporate, rate: 35%, depreciation_years: 20, loss_expiry_years: 12}

market: {model: flat, price: 79.01, escalation: 2.41%}

risk:
  inputs:
    project.capex_per_mw: {distribution: triangular, low: 1400000, high: 1800000}
    project.fixed_om_share: {distribution: triangular, low: 1.5%, high: 3%}
    project.delay_years: {distribution: choice, options: [0, 1, 2], weights: [70, 20, 10]}
    project.plant.availability: {distribution: triangular, low: 94%, high: 99%}
  correlations:
    - {between: [project.capex_per_mw, project.delay_years], rank: 0.5}

scenarios:
  merchant:
    market:
      model: seasonal
      mean_price: 79.01
      escalation: 2.41%
      floor: 17.83
      season: [41.08, 52.2, 49.36, 45.61, 36.84, 33.2, 33.49, 37.73, 44.76, 51.48, 39.58, 37.26]
      persistence: 0.8143
      spread: 0.534
      el_nino: {start_probability: 0.0355, end_probability: 0.1304, factor: 2.261, spread: 0.8145}
    risk.analyses: [bid, tornado]
  tax-incentives:
    project.tax.depreciation_years: 5
    project.tax.investment_deduction: {share: 50%, years: 15, income_cap: 50%}
    risk.analyses: [bid]

sources:
  inflation: &aquila Aquila (2019), for Brazilian wind and solar projects.
  project.financing.cost_of_equity: *aquila
  project.financing.loans.0.rate: *aquila
  project.insurance_share: *aquila
  project.capex_per_mw: &rosero Rosero Zúñiga (2015), for Colombia.
  project.fixed_om_share: *rosero
  project.plant.availability: *rosero
  project.tax.rate: &tax Colombia's income tax since 2022, with losses carried for 12 years.
  project.tax.loss_expiry_years: *tax
  scenarios.merchant: The fit of colombia-price-fit, at the baseline's mean price.
  scenarios.tax-incentives: Colombia's Law 1715 of 2014, articles 11 and 14, with the 15 years of its 2019 amendment.
assumptions:
  project: An illustrative figure.
  market: The mean spot price of 2009-2014 in Rosero Zúñiga (2015), taken as a contract price net of any levy.
  risk: Illustrative ranges.
