"""The processes that work out what the page shows, so that a proof or a report never holds up the typing."""

import asyncio
import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Thread
from typing import Any, TypeVar

from ...dsl.diagnostics import UsageError

T = TypeVar("T")


class Worker:
    """One process, started when it is first needed. Threads would share one core, and Graphviz is not safe in them."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._latest: Future[Any] | None = None

    async def run(self, job: Callable[..., T], *arguments: Any) -> T:
        try:
            return await asyncio.wrap_future(self._submit(job, *arguments))
        except BrokenProcessPool:
            raise UsageError("its process was stopped, perhaps for lack of memory; try again") from None

    def prepare(self, job: Callable[..., object], *arguments: Any) -> None:
        """Work that only saves time later, so it is left out if there is other work."""
        if self._latest is None or self._latest.done():
            self._submit(job, *arguments)

    def close(self) -> None:
        """End the process, whatever it is doing."""
        if self._pool is not None:
            self._lifeline.close()
            self._pool.shutdown()
            self._pool = self._latest = None

    def _submit(self, job: Callable[..., T], *arguments: Any) -> Future[T]:
        if self._pool is None:
            context = multiprocessing.get_context("spawn")
            watched, self._lifeline = context.Pipe(duplex=False)
            self._pool = ProcessPoolExecutor(1, context, _begin, (watched,))
        try:
            with _interrupts_held():
                self._latest = self._pool.submit(job, *arguments)
        except BrokenProcessPool:
            self.close()
            return self._submit(job, *arguments)
        return self._latest


@dataclass
class Workers:
    results: Worker = field(default_factory=Worker)
    proofs: Worker = field(default_factory=Worker)
    downloads: Worker = field(default_factory=Worker)

    def close(self) -> None:
        for worker in (self.results, self.proofs, self.downloads):
            worker.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process that starts meanwhile inherits this, so Ctrl+C can't make it print a traceback as it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _begin(lifeline: Any) -> None:
    def end_with_the_server() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000)  # lowering makes many objects and little garbage
    Thread(target=end_with_the_server, daemon=True).start()
