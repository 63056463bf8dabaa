"""What an author says about the study, for the report."""

from .base import Entry, Prose


class Reporting(Entry):
    currency: Prose = ""
    """The currency of costs."""
