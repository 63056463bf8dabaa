"""Figures as drawn: nothing overlaps, the type is legible, and the arrows are the model's."""

import json
import re
from copy import copy
from functools import cache
from itertools import pairwise
from xml.etree import ElementTree

import numpy
import pytest
from geometry import Laid, faults
from support import ROOT

import sojourn

LIVER = ROOT / "docs/gallery/liver.toml"
load = cache(sojourn.load)
KEPT = [(name, figure) for name in sojourn.library_names() for figure in dict.fromkeys([None, *load(name).figures])]
VIEWS = [
    (LIVER, {}),
    (ROOT / "docs/gallery/palliative.toml", {}),
    ("lopes2021", {"strategy": "fit_2", "age": 50}),
    ("lopes2021", {"strategy": "fit_2", "against": "none"}),
    ("lopes2021", {"strategy": "fit_2", "flows": True}),
    ("lopes2021", {"fold": True, "events": True}),
    ("lopes2021", {"around": "undiagnosed[invited, II]", "labels": "expressions"}),
    ("sick_sicker", {"labels": "expressions"}),
    ("sick_sicker", {"layout": "layered", "cycle": 0}),
]


def parts(diagram, kind):
    return [g for g in ElementTree.fromstring(diagram.render("svg")).iter() if g.get("class") == kind]


def drawn_arrows(diagram):
    """As a reader would take them from the SVG: by the ends of each arrow, the frames, the stubs and the signs."""
    nodes = {g.get("id"): g for g in parts(diagram, "node")}
    words = {id: " ".join(" ".join(t.text for t in g if t.tag.endswith("text")).split()) for id, g in nodes.items()}
    ends = {id: json.loads(g.get("data-places")) for id, g in nodes.items()}
    living = [id for id, node in zip(nodes, diagram.chart.nodes, strict=True) if node.kind == "state"]
    for id in [id for id in nodes if not ends[id]]:
        if "marked" in words[id]:
            ends[id] = [ends[other][0] for other in living if words[other].endswith(words[id][-1])]
        else:
            ends[id] = [ends[other][0] for other in living if words[other] != words[id].partition(" but ")[2]]
    for frame in parts(diagram, "cluster"):
        ends[frame.get("id")] = [ends[id][0] for id in frame.get("data-nodes").split()]
    return {(a, b) for g in parts(diagram, "edge") for a in ends[g.get("data-from")] for b in ends[g.get("data-to")]}


def assert_tidy(diagram):
    laid = Laid(diagram)
    assert len(laid.crossings()) <= 3
    assert diagram.chart.tree or laid.jogs() == []


@pytest.mark.parametrize(("name", "figure"), KEPT)
def test_the_library(name, figure):
    diagram = load(name).diagram(figure)
    assert faults(diagram) == []
    assert diagram.type_size >= 7
    assert_tidy(diagram)


@pytest.mark.parametrize(("name", "options"), VIEWS, ids=lambda value: getattr(value, "stem", None))
def test_other_views(name, options):
    diagram = load(name).diagram(**options)
    assert faults(diagram) == []
    assert diagram.type_size >= 7
    assert_tidy(diagram)


@pytest.mark.parametrize("name", sojourn.library_names())
def test_default_figures_are_legible_on_an_upright_page(name):
    width, height = load(name).diagram().size
    assert 8 * min(510 / width, 757 / height) >= 7


def test_a_long_label_uses_the_width_of_its_column():
    shapes = load("lopes2021").diagram(fold=True, events=True).picture.scene.shapes
    assert "Colonoscopy\nfor symptoms\n(I, II, III, IV)" in [str(shape.text) for shape in shapes]


def test_the_check_sees_an_overlap():
    diagram = load("sick_sicker").diagram()
    diagram.picture = picture = copy(diagram.picture)
    first, second = re.findall(r'id=node[01] .*?(pos="[^"]*")', picture.dot)
    picture.dot = picture.dot.replace(second, first)
    assert {"H overlaps S1", "the arrow from H to S1 doesn't reach them"} <= set(faults(diagram))


@pytest.mark.parametrize("name", [LIVER, "hiv_chancellor", "sick_sicker", "aas2008_screening"], ids=str)
def test_every_place_and_arrow_of_the_graph_is_drawn(name):
    graph, diagram = load(name).graph, load(name).diagram()
    assert [json.loads(g.get("data-places")) for g in parts(diagram, "node") if g.get("data-places") != "[]"] == [
        [place] for place in (*graph.states, *graph.events)
    ]
    written = {(row.origin, row.origin if a.to == "stay" else a.to) for row in graph.rows() for a in row.arrows}
    assert drawn_arrows(diagram) == written


@pytest.mark.parametrize("name", ["lopes2021", "joranger2015", "macafee2008"])
def test_bundles_stand_for_exactly_the_arrows_that_they_replace(name):
    separate = {(link.tail, link.head) for link in load(name).diagram(bundle=False).chart.links}
    assert drawn_arrows(load(name).diagram()) == separate
    assert len(load(name).diagram().chart.links) < 0.7 * len(separate)


def test_macafee_has_the_transitions_of_the_paper():
    exits = {1: [1, 2, 19], 6: [11], 7: [1, 7, 18], 8: [13, 18], 9: [14, 17, 18], 10: [10, 15, 17, 18], 19: [1, 18]}
    exits |= {11: [12, 17, 18], 12: [12, 17], 13: [1, 7, 8, 13], 14: [1, 14, 17], 15: [1, 15, 17]}
    exits |= {i: [i, i + 1, i + 5] for i in (2, 3, 4, 5)}
    diagram = load("macafee2008").diagram(numbered=True, subgroup="aged[50]")
    number = {node.key: int(node.label.split(".")[0]) for node in diagram.chart.nodes if node.places}
    found = {(number[a], number[b]) for a, b in drawn_arrows(diagram)}
    assert found == {(a, b) for a, ends in exits.items() for b in (*ends, 16)}


@pytest.mark.parametrize("name", [LIVER, "lopes2021", "macafee2008", "breast_screening"], ids=str)
def test_arrows_that_run_together_suggest_no_other_arrow(name):
    """From where an arrow has been joined, or before another forks from it, no way leads to a wrong end."""
    arrows = Laid(load(name).diagram()).arrows
    strokes = {s.link: s.corners for s in load(name).diagram().picture.scene.strokes if s.link in arrows and s.corners}
    for link, corners in strokes.items():
        shared = [(run, other) for other in strokes if other != link for run in overlaps(corners, strokes[other])]
        assert all(link.tail == other.tail or link.head == other.head for _, other in shared)
        forks = [end for (_, end), other in shared if other.head != link.head]
        joins = [start for (start, _), other in shared if other.tail != link.tail]
        assert max(forks, default=0) < min(joins, default=1e9)


def overlaps(corners, others):
    """The stretches of a path, by distance along it, on which another runs too."""
    gone = 0
    for a, b in pairwise(corners):
        axis = int(a[0] == b[0])
        for c, d in pairwise(others):
            low, high = (
                max(min(a[axis], b[axis]), min(c[axis], d[axis])),
                min(max(a[axis], b[axis]), max(c[axis], d[axis])),
            )
            if a[1 - axis] == c[1 - axis] == d[1 - axis] and low < high:
                yield sorted(gone + abs(end - a[axis]) for end in (low, high))
        gone += abs(a[axis] - b[axis])


def test_families_line_up():
    laid = Laid(load("lopes2021").diagram())
    families = ("undiagnosed[invited, {}]", "undiagnosed[never, {}]", "diagnosed[{}]")
    table = [[laid.centre(family.format(stage)) for stage in ("I", "II", "III", "IV")] for family in families]
    lines = numpy.array(table)  # by family, stage and axis
    assert any(
        not numpy.ptp(lines[..., a], axis=1).any() and not numpy.ptp(lines[..., 1 - a], axis=0).any() for a in (0, 1)
    )


@pytest.mark.parametrize("layout", ["grid", "layered"])
@pytest.mark.parametrize(("direction", "along"), [("right", lambda x, y: x), ("down", lambda x, y: -y)])
def test_direction_and_same_rank(layout, direction, along):
    laid = Laid(load("sick_sicker").diagram(layout=layout, direction=direction, same_rank=[["S1", "S2"]]))
    healthy, sick, sicker, dead = (along(*laid.centre(name)) for name in ("H", "S1", "S2", "D"))
    assert healthy <= sick == sicker < dead


def test_order_may_go_against_a_family():
    states = [name for name, state in load("aas2008_cost").graph.states.items() if not state.dead][::-1]
    laid = Laid(load("aas2008_cost").diagram(direction="down", order=states))
    assert sorted(states, key=laid.centre) == states


def test_grid():
    laid = Laid(load("sick_sicker").diagram(grid=[["S2", "", "H"], ["D", "S1"]]))
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = map(laid.centre, ("S2", "H", "D", "S1"))
    assert x0 == x2 < x3 < x1
    assert y0 == y1 > y2 == y3


def test_hints_that_cannot_be_met_are_refused():
    with pytest.raises(sojourn.UsageError, match="hints can't all be met"):
        load("sick_sicker").diagram(same_rank=[["H", "D"]]).render()
    with pytest.raises(sojourn.UsageError, match="hints can't all be met"):
        load("joranger2015").diagram(grid=[["recurrence[local]", "cured", "recurrence[distant]"]]).render()


def test_a_model_too_large_for_a_grid_is_layered():
    rows = "\n".join(f"s{i} = {{ to = {{ s{i + 1} = 0.5, s{i + 2} = 0.5 }} }}" for i in range(1, 70))
    ends = "s0 = { start = 1, to = { s1 = 1 } }\ns70 = {}\ns71 = { dead = true }"
    diagram = sojourn.loads(f"format = 1\nmodel.cycles = 5\n[states]\n{rows}\n{ends}").diagram()
    assert len(drawn_arrows(diagram)) == 2 * 69 + 2
    assert faults(diagram) == []
