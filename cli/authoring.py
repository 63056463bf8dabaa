"""`new`, `edit` and `schema`."""

import json
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from .shared import ModelName, tell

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
def edit(
    model: ModelName,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to use. By default, any free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
) -> None:
    """Edit a model in your browser, beside its diagram, proofs and results. A library model opens as a copy."""
    import webbrowser
    from threading import Thread

    from .editor.file import editable
    from .editor.server import Editor, listen
    from .editor.workers import Workers

    with listen(port) as listener, closing(Workers()) as workers:
        path, copied = editable(model)
        editor = Editor(path, listener, workers)
        if copied:
            tell(f"Copied the library's {path.parent.name} to {path}")
        tell(f"Editing {path}. Keep this window open, and press Ctrl+C here to stop. The page is at:")
        print(editor.url, flush=True)
        if browser:
            Thread(target=webbrowser.open, args=(editor.url,), daemon=True).start()  # some browsers block until closed
        editor.serve()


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
