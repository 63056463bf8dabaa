"""Proofs and warnings."""

from .core import Core


class Checking(Core):
    pass
