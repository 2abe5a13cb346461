extends: colombia-firm-energy
title: Colombia's dispatched prices beside the real ones of 2000-2017
description: >-
  The dispatch model of the main case, on a stylised fleet and demand of 2000-2017 with nothing new built.
  Prices are monthly means in US dollars of 2014, levy included.
years: 18
run_off_years: 0
paths: 200
demand: {energy_mwh: 41200000, growth: 2.7%, growth_spread: 0%}
fleet:
  hydro: {plant: {capacity_mw: 8300}, growth: 1.8%}
  old-coal: {plant: {capacity_mw: 650, fuel_cost_per_mwh: 23}, growth: 4%}
  old-gas: {plant: {capacity_mw: 2600, fuel_cost_per_mwh: 48}, growth: -1.5%}
  old-oil: {plant: {capacity_mw: 800}, growth: 4%}
pipeline: null
entry: null
observed: null
scenarios: {}
observed_prices:
  mean: 71.1
  el_nino_ratio: 1.91
  percentiles: {5: 33.0, 10: 37.4, 25: 43.9, 50: 54.6, 75: 78.0, 90: 106.0, 95: 132.8, 99: 354.7}
sources:
  observed_prices: The hourly prices of the market operator XM, in pesos of 2014 at 1,958.54 to the dollar.
assumptions:
  years: The period.
  run_off_years: Nothing is built, so nothing has to run out.
  demand: A stylised path that reaches the 63.6 TWh of 2014 within 4%.
  fleet: Stylised paths that pass near the main case's fleet in 2014.
  fleet.old-coal.plant.fuel_cost_per_mwh: &fuel Halfway between the study's cost, from 2005, and the operator's of 2021.
  fleet.old-gas.plant.fuel_cost_per_mwh: *fuel
