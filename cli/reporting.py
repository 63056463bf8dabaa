"""`report`."""

from pathlib import Path
from typing import Annotated

import typer

from .sensitivity import Drop, Seed
from .shared import Comparator, Cost, Effect, ModelName, Scenario, Set, Wtp, open_model, tell

app = typer.Typer()


@app.command()
def report(
    model: ModelName,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="An .html, .docx or .md file. By default, NAME.html here."),
    ] = None,
    draws: Annotated[
        int, typer.Option("--draws", metavar="N", help="Draws for the probabilistic analysis; 0 leaves it out.")
    ] = 10_000,
    seed: Seed = 1,
    drop_invalid: Drop = False,
    scenario: Scenario = None,
    set: Set = None,
    wtp: Wtp = None,
    cost: Cost = None,
    effect: Effect = None,
    comparator: Comparator = None,
) -> None:
    """Write a summary and the full technical documentation, as HTML, Word or Markdown."""
    written = open_model(model, scenario, set).report(
        output or _default_name(model),
        draws=draws,
        seed=seed,
        drop_invalid=drop_invalid,
        wtp=wtp,
        cost=cost,
        effect=effect,
        comparator=comparator,
    )
    tell(f"Wrote {written}")


def _default_name(model: str) -> Path:
    """A `model.toml` goes by the name of its folder."""
    from ..finding import find_model

    path = find_model(model).resolve()
    return Path(f"{(path.parent.name if path.name == 'model.toml' else '') or path.stem}.html")
