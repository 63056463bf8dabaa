"""State diagrams."""

from .core import Core


class Drawing(Core):
    pass
