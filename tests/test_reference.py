"""The reference pages name every key, function and method, and what they say of the finer points is so."""

import inspect
import re

import pytest
from support import ROOT, errors_of, totals_of

import sojourn
from sojourn.authoring import json_schema
from sojourn.compiler.functions import FUNCTIONS
from sojourn.dsl.schema.reporting import Reporting

PAGE = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
WORDS = set(re.findall(r"`\[*(\w+)", PAGE))
HEAD = 'format = 1\noutcomes.n = { kind = "count" }\n'


def test_every_function_is_listed():
    assert set(FUNCTIONS) - set(re.findall(r"`(\w+)\(", PAGE)) == set()


def test_every_python_function_and_method_is_listed():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    public = {
        name
        for owner in (sojourn, sojourn.Model)
        for name in dir(owner)
        if inspect.isfunction(getattr(owner, name)) and not name.startswith("_")
    }
    assert "load" in public and public - set(re.findall(r"`(\w+)\(", page)) == set()


def test_every_key_is_listed():
    schema = json_schema()
    names = ("Settings", "Outcome", "Analysis", "Parameter", "State", "Event", "Step", "Arrow", "Subgroup")
    keys = {key for kind in (schema, *(schema["$defs"][name] for name in names)) for key in kind["properties"]}
    assert keys - WORDS - set(Reporting.model_fields) == set()


@pytest.mark.parametrize(
    ("expression", "value"),
    [("-2^2", -4), ("2^3^2", 512), ("mod(-1, 3)", 2), ("1 < 3 < 2", 0), ("LN(EXP(2))", 2), ("2 not in [1, 3]", 1)],
)
def test_expressions(expression, value):
    found = totals_of(HEAD + f'model.cycles = 0\nstates.a = {{ start = 1, at_start.n = "{expression}" }}')
    assert found["n"] == pytest.approx(value)


def test_inflow_is_a_share_of_the_cohort_and_earns_no_entry_reward():
    text = HEAD + "model = { cycles = 2, cohort = 1000 }\nstates.a = { start = 1, inflow = 0.1, on_entry.n = 1 }"
    run = sojourn.loads(text).run()
    assert [row["states"]["a"] for row in run.trace.to_dict()["trace"]] == pytest.approx([1100, 1200, 1200])
    assert run.results[0].outcomes["n"] == 0


def test_someone_moved_by_a_step_faces_the_new_row_at_once_with_the_clock_at_zero():
    text = """model = { cycles = 3, correction = "end" }
    steps.move = { when = "cycle == 0", from.a = { b = 1 } }
    states.a = { start = 1 }
    states.b = { per_cycle.n = 1, to = { c = "if(state_cycle == 0, 0.5, 1)", stay = "rest" } }
    states.c = {}"""
    assert totals_of(HEAD + text)["n"] == pytest.approx(0.5 + 0.25)


def test_a_later_row_of_a_step_replaces_that_for_all_the_living():
    text = """model.cycles = 1
    steps.death = { from.alive = { dead = 0.1, stay = "rest" }, from.b = { dead = 0.5, stay = "rest" } }
    states = { a.start = 0.5, b.start = 0.5, dead = { dead = true, on_entry.n = 1 } }"""
    assert totals_of(HEAD + text)["n"] == pytest.approx(0.3)


@pytest.mark.parametrize(("when", "rounds"), [("age in [51]", 1), ("age == 51", 0), ("every(1, from=50, to=52)", 3)])
def test_a_schedule_holds_in_the_cycle_that_contains_the_age(when, rounds):
    text = f"""model = {{ cycles = 200, cycle_length = "1 week", start_age = 50 }}
    steps.round = {{ when = "{when}", from.a = {{ test = 1 }} }}
    events.test = {{ on_entry.n = 1, to.back = 1 }}
    states.a.start = 1"""
    assert totals_of(HEAD + text)["n"] == rounds


def test_a_parameter_that_is_worked_out_cannot_vary():
    text = 'model.cycles = 1\nstates.a.start = 1\nparameters = { p = 1, q = { value = "2 * p", range = [1, 3] } }'
    assert [error.code for error in errors_of(HEAD + text)] == ["E114"]
