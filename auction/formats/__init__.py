"""Auction formats."""
