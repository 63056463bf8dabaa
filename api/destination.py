"""Refusing a file's name before the work of filling it has been waited for."""

import os
from pathlib import Path

from .dsl.diagnostics import UsageError
from .files import PathLike, suffix_of


def check_destination(path: PathLike, formats: tuple[str, ...]) -> None:
    suffix_of(path, formats)
    if not os.path.isdir(Path(path).parent):  # noqa: PTH112 - unlike Path.is_dir, it doesn't raise on a long name
        raise UsageError(f"`{path}` can't be written: there is no folder `{Path(path).parent}`")
