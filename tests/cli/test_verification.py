"""Verdicts, and how they are shown."""

import csv
import io
import json

import pytest
from checked import MODEL, verify, with_check


@pytest.mark.parametrize(
    ("published", "tolerance", "verdict"),
    [
        ("2.1", "0.1", "within"),
        ("2.11", "0.1", "outside"),
        ("1.89", "0.1", "outside"),
        ("2.5", '"20%"', "within"),
        ("1.6", '"20%"', "outside"),
        ("-2", '"150%"', "outside"),
        ("0", '"100%"', "outside"),
        ("2", "0", "within"),
        ("{ value = 3, tolerance = 1 }", "0", "within"),
        ('{ value = 2, reason = "A misprint" }', "5", "known"),
    ],
)
def test_verdicts(published, tolerance, verdict):
    [compared] = verify(f'measure = "price"\npublished = {published}\ntolerance = {tolerance}').comparisons
    assert compared.verdict == verdict


@pytest.mark.parametrize(
    ("published", "allowed"),
    [("2", 0.5), ("2.0", 0.05), ("-2.000", 0.0005), ("1_200", 0.5), ("1.2e3", 50), ('"39.8%"', 0.0005)],
)
def test_rounding_is_half_of_the_last_printed_digit(published, allowed):
    [compared] = verify(f'measure = "price"\npublished = {published}\ntolerance = "rounding"').comparisons
    assert compared.figure.tolerance.amount == allowed


TABLE = """label = "Inputs"
measure = { Risk = "p_sick", "=Fee" = "fee" }
tolerance = ["10%", 0]
by = "strategy"
published.usual = [0.105, "-"]
published.drug = [{ value = 0.05, reason = "<b>Luck</b>" }, FEE]
"""


@pytest.fixture
def written(tmp_path):
    def write(fee):
        text = with_check(TABLE.replace("FEE", str(fee)))
        (tmp_path / "model.toml").write_text(text.replace('late = "cycle * 2"', ""))  # unused here
        return tmp_path

    return write


def test_a_figure_with_a_reason_is_never_a_pass(cli, written):
    ran = cli("verify", written(1))
    [line] = [line for line in ran.out.splitlines() if "0.05 " in line]
    assert (ran.status, ran.err) == (0, "")
    assert line.split()[:5] == ["Inputs:", "Risk", "drug", "0.05", "0.05000"]
    assert line.endswith("known not to follow [1]")
    assert "[1] <b>Luck</b>" in ran.out


def test_a_figure_outside_its_tolerance_fails_in_every_format(cli, written):
    table, as_json, as_csv = (cli("verify", written(2), "--format", format) for format in ("table", "json", "csv"))
    assert [table.status, as_json.status, as_csv.status] == [1, 1, 1]
    assert table.out.count("OUTSIDE") == 1
    found = json.loads(as_json.out)
    assert (found["ok"], found["counts"]) == (False, {"within": 1, "outside": 1, "known": 1})
    assert found["figures"][2] == {
        **dict.fromkeys(["subgroup", "scenario", "window", "cycle", "state_cycle", "reason", "note"]),
        "source": "Table 1",
        "label": "Inputs: =Fee",
        "measure": "fee",
        "strategy": "drug",
        "members": {},
        "set": {},
        "published": 2,
        "value": 1,
        "difference": -1,
        "relative_difference": -0.5,
        "tolerance": 0,
        "verdict": "outside",
        "line": MODEL.count("\n") + 9,
    }
    assert [row["verdict"] for row in csv.DictReader(io.StringIO(as_csv.out))] == ["within", "known", "outside"]


def test_set_reaches_every_check(cli, written):
    ran = cli("verify", written(2), "--set", "fee=2")
    assert ran.status == 0
    assert "With fee = 2" in ran.out


def test_text_stays_text():
    result = verify('measure = { "=1+1" = "price" }\npublished = 2\nreason = "<b>"')
    assert ",'=1+1," in result.to_csv()
    assert "<b>" not in result._repr_html_()


def test_a_share_too_large_for_a_number_is_left_out():
    [figure] = json.loads(verify('measure = "1e300"\npublished = 1e-300\ntolerance = 1').to_json())["figures"]
    assert (figure["relative_difference"], figure["verdict"]) == (None, "outside")


@pytest.mark.parametrize("width", [80, 100])
def test_a_narrow_terminal_keeps_each_figure_beside_its_verdict(width):
    label = "A label that goes on " * 5
    text = verify(f'label = "{label}"\nmeasure = "price"\npublished = 2.5\nreason = "{label * 2}"').to_text(width)
    assert max(map(len, text.splitlines())) <= width
    [line] = [line for line in text.splitlines() if "2.5" in line]
    assert "2.000" in line and line.endswith("known [1]")


def test_a_model_with_no_checks_says_so(cli, tmp_path):
    (tmp_path / "model.toml").write_text(MODEL)
    assert "nothing was verified" in cli("verify", tmp_path).out
