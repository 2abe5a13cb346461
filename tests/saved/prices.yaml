format_version: 1
study: prices
currency: USD
series: {file: prices.csv, unit: USD/MWh}
