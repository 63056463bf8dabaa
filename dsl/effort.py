"""A meter on the work of reading one model.

Separate limits can't foresee every way in which small things multiply, so each pass also counts its steps here.
Steps are counted, not timed: a model is accepted or refused alike on every machine.
"""

import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from . import limits
from .diagnostics import Diagnostic, Findings, ModelError
from .source import Source, whole_file

_NUMBERS_IN_A_STEP = 1_000


@dataclass
class Meter:
    limit: int
    steps: int = 0
    held: int = 0

    def release(self, count: int) -> None:
        self.held -= count


class _ExhaustedError(Exception):
    """Not a `ModelError`, so that no pass takes it for one fault among others and carries on."""


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered(source: Source, findings: Findings, limit: int) -> Iterator[Meter]:
    """Raises `ModelError`, with the findings so far, if the work inside takes more than `limit` steps."""
    meter = Meter(limit)
    token = _meter.set(meter)
    try:
        yield meter
    except _ExhaustedError as error:
        help = "use fewer states, strategies or cycles, smaller sets and sums, or a cap such as min(state_time, 10)"
        message = f"the model is too large: checking it takes more than {error}"
        found = Diagnostic("E106", message, whole_file(source.name), help=help)
        raise ModelError([*findings.diagnostics, found]) from None
    finally:
        _meter.reset(token)


def spend(steps: int) -> None:
    """A step is about the work of one operation in an expression. Outside `metered`, nothing is counted."""
    if meter := _meter.get():
        meter.steps += steps
        if meter.steps > meter.limit:
            raise _ExhaustedError(f"{meter.limit:,} steps")


def hold(array: object, size: int) -> None:
    """Count an array of `size` numbers as work, and as memory for as long as it lives."""
    if meter := _meter.get():
        spend(1 + size // _NUMBERS_IN_A_STEP)
        if size >= _NUMBERS_IN_A_STEP // 10:
            meter.held += size
            weakref.finalize(array, meter.release, size)
        if meter.held > limits.HELD:
            raise _ExhaustedError(f"{limits.HELD:,} numbers in memory")
