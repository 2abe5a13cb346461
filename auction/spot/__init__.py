"""The spot price: price models, the weather, and dispatch. A fleet and a year go in, and hours come out."""
