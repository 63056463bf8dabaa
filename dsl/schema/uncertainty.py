"""Parameters that are drawn together."""

from .base import Named


class Joint(Named):
    """A group of parameters with one distribution."""
