"""Strategies that are equal on paper tie, however small net benefit is beside its terms."""

import numpy
import pytest
from uncertain import load_choice

import sojourn
from sojourn.analysis.sensitivity.decisions import net_benefits, shortfalls
from sojourn.analysis.sensitivity.sweep import even

Y = 'y = { value = 1.1, range = [1, 2], dist = "uniform(low=1, high=2)" }\nz = { value = 1, range = [0, 2] }'
SCENARIOS = "[scenarios]\n" + "\n".join(f"s{k} = {{ set = {{ y = 1.{k} }} }}" for k in range(10))


@pytest.fixture(scope="module")
def level():
    """`new` costs exactly what its QALYs are worth, so its net benefit is that of `old`: 0."""
    return load_choice(Y, "exp(y / 7) ^ 7 * 1e6", "exp(y)", SCENARIOS, wtp="wtp = 1e6")


def test_the_model_does_have_rounding_error_of_both_signs(level):
    totals = level.evaluate({"y": numpy.linspace(1, 2, 50)})
    benefits = 1e6 * totals["qaly"][:, 1] - totals["cost"][:, 1]
    assert -1e-7 < benefits.min() < 0 < benefits.max() < 1e-7


def test_no_parameter_flips_a_tie(level):
    bar = level.tornado(["y"]).bars[0]
    assert (bar.flips, bar.best_at_low, bar.best_at_high, bar.swing) == ([], "old", "old", 0)
    assert set(level.sweep(["y", "z"]).grid.best) == {"old"}
    assert {block.best for block in level.compare_scenarios().blocks} == {"old"}


@pytest.mark.parametrize(
    "asked", [{}, {"measure": "icer"}, {"measure": "incremental_net_benefit"}, {"measure": "net_benefit", "target": 0}]
)
def test_a_tie_has_no_threshold(level, asked):
    found = level.threshold("y", **asked)
    assert (found.values, found.search.throughout) == ([], "under" if asked else "old")


def test_a_measure_that_sits_on_its_target_does_not_cross_it():
    model = load_choice(Y, "exp(y / 7) ^ 7 * 1e6 - 5", "exp(y)", wtp="wtp = 1e6")
    assert model.threshold("y", measure="net_benefit", target=5).values == []


def test_the_map_of_a_tie_has_one_region(level):
    legend = level.sweep(["y", "z"]).plot().figure().findobj(lambda artist: hasattr(artist, "get_texts"))
    assert [text.get_text() for text in legend[0].get_texts()] == ["No Treatment", "Base case"]


def test_a_tie_shares_every_draw_and_is_worth_no_research(level):
    psa, voi = level.psa(300), level.voi(300)
    assert [x.p_best for x in psa.summaries] == [0.5, 0.5] and psa.summaries[1].p_beats_comparator == 0.5
    at = psa.curves[0].wtp.index(1e6)
    assert (psa.curves[0].acceptability["new"][at], psa.curves[0].frontier[at]) == (0.5, "old")
    assert set(voi.curves.evpi) == {0} and voi.evpi.value == voi.evppi[0].value == 0


def test_a_huge_cost_in_one_strategy_makes_no_tie_of_the_others():
    effects, costs = numpy.array([[1.0], [1.0], [1.0]]), numpy.array([[2.0], [2.001], [1e15]])
    assert net_benefits(10, effects, costs)[:2, 0] == pytest.approx([8, 7.999])
    assert shortfalls(10, effects, costs)[:2, 0] == pytest.approx([0, 0.001])


def test_even_steps_are_the_decimals_that_one_would_write():
    assert even(-0.3, 0.7, 11) == [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
    assert even(-3.3, 6.7, 10_001)[3299:3302] == [-0.001, 0, 0.001]
    assert even(1e-20, 1, 2) == [1e-20, 1]


@pytest.mark.parametrize(("cost", "change"), [("exp(y / 7) ^ 7 * 1e6 + 70 * t", 0), ("exp(y / 7) ^ 7 * 1e6", None)])
def test_a_correction_that_moves_no_icer_changes_it_by_nothing(cost, change):
    model = sojourn.loads(f"""format = 1
model.cycles = 7
outcomes = {{ cost.kind = "cost", qaly.kind = "utility" }}
parameters = {{ y = 1.1, t = 0 }}
define.c = "exp(y) * 1e6"
states.well = {{ start = 1, per_year = {{ cost = "c", qaly = "0.7 + 0.01 * t" }}, to = {{ dead = 0.1, stay = 0.9 }} }}
states.dead.dead = true
strategies = {{ old = {{}}, new.set = {{ t = 1, c = "{cost}" }} }}
""")
    (line,) = model.audit(draws=100).corrections
    assert line.icers["as written"] == pytest.approx(0 if change is None else 7000) and line.largest_change == change
