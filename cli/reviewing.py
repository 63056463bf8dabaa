"""`audit`, `diff` and `export`."""

from pathlib import Path
from typing import Annotated

import typer

from .shared import ModelName, Scenario, Set, open_model, tell

app = typer.Typer()


@app.command()
def export(
    model: ModelName,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The .xlsx file to write.")],
    scenario: Scenario = None,
    set: Set = None,
) -> None:
    """Write the model as an Excel workbook of live formulas."""
    tell(f"Wrote {open_model(model, scenario, set).export(output)}")
