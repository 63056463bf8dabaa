import pytest

import sojourn
from sojourn.cli.editor.sliders import sliders, with_values

MODEL = """
format = 1
model = { cycles = "years", correction = "end" }
outcomes = { cost = { kind = "cost" }, qaly = { kind = "utility" } }
analysis.wtp = "threshold"
joint.exits.dirichlet = { p_sick = 20, p_die = 20, p_stay = 60 }
strategies = { usual = {}, generic = { set = { price = 7 } }, double = { set = { price = "2 * price" } } }
scenarios.free.set = { price = 0 }

[parameters]
years = { value = 1, range = [1, 5] }
price = { value = 10, range = [5, 20] }
threshold = { value = 100, range = [200, 300] }
certain = 1
p_sick = 0.2
p_die = 0.2
p_stay = 0.6

[states]
well.start = 1
well.per_year = { cost = "price", qaly = "certain" }
well.to = { sick = "p_sick", dead = "p_die", stay = "p_stay" }
sick = {}
dead = { dead = true }
"""


@pytest.fixture(scope="module")
def model():
    return sojourn.loads(MODEL)


def costs(model, **values):
    return [line.outcomes["cost"] for line in with_values(model, values).run().results]


def test_parameters_with_a_range_are_offered(model):
    offered = {slider["name"]: slider for slider in sliders(model.case)}
    assert set(offered) == {"years", "price", "threshold", "p_sick", "p_die", "p_stay"}
    assert [offered["threshold"][key] for key in ("value", "low", "high")] == [100, 100, 300]
    assert offered["years"]["step"] == 1
    assert "price" not in [slider["name"] for slider in sliders(model.using("free").case)]


def test_a_slider_acts_as_an_edit_would_and_leaves_a_strategy_its_own_value(model):
    assert costs(model, price=20.0) == pytest.approx([0.6 * 20, 0.6 * 7, 0.6 * 40])
    assert costs(model) == pytest.approx([0.6 * 10, 0.6 * 7, 0.6 * 20])


def test_the_horizon_and_the_threshold_move_too(model):
    assert costs(model, years=2.0)[0] == pytest.approx(10 * (0.6 + 0.36))
    assert with_values(model, {"threshold": 250.0}).run().results[0].net_benefit == pytest.approx(0.6 * (250 - 10))


def test_the_other_shares_of_a_dirichlet_group_make_room(model):
    assert costs(model, p_sick=0.6)[0] == pytest.approx(10 * 0.4 * 60 / 80)


def test_values_that_break_a_row_give_no_results(model):
    with pytest.raises(sojourn.ModelError):
        costs(model, p_sick=0.6, p_die=0.6)
