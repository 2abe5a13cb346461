"""Share a subsidy budget among isolated hydro plants, after Canales Vega (2009)."""
