"""A user can name the type of whatever a result hands out."""

import inspect
import re
from pathlib import Path

import sojourn

FOLDERS = ("api", "render", "analysis", "compiler", "dsl")
# What results are made from, which the manual calls internal.
INTERNAL = {
    *("Appraisal", "Case", "Formula", "Graph", "Grid", "Marks", "Picture", "Question", "Search", "Simulation"),
    *("Span", "Standpoint", "Tolerance", "Totals"),
}


def annotations_of(kind):
    for base in kind.__mro__:
        yield from (hint for name, hint in inspect.get_annotations(base).items() if not name.startswith("_"))
    for name, member in inspect.getmembers(kind):
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        if inspect.isfunction(function) and not name.startswith("_"):
            yield function.__annotations__.get("return")


def test_the_types_in_public_attributes_are_exported():
    kinds = [kind for name in sojourn.__all__ if inspect.isclass(kind := getattr(sojourn, name))]
    sources = [path for folder in FOLDERS for path in (Path(__file__).parents[2] / folder).rglob("*.py")]
    own = {name for path in sources for name in re.findall(r"^class (\w+)", path.read_text("utf-8"), re.MULTILINE)}
    own.remove("Figure")  # in a result it is matplotlib's
    named = {word for kind in kinds for hint in annotations_of(kind) for word in re.findall(r"\w+", str(hint))}
    assert {"AuditTest", "Change", "Flip"} <= named & own
    assert (named & own) - INTERNAL - set(sojourn.__all__) == set()
