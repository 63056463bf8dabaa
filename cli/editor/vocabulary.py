"""The words that the editor completes, beyond those that it can see in the text."""

import inspect
from functools import cache
from typing import Any

from ...authoring import json_schema
from ...compiler.build.resolve import TIME_NAMES, VARIANT_NAMES
from ...compiler.distributions import fit
from ...compiler.functions import FUNCTIONS, usage
from ...compiler.graph import Graph


@cache
def language() -> dict[str, Any]:
    functions = [
        {"name": name, "usage": usage(name), "about": inspect.getdoc(body) or ""} for name, body in FUNCTIONS.items()
    ]
    return {
        "schema": json_schema(),
        "functions": functions,
        "distributions": [{"name": name, "usage": name, "about": fit.usage(name)} for name in fit.FORMS],
        "variables": [*TIME_NAMES, *VARIANT_NAMES],
    }


def lookups(graph: Graph) -> list[dict[str, str]]:
    """Each column that can be looked up, such as `life.qx`, with its keys."""
    found = []
    for table in graph.tables.values():
        keys = [key.column for key in table.keys]
        arguments = ", ".join(table.data.spelt(column).strip("'") for column in keys)
        names = [f"{table.name}.{table.data.spelt(i)}" for i in range(len(table.data.columns)) if i not in keys]
        found += [{"name": name, "usage": f"{name}({arguments})"} for name in names]
    return found
