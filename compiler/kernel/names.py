"""Python names and comments made from a model's own words. Nothing else of its text reaches the source as code."""

import builtins
import keyword
import re
import unicodedata
from collections import Counter

from .. import primitives
from . import tally

_TEMPLATE = """
    numpy math Any Tunnel t draws size detail slots totals traces trace least weights cycle simulate evaluate
    amount before subgroup name values PARAMETERS STRATEGIES SUBGROUPS STATES OUTCOMES CYCLES BLOCK
"""
RESERVED = {*keyword.kwlist, *dir(builtins), *dir(primitives), *dir(tally), *_TEMPLATE.split()}


class Names:
    """Hands out identifiers, each once."""

    def __init__(self) -> None:
        self._taken = set(RESERVED)
        self._repeats: Counter[str] = Counter()

    def new(self, words: str) -> str:
        # Python compares identifiers after NFKC, so two spellings could otherwise be one variable.
        plain = unicodedata.normalize("NFKC", words[:60])
        stem = re.sub("_+", "_", "".join(c if f"a{c}".isidentifier() else "_" for c in plain)).strip("_")
        stem = unicodedata.normalize("NFKC", stem if stem.isidentifier() else f"x{stem}")
        name = stem
        while name in self._taken:
            self._repeats[stem] += 1
            name = f"{stem}_{self._repeats[stem] + 1}"
        self._taken.add(name)
        return name


def comment(words: str) -> str:
    """Text that stays on one line of a comment, and can't be taken for an encoding declaration."""
    return "".join(c if c.isprintable() else " " for c in words[:200]).replace("coding", "coding ").strip()
