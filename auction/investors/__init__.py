"""The owners of plants: their pipeline, what they expect, and how they bid, enter, close finance and leave."""
