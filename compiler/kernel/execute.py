"""Running a kernel over draws. Workers import this, so it needs numpy alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy
from numpy.typing import NDArray

from .. import primitives
from . import tally, tunnel

Floats = NDArray[numpy.float64]
GUARD_TOLERANCE = 1e-14


@dataclass(frozen=True)
class Job:
    """`outputs` are the (outcome, discounted) pairs that the source computes for each of `variants` variants."""

    source: str
    block: int
    variants: int
    outputs: tuple[tuple[str, bool], ...]
    detail: bool = False


@dataclass
class Batch:
    """Draws are the last axis. `totals` is by output and variant, and with detail by slot too."""

    totals: Floats
    weights: Floats
    suspect: NDArray[numpy.bool_]
    traces: list[Floats]


@lru_cache(maxsize=8)
def _load(source: str) -> Any:
    # Freeing one large array makes glibc keep freed memory, where it would fault it in afresh for each block.
    numpy.empty(4_000_000)
    namespace = {**vars(primitives), **vars(tally), **vars(tunnel), "__name__": "kernel"}
    exec(compile(source, "<kernel>", "exec"), namespace)
    return namespace["simulate"]


def run_batch(job: Job, draws: Mapping[str, Floats], count: int) -> Batch:
    simulate = _load(job.source)
    batch: Batch | None = None
    for first in range(0, count, job.block):
        size, part = min(job.block, count - first), slice(first, first + job.block)
        with numpy.errstate(all="ignore"):
            totals, traces, weights, least = simulate({k: v[part] for k, v in draws.items()}, size, job.detail)
            if batch is None:
                slots = next(iter(totals.values())).shape[:1] if job.detail else ()
                batch = Batch(
                    numpy.empty((len(job.outputs), job.variants, *slots, count)),
                    numpy.empty((len(weights), count)),
                    numpy.empty(count, dtype=bool),
                    [numpy.empty((*traces[i].shape[:2], count)) for i in range(job.variants) if job.detail],
                )
            for (variant, *output), values in totals.items():
                batch.totals[job.outputs.index(tuple(output)), variant, ..., part] = values
            tally.record(batch.weights[:, part], *weights)
            for variant, kept in enumerate(batch.traces):
                kept[..., part] = traces[variant]
            finite = numpy.isfinite(batch.totals[..., part]).all(axis=tuple(range(batch.totals.ndim - 1)))
            batch.suspect[part] = ~(finite & (least >= -GUARD_TOLERANCE))
    assert batch is not None, "there is at least one draw"
    return batch
