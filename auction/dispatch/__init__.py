"""Hourly dispatch of one zone: a spot market that answers back."""
