"""Seeded random expressions and rows that try to catch the prover out. SOJOURN_SEEDS=500 makes a longer hunt."""

import math
import os
import random

import numpy
import pytest
from rowmodels import first_row, one_row

import sojourn
from sojourn.compiler.expr import ONE
from sojourn.compiler.interpret import Interpreter
from sojourn.compiler.prover.budget import Budget
from sojourn.compiler.prover.cases import Goal, met_by_cases
from sojourn.compiler.prover.cells import Cells, all_times
from sojourn.compiler.prover.enclosure import Enclosure
from sojourn.compiler.prover.sharp import Facts, Sharp
from sojourn.compiler.prover.slopes import bound_by_slopes
from sojourn.compiler.prover.verdicts import box_of

SEEDS = range(int(os.environ.get("SOJOURN_SEEDS", 4)))
RANGES = [(0, 1), (0, 1), (0.1, 0.3), (0, 0.5), (0.5, 2), (-1, 1), (-2, -0.5), (0, 4), (0.45, 0.55)]
TABLES = """
x = 0.2
y = 0.3
z = 0.5
[joint.shares]
dirichlet = { x = 2, y = 3, z = 5 }
[tables]
line = { columns = ["k", "v"], keys = ["k"], match = "linear", outside = "nearest", rows = [[0, 0], [0.5, 1], [2, 0]] }
band = { columns = ["k", "v"], keys = ["k"], rows = [[-1, 0.5], [0.25, 0.9], [0.5, 0], ["1+", 1]] }
"""
LEAVES = ["p", "q", "r"] * 3 + ["x", "y", "z", "1", "0.5", "2", "0.1", "(time / 4)"]
FORMS = ["(A + B)", "(A - B)", "(A * B)", "(1 - A)", "(A * (1 - A))", "(A - A * B)", "(A / (A + B))"] * 2
FORMS += ["(A / B)", "(-A)", "(A)^2", "(A)^3", "(A)^(B)", "exp(A)", "log(A)", "sqrt(A)", "abs(A - B)", "sin(3 * A)"]
FORMS += ["min(A, B)", "max(A, B)", "(max(A, B) - A)", "floor(3 * A)", "mod(A, 0.3)", "line.v(A)", "band.v(A)"]
FORMS += ["if(A < B, A, C)", "if(A >= B, A - B, C)", "if(A == B, C, A)", "if(A, B / A, C)", "if(cycle < 2, A, B)"]
FORMS += ["((A <= B) + (B < A) * C)", "competing(A, B)", "apply_or(A, B)", "apply_hr(A, B)", "expit(logit(A) + B)"]
FORMS += ["(SHAPE1 - SHAPE2)"] * 6 + ["(SHAPE1 / SHAPE2)"] * 2
FORMS += ["gompertz_risk(shape=A, rate=B, t=time)", "lognormal_risk(meanlog=A, sdlog=B, t=time)"]
FORMS += ["weibull_aft_risk(shape=A, scale=B, t=time)"]
SHAPES = ["(@ * C)", "(C / @)", "(@ / C)", "(@)^(C)", "(C)^(@)", "exp(-@ * C)", "log(@ + C)", "(C - @)", "min(@, C)"]


def expression(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(LEAVES)
    shape = rng.choice(SHAPES)
    first, second = rng.choice([("A", "B"), ("(A + B)", "A"), ("(time + 1)", "time"), ("A", "(A * B)")])
    form = rng.choice(FORMS).replace("SHAPE1", shape.replace("@", first)).replace("SHAPE2", shape.replace("@", second))
    for name in "ABC":
        form = form.replace(name, expression(rng, depth - 1))
    return form


def samples(box, generator, count=3_000):
    """Corners, round numbers and inner points. `x`, `y` and `z` sum to one."""
    shares = {name: generator.random(count) for name in "pqr"}
    points = {}
    for name, share in shares.items():
        share = numpy.choose(generator.integers(3, size=count), [share, share.round(), (4 * share).round() / 4])
        low, high = box.ranges[name]
        points[name] = (low * (1 - share) + high * share).clip(low, high)
    parts = generator.multinomial(generator.choice([1, 2, 4, 1024], count), generator.dirichlet([1, 1, 1], count))
    return points | dict(zip("xyz", (parts / parts.sum(axis=1, keepdims=True)).T, strict=True))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_method_leaves_out_a_value_that_occurs(seed):
    rng, generator = random.Random(seed), numpy.random.default_rng(seed)
    texts = [expression(rng, rng.choice([1, 2, 2, 3])) for _ in range(12)]
    defined = "[define]\n" + "\n".join(f'e{i} = "{text}"' for i, text in enumerate(texts))
    model = one_row(["1"], {name: rng.choice(RANGES) for name in "pqr"}, TABLES + defined)
    box = box_of(model.graph)
    lowering, names = model.case.lowering(free=frozenset(box.ranges)), sorted(box.ranges)
    points, cells = samples(box, generator), Cells.whole(box, next(all_times(3, 1)))
    cells = cells.cut_in_time() if seed % 2 else cells
    for _ in range(seed % 4):
        cells = cells.halved(names, generator.integers(len(names), size=len(cells)))
    low, high = cells.ends(names)
    at = numpy.array([points[name] for name in names])[:, None]
    inside = ((low[:, :, None] <= at) & (at <= high[:, :, None])).all(axis=0)[:, None]
    inside = inside & ((cells.first[:, None] <= range(4)) & (range(4) < cells.last[:, None]))[:, :, None]
    assert inside.any(axis=0).all(), "the cells cover the box"
    bounded = 0
    for i, text in enumerate(texts):
        value = lowering.named(f"e{i}")
        with numpy.errstate(all="ignore"):
            found = numpy.broadcast_to(Interpreter(points, range(4))(value)[:, 0], inside.shape)
            least, most = (
                found.min((1, 2), where=inside, initial=math.inf),
                found.max((1, 2), where=inside, initial=-math.inf),
            )
            rounding = numpy.nan_to_num(1e-7 * (1 + numpy.maximum(abs(least), abs(most))), posinf=0)
            plain = Enclosure(cells)
            for bound in (
                plain(value),
                bound_by_slopes(value, names, plain),
                Sharp(cells, Facts(), Budget(1e9))(value),
            ):
                holds = (bound.low <= least + rounding) & (most - rounding <= bound.high)
                assert (holds | ~bound.defined).all(), text
            bounded += bool(numpy.all(bound.finite))
            # A limit just inside what was seen is false, so no argument by cases may prove it.
            for limits in ((least + 100 * rounding, math.inf), (-math.inf, most - 100 * rounding)):
                proved = met_by_cases(
                    Goal(value, *(numpy.ravel(x)[0] for x in limits), ONE), cells.only([0]), Budget(1e9), Facts()
                )
                assert not (proved[0] and inside[0].any()), text
    assert bounded


@pytest.mark.parametrize("seed", SEEDS)
def test_no_sample_breaks_a_proved_row_and_every_witness_does(seed, monkeypatch):
    monkeypatch.setattr("sojourn.compiler.prover.budget.FOR_ONE_VALUE", 1_000)
    rng, verdicts = random.Random(seed), []
    while len(verdicts) < 6 or len(set(verdicts) - {"undecided"}) < 2:
        first, second = expression(rng, 2), expression(rng, 1)
        entries = rng.choice(
            [[first, "rest"], [first, second, "rest"], [second, f"{first} - {second} * {first}", "rest"]]
        )
        try:
            model = one_row(entries, {name: rng.choice(RANGES[:5]) for name in "pqr"}, TABLES, cycles=4)
        except sojourn.ModelError:
            continue  # wrong at base values
        row = first_row(model)
        verdicts.append(row.verdict)
        if row.verdict == "proved":
            years = model.evaluate(samples(box_of(model.graph), numpy.random.default_rng(seed), 500))["life_years"]
            assert ((years >= 0.5 - 1e-9) & (years <= 4 + 1e-9)).all(), entries
        elif row.verdict == "refuted":
            with pytest.raises(sojourn.ModelError, match="E210"):
                model.evaluate({name: [value] for name, value in row.witness["parameters"].items()})
