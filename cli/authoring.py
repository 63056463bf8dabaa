"""`new`, `edit` and `schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from .shared import tell

app = typer.Typer()


@app.command()
def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The folder to make.")],
    template: Annotated[
        str,
        typer.Option(
            "-t", "--template", metavar="NAME", help="screening, treatment, tree, or a name from `sojourn models`."
        ),
    ] = "screening",
) -> None:
    """Start a model in a new folder, from a template or a library model."""
    from .. import authoring

    path = authoring.new(name, template)
    typed = f'"{name}"' if any(not (c.isalnum() or c in "_-./\\") for c in name) else name
    tell(f"Wrote {path}\nNext: sojourn edit {typed}")


@app.command()
def schema(
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar="FILE", help="The file to write.")] = None,
) -> None:
    """Print the JSON Schema, with which VS Code and other TOML editors complete and validate a model."""
    from ..authoring import json_schema
    from ..files import suffix_of, write_whole

    text = json.dumps(json_schema(), indent=2)
    if output:
        suffix_of(output, ("json",))
        written = write_whole(output, text + "\n")
        tell(f"Wrote {written}")
    else:
        print(text)
