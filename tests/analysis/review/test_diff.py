"""A diff sees every change of meaning, and nothing else."""

import json

import pytest

import sojourn
from sojourn.analysis.review import diff_inputs

MODEL = """format = 1
[model]
cycles = 6
start_age = 60
[outcomes]
cost = { kind = "cost", discount = 0.03 }
qaly = { kind = "utility" }
[parameters]
onset = { value = 0.1, range = [0.05, 0.2] }
hr = 2
price = { value = 500, dist = "gamma(sd=50)", label = "Price" }
fee = 20
[define]
treated = 0
dying = "life.qx(age)"
[tables.life]
columns = ["age", "qx", "men"]
keys = ["age"]
rows = [[60, 0.01, 0.5], ["63+", 0.02, 0.6]]
[states.well]
start = 1
per_year = { qaly = 1 }
to = { ill = "onset * (1 - treated / 2)", stay = "rest" }
[states.ill]
per_year = { cost = "price * treated + fee", qaly = 0.7 }
to = { dead = "apply_hr(dying, hr)", stay = "rest" }
[states.dead]
dead = true
[events.visit]
on_entry = { cost = 30 }
to = { well = 0.2, back = 0.8 }
[steps.death]
from.alive = { dead = "dying", stay = "rest" }
[steps.review]
when = "age in [61, 63] and cycle > 0"
from.ill = { visit = 0.5, stay = "rest" }
[strategies]
usual = {}
drug = { set = { treated = 1 } }
[scenarios.cheap]
set = { price = 100 }
"""
DEATH = '[steps.death]\nfrom.alive = { dead = "dying", stay = "rest" }\n'
TABLE = 'columns = ["age", "qx", "men"]\nkeys = ["age"]\nrows = [[60, 0.01, 0.5], ["63+", 0.02, 0.6]]'
TURNED = 'columns = ["men", "AGE", "Qx"]\nkeys = ["age"]\nrows = [[0.6, "63+", 0.020], [0.5, 60, 1e-2]]'
WORSE = [
    'ill = "onset',
    'worse = 0.05, ill = "onset',
    "[states.dead]",
    "[states.worse]\nper_year = { cost = 9 }\n[states.dead]",
]


def edited(*pairs, text=MODEL):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def diff(*pairs, **options):
    return sojourn.loads(MODEL).diff(sojourn.loads(edited(*pairs)), **options)


def totals(results):
    return [line.outcomes[name] for line in results for name in ("cost", "qaly")]


def run(*pairs):
    return pytest.approx(totals(sojourn.loads(edited(*pairs)).run().results), rel=1e-12)


@pytest.mark.parametrize(
    "pairs",
    [
        ("hr = 2\n", "", "fee = 20", "fee   =   20.0  # a comment\nhr = '4 / 2'"),
        ("discount = 0.03", 'discount = "3%"'),
        ("onset * (1 - treated / 2)", "onset - 0.5 * treated * onset"),
        ("apply_hr(dying, hr)", "1 - (1 - dying)^hr"),
        ("apply_hr(dying, hr)", "apply_hr(life.qx(age + 0 * fee), hr)"),
        ("back = 0.8", 'back = "rest"'),
        ('visit = 0.5, stay = "rest"', 'ill = "1 - 0.5", visit = "50%"'),
        ("age in [61, 63] and cycle > 0", "0 < time and age in [63, 61]"),
        ("per_year = { qaly = 1 }", "per_cycle = { qaly = 1, cost = 0 }"),
        ("dead = true", "dead = true\nto = { stay = 1, well = 0 }"),
        ("cycles = 6", 'cycles = 6\ncohort = 1\ncycle_length = "12 months"\ncorrection = "half-cycle"'),
        ("gamma(sd=50)", "gamma(shape=100, scale=5)"),
        ("fee = 20\n[define]", "[define]\nfee = 20"),
        (TABLE, TURNED),
        ("[states.dead]\ndead = true\n", "", "[states.well]", "[states.dead]\ndead = true\n[states.well]"),
    ],
)
def test_a_rewrite_is_no_change(pairs):
    result = diff(*pairs)
    assert result.changes == [] and result.same


CHANGES = [
    (("cycles = 6", "cycles = 7"), [("setting", "cycles", "6", "7")]),
    (("= 60\n", '= 60\ncycle_length = "6 months"\n'), [("setting", "cycle_length", "1 year", "6 months")]),
    (("start_age = 60", "start_age = 61"), [("setting", "start_age", "60", "61")]),
    (("cycles = 6", "cycles = 6\ncohort = 10"), [("setting", "cohort", None, "10")]),
    (("discount = 0.03", "discount = 0.04"), [("setting", "discount of cost", "0.03", "0.04")]),
    (('"utility"', '"utility", correction = "end"'), [("setting", "correction of qaly", "half-cycle", "end")]),
    (("0.03 }", '0.03, one_offs_at = "end" }'), [("setting", "one_offs_at of cost", "start", "end")]),
    (("value = 500", "value = 600"), [("value", "price", "500", "600")]),
    (("life.qx(age)", "life.men(age)"), [("expression", "dying", "life.qx(age)", "life.men(age)")]),
    ((TABLE, TURNED.replace("0.020", "0.03")), [("table", "life.qx(63+)", "0.02", "0.03")]),
    (("0.5], [", "0.5], [62, 0.1, 0.2], ["), [("table", "row of life(62)", None, "0.1, 0.2")]),
    (('keys = ["age"]', 'keys = ["age"]\nmatch = "linear"'), [("table", "keys of life", "age (step)", "age (linear)")]),
    (("qaly = 0.7", "qaly = 0.6"), [("reward", "ill: per_year qaly", "0.7", "0.6")]),
    (("cost = 30", 'cost = "fee"'), [("reward", "visit: on_entry cost", "30", "fee")]),
    (("start = 1", "start = 1\ninflow = 0.1"), [("state", "inflow of well", None, "0.1")]),
    (("visit = 0.5", "visit = 0.6"), [("arrow", "ill → visit in review", "0.5", "0.6")]),
    (
        ("well = 0.2", "well = { p = 0.2, once = { cost = 5 } }"),
        [("arrow", "visit → well", "0.2", "0.2, once cost: 5")],
    ),
    (("well = 0.2", "dead = 0.2"), [("arrow", "visit → dead", None, "0.2"), ("arrow", "visit → well", "0.2", None)]),
    (("treated = 1 }", "treated = 1, hr = 1 }"), [("strategy", "drug sets hr", None, "1")]),
    (("usual = {}", "usual = {}\nx = { set = { fee = 1 } }"), [("strategy", "x", None, "fee = 1")]),
    (
        (DEATH, "", "[strategies]", DEATH + "[strategies]"),
        [("step", "order of the steps", "death, review", "review, death")],
    ),
    ((DEATH, ""), [("step", "death", "alive to dead: dying; alive to stay: rest", None)]),
    (WORSE, [("arrow", "well → worse", None, "0.05"), ("state", "worse", None, "per_year cost: 9")]),
    (("[states.dead]", "[states.x]\ninflow = 1\n[states.dead]"), [("state", "x", None, "inflow 1")]),
    (("[0.05, 0.2]", "[0.05, 0.3]"), [("uncertainty", "range of onset", "0.05 to 0.2", "0.05 to 0.3")]),
    (("sd=50", "sd=60"), [("uncertainty", "distribution of price", "gamma(sd=50)", "gamma(sd=60)")]),
    (("price = 100", "price = 50"), [("scenario", "cheap sets price", "100", "50")]),
]


@pytest.mark.parametrize(("pairs", "expected"), CHANGES)
def test_a_change_is_named_once(pairs, expected):
    assert [(x.kind, x.subject, x.old, x.new) for x in diff(*pairs, effects=False).changes] == expected


@pytest.mark.parametrize(
    "pairs",
    [
        *(pairs for pairs, _ in CHANGES),
        ("[61, 63]", "[61, 62]"),
        ("dead = true", "dead = false"),
        ("start = 1", "start = 0.9", "[states.ill]", '[states.ill]\nstart = "rest"'),
        ("[strategies]", '[subgroups]\na = { weight = 0.5 }\nb = { weight = "rest", set = { hr = 3 } }\n[strategies]'),
        ("[events.visit]", "[states.visit]", "back = 0.8", "stay = 0.8"),
        ("usual = {}", "other = {}"),
        (
            'qaly = { kind = "utility" }',
            'qaly = { sum = ["a"] }\na = { kind = "utility" }',
            "qaly = 1",
            "a = 1",
            "qaly = 0.7",
            "a = 0.6",
        ),
    ],
)
def test_the_changes_account_for_the_results_in_both_directions_and_can_be_shown(pairs):
    old, new = sojourn.loads(MODEL), sojourn.loads(edited(*pairs))
    for result in (old.diff(new), new.diff(old)):
        assert result.changes and "other" not in {change.kind for change in result.changes}
        assert "Changes" in result.to_text() and json.loads(result.to_json())["same"] is False
        assert result.diagram().chart.nodes


def test_inputs_with_one_value_are_still_different_inputs():
    old = sojourn.loads(edited("fee = 20", "fee = 20\ntoll = 20"))
    new = sojourn.loads(edited("fee = 20", "fee = 20\ntoll = 20", "+ fee", "+ toll"))
    assert [change.subject for change in old.diff(new).changes] == ["ill: per_year cost"]


def test_naming_a_part_of_an_expression_changes_only_the_names():
    result = diff("price * treated + fee", "drugs + fee", "treated = 0", 'treated = 0\ndrugs = "price * treated"')
    assert [(x.subject, x.how, x.amendment) for x in result.changes] == [("drugs", "added", None)]


def test_wording_is_listed_apart():
    result = diff('label = "Price"', 'label = "List price"')
    assert result.same and [(x.subject, x.old, x.new) for x in result.wording] == [
        ("label of price", "Price", "List price")
    ]


def test_each_amendment_is_run_alone_and_on_top_of_those_before():
    steps = [
        ("discount = 0.03", "discount = 0.05"),
        ("hr = 2", "hr = 3"),
        (TABLE, TURNED.replace("0.020", "0.2")),
        WORSE,
    ]
    result = diff(*(text for step in steps for text in step))
    assert [x.title for x in result.amendments] == ["discount rates", "hr", "table life", "arrows from well"]
    for i, effect in enumerate(result.amendments):
        assert totals(effect.alone.results) == run(*steps[i])
        assert totals(effect.cumulative.results) == run(*(text for step in steps[: i + 1] for text in step))


def test_an_amendment_that_needs_another_has_no_effect_of_its_own():
    result = diff("start_age = 60", "start_age = 58", "[60, 0.01", "[58, 0.01")
    age, table = result.amendments
    assert age.alone is None and age.cumulative is None and table.cumulative == result.new
    assert "Amendment 1 can't be made alone" in result.to_text()


def test_results_that_differ_are_never_no_change(monkeypatch):
    monkeypatch.setattr(diff_inputs, "values", lambda ledger: None)
    assert [change.kind for change in diff("hr = 2", "hr = 2.001").changes] == ["other"]
    assert [change.kind for change in diff("hr = 2", "hr = 3", "cycles = 6", "cycles = 7").changes] == [
        "setting",
        "other",
    ]


def test_a_scenario_applies_to_both_or_is_itself_the_change():
    (effect,) = diff("price = 100", "price = 50", scenario="cheap").amendments
    assert totals(effect.alone.results) == run("value = 500", "value = 50")
    model = sojourn.loads(MODEL)
    assert [x.subject for x in model.diff(model.using("cheap", {"hr": 1})).changes] == ["the scenario in use", "set hr"]


def test_the_figure_marks_what_is_added_removed_and_reads_a_changed_value():
    from sojourn.analysis.review.marking import marked

    _, marks = marked(diff(*WORSE, "well = 0.2", "dead = 0.2", "hr = 2", "hr = 3", effects=False).comparison.ledger)
    assert marks.places == {"worse": "added"}
    assert marks.arrows == {
        ("well", "worse", None): "added",
        ("visit", "dead", None): "added",
        ("visit", "well", None): "removed",
        ("ill", "dead", None): "changed",
    }


def test_the_command(cli, tmp_path):
    old, new = tmp_path / "old.toml", tmp_path / "new.toml"
    old.write_text(MODEL)
    new.write_text(edited(*WORSE))
    ran = cli("diff", old, old, "--exit-code")
    assert ran.status == 0 and "No change in meaning" in ran.out
    ran = cli("diff", old, new, "--diagram", tmp_path / "changes.svg")
    assert ran.status == 0 and "Amendments: drug against usual" in ran.out
    assert "Added" in (tmp_path / "changes.svg").read_text()
    ran = cli("diff", old, new, "--exit-code", "--format", "csv")
    assert ran.status == 1 and f"arrow,well → worse,added,,0.05,{new},23,1" in ran.out
    assert cli("diff", old, new, "--diagram", tmp_path / "changes.gif").status == 2


def test_the_words_of_arrows_and_of_the_model_are_wording_too():
    result = diff(
        *('{ dead = "dying"', '{ dead = { p = "dying", source = "Census" }'),
        *("well = 0.2", 'well = { p = 0.2, label = "Cured" }'),
        *("cycles = 6", 'cycles = 6\nsource = "A trial"'),
    )
    assert result.same and [(x.subject, x.old, x.new) for x in result.wording] == [
        ("source of the model", None, "A trial"),
        ("source of alive → dead in death", None, "Census"),
        ("label of visit → well", None, "Cured"),
    ]


def test_a_new_step_lists_the_row_of_each_member_of_a_family():
    text = MODEL + '[sets]\nk = ["a", "b"]\n[states."x[k]"]\n[states."y[k]"]\n'
    step = '[steps.move]\nfrom."x[k]" = { "y[k]" = 1 }\n'
    (change,) = sojourn.loads(text).diff(sojourn.loads(text + step), effects=False).changes
    assert change.new == "x[a] to y[a]: 1; x[b] to y[b]: 1"


def test_a_computed_destination_is_listed_as_its_arrow_and_not_as_an_event():
    text = """format = 1
model.cycles = 2
outcomes.cost.kind = "cost"
sets.wait = [0, 1, 2]
parameters.months = 12
states.seen = { start = 1, to = { "due[months / 6]" = 1 } }
states."due[wait]".per_year.cost = "wait"
"""
    diff = sojourn.loads(text).diff(sojourn.loads(text.replace("/ 6", "/ 12")))
    assert [(change.kind, change.how, change.subject) for change in diff.changes] == [
        ("arrow", "added", "seen → due[months / 12]"),
        ("arrow", "removed", "seen → due[months / 6]"),
    ]
    assert diff.diagram().render("svg")
