"""What the states view shows, against models worked out by hand and against the plain evaluator."""

from collections import defaultdict

import plain
import pytest
from pytest import approx
from random_models import RandomModel

import sojourn
from sojourn.analysis.diagram.chart import Marks
from sojourn.analysis.diagram.wording import probability_text
from sojourn.drawing import Diagram

SCREENING = """
format = 1
model = { cycles = 3, start_age = 50 }
outcomes.cost = { kind = "cost" }
parameters = { uptake = 0, price = 1 }

[states]
well = { start = 1, to = { ill = { p = 0.1, label = "Onset" }, stay = "rest" } }
ill = {}
treated = { per_year = { cost = 5 } }
dead = { dead = true }

[steps.mortality]
from.alive = { dead = 0.2, stay = "rest" }

[steps.screening]
when = "age == 51"
from.ill = { test = "uptake", stay = "rest" }

[events.test]
on_entry = { cost = "price" }
to = { treated = { p = 0.8, label = "Found" }, back = "rest" }

[strategies]
none = {}
screen = { set = { uptake = 0.5 } }
dearer = { set = { uptake = 0.5, price = 2 } }
"""


def arrows(diagram):
    return {pair for link in diagram.chart.links for pair in link.pairs}


def said(diagram):
    return {(link.tail, link.head): [c.says for c in link.captions] for link in diagram.chart.links if link.captions}


def marks(diagram):
    chart = diagram.chart
    return {n.key: n.mark for n in chart.nodes if n.mark} | {(k.tail, k.head): k.mark for k in chart.links if k.mark}


def row(entries, parameters="", cycles=10):
    return sojourn.loads(f"""
        format = 1
        model = {{ cycles = {cycles} }}
        tables.risk = {{ keys = ["t"], columns = ["t", "never", "late"], rows = [[0, 0, 0], [9, 0, 0.1]] }}
        [parameters]
        u = {{ value = 0.3, range = [0.2, 0.4] }}
        {parameters}
        [states]
        a = {{ start = 1, to = {{ {entries} }} }}
        b = {{}}
        c = {{}}
    """)


@pytest.mark.parametrize(
    ("p", "parameters", "drawn"),
    [
        ("0", "", False),
        ("p", "p = 0", False),
        ("p", "p = { value = 0, range = [0, 0.1] }", True),
        ("p", 'p = { value = 0, dist = "uniform(low=0, high=0.1)" }', True),
        ("max(u - 0.35, 0)", "", True),
        ("if(u > 0.35, 0.1, 0)", "", True),
        ("1e-20", "", True),
        ("u * (cycle == 9)", "", True),
        ("u * (cycle == 10)", "", False),
        ("u * (state_cycle > cycle)", "", False),
        ("u * risk.late(cycle)", "", True),
        ("rate_to_prob(u * risk.never(cycle))", "", False),
        ("apply_hr(risk.never(cycle), u)", "", False),
        ("u * (1 + u) - u - u * u", "", False),
    ],
)
def test_an_arrow_is_left_out_only_if_no_time_or_draw_makes_it_more_than_zero(p, parameters, drawn):
    assert (("a", "b") in arrows(row(f'b = "{p}", stay = "rest"', parameters).diagram())) == drawn


@pytest.mark.parametrize(
    ("entries", "stays"),
    [
        ('b = "u", c = "1 - u", stay = "rest"', False),
        ('b = 0.1, c = "0.2 + 0.7", stay = "rest"', False),
        ('b = "u", c = 0.6, stay = "rest"', True),
        ('b = "u", c = "if(cycle < 9, 1 - u, 0)", stay = "rest"', True),
        ("b = 1", False),
    ],
)
def test_loops(entries, stays):
    assert (("a", "a") in arrows(row(entries).diagram())) == stays


def test_no_loop_for_waiting_in_a_state_that_nobody_is_in_yet():
    model = sojourn.loads("""
        format = 1
        model = { cycles = 9 }
        parameters.p = 1
        strategies = { never = { set = { p = 0 } }, always = {} }
        states = { waiting = { start = 1 }, passing = {}, done = {} }
        [steps.late]
        when = "cycle >= 5"
        from = { waiting = { passing = "p", stay = "rest" }, passing = { done = 1 } }
    """)
    assert {a for a, b in arrows(model.diagram()) if a == b} == {"waiting", "done"}


def test_events_are_drawn_or_passed_through():
    model = sojourn.loads(SCREENING)
    common = {(s, to) for s in ("well", "ill", "treated") for to in (s, "dead")} | {("well", "ill")}
    assert arrows(model.diagram()) == common | {("ill", "test"), ("test", "treated"), ("test", "ill")}
    assert arrows(model.diagram(events=False)) == common | {("ill", "treated")}


def test_a_strategy_shows_only_what_it_reaches():
    assert [node.key for node in sojourn.loads(SCREENING).diagram(strategy="none").chart.nodes] == [
        "well",
        "ill",
        "dead",
    ]


def test_around():
    diagram = sojourn.loads(SCREENING).diagram(around="treated", events=False)
    assert arrows(diagram) == {("ill", "treated"), ("treated", "treated"), ("treated", "dead")}


def test_numbers_are_for_someone_who_begins_the_cycle_in_the_state():
    model = sojourn.loads(SCREENING)
    numbers = said(model.diagram(strategy="screen", age=51.5, events=False))
    assert [numbers["ill", to] for to in ("dead", "treated", "ill")] == [["0.2"], ["0.32"], ["0.48"]]
    assert [numbers["well", to] for to in ("dead", "ill", "well")] == [["0.2"], ["0.08"], ["0.72"]]
    assert said(model.diagram(strategy="screen", cycle=0, events=False))["ill", "treated"] == ["0"]
    numbers = said(model.diagram(strategy="screen", cycle=1))
    assert [numbers[pair] for pair in [("ill", "test"), ("test", "treated"), ("test", "ill")]] == [
        ["0.4"],
        ["0.8"],
        ["0.2"],
    ]


@pytest.mark.parametrize(
    ("p", "text"),
    [(0.12345, "0.123"), (0.99981, "0.9998"), (0.999996, "0.999996"), (2.5e-5, "0.000025"), (3e-9, "3.00e-09")],
)
def test_a_probability_is_never_rounded_to_0_or_1(p, text):
    assert probability_text(p) == text


def test_the_authors_labels_follow_an_arrow_through_hidden_events():
    diagram = sojourn.loads(SCREENING).diagram(labels="text", events=False)
    assert said(diagram) == {("well", "ill"): ["Onset"], ("ill", "treated"): ["Found"]}


def test_one_strategy_against_another():
    model = sojourn.loads(SCREENING)
    only = ["treated", ("ill", "treated"), ("treated", "treated"), ("treated", "dead")]
    assert marks(model.diagram(strategy="screen", against="none", events=False)) == dict.fromkeys(only, "added")
    assert marks(model.diagram(strategy="none", against="screen", events=False)) == dict.fromkeys(only, "removed")
    assert marks(model.diagram(strategy="dearer", against="screen")) == {"test": "changed"}
    assert marks(model.diagram(strategy="dearer", against="screen", events=False)) == {("ill", "treated"): "changed"}


def test_a_marked_arrow_is_drawn_even_if_it_is_zero():
    given = Marks({"c": "added"}, {("a", "b", None): "removed", ("a", "stay", None): "changed"})
    diagram = Diagram(row('b = 0, c = 1, stay = "rest"').case, marks=given)
    assert marks(diagram) == {"c": "added", ("a", "b"): "removed", ("a", "a"): "changed"}


def test_a_tunnel_is_marked_or_unrolled():
    model = row('b = "0.1 * (state_cycle + 1)", c = "if(state_cycle == 2, 0.7, 0)", stay = "rest"')
    assert [node.key for node in model.diagram().chart.nodes if node.tunnel] == ["a"]
    assert said(model.diagram(cycle=2, state_cycle=1))["a", "b"] == ["0.2"]
    chart = model.diagram(unroll=True, bundle=False, cycle=2, flows=True).chart
    label = {node.key: node.label for node in chart.nodes}
    found = {(label[k.tail], label[k.head]): (k.captions[0].says, k.flow) for k in chart.links if k.tail != k.head}
    assert found == {
        ("Year 1", "b"): ("0.1", approx(0.1)),
        ("Year 2", "b"): ("0.2", approx(0.18)),
        ("Year 3", "b"): ("0.3", approx(0.216)),
        ("Year 3", "c"): ("0.7", approx(0.504)),
        ("Year 1", "Year 2"): ("0.9", approx(0.9)),
        ("Year 2", "Year 3"): ("0.8", approx(0.72)),
    }


def test_a_tunnel_ends_where_the_draws_cancel_and_a_long_one_is_cut_short():
    ending = row('b = "u", c = "if(state_cycle == 1, 1 - u, 0)", stay = "rest"').diagram(unroll=True)
    assert [node.label for node in ending.chart.nodes] == ["Year 1", "Year 2", "b", "c"]
    long = row('b = "state_cycle / 100", stay = "rest"', cycles=50).diagram(unroll=True)
    assert [(node.label, node.tunnel) for node in long.chart.nodes[3:5]] == [("Year 4", False), ("Year 5+", True)]


def test_folding():
    chart = sojourn.load("lopes2021").diagram(fold=True).chart
    diagnosed = next(node for node in chart.nodes if "diagnosed[I]" in node.places)
    assert (diagnosed.label, diagnosed.note, len(diagnosed.places)) == ("Diagnosed", "I, II, III, IV", 4)
    assert sum(node.kind == "state" for node in chart.nodes) == 4


def test_any_living_state_is_not_said_of_a_folded_family_in_which_some_never_die():
    states = "\n".join(f'{name} = {{ to = {{ dead = 0.1, stay = "rest" }} }}' for name in [*"abcde", '"f[x]"'])
    text = f'format = 1\nmodel.cycles = 2\nsets.k = ["x", "y"]\n[states]\ndead = {{ dead = true }}\n{states}\n'
    chart = sojourn.loads(text + '"f[y]" = { start = 1 }').diagram(fold=True).chart
    assert [node.label for node in chart.nodes if node.kind == "anyone"] == []


class Counting(plain.Evaluator):
    """The plain evaluator, noting who goes from which state to which."""

    def arrive(self, place, people, origin, now, after):
        if origin and place in self.model.states and place != origin[0]:
            self.moved[origin[0], place] += people
        super().arrive(place, people, origin, now, after)


@pytest.mark.parametrize("seed", range(14))
def test_arrows_and_flows_against_the_plain_evaluator(seed):
    made = RandomModel(seed)
    steps = [(when, rows) for _, when, rows in made.steps]
    model = plain.Model(made.cycles, made.length, 1, made.states, made.events, steps, made.outcomes)
    counting = Counting(model, made.base | made.strategies["off"])
    counting.moved = defaultdict(float)
    counting.run()
    chart = sojourn.loads(made.toml()).diagram(strategy="off", flows=True, events=False, bundle=False).chart
    flows = {(link.tail, link.head): link.flow for link in chart.links if link.tail != link.head}
    assert {pair for pair, people in counting.moved.items() if people > 1e-12} <= set(flows)
    assert flows == approx({pair: counting.moved[pair] for pair in flows}, abs=1e-10)
