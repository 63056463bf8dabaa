"""`run` and `compile`."""

from pathlib import Path
from typing import Annotated

import typer

from .plotting import Plots, Requests, Strategy, Untitled, kinds_option
from .shared import As, Comparator, Cost, Effect, Format, ModelName, Scenario, Set, Wtp, open_model, show, tell

app = typer.Typer()


@app.command()
def run(
    model: ModelName,
    scenario: Scenario = None,
    set: Set = None,
    format: As = Format.table,
    wtp: Wtp = None,
    cost: Cost = None,
    effect: Effect = None,
    comparator: Comparator = None,
    window: Annotated[
        tuple[float, float] | None, typer.Option(metavar="FROM TO", help="Count only these years since the start.")
    ] = None,
    trace: Annotated[Path | None, typer.Option(metavar="FILE", help="Write occupancy by cycle, as CSV.")] = None,
    plot: Plots = None,
    kind: Annotated[list[str] | None, kinds_option("plane, trace, survival or outcomes")] = None,
    strategy: Strategy = None,
    outcome: Annotated[str | None, typer.Option(metavar="NAME", help="Plot this outcome alone.")] = None,
    subgroup: Annotated[str | None, typer.Option(metavar="NAME", help="Plot this subgroup.")] = None,
    no_title: Untitled = False,
) -> None:
    """Totals, the cost-effectiveness frontier and ICERs."""
    from ..files import write_whole

    plots = Requests(plot, kind, no_title, strategy=strategy, outcome=outcome, subgroup=subgroup)
    result = open_model(model, scenario, set).run(
        wtp=wtp, cost=cost, effect=effect, comparator=comparator, window=window
    )
    plots.save(result)
    if trace:
        occupancy = result.trace
        tell(f"Wrote {write_whole(trace, occupancy.to_json() if trace.suffix == '.json' else occupancy.to_csv())}")
    show(result, format)


@app.command()
def compile(
    model: ModelName,
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar="FILE", help="The module to write.")] = None,
    scenario: Scenario = None,
    set: Set = None,
) -> None:
    """Write the kernel as a readable Python module that needs numpy alone."""
    from ..files import suffix_of

    if output:
        suffix_of(output, ("py",))
    source = open_model(model, scenario, set).compile(output)
    if output:
        tell(f"Wrote {output}")
    else:
        print(source, end="")
