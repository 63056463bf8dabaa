"""Sound models pass, and each test fails for a faulty model or a faulty engine."""

import json
from dataclasses import replace

import pytest

import sojourn
from sojourn.analysis.review.audit import TESTS
from sojourn.compiler import engine, variant
from sojourn.compiler.expr import ONE
from sojourn.compiler.kernel import plan
from sojourn.compiler.totals import Totals

MODEL = """format = 1
[model]
cycles = 10
[outcomes]
cost = { sum = ["care", "drugs"] }
care = { kind = "cost", discount = 0.03 }
drugs = { kind = "cost", discount = 0.03 }
qaly = { kind = "utility", discount = 0.03 }
[parameters]
risk = { value = 0.1, dist = "beta(a=100, b=900)" }
price = { value = 500, dist = "gamma(sd=50)" }
[define]
treated = 0
[states.alive]
start = 1
per_year = { care = 100, drugs = "treated * price", qaly = 0.8 }
to = { dead = { p = "risk * (1 - treated / 2)", once = { qaly = -0.1, care = 40 } }, stay = "rest" }
[states.dead]
dead = true
[strategies]
usual = {}
drug = { set = { treated = 1 } }
"""
GROUPS = '[subgroups]\na = { weight = 0.3 }\nb = { weight = "rest", set = { risk = "2 * risk" } }\n'


def changed(old, new, text=MODEL):
    assert text.count(old) == 1
    return text.replace(old, new)


def audit(text):
    return sojourn.loads(text).audit(draws=200)


def with_status(result, status):
    return {test.name: test.detail for test in result.tests if test.status == status}


SOUND = {
    "plain": MODEL,
    "subgroups": MODEL + GROUPS,
    "subgroups with no weights": MODEL + "[subgroups]\na = {}\nb = {}\n",
    "horizons that differ": changed("cycles = 10", "cycles = \"if(subgroup == 'a', 4, 7)\"") + GROUPS,
    "inflow": changed(
        "start = 1", 'start = 1\ninflow = "0.1 * cycle"', changed("cycles = 10", "cycles = 9\ncohort = 50")
    ),
    "weights": changed("cycles = 10", 'cycles = 10\nweights = "1 + cycle / 7"'),
    "simpson by the month": changed("cycles = 10", 'cycles = 11\ncycle_length = "1 month"\ncorrection = "simpson"'),
    "own life-years": changed("qaly = 0.8", "qaly = 0.8, life_years = 0.5"),
    "parts with their own rates": changed('drugs = { kind = "cost", discount = 0.03', 'drugs = { kind = "cost"'),
    "grief": changed("dead = true", "dead = true\nper_year = { qaly = -0.02 }"),
    "dead from the start": changed("dead = true", 'dead = true\nstart = "rest"', changed("start = 1", "start = 0.9")),
    "strategy in an expression": changed("qaly = 0.8", "qaly = \"if(strategy == 'drug', 0.9, 0.8)\""),
    "a table that ends with life": changed(
        'p = "risk * (1 - treated / 2)"', 'p = "if(state_cycle == 2, 1, risk * t.q(state_cycle))"'
    )
    + '[tables.t]\ncolumns = ["k", "q"]\nkeys = ["k"]\nrows = [[0, 0], [1, 0.5], [2, 1]]\n',
    "used in a scenario": changed("[define]", "other = { value = 1, range = [0, 2] }\n[define]")
    + '[scenarios.s]\nset = { treated = "other / 2" }\n',
    "a factor of zero": changed(
        "care = 100",
        'care = "100 + x * y"',
        changed("[define]", "x = { value = 0, range = [0, 1] }\ny = { value = 3, range = [2, 4] }\n[define]"),
    ),
    "willingness to pay": changed("[define]", 'w = { value = 1, range = [0, 2] }\n[analysis]\nwtp = "w"\n[define]'),
    "a horizon": changed("[define]", "n = { value = 5, range = [2, 9] }\n[define]", changed("= 10\n", '= "n"\n')),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_model_passes_every_test(name):
    assert list(with_status(audit(SOUND[name]), "passed")) == list(TESTS)


@pytest.mark.parametrize("name", ["aas2008_cost", "hiv_chancellor", "joranger2015", "sick_sicker_tunnel"])
def test_library_models_pass(name):
    assert not with_status(sojourn.load(name).audit(draws=200), "failed")


def test_a_decision_tree_is_told_what_does_not_apply():
    result = sojourn.load("sumatriptan").audit()
    assert result.ok and not result.survivors and not result.corrections
    assert with_status(result, "not_applicable")["no_deaths"] == "A decision tree takes no time."
    assert {"conservation", "zero_costs", "equal_inputs"} <= with_status(result, "passed").keys()


@pytest.mark.parametrize(
    ("test", "old", "new", "words"),
    [
        ("dead_stay_dead", "dead = true", 'dead = true\nto = { alive = 0.01, stay = "rest" }', "1.000%"),
        ("utilities_of_one", "dead = true", "dead = true\nper_year = { qaly = 0.1 }", "utility of `dead`"),
        ("parameters_matter", "[define]", "idle = { value = 1, range = [0, 2] }\n[define]", "`idle`"),
        ("parameters_matter", "treated = 1 }", "treated = 1, price = 400 }", "`price`"),
        ("psa_mean", "gamma(sd=50)", "gamma(shape=100, rate=5)", "`cost` has a mean of"),
        ("psa_mean", "beta(a=100, b=900)", "uniform(low=2, high=3)", "Too few draws"),
    ],
)
def test_a_faulty_model_fails(test, old, new, words):
    assert words in with_status(audit(changed(old, new)), "failed")[test]


def leak(monkeypatch):
    where = plan._where
    monkeypatch.setattr(plan, "_where", lambda *args: where(*args) * 0.999)


def hidden_cost(monkeypatch):
    amounts = variant.Variant._amounts
    monkeypatch.setattr(variant.Variant, "_amounts", lambda *args: {k: x + 1 for k, x in amounts(*args).items()})


def whole_last_cycle(monkeypatch):
    monkeypatch.setattr(variant, "correction_weights", lambda *_: ONE)


def discount_that_lingers(monkeypatch):
    factor = variant.discount_factor
    monkeypatch.setattr(variant, "discount_factor", lambda rate, *args: factor(rate + 0.001, *args))


def part_left_out(monkeypatch):
    amounts = Totals._amounts
    monkeypatch.setattr(
        Totals, "_amounts", lambda self, name, *args: amounts(self, {"cost": "care"}.get(name, name), *args)
    )


def unweighted_pool(monkeypatch):
    pool = Totals._pool
    monkeypatch.setattr(Totals, "_pool", lambda self, *args: pool(replace(self, weights=self.weights * 0 + 0.5), *args))


def favourite(monkeypatch):
    evaluate = engine.evaluate

    def tilted(*args, **options):
        totals = evaluate(*args, **options)
        for amounts in totals.amounts.values():
            amounts[:, 1] *= 1.01
        return totals

    monkeypatch.setattr(engine, "evaluate", tilted)


@pytest.mark.parametrize(
    ("test", "fault"),
    [
        ("conservation", leak),
        ("zero_costs", hidden_cost),
        ("utilities_of_one", hidden_cost),
        ("no_deaths", whole_last_cycle),
        ("no_deaths", leak),
        ("zero_discount", discount_that_lingers),
        ("parts_add_up", part_left_out),
        ("parts_add_up", unweighted_pool),
        ("equal_inputs", favourite),
    ],
)
def test_a_faulty_engine_fails(test, fault, monkeypatch):
    fault(monkeypatch)
    assert test in with_status(audit(MODEL + GROUPS), "failed")


def test_the_share_alive_at_the_horizon():
    alive = {(line.strategy, line.subgroup): line.alive for line in audit(MODEL + GROUPS).survivors}
    assert alive["drug", "a"] == pytest.approx(0.95**10)
    assert alive["usual", None] == pytest.approx(0.3 * 0.9**10 + 0.7 * 0.8**10)


def test_the_icer_under_each_correction_is_that_of_a_model_written_with_it():
    (line,) = audit(MODEL).corrections
    expected = {
        name: sojourn.loads(changed("cycles = 10", f'cycles = 10\ncorrection = "{name}"')).run().results[1].icer
        for name in ("half-cycle", "start", "end", "simpson")
    }
    assert line.icers == pytest.approx({"as written": expected["half-cycle"], **expected})
    assert line.largest_change == pytest.approx(expected["start"] / expected["half-cycle"] - 1)


def test_a_correction_that_needs_a_row_the_table_lacks_has_no_icer():
    text = changed("care = 100", 'care = "t.c(cycle)"', changed("cycles = 10", 'cycles = 2\ncorrection = "start"'))
    (line,) = audit(text + '[tables.t]\ncolumns = ["k", "c"]\nkeys = ["k"]\nrows = [[0, 1], [1, 2]]\n').corrections
    assert [name for name, icer in line.icers.items() if icer is not None] == ["as written", "start"]


def test_the_command_fails_when_a_test_does(cli, tmp_path):
    path = tmp_path / "model.toml"
    path.write_text(MODEL)
    ran = cli("audit", path)
    assert ran.status == 0 and "10 passed, 0 failed" in ran.out and "Still alive" in ran.out
    path.write_text(changed("[define]", "idle = { value = 1, range = [0, 2] }\n[define]"))
    ran = cli("audit", path, "--format", "json")
    assert ran.status == 1
    assert [test["name"] for test in json.loads(ran.out)["tests"] if test["status"] == "failed"] == [
        "parameters_matter"
    ]
    assert cli("audit", path, "--draws", "1").status == 2


def test_a_mean_is_not_said_to_be_a_share_of_a_base_case_of_zero():
    text = "format = 1\n[model]\ncycles = 1\n[outcomes]\ncost = { kind = 'cost' }\n[states.a]\nstart = 1\n"
    text += "at_start = { cost = 'x' }\n[parameters]\nx = { value = 0, dist = 'normal(sd=1)' }\n"
    assert "within 5% or half a standard deviation of" in with_status(audit(text), "passed")["psa_mean"]
