"""Starting a model, and describing the language to editors."""

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .dsl.diagnostics import UsageError, listed, suggest
from .files import PathLike
from .finding import library_names
from .models import FOLDER

TEMPLATES = Path(__file__).parent / "templates"


def template_names() -> list[str]:
    """The templates that `new` can start from. It also takes any of `library_names()`."""
    return sorted(path.parent.name for path in TEMPLATES.glob("*/model.toml"))


def new(folder: PathLike, template: str = "screening") -> Path:
    """Make a folder with a copy of a template or a library model, and give the path of its model file.

    The folder must be new or empty. Nothing is ever overwritten, and a failure leaves nothing behind.
    """
    origins = {name: TEMPLATES / name for name in template_names()} | {name: FOLDER / name for name in library_names()}
    if template not in origins:
        hint = suggest(template, origins, f"choose from {listed(origins, limit=len(origins))}")
        raise UsageError(f"there is no template or library model `{template}`; {hint}")
    target = Path(folder)
    if not os.fspath(folder).strip() or target.suffix.lower() == ".toml":
        raise UsageError(f"give the name of a folder, such as `{target.stem.strip() or 'my_model'}`")
    try:
        if os.path.lexists(target) and (not target.is_dir() or any(target.iterdir())):
            raise UsageError(f"`{target}` is already there, and nothing is overwritten; choose another name")
        with ExitStack() as undo:
            _copy(origins[template], target, undo)
            undo.pop_all()
    except (OSError, ValueError) as error:
        if isinstance(error, UsageError):
            raise
        raise UsageError(f"`{target}` can't be made: {getattr(error, 'strerror', error)}") from None
    return target / "model.toml"


def _copy(origin: Path, target: Path, undo: ExitStack) -> None:
    """Contents only: the installed files may be read-only, and the copies must not be."""
    for folder in reversed([path for path in (target, *target.parents) if not path.exists()]):
        folder.mkdir()
        undo.callback(folder.rmdir)
    for path in sorted(origin.iterdir()):
        if path.is_dir():
            _copy(path, target / path.name, undo)
            continue
        with (target / path.name).open("xb") as copy:
            undo.callback((target / path.name).unlink)
            copy.write(path.read_bytes())


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a model file, with which TOML editors complete and validate keys."""
    from .dsl.schema.export import document_schema

    return document_schema()
