"""Rows are shown once for a family only where that says the same of each member."""

import pytest

import sojourn
from sojourn.render.report.context import Context
from sojourn.render.report.document import Document, Section
from sojourn.render.report.sections.inputs import inputs
from sojourn.render.report.sections.options import options
from sojourn.render.report.sections.rewards import rewards
from sojourn.render.report.sections.structure import structure
from sojourn.render.report.sections.transitions import transitions
from sojourn.render.report.wording import amount, readings
from sojourn.render.report.writers.html import write_html
from sojourn.render.rounding import share

STAGES = """format = 1
[model]
cycles = 5
[sets]
stage = ["I", "II", "III"]
[parameters]
"p[stage]" = { I = 0.1, II = 0.2, III = 0 }
[states."ill[stage]"]
to = { "ill[next(stage)]" = "p[stage]", dead = "if(stage == 'I', 0.01, 0.3)", stay = "rest" }
[states.dead]
dead = true
[states."ill[I]"]
start = 1
"""


def technical(model):
    context = Context(model.case, model.compiled.resolver)
    sections = [structure(context, []), transitions(context), rewards(context), inputs(context), options(context)]
    return Document("", [], "", [Section("", "summary", []), *sections])


def test_a_family_of_rows_is_one_row_with_a_value_for_each_member(page_of):
    assert page_of(STAGES).table("own transitions") == [
        ["From ill[stage] for stage = I, II, III"],
        ["ill[next(stage)]", "pstage", "I: 0.1; II: 0.2; III: 0"],
        ["dead", "{0.01ifstage=‘I’0.3otherwise", "I: 0.01; II, III: 0.3"],
        ["stay", "the rest", "I: 0.89; II: 0.5; III: 0.7"],
    ]


def test_a_member_with_a_row_of_its_own_is_taken_out_of_the_family(page_of):
    four = STAGES.replace('"III"]', '"III", "IV"]').replace("III = 0", "III = 0.4, IV = 0")
    rows = page_of(four + '[states."ill[II]"]\nto = { "ill[III]" = 1 }\n').table("own transitions")
    assert [row for row in rows if len(row) == 1] == [["From ill[stage] for stage = I, III, IV"], ["From ill[II]"]]
    assert rows[1][2] == "I: 0.1; III: 0.4; IV: 0"
    assert rows[-1] == ["ill[III]", "1", "1"]


def test_an_event_that_nobody_reaches_has_no_base_value(page_of):
    rows = page_of(STAGES + '[events.unused]\nto = { dead = "p[I]", back = "rest" }\n').table("Where each event")
    assert [row[2] for row in rows[1:]] == ["never reached"] * 2


@pytest.mark.parametrize("name", sojourn.library_names())
def test_each_library_model_is_documented_in_full(name):
    model = sojourn.load(name)
    graph, document = model.graph, technical(model)
    wanted = {f"value:{item}" for item in (*graph.parameters, *graph.definitions)}
    wanted |= {f"place:{item}" for item in (*graph.states, *graph.events)} | {f"table:{item}" for item in graph.tables}
    wanted |= {f"row:{row.step or ''}:{row.origin}" for row in graph.rows()}
    assert wanted - document.anchors.keys() == set()
    page = write_html(document)
    assert "undefined" not in page
    assert page.count("<tr") < 600


def test_rounding_never_makes_a_chance_look_certain():
    assert [amount(x) for x in (0.99996, 1.0, 0.00001234, -1234.5, 0.12345)] == [
        *("0.99996", "1", "0.00001234", "−1,234.5", "0.1235"),
    ]
    assert [share(x) for x in (0, 0.0004, 0.9996, 1)] == ["0.0%", "under 0.1%", "over 99.9%", "100.0%"]


def test_only_an_even_stretch_of_cycles_is_shortened():
    assert readings([0, 2, 4, 6, 8, 10, 11]) == "0, 2, …, 10, 11"
    assert readings([0, 3, 13, 23]) == "0, 3, 13, 23"
    assert readings([0, 1, 2, 3, 5]) == "0 to 3, 5"


def test_a_value_for_all_members_does_not_stand_under_another_strategys_heading(page_of):
    text = STAGES.replace("if(stage == 'I', 0.01, 0.3)", "if(strategy == 'a' and stage == 'I', 0.01, 0.3)")
    rows = page_of(text + "[strategies]\na = {}\nb = {}\n").table("own transitions")
    assert rows[2][2] == "b: 0.3 in a I: 0.01; II, III: 0.3"


def test_a_rest_that_only_rounding_leaves_is_zero(page_of):
    exits = 'dead = "1 - exp(-0.3 - cycle / 7)", b = "exp(-0.1) * exp(-0.2 - cycle / 7)", stay = "rest"'
    text = f"format = 1\n[model]\ncycles = 9\n[states.b]\n[states.dead]\n[states.a]\nstart = 1\nto = {{ {exits} }}\n"
    assert page_of(text).table("own transitions")[-1] == ["stay", "the rest", "0"]
