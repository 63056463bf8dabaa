"""The arguments that commands share, and how results reach the terminal."""

import shutil
import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ..dsl.diagnostics import UsageError, counted, printable

if TYPE_CHECKING:
    from ..model import Model
    from ..result import Result

_MOST_WARNINGS = 5


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


ModelName = Annotated[
    str, typer.Argument(metavar="MODEL", help="A TOML file, a folder that holds model.toml, or a library model.")
]
Scenario = Annotated[str | None, typer.Option("--scenario", metavar="NAME", help="Use one of the model's scenarios.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Replace a parameter or definition. May be repeated."),
]
As = Annotated[Format, typer.Option("--format", help="How to print the results.")]
Wtp = Annotated[float | None, typer.Option("--wtp", help="Willingness to pay for one unit of effect.")]
Cost = Annotated[str | None, typer.Option("--cost", metavar="OUTCOME", help="The outcome to take as the cost.")]
Effect = Annotated[str | None, typer.Option("--effect", metavar="OUTCOME", help="The outcome to take as the effect.")]
Comparator = Annotated[
    str | None, typer.Option("--comparator", metavar="STRATEGY", help="The strategy to take increments against.")
]
Workers = Annotated[
    int | None, typer.Option("--workers", min=1, help="Processes to use. By default a long job uses all cores.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]


def settings_of(pairs: list[str] | None) -> dict[str, str]:
    settings = {}
    for pair in pairs or ():
        name, _, value = (part.strip() for part in pair.partition("="))
        if not name or not value:
            raise UsageError(f"`--set {pair}` needs a name and a value, as in --set c_drug=500")
        if name in settings:
            raise UsageError(f"`{name}` is set twice")
        settings[name] = value
    return settings


def open_model(name: str, scenario: str | None = None, pairs: list[str] | None = None) -> "Model":
    """Warnings are told in brief, so that nobody reads a result without them. The library's models have none."""
    from ..finding import find_model
    from ..model import load
    from ..models import FOLDER

    model = load(name, scenario, settings_of(pairs))
    warnings = model.warnings() if pairs or not find_model(name).is_relative_to(FOLDER) else []
    for found in warnings[:_MOST_WARNINGS]:
        tell(f"warning[{found.code}]: {found.message} ({found.file}:{found.line})")
    if warnings:
        tell(f"{counted(len(warnings), 'warning')}. Before you rely on the results, run `sojourn check`.\n")
    return model


def show(result: "Result", format: Format) -> None:
    if format is Format.table:
        text = result.to_text(shutil.get_terminal_size().columns if sys.stdout.isatty() else None)
        print(text if "─".encode(sys.stdout.encoding or "utf-8", "ignore") else text.replace("─", "-"))
    else:
        print(result.to_json() if format is Format.json else result.to_csv().removesuffix("\n"))


def tell(message: object) -> None:
    """Messages go to standard error, so that results can be piped."""
    print(printable(str(message)), file=sys.stderr)
