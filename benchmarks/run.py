"""The whole benchmark: `python benchmarks/run.py`. Name parts or models to run only those."""

import platform
import sys

import measure  # noqa: F401  # isort: skip

import contenders
import numpy
import scaling

PARTS = {part.__name__: part for part in (scaling.growth, scaling.memory, scaling.waiting, scaling.workers)}

if __name__ == "__main__":
    chosen = sys.argv[1:] or [*contenders.WORK, *PARTS]
    if unknown := set(chosen) - {*contenders.WORK, *PARTS}:
        sys.exit(f"unknown: {', '.join(unknown)}; choose from {', '.join([*contenders.WORK, *PARTS])}")
    versions = f"Python {platform.python_version()}, numpy {numpy.__version__}"
    print(f"{platform.machine()}, {scaling.cores()} cores, {versions}\n")
    if models := [name for name in chosen if name in contenders.WORK]:
        contenders.report(models)
    for name in chosen:
        if name in PARTS:
            PARTS[name]()
