import math

import numpy
import pytest
from scipy import integrate, stats
from uncertain import exits, load_choice

import sojourn

N = 100_000
LINEAR = """x = { value = 180, dist = "normal(sd=30)" }
y = { value = 2, dist = "normal(sd=0.4)" }
z = { value = 0, dist = "normal(sd=60)" }
idle = { value = 0, dist = "normal(sd=1)" }"""
STANDARD = "\n".join(f'{name} = {{ value = 0, dist = "normal(sd=1)" }}' for name in "ab")


def normal_loss(mean, sd):
    """The expected loss of choosing by the mean, when the gain is normal."""
    return sd * stats.norm.pdf(mean / sd) - abs(mean) * stats.norm.sf(abs(mean) / sd)


def test_the_linear_normal_case():
    groups = {"both": ["x", "y"], "every": ["x", "y", "z", "idle"]}
    result = load_choice(LINEAR, "x + z", "y").voi(N, parameters=["x", "y", "z", "idle"], groups=groups)
    spread = {"x": 30, "y": 40, "z": 60, "both": 50, "every": math.sqrt(6100), "all": math.sqrt(6100)}
    for worth in (result.evpi, *result.evppi[:-1]):
        assert worth.value == pytest.approx(normal_loss(20, spread[worth.name]), abs=4 * worth.mc_error)
        assert worth.mc_error < 0.03 * worth.value
    assert [worth.name for worth in result.evppi] == ["every", "z", "both", "y", "x", "idle"]
    assert result.evppi[-1].value == 0
    wtp = numpy.array(result.curves.wtp)
    expected = normal_loss(2 * wtp - 180, numpy.sqrt(4500 + (0.4 * wtp) ** 2))
    assert result.curves.evpi == pytest.approx(expected, abs=0.5)
    assert result.curves.evpi[result.curves.wtp.index(100)] == pytest.approx(result.evpi.value)


def test_the_stated_error_is_the_spread_between_seeds():
    model = load_choice(LINEAR, "x + z", "y")
    runs = [model.voi(2_000, seed, parameters=["y"]) for seed in range(60)]
    for worths in ([run.evpi for run in runs], [run.evppi[0] for run in runs]):
        stated = numpy.mean([worth.mc_error for worth in worths])
        assert numpy.std([worth.value for worth in worths]) == pytest.approx(stated, rel=0.3)


@pytest.mark.parametrize(
    ("cost", "gain"),
    [
        ("1.5 - a^2", lambda a: a * a - 1.5),
        ("2.5 - exp(a)", lambda a: math.exp(a) - 2.5),
        ("0.3 - sin(2 * a)", lambda a: math.sin(2 * a) - 0.3),
        ("1 - abs(a)", lambda a: abs(a) - 1),
    ],
)
def test_a_curved_response_that_a_line_would_miss(cost, gain):
    (worth,) = load_choice(STANDARD, f"{cost} + b").voi(N, parameters=["a"]).evppi
    exact = integrate.quad(lambda a: max(gain(a), 0) * stats.norm.pdf(a), -9, 9, limit=200)[0]
    assert worth.value == pytest.approx(exact, abs=4 * worth.mc_error)


def test_parameters_that_matter_only_together():
    result = load_choice(STANDARD, "a * b").voi(N, parameters=["a"], groups={"pair": ["a", "b"]})
    assert [worth.value for worth in result.evppi] == pytest.approx([1 / math.pi, 0], abs=0.012)


def test_learning_one_coefficient_tells_of_a_correlated_one_and_groups_are_valued_by_default():
    group = '[joint.fit]\nparameters = ["a", "b"]\ncovariance = [[1], [0.6, 1]]'
    found = {x.name: x.value for x in load_choice("a = 0\nb = 0", "b + 0.2", more=group).voi(N).evppi}
    assert found == pytest.approx(
        {"a": normal_loss(0.2, 0.6), "b": normal_loss(0.2, 1), "fit": normal_loss(0.2, 1)}, abs=0.008
    )


def test_a_dirichlet_group_although_its_shares_are_collinear():
    model = load_choice("a = 0.5\nb = 0.5", "a - b", more="[joint.g]\ndirichlet = { a = 1, b = 1 }")
    assert [worth.value for worth in model.voi(N).evppi] == pytest.approx([0.25] * 3, abs=0.005)


def test_a_population_multiplies_every_value():
    model = load_choice(LINEAR, "x + z", "y")
    one, many = model.voi(1_000), model.voi(1_000, population=500)
    assert many.evppi[0].value == pytest.approx(500 * one.evppi[0].value)
    assert many.evpi.mc_error == pytest.approx(500 * one.evpi.mc_error)
    assert many.curves.evpi == pytest.approx([500 * value for value in one.curves.evpi])


def test_with_no_wtp_there_is_the_curve_alone():
    result = load_choice(LINEAR, "x", "y", wtp="").voi(1_000)
    assert (result.evpi, result.evppi, result.plots) == (None, [], ["evpi"])
    assert result.curves.wtp[numpy.argmax(result.curves.evpi)] == pytest.approx(90, rel=0.05)
    assert "EVPI" in result.to_text()


def test_wrong_requests():
    model = load_choice(LINEAR + "\nfixed = 1", "x + z", "y")
    for options, words in (
        ({"parameters": ["fixed"]}, "has no distribution"),
        ({"parameters": ["x"], "set": {"x": 1}}, "held fixed"),
        ({"groups": {"g": ["x", "idel"]}}, "did you mean `idle`"),
        ({"groups": {"g": []}}, "no parameters"),
        ({"draws": 30}, "needs 50 draws"),
        ({"population": -1}, "above 0"),
    ):
        with pytest.raises(sojourn.UsageError, match=words):
            model.voi(**options)
    with pytest.raises(sojourn.UsageError, match="two strategies"):
        sojourn.loads(exits("p_sick = 0\np_die = 0\n" + LINEAR)).voi()
