"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from .dsl.diagnostics import UsageError

PathLike = str | os.PathLike[str]


def write_whole(path: PathLike, content: str | bytes | Iterable[str]) -> Path:
    """Write beside the file and then rename, so that a failure leaves what was there."""
    pieces = [content] if isinstance(content, str | bytes) else content
    data = (piece.encode("utf-8", "replace") if isinstance(piece, str) else piece for piece in pieces)
    draft = None
    try:
        if Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as file:  # a device or a pipe must not be replaced
                file.writelines(data)
            return Path(path)
        target = Path(path).resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
        with draft.open("xb") as file:
            file.writelines(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
        draft = None
    except OSError as error:
        raise UsageError(f"`{path}` can't be written: {error.strerror}") from None
    finally:
        if draft and draft.exists():
            draft.unlink()
    return Path(path)


def suffix_of(path: PathLike, allowed: tuple[str, ...]) -> str:
    """The format that a file's name asks for, such as `svg`."""
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in allowed:
        raise UsageError(f"the name `{path}` must end in {', '.join(f'.{known}' for known in allowed)}")
    return suffix
