"""How boxes, lines and points lie to each other. Each result has a row for each of the first, a column for the second.

Boxes and lines are arrays of item, corner or end, and axis.
"""

import numpy

from ...compiler.breaches import Mask
from ...compiler.interpret import Floats


def padded(boxes: Floats, by: float) -> Floats:
    return numpy.asarray(boxes + numpy.array([[-by], [by]]))


def overlap(boxes: Floats, others: Floats) -> Mask:
    return numpy.asarray(((boxes[:, None, 0] < others[:, 1]) & (others[:, 0] < boxes[:, None, 1])).all(axis=2))


def from_boxes(boxes: Floats, points: Floats) -> Floats:
    """The distance to each point."""
    beyond = numpy.maximum(numpy.maximum(boxes[:, None, 0] - points, points - boxes[:, None, 1]), 0)
    return numpy.asarray(numpy.linalg.norm(beyond, axis=2))


def from_lines(lines: Floats, points: Floats) -> Floats:
    """The distance to each point."""
    along, to = (lines[:, 1] - lines[:, 0])[:, None], points - lines[:, None, 0]
    share = (to * along).sum(axis=2) / numpy.maximum((along**2).sum(axis=2), 1e-12)
    return numpy.asarray(numpy.linalg.norm(to - share.clip(0, 1)[..., None] * along, axis=2))


def cut(boxes: Floats, lines: Floats) -> Mask:
    """Whether any part of the line is in the box."""
    along = lines[:, 1] - lines[:, 0]
    along = numpy.where(abs(along) < 1e-9, 1e-9, along)
    a, b = ((boxes[:, None, side] - lines[:, 0]) / along for side in (0, 1))
    return numpy.asarray(numpy.minimum(a, b).max(axis=2).clip(min=0) < numpy.maximum(a, b).min(axis=2).clip(max=1))


def cross(lines: Floats, others: Floats) -> Mask:
    def parts(these: Floats, those: Floats) -> Mask:
        along, to = (these[:, 1] - these[:, 0])[:, None, None], those - these[:, None, None, 0]
        return numpy.asarray((along[..., 0] * to[..., 1] - along[..., 1] * to[..., 0]).prod(axis=2) < 0)

    return parts(lines, others) & parts(others, lines).T
