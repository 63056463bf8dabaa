"""Pathways, against probabilities multiplied by hand."""

from functools import cache

import pytest
from support import ROOT

import sojourn

load = cache(sojourn.load)


def branches(diagram):
    label = {node.key: node.label for node in diagram.chart.nodes}
    return [(label[link.tail], label[link.head], link.captions[-1].says) for link in diagram.chart.links]


def test_the_joint_probability_that_joranger_works_out():
    found = branches(load(ROOT / "docs/gallery/palliative.toml").diagram())
    assert found[1] == ("Combination", "Bevacizumab with FLIRI or FLOX", "0.4 (0.284)")


def test_a_round_of_screening():
    # Lopes's inputs: uptake 0.42, FIT finds 0.238, 0.8 attend, 0.0002 die, and colonoscopy finds 0.9.
    diagram = load("lopes2021").diagram(pathway="screening", around="undiagnosed[invited, advanced]")
    assert branches(diagram) == [
        ("Advanced adenoma", "Takes up screening", "0.42 (0.42)"),
        ("Takes up screening", "Colonoscopy", "0.19 (0.08)"),
        ("Colonoscopy", "Death from colonoscopy", "0.0002 (0.000016)"),
        ("Colonoscopy", "Polypectomy", "0.9 (0.072)"),
        ("Polypectomy", "After advanced adenoma", "1 (0.072)"),
        ("Colonoscopy", "No change", "0.1 (0.008)"),
        ("Takes up screening", "No change", "0.81 (0.34)"),
        ("Advanced adenoma", "Advanced adenoma (Never adherent)", "0.116 (0.116)"),
        ("Advanced adenoma", "No change", "0.464 (0.464)"),
    ]
    assert "Strategy: FIT every 2 years." in diagram.chart.notes


def test_a_row_is_shown_when_and_where_people_first_move():
    notes = " ".join(load("lopes2021").diagram(pathway="surveillance[advanced]").chart.notes)
    assert "after 2 cycles in the state" in notes
    assert "FIT every 2 years" in notes


def test_a_row_that_all_the_living_share_makes_one_tree():
    found = branches(load("lopes2021").diagram(pathway="background_death"))
    assert [branch[:2] for branch in found] == [
        ("Any living state", "Death from other causes"),
        ("Any living state", "No change"),
    ]


def test_a_decision_tree_has_a_branch_for_each_strategy():
    found = branches(load("sumatriptan").diagram())
    assert [text for tail, _, text in found if not tail] == ["Caffeine", "Sumatriptan"]
    assert [text for _, head, text in found if head == "Recurrence"] == ["0.297 (0.113)", "0.406 (0.227)"]


@pytest.mark.parametrize("options", [{"age": 51, "strategy": "fit_2"}, {"strategy": "none"}])
def test_a_step_that_does_not_run_is_refused(options):
    with pytest.raises(sojourn.UsageError, match="nobody moves in `screening`"):
        load("lopes2021").diagram(pathway="screening", **options)


def test_a_tree_that_doubles_at_every_event_is_refused():
    events = "\n".join(f"{s}{i} = {{ to = {{ a{i + 1} = 0.5, b{i + 1} = 0.5 }} }}" for i in range(20) for s in "ab")
    model = sojourn.loads(
        f"format = 1\nmodel.cycles = 0\nstates = {{ a20 = {{ start = 1 }}, b20 = {{}} }}\n[events]\n{events}"
    )
    with pytest.raises(sojourn.UsageError, match="more than 400 branches"):
        model.diagram(pathway="a0")
