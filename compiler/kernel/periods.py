"""Values that change at only a few points in time, such as a first round's uptake and later ones'."""

import numpy

from ..breaches import Mask
from ..expr import CYCLE, Expr, node, num, substitute, walk
from ..interpret import Interpreter

_MOST_PERIODS = 6


def series_in(value: Expr) -> list[Expr] | None:
    """The largest parts of a value that vary by cycle alone, or None if it depends on the cycle in another way."""
    parts = list(walk([value], lambda part: part.varies != CYCLE and bool(part.varies & CYCLE)))
    if any(part.op == "compound" and part.varies != CYCLE for part in parts):
        return None
    return [part for part in parts if part.varies == CYCLE]


def periods_of(value: Expr, at: Interpreter, cycles: Mask | slice) -> tuple[list[Expr], list[int]] | None:
    """The few forms that a value takes in the chosen cycles of `at`, free of the cycle, and which holds in each."""
    series = series_in(value)
    if not series:
        return None
    columns = [at(part)[cycles, 0, 0] for part in series]
    if any(not numpy.isfinite(column).all() or len(set(column[:200].tolist())) > _MOST_PERIODS for column in columns):
        return None
    rows, period = numpy.unique(numpy.stack(columns, axis=1), axis=0, return_inverse=True)
    if len(rows) > _MOST_PERIODS:
        return None
    forms = [substitute(value, dict(zip(series, map(num, row), strict=True)), CYCLE) for row in rows.tolist()]
    return forms, period.ravel().tolist()


def by_period(forms: list[Expr], period: list[int]) -> Expr:
    """The form that holds in the current cycle."""
    distinct = list(dict.fromkeys(forms))
    if len(distinct) == 1:
        return distinct[0]
    return node("period", node("periods", value=tuple(distinct.index(forms[i]) for i in period)), *distinct)
