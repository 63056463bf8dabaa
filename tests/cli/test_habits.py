"""What someone who comes from a spreadsheet, TreeAge or heemod tries first."""

import pytest
from support import ROOT, errors_of

import sojourn

MODEL = "format = 1\n[model]\ncycles = 1\n[states.well]\nstart = 1\n"
RETINOPATHY = (ROOT / "tests/models/retinopathy.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("slip", "help"),
    [
        ("[parameters]\np = { value = 1, low = 0 }", "range = [low, high]"),
        ("[parameters]\np = { value = 1, se = 0.1 }", "dist ="),
        ("[parameters]\np = { value = 1, range = [0.5-1.5] }", "range = [0.5, 1.5]"),
        ("[parameters]\np = { value = 1, range = '25%' }", "its two ends"),
        ("utility = 0.8", "per_year = {"),
    ],
)
def test_a_spreadsheets_way_is_led_to_ours(slip, help):
    assert help in errors_of(MODEL + slip)[0].help


def test_a_plot_is_written_with_the_flag_that_writes_a_diagram(cli, tmp_path):
    cli("run", "sick_sicker", "-o", str(tmp_path / "plane.svg"))
    assert "<svg" in (tmp_path / "plane.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("right", "slip", "help"),
    [
        ("next(grade)", "grade+1", "write next(grade)"),
        ('states."eye[R1, 0]"', 'states."eye[R1, wait_low]"', "write a set or a member"),
        ('from."eye[grade, 0]"', 'from."eye[grde, 0]"', "did you mean `grade`"),
        ("life.qx(age)", "VLOOKUP(age, 1, 2)", "as in life.qx(age)"),
        ("rescale_prob(p_blind, 1)", "ProbToProb(p_blind, 0.5)", "write rescale_prob("),
        ('"attend"', '"attend * OR(age=60, age=65)"', "write `==`"),
        ("gamma(se=5)", "gamma(alpha=49, beta=0.7)", "Excel's beta is the scale"),
        ('"attend"', '"attend * (_stage < 3)"', "write `cycle`"),
        ('"attend"', '"attend / model_time"', "`cycle + 1`"),
        ('"attend"', '"attend / _tunnel"', "`state_cycle + 1`"),
        ('"attend"', '"every(4, 50, 74)"', "name each argument"),
        ("cycles = 60", 'cycles = "lifetime"', "give the number of cycles"),
        ("cycles = 60", 'cycles = 60\nhorizon = "30 years"', "as in cycles = 30"),
        ('"attend"', '"[0.7, 0.9]"', "write { I = 0.7"),
    ],
)
def test_a_habit_from_another_tool_gets_help_that_keeps_its_meaning(right, slip, help):
    assert help in errors_of(RETINOPATHY.replace(right, slip))[0].help


def test_excels_truth_values_and_names_for_a_beta_are_understood():
    text = MODEL + 'at_start.n = "IF(p > 0, 10 * TRUE, 1) + FALSE"\n[outcomes]\nn.kind = "count"\n'
    model = sojourn.loads(text + '[parameters]\np = { value = 0.8, dist = "beta(alpha=80, beta=20)" }')
    assert model.run().results[0].outcomes["n"] == 10
    assert model.graph.parameters["p"].marginal.describe() == "beta(a=80, b=20)"


@pytest.mark.parametrize(("slip", "code"), [("cycle_length = 0.5", "E116"), ('cycle_lenght = "6 months"', "E102")])
def test_a_cycle_of_unknown_length_brings_no_errors_about_ages(slip, code):
    table = '[tables.life]\ncolumns = ["age", "p"]\nkeys = ["age"]\nrows = [["60-70", 0.1]]\n'
    text = MODEL.replace("cycles = 1", f"cycles = 20\nstart_age = 60\n{slip}")
    text += 'to = { dead = "life.p(age)", stay = "rest" }\n[states.dead]\n' + table
    assert [error.code for error in errors_of(text)] == [code]
    (error,) = errors_of(text.replace(slip, 'cycle_length = "6 months"').replace("(age)", "(cycle)"))
    assert "read it at `age`" in error.help


def test_a_word_of_a_header_does_not_make_spaces_the_delimiter(tmp_path):
    rows = 'Age Range,Female Cases,Rate per 100000\n45 to 49,"4,800",215.1\n50 to 54,"6,100",280.3\n'
    (tmp_path / "cases.csv").write_text(rows, encoding="utf-8")
    with pytest.raises(sojourn.ModelError, match="did you mean `Age Range`"):
        sojourn.loads(MODEL + '[tables.cases]\nfile = "cases.csv"\nkeys = ["age"]', tmp_path)
