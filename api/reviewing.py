"""Audit, comparison with another model, and the workbook."""

from .core import Core


class Reviewing(Core):
    pass
