"""Limits far above real use, so that a stranger's model can't exhaust a reviewer's machine."""

MODEL_BYTES = 1_000_000
TABLE_BYTES = 50_000_000
TABLE_CELLS = 2_000_000  # like TABLE_BYTES, for all the tables of a model together
TABLE_COLUMNS = 20_000
TABLE_KEYS = 20
WORKBOOK_PARTS = 10_000
NESTING = 100  # brackets inside brackets, in TOML or in one expression
EXPRESSION_LENGTH = 20_000  # characters
DEPTH = 2_000  # operations inside operations, once definitions are written out
EXPONENT = 300  # of a written number, as in 1e300
STATES = 20_000  # states and events, after families are expanded
MEMBERS = 200_000  # everything that families and sums expand to
CYCLES = 100_000
CLOCK_POSITIONS = 5_000  # of one tunnel
VARIANTS = 5_000  # strategies x subgroups x scenarios
ERRORS = 100  # reported in one go
