"""The digits of a column."""

import math

import pytest

import sojourn
from sojourn.render.rounding import Total, show_column


@pytest.mark.parametrize(
    ("totals", "shown"),
    [
        ([10865.8532, 10865.8706, 10866.9008], ["10,865.853", "10,865.871", "10,866.901"]),
        ([9000.0, 10865.49, 10865.512], ["9,000.000", "10,865.490", "10,865.512"]),
        ([3707313.2, 3713270.4], ["3,707,313", "3,713,270"]),
        ([20000.0, 20001.0], ["20,000", "20,001"]),
        ([10865.85, 10865.85 + 1e-9, 12000.0], ["10,866", "10,866", "12,000"]),
        ([-20000.251, -20000.5, math.inf], ["-20,000.251", "-20,000.500", "inf"]),
        ([0.0, 0.0], ["0", "0"]),
    ],
)
def test_totals_that_differ_are_told_apart(totals, shown):
    assert show_column([Total(total) for total in totals]) == shown


def test_other_columns_get_more_digits_only_if_all_their_numbers_are_close():
    assert show_column([10865.8532, 10865.8706, 10866.9008]) == ["10,865.85", "10,865.87", "10,866.90"]
    assert show_column([9000.0, 10865.1, 10865.2]) == ["9,000", "10,865", "10,865"]


def test_the_results_table_tells_close_strategies_apart():
    run = sojourn.loads("""
        format = 1
        model.cycles = 0
        outcomes = { cost.kind = "cost", qaly.kind = "utility" }
        parameters = { c = 0, q = 9000 }
        states.only = { start = 1, at_start = { cost = "c", qaly = "q" } }
        strategies = { a = {}, b.set = { c = 10, q = 10865.8532 }, c.set = { c = 20, q = 10865.8706 } }
    """).run()
    assert [row[2] for row in run.sheets()[0].shown()] == ["9,000.000", "10,865.853", "10,865.871"]
