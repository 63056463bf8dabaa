"""Reading a file that a stranger's model may have named."""

import os
import stat
from pathlib import Path

from .diagnostics import refusal, suggest
from .source import Source, Span
from .text import decode


def read_source(path: Path, name: str, limit: int, asked_at: Span) -> Source:
    """A file's text. `asked_at` is blamed if the file can't be read."""
    return decode(read_bytes(path, name, limit, asked_at), name, asked_at)[0]


def read_bytes(path: Path, name: str, limit: int, asked_at: Span) -> bytes:
    """The content of an ordinary file. A device or a pipe is never opened, since it might never end."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise refusal("E100", f"`{name}` is {kind}, not a file", asked_at, "name an ordinary file")
        data = b""
        if 0 < status.st_size <= limit:
            with path.open("rb") as file:
                data = file.read(status.st_size + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise refusal("E100", f"there is no file `{name}`", asked_at, _nearby(path)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "its name is not valid"
        help = "check its name, and close it in any program that locks it"
        raise refusal("E100", f"`{name}` can't be read: {reason}", asked_at, help) from None
    if max(status.st_size, len(data)) > limit:
        raise refusal("E106", f"`{name}` is larger than {limit:,} bytes", asked_at, "keep only what the model needs")
    return data


def _nearby(path: Path) -> str:
    otherwise = "give its path from the folder that holds the model"
    try:
        with os.scandir(path.parent) as entries:
            return suggest(path.name, [entry.name for entry, _ in zip(entries, range(1000), strict=False)], otherwise)
    except (OSError, ValueError):
        return otherwise
