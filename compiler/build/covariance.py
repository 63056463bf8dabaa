"""Whether the numbers of a `[joint]` group make a correlation or a covariance matrix."""

import math

import numpy

from ...dsl.diagnostics import refusal
from ..distributions.matrices import cholesky, correlation_of
from ..graph import Joint
from ..interpret import Floats


def whole_matrix(joint: Joint, rows: list[list[float]]) -> Floats:
    """The whole correlation or covariance matrix, once it is known to be one."""
    size, what = len(joint.parameters), "correlation" if joint.kind == "correlated" else "covariance"
    if len(rows) == 1:
        least = -1 / (size - 1)
        if not least <= rows[0][0] <= 1:
            help = f"between every pair of {size} parameters it must be from {least:.4g} to 1"
            raise refusal("E135", f"the correlation is {rows[0][0]:.6g}", joint.written[0][0].span, help)
        return numpy.where(numpy.eye(size), 1.0, rows[0][0])
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if fault := _entry_fault(joint, rows, i, j):
                names = " and ".join(dict.fromkeys(f"`{joint.parameters[k]}`" for k in (i, j)))
                raise refusal("E135", f"the entry for {names} is {value:.6g}", joint.written[i][j].span, fault)
    lower = numpy.array([[*row[: i + 1], *[0.0] * (size - i - 1)] for i, row in enumerate(rows)])
    with numpy.errstate(all="ignore"):
        matrix: Floats = lower @ lower.T if joint.factored else lower + numpy.tril(lower, -1).T
        scaled = correlation_of(matrix)
    if not numpy.isfinite(scaled).all() or cholesky(scaled) is None:
        message = f"no parameters can have this {what} matrix: it is not positive semi-definite"
        help = "look for a wrong sign or a slip in copying, and copy more digits: rounding alone can do this"
        raise refusal("E135", message, joint.span, help)
    return matrix


def _entry_fault(joint: Joint, rows: list[list[float]], i: int, j: int) -> str:
    value = rows[i][j]
    if i == j:
        if joint.kind == "correlated":
            return "" if value == 1 else "a correlation matrix has 1 on its diagonal"
        return "" if value > 0 else "the diagonal must be above 0; leave a fixed coefficient out of the group"
    if joint.factored:
        return "a Cholesky factor has 0 above its diagonal; transpose it" if j > i and value else ""
    if j > i and not math.isclose(value, rows[j][i], rel_tol=1e-6):
        return f"the matrix must be symmetric, and across the diagonal it has {rows[j][i]:.6g}"
    most = math.sqrt(abs(rows[i][i] * rows[j][j]))
    return f"it must be from {-most:.6g} to {most:.6g}" if j < i and abs(value) > most * (1 + 1e-12) else ""
