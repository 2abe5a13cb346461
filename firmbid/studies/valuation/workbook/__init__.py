"""model.xlsx: the cash-flow engine again, as live formulas that an analyst can audit."""
