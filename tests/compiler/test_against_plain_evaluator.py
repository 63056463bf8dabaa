"""The kernel against the plain evaluator, on seeded random models."""

import os

import numpy
import pytest
from pytest import approx
from random_models import RandomModel

import sojourn
from sojourn.compiler import engine

SEEDS = range(int(os.environ.get("SOJOURN_SEEDS", 60)))


def close(expected):
    return approx(expected, rel=1e-9, abs=1e-9)


def some_draws(made, seed, count, low=0.0, high=1.0):
    rng = numpy.random.default_rng(seed)
    names = [name for name in made.base if rng.random() < 0.6] or ["p"]
    return {name: rng.uniform(low, high, count) for name in names}


def one_draw(draws, index):
    return {name: float(values[index]) for name, values in draws.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_base_case_and_trace(seed):
    made = RandomModel(seed)
    run = sojourn.loads(made.toml()).run()
    for index, line in enumerate(run.results):
        expected = made.expected(line.strategy)
        assert line.outcomes == close({name: expected.totals[name] for name in line.outcomes})
        assert line.undiscounted == close({name: expected.undiscounted[name] for name in line.outcomes})
        assert run.detail.of("cost")[0, index] == close(expected.totals["cost"])
        trace = run.detail.trace()[0, index]
        assert trace == close(numpy.array([[row[name] for name in run.case.graph.states] for row in expected.trace]))
        if not any(state.inflow for state in made.states.values()):
            assert trace.sum(axis=1) == close(made.settings["cohort"])


@pytest.mark.parametrize("seed", SEEDS)
def test_draws_in_any_order_of_declaration(seed):
    made = RandomModel(1000 + seed)
    model, draws = sojourn.loads(made.toml(order=seed)), some_draws(made, seed, 3)
    out = model.evaluate(draws)
    for column, strategy in enumerate(model.strategies):
        for index in range(3):
            expected = made.expected(strategy, one_draw(draws, index)).totals
            assert {name: values[index, column] for name, values in out.items()} == close({n: expected[n] for n in out})


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_the_standalone_module(seed):
    made, module = RandomModel(2000 + seed), {"__name__": "kernel"}
    exec(sojourn.loads(made.toml()).compile(), module)
    draws = {name: values for name, values in some_draws(made, seed, 2).items() if name in module["PARAMETERS"]}
    out = module["evaluate"](draws)
    for column, strategy in enumerate(made.strategies):
        expected = made.expected(strategy, one_draw(draws, -1)).totals
        assert {name: values[-1, column] for name, values in out.items()} == close({n: expected[n] for n in out})


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_no_invalid_draw_gets_through(seed):
    made = RandomModel(3000 + seed)
    draws = some_draws(made, seed, 8, low=-0.15, high=1.15)
    totals = engine.evaluate(sojourn.loads(made.toml()).case, draws, keep_invalid=True)
    for index in range(8):
        values = one_draw(draws, index)
        if totals.invalid[index]:
            assert not all(0 <= value <= 1 for value in values.values())
        else:
            expected = [made.expected(strategy, values) for strategy in made.strategies]
            assert all(outcome.valid for outcome in expected)
            assert totals.of("cost")[index] == close([outcome.totals["cost"] for outcome in expected])
