"""Models of the spot price."""
