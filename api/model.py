"""Loading a model."""

from pathlib import Path

from .compiler.driver import compile_model
from .core import Settings
from .dsl import limits
from .dsl.files import read_source
from .dsl.source import Source, whole_file
from .files import PathLike
from .finding import find_model
from .models import FOLDER
from .reporting import Reporting
from .reviewing import Reviewing


class Model(Reporting, Reviewing):
    """A model that is valid at base values. Get one from `load`.

    Its methods are kept by area: `Core`, `Checking`, `Drawing`, `Sensitivity`, `Verification`, and its two bases.
    """


def load(model: PathLike, scenario: str | None = None, set: Settings | None = None) -> Model:
    """Load a TOML file, a folder that holds `model.toml`, or a library model. Raises `ModelError`."""
    path = find_model(model)
    name = path.relative_to(FOLDER).as_posix() if path.is_relative_to(FOLDER) else str(path)
    source = read_source(path, name, limits.MODEL_BYTES, whole_file(name))
    return Model(compile_model(source, path.parent)).using(scenario, set)


def loads(text: str, folder: PathLike = ".", name: str = "model.toml") -> Model:
    """Load a model from its text. Tables are read relative to `folder`, and messages call it `name`."""
    return Model(compile_model(Source(name, text), Path(folder)))
