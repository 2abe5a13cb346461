"""The `valuation` study: is this project viable, and what can it bid?"""
