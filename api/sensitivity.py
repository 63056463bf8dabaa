"""Sensitivity analysis and value of information."""

from .core import Core


class Sensitivity(Core):
    pass
