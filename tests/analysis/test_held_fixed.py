"""Wherever an analysis leaves some uncertainty out, it says so."""

import pytest
from uncertain import load_choice

import sojourn

PARAMETERS = """x = { value = 50, dist = "normal(sd=5)" }
y = { value = 10, range = [0, 90], label = "Fee" }
z = { value = 1, range = [0, 2], dist = "uniform(low=0, high=2)" }
w = 3"""
NOTE = "Held fixed, with a `range` but no `dist`: `y`. These results leave out its uncertainty; give it a `dist`"


@pytest.fixture(scope="module")
def model():
    return load_choice(PARAMETERS, "x + y + z + w", "1")


@pytest.mark.parametrize("analysis", ["psa", "voi"])
def test_a_parameter_with_only_a_range_is_named(model, analysis):
    result = getattr(model, analysis)(100)
    assert result.range_only == result.to_dict()["range_only"] == ["y"]
    assert result.to_dict()["parameters"] == ["x", "z"] and result.to_dict()["held"] == {}
    assert NOTE in " ".join(result.to_text().split())
    for kind in result.plots:
        texts = " ".join(text.get_text() for text in result.plot(kind).figure().texts)
        assert "Held fixed, for want of a distribution: Fee." in " ".join(texts.split())


def test_one_that_is_replaced_is_not_said_to_want_a_distribution(model):
    result = model.psa(100, set={"y": 5})
    assert result.range_only == [] and result.notes == ["Not varied (replaced by the scenario or by `set`): `y`."]


def test_the_evpi_is_of_all_parameters_only_if_all_are_drawn(model):
    assert model.voi(100).evpi.label == "All drawn parameters"
    whole = load_choice(PARAMETERS.replace("range = [0, 90], ", ""), "x + y + z + w", "1").voi(100)
    assert (whole.evpi.label, whole.notes) == ("All parameters", [])
    with pytest.raises(sojourn.UsageError, match="give it a `dist`"):
        model.voi(100, parameters=["y"])


def test_ranges_alone_are_refused_with_the_reason():
    with pytest.raises(sojourn.UsageError, match="a `range` is not a distribution"):
        load_choice("y = { value = 10, range = [0, 90] }", "y", "1").psa(100)


def test_a_tornado_of_some_parameters_speaks_only_for_them(model):
    assert "None of these changes the decision" in model.tornado(["x"]).to_text()


def test_one_way_analyses_name_what_a_strategy_keeps_from_moving():
    model = load_choice(PARAMETERS, "x + y", "1", "[strategies.free.set]\ny = 0")
    for result in (model.tornado(), model.threshold("y"), model.sweep("y"), model.sweep(["x", "y"])):
        assert "Not moved where a strategy or subgroup sets the parameter: `y`." in result.sheets()[0].notes
