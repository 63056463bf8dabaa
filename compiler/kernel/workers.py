"""Spreading draws over processes or machines. Blocks never change, so neither does any bit of the results."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass

from ...dsl.diagnostics import UsageError
from .execute import Batch, Floats, Job, run_batch

_TASK_DRAWS = 32_768
_TASK_SECONDS = 0.25
_WORTH_STARTING = 1.5  # seconds of work left, against the cost of starting processes


@dataclass(frozen=True)
class Resources:
    """Where draws run. `workers` None means all cores, once the job proves long enough.

    `scheduler` is the address of a Dask scheduler. `progress` is told (draws done, draws in all).
    """

    workers: int | None = 1
    executor: Executor | None = None
    scheduler: str | None = None
    progress: Callable[[int, int], None] | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and (not isinstance(self.workers, int) or self.workers < 1):
            raise UsageError("`workers` must be a whole number, 1 or more")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_batches(job: Job, draws: Mapping[str, Floats], count: int, where: Resources) -> Iterator[tuple[slice, Batch]]:
    """Batches that cover the draws, in order."""
    for part, batch in _batches(job, draws, count, where):
        yield part, batch
        if where.progress:
            where.progress(part.stop, count)


def _task(job: Job, draws: Mapping[str, Floats], part: slice) -> tuple[Job, dict[str, Floats], int]:
    return job, {name: values[part] for name, values in draws.items()}, part.stop - part.start


def _batches(job: Job, draws: Mapping[str, Floats], count: int, where: Resources) -> Iterator[tuple[slice, Batch]]:
    done, step, workers = 0, job.block, where.workers or cores()
    elsewhere = where.executor is not None or where.scheduler is not None
    if not elsewhere:
        # The first block shows how long the job is.
        first, began = slice(0, min(job.block, count)), time.perf_counter()
        batch = run_batch(*_task(job, draws, first))
        done, seconds = first.stop, max(time.perf_counter() - began, 1e-6)
        yield first, batch
        step *= max(min(int(_TASK_SECONDS / seconds), _TASK_DRAWS // job.block), 1)
        if where.workers is None and seconds * (count - done) / done < _WORTH_STARTING:
            workers = 1
    else:
        step *= max(min(_TASK_DRAWS, count // 16) // job.block, 1)
    parts = [slice(start, min(start + step, count)) for start in range(done, count, step)]
    if not parts or (workers == 1 and not elsewhere):
        yield from ((part, run_batch(*_task(job, draws, part))) for part in parts)
        return
    with _executor(where, workers) as (executor, width):
        pending: deque[tuple[slice, Future[Batch]]] = deque()
        try:
            for part in parts:
                pending.append((part, executor.submit(run_batch, *_task(job, draws, part))))
                if len(pending) > 3 * width:  # so that memory doesn't grow with the job
                    yield pending[0][0], pending.popleft()[1].result()
            while pending:
                yield pending[0][0], pending.popleft()[1].result()
        finally:
            for _, future in pending:
                future.cancel()


@contextmanager
def _executor(where: Resources, workers: int) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many tasks it can run at once."""
    if where.executor is not None:
        yield where.executor, max(workers, cores())
    elif where.scheduler is not None:
        try:
            from distributed import Client
        except ImportError:
            raise UsageError("a scheduler needs Dask: install Sojourn with its `dask` extra") from None
        try:
            client = Client(where.scheduler, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise UsageError(f"no Dask scheduler answers at {where.scheduler}: {error}") from None
        with client:
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 2)  # type: ignore[no-untyped-call]
    else:
        # loky, unlike multiprocessing, needs no `__main__` guard in the user's script and is safe beside threads.
        import loky

        yield loky.get_reusable_executor(workers, timeout=60, initializer=_ignore_interrupts), workers


def _ignore_interrupts() -> None:
    """Ctrl-C is for the parent, which cancels what is left."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
