"""Folding over some of a family's indices, against models worked out by hand."""

import pytest
from pytest import approx

import sojourn
from sojourn.compiler.unparse import unparse

RECALL = """
format = 1
model.cycles = 6
sets = { grade = ["mild", "bad"], wait = [0, 1, 2], year = [1, 2] }
parameters.gap = 2

[states]
"eye[grade, wait]" = { label = "{grade}" }
"eye[mild, 0]" = { start = 1 }
"after[year]" = { label = "Year {year}" }
dead = { dead = true }

[steps.recall]
from."eye[grade, wait]" = { "eye[grade, max(wait - 1, 0)]" = 1 }
from."eye[mild, 0]" = { "eye[mild, gap]" = 1 }
from."eye[bad, 0]" = { "after[1]" = { p = 0.6, label = "Found" }, "eye[bad, 1]" = "rest" }

[steps.death]
from.alive = { dead = 0.1, stay = "rest" }

[steps.progress]
from."eye[mild, wait]" = { "eye[bad, 0]" = 0.2, "eye[bad, 2]" = 0.3, stay = "rest" }
from."after[1]" = { "after[2]" = 1 }
"""


def nodes(diagram):
    return [(node.label, node.note) for node in diagram.chart.nodes if node.kind == "state"]


def links(diagram):
    label = {node.key: node.label for node in diagram.chart.nodes}
    return {(label[link.tail], label.get(link.head)): link for link in diagram.chart.links if link.tail in label}


def said(diagram):
    return {ends: {c.whose: c.says for c in link.captions} for ends, link in links(diagram).items()}


@pytest.fixture(scope="module")
def model():
    return sojourn.loads(RECALL)


def test_an_index_that_the_labels_hide_is_folded_unless_the_figure_says_otherwise(model):
    folded = [("mild", "wait 0–2"), ("bad", "wait 0–2"), ("Year 1", ""), ("Year 2", "")]
    assert nodes(model.diagram()) == nodes(model.diagram(fold_over="wait")) == folded
    apart = [(f"{grade} (wait {wait})", "") for grade in ("mild", "bad") for wait in range(3)]
    assert nodes(model.diagram(fold=False))[:6] == nodes(model.diagram(order=["eye[bad, 1]", "dead"]))[:6] == apart
    assert nodes(model.diagram(fold=True))[0] == ("eye", "6 states")


def test_only_the_sets_named_are_folded():
    model = sojourn.loads(RECALL.replace('{ label = "{grade}" }', '{ label = "Eye" }'))
    assert nodes(model.diagram())[0] == ("Eye (mild, 0)", "")
    assert nodes(model.diagram(fold_over=["wait"]))[:2] == [("Eye (mild)", "wait 0–2"), ("Eye (bad)", "wait 0–2")]
    assert nodes(model.diagram(fold_over="grade"))[:3] == [(f"Eye (wait {i})", "mild, bad") for i in range(3)]
    assert nodes(model.diagram(fold_over=["grade", "wait"])) == [("Eye", "6 states"), ("Year 1", ""), ("Year 2", "")]


def test_a_named_figure_folds_over_a_set():
    model = sojourn.loads(RECALL + '[figures.default]\nfold_over = ["grade"]')
    assert nodes(model.diagram())[0][1] == "mild, bad"
    assert nodes(model.diagram(fold=True))[0][1] == "6 states"


def test_a_set_that_is_part_of_an_index_folds_that_part():
    chart = sojourn.load("lopes2021").diagram(fold_over="stage").chart
    places = {node.places for node in chart.nodes}
    assert tuple(f"undiagnosed[invited, {stage}]" for stage in ("I", "II", "III", "IV")) in places
    assert {("undiagnosed[invited, normal]",), ("undiagnosed[invited, advanced]",)} <= places


def test_a_big_family_loses_its_count_first():
    text = RECALL.replace('{ label = "{grade}" }', "{}").replace("[0, 1, 2]", str(list(range(25))))
    assert nodes(sojourn.loads(text).diagram())[:2] == [("eye (mild)", "wait 0–24"), ("eye (bad)", "wait 0–24")]


def test_numbers_name_the_members_that_they_hold_for(model):
    numbers = said(model.diagram(cycle=3, bundle=False))
    assert numbers["mild", "bad"] == {"": "0.45"}  # 0.9 × (0.2 + 0.3), after moving within the node
    assert numbers["mild", "mild"] == {"": "0.45"}
    assert numbers["mild", "dead"] == {"": "0.1"}
    assert numbers["bad", "Year 1"] == {"wait 0": "0.6"}
    assert numbers["bad", "dead"] == {"wait 0": "0.04", "wait 1, 2": "0.1"}
    assert numbers["bad", "bad"] == {"wait 0": "0.36", "wait 1, 2": "0.9"}


def test_a_bundle_keeps_members_with_their_own_node(model):
    assert said(model.diagram(cycle=3))["Any living state", "dead"] == {
        "mild, Year 1, Year 2": "0.1",
        "bad (wait 0)": "0.04",
        "bad (wait 1, 2)": "0.1",
    }


def test_words_and_expressions_name_their_members_too(model):
    assert said(model.diagram(labels="text"))["bad", "Year 1"] == {"wait 0": "Found"}
    written = said(model.diagram(labels="expressions"))
    assert list(written["bad", "Year 1"]) == ["wait 0"]
    onset = {whose: unparse(formula, model.graph) for whose, formula in written["mild", "bad"].items()}
    assert onset == {"to wait 0": "0.2", "to wait 2": "0.3"}


def test_a_family_folded_whole_claims_no_more_than_is_so():
    model = sojourn.loads("""
        format = 1
        model.cycles = 3
        sets.k = ["x", "y"]
        [states]
        a = { start = 1, to = { "f[k]" = 0.25, stay = "rest" } }
        "f[k]" = { to = { test = 0.5, stay = "rest" } }
        "f[x]" = { to = { test = 0.5, b = 0.1, stay = "rest" } }
        b = {}
        [events.test]
        to = { a = 0.3, back = "rest" }
    """)
    numbers = said(model.diagram(fold=True, cycle=0))
    assert [numbers[ends] for ends in [("a", "f"), ("f", "b"), ("test", "f")]] == [
        {"": "0.5"},
        {"x": "0.1"},
        {"": "0.7"},
    ]


def test_flows_add_up_over_members(model):
    # 0.45 of the mild go on in each cycle, and 0.45 remain.
    assert links(model.diagram(flows=True))["mild", "bad"].flow == approx(sum(0.45**n for n in range(1, 7)))


def test_a_member_that_one_strategy_reaches_marks_no_arrow_that_is_the_same_in_both():
    model = sojourn.loads(RECALL + "[strategies]\nlong = {}\nshort = { set = { gap = 1 } }")
    diagram = model.diagram(strategy="long", against="short", bundle=False)
    assert {ends: link.mark for ends, link in links(diagram).items() if link.mark} == {("mild", "mild"): "changed"}
    assert {node.label: node.mark for node in diagram.chart.nodes if node.mark} == {"mild": "changed"}


def test_a_note_says_when_an_arrow_is_not_that_of_every_member(model):
    assert any("only some of its members" in note for note in model.diagram().chart.notes)
    assert not any("members" in note for note in model.diagram(fold=False).chart.notes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fold_over": "wiat"}, "did you mean `wait`"),
        ({"fold_over": 3}, "give a list of names"),
        ({"fold_over": "wait", "fold": False}, "keep one of them"),
        ({"fold_over": "wait", "pathway": "recall"}, "no meaning in a pathway"),
        ({"fold": "wait"}, "write fold_over='wait'"),
    ],
)
def test_wrong_folds_are_refused(model, options, words):
    with pytest.raises(sojourn.UsageError, match=words):
        model.diagram(**options)


def test_a_fold_that_would_do_nothing_is_refused():
    with pytest.raises(sojourn.UsageError, match="no states or events of one group differ only in `attendance`"):
        sojourn.load("lopes2021").diagram(fold_over="attendance")


def test_the_command(cli, tmp_path):
    (path := tmp_path / "model.toml").write_text(RECALL)
    assert "(mild, bad)" in cli("diagram", path, "--fold-over", "grade").out
    assert "(6 states)" in cli("diagram", path, "--fold-over", "grade,wait").out
    for arguments in ([path, "--fold", "wait"], ["--fold", "wait", path]):
        ran = cli("diagram", *arguments)
        assert ran.status == 2 and "write --fold-over wait" in ran.err
    assert "one argument too many" in cli("diagram", path, "figure.svg").err
