"""The `backtest` study: predict real auctions' prices from their winners' declarations."""
