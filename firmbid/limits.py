"""Limits on input, well above real use. Past them a run is refused before any work is done."""

CASE_BYTES = 2_000_000
CASE_DEPTH = 30  # of nesting, and of `extends`
CASE_VALUES = 200_000  # after aliases are expanded
VARIANTS = 10_000  # scenarios × sweep points
PATHS = 1_000_000
TABLE_BYTES = 200_000_000
UNPACKED_BYTES = 1_000_000_000
TABLE_CELLS = 50_000_000
FILES = 2_000  # matched by one source
