"""What users of other tools trip over, each with the right answer."""

import numpy
import pytest
from pytest import approx
from support import errors_of, totals_of

import sojourn

CORRECTIONS = ["half-cycle", "start", "end", "simpson"]


def model(body, cycles=10, settings="", discount=0):
    return f"""format = 1
outcomes.cost = {{ kind = "cost", discount = {discount} }}
outcomes.qaly = {{ kind = "utility" }}
{body}
[model]
cycles = {cycles}
{settings}
"""


def exits(*entries):
    row = ", ".join(f"s{i} = {entry}" for i, entry in enumerate(entries))
    others = "\n".join(f"states.s{i} = {{ on_entry = {{ cost = 1 }} }}" for i in range(len(entries)))
    return model(f"states.well = {{ start = 1, to = {{ {row} }} }}\n{others}")


@pytest.mark.parametrize("entries", [[0.1] * 10, [0.1, 0.2, 0.7], ['"1/3"'] * 3, ['"10%"', '"90%"']])
@pytest.mark.parametrize("rest", [[], ['"rest"']])
def test_decimals_are_exact(entries, rest):
    assert totals_of(exits(*entries, *rest))["cost"] == approx(1, rel=1e-15)


@pytest.mark.parametrize(("entry", "total"), [("0.333", "0.999"), ("0.33333333333333", "0.99999999999999")])
def test_nearly_one_is_refused(entry, total):
    (error,) = errors_of(exits(entry, entry, entry))
    assert error.code == "E201" and f"add up to {total}," in error.message and '"rest"' in error.help


def test_too_much_is_never_rescaled():
    (error,) = errors_of(exits(0.5, 0.6, '"rest"'))
    assert (error.code, error.message) == ("E203", "the exits of `well` add up to 1.1")


def test_invalid_draws_are_counted_and_the_row_is_named():
    text = exits('"p1 - p2"', '"rest"').replace("states.well", "parameters = { p1 = 0.2, p2 = 0.1 }\nstates.well")
    with pytest.raises(sojourn.ModelError) as caught:
        sojourn.loads(text).evaluate({"p2": [0.1, 0.25, 0.2, 0.3]})
    (error,) = caught.value.diagnostics
    assert error.message.startswith("2 of 4 draws are invalid: in draw 2, the probability from `well` to `s0` is -0.05")
    assert error.witness["parameters"] == {"p2": 0.25}


DYING = 'states.well = {{ start = 1, {}, to = {{ dead = 0.02, stay = "rest" }} }}\nstates.dead = {{ dead = true, {} }}'


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_a_cost_at_the_start_is_not_corrected(correction):
    body = DYING.format("at_start = { cost = 4 }", "label = 'Dead'")
    assert totals_of(model(body, settings=f'cohort = 1000\ncorrection = "{correction}"', discount=0.05))["cost"] == 4000


@pytest.mark.parametrize("correction", CORRECTIONS)
@pytest.mark.parametrize("years", [1, 2, 3, 10, 11])
def test_immortals_live_the_whole_horizon(correction, years):
    text = model("states.well = { start = 1 }", years, f'correction = "{correction}"')
    assert totals_of(text)["life_years"] == approx(years, rel=1e-14)


@pytest.mark.parametrize("years", [2, 3, 4, 7])
def test_simpson_is_exact_for_cubics(years):
    text = model('states.well = { start = 1, per_year = { cost = "time^3" } }', years, 'correction = "simpson"')
    assert totals_of(text)["cost"] == approx(years**4 / 4)


def test_monthly_discounting():
    body = 'states.well = { start = 1, per_cycle = { cost = "100 * (cycle == 24)" }, per_year = { qaly = 1 } }'
    totals = totals_of(model(body, 120, 'cycle_length = "1 month"', discount=0.03))
    assert (round(totals["cost"], 2), totals["qaly"]) == (94.26, approx(10))


def test_parts_add_up_to_their_total():
    body = """outcomes.drugs = { kind = "cost", discount = "6%", correction = "start" }
outcomes.all = { sum = ["cost", "drugs"] }
states.well = { start = 1, per_year = { cost = 10, drugs = 5 } }"""
    totals = totals_of(model(body, 2, discount=0.03))
    assert totals["all"] == approx(10 * (0.5 + 1 / 1.03 + 0.5 / 1.03**2) + 5 * (1 + 1 / 1.06))


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_a_cost_of_dying_counts_once(correction):
    body = DYING.format("label = 'Well'", "on_entry = { cost = 500 }")
    assert totals_of(model(body, settings=f'correction = "{correction}"'))["cost"] == approx(500 * (1 - 0.98**10))


@pytest.mark.parametrize(
    ("probability", "positions"),
    [("0.1", 1), ("1 / (2 + state_cycle)", 30), ("if(state_time < 5, 0.2, 0.1)", 6), ("(state_cycle + 1) / 4", 4)],
)
def test_only_a_state_that_uses_its_clock_gets_a_tunnel_and_no_longer_than_it_needs(probability, positions):
    body = f"""states.well = {{ start = 1, to = {{ sick = 0.1, stay = "rest" }} }}
states.sick = {{ to = {{ well = "{probability}", stay = "rest" }} }}"""
    (variant,) = sojourn.loads(model(body, 30)).case.analysed()
    assert {name: clock.positions for name, clock in variant.clocks.items()} == {"well": 1, "sick": positions}


def with_table(rows, key, cycles, settings='correction = "start"'):
    table = f'tables.t = {{ columns = ["k", "v"], keys = ["k"], rows = {rows} }}'
    return model(f'{table}\nstates.well = {{ start = 1, per_cycle = {{ cost = "t.v({key})" }} }}', cycles, settings)


def test_a_table_from_one_read_with_cycle():
    rows = [[k, 10 * k] for k in range(1, 6)]
    (error,) = errors_of(with_table(rows, "cycle", 5))
    assert (error.code, error.message) == ("E123", "table `t` has no row for k = 0")
    assert totals_of(with_table(rows, "cycle + 1", 5))["cost"] == 150
    assert totals_of(with_table(rows, "cycle", 5, 'correction = "end"'))["cost"] == 150


def test_bands():
    rows = [["55-59", 1], ["60-64", 2], ["65-69", 3]]
    assert totals_of(with_table(rows, 62.5, 1))["cost"] == 2
    assert totals_of(with_table(rows, 69.9, 1))["cost"] == 3
    assert [error.message for error in errors_of(with_table(rows, 70, 1))] == ["table `t` has no row for k = 70"]


@pytest.mark.parametrize(("length", "cycles"), [("1 year", 10), ("1 month", 120), ("2 weeks", 261), ("1 day", 3653)])
@pytest.mark.parametrize(
    ("when", "rounds"), [("time in [1, 5]", 2), ("age in [50, 53, 63]", 2), ("every(2, from=51, to=57)", 4)]
)
def test_rounds_are_neither_missed_nor_repeated(length, cycles, when, rounds):
    body = f"""states.well = {{ start = 1 }}
steps.screen = {{ when = "{when}", from.well = {{ test = 1 }} }}
events.test = {{ on_entry = {{ cost = 1 }}, to = {{ back = 1 }} }}"""
    assert totals_of(model(body, cycles, f'cycle_length = "{length}"\nstart_age = 50'))["cost"] == rounds


STARTING = """parameters = { sensitivity = 0.8, screened = 0 }
states.found = { start = "0.1 * screened * sensitivity", per_year = { qaly = 1 } }
states.other = { start = "rest" }
strategies = { none = {}, screen = { set = { screened = 1 } } }"""


def test_parameters_and_strategies_reach_the_starting_states():
    out = sojourn.loads(model(STARTING)).evaluate({"sensitivity": [0.5, 0.9]})
    assert out["qaly"] == approx(numpy.array([[0, 0.5], [0, 0.9]]))


def test_weighted_subgroups_add_up_to_the_whole():
    body = """parameters = { c = 1, men = 0.4 }
states.well = { start = 1, per_year = { cost = "c" } }
subgroups = { men = { weight = "men", set = { c = 3 } }, women = { weight = "rest" } }"""
    loaded = sojourn.loads(model(body))
    assert {line.subgroup: line.outcomes["cost"] for line in loaded.run().results} == {None: 18, "men": 30, "women": 10}
    assert loaded.evaluate({"men": [0, 1]})["cost"][:, 0] == approx([10, 30])


def test_the_order_of_set():
    body = """parameters = { a = 1, b = 1, c = 1, d = 1 }
states.well = { start = 1, at_start = { cost = "1000 * a + 100 * b + 10 * c + d" } }
strategies.s.set = { a = 2, b = 2, c = 2, d = 2 }
subgroups.g.set = { b = 3, c = 3, d = 3 }
scenarios.x.set = { c = "c + 1", d = 4 }"""
    assert totals_of(model(body), scenario="x", set={"d": 5})["cost"] == 2345


def test_a_discount_rate_that_changes_compounds():
    text = model(
        "states.well = { start = 1, per_year = { cost = 1 } }", 4, 'correction = "end"', '"if(time < 2, 0.1, 0.05)"'
    )
    assert totals_of(text)["cost"] == approx(1 / 1.1 + 1 / 1.21 + 1 / 1.21 / 1.05 + 1 / 1.21 / 1.05**2)


def test_what_nobody_reaches_causes_no_error():
    body = """tables.t = { columns = ["age", "p"], keys = ["age"], rows = [["50-52", 0.5]] }
parameters.uptake = 0.5
states.well = { start = 1, to = { test = "uptake * (age < 53)", stay = "rest" } }
events.test = { to = { back = { p = "t.p(age)", once = { cost = 1 } }, well = "rest" } }"""
    loaded = sojourn.loads(model(body, settings="start_age = 50"))
    assert loaded.run().results[0].outcomes["cost"] == 0.75
    assert loaded.evaluate({"uptake": [1.0]})["cost"].item() == 1.5


def test_all_errors_come_in_one_go():
    body = """define = { a = "b", b = "a" }
states.well = { start = 1, to = { sick = "p_sik", stay = "rest" }, lable = "Well" }
states.sick = { to = { well = 0.5, stay = 0.6 } }
parameters.p_sick = 0.1
events = { x = { to = { y = 1 } }, y = { to = { x = 1 } } }"""
    errors = errors_of(model(body))
    assert [(error.code, error.line) for error in errors] == [
        ("E115", 4),
        ("E110", 5),
        ("E102", 5),
        ("E201", 6),
        ("E206", 8),
    ]
    assert "a -> b -> a" in errors[0].message and "x -> y -> x" in errors[4].message
    assert (errors[1].column, errors[1].help) == (43, "did you mean `p_sick`?")


ENDS_WITH_ITS_TABLE = """format = 1
model = { cycles = 20, correction = "start" }
parameters.x = { value = %s, range = [0.5, 1] }
tables.t = { columns = ["year", "p"], keys = ["year"], rows = [[0, 0.6], [1, 0.75], [2, 1]] }
states.ill = { start = 1, to = { dead = "%s", stay = "rest" } }
states.dead.dead = true
"""


@pytest.mark.parametrize(
    ("risk", "years"),
    [
        ("apply_hr(t.p(state_cycle), x)", lambda x: 1 + 0.4**x + 0.1**x),
        ("max(x, t.p(state_cycle))", lambda x: 1 + min(1 - x, 0.4) * (1 + min(1 - x, 0.25))),
    ],
)
def test_a_tunnel_may_end_with_its_table_when_its_last_risk_is_one_in_every_draw(risk, years):
    model, draws = sojourn.loads(ENDS_WITH_ITS_TABLE % (0.8, risk)), [0.5, 0.7, 0.9]
    assert model.evaluate({"x": draws})["life_years"][:, 0] == approx([years(x) for x in draws])
    assert model.check(strict=True).ok


@pytest.mark.parametrize(("risk", "draw"), [("apply_hr(t.p(state_cycle), x)", 0), ("x * t.p(state_cycle)", 0.9)])
def test_a_draw_that_outlasts_the_table_is_refused(risk, draw):
    model = sojourn.loads(ENDS_WITH_ITS_TABLE % (1, risk))
    with pytest.raises(sojourn.ModelError, match=r"1 of 2 draws .* no row for year = 3"):
        model.evaluate({"x": [1, draw]})
    assert model.check().ok and model.check(strict=True).ok == (draw < 0.5)


@pytest.mark.parametrize("options", ["strategies", "subgroups"])
def test_a_willingness_to_pay_that_differs_within_one_analysis_is_refused(options):
    text = 'format = 1\nmodel.cycles = 1\nanalysis.wtp = "w"\nparameters.w = 1\nstates.a.start = 1\n'
    (error,) = errors_of(text + f"{options} = {{ a = {{}}, b.set.w = 2 }}")
    assert (error.code, error.line) == ("E116", 3)
    assert sojourn.loads(text + "scenarios.b.set.w = 2").run("b").view.wtp == 2
