"""The `subsidy` study: which plants a budget should pay for."""
