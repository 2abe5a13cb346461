"""The `sizing` study for a river: the best size of a small hydro plant."""
