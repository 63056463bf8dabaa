"""Each function against a closed form or scipy."""

import math

import numpy
import pytest
from pytest import approx
from scipy import stats
from support import errors_of, totals_of

import sojourn


def giving(expression, length="6 months"):
    return f"""format = 1
model = {{ cycles = 1, cycle_length = "{length}", correction = "start" }}
outcomes.x.kind = "count"
parameters.one = 1
tables.km = {{ columns = ["t", "s"], keys = ["t"], match = "linear", rows = [[0, 1], [1, 0.8], [2, 0], [9, 0]] }}
states.here = {{ start = 1, per_cycle = {{ x = "{expression}" }} }}
"""


def check(expression, expected, length="6 months"):
    """`one` is folded away in the base case, and stays a variable when it is drawn."""
    model = sojourn.loads(giving(expression, length))
    assert model.run().results[0].outcomes["x"] == approx(expected, rel=1e-11, abs=1e-15)
    assert model.evaluate({"one": [1.0, 1.0]})["x"][1, 0] == approx(expected, rel=1e-11, abs=1e-15)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-2^2 * one", -4),
        ("(2 * one)^3^2", 512),
        ("2 ** -one", 0.5),
        ("12 / (2 * one) / 3 - (one - 4)", 5),
        ("3.5% * one", 0.035),
        ("min(3, one, 2) + max(one, 7)", 8),
        ("abs(-one) + sqrt(9 * one) + exp(one) + log(10 * one)", 4 + math.e + math.log(10)),
        ("sin(one) + cos(one)", math.sin(1) + math.cos(1)),
        ("floor(-2.5 * one) + 10 * ceil(2.5 * one)", 27),
        ("floor(one * 0.3 / 0.1)", 3),
        ("mod(-7 * one, 3)", 2),
        ("mod(one * 0.3, 0.1)", 0),
        ("one * 0.1 + 0.2 == 0.3", 1),
        ("(one > 1) + 2 * (one >= 1) + 4 * (one != 1) + 8 * (0 < one < 2)", 10),
        ("(one and 5) + 2 * (0 or one) + 4 * (not one)", 3),
        ("if(one == 1, 5, 1 / (one - 1) + log(-one))", 5),
        ("one > 1 and log(one - 2) > 0", 0),
        ("sum(x * one for x in [1, 2, 3] if x > 1)", 5),
        ("rate_to_prob(0.2 * one)", 1 - math.exp(-0.1)),
        ("rate_to_prob(0.2 * one, 5)", 1 - math.exp(-1)),
        ("prob_to_rate(0.3 * one, 5)", -math.log(0.7) / 5),
        ("rescale_prob(0.3 * one, 5)", 1 - 0.7**0.1),
        ("apply_hr(0.3 * one, 2)", 0.51),
        ("apply_hr(one, 2)", 1),
        ("apply_or(0.2 * one, 4)", 0.5),
        ("logit(0.2 * one)", math.log(0.25)),
        ("expit(log(3 * one))", 0.75),
        ("mlogit(log(2 * one), log(3), log(4))", 0.2),
        ("competing(0.3 * one, 0.1, 0.2)", 0.5 * (1 - math.exp(-0.3))),
        ("competing(one - 1, 0)", 0),
        ("survival_table_risk(curve=km.s, t=0.5 * one)", 1 - 0.8 / 0.9),
        ("survival_table_risk(curve=km.s, t=3 * one)", 1),
    ],
)
def test_values(expression, expected):
    check(expression, expected)


@pytest.mark.parametrize(
    ("call", "curve"),
    [
        ("exponential_risk(rate=0.3", stats.expon(scale=1 / 0.3)),
        ("weibull_aft_risk(shape=1.4, scale=6", stats.weibull_min(1.4, scale=6)),
        ("weibull_ph_risk(shape=0.7, scale=0.2", stats.weibull_min(0.7, scale=0.2 ** (-1 / 0.7))),
        ("gompertz_risk(shape=0.1, rate=0.02", stats.gompertz(0.02 / 0.1, scale=1 / 0.1)),
        ("gompertz_risk(shape=one - 1, rate=0.02", stats.expon(scale=50)),
        ("loglogistic_risk(shape=1.8, scale=4", stats.fisk(1.8, scale=4)),
        ("lognormal_risk(meanlog=1.2, sdlog=0.8", stats.lognorm(0.8, scale=math.exp(1.2))),
    ],
)
@pytest.mark.parametrize("years", [0, 2.5])
def test_survival_curves(call, curve, years):
    check(f"{call}, t={years} * one)", 1 - curve.sf(years + 0.5) / curve.sf(years))
    in_months = curve.sf(12 * years + 1) / curve.sf(12 * years)
    check(f"{call}, t={years} * one, unit='months', hr=2)", 1 - in_months**2, "1 month")


@pytest.mark.parametrize(
    ("expression", "code"),
    [
        ("weibull_ph_risk(1.4, 6, 0)", "E112"),
        ("rate_to_prob()", "E112"),
        ("every(1/12, from=0)", "E112"),
        ("1 / (one - 1)", "E204"),
        ("log(-one)", "E204"),
        ("log(cycle - 1) > 0", "E204"),
        ("min(sqrt(cycle - 1), 1)", "E204"),
        ("1 ^ log(cycle - 1)", "E204"),
        ("apply_hr(1.5, 2)", "E204"),
        ("9^9^9^9", "E204"),
        ("'text' + 1", "E114"),
    ],
)
def test_what_has_no_value_is_an_error(expression, code):
    assert [error.code for error in errors_of(giving(expression))] == [code]


def test_a_fault_in_a_draw_is_never_taken_for_false():
    with pytest.raises(sojourn.ModelError, match="1 of 2 draws"):
        sojourn.loads(giving("if(log(one) > 5, 1, 2)")).evaluate({"one": numpy.array([1.0, -1.0])})


@pytest.mark.parametrize("name", ["gamma", "lambda", "beta", "E", "S", "N", "pi", "custo_médio", "t", "numpy", "exp"])
def test_any_identifier_may_be_a_name(name):
    text = giving(f"2 * {name}").replace("parameters.one = 1", f'parameters."{name}" = 4')
    assert totals_of(text)["x"] == 8
    assert sojourn.loads(text).evaluate({name: [5.0]})["x"].item() == 10


@pytest.mark.parametrize(("factor", "exponent"), [(0.5, 1.5), (2.0, 0.0), (0.0, 2.0), (-3.0, 2.0)])
def test_a_power_of_the_clock_in_a_draw(factor, exponent):
    text = giving("(one * state_cycle)^other").replace("cycles = 1", "cycles = 5") + "parameters.other = 1"
    out = sojourn.loads(text).evaluate({"one": [factor], "other": [exponent]})
    assert out["x"].item() == approx(sum((factor * clock) ** exponent for clock in range(5)), rel=1e-13)
