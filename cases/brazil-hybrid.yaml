# "The thesis" is Aquila, Contribuição para o processo de contratação de projetos de geração eólico-fotovoltaica a partir
# da análise econômica de decisões baseada na programação multiobjetivo, UNIFEI, 2019. sites.csv holds its monthly means.
format_version: 1
study: sizing
title: Wind and solar mixes at twelve Brazilian sites
description: >-
  A 30 MW plant at each site of Aquila (2019), on that thesis's costs and financing. Wind follows a Weibull distribution
  and a power curve, turbines are whole, and the plant model itself is optimised. Money is in reais of 2017.
currency: BRL
price_year: 2017
capacity_mw: 30
site_table: {file: brazil-hybrid/sites.csv}
land: {wind_km2_per_mw: 9.9, solar_km2_per_mw: 0.63, lease_per_km2: 69.73}
grid_co2_t_per_mwh: 0.0817
lcoe_rate: 6.19%
objectives: [co2_density, lcoe]
project:
  capex_per_mw: 0
  life_years: 20
  insurance_share: 0.3%
  charges: {per_kw: 5.316, per_mwh: 0.07}
  financing: {cost_of_equity: 11.29%}
  tax: {regime: presumed-profit, surtax_threshold: 0}
  parts:
    wind:
      capex_per_mw: 3918623.32
      fixed_om_share: 2%
      loans: [{share: 70%, rate: 6.41%, years: 16}]
    solar:
      capex_per_mw: 4795304.68
      fixed_om_share: 0.5%
      loans: [{share: 80%, rate: 6.02%, years: 20}]
sources:
  capacity_mw: &thesis Aquila (2019). Its rates are real, and its flat 25% of IRPJ has no threshold.
  land: *thesis
  grid_co2_t_per_mwh: *thesis
  lcoe_rate: *thesis
  project: *thesis
