"""Bridges to other simulators. Each needs its own extra, and nothing else imports it."""
