"""The validated, frozen description of a market."""
