"""Finding a model by its path or its name in the library."""

import os
from pathlib import Path

from .dsl.diagnostics import refusal, suggest
from .dsl.source import whole_file
from .files import PathLike
from .models import FOLDER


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
