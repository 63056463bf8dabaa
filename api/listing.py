"""The models that come with Sojourn."""

from dataclasses import asdict, astuple, dataclass, fields
from typing import Any

import tomli

from .finding import library_names
from .models import FOLDER
from .render.sheets import Sheet
from .result import Result


@dataclass(frozen=True)
class LibraryModel:
    name: str
    title: str
    description: str
    source: str
    path: str


@dataclass(repr=False)
class Library(Result):
    models: list[LibraryModel]

    def sheets(self) -> list[Sheet]:
        note = "Give a name to any command, as in `sojourn run NAME` or `sojourn verify NAME`."
        return [Sheet("", ["Name", "Title"], [(model.name, model.title) for model in self.models], [note])]

    def records(self) -> Sheet:
        return Sheet("Library", [field.name for field in fields(LibraryModel)], [astuple(m) for m in self.models])

    def to_dict(self) -> dict[str, Any]:
        return {"models": [asdict(model) for model in self.models]}


def library() -> Library:
    """The library's models, by name. None of them is compiled."""
    models = []
    for name in library_names():
        path = FOLDER / name / "model.toml"
        about = tomli.loads(path.read_text(encoding="utf-8"))["model"]
        texts = (about.get(key, "") for key in ("title", "description", "source"))
        models.append(LibraryModel(name, *texts, path=str(path)))  # type: ignore[misc]
    return Library(models)
