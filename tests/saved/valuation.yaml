format_version: 1
study: valuation
currency: USD
project:
  plant: {technology: wind, capacity_mw: 1, capacity_factor: 50%}
  capex_per_mw: 1500000
  life_years: 20
  financing: {cost_of_equity: 10%}
market: {model: flat, price: 50}
scenarios:
  premium: {policies.premium: {kind: fixed-premium, level: 10}}
