"""Which states need a tunnel, and how long it must be."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy

from ..dsl import limits
from ..dsl.diagnostics import refusal
from . import primitives
from .algebra import is_zero
from .expr import CLOCK, DRAW, ONE, THIS_CLOCK, Expr, apply, node, num, substitute
from .flows import Flows
from .graph import STAY
from .interpret import Floats, Interpreter

_NOBODY = 1e-14


@dataclass(frozen=True)
class Clock:
    """A tunnel has `positions` rows, and the last holds all later times. In cycle t the clock is at most t - `lag`.

    A tunnel that ends where its table does has an `overrun`, which fails if anyone stays beyond the last row.
    """

    positions: int = 1
    lag: int = 0
    overrun: Expr | None = None


def find_clocks(flows: Flows, *, checked: bool) -> dict[str, Clock]:
    """Every state's clock. One position means no tunnel. There are overruns only if they will be `checked`."""
    variant = flows.variant
    values = {name: list(rewards.values()) for name, rewards in variant.occupancy.items()}
    staying: dict[str, list[Expr]] = {name: [] for name in values}
    for stage, effects in flows.stages:
        for name, effect in effects.items():
            values[name] += [stage.when, *effect.values, *(exit.p for exit in stage.splits[name].exits)]
            if stage.when is ONE:
                staying[name].append(effect.to.get(STAY, num(0)))
    at_base = Interpreter(flows.base, 0, numpy.arange(variant.cycles + 1))
    settled: dict[Expr, int] = {}
    clocks = {}
    for name, state in variant.graph.states.items():
        lag = 0 if name in flows.start.to or name in variant.inflow else 1
        last = max((_settles(value, at_base, settled) for value in values[name]), default=0)
        last = max(min(last, variant.cycles - lag), 0)
        for stay in staying[name] if last else ():
            last = min(last, _emptied(stay, at_base, last))
        overrun = None
        for stay in staying[name] if checked and last else ():
            if ending := _dead_end(stay, [stay, *variant.occupancy[name].values()], at_base, last, variant.cycles):
                last, overrun = ending
        if last >= limits.CLOCK_POSITIONS:
            message = f"the clock of `{name}` needs more than {limits.CLOCK_POSITIONS:,} positions"
            raise refusal("E106", message, state.span, "cap it, as in min(state_time, 10), or lengthen the cycle")
        clocks[name] = Clock(last + 1, lag, overrun)
    return clocks


def _settles(value: Expr, at_base: Interpreter, settled: dict[Expr, int]) -> int:
    """The clock from which a value no longer changes."""
    if not value.varies & CLOCK:
        return 0
    if value not in settled:
        parts, own = value.args, 0
        if value.varies == CLOCK:
            parts, own = (), _last_change(at_base(value).ravel())
        elif value.op == "if" and parts[0].varies == CLOCK:
            test = numpy.sign(abs(at_base(parts[0]).ravel()))
            parts, own = (parts[1 if test[-1] else 2],), _last_change(test)
        elif value.op == "pick" and parts[0].varies == CLOCK:
            pieces = primitives.locate(at_base(parts[0]).ravel(), value.value.starts, value.value.ends)
            parts, own = (parts[1 + pieces[-1]],) if pieces[-1] >= 0 else (), _last_change(pieces)
        elif value.op == "mul":
            parts = next(((p,) for p in parts if p.varies == CLOCK and at_base(p).flat[-1] == 0), parts)
        settled[value] = max([own, *(_settles(part, at_base, settled) for part in parts)])
    return settled[value]


def _last_change(values: Floats) -> int:
    changed = (values[1:] != values[:-1]) & ~(numpy.isnan(values[1:]) & numpy.isnan(values[:-1]))
    return int(numpy.flatnonzero(changed)[-1]) + 1 if changed.any() else 0


def _emptied(stay: Expr, at_base: Interpreter, otherwise: int) -> int:
    """The first clock at which nobody can stay, whatever the cycle and the draw."""
    return next((clock for clock, left in _empty_at_base(stay, at_base, otherwise) if is_zero(left)), otherwise)


def _dead_end(stay: Expr, values: list[Expr], at_base: Interpreter, last: int, cycles: int) -> tuple[int, Expr] | None:
    """A clock at which nobody stays at base values and after which something has no value, with its overrun.

    `apply_hr(1, hr)` empties a tunnel for any sensible `hr`, but not identically. Each draw must show that it does.
    """
    for clock, left in _empty_at_base(stay, at_base, last) if stay.varies & DRAW else ():
        beyond = Interpreter(at_base.parameters, numpy.arange(cycles), clock + 1)
        lacking = next((value for value in values if value.varies & CLOCK and numpy.isnan(beyond(value)).all()), None)
        if lacking and (abs(beyond(left)) < _NOBODY).all():
            return clock, apply("if", apply("lt", 0, left), node("fail", value=beyond.blame(lacking)), 0)
    return None


def _empty_at_base(stay: Expr, at_base: Interpreter, before: int) -> Iterator[tuple[int, Expr]]:
    """The first few clocks at which nobody stays at base values, each with the chance of staying then."""
    for clock in numpy.flatnonzero(abs(at_base(stay).ravel()[:before]) < _NOBODY)[:3].tolist():
        yield clock, substitute(stay, {THIS_CLOCK: num(clock)}, CLOCK)
