format_version: 1
extends: brazil-auction-backtest
results: {file: winners.csv}
