"""What the page is sent for models of other shapes than its own test's."""

import pytest

from sojourn.authoring import TEMPLATES, template_names
from sojourn.cli.editor.file import ModelFile
from sojourn.cli.editor.preview import VIEWS, Draft, Preview

BARE = "format = 1\nmodel.cycles = 2\nstates.alive = { start = 1, absorbing = true }\n"


@pytest.fixture
def view(tmp_path):
    preview = Preview(ModelFile(tmp_path / "model.toml"))
    return lambda name, text, **chosen: preview.view(name, Draft(text=text, **chosen))


@pytest.mark.parametrize("name", template_names())
def test_each_template_fills_the_page(name):
    file = ModelFile(TEMPLATES / name / "model.toml")
    preview = Preview(file)
    model, results, diagram, plane, proof = (preview.view(view, Draft(text=file.read().text)) for view in VIEWS)
    assert len(model["sliders"]) > 5 and "ICER" in results["tables"][0] and proof["tone"] == "good"
    assert "data-places" in diagram["svg"] and "QALYs" in plane["svg"]


def test_an_empty_text_says_how_to_begin(view):
    (problem,) = view("model", "")["problems"]
    assert "format = 1" in problem["help"] and (problem["from"], problem["to"]) == (0, 0)


def test_a_model_with_no_cost_has_results_but_no_plane(view):
    assert "Life years" in view("results", BARE)["tables"][0]
    assert view("plane", BARE) == {"svg": ""}
    assert "at base values" in view("proof", BARE)["summary"]


def test_a_state_is_found_under_every_header_and_step(view):
    text = """format = 1
    model.cycles = 1
    sets.stage = ["I", "II"]
    [states."ill[stage]"]
    [states."ill[I]"]
    start = 1
    [steps.worsen]
    from."ill[I]" = { "ill[II]" = 1 }"""
    lines = {name: [text[:at].count("\n") + 1 for at in found] for name, found in view("model", text)["places"].items()}
    assert lines == {"ill[I]": [4, 5, 8], "ill[II]": [4]}


def test_a_fault_in_a_table_is_listed_but_not_marked_until_the_table_is_mended(view, tmp_path):
    text = BARE + 'tables.t = { file = "t.csv", keys = ["year"] }\ndefine.x = "t.risk(0)"\n'
    (tmp_path / "t.csv").write_text("year,risk\n0,0.1\n1,oops\n")
    (problem,) = view("model", text)["problems"]
    assert (problem["where"], problem["from"]) == ("t.csv, line 3", None)
    (tmp_path / "t.csv").write_text("year,risk\n0,0.1\n1,0.2\n")
    assert view("model", text)["lookups"] == [{"name": "t.risk", "usage": "t.risk(year)"}]


@pytest.mark.parametrize(("weights", "offered"), [(("", ""), ["a", "b"]), (("weight = 0.5, ",) * 2, ["", "a", "b"])])
def test_one_population_is_shown_at_a_time(view, weights, offered):
    text = BARE.replace("true", 'true, at_start.cost = "c"') + 'outcomes.cost.kind = "cost"\nparameters.c = 0\n'
    text += f"subgroups = {{ a = {{ {weights[0]}set.c = 100 }}, b = {{ {weights[1]}set.c = 300 }} }}"
    assert [name for name, _ in view("model", text)["choices"]["subgroup"]] == offered
    assert "300.00" in view("results", text, subgroup="b")["tables"][0]
    assert ("200.00" if "" in offered else "100.00") in view("results", text, subgroup="deleted")["tables"][0]


def test_a_slider_that_breaks_a_row_says_why_in_place_of_results(view):
    text = BARE.replace("absorbing = true", 'to = { dead = "2 * p", stay = "rest" }')
    text += "states.dead.dead = true\nparameters.p = { value = 0.1, range = [0, 1] }"
    answer = view("results", text, values={"p": 0.75})
    assert answer["tables"] == [] and "1.5" in answer["refused"]


def test_each_column_is_offered_as_it_must_be_written(view):
    text = BARE + 'tables.t = { columns = ["age", "risk (a)", "<5"], keys = ["age"], rows = [[0, 0.1, 0.2]] }\n'
    offered = [lookup["name"] for lookup in view("model", text)["lookups"]]
    assert offered == ["t.risk_a", "t.'<5'"]
    assert view("model", text + f'define.x = "{offered[0]}(0) + {offered[1]}(0)"')["ok"]
