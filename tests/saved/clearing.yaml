format_version: 1
study: clearing
currency: USD
bids: bids.csv
auction: {format: two-sided, demand: 100, ceiling: 80}
