"""Bounds on a ratio of polynomials over a box, from their Bernstein coefficients.

A polynomial is a weighted mean of its coefficients, and where no variable is squared these are its values at the
corners. Variables that sum to one span a simplex, whose vertices take the place of corners.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import comb, prod
from typing import Any, NamedTuple

import numpy
from numpy import inf, nan, where

from . import intervals
from .budget import Budget
from .intervals import UNDEFINED, Interval, add, around, mul, point
from .polynomials import Monomial, Polynomial

_MOST_COEFFICIENTS = 4_096  # in one cell
_MOST_ENTRIES = 300_000  # in all cells


class Simplex(NamedTuple):
    """Atoms of a group that sums to one. `spare` is what is left when the whole group is at its lowest."""

    members: tuple[int, ...]
    spare: Interval
    complete: bool


def bound_ratio(
    top: Polynomial, bottom: Polynomial, atoms: Sequence[Interval], groups: Sequence[Simplex], budget: Budget
) -> Interval:
    """Holds wherever `bottom` is not zero. An end is NaN where nothing is known."""
    constant = set(bottom) == {()}
    budget.spend(_cells(atoms), sum(len(monomial) + 1 for monomial in (*top, *bottom)))
    found = _naive(top, atoms) if constant else UNDEFINED
    for simplices in [groups, ()] if groups else [()]:
        coefficients = _coefficients([top] if constant else [top, bottom], atoms, simplices, budget)
        if coefficients and constant:
            found = intervals.meet(found, Interval(coefficients[0].low.min(axis=0), coefficients[0].high.max(axis=0)))
        elif coefficients:
            flipped = [intervals.neg(part) for part in coefficients]
            found = intervals.meet(found, intervals.meet(_quotients(*coefficients), _quotients(*flipped)))
        elif constant and not simplices:
            found = intervals.meet(found, _by_slopes(top, atoms, budget))
    return intervals.div(found, around(bottom[()])) if constant else found


def _naive(polynomial: Polynomial, atoms: Sequence[Interval]) -> Interval:
    total = point(0)
    for monomial, coefficient in polynomial.items():
        total = add(total, _term(coefficient, monomial, atoms))
    return total


def _term(coefficient: Fraction, monomial: Monomial, atoms: Sequence[Interval]) -> Interval:
    term = around(coefficient)
    for atom in monomial:
        term = mul(term, atoms[atom])
    return term


def _by_slopes(polynomial: Polynomial, atoms: Sequence[Interval], budget: Budget) -> Interval:
    """With too many variables for all corners: each in which the polynomial is monotone is put at one end."""
    lowest, highest = list(atoms), list(atoms)
    for atom, (low, high) in enumerate(atoms):
        derivative = {}
        for monomial, coefficient in polynomial.items():
            if atom in monomial:
                at = monomial.index(atom)
                derivative[monomial[:at] + monomial[at + 1 :]] = coefficient * monomial.count(atom)
        slope = _naive(derivative, atoms)
        if numpy.all(slope.low >= 0):
            lowest[atom], highest[atom] = point(low), point(high)
        elif numpy.all(slope.high <= 0):
            lowest[atom], highest[atom] = point(high), point(low)
    ends = [_coefficients([polynomial], corner, (), budget) for corner in (lowest, highest)]
    if ends[0] and ends[1]:
        return Interval(ends[0][0].low.min(axis=0), ends[1][0].high.max(axis=0))
    return Interval(_naive(polynomial, lowest).low, _naive(polynomial, highest).high)


def _quotients(top: Interval, bottom: Interval) -> Interval:
    """With no negative coefficient below, the ratio is a weighted mean of the ratios of coefficients."""
    ratios, positive = intervals.div(top, bottom), bottom.low > 0
    # A coefficient below that may be zero sets no bound, but for the sign of the one above.
    low = where(positive, ratios.low, where(top.low >= 0, where(bottom.high > 0, top.low * 0, inf), -inf))
    high = where(positive, ratios.high, where(top.high <= 0, where(bottom.high > 0, top.high * 0, -inf), inf))
    usable = (bottom.low >= 0).all(axis=0) & positive.any(axis=0)
    return Interval(where(usable, low.min(axis=0), nan), where(usable, high.max(axis=0), nan))


def _coefficients(
    polynomials: Sequence[Polynomial], atoms: Sequence[Interval], groups: Sequence[Simplex], budget: Budget
) -> list[Interval] | None:
    """For each polynomial, its coefficients in one common basis, by coefficient and cell."""
    monomials = {monomial for polynomial in polynomials for monomial in polynomial}
    groups = [group for group in groups if all(sum(atom in group.members for atom in m) < 2 for m in monomials)]
    grouped = {atom for group in groups for atom in group.members}
    used = sorted({atom for monomial in monomials for atom in monomial} - grouped)
    wide = [atom for atom in used if not numpy.all(atoms[atom].low == atoms[atom].high)]
    degrees = {atom: max(monomial.count(atom) for monomial in monomials) for atom in wide}
    shape = [*(degree + 1 for degree in degrees.values()), *(len(group.members) + 1 for group in groups)]
    cells = _cells([*atoms, *(group.spare for group in groups)])
    if prod(shape) > _MOST_COEFFICIENTS or prod(shape) * cells > _MOST_ENTRIES:
        return None
    found = []
    for polynomial in polynomials:
        table = _in_powers(polynomial, atoms, degrees, groups, (*shape, cells))
        for axis in range(len(shape)):
            budget.spend(table.low.size // shape[axis], shape[axis] ** (2 if axis < len(wide) else 1))
            rows = [Interval(table.low.take(i, axis), table.high.take(i, axis)) for i in range(shape[axis])]
            if axis < len(wide):
                rows = _on_interval(rows, atoms[wide[axis]])
            else:
                rows = _on_simplex(rows, atoms, groups[axis - len(wide)])
            table = Interval(
                numpy.stack([row.low for row in rows], axis), numpy.stack([row.high for row in rows], axis)
            )
        found.append(Interval(table.low.reshape(-1, cells), table.high.reshape(-1, cells)))
    return found


def _in_powers(
    polynomial: Polynomial,
    atoms: Sequence[Interval],
    degrees: Mapping[int, int],
    groups: Sequence[Simplex],
    shape: tuple[int, ...],
) -> Interval:
    """The table of coefficients by power, over the binomial ones. Atoms that are points are multiplied in."""
    table = Interval(numpy.zeros(shape), numpy.zeros(shape))
    axes = {*degrees, *(atom for group in groups for atom in group.members)}
    for monomial, coefficient in polynomial.items():
        at: Any = (
            *(monomial.count(atom) for atom in degrees),
            *(next((i + 1 for i, atom in enumerate(group.members) if atom in monomial), 0) for group in groups),
        )
        binomial = prod(comb(degree, monomial.count(atom)) for atom, degree in degrees.items())
        term = _term(coefficient / binomial, tuple(atom for atom in monomial if atom not in axes), atoms)
        table.low[at], table.high[at] = add(Interval(table.low[at], table.high[at]), term)
    return table


def _on_interval(rows: list[Interval], atom: Interval) -> list[Interval]:
    """The k-th coefficient is the polynomial's blossom with k arguments at the high end and the rest at the low."""

    def step(rows: list[Interval], end: Any) -> list[Interval]:
        return [add(rows[i], mul(point(end), rows[i + 1])) for i in range(len(rows) - 1)]

    if len(rows) == 1:
        return rows
    lowest = rows
    while len(lowest) > 1:
        lowest = step(lowest, atom.low)
    return [*lowest, *_on_interval(step(rows, atom.high), atom)]


def _on_simplex(rows: list[Interval], atoms: Sequence[Interval], group: Simplex) -> list[Interval]:
    """The values when what is spare goes to each member in turn, and to members that the polynomial lacks."""
    lowest = rows[0]
    for row, member in zip(rows[1:], group.members, strict=True):
        lowest = add(lowest, mul(point(atoms[member].low), row))
    vertices = [add(lowest, mul(group.spare, row)) for row in rows[1:]]
    return vertices if group.complete else [lowest, *vertices]


def _cells(bounds: Sequence[Interval]) -> int:
    return max((numpy.size(end) for bound in bounds for end in bound), default=1)
