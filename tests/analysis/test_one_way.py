"""Tornado, threshold, sweep and scenarios."""

import json
import math

import numpy
import pytest
from uncertain import choice, exits, load_choice

import sojourn

RANGES = """x = { value = 150, range = [100, 260], label = "Price" }
y = { value = 2, range = [1.8, 2.1] }
z = { value = 0, dist = "normal(sd=5)" }"""
CLASHING = "p_sick = { value = 0.4, range = [0.1, 0.8] }\np_die = { value = 0.4, range = [0.3, 0.5] }"
HORIZON = exits("p_sick = { value = 0.5, range = [0, 1] }\np_die = 0\nn = { value = 2, range = [1, 3] }", cycles='"n"')
THIRD = "[strategies.third]\nset = { c = 60, q = 1 }\n"


@pytest.fixture(scope="module")
def linear():
    return load_choice(RANGES, "x + z", "y")


def test_tornado_bars_are_sorted_with_ends_and_flips(linear):
    result = linear.tornado()
    assert result.base == 50
    assert [bar.parameter for bar in result.bars] == ["x", "y", "z"]
    ends = [end for bar in result.bars for end in (bar.at_low, bar.at_high)]
    assert ends == pytest.approx([100, -60, 30, 60, 50 + 5 * 1.959964, 50 - 5 * 1.959964])
    (flip,) = result.bars[0].flips
    assert (flip.value, flip.below, flip.above, flip.pair, flip.overall) == (
        pytest.approx(200),
        "new",
        "old",
        True,
        True,
    )
    assert (result.bars[0].best_at_low, result.bars[0].best_at_high, result.bars[1].flips) == ("new", "old", [])


@pytest.mark.parametrize(
    ("options", "ends"),
    [
        ({"measure": "icer"}, (50, 130)),
        ({"measure": "cost"}, (100, 260)),
        ({"measure": "incremental_cost", "strategy": "old"}, (-100, -260)),
        ({"wtp": 0}, (-100, -260)),
        ({"set": {"y": 3}}, (200, 40)),
    ],
)
def test_tornado_on_other_measures(linear, options, ends):
    (bar,) = linear.tornado(["x"], **options).bars
    assert (bar.at_low, bar.at_high) == pytest.approx(ends)


def test_tornado_marks_a_third_strategy_taking_over():
    (bar,) = load_choice(RANGES, "x", "y", THIRD).tornado(["x"]).bars
    found = [(round(flip.value, 6), flip.above, flip.pair, flip.overall) for flip in bar.flips]
    assert found == [(160, "third", False, True), (200, "old", True, False)]


def test_tornado_sees_a_result_that_turns_back():
    (bar,) = load_choice("x = { value = 0.5, range = [-1, 1] }", "x^2").tornado(measure="cost").bars
    assert (bar.at_low, bar.at_high, bar.lowest, bar.swing) == (1, 1, 0, 1)


def test_an_icer_whose_effect_passes_zero_is_unbounded():
    result = load_choice(RANGES, "x", "y - 1.9").tornado(measure="icer")
    assert [(bar.parameter, bar.unbounded) for bar in result.bars] == [("y", True), ("x", False), ("z", False)]
    assert result.bars[0].swing is None and "unbounded" in result.to_text()


def test_a_range_end_that_breaks_a_row_is_reported_and_not_clipped():
    result = sojourn.loads(exits(CLASHING)).tornado()
    bar, (gap,) = result.bars[0], result.bars[0].invalid
    assert (bar.at_low, bar.at_high, bar.highest) == (pytest.approx(0.1), None, pytest.approx(0.6))
    assert (gap.low, gap.high) == pytest.approx((0.6, 0.8))
    assert "at 0.8, the exits of `well` add up to 1.2" in result.to_text()
    assert result.bars[1].invalid == []


def test_a_dirichlet_share_moves_the_others_in_proportion():
    group = "[joint.exits]\ndirichlet = { p_sick = 3, p_die = 2, rest = 5 }"
    model = sojourn.loads(exits("p_sick = 0.3\np_die = { value = 0.2, range = [0, 0.9] }", group))
    (bar,) = model.tornado(["p_die"]).bars
    assert (bar.at_low, bar.at_high) == pytest.approx((0.375, 0.0375))


def test_a_parameter_of_the_horizon_is_run_value_by_value():
    model = sojourn.loads(HORIZON)
    assert [(bar.at_low, bar.at_high) for bar in model.tornado().bars] == [(0, 1), (0.5, 0.875)]
    swept = model.sweep({"n": [1, 1.5, 3], "p_sick": [0.1, 0.5]}).values("cost")[..., 0]
    assert swept == pytest.approx(numpy.array([[0.1, 0.5], [math.nan] * 2, [0.271, 0.875]]), nan_ok=True)
    with pytest.raises(sojourn.UsageError, match="use `sweep`"):
        model.threshold("n", measure="cost", target=0.6)


def test_a_wtp_that_is_a_parameter_moves_unless_one_is_given():
    model = load_choice("w = { value = 100, range = [50, 200] }", "150", "2", wtp='wtp = "w"')
    assert model.threshold("w").values == pytest.approx([75])
    assert model.tornado(wtp=100).bars[0].swing == 0


def test_replaced_parameters_are_left_out_and_named(linear):
    result = linear.tornado(set={"x": 10})
    assert [bar.parameter for bar in result.bars] == ["y", "z"] and list(result.held) == ["x"]
    assert "`x`" in result.to_text()


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        (choice(RANGES, "x", "y", wtp=""), "icer"),
        (choice(RANGES, "x", wtp=""), "incremental_cost"),
        (choice(RANGES, "x", "y", wtp="").replace('kind = "cost"', 'kind = "count"'), "incremental_qaly"),
        (exits(CLASHING), "cost"),
    ],
)
def test_the_default_measure_suits_the_model(text, measure):
    assert json.loads(sojourn.loads(text).tornado().to_json())["measure"] == measure


@pytest.mark.parametrize(
    ("cost", "roots"),
    [
        ("x - 1/3", [1 / 3]),
        ("sin(10 * x)", [k * math.pi / 10 for k in (1, 2, 3)]),
        ("(x - 0.123451) * (x - 0.123457)", [0.123451, 0.123457]),
        ("if(x < 0.7123, 1, -1)", [0.7123]),
        ("x - 0.5", [0.5]),
        ("-x", []),
        ("-(x - 0.5)^2", []),
        ("1 + x", []),
    ],
)
def test_threshold_finds_every_crossing_and_no_other(cost, roots):
    result = load_choice("x = { value = 0.9, range = [0, 1] }", cost).threshold("x")
    assert result.values == pytest.approx(roots, rel=1e-9)
    assert ("There is no crossing" in result.to_text()) == (not roots)


def test_threshold_says_which_strategy_is_best_throughout(linear):
    assert "no crossing from 1.8 to 2.1: Test & treat is best throughout" in linear.threshold("y").to_text()


def test_threshold_among_all_strategies_or_between_two():
    model = load_choice(RANGES, "x", "y", THIRD)
    assert [(round(x.value, 6), x.below, x.above) for x in model.threshold("x").crossings] == [(160, "new", "third")]
    assert model.threshold("x", strategy="new", comparator="old").values == pytest.approx([200])


def test_a_target_for_the_icer_is_not_met_at_its_pole():
    model = load_choice(RANGES, "x", "y")
    (rising,) = model.threshold("y", (-5, 5), measure="icer", target=50).crossings
    assert (rising.value, rising.below, rising.above) == (pytest.approx(3), "over", "under")
    (falling,) = model.threshold("y", (-5, 5), measure="icer", target=-50).crossings
    assert (falling.value, falling.below, falling.above) == (pytest.approx(-3), "over", "under")


def test_threshold_searches_what_is_valid_and_names_the_rest():
    model = sojourn.loads(exits(CLASHING))
    assert model.threshold("p_sick", measure="cost", target=0.5).values == pytest.approx([0.5])
    text = model.threshold("p_sick", measure="cost", target=0.7).to_text()
    assert "under the target wherever the model is valid" in text and "from 0.6 to 0.8" in text
    with pytest.raises(sojourn.ModelError, match="exits of `well`"):
        model.threshold("p_sick", (0.7, 0.8), measure="cost", target=0.5)


def test_lopes_uptake_threshold():
    (crossing,) = sojourn.load("lopes2021").threshold("uptake_first[colonoscopy]", (0, 1)).crossings
    assert (crossing.value, crossing.below, crossing.above) == (pytest.approx(0.236311, abs=5e-7), "fit_1", "colo_3_10")


def test_a_two_way_sweep_has_the_first_parameter_on_the_first_axis(linear):
    result = linear.sweep({"x": [250, 100, 190], "y": [1.5, 2]})
    assert result.values("cost")[..., 1].tolist() == [[100, 100], [190, 190], [250, 250]]
    best = {tuple(point["parameters"].values()): point["best"] for point in result.to_dict()["points"]}
    assert best == {(x, y): "new" if 100 * y > x else "old" for x in (100, 190, 250) for y in (1.5, 2)}
    frame = result.to_pandas().query("strategy == 'new'")
    assert list(frame["incremental_net_benefit"]) == list(100 * frame["y"] - frame["x"])
    assert result.sheets()[0].rows == [["1.5", "2", "1", "1"], ["2", "2", "2", "1"]]


def test_a_sweep_takes_even_steps_and_marks_invalid_points():
    result = sojourn.loads(exits(CLASHING)).sweep("p_sick", points=8)
    assert list(result.axes["p_sick"]) == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    assert [point["valid"] for point in json.loads(result.to_json())["points"]] == [True] * 6 + [False] * 2
    assert "invalid at 2 of 8 points" in result.to_text()


def test_subgroups_are_pooled_or_chosen():
    groups = "[subgroups]\na = { weight = 0.5 }\nb = { weight = 0.5, set = { y = 1 } }"
    model = load_choice(RANGES, "x", "y", groups)
    assert [model.threshold("x", (0, 300), subgroup=name).values[0] for name in (None, "a", "b")] == pytest.approx(
        [150, 200, 100]
    )
    unweighted = load_choice(RANGES, "x", "y", "[subgroups]\na = {}\nb = {}")
    with pytest.raises(sojourn.UsageError, match="choose one of `a`, `b`"):
        unweighted.tornado()


def test_scenarios_side_by_side_each_with_its_own_wtp():
    more = "[scenarios]\ndear = { set = { x = 300 } }\nrich = { set = { x = 300, w = 200 } }"
    model = load_choice(RANGES + "\nw = 100", "x", "y", more, 'wtp = "w"')
    found = [(x.scenario, x.results[1].net_benefit, x.best) for x in model.using("dear").compare_scenarios().blocks]
    assert found == [(None, 50, "new"), ("dear", -100, "old"), ("rich", 100, "new")]
    assert [x.results[1].net_benefit for x in model.compare_scenarios(["dear"], set={"y": 4}).blocks] == [250, 100]


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda m: m.tornado(["xx"]), "did you mean `x`"),
        (lambda m: m.tornado(["c"]), "is a definition"),
        (lambda m: m.tornado(measure="qalys"), "did you mean `qaly`"),
        (lambda m: m.tornado(strategy="new", comparator="new"), "must differ"),
        (lambda m: m.threshold("x", (5, 1)), "lower first"),
        (lambda m: m.threshold("x", (0, math.inf)), "finite"),
        (lambda m: m.threshold("x", target=3), "needs a `measure`"),
        (lambda m: m.threshold("x", measure="cost"), "give the `target`"),
        (lambda m: m.threshold("x", set={"x": 1}), "replaced"),
        (lambda m: m.sweep(["x", "y", "z"]), "one parameter, or two"),
        (lambda m: m.sweep(["x", "x"]), "two different"),
        (lambda m: m.sweep({"x": [1]}), "two different values"),
        (lambda m: m.sweep(["x", "y"], points=2_000), "more than 1,000,000"),
        (lambda m: m.compare_scenarios(["none"]), "no scenario"),
    ],
)
def test_wrong_requests(linear, ask, words):
    with pytest.raises(sojourn.UsageError, match=words):
        ask(linear)
