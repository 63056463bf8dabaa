"""Families, totals of outcomes, and values that are chosen by a member."""

import pytest
from pytest import approx
from support import errors_of, totals_of

import sojourn

WIDE = """tables.wide.columns = ["year", "Usual Care", "drug", "1", "2", "3", "remark"]
tables.wide.keys = ["year"]
tables.wide.rows = [[0, 1, 2, 10, 20, 30, "first"], ["1+", 3, 4, 100, 200, 300, "later"]]
"""


def giving(expression, more=""):
    return f"""format = 1
model = {{ cycles = 3, correction = "start" }}
outcomes.x.kind = "count"
sets = {{ year = [1, 2, 3], size = ["small", "large"] }}
parameters."c[size, year]" = {{ small = {{ 1 = 1, 2 = 20, 3 = 300 }}, large = {{ 1 = 4, 2 = 50 }} }}
strategies = {{ usual_care = {{}}, drug = {{}} }}
states.here = {{ start = 1, per_cycle = {{ x = "{expression}" }} }}
{WIDE}{more}"""


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("wide[cycle, strategy]", [7, 10]),
        ("wide[cycle, drug]", [10, 10]),
        ("wide[0, 'usual care']", [3, 3]),
        ("wide[cycle, arm]", [7, 10]),
        ("wide[cycle, cycle + 1]", [510, 510]),
        ("sum(wide[0, y] for y in year)", [180, 180]),
        ("c[small, cycle + 1]", [321, 321]),
        ("c[small, state_cycle + 1]", [321, 321]),
        ("if(cycle < 2, c[large, cycle + 1], 0)", [54, 54]),
    ],
)
def test_values_chosen_by_a_member(expression, expected):
    assert sojourn.loads(giving(expression, 'define.arm = "strategy"')).evaluate()["x"][0] == approx(expected)


def test_a_moving_index_follows_draws_and_settings():
    model = sojourn.loads(giving("c[small, cycle + 1]"))
    assert model.evaluate({"c[small, 2]": [0, 7]})["x"][:, 0] == approx([301, 308])
    assert model.evaluate(set={"c[small, year]": "2 * c[small, year]"})["x"][0, 0] == approx(642)


@pytest.mark.parametrize(
    ("expression", "code", "words"),
    [
        ("wide[strategy]", "E112", "and then a column"),
        ("wide[0, large]", "E110", "no column `large`"),
        ("wide[0, cycle]", "E123", "no column for this `cycle`"),
        ("wide[cycle - 1, strategy]", "E123", "year = -1"),
        ("c[small, cycle]", "E113", "`c` has no member 0"),
        ("c[small, cycle / 2 + 1]", "E113", "`c` has no member 1.5"),
        ("c[large, cycle + 1]", "E113", "`c[large, 3]` has no value"),
        ("c[cycle, 1]", "E113", "varies within a run"),
    ],
)
def test_a_missing_member_is_an_error(expression, code, words):
    [error] = errors_of(giving(expression))
    assert (error.code, words in error.message) == (code, True), error


def test_a_strategy_with_no_column_is_an_error():
    [error] = errors_of(giving("wide[0, strategy]").replace("drug = {}", "other = {}"))
    assert "no column for this `strategy`" in error.message


TOTALS = """format = 1
model = { cycles = 2, correction = "start" }
sets.part = ["drug", "care"]
states.here = { start = 1, per_year = { "c[drug]" = 100, "c[care]" = 10, travel = 1, qaly = 1 } }
[outcomes]
"c[part]" = { kind = "cost", unit = "EUR", discount = "if(part == 'drug', 100%, 0)" }
travel = { kind = "cost", unit = "NOK" }
qaly = { kind = "utility" }
medical = { sum = ["c[part]"] }
"""


def test_totals_add_their_parts_as_each_is_discounted():
    found = totals_of(TOTALS + 'all = { sum = ["medical", "travel"], unit = "any" }')
    assert (found["medical"], found["all"]) == approx((170, 172))


@pytest.mark.parametrize(
    ("total", "code", "words"),
    [
        ('["medical", "c[care]"]', "E116", "counts `c[care]` 2 times"),
        ('["qaly", "qaly"]', "E116", "counts `qaly` 2 times"),
        ('["medical", "qaly"]', "E116", "differ in kind"),
        ('["medical", "travel"]', "E116", "differ in unit"),
        ('["medical", "all"]', "E115", "contain each other"),
        ('["medicl"]', "E110", "no outcome"),
        ('["medical"], discount = "3%"', "E116", "would do nothing"),
        ('[], kind = "cost"', "E116", "empty"),
    ],
)
def test_doubtful_totals_are_refused(total, code, words):
    [error] = errors_of(TOTALS + f"all = {{ sum = {total} }}")
    assert (error.code, words in error.message) == (code, True), error


LABELLED = """format = 1
model.cycles = 1
[sets]
polyp = { low_risk = "low-risk polyp", msi = "MSI-high polyp" }
lesion = ["polyp", "cancer"]
treatable = ["low_risk", "msi"]
[states]
"has[lesion]" = { label = "{lesion}", description = "Has a {lesion}" }
"has[msi]".start = 1
"had[treatable]".label = "Treated"
"""


def test_labels_use_the_labels_of_members():
    states = sojourn.loads(LABELLED).graph.states
    assert {name: state.label for name, state in states.items()} == {
        "has[low_risk]": "Low-risk polyp",
        "has[msi]": "MSI-high polyp",
        "has[cancer]": "cancer",
        "had[low_risk]": "Treated (low-risk polyp)",
        "had[msi]": "Treated (MSI-high polyp)",
    }
    assert states["has[low_risk]"].description == "Has a low-risk polyp"


@pytest.mark.parametrize(
    ("members", "code"),
    [("{ a = 1 }", "E103"), ('{ a = "" }', "E103"), ('{ polyp = "x" }', "E113"), ('{ msi = "x" }', "E113")],
)
def test_wrong_labels(members, code):
    assert [error.code for error in errors_of(LABELLED.replace("[sets]", f"[sets]\nother = {members}"))] == [code]
