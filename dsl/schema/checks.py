"""Published figures that the model should give."""

from .base import Named


class Check(Named):
    """A published figure."""
