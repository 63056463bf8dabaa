"""Tables and plots show no rounding error, and hide nothing that is truly small."""

import re

import numpy
import pytest
from uncertain import choice

import sojourn
from sojourn.render.rounding import show_column

# `same` is `dear` but for the order of its sums, and `z` cancels out of everything.
TWINS = """format = 1
model.cycles = 0
outcomes = { cost.kind = "cost", qaly.kind = "utility" }
analysis = { wtp = 1000, comparator = "dear" }
[parameters]
x = { value = 0, range = [-0.3, 0.7], dist = "normal(sd=0.01)" }
y = { value = 1.1, range = [1, 2], dist = "uniform(low=1, high=2)" }
z = { value = 7.7, range = [1, 9], dist = "uniform(low=1, high=9)" }
[define]
c = "exp(y) * 1e6 + sqrt(z) * 1e5 - z / sqrt(z) * 1e5"
q = "exp(y)"
[states.only]
start = 1
at_start = { cost = "c", qaly = "q" }
[strategies]
dear = {}
same = { set = { c = "exp(y / 3) ^ 3 * 1e6 + 1e3 * x", q = "exp(y / 7) ^ 7" } }
better = { set = { c = "exp(y / 7) ^ 7 * 1e6", q = "exp(y) + 0.1" } }
[scenarios]
even = { set = { y = 1.3 } }
"""
RESULTS = {
    "run": lambda m: m.run(comparator="dear"),
    "net benefit of nothing": lambda m: m.run(wtp=1e6),
    "scenarios": lambda m: m.compare_scenarios(wtp=1e6),
    "tornado": lambda m: m.tornado(strategy="better"),
    "net benefit in a tornado": lambda m: m.tornado(
        ["y"], strategy="same", comparator="better", measure="net_benefit", wtp=1e6
    ),
    "flip": lambda m: m.tornado(["x"], strategy="same"),
    "threshold": lambda m: m.threshold("x", strategy="same"),
    "steps": lambda m: m.sweep("x"),
    "sweep": lambda m: m.sweep("y", measure="net_benefit", wtp=1e6),
    "psa": lambda m: m.psa(50),
}
CLEAN_AT_SOURCE = ("net benefit in a tornado", "steps", "sweep")


@pytest.fixture(scope="module")
def twins():
    return sojourn.loads(TWINS)


def tiny(text):
    numbers = map(float, re.findall(r"\d+(?:\.\d+)?(?:e-\d+)?", text))
    return [number for number in numbers if 0 < number < 1e-5]


@pytest.mark.parametrize("name", RESULTS)
def test_noise_is_not_in_the_table(twins, name):
    result = RESULTS[name](twins)
    assert bool(tiny(result.to_json())) == (name not in CLEAN_AT_SOURCE)
    assert tiny(result.to_text()) == []
    assert "0.00000000" not in result.to_text()


def test_strategies_that_tie_are_both_named_as_best(twins):
    twins = sojourn.loads(TWINS.replace("exp(y) + 0.1", "1"))
    assert sorted(re.search(r"is that of: (.*)\.", twins.run().to_text())[1].split("; ")) == ["dear", "same"]


def test_a_result_that_only_noise_moves_is_plotted_level(twins):
    sweep = twins.sweep("y", strategy="better")
    assert numpy.ptp(sweep.grid.results[2]) > 0
    assert numpy.ptp(sweep.plot().figure().axes[0].lines[2].get_ydata()) == 0
    assert twins.tornado(["y"], strategy="better").plot().figure().axes[0].get_xlim() == pytest.approx((90, 110))


def test_what_is_truly_small_is_shown():
    model = sojourn.loads(
        choice('x = { value = 3e-13, range = [1e-13, 8e-13], dist = "uniform(low=1e-13, high=8e-13)" }', "x", "1")
    )
    assert "3e-13" in model.run().to_text()
    assert model.tornado(measure="cost").sheets()[0].shown()[0][2:5] == ["1e-13", "8e-13", "7e-13"]
    assert model.sweep("x", points=2, measure="cost").sheets()[0].shown()[1][2] == "8e-13"
    assert len(tiny(" ".join(model.psa(50).sheets()[1].shown()[1]))) == 4
    assert show_column([0.5, 2e-10, 0.0]) == ["0.50000", "2e-10", "0.00000"]


def test_a_rare_draw_is_not_rounded_to_none():
    model = sojourn.loads(choice('x = { value = 1, dist = "uniform(low=0, high=1)" }', "99.97 + 100 * x", "1"))
    assert [row[1] for row in model.psa(20_000).sheets()[-1].shown()] == ["over 99.9%", "under 0.1%"]


def test_a_published_figure_that_is_met_differs_by_no_sign():
    text = sojourn.load("hiv_chancellor").verify().to_text()
    assert " 0.0%" in text and not re.search(r"[+-]0\.0+[% ]", text)
