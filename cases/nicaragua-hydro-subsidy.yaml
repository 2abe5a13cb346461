# The tables are those of Canales Vega, Priorização de Empreendimentos Hidrelétricos: uma aplicação à Nicarágua, UFRGS, 2009.
format_version: 1
study: subsidy
title: Sharing a subsidy among 18 mini hydro plants in Nicaragua
description: >-
  The projects, criteria and 96 settings of Canales Vega (2009), each with 100 draws of construction cost, solved exactly.
currency: USD
seed: 2009
paths: 100
cost_uncertainty: true
projects: {file: nicaragua-hydro-subsidy/projects.csv}
customers: {file: nicaragua-hydro-subsidy/customers.csv}
exclusions: [[8, 9]]
criteria:
  demand: {more: {min_mwh: 0.75, grid_distance_km: 0.25}}
  hydrology: {more: {flow_permanence: 0.5}, less: {reservoir_m3: 0.5}}
  economy: {more: {jobs: 0.75}, less: {employment_rate: 0.25}}
  society: {more: {education_points: 0.5, health_points: 0.5}}
budget: 1200000
subsidy_cap: 75%
tariff: 110
price_growth: 4%
industry_price_factor: 1.2
connection_cost: 130
losses: 20%
load_factor: 59.2%
discount_rate: 10%
om_inflation: 5%
loan_rate: 10%
tax_rate: 30%
holiday_years: 6
sweep:
  budget: [1200000, 400000, 800000, 3000000]
  discount_rate: [10%, 12%, 15%]
  om_inflation: [5%, 10%]
  price_growth: [4%, 0%]
  industry_price_factor: [1.2, 1]
sources:
  exclusions: &thesis Canales Vega (2009).
  criteria: *thesis
  budget: *thesis
  subsidy_cap: *thesis
  tariff: *thesis
  price_growth: *thesis
  industry_price_factor: *thesis
  connection_cost: *thesis
  losses: *thesis
  load_factor: *thesis
  discount_rate: *thesis
  om_inflation: *thesis
  loan_rate: *thesis
  tax_rate: *thesis
  holiday_years: Canales Vega (2009), whose results use six years, although Law 467 and the text say seven.
