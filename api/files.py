"""Finding a model, and writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from .dsl.diagnostics import UsageError, refusal, suggest
from .dsl.source import whole_file
from .models import FOLDER

PathLike = str | os.PathLike[str]


def library_names() -> list[str]:
    """The names of the models that come with Sojourn."""
    return sorted(path.parent.name for path in FOLDER.glob("*/model.toml"))


def find_model(model: PathLike) -> Path:
    """The TOML file behind a file's path, a folder that holds `model.toml`, or a name in the library."""
    given = Path(model)
    for path in (given, given / "model.toml"):
        if os.path.isfile(path):  # noqa: PTH113 - unlike Path.is_file, it doesn't raise on a name that is too long
            return path
    if str(model) in library_names():
        return FOLDER / given / "model.toml"
    otherwise = "give a TOML file, its folder, or a name from `sojourn models`; `sojourn new` starts a model"
    help = suggest(str(model), library_names(), otherwise)
    raise refusal("E100", f"there is no model at `{model}`", whole_file(str(model)), help)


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
