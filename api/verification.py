"""The model beside its published figures."""

from .core import Core


class Verification(Core):
    pass
