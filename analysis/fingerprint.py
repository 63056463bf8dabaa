"""One hash over everything that decides a report's numbers."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import PurePath

from ..compiler.case import Case
from ..compiler.unparse import unparse


@dataclass(frozen=True)
class Fingerprint:
    """`files` pairs the model and each file that it reads with its SHA-256, as it was when loaded.

    `settings` are the other choices of the run, such as the seed, in words.
    """

    files: tuple[tuple[str, str], ...]
    version: str
    scenario: str | None
    overrides: tuple[tuple[str, str], ...]
    settings: tuple[tuple[str, str], ...]

    @property
    def digest(self) -> str:
        """Renaming or moving the model's file leaves it as it is."""
        hashes = [digest for _, digest in self.files]
        return _sha256(json.dumps([hashes, self.version, self.scenario, self.overrides, self.settings]))


def fingerprint(case: Case, version: str, settings: dict[str, str]) -> Fingerprint:
    graph = case.graph
    tables = {(str(table.entry.file), table.data.digest): None for table in graph.tables.values() if table.entry.file}
    files = ((PurePath(graph.source.name).name, _sha256(graph.source.text)), *tables)
    overrides = tuple(sorted((name, unparse(formula.expr, graph)) for name, formula in case.overrides.items()))
    return Fingerprint(files, version, case.scenario, overrides, tuple(settings.items()))


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()
