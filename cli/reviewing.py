"""`audit`, `diff` and `export`."""

from pathlib import Path
from typing import Annotated

import typer

from .shared import As, Format, ModelName, Scenario, Set, open_model, show, tell

app = typer.Typer()


@app.command()
def audit(
    model: ModelName,
    scenario: Scenario = None,
    set: Set = None,
    format: As = Format.table,
    draws: Annotated[int, typer.Option(help="Draws for the test of the PSA.")] = 1000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same draws.")] = 1,
) -> None:
    """Black-box tests of the model's behaviour. Fails if one of them does."""
    result = open_model(model, scenario, set).audit(draws=draws, seed=seed)
    show(result, format)
    if not result.ok:
        raise typer.Exit(1)


@app.command()
def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The model as it was: a file, a folder or a library name.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The model as it is.")],
    scenario: Scenario = None,
    set: Set = None,
    format: As = Format.table,
    effects: Annotated[bool, typer.Option(help="Run each amendment, alone and with those before it.")] = True,
    diagram: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the changed graph: .svg, .png, .pdf or .dot.")
    ] = None,
    exit_code: Annotated[bool, typer.Option("--exit-code", help="Fail if the models differ in meaning.")] = False,
) -> None:
    """What changed in meaning between two models, and what that did to the results."""
    from ..destination import check_destination
    from ..drawing import FORMATS

    if diagram:
        check_destination(diagram, FORMATS)
    result = open_model(old, scenario, set).diff(open_model(new, scenario, set), effects=effects)
    if diagram:
        tell(f"Wrote {result.diagram().save(diagram)}")
    show(result, format)
    if exit_code and not result.same:
        raise typer.Exit(1)


@app.command()
def export(
    model: ModelName,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The .xlsx file to write.")],
    scenario: Scenario = None,
    set: Set = None,
) -> None:
    """Write the model as an Excel workbook of live formulas."""
    tell(f"Wrote {open_model(model, scenario, set).export(output)}")
