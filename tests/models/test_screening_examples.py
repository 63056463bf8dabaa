"""Two screening models with illustrative inputs, against calculations that share no code with the compiler."""

from pathlib import Path

import numpy
import pytest
from pytest import approx

import sojourn

RETINOPATHY = Path(__file__).with_name("retinopathy.toml")
LIFE_TABLE = Path(__file__).parents[2] / "models/breast_screening/uk_life_table.csv"


def breast(rounds):
    qx = dict(numpy.loadtxt(LIFE_TABLE, delimiter=",", skiprows=1))
    # Tumours are indolent, early and late. The treated are held by years since entry.
    well, hidden, treated = 1000.0, numpy.zeros(3), numpy.zeros((3, 51))
    loss = numpy.array([[0.06] * 5 + [0] * 46] * 2 + [[0.2] * 51])
    p_die = numpy.array([0, 0.01, 0.09])
    sums = dict.fromkeys(["cost", "qaly", "mammograms", "false_positives", "overdiagnosed", "cancer_deaths"], 0.0)
    for age in range(50, 101):
        discount = 1.035 ** (50 - age)
        utility = 0.85 * (well + hidden.sum() + treated.sum()) - (loss * treated).sum()
        sums["qaly"] += discount * utility * (0.5 if age in (50, 100) else 1)
        if age == 100:
            break
        well, hidden, treated = (x * (1 - qx[age]) for x in (well, hidden, treated))
        attend = 0.72 * (age in rounds)
        tests, alarms, found = attend * (well + hidden.sum()), attend * well * 0.04, attend * 0.85 * hidden
        hidden -= found
        symptoms = hidden * [0, 0.2, 0.7]
        hidden -= symptoms
        onsets = well * (1 - numpy.exp(-(280 if age < 60 else 350 if age < 70 else 400) / 1e5))
        hidden += [0.12 * onsets, 0.88 * onsets - 0.25 * hidden[1], 0.25 * hidden[1]]
        well -= onsets
        sums["cancer_deaths"] += p_die @ (treated.sum(axis=1) + found)
        treated = numpy.column_stack([found, treated[:, :-1]]) * (1 - p_die)[:, None]
        treated[:, 0] += symptoms
        sums["cost"] += discount * (60 * tests + 450 * alarms + (found + symptoms) @ [12450, 12450, 26450])
        sums["qaly"] -= discount * 0.005 * alarms
        sums["mammograms"] += tests
        sums["false_positives"] += alarms
        sums["overdiagnosed"] += found[0]
    return sums


def retinopathy(wait_clear, wait_seen):
    eyes, treated, blind, cost, qaly = numpy.zeros((3, 4)), 0.0, 0.0, 0.0, 0.0
    eyes[:2, 0] = 700, 300
    worsen = 1 - numpy.sqrt(1 - numpy.array([0.06, 0.05, 0.1]))
    for cycle in range(61):
        discount, years = 1.035 ** (-cycle / 2), 0.25 if cycle in (0, 60) else 0.5
        qaly += discount * years * (0.8 * eyes.sum() + 0.76 * treated + 0.5 * blind)
        cost += discount * years * 6000 * blind
        if cycle == 60:
            break
        survive = (1 - [0.01, 0.03, 0.09][cycle // 20]) ** (1.8 / 2)
        eyes, treated, blind = eyes * survive, treated * survive, blind * survive
        come = 0.8 * eyes[:, 0]
        seen = come * [0.05, 0.88, 0.88]
        eyes = numpy.column_stack([eyes[:, 1] + 0.2 * eyes[:, 0], eyes[:, 2:], numpy.zeros(3)])
        eyes[:, wait_clear] += come - seen
        eyes[:2, wait_seen] += seen[:2]
        cost += discount * (35 * come.sum() + 2500 * seen[2])
        moved = eyes * worsen[:, None]
        eyes -= moved
        eyes[1:] += moved[:2]
        treated += seen[2]
        blind += moved[2].sum() + treated * (1 - 0.97**0.5)
        treated *= 0.97**0.5
    return {"cost": cost, "qaly": qaly}


def assert_totals(model, strategy, expected):
    [totals] = [result.outcomes for result in sojourn.load(model).run().results if result.strategy == strategy]
    assert {outcome: totals[outcome] for outcome in expected} == approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("strategy", "rounds"), [("none", ()), ("every_3", range(50, 71, 3)), ("every_2", range(50, 71, 2))]
)
def test_breast_screening(strategy, rounds):
    assert_totals("breast_screening", strategy, breast(rounds))


def test_breast_screening_says_that_its_inputs_are_illustrative():
    graph = sojourn.load("breast_screening").graph
    said = [item.source for item in graph.parameters.values()] + [t.entry.source for t in graph.tables.values()]
    assert all("illustrative" in text.lower() for text in [*said, graph.document.model.description])


@pytest.mark.parametrize(("strategy", "waits"), [("annual", (1, 1)), ("risk", (3, 0)), ("risk2", (3, 1))])
def test_retinopathy(strategy, waits):
    assert_totals(RETINOPATHY, strategy, retinopathy(*waits))
