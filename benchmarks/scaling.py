"""How time and memory grow, how long commands keep people waiting, and what a second core gives."""

import subprocess
import sys
import time
from functools import partial

from measure import best_times, draws_for, first, print_table  # isort: skip

from large import large_model

import sojourn
from sojourn.compiler.kernel.workers import cores

_FRESH = """
import sys, time, sojourn
sys.path.insert(0, {folder!r})
from large import large_model
sojourn.load("hiv_chancellor").run()
text = large_model({states}, {cycles})
began = time.perf_counter()
model = sojourn.loads(text)
model.compile()
print(time.perf_counter() - began)
"""
_MEMORY = """
import resource, sys, sojourn
sys.path.insert(0, {folder!r})
from measure import draws_for
model = sojourn.load("lopes2021")
held = 0
if {psa}:
    model.psa(draws={count}, seed=1, workers=1).to_dict()
else:
    draws = draws_for(model, {count})
    out = model.evaluate(draws, workers=1)
    held = sum(values.nbytes for values in (*draws.values(), *out.values()))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024), held)
"""


def in_a_new_process(script, **values):
    """So that nothing is remembered from an earlier measurement."""
    command = [sys.executable, "-c", script.format(folder=sys.path[0], **values)]
    return [float(word) for word in subprocess.run(command, capture_output=True, check=True).stdout.split()]


def growth():
    def compiling(states, cycles):
        return min(in_a_new_process(_FRESH, states=states, cycles=cycles)[0] for _ in range(2))

    def running(states, cycles, count):
        model = sojourn.loads(large_model(states, cycles))
        return partial(model.evaluate, draws_for(model, count), workers=1)

    sizes = {
        "small": (50, 60, 8_256),
        "draws": (50, 60, 82_560),
        "arrows": (491, 60, 8_256),
        "cycles": (50, 600, 8_256),
    }
    runs = best_times({name: running(*size) for name, size in sizes.items()}, rounds=2)
    compiles = {name: compiling(*size[:2]) for name, size in sizes.items() if name != "draws"}
    rows = [
        [
            f"the {name}",
            f"{compiles[name] / compiles['small']:.1f}×" if name in compiles else "",
            f"{runs[name] / runs['small']:.1f}×",
        ]
        for name in list(sizes)[1:]
    ]
    print("The generated model, from 50 states, 60 cycles and 8,256 draws.\n")
    print_table(["Ten times", "Compiling", "Running"], rows)


def memory():
    rows = []
    for psa, count in ((False, 100_000), (False, 1_000_000), (True, 1_000_000)):
        peak, held = (size / 1e6 for size in in_a_new_process(_MEMORY, psa=psa, count=count))
        rows.append(
            [f"`{'psa' if psa else 'evaluate'}`, {count:,} draws", f"{peak:,.0f}", "" if psa else f"{peak - held:,.0f}"]
        )
    print_table(["`lopes2021`", "Peak MB", "Beyond draws and results"], rows)


def waiting():
    commands = {
        "imports": ["-c", "import numpy, sympy, networkx"],
        "check lopes2021": ["-m", "sojourn", "check", "lopes2021"],
        "run lopes2021": ["-m", "sojourn", "run", "lopes2021"],
        "--help": ["-m", "sojourn", "--help"],
    }
    run = partial(subprocess.run, capture_output=True, check=True)
    times = best_times({name: partial(run, [sys.executable, *words]) for name, words in commands.items()})
    rows = [
        [f"`sojourn {name}`", f"{times[name]:.2f}", f"{times[name] / times['imports']:.1f}×"]
        for name in list(times)[1:]
    ]
    print_table(["Command", "Seconds", 'Against `python -c "import numpy, sympy, networkx"`'], rows)


def workers():
    model = sojourn.load("lopes2021")
    draws = draws_for(model, 500_000)
    model.evaluate(first(draws, 1), workers=1)
    seconds = {}
    for count in (1, None):
        began = time.perf_counter()
        model.evaluate(draws, workers=count)
        seconds[count] = time.perf_counter() - began
    row = ["500,000", f"{seconds[1]:.1f}", f"{seconds[None]:.1f}", f"{seconds[1] / seconds[None]:.2f}×"]
    print_table(
        ["Draws of `lopes2021`", "Seconds, one worker", f"{cores()} workers, starting them included", "Gain"], [row]
    )
