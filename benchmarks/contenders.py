"""Sojourn against heormodel, dense numpy and numpy tuned by hand: one thread, one run, the same answers."""

from functools import partial

from measure import best_times, draws_for, first, print_table  # isort: skip

import by_hand
import dense
import heor
import numpy
from chain import chains_of
from large import large_model

import sojourn
from sojourn.compiler import engine

# Draws for Sojourn, dense numpy and heormodel, and the block sizes that dense numpy may choose from.
WORK = {
    "sick_sicker_age": (65_792, 8_192, 256, (256, 1024, 4096)),
    "sick_sicker_tunnel": (33_024, 256, 64, (4, 16, 64)),
    "lopes2021": (33_024, 512, 32, (16, 64, 256)),
    "joranger2015": (33_024, 2_048, 64, (64, 256, 1024)),
    "large": (4_160, 4, 1, (1, 4)),
}


def with_sojourn(model, draws, outcomes):
    """Shape (outcomes, variants, draws), with validity checks on."""
    totals = engine.evaluate(model.case, draws, outcomes=outcomes)
    return [numpy.concatenate([totals.of(name, group).T for group in model.case.subgroups]) for name in outcomes]


def fastest(options):
    times = best_times(options, rounds=2)
    return options[min(times, key=times.get)]


def contest(name):
    """Microseconds a draw, by contender."""
    model = sojourn.loads(large_model()) if name == "large" else sojourn.load(name)
    outcomes = [model.graph.cost, model.graph.effect]
    count, dense_count, heor_count, blocks = WORK[name]
    draws = draws_for(model, count)
    chains = chains_of(model, draws, outcomes)
    some = first(draws, dense_count)
    layouts = {
        (b, layout): partial(dense.evaluate, chains, some, 2, b, layout) for b in blocks for layout in dense.LAYOUTS
    }
    jobs = {
        "sojourn": partial(with_sojourn, model, draws, outcomes),
        "dense": fastest(layouts),
        "heormodel": partial(heor.evaluate, chains, first(draws, heor_count), 2),
    }
    if name.startswith("sick_sicker"):
        tunnel = name.endswith("tunnel")
        jobs["by hand"] = fastest(
            {b: partial(by_hand.evaluate, draws, b, tunnel) for b in (1088, 2112, 4160, 8256, 16_448)}
        )
    answers = {contender: numpy.array(job()) for contender, job in jobs.items()}
    for contender, answer in answers.items():
        numpy.testing.assert_allclose(answer, answers["sojourn"][..., : answer.shape[-1]], rtol=1e-9, err_msg=contender)
    times = best_times(jobs, rounds=1 if name == "large" else 5)
    return {contender: 1e6 * seconds / answers[contender].shape[-1] for contender, seconds in times.items()}


def report(names):
    rows = []
    for name in names:
        times = contest(name)
        ours = times["sojourn"]
        others = [
            f"{times[other]:,.1f} ({times[other] / ours:,.2f}×)" if other in times else ""
            for other in ("by hand", "dense", "heormodel")
        ]
        rows.append([f"`{name}`", f"{ours:,.2f}", *others])
    print("Microseconds a draw, for all strategies. In brackets: that time over Sojourn's.\n")
    print_table(["Model", "Sojourn", "numpy by hand", "Dense numpy", "heormodel"], rows)
