# "The study" is Rosero Zúñiga, Proposta de Regulamentação para Usinas Eólicas através da sua Energia Firme, UFRGS, 2015.
format_version: 1
study: market
title: Paying wind for firm energy in Colombia
description: >-
  In the baseline, Colombia in 2014, a levy on all output pays hydro and thermal plants for their firm energy, and wind
  is not paid. "proposal" pays wind 14.72 USD/MWh on the firm energy of the cut-in rule (Rosero Zúñiga, 2015);
  "volatility-price" pays 9.37 on the same; "six-percent" pays 14.72 on 6% of capacity; and in "wind-in-auction" wind
  competes with thermal plants on its worst month. Money is in US dollars of 2014.
currency: USD
price_year: 2014
seed: 2014
paths: 100
years: 25
social_discount_rate_real: 9%

market:
  model: dispatch
  shortage_cost: 1000
  load:
    hourly: [82, 79, 77, 77, 81, 89, 92, 97, 103, 107, 110, 113, 110, 109, 110, 110, 108, 108, 118, 122, 117, 109, 98, 88]
  inflows:
    monthly: [2641, 2246, 2819, 4243, 5983, 6033, 6010, 5321, 4748, 5528, 5418, 3940]
    spread: 0.23
    persistence: 0.52
    el_nino: {start_probability: 0.0355, end_probability: 0.1304, factor: 0.67}
  weather:
    wind:
      monthly: [5098, 5338, 6414, 4839, 4515, 4531, 6392, 5123, 4046, 2492, 2830, 3722]
      hourly: [90, 90, 89, 89, 89, 90, 90, 96, 106, 112, 115, 115, 114, 113, 111, 109, 108, 105, 100, 97, 95, 93, 92, 91]
      peak_ratio: 1.95
      spread: 15%
      drought_correlation: 0.4
    solar:
      hourly: [0, 0, 0, 0, 0, 0, 20, 55, 80, 93, 99, 100, 100, 99, 93, 80, 55, 20, 0, 0, 0, 0, 0, 0]
      peak_ratio: 3.8
      spread: 6%
      drought_correlation: 0.4
  water_value: {target: 80%, horizon_months: 4, caution: 0.3, lowest: 22, rationing_margin: 20%}

demand: {energy_mwh: 63571000, growth: 3%, growth_spread: 1.5%}

fleet:
  hydro:
    plant: {technology: hydro, capacity_mw: 11400, availability: 90%, capacity_factor: 56%, storage_hours: 1500}
    growth: 2%
  old-coal:
    plant: {technology: coal, capacity_mw: 1000, units: 10, availability: 95%, yearly_spread: 2%, fuel_cost_per_mwh: 30.8}
    growth: -1%
  old-gas:
    plant: {technology: gas, capacity_mw: 2000, units: 12, availability: 95%, yearly_spread: 2%, fuel_cost_per_mwh: 64.8}
    variable_om_per_mwh: 6.06
    growth: -1%
  old-oil:
    plant: {technology: oil, capacity_mw: 1600, units: 12, availability: 95%, yearly_spread: 2%, fuel_cost_per_mwh: 155.6}
    variable_om_per_mwh: 6.06
    growth: -2%

pipeline:
  wind:
    count: 30
    ready_at_once: 20%
    ready_until_year: 20
    project:  # the study's best project
      plant: {technology: wind, capacity_mw: 300, capacity_factor: 40%, availability: 98%, yearly_spread: 10%}
      capex_per_mw: 1400000
      fixed_om_share: 2%
      construction_years: 2
      life_years: 20
      financing: {cost_of_equity_real: 10%}
    spread:
      capex_per_mw: {distribution: triangular, low: 1300000, mode: 1500000, high: 2200000}
      plant.capacity_factor: {distribution: triangular, low: 28%, mode: 40%, high: 52%}
  solar:
    count: 15
    ready_from_year: 5
    ready_until_year: 22
    project:
      plant: {technology: solar, capacity_mw: 300, capacity_factor: 22%, degradation: 0.5%, yearly_spread: 4%}
      capex_per_mw: 1000000
      fixed_om_share: 1.5%
      construction_years: 1
      life_years: 25
      financing: {cost_of_equity_real: 10%}
    spread:
      capex_per_mw: {distribution: uniform, low: 700000, high: 1400000}
      plant.capacity_factor: {distribution: uniform, low: 19%, high: 25%}
  coal:
    count: 8
    enters_alone: false
    ready_at_once: 40%
    ready_until_year: 20
    project:
      plant: {technology: coal, capacity_mw: 300, availability: 95%, yearly_spread: 2%, fuel_cost_per_mwh: 30.8}
      capex_per_mw: 1194475.70
      fixed_om_per_mw: 45586.27
      overhauls: [{cost_per_mw: 8056.22, every_years: 1}]
      construction_years: 3
      life_years: 30
      financing: {cost_of_equity_real: 10%}
    spread:
      capex_per_mw: {distribution: uniform, low: 1194475.70, high: 3000000}
  gas:
    count: 24
    enters_alone: false
    ready_at_once: 40%
    ready_until_year: 20
    project:
      plant: {technology: gas, capacity_mw: 300, availability: 95%, yearly_spread: 2%, fuel_cost_per_mwh: 99.8}
      capex_per_mw: 471298.56
      fixed_om_per_mw: 15132.91
      variable_om_per_mwh: 6.06
      construction_years: 2
      life_years: 25
      financing: {cost_of_equity_real: 10%}
    spread:
      capex_per_mw: {distribution: uniform, low: 471298.56, high: 1200000}

policies:
  levy: {kind: levy, level: 14.72}
  hydro_firm_energy:
    kind: firm-energy
    technologies: [hydro]
    rule: share-of-capacity
    share: 33%
    level: auction
    settlement: reliability-option
    scarcity_price: 230
  thermal_firm_energy:
    kind: firm-energy
    technologies: [coal, gas, oil]
    rule: thermal
    level: auction
    term_years: 20
    settlement: reliability-option
    scarcity_price: 230

auction: {format: sealed, pricing: last-accepted, ceiling: 29.44}
procurement: {every_years: 4, lead_years: 4, existing_level: 14.72}

entry: {technology: wind, spot_prices: [71, 79.01]}
observed:
  auction_price: {low: 14.0, high: 18.2, label: Colombia's auctions from 2008 to 2024}

scenarios:
  proposal:
    policies.wind_firm_energy: &proposal
      kind: firm-energy
      technologies: [wind]
      rule: cut-in
      turbine: {rating_mw: 2.35, cut_in_m_s: 2.5, swept_area_m2: 6648}
      air: {pressure_hpa: 1008, temperature_k: 293, humidity: 80%}
      level: 14.72
  volatility-price:
    policies.wind_firm_energy:
      <<: *proposal
      level:  # comes to 9.37
        spot_prices: [140590, 130380, 76280, 116160, 178810, 225520]
        volatilities: [8.55%, 12.06%, 16.04%, 12.37%, 11.79%, 12.37%]
        inflation: [3.17%, 3.37%, 3.66%, 2.78%, 2.95%]
        exchange_rate: 1958.54
  six-percent:
    policies.wind_firm_energy: {kind: firm-energy, technologies: [wind], rule: share-of-capacity, share: 6%, level: 14.72}
  wind-in-auction:
    policies.wind_firm_energy:
      kind: firm-energy
      technologies: [wind]
      rule: worst-month
      record_years: 10
      level: auction
      term_years: 20
      settlement: reliability-option
      scarcity_price: 230

sources:
  market.inflows: Estimated from XM's daily inflows of 2009, 2010, 2015 and 2016 with NOAA's ONI; the spells from the ONI of 2000-2017.
  market.weather.wind.monthly: The mean output of the Jepírachi farm, in the study's table 10.
  policies.levy: &levy The reliability charge in the study, after XM (2012).
  procurement.existing_level: *levy
  demand.energy_mwh: Consumption in 2014, from the International Hydropower Association's profile of Colombia.
  fleet.old-gas.plant.fuel_cost_per_mwh: >-
    XM's mean fuel supply cost in 2021 for domestic gas (242.74 COP/kWh) at that year's mean exchange rate. The study has 32.36.
  fleet.old-oil.plant.fuel_cost_per_mwh: XM's mean fuel supply cost in 2021 for fuel oil (582.35 COP/kWh) at that year's mean exchange rate.
  fleet.old-gas.variable_om_per_mwh: &thermal The study's table 17, after UPME (2005), in dollars of 2014.
  pipeline.coal.project: *thermal
  pipeline.gas.project: *thermal
  pipeline.wind.project: The study's sections 4.2 and 4.3. The seasonal shape is that of the Jepírachi farm, in its table 10.
  observed: The firm-energy auctions of 2008, 2011, 2019 and 2024, each in its own year's dollars; 2019 and 2024 as reported by pv magazine.
  scenarios.proposal: The study's tables 22 and 23 (Enercon E-92) and its method 1.
  scenarios.volatility-price: The study's tables 22 and 23 and its method 2, on XM's prices of 2009-2014.
  scenarios.six-percent: The regulator's default share for wind without ten years of data, as reported by the study, at its price.

assumptions:
  years: The horizon of the question. The market grows on to year 28, the last that the last auction buys for.
  market: Stylised. The hourly shape of wind is a damped version of the modelled wind speed at Uribia in 2023 (Open-Meteo).
  market.water_value: Fitted, with hydro's capacity factor, to the monthly prices of 2000-2017; see colombia-prices-2000-2017.
  market.weather.wind.drought_correlation: >-
    The trade winds are said to strengthen in El Niño, but no published figure is at hand. colombia-wind-and-drought shows
    how much the answer depends on it.
  social_discount_rate_real: A round figure for a middle-income country. It weighs the years, and does not change what is built.
  demand: Growth is below the 4.4% of 2014, as a long-run figure; its spread is a guess.
  fleet: >-
    A stylised fleet of 16 GW with the 11.4 GW of hydro of 2015. Hydro grows outside the auctions, more slowly than demand.
    Old thermal plants retire slowly. Outages follow the study's 95%.
  fleet.old-coal.plant.fuel_cost_per_mwh: &coal >-
    XM's mean fuel supply cost in 2021 for coal (80.40 COP/kWh). Coal is bought in pesos, so it is deflated like the spot
    price, taking inflation as 3% a year after mid-2018. The study has 15.78, at which coal pays without any award.
  pipeline.coal.project.plant.fuel_cost_per_mwh: *coal
  pipeline.gas.project.plant.fuel_cost_per_mwh: >-
    A new plant needs gas that is there in a drought, so it burns imported gas: XM's mean cost in 2021 (373.78 COP/kWh) at
    that year's mean exchange rate. The study has 32.36, at which gas pays without any award.
  pipeline: The number of projects and when they are ready are guesses; thermal plants are taken to need an award to find lenders. Nearly all the coal is built, so its number limits the result. The 9 GW of wind is within the 14 GW of potential in the study.
  pipeline.wind.project.plant.yearly_spread: For the firm-energy rules. Under dispatch, output follows market.weather.
  pipeline.coal.project.plant.yearly_spread: &outages Outages vary a little from year to year.
  pipeline.gas.project.plant.yearly_spread: *outages
  pipeline.solar: Costs of the years after 2019, when the first of these is ready. Solar is not paid for firm energy in any scenario.
  pipeline.wind.spread: >-
    Capex spans the world range that the study cites from IRENA (2012). Capacity factors centre on Jepírachi's 40% and reach
    those of Brazil's best farms. The shapes are guesses, and they decide how much wind is built.
  pipeline.coal.spread: &spread The study's figures are indexed from 2005 and are taken as the cheapest; the dearest cost 2.5 times as much. This decides the auction's price.
  pipeline.gas.spread: *spread
  policies: A stylised reliability charge. The scarcity price is about 450 COP/kWh, just under the highest spot prices of 2014.
  policies.hydro_firm_energy.share: Hydro's firm energy is about 70% of its mean output.
  auction: Twice the price of the study, after the rule that the auction opens at twice the cost of entry.
  procurement: Real auctions have come three to eight years apart, about four years before delivery.
  entry: The mean spot prices of 2000-2017 and of 2009-2014.
  scenarios.wind-in-auction: Stylised after CREG 167/2017, on the same terms as thermal plants.
