"""The `market` study: what gets built under a set of rules, and who pays."""
