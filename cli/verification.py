"""`verify` and `models`."""

import typer

from .shared import As, Format, ModelName, Scenario, Set, open_model, show

app = typer.Typer()


@app.command()
def verify(model: ModelName, scenario: Scenario = None, set: Set = None, format: As = Format.table) -> None:
    """The model beside its published figures. Fails if one is outside its tolerance."""
    result = open_model(model, scenario, set).verify()
    show(result, format)
    if not result.ok:
        raise typer.Exit(1)


@app.command()
def models(format: As = Format.table) -> None:
    """List the library's models."""
    from ..listing import library

    show(library(), format)
