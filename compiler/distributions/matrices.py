"""Covariance and correlation matrices."""

import math

import numpy

from ..interpret import Floats

_ROUNDING = 1e-10


def cholesky(correlation: Floats) -> Floats | None:
    """The lower factor, or None if there is none. Unlike numpy's, it allows a correlation of exactly 1."""
    factor = numpy.zeros_like(correlation)
    for j in range(len(correlation)):
        left = correlation[j:, j] - (factor[j:, :j] * factor[j, :j]).sum(axis=1)
        if left[0] > _ROUNDING:
            factor[j:, j] = left / math.sqrt(left[0])
        elif left[0] < -_ROUNDING or abs(left).max() > math.sqrt(_ROUNDING):
            return None
    return factor


def correlation_of(covariance: Floats) -> Floats:
    sds = numpy.sqrt(numpy.diag(covariance))
    return numpy.asarray(covariance / numpy.outer(sds, sds))
