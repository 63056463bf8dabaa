"""A destination whose index is worked out is drawn as the member that it gives."""

import pytest
from pytest import approx

import sojourn
from sojourn.compiler.unparse import unparse

MODEL = """
format = 1
model.cycles = 4
sets.k = [1, 2, 3]
parameters.n = 2
strategies = { usual = {}, other = { set = { n = 3 } } }

[states]
a = { start = 1, to = { "f[n]" = 0.1, "visit[n - 1]" = 0.4, stay = "rest" } }
"f[k]" = {}
"f[2]" = { to = { "f[n]" = 0.7, a = "rest" } }

[events]
"visit[k]" = { to = { "f[n]" = 0.25, "f[1]" = 0.5, back = "rest" } }
"""
BY_HAND = MODEL.replace("[n]", "[2]").replace("[n - 1]", "[1]")


def drawn(diagram):
    chart = diagram.chart
    links = [(k.tail, k.head, k.pairs, k.captions, k.flow and round(k.flow, 12)) for k in chart.links]
    return chart.nodes, links, chart.notes


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"events": True, "cycle": 1, "flows": True},
        {"events": False, "cycle": 1, "flows": True},
        {"events": True, "fold": True, "cycle": 1},
        {"around": "f[2]"},
        {"pathway": "a"},
        {"pathway": "f[2]"},
        {"pathway": "visit[1]"},
    ],
    ids=str,
)
def test_the_figure_is_that_of_the_model_with_its_indices_written_out(options):
    worked_out, by_hand = (sojourn.loads(text).diagram(strategy="usual", **options) for text in (MODEL, BY_HAND))
    assert drawn(worked_out) == drawn(by_hand)


def test_numbers_and_flows():
    chart = sojourn.loads(MODEL.replace("cycles = 4", "cycles = 1")).diagram(cycle=0, flows=True).chart
    found = {(link.tail, link.head): (link.captions[0].says, link.flow) for link in chart.links}
    assert found["a", "f[2]"] == ("0.1", approx(0.1))
    assert found["visit[1]", "f[2]"] == ("0.25", approx(0.1))


def test_an_expression_says_when_the_index_gives_its_member():
    model = sojourn.loads(MODEL)
    links = {(link.tail, link.head): link for link in model.diagram(labels="expressions", bundle=False).chart.links}
    written = [unparse(links[ends].captions[0].says, model.graph) for ends in [("a", "f[3]"), ("f[2]", "f[2]")]]
    assert written == ["0.1 * (n == 3)", "0.7 * (n == 2)"]
    assert ("a", "f[1]") not in links


def test_strategies_that_differ_in_an_index():
    chart = sojourn.loads(MODEL).diagram(strategy="other", against="usual", bundle=False).chart
    marks = {link.head: link.mark for link in chart.links if link.tail == "a"}
    assert marks == {"f[2]": "removed", "visit[1]": "removed", "f[3]": "added", "visit[2]": "added", "a": None}


def test_a_diff_marks_only_the_members_that_an_index_gives():
    old, new = (sojourn.loads(text) for text in (MODEL, MODEL.replace("parameters.n = 2", "parameters.n = 3")))
    chart = old.diff(new).diagram().chart
    assert {node.key for node in chart.nodes if node.kind == "event"} == {"visit[1]", "visit[2]", "visit[3]"}
    marks = {link.head: link.mark for link in chart.links if link.tail == "a"}
    assert marks["f[3]"] == "changed" and "f[1]" not in marks
