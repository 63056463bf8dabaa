"""Expected values are those of a separate numpy replication of the same reading of the paper."""

import csv
import math

import pytest
from pytest import approx
from studies import figures, lines, model, replicated, verified
from support import shared

NAME = "aas2008_cost"
GROUPS = ["screen_detected", "invited", "control"]

# Mean, 2.5%, 97.5%, and the share of draws in which it is dearest
TABLE_9 = {
    ("screen_detected", None): [17202.125, 4537.04, 42119.9, 0.342590],
    ("invited", None): [18536.375, 4994.41, 46460.1],
    ("control", None): [23567.000, 6639.68, 59360.7, 0.657410],
    ("control", "only[A]"): [14532.000, 1717.14, 42533.0, 0.118430],
    ("control", "only[B]"): [15942.625, 3869.51, 38747.0, 0.119180],
    ("control", "only[C]"): [26854.125, 6783.93, 67904.7, 0.440094],
    ("control", "only[D]"): [23400.375, 6460.73, 58543.2, 0.322297],
}


def survival(scenario):
    """Of the controls, by cycle and stage."""
    people = model(NAME).run(scenario).detail.trace()[0, 0, :, :4]
    return people / people[0]


def test_survival_by_stage():
    assert survival(None)[59] == replicated([0.7528556, 0.8525568, 0.5526835, 0.1299124])
    assert survival("weibull")[60] == replicated([0.579364, 0.893927, 0.386179, 0.0259261])


def test_every_cell_of_table_a4():
    with shared("papers/aas2008_cost/table_A4_survival.csv").open() as file:
        rows = list(csv.DictReader(file))
    curves = survival(None)
    gaps = [abs(curves[int(r["month"]) - 1, "ABCD".index(r["dukes"])] - float(r["survival"])) for r in rows]
    assert len(gaps) == 240
    assert max(gaps) == approx(0.0000491, abs=1e-7)


def test_the_mean_patient():
    assert figures(NAME, "Section 5") == replicated([0.00488301, 0.599421])
    run = model(NAME).run(
        "weibull", {"log_time[stage]": "2.701 + (14 * 1.553 + 58 * 2.846 + 119 * 1.099) / 215 + 0.335"}
    )
    assert 1 - run.detail.trace()[0, 0, 60, 4] == replicated(0.549409)


def test_expected_costs():
    found = [lines(NAME)[None, group].outcomes for group in GROUPS]
    assert [outcomes["cost"] for outcomes in found] == replicated([16988.72, 16728.04, 22526.68])
    assert [outcomes["patient_cost"] for outcomes in found] == replicated([17202.125, 18536.375, 23567])
    assert figures(NAME, "Table 7")[-1] == replicated(18512.47)


@pytest.mark.parametrize(("stage", "cost"), [("A", 14532), ("B", 15966), ("C", 26855), ("D", 23401)])
def test_one_stage_alone_gives_its_total_in_table_8(stage, cost):
    outcomes = lines(NAME, f"only[{stage}]")[None, "control"].outcomes
    assert outcomes["cost"] == replicated(cost)
    assert outcomes["patient_cost"] == replicated(TABLE_9["control", f"only[{stage}]"][0])


def test_the_sums_of_table_10():
    found = figures(NAME, "Table 8, controls")
    assert found[::2] == replicated([14926, 18360, 34400, 24556])
    assert found[1::2] == replicated([14728.93, 18118.96, 33604.44, 24407.47])


@pytest.mark.parametrize("where", TABLE_9)
def test_table_9(where):
    """The expected values are free of noise, and the margins about four standard errors of 100,000 draws."""
    chosen = [c for c in verified(NAME).comparisons if c.figure.source == "Table 9"]
    found = [c.value for c in chosen if (c.figure.standpoint.strategy, c.figure.standpoint.scenario) == where]
    mean, low, high, *share = TABLE_9[where]
    assert found[0] == approx(mean, rel=0.01)
    assert found[1:3] == approx([low, high], rel=0.04)
    assert found[3:] == approx(share, abs=4 * math.sqrt(0.25 / 100_000) + 0.0005)
