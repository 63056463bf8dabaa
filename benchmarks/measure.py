"""What the benchmarks share. Import it before numpy, so that every contender gets one thread."""

import os
import time

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def best_times(jobs, rounds=5):
    """The least seconds that each job takes. Jobs take turns, so that a slow spell hits all of them."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(rounds):
        for name, job in jobs.items():
            began = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - began)
    return best


def draws_for(model, count):
    """Within 2% below base, so that no row breaks: the uncertain parameters, or else all but those of the timetable."""
    import numpy

    from sojourn.compiler.standalone import timetable_parameters

    rng, items = numpy.random.default_rng(1), model.graph.parameters
    names = [name for name in model.parameters if items[name].dist or items[name].range]
    names = names or sorted(model.parameters.keys() - timetable_parameters(model.case))
    return {name: items[name].base * rng.uniform(0.98, 1, count) for name in names}


def first(draws, count):
    return {name: values[:count] for name, values in draws.items()}


def print_table(headers, rows):
    for row in (headers, ["---"] * len(headers), *rows):
        print("| " + " | ".join(row) + " |")
    print(flush=True)
