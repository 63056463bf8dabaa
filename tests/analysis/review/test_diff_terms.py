"""Every row of a diff's tables is on the terms that its heading gives."""

import sojourn

OPTIONS = {"a": (100, 1, 10, 2), "b": (300, 2, 70, 7), "c": (900, 4, 90, 8)}
OUTCOMES = {"cost": "cost", "qaly": "utility", "wide": "cost", "seen": "utility"}


def model(strategies="abc", outcomes=tuple(OUTCOMES), fee=0, **terms):
    """Each strategy's totals are those of `OPTIONS`, with `fee` added to the cost of `c`."""
    terms = {"cost": "cost", "effect": "qaly", "comparator": "a"} | terms
    lines = ["format = 1", "model.cycles = 0", f"parameters.fee = {fee}", "states.only.start = 1"]
    lines += [f'analysis.{key} = "{name}"' for key, name in terms.items()]
    for i, (name, kind) in enumerate(OUTCOMES.items()):
        lines += [f'outcomes.{name}.kind = "{kind}"', f'states.only.at_start.{name} = "x{i}"'] * (name in outcomes)
        lines.append(f"define.x{i} = 0")
        lines += [f'strategies.{s}.set.x{i} = "{OPTIONS[s][i]}{" + fee" * ((s, i) == ("c", 0))}"' for s in strategies]
    return sojourn.loads("\n".join(lines))


def table(old, new, title):
    (sheet,) = [sheet for sheet in old.diff(new).sheets() if sheet.title == title]
    return [list(row) for row in sheet.rows], " ".join(sheet.notes)


def test_a_new_comparator_is_that_of_every_row():
    rows, notes = table(model(), model(comparator="b", fee=100), "Amendments: c against b")
    assert rows == [
        ["The old model", 600, 2, 300, 600, 2, 300],
        ["1. the analysis's comparator", 600, 2, 300, 600, 2, 300],
        ["2. fee", 700, 2, 350, 700, 2, 350],
    ]
    assert "comparator, `b`, in place of `a`" in notes
    assert table(model(), model(comparator="b"), "Amendments: a against b")[0][0][1:4] == [-200, -1, 200]


def test_a_new_cost_and_effect_are_those_of_every_row():
    new = model(cost="wide", effect="seen", fee=100)
    rows, notes = table(model(), new, "Amendments: b against a")
    assert [row[1:] for row in rows] == [[60, 5, 12] * 2] * 4
    assert "cost, `wide`" in notes and "effect, `seen`" in notes
    assert [row[-2] for row in table(model(), new, "Results")[0]] == [None, None, 12, 12, 20, 20]


def test_a_comparator_that_the_old_model_lacks_leaves_blanks():
    rows, notes = table(model("ac"), model(comparator="b", fee=100), "Amendments: c against b")
    found = {row[0].split(". ")[-1]: row[1:] for row in rows}
    assert found["The old model"] == found["fee"] == [None] * 6
    assert found["strategies"] == [600, 2, 300, 700, 2, 350]
    assert "The old model has no `b`" in notes


def test_an_outcome_that_the_old_model_lacks_is_blank_and_not_zero():
    old, new = model(outcomes=("cost", "qaly")), model(outcomes=("cost", "qaly", "wide"), cost="wide")
    rows, notes = table(old, new, "Amendments: b against a")
    assert [row[4:] for row in rows] == [[None, 1, None], [None, 1, None], [60, 1, 60]]
    assert "The old model has no `wide`" in notes
    assert table(old, new, "Results")[0][2][-2:] == [None, None]
