"""`check` and `explain`."""

from enum import StrEnum
from typing import Annotated

import typer

from .shared import As, Format, ModelName, Scenario, Set, settings_of, show, tell

app = typer.Typer()


class Style(StrEnum):
    text = "text"
    markdown = "markdown"


@app.command()
def check(
    model: ModelName,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    scenario: Scenario = None,
    set: Set = None,
    format: As = Format.table,
) -> None:
    """Errors, warnings, and what is proved over the parameters' ranges."""
    from ..checking import check

    result = check(model, scenario, settings_of(set), strict=strict)
    for found in result.diagnostics if format is not Format.json else ():
        tell(f"{found}\n")
    if format is Format.table:
        print(result.summary())
        if result.diagnostics:
            print(f"For more on a code: sojourn explain {result.diagnostics[0].code}")
    else:
        show(result, format)
    raise typer.Exit(0 if result.ok else 1)


@app.command()
def explain(
    code: Annotated[str | None, typer.Argument(metavar="[CODE]", help="Such as E203. Without one, lists all.")] = None,
    format: Annotated[Style, typer.Option("--format", help="How to print it.")] = Style.text,
) -> None:
    """What an error or a warning means, with a wrong and a right example."""
    from ..compiler.catalogue import catalogue, explain, manual

    if code is not None:
        print(explain(code).to_markdown() if format is Style.markdown else explain(code))
    elif format is Style.markdown:
        print(manual(), end="")
    else:
        print("\n".join(f"{entry.code}  {entry.title}" for entry in catalogue().values()))
