"""Limits far above real use, so that a stranger's model can't exhaust a reviewer's machine. See docs/limits.md."""

MODEL_BYTES = 1_000_000
NESTING = 100  # brackets inside brackets, in TOML or in one expression
NAME_LENGTH = 300  # characters of a key or a header in the model
EXPRESSION_LENGTH = 20_000  # characters
EXPONENT = 300  # of a written number, as in 1e300
ERRORS = 100  # reported in one go

TABLE_BYTES = 50_000_000  # like TABLE_CELLS, for all the tables of a model together
TABLE_CELLS = 1_000_000
TABLE_COLUMNS = 20_000
TABLE_KEYS = 20
WORKBOOK_PARTS = 10_000

DEPTH = 2_000  # operations inside operations, once definitions are written out
STATES = 20_000  # states and events, after families are expanded
OUTCOMES = 1_000
MEMBERS = 200_000  # everything that families and sums expand to
CYCLES = 100_000
CLOCK_POSITIONS = 5_000  # of one tunnel
VARIANTS = 5_000  # strategies x subgroups x scenarios
STATE_CYCLES = 50_000_000  # cycles x (states + outcomes) x strategies x subgroups
POSITION_CYCLES = 2_000_000_000  # the same, with each position of a clock as a state
READING_STEPS = 3_000_000  # from text to graph: see effort.py
CHECKING_STEPS = 10_000_000  # for all variants, at base values
HELD = 50_000_000  # numbers in memory at once, while it is checked
