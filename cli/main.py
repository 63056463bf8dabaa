"""The `sojourn` command. Exit status: 0 fine, 1 the model or a check is wrong, 2 wrong usage."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from ..dsl.diagnostics import ModelError, UsageError
from . import authoring, checking, drawing, reporting, reviewing, running, sensitivity, verification
from .shared import tell

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for commands in (authoring, checking, running, drawing, verification, sensitivity, reporting, reviewing):
    app.add_typer(commands.app)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"sojourn {version('sojourn')}")
        raise typer.Exit


@app.callback()
def sojourn(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Check, run, draw and document health-economic models. Try: sojourn run lopes2021"""


def main(arguments: list[str] | None = None) -> int:
    """Run one command, and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a label must not crash an old console
    if arguments is None:
        gc.set_threshold(200_000)  # imports and lowering make many objects and little garbage
    try:
        app(arguments, prog_name="sojourn")
    except SystemExit as stop:
        return int(stop.code or 0)
    except ModelError as error:
        tell(error)
        return 1
    except UsageError as error:
        tell(f"error: {error}")
        return 2
    except MemoryError:
        tell("error: there is not enough memory for this; ask for fewer draws or a smaller grid")
        return 1
    except Exception as error:
        if os.environ.get("SOJOURN_DEBUG"):
            raise
        tell(f"error: Sojourn itself failed ({type(error).__name__}: {error}). Set SOJOURN_DEBUG=1 to see where.")
        return 1
    return 0
