"""Destinations whose index is a parameter or a formula."""

import numpy
import pytest
from pytest import approx
from support import errors_of

import sojourn


def model(row, cycles=1, more=""):
    return f"""format = 1
model = {{ cycles = {cycles}, correction = "end" }}
outcomes = {{ cost.kind = "cost", entries.kind = "count", clock.kind = "count" }}
sets = {{ arm = ["a", "b"], dose = [1, 2, 3] }}
[parameters]
first = 2
second = 3
side = "'b'"
"usual[arm]" = {{ a = 3, b = 1 }}
"price[arm]" = {{ a = 1, b = 10 }}
[states."on[arm, dose]"]
absorbing = true
per_cycle = {{ cost = "price[arm] * dose", clock = "state_cycle" }}
on_entry = {{ entries = 1 }}
[states."on[a, 1]"]
start = 1
to = {{ {row} }}
{more}
"""


def totals(text, **options):
    return sojourn.loads(text).run(**options).results[0].outcomes


@pytest.mark.parametrize(
    ("row", "cost"),
    [
        ('"on[b, first]" = 1', 20),
        ('"on[side, 3]" = 1', 30),
        ('"on[side, first + 1]" = 1', 30),
        ('"on[b, min(dose + 1, 3)]" = 1', 20),
        ('"on[b, usual[arm]]" = 1', 30),
        ('"on[b, first]" = 0.25, "on[b, second]" = "rest"', 0.25 * 20 + 0.75 * 30),
        ('"on[b, first]" = 0.25, "on[b, second - 1]" = 0.25, "on[b, 2]" = "rest"', 20),
        ('"on[arm, usual[arm]]" = 0.5', 0.5 * 3 + 0.5 * 10),
        ('"on[b, first]" = { p = 0.5, once.cost = 100 }, stay = "rest"', 0.5 * 120 + 0.5),
    ],
)
def test_people_go_where_the_index_says(row, cost):
    assert totals(model(row))["cost"] == approx(cost)
    assert all(row.verdict == "proved" for row in sojourn.loads(model(row)).check().rows)


def test_an_index_follows_strategies_settings_and_draws():
    text = model('"on[b, first]" = 1', more="[strategies]\nlow.set.first = 1\nasis = {}")
    assert [line.outcomes["cost"] for line in sojourn.loads(text).run().results] == [10, 20]
    assert totals(text, set={"first": 3})["cost"] == 30
    assert sojourn.loads(text).evaluate({"first": [3, 1]})["cost"] == approx(numpy.array([[10, 30], [10, 10]]))
    with pytest.raises(sojourn.ModelError, match=r"1 of 2 draws.* comes to 1\.5"):
        sojourn.loads(text).evaluate({"first": [3, 1.5]})


def test_an_index_that_names_the_state_itself_keeps_people_there_with_their_clock():
    found = totals(model('"on[a, if(cycle < 2, 1, first)]" = 1', cycles=3))
    assert (found["cost"], found["entries"], found["clock"]) == (1 + 1 + 2, 1, 1 + 2 + 0)


def test_from_an_event_it_enters_afresh():
    found = totals(model("visit = 1", cycles=3, more='[events.visit]\nto = { "on[a, first - 1]" = 1 }'))
    assert (found["entries"], found["clock"]) == (3, 0)


def test_a_member_beats_a_parameter_of_its_name():
    assert totals(model('"on[b, 2]" = 1').replace("second = 3", "b = 1"))["cost"] == 20


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ('"on[b, 2 * first]" = 1', "E113", "comes to 4, and there is no such state"),
        ('"on[side, first / 4]" = 1', "E113", "comes to 0.5"),
        ('"on[first, first]" = 1', "E113", "one of `a`, `b`"),
        ('"on[b, frist]" = 1', "E113", "`frist` is not a set or a member"),
        ('"on[b, first + x]" = 1', "E110", "`x` is not defined"),
        ('"on[b, first +]" = 1', "E104", "ends too soon"),
        ('"off[b, first]" = 1', "E110", "no state or event `off[b, first]`"),
        ('"on[first]" = 1', "E110", "no state or event `on[first]`"),
        ('"on[b, usual]" = 1', "E113", "`usual` is a family"),
    ],
)
def test_an_index_that_gives_no_member_is_refused_on_its_line(row, code, words):
    (error,) = errors_of(model(row))
    assert (error.code, error.line) == (code, 17) and words in str(error)


def test_an_index_is_not_checked_where_nobody_takes_the_arrow():
    text = model('"on[b, 2 * first]" = "first < 2", stay = "rest"')
    assert totals(text)["cost"] == 1
    assert not any(
        "first" in found.message and found.code == "W302" for found in sojourn.loads(text).check().diagnostics
    )


def test_a_range_that_passes_between_the_members_is_refuted():
    text = model('"on[b, first]" = 1').replace("first = 2", "first = { value = 2, range = [1, 3] }")
    (found,) = [found for found in sojourn.loads(text).check().diagnostics if found.code == "W301"]
    assert found.witness["parameters"]["first"] not in (1, 2, 3)
    rounded = sojourn.loads(text.replace("b, first]", "b, floor(first)]")).check()
    assert "refuted" not in {row.verdict for row in rounded.rows}


WAITING = """format = 1
[model]
cycles = 2
[sets]
wait = [0, 1, 2]
[states]
"w[wait]" = { to = %s }
"w[2]" = { start = 1 }
"""


@pytest.mark.parametrize(
    ("row", "shares", "switches"),
    [
        ('{ "w[wait - 1]" = "(wait > 0) / 2", stay = "rest" }', [0.25, 0.5, 0.25], 0),
        ('{ "w[2 - wait]" = 0.5, stay = "rest" }', [0.5, 0, 0.5], 0),
        ('{ "w[wait - 1]" = "(wait > 0) / 2", "w[0]" = "rest" }', [1, 0, 0], 1),
    ],
)
def test_arithmetic_on_members_gives_plain_arrows_unless_two_would_meet(row, shares, switches):
    model = sojourn.loads(WAITING % row)
    trace = model.run().trace.to_pandas()
    assert trace[["w[0]", "w[1]", "w[2]"]].iloc[-1].tolist() == shares
    assert len(model.graph.events) == switches


def test_arithmetic_cannot_lead_people_out_of_a_family():
    assert [x.code for x in errors_of(WAITING % '{ "w[wait + 1]" = 0.5, stay = "rest" }')] == ["E208"]
