"""Named figures."""

from .base import Named


class Figure(Named):
    """A figure's options and layout hints."""
