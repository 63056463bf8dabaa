"""Models that lack what a report usually has, and analyses that can't be run."""

import pytest

import sojourn

BARE = "format = 1\n[model]\ncycles = 3\n[states.alive]\nstart = 1\n"
CHOICE = """format = 1
[model]
cycles = 2
correction = "start"
[outcomes]
cost = { kind = "cost", unit = "EUR" }
[parameters]
p = { value = 0.5, range = [0.4, 0.6] }
price = 0
[states.alive]
start = 1
at_start = { cost = "price" }
to = { dead = "p", stay = "rest" }
[states.dead]
dead = true
[strategies]
wait = { label = "Wait" }
treat = { label = "Treat", set = { p = "p / 2", price = 100 } }
"""
RISKY = CHOICE.replace("range = [0.4, 0.6]", 'dist = "normal(sd=0.4)"')


def test_a_bare_model(page_of):
    page = page_of(BARE)
    assert "compares no strategies. It gives 3 life-years for each person." in page.section("summary")
    assert "The one-way analysis was not run: no parameter has a range or a distribution." in page.section(
        "uncertainty"
    )
    assert "The probabilistic analysis was not run: no parameter has a distribution." in page.section("uncertainty")
    assert "nothing is proved about other values" in page.section("checks")
    assert page.table("Items of CHEERS")[23][2] == "Not filled in"


# Waiting gives 1 + 0.5 life-years for nothing, and treating 1 + 0.75 for 100: 400 for each extra life-year.
@pytest.mark.parametrize(
    ("text", "options", "verdict"),
    [
        (CHOICE, {}, "Treat costs 400 EUR for each extra life-year over Wait."),
        (CHOICE, {"wtp": 399}, "is worth 399 EUR, the best value for money is Wait."),
        (CHOICE, {"wtp": 400}, "the best value for money is Wait and Treat, which tie."),
        (CHOICE, {"wtp": 401}, "is Treat. Against Wait, it gains 0.25 life-years and costs an extra 100 EUR"),
        (CHOICE, {"wtp": 1, "comparator": "treat"}, "Against Treat, it loses 0.25 life-years and saves 100 EUR"),
        (CHOICE.replace("= 100", "= -5"), {}, "No strategy is cheaper or more effective than Treat."),
        (CHOICE.replace('"cost", unit', '"count", unit'), {}, "The most life-years come from Treat."),
    ],
)
def test_the_verdict(page_of, text, options, verdict):
    assert verdict in page_of(text, **options).section("summary")


def test_the_summary_counts_the_inputs_that_can_change_the_choice(page_of):
    assert "Of 1 uncertain input moved alone, 1 can change the choice." in page_of(CHOICE, wtp=410).section("summary")
    assert "none can change the choice." in page_of(CHOICE, wtp=1000).section("summary")


def test_unweighted_subgroups_are_not_pooled(page_of):
    page = page_of(CHOICE + "[subgroups]\na = {}\nb = { set = { p = 0 } }\nc = {}\nd = {}\n", wtp=500)
    assert "compared within 4 subgroups, which are not pooled" in page.section("summary")
    assert "a, c and d. If an extra life-year is worth 500 EUR, the best value for money is Treat." in page.section(
        "summary"
    )
    assert "Whole population" not in page.section("results")
    assert "Of the 4 subgroups, plots and one-way results are for a, b and c." in page.section("uncertainty")


def test_a_decision_tree_has_no_timing(page_of):
    page = page_of(sojourn.load("sumatriptan"))
    assert "It is a decision tree: no time passes." in page.section("structure")
    assert "Half-cycle" not in page.section("rewards")
    assert "For how long" not in page.section("summary")
    assert page.table("Where each event leads")[1][2] == "caffeine: 0.379 sumatriptan: 0.558"


def test_invalid_draws_are_counted_and_the_rest_of_the_report_stands(page_of):
    page = page_of(RISKY)
    assert "The probabilistic analysis could not be run." in page.section("summary")
    assert "can go wrong within them" in page.section("summary")
    assert "of 200 draws are invalid" in page.section("uncertainty")
    assert "Means over the draws" not in page.section("uncertainty")
    assert page.table("Rows that are not proved")[0][0] == "the exits of alive"


def test_dropped_draws_are_declared_on_the_first_page(page_of):
    dropped = sojourn.loads(RISKY).psa(200, drop_invalid=True).dropped
    assert f"Invalid runs were left out: {dropped}." in page_of(RISKY, drop_invalid=True).section("summary")


def test_a_scenario_and_overrides_are_declared_and_used(page_of):
    text = CHOICE + '[scenarios]\ngrim = { label = "Grim", set = { p = 0.9 } }\n'
    page = page_of(text, scenario="grim", set={"price": 7})
    assert "Scenario GrimChanged for this report price=7" in page.section("summary")
    assert page.row("value_p")[1:3] == ["0.9 in place of 0.5", "held fixed"]
    assert page.table("Each state’s own transitions")[1] == ["dead", "p", "0.9"]
    assert "replace every parameter that has a range" in page.section("uncertainty")


def test_a_figure_that_cannot_be_drawn_is_said_to_be_missing(page_of):
    text = CHOICE + '[steps.never]\nwhen = 0\nfrom.alive = { dead = 1 }\n[figures.late]\npathway = "never"\n'
    assert "The figure “late” could not be drawn: nobody moves" in page_of(text).section("structure")


def test_a_long_table_is_folded_and_keeps_every_cell(page_of):
    rows = [[age, age / 1000] for age in range(50, 93)]
    page = page_of(BARE + f'[tables.life]\nlabel = "Risks"\ncolumns = ["age", "q"]\nkeys = ["age"]\nrows = {rows}\n')
    shown = page.table("Risks")
    pairs = [[int(row[i]), float(row[i + 1])] for row in shown for i in range(0, len(row), 2) if row[i]]
    assert len(shown) < 15
    assert sorted(pairs) == rows


def test_totals_with_inflow_are_not_said_to_be_one_persons(page_of):
    page = page_of(BARE.replace("cycles = 3", 'cycles = 3\ncorrection = "start"') + "inflow = 1\n")
    # The three cycles begin with 2, 3 and 4 people.
    assert "gives 9 life-years for each person at the start, with those who join later." in page.section("summary")


def test_a_subgroup_with_no_time_has_the_columns_of_the_others(page_of):
    text = CHOICE.replace("cycles = 2", "cycles = \"if(subgroup == 'a', 0, 2)\"") + "[subgroups]\na = {}\nb = {}\n"
    page = page_of(text.replace("[outcomes]", '[outcomes]\nqaly = { kind = "utility" }'))
    assert page.table("Other outcomes") == [
        *(["a"], ["Wait", "0.0000"], ["Treat", "0.0000"]),
        *(["b"], ["Wait", "1.5000"], ["Treat", "1.7500"]),
    ]


def test_scenarios_with_no_cost_and_no_time(page_of):
    text = BARE.replace("cycles = 3", 'cycles = "n"') + "[parameters]\nn = 0\n[scenarios.long]\nset = { n = 3 }\n"
    rows = page_of(text).table("each scenario")
    assert rows == [["Base case"], ["Everyone", "0.0000"], ["long"], ["Everyone", "3.0000"]]


def test_effects_that_differ_by_rounding_are_the_same(page_of):
    text = CHOICE.replace('p = "p / 2", price = 100', 'p = "p * 1.000000000000001", price = -5')
    page = page_of(text.replace("range = [0.4, 0.6]", 'dist = "beta(sd=0.1)"'))
    assert "Against Wait, it gives as many life-years and saves 5.00 EUR" in page.section("summary")
    assert page.table("Means over the draws")[1][4] == "0 0 to 0"


def test_outcomes_with_one_label_keep_their_own_columns(page_of):
    text = CHOICE.replace('unit = "EUR"', 'label = "Life years"')
    page = page_of(text.replace("range = [0.4, 0.6]", 'dist = "beta(sd=0.01)"'))
    _, cost, effect, *_ = page.table("Means over the draws")[1]
    assert (float(cost.split()[0]), float(effect.split()[0])) == pytest.approx((100, 1.75), abs=0.01)


def test_a_warning_in_a_tables_file_names_that_file(page_of, tmp_path):
    (tmp_path / "t.csv").write_text("k,v\n0,0.5\n")
    table = '[tables.t]\nfile = "t.csv"\nkeys = ["k"]\nuncertain.v = { range = [0.6, 0.7] }\n'
    (tmp_path / "model.toml").write_text(CHOICE.replace('dead = "p"', 'dead = "p * t.v(0)"') + table)
    assert [row[:2] for row in page_of(sojourn.load(tmp_path)).table("Warnings")] == [["W308", "2 of t.csv"]]
