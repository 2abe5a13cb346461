"""The `comparison` study: one plant under every scheme in every country."""
