"""Reading a text file."""

from pathlib import Path

from .diagnostics import refusal
from .source import Source, Span


def read_source(path: Path, name: str, limit: int, asked_at: Span) -> Source:
    """A file's text. `asked_at` is blamed if the file can't be read."""
    try:
        if path.stat().st_size > limit:
            raise refusal("E106", f"`{name}` is larger than {limit:,} bytes", asked_at)
        return Source(name, path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise refusal("E100", f"`{name}` can't be read", asked_at, "check its name and encoding") from error
