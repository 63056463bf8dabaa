import json

import pytest
from reading import looked_up, table_error
from support import errors_of, totals_of

LINEAR, EXACT, NEAREST = 'match = "linear"\n', 'match = "exact"\n', 'outside = "nearest"\n'


def table(keys, options=""):
    """Its values are 10, 20, 30 and so on."""
    rows = [[key, 10 * (i + 1)] for i, key in enumerate(keys)]
    return f'columns = ["k", "v"]\nrows = {json.dumps(rows)}\nkeys = ["k"]\n{options}'


def in_a_run(entry, key):
    """A model that looks `key` up in its one cycle, so that the kernel does the lookup and not the compiler."""
    frame = 'format = 1\n[model]\ncycles = 1\ncorrection = "start"\n[outcomes.v]\nkind = "count"\n'
    return f'{frame}[states.a]\nstart = 1\nper_cycle.v = "t.v({key} + cycle)"\n[tables.t]\n{entry}'


# For each key, its value, or None where it is outside the table.
LOOKUPS = [
    ([50, 60, 99], "", {49.9: None, 50: 10, 59.99: 10, 60: 20, 99.5: 30, 100: None}),
    ([99, 50, 60], "", {50: 20, 99: 10}),
    (["<1", "1-4", "80-84"], "", {0: 10, 1: 20, 4.9: 20, 5: None, 84.9: 30, 85: None}),
    (["60-64", "65-69", "70+"], "", {62.5: 10, 65: 20, 500: 30}),
    (["0-5", "5-10", "20-25"], "", {5: 20, 10: None, 24.9: 30, 25: None}),
    (["0-1", "1-4", "5-9"], "", {0.9: 10, 1: 20, 4.5: 20, 9.5: 30}),
    ([0, "1-4", 5], "", {0.5: 10, 5.5: 30, 6: None}),
    (["80-84", "over 84"], "", {84.5: 10, 85: 20}),
    (["80-84", ">85"], "", {84.5: 10, 85: 20}),
    (["80-85", ">85"], "", {85: 10, 86: 20}),
    ([84, 85, ">85"], "", {85.5: 20, 86: 30}),
    (["18.5-24.9", "25-29.9"], "", {24.95: 10, 25: 20, 30: None}),
    ([50, 60], NEAREST, {0: 10, 59: 10, 200: 20}),
    (["0-9", "20-29"], NEAREST, {14: 10, 16: 20}),
    ([1, 2, 4], EXACT, {1: 10, 4: 30, 3: None, 4.5: None}),
    ([1, 2, 4], EXACT + NEAREST, {2.9: 20, 3.1: 30}),
    ([0, 10, 30], LINEAR, {-1: None, 0: 10, 5: 15, 10: 20, 25: 27.5, 30: 30, 30.5: None}),
    ([0, 10], LINEAR + NEAREST, {-5: 10, 0: 10, 2.5: 12.5, 10: 20, 50: 20}),
    ([0, "10+"], LINEAR, {5: 15, 50: 20}),
    ([7], LINEAR, {7: 10, 8: None}),
]


@pytest.mark.parametrize(("keys", "options", "expected"), LOOKUPS)
def test_lookups_give_the_same_when_compiled_and_when_run(keys, options, expected):
    entry = table(keys, options)
    for key, value in expected.items():
        if value is None:
            for error in (table_error(entry, f"t.v({key})"), errors_of(in_a_run(entry, key))[0]):
                assert error.code == "E123"
                assert f"table `t` has no row for k = {key}" in error.message
        else:
            assert looked_up(entry, f"t.v({key})") == [value]
            assert totals_of(in_a_run(entry, key))["v"] == pytest.approx(value, rel=1e-14)


def test_several_keys_each_match_in_their_own_way():
    rows = [[50, "m", 0, 1], [50, "m", 10, 2], [60, "m", 0, 5], [60, "m", 10, 7], [55, "f", 0, 9]]
    entry = f'columns = ["age", "sex", "dose", "v"]\nrows = {json.dumps(rows)}\nkeys = ["age", "sex", "dose"]\n'
    entry += 'match = { dose = "linear" }\noutside = { age = "nearest" }'
    assert looked_up(entry, "t.v(59, 'm', 5)", "t.v(99, 'm', 5)", "t.v(0, 'f', 0)") == [1.5, 6, 9]
    assert table_error(entry, "t.v(50, 'm', 11)").code == "E123"


def test_bands_may_differ_between_groups():
    rows = [["m", "0-49", 1], ["m", "50+", 2], ["f", "0-59", 3], ["f", "60+", 4]]
    entry = f'columns = ["sex", "age", "v"]\nrows = {json.dumps(rows)}\nkeys = ["age", "sex"]'
    assert looked_up(entry, "t.v(55, 'm')", "t.v(55, 'f')") == [2, 3]


def test_text_keys_match_exactly():
    entry = table(["FIT", "fit", "No test"])
    assert looked_up(entry, "t.v('fit')", "t.v('No test')") == [20, 30]
    assert table_error(entry, "t.v('No tests')").help == "did you mean `No test`?"
    assert looked_up(table([1, "2a"], 'match = "text"'), "t.v(1)", "t.v('2a')") == [10, 20]


def test_a_slip_in_a_text_key_does_not_leave_a_gap_for_a_step_to_fill():
    entry = 'columns = ["sex", "age", "v"]\nrows = [["m", 1, 1], ["M", 2, 2], ["m", 3, 3]]\nkeys = ["sex", "age"]'
    assert "`M` is spelt `m`" in table_error(entry).message
    assert looked_up(entry + '\nmatch = { sex = "text" }', "t.v('M', 2)") == [2]


@pytest.mark.parametrize(
    ("keys", "options", "code", "cell"),
    [
        ([1, 2, 1.0], "", "E122", "1.0"),
        (["60-64", 60], "", "E122", "60"),
        (["60-64", "62-69"], "", "E122", "62-69"),
        (["60-64", 62], "", "E122", "62"),
        (["0-4", "5-10", "10-14"], "", "E122", "10-14"),
        (["65+", "85+"], "", "E122", "85+"),
        (["<5", 0], "", "E122", "0"),
        (["64-60"], "", "E121", "64-60"),
        (["60-64", ">85"], "", "E121", ">85"),
        ([1, "two"], "", "E121", "two"),
        ([1, ""], "", "E121", ""),
        (["0-4", "5-9"], LINEAR, "E121", "0-4"),
        ([1], 'match = "linaer"', "E103", "linaer"),
        ([1], 'match = { v = "exact" }', "E110", "v"),
    ],
)
def test_keys_that_leave_a_lookup_in_doubt_are_refused(keys, options, code, cell):
    error = table_error(table(keys, options))
    assert (error.code, error.span.text) == (code, cell)
