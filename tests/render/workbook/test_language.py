"""Every part of the language gives Sojourn's results in LibreOffice, also after a cell is changed."""

import itertools
import random

import pytest
from spreadsheet import assert_gives, recalculated, tables_of, without_values
from support import program

import sojourn

HEAD = """format = 1
[outcomes]
cost = { kind = "cost", discount = 0.035 }
both = { sum = ["cost", "qaly"], kind = "count" }
qaly = { kind = "utility", discount = "if(time < 2, 0.03, 0.01)", one_offs_at = "middle" }
"""

SCREENING = """
[model]
cycles = 21
cycle_length = "6 months"
start_age = 50.0
cohort = 1000
correction = "simpson"
[analysis]
wtp = 20000
[parameters]
interval = 2.0
rounds = [51, 53.1]
months = 9
p1 = 0.11
P1 = 0.21
R = 0.31
rate = 0.05
"custo_médio" = 120
[define]
screens = 0
cured_after = 1.25
[tables.life]
columns = ["age", "qx"]
keys = ["age"]
rows = [["45-54", 0.011], ["55-59", 0.022], ["60+", 1]]
[states.well]
start = "rest"
inflow = "0.01 * (cycle < 9)"
per_year = { qaly = 1 }
[states.ill]
inflow = 0.002
at_start = { cost = 7 }
start = 0.05
on_entry = { cost = "50 + 10 * state_cycle + cycle" }
per_year = { qaly = "if(state_time < cured_after, 0.6, 0.9)" }
per_cycle = { cost = "custo_médio / (1 + state_cycle)" }
to = { treated = { p = "P1 * (state_time >= 0.5)", once = { cost = "state_time * 100" } }, stay = "rest" }
[states.treated]
per_year = { qaly = 0.8 }
to = { well = "state_cycle + 1 >= months", stay = { p = "rest", once = { cost = 3 } } }
[states.dead]
dead = true
[events.triage]
start = 0.2
on_entry = { cost = 11 }
to = { ill = "R", well = "rest" }
[events.test]
on_entry = { cost = "20 + state_cycle", qaly = -0.001 }
to = { biopsy = "p1", back = "rest" }
[events.biopsy]
on_entry = { cost = 300 }
to = { treated = "0.5 * exp(-state_time)", ill = 0.1, back = "rest" }
[steps.death]
from.alive = { dead = "rate_to_prob(2 * prob_to_rate(life.qx(age), 1))", stay = "rest" }
[steps.onset]
from.well = { ill = "rate_to_prob(rate)", stay = "rest" }
[steps.round]
when = "screens"
from.well = { test = 0.7, stay = "rest" }
from.ill = { test = 0.8, stay = "rest" }
[steps.late]
when = "state_cycle == 3"
from.ill = { well = 0.25, stay = "rest" }
[strategies]
none = {}
often = { set = { screens = "every(interval, from=50.5, to=58)", R = 0.41 } }
listed = { set = { screens = "age in rounds", p1 = "2 * p1" } }
"""

FUNCTIONS = """
[model]
cycles = 37
cycle_length = "1 month"
[parameters]
a = 2.0
zero = 0.0
shape = 1.3
[tables.km]
columns = ["t", "s"]
keys = ["t"]
match = "linear"
rows = [[0, 1], [1, 0.55], [2.5, 0], [4, 0]]
[tables.grid]
columns = ["sex", "year", "since", "x"]
keys = ["sex", "year", "since"]
outside = "nearest"
rows = [["f", 0, 0, 1], ["f", 0, 3, 2.75], ["f", 2, 0, 3], ["f", 2, 3, 4],
  ["m", 0, 0, 5], ["m", 1, 0, 6], ["m", 1, 2, 7]]
[tables.dose]
columns = ["n", "x"]
keys = ["n"]
match = "exact"
rows = [[0, 8], [1, 9], [5, 10]]
[states.s]
start = 1
per_cycle.cost = '''-a^2 + 2^-a + 2^3^0.5 + zero^zero + zero^cycle + (-a)^3 - (a - (1 - a)) + a / (3 / a) - -a
  + floor(time * 12 * 0.1 * 10) + ceil(time * 3) + mod(time, 0.25) + mod(-cycle, 7) + abs(sin(cycle) * cos(a))
  + (time == 1.5) + (0.1 * cycle <= 0.3) * 3 + (not cycle > 4) + (cycle != 3 and a or time > 2) + max(a, cycle, 3)
  + if(cycle in [0, 1, 5], dose.x(cycle), 0) + if(cycle > 0, 1 / cycle, 0) + grid.x('f', time, cycle) + sqrt(a)
  + grid.x('m', time, cycle) + expit(logit(0.2) + a) + mlogit(a, 1) + apply_or(0.2, a)
  + apply_hr(1, 2) + min(a, time)'''
per_year.qaly = "1 + lognormal_risk(meanlog=a, sdlog=shape, t=time) + gompertz_risk(shape=zero, rate=0.1, t=time)"
to = { t = "competing(shape, a)", stay = "rest" }
[states.t]
per_year.qaly = "loglogistic_risk(shape=shape, scale=a, t=state_time) + weibull_ph_risk(shape=shape, scale=a, t=time)"
to = { u = "survival_table_risk(curve=km.s, t=state_time)", stay = "rest" }
[states.u]
"""

INFINITE = """
[model]
cycles = 3
[parameters]
scale = 0
p = 1
[states.s]
start = 1
per_year.cost = "1 + weibull_aft_risk(shape=2, scale=1 / scale, t=time)"
per_year.qaly = "expit(logit(p)) + expit(logit(1 - p))"
"""

SUBGROUPS = """
[model]
cycles = "last - entry"
start_age = "entry"
[sets]
grade = ["low", "high"]
year = [1, 2, 3]
[parameters]
last = 70
entry = 60
which = 2
"price[year]" = { 1 = 10, 2 = 25, 3 = 45 }
"risk[grade]" = { low = 0.11, high = 0.3 }
[define]
kind = "'low'"
hr = 1
[states.a]
start = 1
per_year = { cost = "price[which] + age / hr", qaly = 1 }
to = { b = "risk[kind] * hr", stay = "rest" }
[states.b]
per_year = { cost = "if(state_cycle < 3, price[state_cycle + 1], 0)" }
[strategies]
usual = {}
new = { set = { hr = 0.55 } }
[subgroups]
young = { weight = 0.35 }
old = { weight = "rest", set = { entry = 65, kind = "'high'" } }
"""

TREE = """
[model]
cycles = 0
[parameters]
p = 0.61
[events.treat]
start = 1
on_entry = { cost = 16 }
to = { better = { p = "p", once = { qaly = 1 } }, worse = "rest" }
[states]
better = {}
worse = { on_entry = { cost = 60, qaly = -0.3 } }
"""

# Each change is to a cell, and to the same number in the model's text.
CHANGES = {
    "interval": (SCREENING, "interval", 1.25, "interval = 2.0"),
    "list": (SCREENING, "rounds_2", 56, "53.1"),
    "tunnel": (SCREENING, "months", 17, "months = 9"),
    "defined tunnel": (SCREENING, "cured_after", 6, "cured_after = 1.25"),
    "age": (SCREENING, "start_age", 52.2, "start_age = 50.0"),
    "cohort": (SCREENING, "cohort", 7, "cohort = 1000"),
    "discount": (SCREENING, "discount_cost", 0.06, "discount = 0.035"),
    "wtp": (SCREENING, "wtp", 5, "wtp = 20000"),
    "like a cell": (SCREENING, "_p1", 0.3, "p1 = 0.11"),
    "by case": (SCREENING, "_P1_2", 0.5, "P1 = 0.21"),
    "like a function": (SCREENING, "rate", 0.5, "rate = 0.05"),
    "accented": (SCREENING, "custo_médio", 10, '"custo_médio" = 120'),
    "set by a strategy": (SCREENING, "R_often", 0.9, "R = 0.41"),
    "switched on": (SCREENING, "screens", 1, "screens = 0"),
    "table": (SCREENING, ("life_qx", 1), 0.3, "0.022"),
    "power": (FUNCTIONS, "a", 3, "a = 2.0"),
    "zero": (FUNCTIONS, "zero", 0.2, "zero = 0.0"),
    "line": (FUNCTIONS, ("km_s", 1), 0.8, "0.55"),
    "grid": (FUNCTIONS, ("grid_x", 1), 30, "2.75"),
    "index": (SUBGROUPS, "which", 3, "which = 2"),
    "weight": (SUBGROUPS, "weight_young", 0.8, "weight = 0.35"),
    "member": (SUBGROUPS, "risk_low", 0.5, "low = 0.11"),
    "branch": (TREE, "p", 0.2, "p = 0.61"),
}
MODELS = {"screening": SCREENING, "functions": FUNCTIONS, "infinite": INFINITE, "subgroups": SUBGROUPS, "tree": TREE}
FAULTS = {
    "negative rest": (SCREENING, {"_P1_2": 1.2}),
    "in an event": (SCREENING, {"_p1": 0.6}),
    "at the start": (TREE, {"p": -0.1}),
    "off the table": (SCREENING, {"start_age": 30}),
    "fixed": (SUBGROUPS, {"last": 71}),
    "weights": (SUBGROUPS, {"weight_young": 1.5}),
}


def frontier_model():
    """Subgroups in which few values make many ties, equal strategies and points on one line."""
    chance, strategies, groups = random.Random(1), range(5), range(25)
    rows = [
        [f"s{s}", f"g{g}", (2 * (gain := chance.randint(0, 5)) + chance.randint(0, 2)) / 10, gain / 10]
        for s, g in itertools.product(strategies, groups)
    ]
    options = ["[strategies]", *(f"s{s} = {{}}" for s in strategies), "[subgroups]", *(f"g{g} = {{}}" for g in groups)]
    table = f'[tables.t]\ncolumns = ["s", "g", "c", "e"]\nkeys = ["s", "g"]\nrows = {rows}\n'
    state = '[states.a]\nstart = 1\nat_start = { cost = "t.c(strategy, subgroup)", qaly = "t.e(strategy, subgroup)" }\n'
    return "[model]\ncycles = 0\n" + table + state + "\n".join(options)


MODELS["frontiers"] = frontier_model()


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    program("soffice", "libreoffice")
    folder = tmp_path_factory.mktemp("language")
    paths = {text: sojourn.loads(HEAD + text).export(folder / f"{i}.xlsx") for i, text in enumerate(MODELS.values())}
    edits = {name: (text, {}) for name, text in MODELS.items()} | FAULTS
    edits |= {name: (text, {cell: value}) for name, (text, cell, value, _) in CHANGES.items()}
    files = [without_values(paths[text], folder / f"{name}.xlsx", cells) for name, (text, cells) in edits.items()]
    return recalculated(files, folder)


@pytest.mark.parametrize("name", MODELS)
def test_as_exported(name, sheets):
    assert_gives(sheets[name], sojourn.loads(HEAD + MODELS[name]).run())


@pytest.mark.parametrize("name", CHANGES)
def test_a_changed_cell_gives_what_the_changed_model_gives(name, sheets):
    text, _, value, written = CHANGES[name]
    assert (HEAD + text).count(written) == 1
    before, equals, _ = written.rpartition("= ")
    changed = sojourn.loads((HEAD + text).replace(written, f"{before}{equals}{value}")).run()
    assert changed.results != sojourn.loads(HEAD + text).run().results
    assert_gives(sheets[name], changed)


@pytest.mark.parametrize("name", FAULTS)
def test_an_invalid_value_is_announced_above_the_results(name, sheets):
    assert "checks FAIL" in sheets[name][1][0]


def test_the_frontiers_have_every_status(sheets):
    statuses = {row[7] for row in tables_of(sheets["frontiers"], "Cost-effectiveness", 5)}
    assert statuses == {"on the frontier", "dominated", "extendedly dominated"}
