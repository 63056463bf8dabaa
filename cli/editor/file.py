"""The one file that the editor may write."""

import codecs
import hashlib
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from ...authoring import new
from ...dsl import limits
from ...dsl.diagnostics import ModelError, UsageError
from ...dsl.files import read_source
from ...dsl.source import NOWHERE, Source
from ...files import write_whole
from ...finding import find_model, library_names
from ...models import FOLDER

_NAMED_FILE = re.compile(r"""\bfile\s*=\s*(?:"([^"\n]+)"|'([^'\n]+)')""")


@dataclass(frozen=True)
class Version:
    """What is on disk. `text` is None if the file is gone or unreadable."""

    text: str | None
    revision: str


class ChangedElsewhere(Exception):
    """The file is no longer the version that the page last saw."""


def editable(model: str) -> tuple[Path, bool]:
    """The file to edit, and whether it was copied out of the library just now."""
    path = find_model(model)
    name = path.resolve().parent.name
    if name in library_names() and path.samefile(FOLDER / name / "model.toml"):
        if os.path.lexists(name):
            raise UsageError(f"`{name}` is already here; make a copy with `sojourn new NAME --template {name}`")
        return new(name, name), True
    read_source(path, str(path), limits.MODEL_BYTES, NOWHERE)  # a wrong model opens, but an unreadable one doesn't
    return path, False


class ModelFile:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()

    def read(self) -> Version:
        try:
            text = read_source(self.path, self.path.name, limits.MODEL_BYTES, NOWHERE).text
        except ModelError:
            return Version(None, stamp([self.path]))
        return Version(text, _revision(text))

    def save(self, text: str, revision: str) -> str:
        """Replace the version `revision`, keeping its line ends and byte-order mark. Gives the new revision."""
        current = self.read()
        if current.revision != revision:
            raise ChangedElsewhere
        if self.path.exists() and not os.access(self.path, os.W_OK):
            raise UsageError(f"`{self.path.name}` is read-only; allow changes to it, and save again")
        before = b"" if current.text is None else self.path.read_bytes()
        data = text.encode("utf-8")
        if 2 * before.count(b"\r") > before.count(b"\n"):
            data = data.replace(b"\n", b"\r\n")
        if before.startswith(codecs.BOM_UTF8):
            data = codecs.BOM_UTF8 + data
        if len(data) > limits.MODEL_BYTES:
            raise UsageError(f"a model can't be larger than {limits.MODEL_BYTES:,} bytes; move its tables into files")
        write_whole(self.path, data)
        return _revision(text)

    def tables(self, text: str) -> set[Path]:
        """The files that `text` names. It reads the bare text, since that may not compile."""
        names = [PureWindowsPath(double or single) for double, single in _NAMED_FILE.findall(text)]
        return {self.path.parent.joinpath(*name.parts) for name in names if not name.anchor}


def stamp(paths: Iterable[Path]) -> str:
    """Changes when one of the files does, or comes or goes."""
    found = []
    for path in sorted(paths):
        with suppress(OSError, ValueError):
            status = path.stat()
            found.append(f"{status.st_mtime_ns},{status.st_size}")
    return ";".join(found)


def _revision(text: str) -> str:
    """Of the text as it would be read back."""
    return hashlib.sha256(Source("", text).text.encode("utf-8")).hexdigest()
